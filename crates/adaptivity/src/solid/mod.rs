//! The loop in three space dimensions. It is the plane's, with these names for its types.

mod domain;
mod grading;
mod probes;
mod walls;

use heatbem_mesh::solid::Surface;

pub use crate::domain::default_probes;

/// A finished step of the loop in three dimensions.
pub type Step = crate::Step<Surface>;

/// The estimates of the errors of its solution.
pub type Errors = crate::Errors<Surface>;
