//! Integrals of the heat kernel, separated into a factor of time and a factor of space.
//!
//! Every integral that the method needs has the form
//!
//! ```text
//! ∫ w(τ) p(τ) dτ/τ,    p(τ) = τ ∫∫ G(τ, x − y) (test function of x) (trial function of y) dy dx,
//! ```
//!
//! where τ = t − s is the lag and w ≥ 0 the overlap of the two time intervals at that lag. Nothing in this
//! form cancels. The *profile* p is analytic in log τ, in a strip that does not depend on the geometry, so
//! a fixed number of nodes interpolates it on each *band* 4⁻ᵏ⁻¹ ≤ τ/κT ≤ 4⁻ᵏ. An integral is then a short
//! dot product of [`weights`] that depend only on the two time intervals with a [`table`] that depends only
//! on the two pieces of boundary, and a mesh has far fewer pairs of either than pairs of elements.
//!
//! Where the lags reach down to zero, w is a polynomial near zero, and the bands below are summed once into
//! the moments of p, the *head*.

pub(crate) mod entries;
mod gaussians;
mod overlap;
mod profile;
pub(crate) mod shelf;
mod sources;
pub(crate) mod support;
pub(crate) mod table;
pub(crate) mod weights;

use std::sync::OnceLock;

use crate::basis::{Lagrange, gauss};
use crate::lanes::{Lanes, flat_mut};
use crate::small::Small;

/// Bands that weights refer to. Lags below the last, 4⁻⁴⁸ of the end time, count as zero.
pub(crate) const BANDS: usize = 48;
/// Moments in a head.
const MOMENTS: usize = 8;
const LN_4: f64 = 2.0 * std::f64::consts::LN_2;

/// The largest lag of a band, as a fraction of the end time.
pub(crate) fn band_top(band: usize) -> f64 {
    f64::from_bits((1023 - 2 * band.min(500) as u64) << 52)
}

/// The band that holds `lag`, with its top and without its bottom.
pub(crate) fn band_of(lag: f64) -> usize {
    let below = f64::from_bits(lag.to_bits().saturating_sub(1));
    let exponent = (below.to_bits() >> 52) as i64 - 1023;
    ((-1 - exponent).max(0) / 2) as usize
}

/// Where `lag` lies in `band`, from 0 at the bottom to 1 at the top.
pub(crate) fn place_in_band(lag: f64, band: usize) -> f64 {
    1.0 + (lag / band_top(band)).ln() / LN_4
}

/// A row of a table: the profile on a band, or its moments from zero to the top of a band.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Slot(u8);

impl Slot {
    const COUNT: usize = 2 * BANDS;

    fn body(band: usize) -> Self {
        Self(2 * band as u8)
    }

    fn head(band: usize) -> Self {
        Self(2 * band as u8 + 1)
    }

    fn band(self) -> usize {
        usize::from(self.0 / 2)
    }

    fn is_head(self) -> bool {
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
    own_moments: Small,
    /// The same with all lower bands, for a profile that is a polynomial in √τ without a constant term there.
    all_moments: Small,
    /// The nodes that fix such a polynomial, and the basis in √τ on them.
    fitted: &'static [usize],
    series: Lagrange,
}

impl BandRule {
    /// The rule with 8 or 16 nodes.
    pub fn with_chunks(chunks: usize) -> &'static Self {
        static RULES: [OnceLock<BandRule>; 2] = [const { OnceLock::new() }; 2];
        RULES[chunks - 1].get_or_init(|| Self::new(8 * chunks))
    }

    fn new(n: usize) -> Self {
        let rule = gauss(n);
        let lags: Vec<f64> = rule.nodes().iter().map(|x| (LN_4 * (x - 1.0)).exp()).collect();
        let own_moments =
            Small::from_fn(n, MOMENTS, |m, j| LN_4 * rule.weights()[m] * lags[m].powi(j as i32));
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
    fn continuation(&self, depth: usize) -> Small {
        let mut matrix = Small::zeros(self.lags.len(), self.lags.len());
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
    pub digits: f64,
    rule: &'static BandRule,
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
        let chunks = if tolerance >= 1e-7 { 1 } else { 2 };
        // n points integrate exp(−x²/4τ) over a length h with an error of about (h²/64τ)ⁿ/n!.
        let mut factorial = 1.0;
        let order_limits = std::array::from_fn(|i| {
            factorial *= (i + 1) as f64;
            64.0 * (0.5 * tolerance * factorial).powf(1.0 / (i + 1) as f64)
        });
        Self { scale, chunks, digits: -tolerance.ln(), rule: BandRule::with_chunks(chunks), order_limits }
    }

    /// The distance that heat covers within `lag`, a fraction of the end time.
    pub fn reach(&self, lag: f64) -> f64 {
        (4.0 * self.digits * self.scale * lag).sqrt()
    }

    /// The first band whose lags are all too short to bridge `distance`.
    fn first_silent_band(&self, distance: f64) -> usize {
        let lag = distance * distance / (4.0 * self.digits * self.scale);
        if lag >= 1.0 { 0 } else { (band_of(lag) + 1).min(400) }
    }

    /// 1/4τ at the nodes of a band.
    fn rates(&self, band: usize) -> [Lanes; 2] {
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
