//! Three space dimensions: the domain within, or around, a closed surface.
//!
//! Conditions, materials, degrees and solvers are those of the plane.

pub use heatbem_adaptivity::solid::{Errors, Step, default_probes};
pub use heatbem_assembly::solid::{Equation, Problem, Region, Solution};
pub use heatbem_mesh::solid::{Mesh, Point, Surface, Triangle};
