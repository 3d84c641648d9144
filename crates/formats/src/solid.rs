//! Three space dimensions: problem files, and the files of CAD programs.

pub use crate::mesh::read_solid_mesh as read_mesh;
pub use crate::problem::Slice;
pub use crate::surface::{Cells, SurfaceFile};

/// The file of a problem in three dimensions. [`problem::ProblemFile`](crate::problem::ProblemFile) has its keys and its
/// methods.
pub type ProblemFile = crate::problem::ProblemFile<heatbem::solid::Surface>;
