//! The seam for a solution that is no polynomial in time, and gives its own values.

use std::fmt::Debug;

use heatbem_operators::Degree;

use crate::error::Error;
use crate::flow::Flow;
use crate::flow_unit::Unit;
use crate::problem::Geometry;

/// How large the systems of a solve were.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Size {
    /// The elements: in space and time, or with shifts in space alone.
    pub elements: usize,
    /// The unknowns of one system.
    pub unknowns: usize,
    /// The highest degree in space.
    pub degree_in_space: usize,
    /// The number of shifts, each with a system of its own; none with elements in time.
    pub shifts: Option<usize>,
}

impl Size {
    #[doc(hidden)]
    pub fn with_shifts(elements: usize, unknowns: usize, degree_in_space: usize, shifts: usize) -> Self {
        Self { elements, unknowns, degree_in_space, shifts: Some(shifts) }
    }
}

/// What a solution answers from its own representation.
pub trait Response<D: Geometry>: Debug + Send + Sync {
    /// That of its systems.
    fn size(&self) -> Size;

    /// As the solution's method of this name gives it.
    fn span(&self) -> f64;

    /// The least and the greatest mean temperature on more than a speck of a side.
    fn broad_range(&self) -> [f64; 2];

    /// At each probe.
    fn temperatures(&self, probes: &[D::Probe]) -> Result<Vec<f64>, Error>;

    /// At each probe.
    fn gradients(&self, probes: &[D::Probe]) -> Result<Vec<D::Point>, Error>;

    /// Through a side of the problem.
    fn flow(&self, side: usize, unit: Unit) -> Flow;

    /// Its boundary values as polynomials in space and time, for files and pictures.
    fn sketch(&self) -> Sketch<D>;
}

/// The projection of a solution onto the polynomials of a mesh.
pub struct Sketch<D: Geometry> {
    /// A mesh of the equation's frame.
    pub mesh: D::Mesh,
    /// The degree of the coefficients.
    pub degree: Degree,
    /// The coefficients of ∂u/∂n.
    pub flux: Vec<f64>,
    /// Those of u.
    pub temperature: Vec<f64>,
}
