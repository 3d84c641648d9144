//! What can go wrong with a surface.

use super::Point;

/// Why a surface was refused.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The corners of a box are not finite, or not in order.
    #[error("a box goes from its lowest corner to its highest, each finite, but got {low:?} and {high:?}")]
    #[non_exhaustive]
    BadBox {
        /// The first corner.
        low: Point,
        /// The second corner.
        high: Point,
    },
    /// The surface is too large, too small, or too far from the origin for its size.
    #[error(
        "the surface measures {size:e} and lies {offset:e} from the origin: its size must be between 1e-30 \
         and 1e30, and at least 1e-9 of that distance"
    )]
    #[non_exhaustive]
    BadSize {
        /// The length that is out of range.
        size: f64,
        /// The largest absolute value of a coordinate.
        offset: f64,
    },
}
