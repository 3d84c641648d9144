//! What the loops know of the plane.

mod domain;
mod grading;
mod probes;
mod singularities;
mod walls;
