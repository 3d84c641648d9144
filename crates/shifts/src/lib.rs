//! Linear heat problems at all times, from a few boundary element solves at complex shifts.
//!
//! With constant materials and laws that are linear and do not change, the Laplace transform of the temperature at a shift s
//! solves s u − κ Δu = 0, on a mesh in space alone. Some ten to thirty shifts give the temperature at any time, whatever the
//! data does: a year of hourly weather costs no more unknowns than a step. The shift 0 gives the steady state, and with it
//! a steady or a periodic start. On solids that elements in time do not take, the same solves also serve laws that are not linear or
//! that change, whose flux is then marched in time.
//!
//! [`Shifts`] does the rounds of such a solve. `heatbem_adaptivity::Adaptive` drives it, and is what most programs want.
//!
//! ```
//! use heatbem_assembly::{Equation, Problem, Solver};
//! use heatbem_mesh::Boundary;
//! use heatbem_shifts::Shifts;
//!
//! let problem = Problem::new(Boundary::circle([0.0, 0.0], 1.0)?, 0.5)?.dirichlet_value(1.0);
//! let equation = Equation::new(&problem, problem.mesh()?.frame())?;
//! let estimate = Shifts::new(&equation, 1e-6, &Solver::new())?.solve(&[(0.1, 1e-6), (0.5, 1e-6)])?;
//!
//! // The Bessel series gives 0.15164489 at the centre.
//! assert!((estimate.solution().temperature(0.1, [0.0, 0.0])? - 0.15164489).abs() < 1e-6);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! | module | its job | what it knows |
//! |---|---|---|
//! | `bodies`, `separation`, `time` | the loads, the choice of the shifts, and their weights at any time | no geometry |
//! | `system` | the equations at all shifts, and their solution at two degrees | `Panels` |
//! | `solved`, `history`, `estimate` | temperatures and heat flows over time, with their errors | `Panels` |
//! | `march` | the flux of laws that are not linear or change, as further loads | `Panels` |
//! | `shape` | the error of patches that only approximate a surface | no geometry |
//! | `marking`, `solver` | where to refine, and the rounds | `Panels` |
//! | `piece`, `demand`, `sketch` | how a panel is refined and integrated in one direction; polynomials for pictures | no geometry |
//! | `space` | the constants of each dimension | both |
//! | `plane` | panels on curves | the plane |
//! | `solid` | panels on faces | space |

mod bodies;
mod demand;
mod error;
mod estimate;
mod history;
mod kinks;
mod leaks;
mod legendre;
mod march;
mod marking;
mod model;
mod nonlinear;
mod oscillation;
mod panels;
mod piece;
mod plane;
mod separation;
mod shape;
mod shiftable;
mod sketch;
mod solid;
mod solved;
mod solver;
mod space;
mod system;
mod time;

pub use error::{Error, Obstacle};
pub use shiftable::Shiftable;
pub use solver::Shifts;
