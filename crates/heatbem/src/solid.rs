//! Three space dimensions: one material within, or around, a closed surface of flat triangles.
//!
//! Conditions, materials, degrees and solvers are those of the plane.

pub use heatbem_adaptivity::solid::{Errors, Step, default_probes};
pub use heatbem_assembly::solid::{Equation, Problem, Solution};
pub use heatbem_mesh::solid::{Mesh, Point, Surface, Triangle};
