//! Data on the space-time boundary, tabulated once as piecewise polynomials on dyadic tiles of its own.
//!
//! Every mesh then gets exact integrals and one-sided limits of one and the same function, wherever the data
//! jumps, and the double layer gets a source that does not grow with the mesh.

mod fit;
pub(crate) mod jumps;
mod moments;
mod oscillation;
mod polynomials;
mod projection;
mod search;
mod tiling;

pub(crate) use self::projection::{Projected, Rough};
pub(crate) use self::tiling::{Sampler, Tiling};
