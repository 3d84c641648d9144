//! Points of the plane.

/// A point `[x, y]` of the plane, in the user's coordinates.
pub type Point = [f64; 2];
