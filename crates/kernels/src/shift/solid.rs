//! The kernel at a shift in three dimensions.

use num_complex::Complex64;

use super::root::Root;
use super::values::{Kernel, LaneValues, Values, at_each};
use crate::error::Error;
use crate::heat::FOUR_PI;
use crate::simd::{C8, F8, Simd};

/// exp(−r√s) / 4πr, for one shift s.
#[derive(Clone, Copy, Debug)]
pub struct SolidKernel {
    root: Root,
}

impl SolidKernel {
    /// # Errors
    /// If the shift is not finite, or its real part is negative.
    pub fn new(shift: Complex64) -> Result<Self, Error> {
        Ok(Self { root: Root::of(shift)? })
    }

    /// At the squared distance `r2` ≥ 0.
    pub fn at(&self, r2: f64) -> Values {
        if r2 == 0.0 {
            return Values::POLE;
        }
        let r = r2.sqrt();
        let z = self.root.argument(r);
        let value = (-z).exp() / (FOUR_PI * r);
        Values { value, slope: value * (1.0 + z) / r2 }
    }

    /// The same at each squared distance, on SIMD as in [`batch`](crate::batch). They replace what `results` held.
    pub fn at_each(&self, r2: &[f64], results: &mut Vec<Values>) {
        at_each(self, r2, results);
    }
}

impl Kernel for SolidKernel {
    #[inline(always)]
    fn at_lanes<S: Simd>(&self, r2: F8<S>) -> LaneValues<S> {
        let one = r2.constant(1.0);
        let r = r2.sqrt();
        let inverse = one / r;
        let z = self.root.arguments(r);
        let value = (-z).exp() * (inverse * (1.0 / FOUR_PI));
        LaneValues { value, slope: value * (C8::real(one) + z) * (inverse * inverse) }
    }
}
