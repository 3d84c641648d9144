//! The interpolation orders of the fast summation.

use crate::error::Error;
use crate::time::bands::Lags;

/// The digits of accuracy that the summation can be asked for.
pub(crate) const DIGITS: std::ops::RangeInclusive<usize> = 4..=11;

/// Interpolation orders, and the distances at which they reach a number of digits.
#[derive(Clone, Debug)]
pub(crate) struct Precision {
    pub digits: usize,
    pub lags: Lags,
    /// Chebyshev nodes in time, and on an arc.
    pub time_nodes: usize,
    pub space_nodes: usize,
    /// A region is smooth when seen from this many of its diameters away,
    pub separation: f64,
    /// and for lags of at least its squared diameter over this.
    pub spread: f64,
}

impl Precision {
    /// For the time scale κT.
    pub fn new(scale: f64, accuracy: f64) -> Self {
        let digits = ((-accuracy.log10() - 1e-9).ceil() as usize).clamp(*DIGITS.start(), *DIGITS.end());
        let tolerance = 0.1f64.powi(digits as i32);
        let space_nodes = match digits {
            ..=6 => 8,
            7..=8 => 12,
            _ => 16,
        };
        // Chebyshev interpolation errs by about ρ⁻ⁿ/4 for a logarithm outside the ellipse of size ρ, and by
        // (d²/64τ)^(n/2) / (n/2)! for a Gaussian on a length d.
        let ellipse = (0.25 / tolerance).powf(1.0 / space_nodes as f64);
        let half = space_nodes / 2;
        let factorial: f64 = (1..=half).map(|k| k as f64).product();
        Self {
            digits,
            // The integrals get a third of the tolerance, and interpolation the rest.
            lags: Lags::new(scale, 0.3 * tolerance),
            // At its own length from a singularity, each node in time gains log₁₀(3 + √8) ≈ 3/4 of a digit.
            time_nodes: (4 * digits).div_ceil(3),
            space_nodes,
            // Just under a half, so that rounding does not decide on meshes of dyadic sizes.
            separation: (0.25 * (ellipse + 1.0 / ellipse) - 0.25).max(0.49),
            spread: 64.0 * (2.0 * tolerance * factorial).powf(1.0 / half as f64),
        }
    }
}

/// Whether the fast summation can be asked for `accuracy`.
pub fn check_accuracy(accuracy: f64) -> Result<(), Error> {
    let least = 0.99 * 0.1f64.powi(*DIGITS.end() as i32);
    if (least..1.0).contains(&accuracy) { Ok(()) } else { Err(Error::Accuracy { value: accuracy }) }
}
