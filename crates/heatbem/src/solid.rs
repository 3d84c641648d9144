//! Three space dimensions: one material within, or around, a closed surface of flat triangles.
//!
//! Conditions, materials, degrees and solvers are those of the plane.

pub use heatbem_assembly::solid::Problem;
pub use heatbem_mesh::solid::{Mesh, Point, Surface, Triangle};
