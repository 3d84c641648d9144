//! The error function and the exponential integrals.

use super::elementary::{EXP_CUTOFF, UNDERFLOW};
use super::{F8, Simd};
use crate::coefficients::{
    E1_LARGE_DENOMINATOR, E1_LARGE_NUMERATOR, E1_MINUS_E2_DENOMINATOR, E1_MINUS_E2_NUMERATOR, E1_SMALL,
    EI_LARGE, EI_SMALL, EI_ZERO, ERFCX_DENOMINATOR, ERFCX_NUMERATOR,
};
use crate::exponential_integral::OUT_OF_RANGE;

impl<S: Simd> F8<S> {
    /// erfc x for x ≥ 0, including ∞, without branches; exactly 1 at 0, and 0 where `(-x * x).exp()` is.
    ///
    /// The relative error is below 4e-15 + 1.5e-16 x². The second term is less than rounding x costs.
    #[inline(always)]
    pub fn erfc(self) -> Self {
        (-self * self).exp() * self.erfcx()
    }

    /// exp(x²) erfc x for 0 ≤ x ≤ 23, within 4e-15: erfc for a caller who has the Gaussian already.
    /// Beyond 23, where that Gaussian is 0, this keeps its value at 23.
    #[inline(always)]
    pub fn erfcx(self) -> Self {
        let x = self.min(self.constant(23.0));
        x.polynomial(&ERFCX_NUMERATOR) / x.polynomial(&ERFCX_DENOMINATOR)
    }

    /// E₁(x) = −Ei(−x) for x > 0, including ∞, within 3e-15 relative; exactly 0 above 500.
    ///
    /// It takes half the time if all lanes are on one side of 1.
    #[inline(always)]
    pub fn e1(self) -> Self {
        self.e1_up_to(-EXP_CUTOFF)
    }

    /// E₁(x) for x ≥ 0, as the scalar function; 0 above 708.
    #[inline(always)]
    pub(crate) fn full_e1(self) -> Self {
        self.pole_at_zero(self.e1_up_to(-UNDERFLOW))
    }

    /// E₁(x) − E₂(x) for x ≥ 0; 0 above 708.
    #[inline(always)]
    pub(crate) fn e1_minus_e2(self) -> Self {
        let (one, decay) = (self.constant(1.0), (-self).full_exp());
        let x = self.min(self.constant(-UNDERFLOW));
        let large = x.polynomial(&E1_MINUS_E2_NUMERATOR) / x.polynomial(&E1_MINUS_E2_DENOMINATOR) * decay;
        if !self.any_less(one) {
            return large;
        }
        self.pole_at_zero(self.if_less(one, (self + 1.0) * self.small_e1() - decay, large))
    }

    /// Ei(x) for any x. Only the ranges that some lane lies in are evaluated.
    #[inline(always)]
    pub(crate) fn ei(self) -> Self {
        let (zero, mut value) = (self.constant(0.0), self);
        if self.any_less(zero) {
            value = -(-self).e1_up_to(-UNDERFLOW);
        }
        if zero.any_less(self) {
            value = zero.if_less(self, self.positive_ei(), value);
        }
        self.if_zero(self.constant(f64::NEG_INFINITY), value)
    }

    #[inline(always)]
    fn positive_ei(self) -> Self {
        let (mut value, switch) = (self, self.constant(EI_LARGE[0].0));
        if self.any_less(switch) {
            let entire = (self - EI_ZERO[0]) * (self - 3.0).long_polynomial(&EI_SMALL);
            value = self.small_ln() - EI_ZERO[0].ln() + entire;
        }
        if self.constant(EI_LARGE[0].0.next_down()).any_less(self) {
            let x = self.min(self.constant(OUT_OF_RANGE));
            let (inverse, mut scaled) = (self.constant(1.0) / x, x);
            for (start, centre, coefficients) in &EI_LARGE {
                if self.constant(start.next_down()).any_less(x) {
                    scaled = x.if_less(
                        self.constant(*start),
                        scaled,
                        (inverse - *centre).long_polynomial(coefficients),
                    );
                }
            }
            let root = (x * 0.5).full_exp();
            value = self.if_less(switch, value, root * inverse * scaled * root);
        }
        value
    }

    /// E₁(x), or 0 above `cutoff` ≤ 708.
    #[inline(always)]
    fn e1_up_to(self, cutoff: f64) -> Self {
        // A NaN fails both tests, and stays what it is.
        let (mut value, one) = (self, self.constant(1.0));
        if self.constant(1.0_f64.next_down()).any_less(self) {
            let x = self.min(self.constant(cutoff));
            let ratio = x.polynomial(&E1_LARGE_NUMERATOR) / x.polynomial(&E1_LARGE_DENOMINATOR);
            value = ratio * (-self).exponential::<true>(-cutoff);
        }
        if self.any_less(one) {
            value = self.if_less(one, self.small_e1(), value);
        }
        value
    }

    /// E₁(x) for 0 < x ≤ 1.
    #[inline(always)]
    fn small_e1(self) -> Self {
        self.long_polynomial(&E1_SMALL) - 1.0 - self.small_ln()
    }

    /// ln x for 0 < x < 1e280, subnormal numbers included.
    #[inline(always)]
    pub(crate) fn small_ln(self) -> Self {
        (self * (1_u64 << 54) as f64).scaled_ln(54.0)
    }

    /// `value` where x > 0, ∞ where x = 0 and NaN where x < 0, as for −ln x.
    #[inline(always)]
    fn pole_at_zero(self, value: Self) -> Self {
        let value = self.if_zero(self.constant(f64::INFINITY), value);
        self.if_less(self.constant(0.0), self.constant(f64::NAN), value)
    }
}
