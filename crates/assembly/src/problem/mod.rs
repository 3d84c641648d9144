//! The initial-boundary value problem.

mod condition;
mod conditions;
mod datum;
mod features;
mod region;
mod series;

use std::sync::Arc;

use heatbem_mesh::{Boundary, Frame, Mesh, Partition, Point};

pub use self::condition::Condition;
pub(crate) use self::condition::{STEFAN_BOLTZMANN, Term};
pub(crate) use self::conditions::Conditions;
pub use self::datum::Datum;
pub(crate) use self::features::Features;
pub use self::region::{Material, Region};
pub(crate) use self::series::LARGEST_DATA;
pub use self::series::TimeSeries;
use crate::error::Error;

/// Which boundary integral equation is solved.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Method {
    /// V φ = (K + ½) u_D − M₀u₀, whose φ is the flux ∂u/∂n, with n pointing out of the domain.
    #[default]
    Direct,
    /// V φ = u_D − M₀u₀, for the ansatz u = M₀u₀ + V φ. Its φ has no physical meaning.
    Indirect,
}

/// The heat equation ρc u_t = ∇·(k ∇u) + q on a domain from time 0 to T, with u = u₀ at time 0 and a [`Condition`] on
/// each side.
///
/// Unless set, u₀ and q are zero, κ = k/ρc is 1, and the boundary has the temperature zero. Any consistent units
/// will do. [`Equation::new`](crate::Equation::new) checks the values that the setters were given.
#[derive(Clone, Debug)]
pub struct Problem {
    boundary: Boundary,
    end_time: f64,
    diffusivity: f64,
    material: Option<Material>,
    pub(crate) source: Option<Datum>,
    regions: Arc<[Region]>,
    partition: Partition,
    method: Method,
    pub(crate) baseline: Option<f64>,
    pub(crate) initial: Datum,
    pub(crate) initial_features: Features,
    conditions: Conditions,
}

impl Problem {
    /// The problem on the domain of `boundary`, up to `end_time`.
    ///
    /// # Errors
    /// [`Error::EndTime`] unless that is positive and finite.
    pub fn new(boundary: Boundary, end_time: f64) -> Result<Self, Error> {
        if !(end_time > 0.0 && end_time.is_finite()) {
            return Err(Error::EndTime { value: end_time });
        }
        Ok(Self {
            conditions: Conditions::new(boundary.side_count()),
            partition: Partition::whole(&boundary),
            boundary,
            end_time,
            diffusivity: 1.0,
            material: None,
            source: None,
            regions: Arc::new([]),
            method: Method::default(),
            baseline: None,
            initial: 0.0.into(),
            initial_features: Features::default(),
        })
    }

    /// Sets κ, in place of any [`material`](Self::material). That is enough for given temperatures and insulated sides.
    #[must_use]
    pub fn diffusivity(self, diffusivity: f64) -> Self {
        Self { diffusivity, material: None, ..self }
    }

    /// Sets k and ρc of what lies in no region.
    #[must_use]
    pub fn material(self, material: Material) -> Self {
        Self { diffusivity: material.diffusivity(), material: Some(material), ..self }
    }

    /// Sets the source q of what lies in no region: a power per volume that depends on time alone. A closure is
    /// called with the point `[0.0, 0.0]`. An exterior domain can have sources only in its regions.
    #[must_use]
    pub fn source(self, power_density: impl Into<Datum>) -> Self {
        Self { source: Some(power_density.into()), ..self }
    }

    /// Sets the parts of the domain that have materials of their own, in place of any earlier ones. They may touch
    /// each other and the boundary, and one may lie within another.
    ///
    /// The sides keep their numbers, but meshes lie on the skeleton of the [`partition`](Self::partition).
    ///
    /// # Errors
    /// Those of [`Partition::new`].
    pub fn regions(self, regions: impl IntoIterator<Item = Region>) -> Result<Self, heatbem_mesh::Error> {
        let regions: Arc<[Region]> = regions.into_iter().collect();
        let shapes: Vec<Boundary> = regions.iter().map(|region| region.shape.clone()).collect();
        Ok(Self { partition: Partition::new(&self.boundary, &shapes)?, regions, ..self })
    }

    /// Sets u₀, which is evaluated only in the domain and may jump. An exterior domain needs
    /// [`initial_value`](Self::initial_value).
    #[must_use]
    pub fn initial(self, data: impl Fn(Point) -> f64 + Send + Sync + 'static) -> Self {
        Self { initial: Datum::function(move |_, x| data(x)), ..self }
    }

    /// Searches u₀ for spots that its samples would miss, wherever `height([lower_left, upper_right])` says that
    /// there may be any; see [`Condition::search`]. A spot is found down to 1e-9 of the domain's size, and a long
    /// stripe down to 1e-4.
    #[must_use]
    pub fn search_initial(mut self, height: impl Fn([Point; 2]) -> f64 + Send + Sync + 'static) -> Self {
        self.initial_features.add_bound(move |_, corners| height(corners));
        self
    }

    /// Sets a constant u₀, which needs no integrals over the domain.
    #[must_use]
    pub fn initial_value(self, value: f64) -> Self {
        Self { initial: value.into(), ..self }
    }

    /// Sets u_D(t, x) on the sides that have no [`condition`](Self::condition) of their own.
    #[must_use]
    pub fn dirichlet(self, data: impl Fn(f64, Point) -> f64 + Send + Sync + 'static) -> Self {
        self.default_condition(Condition::dirichlet(data))
    }

    /// Sets a constant u_D on the sides that have no [`condition`](Self::condition) of their own.
    #[must_use]
    pub fn dirichlet_value(self, value: f64) -> Self {
        self.default_condition(Condition::dirichlet_value(value))
    }

    /// Sets the condition on the sides that have none of their own.
    #[must_use]
    pub fn default_condition(mut self, condition: Condition) -> Self {
        self.conditions.everywhere = condition;
        self
    }

    /// Gives `sides` a condition of their own, in place of any earlier one.
    #[must_use]
    pub fn condition(mut self, sides: impl IntoIterator<Item = usize>, condition: Condition) -> Self {
        self.conditions.set(sides, &condition);
        self
    }

    /// Chooses the integral equation. The indirect one serves only given temperatures, without regions and sources.
    #[must_use]
    pub fn method(self, method: Method) -> Self {
        Self { method, ..self }
    }

    /// Sets the temperature that is subtracted from all data before solving and added to all results, so that
    /// a millikelvin on 297 K is as accurate as a kelvin on zero.
    ///
    /// The direct method's flux does not depend on it, and by default it is the middle of the range of u₀. The
    /// indirect method's density does, so there it is zero unless all data is further from zero than twice its
    /// span. On an exterior domain it is u₀.
    #[must_use]
    pub fn baseline(self, temperature: f64) -> Self {
        Self { baseline: Some(temperature), ..self }
    }

    /// The boundary of the domain.
    pub fn boundary(&self) -> &Boundary {
        &self.boundary
    }

    /// T.
    pub fn end_time(&self) -> f64 {
        self.end_time
    }

    /// The diffusivity κ of what lies in no region.
    pub fn kappa(&self) -> f64 {
        self.diffusivity
    }

    /// The integral equation that is solved.
    pub fn formulation(&self) -> Method {
        self.method
    }

    /// The subdomains into which the regions cut the domain.
    pub fn partition(&self) -> &Partition {
        &self.partition
    }

    /// The regions.
    pub fn region_list(&self) -> &[Region] {
        &self.regions
    }

    /// The material of a region, or for `None` of what lies in none; there is none if only κ was set.
    pub fn material_of(&self, region: Option<usize>) -> Option<Material> {
        region.map_or(self.material, |region| Some(self.regions.get(region)?.material))
    }

    /// The diffusivity of a region, or for `None` of what lies in none.
    pub fn kappa_of(&self, region: Option<usize>) -> f64 {
        self.material_of(region).map_or(self.diffusivity, Material::diffusivity)
    }

    /// The diffusivity next to a side of the skeleton.
    #[doc(hidden)]
    pub fn kappa_on(&self, side: usize) -> f64 {
        self.kappa_of(self.partition.subdomains()[self.partition.subdomain_of(side)].region())
    }

    /// The conductivity next to a side of the skeleton; 1 if there is none.
    #[doc(hidden)]
    pub fn conductivity_on(&self, side: usize) -> f64 {
        let region = self.partition.subdomains()[self.partition.subdomain_of(side)].region();
        self.material_of(region).map_or(1.0, Material::conductivity)
    }

    /// What holds on a side of the skeleton, unless it is an interface.
    #[doc(hidden)]
    pub fn condition_on(&self, side: usize) -> Option<&Condition> {
        self.partition.outer_side(side).map(|side| self.condition_of(side))
    }

    /// Whether all of the domain has a material, so that heat flows are known as power.
    pub fn has_conductivity(&self) -> bool {
        self.partition.subdomains().iter().all(|own| self.material_of(own.region()).is_some())
    }

    /// What holds on a side.
    ///
    /// # Panics
    /// If the boundary has no such side.
    pub fn condition_of(&self, side: usize) -> &Condition {
        self.conditions.of(side)
    }

    /// The coarsest mesh: [`Mesh::new`] on the skeleton, which without regions is the boundary. If the series of the data
    /// have at most 32 rows within the run, its slabs end at those.
    ///
    /// # Errors
    /// Those of [`Mesh::new`].
    pub fn mesh(&self) -> Result<Mesh, heatbem_mesh::Error> {
        let sources = self.regions.iter().map(|region| &region.source).chain([&self.source]).flatten();
        Mesh::with_slabs(self.partition.skeleton(), &self.conditions.slab_ends(sources, self.end_time))
    }

    /// Whether there is one subdomain, and the temperature is given all round it.
    #[doc(hidden)]
    pub fn is_dirichlet(&self) -> bool {
        self.partition.subdomains().len() == 1 && self.conditions.are_dirichlet()
    }

    /// The problem of one subdomain without its conditions: its boundary, material, source and u₀.
    pub(crate) fn inside(&self, subdomain: usize) -> Result<Self, Error> {
        let own = &self.partition.subdomains()[subdomain];
        let region = own.region().map(|region| &self.regions[region]);
        let initial = region.and_then(|region| region.initial.as_ref());
        Ok(Self {
            diffusivity: self.kappa_of(own.region()),
            material: self.material_of(own.region()),
            source: region
                .map_or(&self.source, |region| &region.source)
                .clone()
                .filter(|q| q.constant() != Some(0.0)),
            initial: initial.unwrap_or(&self.initial).clone(),
            initial_features: initial.map_or(&self.initial_features, |own| &own.features).clone(),
            ..Self::new(own.boundary().clone(), self.end_time)?
        })
    }

    /// Checks what the setters took, and that `frame` is this problem's.
    pub(crate) fn check(&self, frame: &Frame) -> Result<(), Error> {
        if frame.end_time() != self.end_time || frame.boundary() != self.partition.skeleton() {
            return Err(Error::ForeignMesh);
        }
        self.conditions.check_sides()?;
        if self.boundary.is_exterior() && self.initial.constant().is_none() {
            return Err(Error::ExteriorInitialData);
        }
        let allowed = |value: f64| match self.boundary.is_exterior() {
            true => Some(value) == self.initial.constant(),
            false => value.abs() <= LARGEST_DATA,
        };
        if let Some(value) = self.baseline.filter(|&value| !allowed(value)) {
            return Err(Error::Baseline { value });
        }
        self.conditions.check_data(self.end_time)?;
        self.check_materials()
    }

    fn check_materials(&self) -> Result<(), Error> {
        let has_source = |source: &Option<Datum>| source.as_ref().is_some_and(|q| q.constant() != Some(0.0));
        let sources = || self.regions.iter().map(|region| &region.source).chain([&self.source]);
        sources().flatten().try_for_each(|source| source.check_covers(self.end_time))?;
        let needs = [
            self.conditions.need_conductivity(),
            (has_source(&self.source), "a source"),
            (!self.regions.is_empty(), "a domain with regions"),
        ];
        match needs.into_iter().find(|need| need.0) {
            Some((_, what)) if !self.has_conductivity() => Err(Error::NeedsConductivity { what }),
            _ if self.boundary.is_exterior() && has_source(&self.source) => Err(Error::ExteriorSource),
            need if self.method == Method::Indirect && (need.is_some() || !self.is_dirichlet()) => {
                Err(Error::IndirectMethod)
            }
            _ => Ok(()),
        }
    }

    /// u_D on a side that has one.
    pub(crate) fn dirichlet_at(&self, side: usize, t: f64, x: Point) -> Option<Result<f64, Error>> {
        let data = self.condition_of(side).given_temperature()?;
        Some(data.at(t, x).map_err(|value| Error::DirichletData { side, t, x, value }))
    }

    pub(crate) fn initial_at(&self, x: Point) -> Result<f64, Error> {
        self.initial.at(0.0, x).map_err(|value| Error::InitialData { x, value })
    }
}
