//! The error function and the exponential integrals.

use super::{F8, Simd};
use crate::coefficients::{
    E1_LARGE_DENOMINATOR, E1_LARGE_NUMERATOR, E1_SMALL, ERFCX_DENOMINATOR, ERFCX_NUMERATOR,
};

impl<S: Simd> F8<S> {
    /// erfc x for x ≥ 0, including ∞, without branches; exactly 1 at 0, and 0 where `(-x * x).exp()` is.
    ///
    /// The relative error is below 3e-15 + 1.5e-16 x². The second term is less than rounding x costs.
    #[inline(always)]
    pub fn erfc(self) -> Self {
        (-self * self).exp() * self.erfcx()
    }

    /// exp(x²) erfc x for 0 ≤ x ≤ 23, within 3e-15: erfc for a caller who has the Gaussian already.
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
        self.e1_up_to(500.0)
    }

    /// E₁(x), or 0 above `cutoff` ≤ 708.
    #[inline(always)]
    pub(crate) fn e1_up_to(self, cutoff: f64) -> Self {
        // A NaN fails both tests, and stays what it is.
        let (mut value, one) = (self, self.constant(1.0));
        if self.constant(1.0_f64.next_down()).any_less(self) {
            let x = self.min(self.constant(cutoff));
            let ratio = x.polynomial(&E1_LARGE_NUMERATOR) / x.polynomial(&E1_LARGE_DENOMINATOR);
            value = ratio * (-self).precise_exp(-cutoff);
        }
        if self.any_less(one) {
            value = self.if_less(one, self.polynomial(&E1_SMALL) - 1.0 - self.small_ln(), value);
        }
        value
    }

    /// ln x for 0 < x < 1e280, subnormal numbers included.
    #[inline(always)]
    fn small_ln(self) -> Self {
        (self * (1_u64 << 54) as f64).scaled_ln(54.0)
    }
}
