//! Three space dimensions: problems on a closed surface of flat triangles, and their Galerkin solutions.
//!
//! ```
//! use heatbem_assembly::solid::{Equation, Problem};
//! use heatbem_assembly::{Degree, Solver};
//! use heatbem_mesh::{Split, solid::Surface};
//!
//! // Early on, the middle of a face of a cube is like a half space: u = erfc(depth / 2√t).
//! let problem = Problem::new(Surface::cuboid([0.0; 3], [1.0; 3])?, 0.0025)?.dirichlet_value(1.0);
//! let mut mesh = problem.mesh()?;
//! mesh.refine_uniformly(Split::Both)?;
//! let solution = Equation::new(&problem)?.solve(&mesh, &Solver::new().degree(Degree::new(1, 2)?))?;
//! assert!((solution.temperature(0.0025, [0.5, 0.5, 0.1])? - 0.1573).abs() < 0.01);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod cauchy;
mod data;
mod equation;
mod estimate;
mod heat_flow;
mod jumps;
mod laws;
mod problem;
mod projection;
mod representation;
mod solution;
mod solve;
mod system;

pub use equation::Equation;
pub use problem::Problem;
pub use solution::Solution;

/// For the other heatbem crates; not covered by semver.
#[doc(hidden)]
pub mod internal {
    pub use super::estimate::{Estimate, Estimator};
}
