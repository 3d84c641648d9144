//! The largest surface that is accepted.

pub(super) const MAX_TRIANGLES: usize = 1_000_000;
pub(super) const MAX_SHELLS: usize = 1000;
pub(super) const MAX_BOXES: usize = 1000;
/// The planes of the faces of boxes cut space into cells, each of which takes a byte. A hundred boxes always fit.
pub(super) const MAX_CELLS: usize = 10_000_000;
