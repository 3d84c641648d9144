//! The initial-boundary value problem in space.

use heatbem_mesh::solid::{Mesh, Point, Surface};

use crate::error::Error;
use crate::problem::{Condition, Conditions, Datum, LARGEST_DATA, Material, Method};

/// The heat equation ρc u_t = k Δu on the domain of a [`Surface`] from time 0 to T, with a constant u₀ at time 0 and a
/// [`Condition`] on each side. There is one material, and no source.
///
/// Unless set, u₀ is zero, κ = k/ρc is 1, and the surface has the temperature zero. Any consistent units will do. The
/// values that the setters were given are checked when the equation is made.
///
/// ```
/// use heatbem_assembly::{Condition, Datum, Material, solid::Problem};
/// use heatbem_mesh::solid::Surface;
///
/// let block = Problem::new(Surface::cuboid([0.0; 3], [0.2, 0.1, 0.1])?, 60.0)?
///     .material(Material::new(45.0, 3.6e6)?)
///     .initial_value(293.0)
///     .default_condition(Condition::convection(25.0, 293.0))
///     .condition([0], Condition::flux(Datum::in_space(|_, [_, _, z]| 1e5 * z)));
/// assert_eq!(block.kappa(), 1.25e-5);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Problem {
    surface: Surface,
    end_time: f64,
    diffusivity: f64,
    material: Option<Material>,
    method: Method,
    initial: f64,
    conditions: Conditions,
}

impl Problem {
    /// The problem on the domain of `surface`, up to `end_time`.
    ///
    /// # Errors
    /// [`Error::EndTime`] unless that is positive and finite.
    pub fn new(surface: Surface, end_time: f64) -> Result<Self, Error> {
        if !(end_time > 0.0 && end_time.is_finite()) {
            return Err(Error::EndTime { value: end_time });
        }
        let conditions = Conditions::new(surface.side_count());
        Ok(Self {
            surface,
            end_time,
            diffusivity: 1.0,
            material: None,
            method: Method::default(),
            initial: 0.0,
            conditions,
        })
    }

    /// Sets κ, in place of any [`material`](Self::material). That is enough for given temperatures and insulated sides.
    #[must_use]
    pub fn diffusivity(self, diffusivity: f64) -> Self {
        Self { diffusivity, material: None, ..self }
    }

    /// Sets k and ρc.
    #[must_use]
    pub fn material(self, material: Material) -> Self {
        Self { diffusivity: material.diffusivity(), material: Some(material), ..self }
    }

    /// Sets u₀.
    #[must_use]
    pub fn initial_value(self, value: f64) -> Self {
        Self { initial: value, ..self }
    }

    /// Sets u_D(t, x) on the sides that have no [`condition`](Self::condition) of their own.
    #[must_use]
    pub fn dirichlet(self, data: impl Fn(f64, Point) -> f64 + Send + Sync + 'static) -> Self {
        self.default_condition(Condition::temperature(Datum::in_space(data)))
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

    /// Chooses the integral equation. The indirect one serves only given temperatures.
    #[must_use]
    pub fn method(self, method: Method) -> Self {
        Self { method, ..self }
    }

    /// The surface of the domain.
    pub fn surface(&self) -> &Surface {
        &self.surface
    }

    /// T.
    pub fn end_time(&self) -> f64 {
        self.end_time
    }

    /// The diffusivity κ.
    pub fn kappa(&self) -> f64 {
        self.diffusivity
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
        self.initial
    }

    /// The integral equation that is solved.
    pub fn formulation(&self) -> Method {
        self.method
    }

    /// What holds on a side.
    ///
    /// # Panics
    /// If the surface has no such side.
    pub fn condition_of(&self, side: usize) -> &Condition {
        self.conditions.of(side)
    }

    /// Whether the temperature is given on all sides.
    #[doc(hidden)]
    pub fn is_dirichlet(&self) -> bool {
        self.conditions.are_dirichlet()
    }

    /// The coarsest mesh: the triangles of the surface. If the series of the data have at most 32 rows within the run,
    /// its slabs end at those.
    ///
    /// # Errors
    /// Those of [`Mesh::with_slabs`].
    pub fn mesh(&self) -> Result<Mesh, heatbem_mesh::Error> {
        Mesh::with_slabs(&self.surface, &self.conditions.slab_ends(std::iter::empty(), self.end_time))
    }

    /// Checks what the setters took, as far as that needs no samples.
    #[doc(hidden)]
    pub fn check(&self) -> Result<(), Error> {
        if !(self.diffusivity > 0.0 && self.diffusivity.is_finite()) {
            return Err(Error::Diffusivity { value: self.diffusivity });
        }
        if self.initial.is_nan() || self.initial.abs() > LARGEST_DATA {
            return Err(Error::InitialValue { value: self.initial });
        }
        self.conditions.check_sides()?;
        self.conditions.check_data(self.end_time)?;
        match self.conditions.need_conductivity() {
            (true, what) if self.material.is_none() => Err(Error::NeedsConductivity { what }),
            _ if self.method == Method::Indirect && !self.is_dirichlet() => Err(Error::IndirectMethod),
            _ => Ok(()),
        }
    }
}
