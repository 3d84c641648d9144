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
//! - [`solid`] has the same for three space dimensions.
//!
//! The estimators are those of Gantner and van Venetië, *Adaptive space-time BEM for the heat
//! equation*, arXiv:2108.03055, Sections 3.3 and 4.2.

mod error;
mod faermann;
mod goal;
mod hh2;
mod indicators;
pub mod solid;

pub use error::Error;
pub use faermann::{Faermann, faermann};
pub use hh2::hh2;
pub use indicators::{Indicators, Totals};

/// For the other heatbem crates; not covered by semver.
#[doc(hidden)]
pub mod internal {
    pub use crate::goal::{Estimate, Goal, GoalEstimator, Heat};
}
