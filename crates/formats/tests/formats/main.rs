//! The tests of all formats, in one program.

mod common;
mod formula;
mod gmsh;
mod mesh;
mod no_panic;
mod physics;
mod points;
mod problem;
mod pulses;
mod results;
mod series;
mod solid;
mod solid_results;
mod units;
mod version_1;
