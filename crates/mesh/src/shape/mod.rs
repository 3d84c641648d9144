//! Geometry whose differences do not cancel. For the other heatbem crates; not covered by semver.
//!
//! An element of level 50 is far shorter than the spacing of floating-point numbers at its position. So the
//! ends of an [`Arc`] are [`Anchor`]s of about 106 bits, and only differences are rounded to `f64`.

mod arc;
mod chain;
mod exact;

pub use arc::Arc;
pub(crate) use arc::{DEGREE, Polynomial};
pub(crate) use chain::Chain;
pub use exact::{Anchor, Exact};
