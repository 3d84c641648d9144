//! A problem, as far as it is alike in the plane and in space.

use heatbem_mesh::Boundary;

use super::condition::Condition;
use super::conditions::Conditions;
use super::datum::Datum;
use super::geometry::Geometry;
use super::interior::Interior;
use super::region::Material;
use super::side_law::Role;
use super::start::Start;
use crate::error::{Error, Place};

/// 0 °C in kelvin.
const ICE_POINT: f64 = 273.15;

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
/// each side. The domain is that of a [`Boundary`] in the plane, or of a `Surface` in space; there u₀ is a constant in each
/// region.
///
/// Unless set, u₀ and q are zero and κ = k/ρc is 1. With no condition at all, the boundary has the temperature zero;
/// once a side has one, all need one or a default. Any consistent units will do.
/// [`Equation::new`](crate::Equation::new) checks the values that the setters were given.
#[derive(Clone, Debug)]
pub struct Problem<D: Geometry = Boundary> {
    geometry: D,
    end_time: f64,
    pub(crate) diffusivity: f64,
    pub(crate) material: Option<Material>,
    method: Method,
    /// What turns a temperature into kelvin when it is added.
    pub(crate) to_kelvin: f64,
    pub(crate) initial: Datum,
    start: Start,
    is_steady: bool,
    pub(crate) interior: Interior<D>,
    conditions: Conditions,
}

impl<D: Geometry> Problem<D> {
    /// The problem on the domain of `geometry`, up to `end_time`.
    ///
    /// # Errors
    /// [`Error::EndTime`] unless that is positive and finite.
    pub fn new(geometry: D, end_time: f64) -> Result<Self, Error> {
        if !(end_time > 0.0 && end_time.is_finite()) {
            return Err(Error::EndTime { value: end_time });
        }
        Ok(Self {
            conditions: Conditions::new(geometry.side_count()),
            interior: Interior::new(&geometry),
            geometry,
            end_time,
            diffusivity: 1.0,
            material: None,
            method: Method::default(),
            to_kelvin: 0.0,
            initial: 0.0.into(),
            start: Start::Given,
            is_steady: false,
        })
    }

    /// The problem of the steady state alone, whose data must not depend on time. Heat capacities and u₀ play no part,
    /// but that outside a body in space u₀ is the temperature far away.
    ///
    /// It is the problem with a [steady start](Start::Steady) and the end time 1, and so the same at all times up to that.
    pub fn steady(geometry: D) -> Self {
        let problem = Self::new(geometry, 1.0).expect("1 is an end time");
        Self { start: Start::Steady, is_steady: true, ..problem }
    }

    /// Sets where the temperature at time 0 comes from. Any but the given one takes the place of u₀, also in the regions, and
    /// is found only by a run to an accuracy, with shifts in time.
    #[must_use]
    pub fn start(self, start: Start) -> Self {
        Self { start, is_steady: self.is_steady && start == Start::Steady, ..self }
    }

    /// Where the temperature at time 0 comes from.
    pub fn starts_from(&self) -> Start {
        self.start
    }

    /// Whether it asks for the [steady state](Self::steady) alone.
    pub fn is_steady(&self) -> bool {
        self.is_steady
    }

    /// The highest of the given and ambient temperatures at half time, at one `place` of each side; 0 if there is none.
    pub(crate) fn typical_temperature(&self, place: impl Fn(usize) -> Place) -> f64 {
        let of_side = |side: usize| {
            let roles = [Role::Temperature, Role::Ambient, Role::Surroundings];
            let data = roles.into_iter().flat_map(move |role| role.data(self.condition_of(side)));
            let point = place(side).in_space();
            data.filter_map(move |datum| datum.at_point(0.5 * self.end_time, point).ok())
        };
        (0..self.geometry.side_count()).flat_map(of_side).reduce(f64::max).unwrap_or(0.0)
    }

    /// Whether elements in time can solve it. They march from u₀, and in space they take flat faces and one material.
    #[doc(hidden)]
    pub fn check_elements_apply(&self) -> Result<(), Error> {
        if self.start != Start::Given {
            Err(Error::NeedsShifts)
        } else if self.geometry.is_curved_solid() {
            Err(Error::OnlyByShifts { what: "a curved face" })
        } else if D::ELEMENTS_TAKE_REGIONS {
            Ok(())
        } else if !self.interior.regions.is_empty() {
            Err(Error::OnlyByShifts { what: "a region" })
        } else {
            self.interior.source_of(None).map_or(Ok(()), |_| Err(Error::OnlyByShifts { what: "a source" }))
        }
    }

    /// Sets u_D(t, x) on the sides that have no [`condition`](Self::condition) of their own.
    #[must_use]
    pub fn dirichlet(self, data: impl Fn(f64, D::Point) -> f64 + Send + Sync + 'static) -> Self {
        let in_space = move |t, x: [f64; 3]| {
            let mut point = D::Point::default();
            point.as_mut().copy_from_slice(&x[..D::AXES.len()]);
            data(t, point)
        };
        self.default_condition(Condition::temperature(Datum::in_space(in_space)))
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

    /// Sets a constant u₀, which needs no integrals over the domain.
    #[must_use]
    pub fn initial_value(self, value: f64) -> Self {
        Self { initial: value.into(), ..self }
    }

    /// Sets a constant u_D on the sides that have no [`condition`](Self::condition) of their own.
    #[must_use]
    pub fn dirichlet_value(self, value: f64) -> Self {
        self.default_condition(Condition::temperature(value))
    }

    /// Sets the condition on the sides that have none of their own.
    #[must_use]
    pub fn default_condition(mut self, condition: Condition) -> Self {
        self.conditions.set_default(condition);
        self
    }

    /// Gives `sides` a condition of their own, in place of any earlier one.
    #[must_use]
    pub fn condition(mut self, sides: impl IntoIterator<Item = usize>, condition: Condition) -> Self {
        self.conditions.set(sides, &condition);
        self
    }

    /// Says that all temperatures, given and computed, are in °C. Only [radiation](Condition::radiation) needs to know.
    #[must_use]
    pub fn celsius(self) -> Self {
        Self { to_kelvin: ICE_POINT, ..self }
    }

    /// Whether the temperatures are said to be in °C.
    pub fn is_celsius(&self) -> bool {
        self.to_kelvin == ICE_POINT
    }

    /// Chooses the integral equation. The indirect one serves only given temperatures, without regions and sources.
    #[must_use]
    pub fn method(self, method: Method) -> Self {
        Self { method, ..self }
    }

    /// The boundary of the domain, or its surface.
    pub fn geometry(&self) -> &D {
        &self.geometry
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

    /// What holds on a side.
    ///
    /// # Panics
    /// If the boundary has no such side.
    pub fn condition_of(&self, side: usize) -> &Condition {
        self.conditions.of(side)
    }

    /// Whether two sides got their condition at once.
    #[doc(hidden)]
    pub fn have_one_condition(&self, [side, other]: [usize; 2]) -> bool {
        std::ptr::eq(self.condition_of(side), self.condition_of(other))
    }

    pub(crate) fn is_given_on(&self, side: usize) -> bool {
        self.condition_of(side).is_dirichlet()
    }

    /// Whether all of the domain has a material, so that heat flows are known as power.
    pub fn has_conductivity(&self) -> bool {
        self.material.is_some() || self.interior.is_filled_by_regions()
    }

    /// Whether there is one subdomain, and the temperature is given all round it.
    pub fn is_dirichlet(&self) -> bool {
        self.bulks().len() == 1 && self.conditions.are_dirichlet()
    }

    /// The coarsest mesh. With regions in the plane it lies on the skeleton of their [`partition`](Problem::partition). If the series
    /// of the data have at most 32 rows within the run, its slabs end at those.
    ///
    /// # Errors
    /// Those of the mesh's `with_slabs`.
    pub fn mesh(&self) -> Result<D::Mesh, heatbem_mesh::Error> {
        let ends = self.conditions.slab_ends(self.interior.sources().into_iter(), self.end_time);
        self.geometry.coarsest_mesh(&self.interior.partition, &ends)
    }

    /// Checks the conditions and the sources, as far as that needs no samples.
    pub(crate) fn check_conditions(&self) -> Result<(), Error> {
        self.conditions.check_sides()?;
        self.conditions.check_data(self.end_time)?;
        self.interior.sources().into_iter().try_for_each(|source| source.check_covers(self.end_time))?;
        if self.conditions.need_conductivity() && !self.has_conductivity() {
            return Err(Error::NeedsConductivity { what: "a heat flux, convection or radiation" });
        }
        if self.method == Method::Indirect && !self.is_dirichlet() {
            return Err(Error::IndirectMethod);
        }
        Ok(())
    }
}
