//! Three space dimensions: problem files, and the files of CAD programs.

pub use crate::mesh::read_solid_mesh as read_mesh;
pub use crate::problem::solid::{Output, ProblemFile, Slice};
pub use crate::surface::SurfaceFile;
