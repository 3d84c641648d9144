//! The largest surface that is accepted.

pub(super) const MAX_TRIANGLES: usize = 1_000_000;
pub(super) const MAX_SHELLS: usize = 1000;
pub(super) const MAX_BOXES: usize = 1000;
/// The planes of the faces of boxes cut space into cells, each of which takes a byte. A hundred boxes always fit.
pub(super) const MAX_CELLS: usize = 10_000_000;
/// A cylinder is at most so many times as long as its radius, or as short. Beyond it, rounding blurs its wall.
pub(super) const MOST_SLENDER: f64 = 1e6;
/// The rectangles into which the planes of all boxes cut the faces of a domain and its regions. So many take about a second.
pub(super) const MAX_RECTANGLES: usize = 200_000;
