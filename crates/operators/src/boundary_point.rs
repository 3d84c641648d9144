//! The argument of a function that is projected, in either dimension.

use crate::error::Error;

/// Gauss points beyond the degree, each way. The error of the rule is then seven orders in h above that of the
/// projection.
pub(crate) const EXTRA_POINTS: usize = 4;

/// A time and a point on the boundary of a domain in `N` dimensions. It is never on a corner or an edge.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct BoundaryPoint<const N: usize> {
    /// The time, not multiplied by κ.
    pub t: f64,
    /// The point.
    pub x: [f64; N],
    /// The unit normal, which points out of the domain.
    pub normal: [f64; N],
    /// The number of the side.
    pub side: usize,
}

impl<const N: usize> BoundaryPoint<N> {
    /// The value of `function` here, if it is finite.
    pub(crate) fn sample(self, function: &impl Fn(Self) -> f64) -> Result<f64, Error> {
        match function(self) {
            value if value.is_finite() => Ok(value),
            _ => Err(Error::FunctionNotFinite { t: self.t, x: self.x.to_vec() }),
        }
    }
}
