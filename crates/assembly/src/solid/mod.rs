//! Three space dimensions: problems on a closed surface, and their Galerkin solutions.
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
//! let solution = Equation::new(&problem, mesh.surface())?.solve(&mesh, &Solver::new().degree(Degree::new(1, 2)?))?;
//! assert!((solution.temperature(0.0025, [0.5, 0.5, 0.1])? - 0.1573).abs() < 0.01);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod assembly;
mod clusters;
mod data;
mod discretization;
mod jumps;
mod layers;
mod pace;
mod powers;
mod problem;
mod projection;
mod representation;
mod room;
mod separable;
mod solution;
mod spaces;
mod sums;
mod tables;
mod wedges;

use heatbem_mesh::solid::Surface;

/// The heat equation ρc u_t = ∇·(k ∇u) + q on the domain of a [`Surface`] from time 0 to T, with a constant u₀ at time 0 and a
/// [`Condition`](crate::Condition) on each side. With curved faces, regions or a source it is solved by shifts in time alone.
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
pub type Problem = crate::Problem<Surface>;

/// A part of its domain with a material of its own.
pub type Region = crate::Region<Surface>;

/// The boundary integral equation of such a problem.
pub type Equation = crate::Equation<Surface>;

/// Its Galerkin solution on one mesh.
pub type Solution = crate::Solution<Surface>;
