//! The tests of all formats, in one program.

mod common;
mod contacts;
mod formula;
mod gmsh;
mod gmsh_slips;
mod laws_in_u;
mod measured;
mod mesh;
mod no_panic;
mod peaks;
mod physics;
mod places;
mod points;
mod problem;
mod pulses;
mod results;
mod series;
mod series_cells;
mod series_times;
mod solid;
mod solid_results;
mod units;
mod unsaid;
mod version_1;
