//! The estimators in three space dimensions.
//!
//! `seminorm` and the plane's forms in time turn each seminorm into a small quadratic form on the coefficients of
//! the residual, `forms` keeps them by shape, and `sums` applies them.

mod estimator;
mod forms;
mod seminorm;
mod sums;

pub use self::estimator::Faermann;
pub use crate::estimable::faermann;
pub use crate::hh2::hh2;
