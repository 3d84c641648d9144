//! Owen's T function.

use std::f64::consts::{FRAC_1_SQRT_2, TAU};
use std::sync::LazyLock;

use heatbem_quadrature::{Rule, gauss_legendre};

/// Owen's function T(h, a) = (1/2π) ∫₀ᵃ exp(−h²(1 + x²)/2) / (1 + x²) dx, for any h and a, infinite too.
///
/// The relative error is below 1e-14 + 1e-16 h².
///
/// ```
/// assert!((heatbem_kernels::owens_t(0.0, 1.0) - 0.125).abs() < 1e-15);
/// ```
pub fn owens_t(h: f64, a: f64) -> f64 {
    let (h, size) = (h.abs(), a.abs());
    let value = if h == 0.0 {
        size.atan() / TAU
    } else if size > 1.0 {
        // T(h, a) + T(ah, 1/a) = (p + q)/2 − pq, with p and q the normal distribution's tails at h and ah.
        let [p, q] = [h, size * h].map(|x| 0.5 * libm::erfc(x * FRAC_1_SQRT_2));
        0.5 * (p + q) - p * q - by_quadrature(size * h, 1.0 / size)
    } else {
        by_quadrature(h, size)
    };
    value.copysign(a)
}

/// T(h, a) for 0 ≤ a ≤ 1. Beyond x = 8.5/h the Gaussian is below rounding.
fn by_quadrature(h: f64, a: f64) -> f64 {
    static RULE: LazyLock<Rule> = LazyLock::new(|| gauss_legendre(24).expect("the count is in range"));
    let factor = (-0.5 * h * h).exp();
    if factor == 0.0 {
        return 0.0;
    }
    let end = if a * h > 8.5 { 8.5 / h } else { a };
    factor / TAU * RULE.integrate_over([0.0, end], |x| (-0.5 * (h * x).powi(2)).exp() / (1.0 + x * x))
}
