//! The geometry of spans, as integrals over them need it. For the other heatbem crates; not covered by semver.

mod capsule;
mod corners;
mod segment;
mod tree;

pub use capsule::{Capsule, clearance};
pub use corners::{Corner, beyond, corners_of, just_inside, rounding, turns};
pub use segment::{Piece, Segment};
pub use tree::{BoundaryTree, Node};
