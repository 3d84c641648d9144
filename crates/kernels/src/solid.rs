//! The heat kernel in three dimensions, its normal derivative, and their integrals over time.
//!
//! Functions take the squared distance `r2` = |x − y|² ≥ 0, and are 0 for t ≤ 0. With z = |x − y|²/4t, all time
//! integrals come from ∫₀ᵗ τᵏ G dτ = (4π)^(−3/2) t^(k − 1/2) E_(k + 1/2)(z), and E_(1/2)(z) = √(π/z) erfc √z.
//!
//! ```
//! use heatbem_kernels::solid::TimeIntegral;
//!
//! // A point source that has been on for long gives the potential 1/4πr.
//! let source = TimeIntegral::one_interval(1e12, [0.0, 1e12])?;
//! assert!((source.at(4.0) * 8.0 * std::f64::consts::PI - 1.0).abs() < 1e-5);
//! # Ok::<(), heatbem_kernels::Error>(())
//! ```

use std::f64::consts::PI;

use crate::Error;
use crate::heat::FOUR_PI;
use crate::ramp::{EXPONENT_STEP, GAUSS, Ramp};

/// The heat kernel G(t, x − y) = exp(−|x − y|²/4t) / (4πt)^(3/2).
#[inline]
pub fn heat_kernel(t: f64, r2: f64) -> f64 {
    if t <= 0.0 { 0.0 } else { (-r2 / (4.0 * t)).exp() / (FOUR_PI * t) / (FOUR_PI * t).sqrt() }
}

/// The derivative of G(t, x − y) by y along a unit vector n, given the `height` (x − y) · n. It is G × height / 2t.
#[inline]
pub fn normal_derivative(t: f64, r2: f64, height: f64) -> f64 {
    if t <= 0.0 { 0.0 } else { heat_kernel(t, r2) * height / (2.0 * t) }
}

/// 𝔤ₜ = −∫₀ᵗ G dτ = −erfc(r/2√t) / 4πr, with the sign that it has [in the plane](crate::first_antiderivative).
pub fn first_antiderivative(t: f64, r2: f64) -> f64 {
    -moment(0, t, r2)
}

/// 𝔊ₜ = ∫₀ᵗ 𝔤_τ dτ. Differences of these values may cancel: [`TimeIntegral::two_intervals`] does not.
pub fn second_antiderivative(t: f64, r2: f64) -> f64 {
    if t <= 0.0 { 0.0 } else { moment(1, t, r2) - t * moment(0, t, r2) }
}

/// The kernel and its normal derivative integrated over time, as functions of the distance.
///
/// As [in the plane](crate::TimeIntegral), nothing cancels if an interval is short against the lag. The relative
/// error is below 1e-11 until the kernel has fallen to e⁻¹⁰⁰.
#[derive(Clone, Debug)]
pub struct TimeIntegral {
    ramps: Vec<Ramp>,
}

impl TimeIntegral {
    /// ∫ G(t − s, x − y) ds over `source`.
    ///
    /// # Errors
    /// If `t` is not finite, or `source` is reversed or not finite.
    pub fn one_interval(t: f64, source: [f64; 2]) -> Result<Self, Error> {
        Ok(Self { ramps: Ramp::of_one_interval(t, source)?.collect() })
    }

    /// ∫∫ G(t − s, x − y) ds dt over t in `target` and s in `source`. The intervals may overlap in any way.
    ///
    /// # Errors
    /// If an interval is reversed or not finite.
    pub fn two_intervals(target: [f64; 2], source: [f64; 2]) -> Result<Self, Error> {
        Ok(Self { ramps: Ramp::of_two_intervals(target, source)?.collect() })
    }

    /// The integral of G. At `r2` = 0 it is ∞ if the intervals overlap, or if t lies in the source or at its end.
    pub fn at(&self, r2: f64) -> f64 {
        self.ramps.iter().map(|&ramp| over_ramp(0, ramp, r2)).sum()
    }

    /// The integral of the [`normal_derivative`]; 0 if the `height` is.
    pub fn normal_derivative(&self, r2: f64, height: f64) -> f64 {
        if height == 0.0 {
            return 0.0;
        }
        0.5 * height * self.ramps.iter().map(|&ramp| over_ramp(-1, ramp, r2)).sum::<f64>()
    }
}

/// ∫ w(τ) τᵏ G dτ for a ramp w, and k = 0 or −1.
fn over_ramp(k: i32, ramp: Ramp, r2: f64) -> f64 {
    let (start, end) = (ramp.start, ramp.end());
    // The exponent changes by r² width / (4 start end) along the ramp.
    if ramp.width <= start && r2 * (ramp.width / end) < 4.0 * EXPONENT_STEP * start {
        let lag = |x: f64| start + ramp.width * x;
        return ramp.width * GAUSS.integrate(|x| ramp.height(x) * lag(x).powi(k) * heat_kernel(lag(x), r2));
    }
    let antiderivative = if r2 < 4.0 * start { regular_moment } else { moment };
    let term = |factor: f64, k| {
        if factor == 0.0 { 0.0 } else { factor * (antiderivative(k, end, r2) - antiderivative(k, start, r2)) }
    };
    term(ramp.heights[0] - ramp.slope() * start, k) + term(ramp.slope(), k + 1)
}

/// t^(k − 1/2) / (4π)^(3/2).
fn scale(k: i32, t: f64) -> f64 {
    t.powi(k) / (FOUR_PI * (FOUR_PI * t).sqrt())
}

/// ∫₀ᵗ τᵏ G dτ for k = −1, 0 or 1.
fn moment(k: i32, t: f64, r2: f64) -> f64 {
    if t <= 0.0 {
        return 0.0;
    }
    let (z, p) = (r2 / (4.0 * t), f64::from(k) + 0.5);
    let half = || (PI / z).sqrt() * libm::erfc(z.sqrt());
    let integral = match k {
        // Beyond z = 4 the recurrence cancels, and forty terms of the continued fraction are exact to rounding.
        _ if z > 4.0 => {
            let step = |tail: f64, j: f64| z + p + 2.0 * (j - 1.0) - j * (p + j - 1.0) / tail;
            (-z).exp() / (1..=40).rev().map(f64::from).fold(z + p + 80.0, step)
        }
        -1 => ((-z).exp() + 0.5 * half()) / z,
        0 => half(),
        _ => 2.0 * ((-z).exp() - (PI * z).sqrt() * libm::erfc(z.sqrt())),
    };
    scale(k, t) * integral
}

/// The same without its term in r^(2k − 1), which does not depend on t and would swamp a difference, for z ≤ 1:
/// t^(k − 1/2) Σ (−z)ʲ / (j! (k − 1/2 − j)) / (4π)^(3/2).
fn regular_moment(k: i32, t: f64, r2: f64) -> f64 {
    let (z, mut power, mut sum) = (r2 / (4.0 * t), 1.0, 0.0);
    // 1/20! is below rounding.
    for j in (0..20).map(f64::from) {
        sum += power / (f64::from(k) - 0.5 - j);
        power *= -z / (j + 1.0);
    }
    scale(k, t) * sum
}
