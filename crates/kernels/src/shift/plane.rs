//! The kernel at a shift in the plane.

use std::f64::consts::TAU;

use num_complex::Complex64;

use super::bessel::{Amplitudes, SWITCH, Series};
use super::root::Root;
use super::values::{Kernel, LaneValues, Values, at_each};
use crate::error::Error;
use crate::simd::{C8, F8, Simd};

/// K₀(r√s) / 2π, for one shift s. It holds polynomials for the direction of s, so keep it for many distances.
#[derive(Clone, Debug)]
pub struct PlaneKernel {
    root: Root,
    /// The series take the logarithm of this times r².
    logarithm_scale: f64,
    /// K₀ and z K₁ for |z| < `SWITCH`.
    near_value: Series,
    near_slope: Series,
    far: Amplitudes,
}

impl PlaneKernel {
    /// # Errors
    /// If the shift is not finite, or its real part is negative.
    pub fn new(shift: Complex64) -> Result<Self, Error> {
        let root = Root::of(shift)?;
        // K₀ tends to −ln r plus a constant that grows without bound. The shift 0 leaves that out.
        let (logarithm_scale, near_value) = if shift == Complex64::ZERO {
            (1.0, Series::constant(-0.5, 0.0))
        } else {
            (0.25 * shift.norm(), Series::of_k0(root.direction))
        };
        let near_slope = near_value.slope();
        Ok(Self { root, logarithm_scale, near_value, near_slope, far: Amplitudes::new(root.direction) })
    }

    /// At the squared distance `r2` ≥ 0. Unless a factor is 0, |s| r² has to be at least 1e-300.
    pub fn at(&self, r2: f64) -> Values {
        if r2 == 0.0 {
            return Values::POLE;
        }
        let r = r2.sqrt();
        let x = self.root.modulus * r;
        if x < SWITCH {
            let y = 0.25 * x * x;
            let logarithm = (self.logarithm_scale * r2).ln();
            let sum =
                |series: &Series| horner(&series.logarithmic, y) * logarithm + horner(&series.regular, y);
            return Values { value: sum(&self.near_value) / TAU, slope: sum(&self.near_slope) / (TAU * r2) };
        }
        let v = 2.0 * SWITCH / x - 1.0;
        let decay = (-self.root.argument(r)).exp() / (TAU * x.sqrt());
        Values {
            value: decay * horner(&self.far.value, v),
            slope: decay * horner(&self.far.slope, v) * (self.root.modulus / r),
        }
    }

    /// The same at each squared distance, on SIMD as in [`batch`](crate::batch). They replace what `results` held.
    pub fn at_each(&self, r2: &[f64], results: &mut Vec<Values>) {
        at_each(self, r2, results);
    }

    #[inline(always)]
    fn near<S: Simd>(&self, r2: F8<S>, x: F8<S>) -> LaneValues<S> {
        let y = x * x * 0.25;
        let logarithm = (r2 * self.logarithm_scale).small_ln();
        let [value, slope] = [&self.near_value, &self.near_slope];
        let value = C8::polynomial(&value.logarithmic, y) * logarithm + C8::polynomial(&value.regular, y);
        let slope = C8::polynomial(&slope.logarithmic, y) * logarithm + C8::polynomial(&slope.regular, y);
        let factor = r2.constant(1.0 / TAU);
        LaneValues { value: value * factor, slope: slope * (factor / r2) }
    }

    #[inline(always)]
    fn far<S: Simd>(&self, r: F8<S>, x: F8<S>) -> LaneValues<S> {
        let inverse = x.constant(1.0) / x;
        let v = inverse * (2.0 * SWITCH) - 1.0;
        let decay = (-self.root.arguments(r)).exp() * (inverse.sqrt() * (1.0 / TAU));
        LaneValues {
            value: decay * C8::polynomial(&self.far.value, v),
            slope: decay * C8::polynomial(&self.far.slope, v) * (inverse * self.root.modulus.powi(2)),
        }
    }
}

impl Kernel for PlaneKernel {
    /// Only the ranges that some lane lies in are evaluated. A NaN counts as far.
    #[inline(always)]
    fn at_lanes<S: Simd>(&self, r2: F8<S>) -> LaneValues<S> {
        let r = r2.sqrt();
        let x = r * self.root.modulus;
        let switch = x.constant(SWITCH);
        let near_lanes = x.if_less(switch, x.constant(1.0), x.constant(0.0)).sum();
        if near_lanes == 0.0 {
            return self.far(r, x);
        }
        let near = self.near(r2, x);
        if near_lanes == 8.0 {
            return near;
        }
        let far = self.far(r, x);
        LaneValues {
            value: near.value.if_less(x, switch, far.value),
            slope: near.slope.if_less(x, switch, far.slope),
        }
    }
}

fn horner(coefficients: &[Complex64], x: f64) -> Complex64 {
    coefficients.iter().rev().fold(Complex64::ZERO, |sum, coefficient| sum * x + coefficient)
}
