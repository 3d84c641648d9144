//! Fast summation on meshes that are refined locally in space and in time.
//!
//! The elements form a tree of [`cells`], each a window of time by a region of the boundary. In each of the
//! two directions a cell is either *flat*, when all its elements span it, or carries an interpolation basis:
//! Chebyshev nodes in time, a [`skeleton`] in space. A [`plan`] pairs cells wherever the kernel is smooth in
//! their interpolated directions. Parabolic boxes, rows of tall elements (a Laplace-like problem in space)
//! and columns of wide ones (a convolution in time) are thus three cases of one rule, and no element is cut.
//!
//! A [`ladder`] moves coefficients up and down a tree. The pairs themselves are evaluated through the tables
//! and weights of [`crate::lag`], so geometry costs work for each pair of regions, not each pair of cells.

pub(crate) mod cells;
mod far;
pub(crate) mod gmres;
mod ladder;
mod near;
pub(crate) mod operator;
mod plan;
pub(crate) mod preconditioner;
mod recipe;
pub(crate) mod regions;
pub(crate) mod skeleton;
pub(crate) mod summation;

use crate::lag::Lags;

/// The digits of accuracy that the summation can be asked for.
pub(crate) const DIGITS: std::ops::RangeInclusive<usize> = 4..=11;

/// Interpolation orders, and the distances at which they reach a number of digits.
#[derive(Clone, Debug)]
pub(crate) struct Precision {
    pub digits: usize,
    pub lags: Lags,
    /// Chebyshev nodes in time, and on an arc.
    time_nodes: usize,
    space_nodes: usize,
    /// A region is smooth when seen from this many of its diameters away,
    separation: f64,
    /// and for lags of at least its squared diameter over this.
    spread: f64,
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
            lags: Lags::new(scale, 0.3 * tolerance),
            time_nodes: (4 * digits).div_ceil(3),
            space_nodes,
            separation: (0.25 * (ellipse + 1.0 / ellipse) - 0.25).max(0.49),
            spread: 64.0 * (2.0 * tolerance * factorial).powf(1.0 / half as f64),
        }
    }
}
