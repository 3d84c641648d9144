//! The Faermann estimator η and the weighted L² terms ζ.
//!
//! `cells` chooses where to sample the residual, `forms` turns each seminorm into a small quadratic
//! form on the samples, `seminorms` applies them, and `sums` adds up the indicators.

pub(crate) mod basis;
mod cells;
mod estimator;
pub(crate) mod forms;
pub(crate) mod matrix;
mod plan;
mod seminorms;
mod shape;
mod subinterval;
mod sums;

pub use self::estimator::Faermann;
pub(crate) use self::estimator::of_solution;
