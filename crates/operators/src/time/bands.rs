//! The bands of lags, the nodes on each, and the tolerance of the integrals over them.

use std::sync::OnceLock;

use heatbem_kernels::polynomial::Lagrange;
use heatbem_kernels::simd::{Lanes, flat_mut};
use heatbem_kernels::small_matrix::SmallMatrix;
use heatbem_quadrature::cached::gauss;

use crate::lazy::get_or_build;

/// Bands that weights refer to. Lags below the last, 4⁻⁴⁸ of the end time, count as zero.
pub(crate) const BANDS: usize = 48;
/// Heads are summed from this band at most, where rates are still far from overflow.
const DEEPEST: usize = 400;
/// Moments in a head.
pub(crate) const MOMENTS: usize = 8;
pub(crate) const LN_4: f64 = 2.0 * std::f64::consts::LN_2;

/// The largest lag of a band, as a fraction of the end time.
#[inline]
pub fn band_top(band: usize) -> f64 {
    f64::from_bits((1023 - 2 * band.min(500) as u64) << 52)
}

/// The band that holds `lag`, with its top and without its bottom.
#[inline]
pub fn band_of(lag: f64) -> usize {
    let below = f64::from_bits(lag.to_bits().saturating_sub(1));
    let exponent = (below.to_bits() >> 52) as i64 - 1023;
    ((-1 - exponent).max(0) / 2) as usize
}

/// Where `lag` lies in `band`, from 0 at the bottom to 1 at the top.
#[inline]
pub fn place_in_band(lag: f64, band: usize) -> f64 {
    1.0 + (lag / band_top(band)).ln() / LN_4
}

/// The Gauss points that take a function of log τ to the error e^(−`cutoff`) on the lags from `start` to
/// `start + width`. It is analytic in a sector round them, which a Bernstein ellipse of this size fits in.
#[inline]
pub fn gauss_points(cutoff: f64, start: f64, width: f64, degree: usize) -> usize {
    let ellipse = (1.4 + 3.4 * start / width).ln();
    (0.5 * (cutoff / ellipse + degree as f64)).ceil() as usize
}

/// A row of a table: the profile on a band, or its moments from zero to the top of a band.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Slot(pub u8);

impl Slot {
    pub const COUNT: usize = 2 * BANDS;

    pub fn body(band: usize) -> Self {
        Self(2 * band as u8)
    }

    pub fn head(band: usize) -> Self {
        Self(2 * band as u8 + 1)
    }

    pub fn band(self) -> usize {
        usize::from(self.0 / 2)
    }

    pub fn is_head(self) -> bool {
        self.0 % 2 == 1
    }
}

/// The nodes of a band: Gauss points in log τ.
#[derive(Debug)]
pub(crate) struct BandRule {
    pub basis: Lagrange,
    /// The nodes' lags over the band's top.
    pub lags: Vec<f64>,
    /// Takes a profile's values to its moments over the band.
    pub own_moments: SmallMatrix,
    /// The same with all lower bands, for a profile that is a polynomial in √τ without a constant term there.
    pub all_moments: SmallMatrix,
    /// The nodes that fix such a polynomial, and the basis in √τ on them.
    fitted: &'static [usize],
    series: Lagrange,
}

impl BandRule {
    /// The rule with 8 or 16 nodes.
    pub fn with_chunks(chunks: usize) -> &'static Self {
        static RULES: [OnceLock<BandRule>; 2] = [const { OnceLock::new() }; 2];
        get_or_build(&RULES[chunks - 1], || Self::new(8 * chunks))
    }

    fn new(n: usize) -> Self {
        let rule = gauss(n);
        let lags: Vec<f64> = rule.nodes().iter().map(|x| (LN_4 * (x - 1.0)).exp()).collect();
        let own_moments =
            SmallMatrix::from_fn(n, MOMENTS, |m, j| LN_4 * rule.weights()[m] * lags[m].powi(j as i32));
        // Below the band, p/√τ is continued as the polynomial in √τ through a few nodes.
        let fitted: &'static [usize] = if n == 8 { &[0, 3, 6] } else { &[0, 5, 8, 12] };
        let series = Lagrange::new(fitted.iter().map(|&m| lags[m].sqrt()).collect());
        let powers = series.monomials();
        let mut all_moments = own_moments.clone();
        for (row, &m) in fitted.iter().enumerate() {
            for j in 0..MOMENTS {
                for (power, coefficient) in powers.row(row).iter().enumerate() {
                    let exponent = j as f64 + 0.5 * (power + 1) as f64;
                    all_moments.row_mut(m)[j] +=
                        coefficient / lags[m].sqrt() * 0.25f64.powf(exponent) / exponent;
                }
            }
        }
        Self { basis: Lagrange::new(rule.nodes().to_vec()), lags, own_moments, all_moments, fitted, series }
    }

    /// Takes the values of such a polynomial to its values `depth` bands lower.
    pub fn continuation(&self, depth: usize) -> SmallMatrix {
        let mut matrix = SmallMatrix::zeros(self.lags.len(), self.lags.len());
        for (m, lag) in self.lags.iter().enumerate() {
            let root = (lag * band_top(depth)).sqrt();
            for (&from, value) in self.fitted.iter().zip(self.series.at(root)) {
                matrix.row_mut(from)[m] = value * root / self.lags[from].sqrt();
            }
        }
        matrix
    }
}

/// The time scale and the tolerance of all integrals in one computation.
#[derive(Clone, Debug)]
pub(crate) struct Lags {
    /// κT, the square of a length.
    pub scale: f64,
    /// Groups of eight nodes in a band.
    pub chunks: usize,
    /// −log of the tolerance. Gaussians with a larger exponent are dropped.
    pub cutoff: f64,
    pub rule: &'static BandRule,
    /// The largest length²/τ at which 1, 2, … Gauss points integrate a Gaussian to the tolerance.
    order_limits: [f64; 16],
}

impl Lags {
    /// As accurate as the bands allow.
    pub fn exact(scale: f64) -> Self {
        Self::new(scale, 1e-13)
    }

    /// Integrals within about `tolerance` of what they would be if the two supports touched.
    pub fn new(scale: f64, tolerance: f64) -> Self {
        // Eight nodes interpolate a profile on a band to about 1e-7, and sixteen to rounding.
        let chunks = if tolerance >= 1e-7 { 1 } else { 2 };
        // n points integrate exp(−x²/4τ) over a length h with an error of about (h²/64τ)ⁿ/n!.
        let mut factorial = 1.0;
        let order_limits = std::array::from_fn(|i| {
            factorial *= (i + 1) as f64;
            64.0 * (0.5 * tolerance * factorial).powf(1.0 / (i + 1) as f64)
        });
        Self { scale, chunks, cutoff: -tolerance.ln(), rule: BandRule::with_chunks(chunks), order_limits }
    }

    /// The Gauss points that a Gaussian of the lag `shortest`, in units of κt, needs over `length`, unless that is
    /// too many.
    pub fn order(&self, length: f64, shortest: f64) -> Option<usize> {
        let ratio = length * length / shortest;
        let too_few = self.order_limits.iter().filter(|&&limit| limit < ratio).count();
        (too_few < self.order_limits.len()).then_some(too_few + 1)
    }

    /// The distance that heat covers within `lag`, a fraction of the end time.
    pub fn reach(&self, lag: f64) -> f64 {
        (4.0 * self.cutoff * self.scale * lag).sqrt()
    }

    /// The first band whose lags are all too short to bridge `distance`.
    pub fn first_silent_band(&self, distance: f64) -> usize {
        let lag = distance * distance / (4.0 * self.cutoff * self.scale);
        if lag >= 1.0 { 0 } else { (band_of(lag) + 1).min(DEEPEST) }
    }

    /// 1/4τ at the nodes of a band.
    pub fn rates(&self, band: usize) -> [Lanes; 2] {
        let top = 4.0 * self.scale * band_top(band);
        let mut rates = [Lanes::ZERO; 2];
        for (rate, lag) in flat_mut(&mut rates).iter_mut().zip(&self.rule.lags) {
            *rate = 1.0 / (top * lag);
        }
        rates
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bands_hold_their_tops() {
        assert_eq!([1.0, 0.3, 0.25, 0.2, 0.0625, 0.06].map(band_of), [0, 0, 1, 1, 2, 2]);
        assert_eq!(band_of(band_top(40)), 40);
    }
}
