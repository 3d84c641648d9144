//! The loop in three space dimensions. It is the plane's, started by [`Adaptive::solid`](crate::Adaptive::solid).

mod dimension;
mod errors;
mod plan;
mod probes;
mod pursuit;

pub use errors::Errors;
pub use probes::default_probes;

/// A finished step of the loop in three dimensions.
pub type Step = crate::Step<heatbem_assembly::solid::Problem>;
