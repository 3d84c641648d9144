//! The heat kernel and its two antiderivatives in time.

use std::f64::consts::PI;

use crate::exponential_integral::{e1, e1_minus_e2};

pub(crate) const FOUR_PI: f64 = 4.0 * PI;

/// The heat kernel G(t, x) = exp(−|x|²/4t) / 4πt, of the squared distance `r2` = |x|² ≥ 0; 0 for t ≤ 0.
///
/// ```
/// assert_eq!(heatbem_kernels::heat_kernel(0.25, 0.0), 1.0 / std::f64::consts::PI);
/// ```
#[inline]
pub fn heat_kernel(t: f64, r2: f64) -> f64 {
    if t <= 0.0 { 0.0 } else { (-r2 / (4.0 * t)).exp() / (FOUR_PI * t) }
}

/// 𝔤ₜ(x) = Ei(−|x|²/4t) / 4π = −∫₀ᵗ G(τ, x) dτ, of the squared distance `r2` = |x|² ≥ 0; 0 for t ≤ 0.
///
/// It is negative, and −∞ at x = 0. The relative error is below 1e-14.
/// Differences of these values may cancel: [`TimeIntegral::one_interval`](crate::TimeIntegral::one_interval)
/// does not.
///
/// ```
/// use heatbem_kernels::{first_antiderivative, heat_kernel};
///
/// let slope = (first_antiderivative(1.0001, 2.0) - first_antiderivative(0.9999, 2.0)) / 0.0002;
/// assert!((slope + heat_kernel(1.0, 2.0)).abs() < 1e-9);
/// ```
#[inline]
pub fn first_antiderivative(t: f64, r2: f64) -> f64 {
    if t <= 0.0 { 0.0 } else { -e1(r2 / (4.0 * t)) / FOUR_PI }
}

/// 𝔊ₜ(x) = t (e⁻ᶻ + (1 + z) Ei(−z)) / 4π = ∫₀ᵗ 𝔤_τ(x) dτ, with z = `r2`/4t and `r2` = |x|² ≥ 0; 0 for t ≤ 0.
///
/// It is negative, and −∞ at x = 0. The relative error is below 1e-14, also for large z, where the formula
/// cancels. Differences of these values may cancel:
/// [`TimeIntegral::two_intervals`](crate::TimeIntegral::two_intervals) does not.
///
/// ```
/// use heatbem_kernels::{first_antiderivative, second_antiderivative};
///
/// let slope = (second_antiderivative(1.0001, 2.0) - second_antiderivative(0.9999, 2.0)) / 0.0002;
/// assert!((slope - first_antiderivative(1.0, 2.0)).abs() < 1e-9);
/// ```
#[inline]
pub fn second_antiderivative(t: f64, r2: f64) -> f64 {
    if t <= 0.0 { 0.0 } else { -t * e1_minus_e2(r2 / (4.0 * t)) / FOUR_PI }
}
