//! The heat kernel integrated over one or two time intervals, without cancellation.

use std::array;

use crate::Error;
use crate::exponential_integral::{e1, e1_minus_e2};
use crate::heat::FOUR_PI;
use crate::ramp::{EXPONENT_STEP, GAUSS, GAUSS_POINTS, Ramp};
use crate::simd::{F8, Simd};

/// The heat kernel integrated over time, as a function of the distance.
///
/// The differences of 𝔤 and 𝔊 that define these integrals cancel when an interval is short against the lag:
/// two intervals of length 2⁻²⁷ at lag 1 leave no digit. Here they are ∫ w(τ) G(τ, x) dτ, with w ≥ 0 the
/// overlap of the intervals at lag τ. Each linear piece of w takes the closed form where that is stable, and
/// a Gauss rule elsewhere. The relative error is below 2e-13, whatever the intervals are.
///
/// ```
/// use heatbem_kernels::{TimeIntegral, heat_kernel};
///
/// let h = 2.0_f64.powi(-40);
/// let integral = TimeIntegral::two_intervals([1.0, 1.0 + h], [0.0, h])?;
/// assert!((integral.at(0.5) / (h * h * heat_kernel(1.0, 0.5)) - 1.0).abs() < 1e-14);
/// # Ok::<(), heatbem_kernels::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct TimeIntegral {
    pieces: Vec<LinearPart>,
}

impl TimeIntegral {
    /// ∫ G(t − s, x) ds over `source` = [c, d], which is 𝔤_{t−d}(x) − 𝔤_{t−c}(x).
    ///
    /// # Errors
    /// If `t` is not finite, or `source` is reversed or not finite.
    pub fn one_interval(t: f64, source: [f64; 2]) -> Result<Self, Error> {
        Ok(Self { pieces: Ramp::of_one_interval(t, source)?.map(LinearPart::new).collect() })
    }

    /// ∫∫ G(t − s, x) ds dt over t in `target` = [a, b] and s in `source` = [c, d], which is
    /// 𝔊_{b−d}(x) − 𝔊_{b−c}(x) + 𝔊_{a−c}(x) − 𝔊_{a−d}(x). The intervals may overlap in any way.
    ///
    /// # Errors
    /// If an interval is reversed or not finite.
    pub fn two_intervals(target: [f64; 2], source: [f64; 2]) -> Result<Self, Error> {
        Ok(Self { pieces: Ramp::of_two_intervals(target, source)?.map(LinearPart::new).collect() })
    }

    /// The integral at the squared distance `r2` = |x|² ≥ 0.
    ///
    /// At x = 0 it is ∞ if the intervals overlap, or if c < t ≤ d; otherwise it is finite.
    /// [`batch::time_integral`](crate::batch::time_integral) is faster for many distances.
    pub fn at(&self, r2: f64) -> f64 {
        self.pieces.iter().fold(0.0, |sum, piece| sum + piece.at(r2)) / FOUR_PI
    }

    #[inline(always)]
    pub(crate) fn at_lanes<S: Simd>(&self, r2: F8<S>) -> F8<S> {
        let mut sum = r2.constant(0.0);
        for piece in &self.pieces {
            sum += piece.at_lanes(r2);
        }
        sum * (1.0 / FOUR_PI)
    }
}

/// ∫ w(τ) exp(−r²/4τ) / τ dτ for one ramp w.
#[derive(Clone, Debug)]
struct LinearPart {
    /// Below this r², the Gauss rule is used.
    gauss_below: f64,
    /// The rule's terms (a, b), each standing for b exp(a r²).
    gauss: [(f64, f64); GAUSS_POINTS],
    /// The closed form's terms (a, b, c), one for each end of the ramp with a positive lag, each standing for
    /// b E₁(a r²) + c (E₁ − E₂)(a r²).
    ends: Vec<(f64, f64, f64)>,
    /// Below this r², a finite integral is constant to rounding, while the closed form's logarithms grow.
    floor: f64,
    infinite_at_zero: bool,
}

impl LinearPart {
    fn new(ramp: Ramp) -> Self {
        let (start, end) = (ramp.start, ramp.end());
        let infinite_at_zero = start == 0.0 && ramp.heights[0] > 0.0;
        let ends = [(end, ramp.heights[1], -ramp.slope()), (start, -ramp.heights[0], ramp.slope())];
        Self {
            // The exponent changes by r² width / (4 start end) along the ramp.
            gauss_below: if ramp.width <= start {
                4.0 * EXPONENT_STEP * start * (end / ramp.width)
            } else {
                0.0
            },
            gauss: array::from_fn(|k| {
                let (x, w) = (GAUSS.nodes()[k], GAUSS.weights()[k]);
                let lag = start + ramp.width * x;
                (-0.25 / lag, w * ramp.height(x) * (ramp.width / lag))
            }),
            ends: (ends.into_iter().filter(|&(lag, ..)| lag > 0.0))
                .map(|(lag, height, slope)| (0.25 / lag, height, slope * lag))
                .collect(),
            floor: match (infinite_at_zero, start > 0.0) {
                (true, _) => 0.0,
                (false, true) => 1e-16 * start,
                (false, false) => 1e-16 * end,
            },
            infinite_at_zero,
        }
    }

    fn at(&self, r2: f64) -> f64 {
        if r2 < self.gauss_below {
            return self.gauss.iter().map(|(a, b)| b * (a * r2).exp()).sum();
        }
        if r2 == 0.0 && self.infinite_at_zero {
            return f64::INFINITY;
        }
        let r2 = if r2 < self.floor { self.floor } else { r2 };
        let term = |&(a, b, c): &(f64, f64, f64)| {
            (if b == 0.0 { 0.0 } else { b * e1(a * r2) })
                + (if c == 0.0 { 0.0 } else { c * e1_minus_e2(a * r2) })
        };
        self.ends.iter().map(term).sum()
    }

    #[inline(always)]
    fn at_lanes<S: Simd>(&self, r2: F8<S>) -> F8<S> {
        let (limit, mut by_gauss) = (r2.constant(self.gauss_below), r2.constant(0.0));
        if r2.any_less(limit) {
            for &(a, b) in &self.gauss {
                by_gauss = (r2 * a).full_exp().mul_add(r2.constant(b), by_gauss);
            }
            if !r2.constant(self.gauss_below.next_down()).any_less(r2) {
                return by_gauss;
            }
        }
        let (floor, mut closed) = (r2.constant(self.floor), r2.constant(0.0));
        let raised = r2.if_less(floor, floor, r2);
        for &(a, b, c) in &self.ends {
            if b != 0.0 {
                closed += (raised * a).full_e1() * b;
            }
            if c != 0.0 {
                closed += (raised * a).e1_minus_e2() * c;
            }
        }
        if self.infinite_at_zero {
            closed = r2.if_zero(r2.constant(f64::INFINITY), closed);
        }
        r2.if_less(limit, by_gauss, closed)
    }
}
