//! The exponential integrals of one number.

use crate::coefficients::{
    E1_LARGE_DENOMINATOR, E1_LARGE_NUMERATOR, E1_MINUS_E2_DENOMINATOR, E1_MINUS_E2_NUMERATOR, E1_SMALL,
    EI_LARGE, EI_SMALL, EI_ZERO,
};

/// Above this, e⁻ˣ is 0 and eˣ is infinite in `f64`.
pub(crate) const OUT_OF_RANGE: f64 = 750.0;

/// The exponential integral Ei(x) = −∫ e⁻ʸ/y dy from −x to ∞, a principal value for x > 0.
///
/// The relative error is below 1e-14 for every x whose result is a normal number. Ei(0) = −∞, Ei(−∞) = 0,
/// and the result overflows to ∞ above 716.3.
///
/// ```
/// assert!((heatbem_kernels::ei(1.0) - 1.895_117_816_355_937).abs() < 1e-14);
/// ```
pub fn ei(x: f64) -> f64 {
    if x <= 0.0 {
        return -e1(-x);
    }
    match EI_LARGE.iter().rfind(|piece| x >= piece.0) {
        Some(_) if x > OUT_OF_RANGE => f64::INFINITY,
        Some((_, centre, coefficients)) => {
            // eˣ overflows a little before Ei does.
            let root = (0.5 * x).exp();
            root / x * polynomial(coefficients, 1.0 / x - centre) * root
        }
        None => {
            // Both terms have the sign of x − x₀, so nothing cancels at the zero x₀.
            let offset = x - EI_ZERO[0] - EI_ZERO[1];
            let log = if x < 0.2 { x.ln() - EI_ZERO[0].ln() } else { (offset / EI_ZERO[0]).ln_1p() };
            log + offset * polynomial(&EI_SMALL, x - 3.0)
        }
    }
}

/// E₁(x) = −Ei(−x) = ∫ e⁻ʸ/y dy from x to ∞, for x ≥ 0.
///
/// The relative error is below 3e-15 for every x whose result is a normal number. E₁(0) = ∞, and a negative
/// x gives NaN, as for [`f64::ln`].
///
/// ```
/// assert!((heatbem_kernels::e1(1.0) - 0.219_383_934_395_520_3).abs() < 1e-15);
/// ```
#[inline]
pub fn e1(x: f64) -> f64 {
    if x < 1.0 {
        polynomial(&E1_SMALL, x) - 1.0 - x.ln()
    } else if x > OUT_OF_RANGE {
        0.0
    } else {
        polynomial(&E1_LARGE_NUMERATOR, x) / polynomial(&E1_LARGE_DENOMINATOR, x) * (-x).exp()
    }
}

/// E₁(x) − E₂(x) = (1 + x) E₁(x) − e⁻ˣ. Those terms cancel by a factor x², so large x has its own fit.
pub(crate) fn e1_minus_e2(x: f64) -> f64 {
    if x < 1.0 {
        (1.0 + x) * e1(x) - (-x).exp()
    } else if x > OUT_OF_RANGE {
        0.0
    } else {
        polynomial(&E1_MINUS_E2_NUMERATOR, x) / polynomial(&E1_MINUS_E2_DENOMINATOR, x) * (-x).exp()
    }
}

#[inline]
fn polynomial<const N: usize>(coefficients: &[f64; N], x: f64) -> f64 {
    coefficients[..N - 1].iter().rfold(coefficients[N - 1], |value, c| value * x + c)
}
