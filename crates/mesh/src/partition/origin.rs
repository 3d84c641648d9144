//! Where the sides of a skeleton come from.

use crate::Twin;

/// What a side of the skeleton is.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Origin {
    /// All or a part of a side of the domain's boundary.
    Side {
        /// That side.
        side: usize,
        /// Its parameters at the start and at the end of the part, which may fall.
        s: [f64; 2],
    },
    /// One face of an interface between two subdomains.
    Interface(Twin),
}
