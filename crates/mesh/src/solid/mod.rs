//! Three space dimensions: closed surfaces of triangles, the regions within them, and meshes of triangles times intervals on them.

#[doc(hidden)]
pub mod bounds;
mod boxes;
#[doc(hidden)]
pub mod cell;
#[doc(hidden)]
pub mod chart;
mod error;
mod lift;
mod limits;
mod mesh;
mod partition;
mod repair;
mod surface;
mod triangle;
#[doc(hidden)]
pub mod vector;

pub use error::Error;
pub use mesh::{Element, Mesh, Prism};
#[doc(hidden)]
pub use partition::{Beyond, Patch, Place};
pub use partition::{Partition, Subdomain};
pub use surface::{Faceting, Location, Nearest, Surface};
pub use triangle::Triangle;

/// A point, or a vector, as `[x, y, z]`.
pub type Point = [f64; 3];
