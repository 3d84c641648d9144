//! The largest surface that is accepted.

pub(super) const MAX_TRIANGLES: usize = 1_000_000;
pub(super) const MAX_SHELLS: usize = 1000;
