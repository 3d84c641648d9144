//! Polynomial bases on [0, 1] and on a triangle. For the other heatbem crates; not covered by semver.
#![expect(clippy::len_without_is_empty, reason = "a basis is never empty")]

mod basis;
mod lagrange;
mod triangle;

pub use basis::Polynomials;
pub use lagrange::{Lagrange, MAX_NODES, Tails, tails};
pub use triangle::Dubiner;
