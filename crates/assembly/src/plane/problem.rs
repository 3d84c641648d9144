//! What only a problem in the plane has: a skeleton of sides, and an initial temperature that varies.

use heatbem_mesh::{Boundary, Frame, Point};

use crate::error::{Error, Place};
use crate::problem::{Condition, Datum, LARGEST_DATA, Material, Problem, Role, Start};

impl Problem<Boundary> {
    /// Sets u₀, which is evaluated only in the domain and may jump. An exterior domain needs
    /// [`initial_value`](Self::initial_value).
    #[must_use]
    pub fn initial(mut self, data: impl Fn(Point) -> f64 + Send + Sync + 'static) -> Self {
        self.initial = Datum::function(move |_, x| data(x));
        self
    }

    /// Searches u₀ for spots that its samples would miss, wherever `height([lower_left, upper_right])` says that
    /// there may be any; see [`Datum::search`]. A spot or a stripe is found down to 1e-9 of the domain's size. What
    /// the search can neither find nor rule out counts in the errors of the temperatures.
    #[must_use]
    pub fn search_initial(mut self, height: impl Fn([Point; 2]) -> f64 + Send + Sync + 'static) -> Self {
        self.interior.initial_features.add_bound(move |_, corners| height(corners));
        self
    }

    /// Sets the temperature that is subtracted from all data before solving and added to all results, so that
    /// a millikelvin on 297 K is as accurate as a kelvin on zero.
    ///
    /// The direct method's flux does not depend on it, and by default it is the middle of the range of u₀. The
    /// indirect method's density does, so there it is zero unless all data is further from zero than twice its
    /// span. On an exterior domain it is u₀.
    #[must_use]
    pub fn baseline(mut self, temperature: f64) -> Self {
        self.interior.baseline = Some(temperature);
        self
    }

    /// The boundary of the domain.
    pub fn boundary(&self) -> &Boundary {
        self.geometry()
    }

    /// The diffusivity next to a side of the skeleton.
    #[doc(hidden)]
    pub fn kappa_on(&self, side: usize) -> f64 {
        self.kappa_of(
            self.interior.partition.subdomains()[self.interior.partition.subdomain_of(side)].region(),
        )
    }

    /// The conductivity next to a side of the skeleton; 1 if there is none.
    #[doc(hidden)]
    pub fn conductivity_on(&self, side: usize) -> f64 {
        let region =
            self.interior.partition.subdomains()[self.interior.partition.subdomain_of(side)].region();
        self.material_of(region).map_or(1.0, Material::conductivity)
    }

    /// The subdomain of a side of the skeleton and the one beyond it, if it is an interface.
    pub(crate) fn subdomains_at(&self, side: usize) -> Option<[usize; 2]> {
        let twin = self.partition().skeleton().twin(side)?;
        Some([side, twin.side].map(|face| self.partition().subdomain_of(face)))
    }

    /// 1/c on a side of the skeleton, and 0 unless it is a contact.
    #[doc(hidden)]
    pub fn resistance_on(&self, side: usize) -> f64 {
        self.subdomains_at(side).map_or(0.0, |subdomains| self.resistance_between(subdomains))
    }

    /// What holds on a side of the skeleton, unless it is an interface.
    #[doc(hidden)]
    pub fn condition_on(&self, side: usize) -> Option<&Condition> {
        self.interior.partition.outer_side(side).map(|side| self.condition_of(side))
    }

    pub(crate) fn initial_at(&self, x: Point) -> Result<f64, Error> {
        self.initial.at(0.0, x).map_err(|value| Error::InitialData { x: Place::new(x), value })
    }

    /// u_D on a side that has one.
    pub(crate) fn dirichlet_at(&self, side: usize, t: f64, x: Point) -> Option<Result<f64, Error>> {
        let datum = self.condition_of(side).given_temperature()?;
        Some(Role::Temperature.value(datum, side, t, Place::new(x)))
    }

    /// The problem of one subdomain without its conditions: its boundary, material, source and u₀.
    pub(crate) fn inside(&self, subdomain: usize) -> Result<Self, Error> {
        let subdomain = &self.partition().subdomains()[subdomain];
        let region = subdomain.region().map(|region| &self.region_list()[region]);
        let initial = region.and_then(|region| region.initial.as_ref());

        let mut inside = Self::new(subdomain.boundary().clone(), self.end_time())?;
        inside.diffusivity = self.kappa_of(subdomain.region());
        inside.material = self.material_of(subdomain.region());
        inside.initial = initial.unwrap_or(&self.initial).clone();
        inside.interior.source = self.interior.source_of(subdomain.region()).cloned();
        inside.interior.initial_features =
            initial.map_or(&self.interior.initial_features, |datum| &datum.features).clone();
        Ok(inside)
    }

    /// If the start has yet to be found: the problem with a temperature of its data as u₀, so that the baseline and the range
    /// of the data are those of the solution.
    pub(crate) fn with_stand_in_for_start(&self) -> Self {
        let mut problem = self.clone();
        if self.starts_from() != Start::Given {
            problem.initial =
                self.typical_temperature(|side| Place::new(self.boundary().point(side, 0.5))).into();
            problem.interior.baseline = None;
            problem.interior.forget_initial();
        }
        problem
    }

    /// Checks what the setters took, and that `frame` is this problem's.
    pub(crate) fn check(&self, frame: &Frame) -> Result<(), Error> {
        if frame.end_time() != self.end_time() || frame.boundary() != self.partition().skeleton() {
            return Err(heatbem_operators::Error::ForeignMesh.into());
        }
        let is_exterior = self.boundary().is_exterior();
        if is_exterior && self.initial.constant().is_none() {
            return Err(Error::ExteriorInitialData);
        }
        let is_allowed = |value: f64| {
            if is_exterior { Some(value) == self.initial.constant() } else { value.abs() <= LARGEST_DATA }
        };
        if let Some(value) = self.interior.baseline.filter(|&value| !is_allowed(value)) {
            return Err(Error::Baseline { value });
        }
        self.check_conditions()?;
        self.check_interior()
    }
}
