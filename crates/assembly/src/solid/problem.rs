//! What only a problem in space has.

use heatbem_mesh::solid::{Location, Point, Surface};

use crate::error::{Error, Place};
use crate::problem::{LARGEST_DATA, Material, Problem, SideLaw, Start};

impl Problem<Surface> {
    /// The surface of the domain.
    pub fn surface(&self) -> &Surface {
        self.geometry()
    }

    /// k of what lies in no region, unless only κ was set.
    pub fn conductivity(&self) -> Option<f64> {
        self.material.map(Material::conductivity)
    }

    /// Its ρc, unless only κ was set.
    pub fn heat_capacity(&self) -> Option<f64> {
        self.material.map(Material::heat_capacity)
    }

    /// u₀, but in regions that have their own.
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
        let mut initial = self.initial_temperatures().chain([self.initial_temperature()]);
        if let Some(value) = initial.find(|value| value.is_nan() || value.abs() > LARGEST_DATA) {
            return Err(Error::InitialValue { value });
        }
        self.check_conditions()?;
        self.check_interior()
    }

    /// u₀ of each subdomain.
    #[doc(hidden)]
    pub fn initial_temperatures(&self) -> impl Iterator<Item = f64> {
        self.bulks().map(|bulk| self.initial_value_of(bulk.region).unwrap_or(f64::NAN))
    }

    /// The region under a point of the surface.
    #[doc(hidden)]
    pub fn region_under(&self, point: Point) -> Option<usize> {
        let partition = self.partition();
        if let [only] = partition.subdomains() {
            return only.region();
        }
        let place = partition.nearest(point, &|patch| partition.patches()[patch].side().is_some())?;
        partition.subdomains()[partition.patches()[place.patch].subdomain].region()
    }

    /// Whether all `[t, x, y, z]` lie within the time and the domain, and on no contact.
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
            location => self.check_off_contacts([x, y, z]).map(|()| location),
        }
    }

    /// If the start has yet to be found: the problem with a temperature of its data as u₀, so that the baseline and the range
    /// of the data are those of the solution. Outside a body u₀ stays, as the temperature far away.
    pub(super) fn with_stand_in_for_start(&self) -> Self {
        let mut problem = self.clone();
        if self.starts_from() == Start::Given {
            return problem;
        }
        problem.interior.forget_initial();
        if self.surface().is_exterior() {
            return problem;
        }
        problem.initial_value(self.typical_temperature(|side| Place::new(self.surface().side_point(side))))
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
