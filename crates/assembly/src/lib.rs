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
//! A code with its own solver takes V as a [`DenseMatrix`] or a matrix-free [`FastOperator`], and the right-hand
//! side from [`Equation::load`]. All work runs on rayon's current pool and on the machine's SIMD instructions,
//! and no result depends on the number of threads.

pub mod appendix;
mod data;
mod double_layer;
mod enriched;
mod equation;
mod error;
mod exchange;
mod functionals;
mod gmres;
mod heat_flow;
mod initial;
mod memory;
mod mixed;
mod modes;
mod points;
mod problem;
mod representation;
mod residual;
mod rise;
mod roughness;
mod single_layer;
mod site;
pub mod solid;
mod solution;
mod solve;
mod solver;
mod spaces;
mod system;
mod terms;

pub use equation::Equation;
pub use error::Error;
pub use heat_flow::HeatFlow;
pub use heatbem_operators::Degree;
pub use problem::{Condition, Datum, Material, Method, Problem, Region, TimeSeries};
pub use single_layer::{DenseMatrix, FastOperator};
pub use solution::Solution;
pub use solver::{Operator, Solver};

/// For the other heatbem crates; not covered by semver.
#[doc(hidden)]
pub mod internal {
    pub use crate::enriched::Enriched;
    pub use crate::functionals::Functionals;
    pub use crate::residual::SubdomainResidual;
    pub use crate::roughness::Roughness;
}
