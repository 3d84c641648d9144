//! Three space dimensions: problems on a closed surface of flat triangles.

mod jumps;
mod problem;

pub use problem::Problem;
