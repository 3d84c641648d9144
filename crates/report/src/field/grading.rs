//! How the triangles grow away from the boundary.

use heatbem::Boundary;

/// How much wider than at the boundary the triangles should be at this depth.
///
/// The temperature is smoother inside. The factor makes those at the centre of a square about twice as wide.
pub(super) fn growth(boundary: &Boundary, depth: f64) -> f64 {
    1.0 + 2.5 * depth / boundary.diameter()
}
