//! Plane boundaries and locally refined prismatic space-time meshes on them.
//!
//! A [`Mesh`] tiles the lateral surface Σ = (0, T) × Γ of a space-time cylinder with products of a time
//! interval and a piece of the [`Boundary`] Γ. Both factors are dyadic [`Span`]s of an initial tensor mesh,
//! the [`Frame`]. Elements are bisected in space, in time or in both, and neighbours are bisected with them
//! until levels differ by at most one (Gantner and van Venetië, *Adaptive space-time BEM for the heat
//! equation*, arXiv:2108.03055, Section 4).
//!
//! ```
//! use heatbem_mesh::{Boundary, Edge, Mesh, Split};
//!
//! let square = Boundary::polygon(&[[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]])?;
//! let mut mesh = Mesh::new(&square, 1.0)?;
//! assert_eq!(mesh.len(), 4);
//! assert!(mesh.neighbours(0, Edge::Backward).eq([3]));
//!
//! // The earlier half keeps its parent's index, so this refines towards t = 0 on side 0.
//! mesh.refine(&[(0, Split::Time)])?;
//! let lineage = mesh.refine(&[(0, Split::Time)])?;
//! assert_eq!(mesh.prism(0).t1, 0.25);
//!
//! // The two adjacent sides were bisected too. Values carry over from parents to children.
//! assert_eq!(lineage.prolong(&[0.0, 1.0, 2.0, 3.0, 0.0]), [0.0, 1.0, 2.0, 3.0, 0.0, 0.0, 1.0, 3.0]);
//! # Ok::<(), heatbem_mesh::Error>(())
//! ```
//!
//! # Units and accuracy
//!
//! Lengths and times are the user's, and no threshold is absolute: a 10 µm chip works as well as a site in
//! map coordinates. Sizes and end times must lie between 1e-60 and 1e60. Elements are stored as levels and
//! integer indices, so refinement adds no rounding error, down to [`MAX_LEVEL`] in either direction.

mod boundary;
#[doc(hidden)]
pub mod bounds;
#[doc(hidden)]
pub mod box_tree;
mod choice;
mod element;
mod error;
mod frame;
#[doc(hidden)]
pub mod geometry;
mod grid;
mod mesh;
mod outline;
mod partition;
mod point;
#[doc(hidden)]
pub mod refinable;
#[doc(hidden)]
pub mod shape;
mod slabs;
pub mod solid;
mod span;
mod sweep;
#[doc(hidden)]
pub mod vector;

pub use boundary::locate::Location;
pub use boundary::nearest::Nearest;
pub use boundary::{Boundary, Twin};
pub use choice::ChoiceError;
pub use element::{Edge, Element, Prism, Split};
pub use error::Error;
pub use frame::Frame;
pub use grid::Grid;
pub use mesh::{Lineage, Mesh};
pub use outline::{Outline, SideShape};
pub use partition::{Origin, Partition, Subdomain};
pub use point::Point;
#[doc(hidden)]
pub use slabs::Slabs;
pub use span::{MAX_LEVEL, Span};

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
