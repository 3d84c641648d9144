//! Goal-oriented refinement for the temperature at probes, until it is within a stated accuracy.
//!
//! The [pursuit] knows only an [approximation], and the errors that it estimates for each [goal](goals). That by
//! [elements] in space and time solves at one degree and the next. The dual solutions of the goals that fail tell where
//! their error comes from, and a [plan] refines there by as many levels as it expects to need. A first grading, for what
//! each probe [needs](need), keeps the estimate from being blind next to it.

pub(crate) mod approximation;
pub(crate) mod elements;
mod extremes;
mod goals;
pub(crate) mod need;
mod plan;
pub(crate) mod pursuit;
pub(crate) mod request;
mod shifts;
pub(crate) mod splitting;
mod tolerances;
