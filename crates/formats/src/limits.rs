//! The largest inputs that are read. Anything beyond them is refused at once, with the limit in the message.

/// Bytes in a problem file: 16 MiB.
pub const PROBLEM_BYTES: u64 = 16 << 20;

/// Bytes in the file of an outline or a surface: 256 MiB, which holds a Gmsh mesh of about four million triangles.
/// Those of a surface are limited by [`heatbem::solid::Surface::MAX_TRIANGLES`].
pub const OUTLINE_BYTES: u64 = 256 << 20;

/// Faces of a CAD model. Each takes a few patches, and the solver no more than some thousands of those.
pub const CAD_FACES: usize = 2000;

/// Seconds that Gmsh gets for one mesh of a STEP file, unless the variable `HEATBEM_GMSH_SECONDS` gives others.
pub const MESHER_SECONDS: u64 = 60;

/// Bytes in a file of measured data: 256 MiB. Its rows are limited by [`heatbem::TimeSeries::MAX_ROWS`].
pub const SERIES_BYTES: u64 = 256 << 20;

/// Bytes in a mesh or result file: 4 GiB, which holds about twenty million elements.
pub const TABLE_BYTES: u64 = 4 << 30;

/// Vertices of one outline, and of all outlines of a domain together.
pub const VERTICES: usize = 100_000;

/// Entities of a DXF drawing, with each vertex of a `POLYLINE` and each copy of a block counted. The segments and
/// curves on the layers that are read are limited by [`VERTICES`].
pub const DRAWING_ENTITIES: usize = 1_000_000;

/// Levels of blocks inside each other in a DXF drawing.
pub const BLOCK_DEPTH: usize = 32;

/// Probes in a problem file, with its points times its times.
pub const PROBES: usize = 100_000;

/// Slices through a body.
pub const SLICES: usize = 16;

/// Characters in a formula.
pub const FORMULA_LENGTH: usize = 100_000;

/// Levels of brackets, calls, signs and powers inside each other in a formula. The terms of a long sum or
/// product are all on one level.
pub const FORMULA_DEPTH: usize = 100;

pub(crate) fn too_many_vertices() -> String {
    format!("there are more vertices than the limit of {VERTICES}")
}
