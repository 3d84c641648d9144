//! Refinement for the temperature at probes, until it is within a stated accuracy.
//!
//! Each round solves at one degree and the next, and estimates the error of each [goal](goals). The dual solutions of
//! those that fail tell where it comes from, and a [`plan`] refines there by as many levels as it expects to need. A
//! [first grading](grading) keeps the estimate from being blind next to a probe.

mod goals;
mod grading;
mod plan;
pub(crate) mod probes;
pub(crate) mod pursuit;
mod singularities;
mod splitting;
