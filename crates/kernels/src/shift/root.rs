//! The root of a shift, and the decay with the distance that it sets.

use num_complex::Complex64;

use crate::error::{Error, check_finite};
use crate::simd::{C8, F8, Simd};

/// From this |z| on, e⁻ᶻ underflows for every shift: 746 / cos 45°, rounded up.
const VANISHED: f64 = 1056.0;

/// √s = `modulus` × `direction`. All arguments z = r√s of one shift lie on that ray.
#[derive(Clone, Copy, Debug)]
pub(super) struct Root {
    pub(super) modulus: f64,
    /// Of length 1, within 45° of the real axis.
    pub(super) direction: Complex64,
}

impl Root {
    pub(super) fn of(shift: Complex64) -> Result<Self, Error> {
        check_finite("modulus of the shift", shift.norm())?;
        if shift.re < 0.0 {
            return Err(Error::NegativeShift { real: shift.re });
        }
        // `abs` makes the angle of −0 that of 0.
        let angle = shift.im.atan2(shift.re.abs());
        Ok(Self { modulus: shift.norm().sqrt(), direction: Complex64::cis(0.5 * angle) })
    }

    /// z at the distance r, or nearer if e⁻ᶻ has vanished before.
    pub(super) fn argument(self, r: f64) -> Complex64 {
        self.direction * (self.modulus * r.min(self.reach()))
    }

    /// The same in each lane.
    #[inline(always)]
    pub(super) fn arguments<S: Simd>(self, r: F8<S>) -> C8<S> {
        C8::multiple(self.direction, r.min(r.constant(self.reach())) * self.modulus)
    }

    #[inline(always)]
    fn reach(self) -> f64 {
        (VANISHED / self.modulus).min(f64::MAX)
    }
}
