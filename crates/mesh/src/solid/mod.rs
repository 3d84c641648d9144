//! Three space dimensions: closed surfaces of triangles, the regions within them, and meshes of triangles times intervals on them.

#[doc(hidden)]
pub mod bounds;
mod boxes;
#[doc(hidden)]
pub mod cell;
#[doc(hidden)]
pub mod chart;
mod coons;
mod cover;
mod curved_cell;
mod error;
mod lagrange;
mod lift;
mod limits;
mod mesh;
mod partition;
mod repair;
mod surface;
mod triangle;
#[doc(hidden)]
pub mod vector;

#[doc(hidden)]
pub use cover::Deviation;
pub use curved_cell::CurvedCell;
pub use error::Error;
pub use mesh::{Element, Mesh, Prism};
#[doc(hidden)]
pub use partition::{Beyond, Patch, Place};
pub use partition::{Partition, Subdomain};
pub use repair::Group;
pub use surface::{Faceting, Location, Nearest, Surface};
pub use triangle::Triangle;

/// A point, or a vector, as `[x, y, z]`.
pub type Point = [f64; 3];
