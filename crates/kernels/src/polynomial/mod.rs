//! Polynomial bases on [0, 1]. For the other heatbem crates; not covered by semver.
#![expect(clippy::len_without_is_empty, reason = "a basis is never empty")]

mod basis;
mod lagrange;

pub use basis::Polynomials;
pub use lagrange::{Lagrange, MAX_NODES, Tails, tails};
