//! The edges and the height of a triangle.

use crate::solid::Triangle;

/// The edges of a triangle, in its sense of rotation.
pub(super) fn edges([a, b, c]: [u32; 3]) -> [[u32; 2]; 3] {
    [[a, b], [b, c], [c, a]]
}

/// An edge without its direction.
pub(super) fn undirected([a, b]: [u32; 2]) -> [u32; 2] {
    [a.min(b), a.max(b)]
}

/// A triangle's least height.
pub(super) fn height(triangle: &Triangle) -> f64 {
    2.0 * triangle.area() / triangle.diameter()
}
