//! A posteriori error estimators for space-time boundary elements for the heat equation.
//!
//! ```
//! use heatbem_estimators::Faermann;
//! use heatbem_mesh::{Boundary, Mesh};
//!
//! let square = Boundary::polygon(&[[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]])?;
//! let mesh = Mesh::new(&square, 1.0)?;
//! let indicators = Faermann::new(&mesh, 1.0)?.estimate_pointwise(|_element, t, _x| t)?;
//!
//! // On each side, ∫∫ |t − s|² / |t − s|^(3/2) ds dt = 8/15 and ∫ t² dt = 1/3.
//! assert!((indicators.eta_t()[0].powi(2) - 8.0 / 15.0).abs() < 1e-6);
//! assert!((indicators.zeta_t()[0].powi(2) - 1.0 / 3.0).abs() < 1e-6);
//! assert_eq!(indicators.totals().eta_x(), 0.0);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! - [`Faermann`] gives the [`Indicators`] η^x, η^t, ζ^x and ζ^t of any residual, so a code with
//!   its own solver can use it. [`faermann()`] does so for a solution of `heatbem-assembly`.
//! - [`hh2()`] compares a solution with that on the uniformly refined mesh.
//! - [`Hierarchical`] solves one degree higher too, for an [`Estimate`] of the errors of temperatures and heat flows in
//!   their own units, and for goal-oriented indicators.
//! - All of them take solutions in the plane and in space. [`solid::Faermann`] takes any residual in space.
//!
//! η, ζ and h − h/2 are those of Gantner and van Venetië, *Adaptive space-time BEM for the heat
//! equation*, arXiv:2108.03055, Sections 3.3 and 4.2.

mod assessed;
mod error;
mod estimable;
mod faermann;
mod hh2;
mod hierarchical;
mod indicators;
pub mod solid;

pub use assessed::{Assessed, ErrorParts, FlowErrors, SideHeat};
pub use error::Error;
pub use estimable::{Estimable, faermann};
pub use faermann::Faermann;
pub use hh2::hh2;
pub use hierarchical::{Estimate, Goal, Hierarchical, Samples};
pub use indicators::{Indicators, Totals};
