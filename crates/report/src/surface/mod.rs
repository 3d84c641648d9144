//! The temperature on the space-time boundary of a domain in the plane, and its extremes.

mod extremes;
mod polynomials;

pub(crate) use extremes::{SideExtremes, of_sides};
pub use polynomials::Checks;
pub(crate) use polynomials::SurfaceTemperature;
