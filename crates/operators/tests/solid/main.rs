//! The operators in three dimensions.

mod calderon;
mod common;
mod continuous;
mod entries;
mod faces;
mod fast;
mod points;
mod probes;
mod shift;
