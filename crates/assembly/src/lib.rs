//! Boundary integral equations for the heat equation on a space-time mesh: the data, the right-hand side, the
//! Galerkin solve and point values. The operators are those of [`heatbem_operators`].
//!
//! With the heat kernel G, the single-layer operator is
//!
//! ```text
//! (V φ)(t, x) = ∫₀ᵗ ∫_Γ G(t − s, x − y) φ(s, y) dy ds,
//! ```
//!
//! and a [`Problem`] becomes an [`Equation`] V φ = f, whose Galerkin [`Solution`] among piecewise polynomials
//! gives the temperature. Lengths are the caller's, and time enters all operators as κt.
//!
//! ```
//! use heatbem_assembly::{Equation, Problem, Solver};
//! use heatbem_mesh::{Boundary, Mesh, Split};
//!
//! // u = x² + 2t solves the heat equation.
//! let disk = Boundary::circle([0.0, 0.0], 1.0)?;
//! let problem = Problem::new(disk.clone(), 0.5)?.initial(|x| x[0] * x[0]).dirichlet(|t, x| x[0] * x[0] + 2.0 * t);
//! let mut mesh = Mesh::new(&disk, 0.5)?;
//! for _ in 0..3 {
//!     mesh.refine_uniformly(Split::Both)?;
//! }
//! let solution = Equation::new(&problem, mesh.frame())?.solve(&mesh, &Solver::new())?;
//! assert!((solution.temperature(0.25, [0.5, 0.0])? - 0.75).abs() < 1e-3);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! All three are generic over the [`Geometry`]: a `Boundary` in the plane by default, or a `Surface` in space, for which
//! [`solid`] has their names. One block system and one Newton's method serve both.
//!
//! A code with its own solver takes V as a [`DenseMatrix`] or a matrix-free [`FastOperator`], and the right-hand
//! side from [`Equation::load`]. All work runs on rayon's current pool and on the machine's SIMD instructions,
//! and no result depends on the number of threads.

pub mod appendix;
mod bounds;
mod change;
mod discretization;
mod engine;
mod enriched;
mod equation;
mod error;
mod flow;
mod flow_unit;
mod guess;
mod heat_flow;
mod memory;
mod plane;
mod problem;
mod range;
mod reach;
mod response;
mod smoothness;
pub mod solid;
mod solution;
mod solve;
mod solver;

pub use bounds::{Bounded, Bounds};
pub use discretization::Solvable;
pub use engine::basis::{Direction, Directions};
pub use equation::Equation;
pub use error::{Error, Place};
pub use guess::Guess;
pub use heat_flow::HeatFlow;
pub use heatbem_operators::Degree;
pub use plane::single_layer::{DenseMatrix, FastOperator};
pub use problem::{
    Condition, Contact, ContactFault, Datum, Geometry, Material, Method, Problem, Region, Start,
    TemperatureLaw, TimeSeries,
};
pub use response::Size;
pub use solution::Solution;
pub use solver::{Operator, Solver};

/// For the other heatbem crates, and free to change.
#[doc(hidden)]
pub mod internal {
    pub use crate::change::Change;
    pub use crate::discretization::{Cell, Data, Discretization, Inflow, Surroundings, Survey};
    pub use crate::engine::basis::Basis;
    pub use crate::engine::cauchy::{Cauchy, Load};
    pub use crate::engine::laws::Unresolved;
    pub use crate::enriched::Enriched;
    pub use crate::flow::Flow;
    pub use crate::flow_unit::Unit;
    pub use crate::plane::residual::SubdomainResidual;
    pub use crate::plane::separable::Located;
    pub use crate::problem::{Bulk, Coefficients, HIGH_BIOT, SideLaw, State};
    pub use crate::range::check_kelvin;
    pub use crate::reach::Reach;
    pub use crate::response::{Response, Sketch};
    pub use crate::smoothness::Smoothness;
}
