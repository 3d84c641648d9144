//! The operators in three dimensions.

mod entries;
mod faces;
mod fast;
mod points;
mod probes;
