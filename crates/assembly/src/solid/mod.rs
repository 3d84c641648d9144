//! Three space dimensions: problems on a closed surface of flat triangles.

mod problem;

pub use problem::Problem;
