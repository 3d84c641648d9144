//! Three space dimensions: closed surfaces of flat triangles, and meshes of triangles times intervals on them.

#[doc(hidden)]
pub mod bounds;
mod boxes;
mod error;
mod limits;
mod mesh;
mod repair;
mod surface;
mod triangle;
#[doc(hidden)]
pub mod vector;

pub use error::Error;
pub use mesh::{Element, Mesh, Prism};
pub use surface::{Faceting, Location, Nearest, Surface};
pub use triangle::Triangle;

/// A point, or a vector, as `[x, y, z]`.
pub type Point = [f64; 3];
