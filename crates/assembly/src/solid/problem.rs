//! What only a problem in space has: one material, and one initial temperature.

use heatbem_mesh::solid::{Location, Surface};

use crate::error::{Error, Place};
use crate::problem::{LARGEST_DATA, Material, Problem, SideLaw, Start};

impl Problem<Surface> {
    /// The surface of the domain.
    pub fn surface(&self) -> &Surface {
        self.geometry()
    }

    /// k, unless only κ was set.
    pub fn conductivity(&self) -> Option<f64> {
        self.material.map(Material::conductivity)
    }

    /// ρc, unless only κ was set.
    pub fn heat_capacity(&self) -> Option<f64> {
        self.material.map(Material::heat_capacity)
    }

    /// u₀.
    pub fn initial_temperature(&self) -> f64 {
        // No setter takes a function.
        self.initial.constant().unwrap_or(f64::NAN)
    }

    /// Checks what the setters took, as far as that needs no samples.
    #[doc(hidden)]
    pub fn check(&self) -> Result<(), Error> {
        if !(self.diffusivity > 0.0 && self.diffusivity.is_finite()) {
            return Err(heatbem_operators::Error::Diffusivity { value: self.diffusivity }.into());
        }
        let initial = self.initial_temperature();
        if initial.is_nan() || initial.abs() > LARGEST_DATA {
            return Err(Error::InitialValue { value: initial });
        }
        self.check_conditions()
    }

    /// Whether all `[t, x, y, z]` lie within the time and the domain.
    #[doc(hidden)]
    pub fn check_probes(&self, probes: &[[f64; 4]]) -> Result<(), Error> {
        probes.iter().try_for_each(|&probe| self.locate(probe).map(drop))
    }

    pub(super) fn locate(&self, [t, x, y, z]: [f64; 4]) -> Result<Location, Error> {
        if !(0.0..=self.end_time()).contains(&t) {
            return Err(Error::OutsideTime { t, end_time: self.end_time() });
        }
        match self.surface().locate([x, y, z]) {
            Location::Outside => Err(Error::OutsideDomain { x: Place::new([x, y, z]) }),
            location => Ok(location),
        }
    }

    /// If the start has yet to be found: the problem with a temperature of its data as u₀, so that the baseline and the range
    /// of the data are those of the solution. Outside a body u₀ stays, as the temperature far away.
    pub(super) fn with_stand_in_for_start(&self) -> Self {
        if self.starts_from() == Start::Given || self.surface().is_exterior() {
            return self.clone();
        }
        self.clone()
            .initial_value(self.typical_temperature(|side| Place::new(self.surface().side_point(side))))
    }

    /// The law of a side, with u₀ as the baseline.
    pub(super) fn law_of(&self, side: usize) -> SideLaw {
        SideLaw {
            side,
            condition: self.condition_of(side).frozen_at(self.initial_temperature()),
            conductivity: self.conductivity().unwrap_or(1.0),
            baseline: self.initial_temperature(),
            to_kelvin: self.to_kelvin,
        }
    }
}
