//! Materials, and the parts of a domain that consist of them.

use heatbem_mesh::{Boundary, Point};

use super::datum::Datum;
use crate::error::Error;

/// The constants of ρc u_t = ∇·(k ∇u) + q.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Material {
    conductivity: f64,
    heat_capacity: f64,
}

impl Material {
    /// From the conductivity k and the heat capacity of a unit volume, ρc. In SI they are in W/(m K) and J/(m³ K).
    ///
    /// # Errors
    /// [`Error::Material`] unless both are positive and finite.
    pub fn new(conductivity: f64, heat_capacity: f64) -> Result<Self, Error> {
        let values = [("conductivity", conductivity), ("heat capacity", heat_capacity)];
        match values.into_iter().find(|(_, value)| !(1e-100..=1e100).contains(value)) {
            Some((what, value)) => Err(Error::Material { what, value }),
            None => Ok(Self { conductivity, heat_capacity }),
        }
    }

    /// k.
    pub fn conductivity(self) -> f64 {
        self.conductivity
    }

    /// ρc.
    pub fn heat_capacity(self) -> f64 {
        self.heat_capacity
    }

    /// κ = k / ρc.
    pub fn diffusivity(self) -> f64 {
        self.conductivity / self.heat_capacity
    }
}

/// A part of the domain with a material of its own, which has the temperature of its neighbours on their interfaces, unless they
/// have a [`Contact`](crate::Contact).
///
/// Of the [`Problem`](crate::Problem) it inherits only the initial temperature.
#[derive(Clone, Debug)]
pub struct Region<D = Boundary> {
    pub(crate) shape: D,
    pub(crate) material: Material,
    pub(crate) source: Option<Datum>,
    pub(crate) initial: Option<Datum>,
}

impl<D> Region<D> {
    /// What lies in the domain of `shape`, but for the regions and the holes of the problem that lie within it.
    pub fn new(shape: D, material: Material) -> Self {
        Self { shape, material, source: None, initial: None }
    }

    /// Sets q, as [`Problem::source`](crate::Problem::source) does.
    #[must_use]
    pub fn source(self, power_density: impl Into<Datum>) -> Self {
        Self { source: Some(power_density.into()), ..self }
    }

    /// Sets a constant u₀.
    #[must_use]
    pub fn initial_value(self, value: f64) -> Self {
        Self { initial: Some(value.into()), ..self }
    }

    /// The outline or the surface that it was given.
    pub fn shape(&self) -> &D {
        &self.shape
    }

    /// Its material.
    pub fn material(&self) -> Material {
        self.material
    }
}

impl Region<Boundary> {
    /// Sets u₀.
    #[must_use]
    pub fn initial(self, data: impl Fn(Point) -> f64 + Send + Sync + 'static) -> Self {
        Self { initial: Some(Datum::function(move |_, x| data(x))), ..self }
    }

    /// As [`Problem::search_initial`](crate::Problem::search_initial), after [`initial`](Self::initial).
    #[must_use]
    pub fn search_initial(self, height: impl Fn([Point; 2]) -> f64 + Send + Sync + 'static) -> Self {
        Self { initial: self.initial.map(|datum| datum.search(move |_, corners| height(corners))), ..self }
    }
}
