//! The exponential, the logarithm, the sine and the cosine.

use std::f64::consts::{FRAC_1_PI, FRAC_1_SQRT_2, LN_2, LOG2_E};

use super::{F8, Simd};
use crate::coefficients::{ATANH, EXP_WIDE, LN_2_PARTS, PI_PARTS, SINE, VERSINE};

/// Below this, `exp` is 0. e⁻⁵⁰⁰ ≈ 7e-218 leaves room for further small factors before a product turns
/// subnormal, which many processors handle slowly.
pub(super) const EXP_CUTOFF: f64 = -500.0;

/// Below this, eˣ is about to turn subnormal.
pub(super) const UNDERFLOW: f64 = -708.0;

/// From this number to its double, the spacing of `f64` is 1.
const TWO_52: f64 = (1_u64 << 52) as f64;

const EXPONENT_BIAS: f64 = 1023.0;

impl<S: Simd> F8<S> {
    /// eˣ for x ≤ 700, including −∞; exactly 0 below −500, and exactly 1 at 0.
    ///
    /// The relative error is below 7e-16 + 4e-17 |x|. The second term is a third of what rounding x costs.
    #[inline(always)]
    pub fn exp(self) -> Self {
        self.exponential::<false>(EXP_CUTOFF)
    }

    /// eˣ for x ≤ 700, within 7e-16 however large |x| is; 0 below −708.
    #[inline(always)]
    pub(crate) fn full_exp(self) -> Self {
        self.exponential::<true>(UNDERFLOW)
    }

    /// eˣ = 2ⁿ eʳ, with n the integer nearest to x / ln 2; 0 below `cutoff`.
    #[inline(always)]
    pub(super) fn exponential<const PRECISE: bool>(self, cutoff: f64) -> Self {
        #[cfg(target_arch = "x86_64")]
        if let Some(v4) = super::dispatch::specialize(self.simd()) {
            return self.exponential_by_table::<PRECISE>(v4, cutoff);
        }
        // The sum rounds to an integer, and has the biased exponent of 2ⁿ in its last bits.
        let rounder = self.constant(TWO_52 + EXPONENT_BIAS);
        let rounded = self.mul_add(self.constant(LOG2_E), rounder);
        let value =
            self.reduce::<PRECISE>(rounded - rounder).polynomial(&EXP_WIDE) * rounded.shift_bits::<true>();
        self.if_less(self.constant(cutoff), self.constant(0.0), value)
    }

    /// With n a multiple of 1/16 the polynomial is shorter, and the table of 2^(k/16) fits two registers.
    #[cfg(target_arch = "x86_64")]
    #[inline(always)]
    fn exponential_by_table<const PRECISE: bool>(self, v4: pulp::x86::V4, cutoff: f64) -> Self {
        use std::arch::x86_64::{__m512d, _CMP_NLT_UQ};

        use bytemuck::cast;

        use crate::coefficients::{EXP_NARROW, SIXTEENTHS};

        let rounder = self.constant(1.5 * TWO_52 / 16.0);
        let rounded = self.mul_add(self.constant(LOG2_E), rounder);
        let n = rounded - rounder;
        let [low, high]: [__m512d; 2] = cast(SIXTEENTHS);
        let fraction = v4.avx512f._mm512_permutex2var_pd(low, cast(rounded.to_array()), high);
        let value =
            self.reduce::<PRECISE>(n).polynomial(&EXP_NARROW) * Self::load(self.simd(), &cast(fraction));
        let keep = v4.avx512f._mm512_cmp_pd_mask::<_CMP_NLT_UQ>(cast(self.to_array()), cast([cutoff; 8]));
        let scaled = v4.avx512f._mm512_maskz_scalef_pd(keep, cast(value.to_array()), cast(n.to_array()));
        Self::load(self.simd(), &cast(scaled))
    }

    /// x − n ln 2. One step will do only if it is fused.
    #[inline(always)]
    fn reduce<const PRECISE: bool>(self, n: Self) -> Self {
        if PRECISE || S::F64_LANES < 4 {
            n.mul_add(self.constant(-LN_2_PARTS[1]), n.mul_add(self.constant(-LN_2_PARTS[0]), self))
        } else {
            n.mul_add(self.constant(-LN_2), self)
        }
    }

    /// ln x for a positive, finite x that is not subnormal, within 5e-16 relative.
    #[inline(always)]
    pub fn ln(self) -> Self {
        self.scaled_ln(0.0)
    }

    /// ln(x / 2^`shift`) = n ln 2 + 2 atanh((m − 1)/(m + 1)), where x = 2^(n + `shift`) m and 1/√2 ≤ m < √2.
    #[inline(always)]
    pub(super) fn scaled_ln(self, shift: f64) -> Self {
        let lowest = FRAC_1_SQRT_2.to_bits();
        let carried = self.add_bits(1.0_f64.to_bits() - lowest);
        let n = carried.shift_bits::<false>().add_bits(TWO_52.to_bits()) - (TWO_52 + EXPONENT_BIAS + shift);
        let m = carried.and_bits((1 << 52) - 1).add_bits(lowest);
        let s = (m - 1.0) / (m + 1.0);
        (s + s).mul_add((s * s).long_polynomial(&ATANH), n * LN_2)
    }

    /// sin x and cos x for |x| ≤ 10⁴, within 5e-16 absolute: (−1)ⁿ times those of x − nπ.
    #[inline(always)]
    pub(crate) fn sin_cos(self) -> (Self, Self) {
        let n = (self * FRAC_1_PI).nearest_integer();
        let reduced = n.mul_add(self.constant(-PI_PARTS[1]), n.mul_add(self.constant(-PI_PARTS[0]), self));
        let parity = n - (n * 0.5).nearest_integer() * 2.0;
        let sign = parity.abs() * -2.0 + 1.0;
        let square = reduced * reduced;
        let sine = reduced * square.polynomial(&SINE);
        let cosine = (-square).mul_add(square.polynomial(&VERSINE), self.constant(1.0));
        (sign * sine, sign * cosine)
    }

    /// For |x| < 2⁵¹.
    #[inline(always)]
    fn nearest_integer(self) -> Self {
        (self + 1.5 * TWO_52) - 1.5 * TWO_52
    }
}
