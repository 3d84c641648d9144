//! Boxes in the plane. For the other heatbem crates too; not covered by semver.

use crate::Point;
use crate::error::{Error, check_range};
use crate::vector::{Vector, minus, norm, plus};

/// A closed box with sides along the axes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bounds {
    pub low: Point,
    pub high: Point,
}

impl Bounds {
    pub const EMPTY: Self = Self { low: [f64::INFINITY; 2], high: [f64::NEG_INFINITY; 2] };

    pub fn of(points: impl IntoIterator<Item = Point>) -> Self {
        points.into_iter().fold(Self::EMPTY, |all, point| all.union(Self { low: point, high: point }))
    }

    pub fn union(self, other: Self) -> Self {
        Self {
            low: [0, 1].map(|axis| self.low[axis].min(other.low[axis])),
            high: [0, 1].map(|axis| self.high[axis].max(other.high[axis])),
        }
    }

    pub fn padded(self, margin: Vector) -> Self {
        Self { low: minus(self.low, margin), high: plus(self.high, margin) }
    }

    pub fn meets(&self, other: &Self) -> bool {
        (0..2).all(|axis| self.low[axis] <= other.high[axis] && other.low[axis] <= self.high[axis])
    }

    pub fn contains(&self, other: &Self) -> bool {
        (0..2).all(|axis| self.low[axis] <= other.low[axis] && other.high[axis] <= self.high[axis])
    }

    pub fn distance(&self, point: Point) -> f64 {
        norm([0, 1].map(|axis| (self.low[axis] - point[axis]).max(point[axis] - self.high[axis]).max(0.0)))
    }

    pub fn diagonal(&self) -> f64 {
        norm(minus(self.high, self.low))
    }

    /// The largest absolute value of a coordinate.
    pub fn magnitude(&self) -> f64 {
        self.low.iter().chain(&self.high).fold(0.0, |largest, x| x.abs().max(largest))
    }

    /// The spacing of floating-point numbers in the box, at most.
    pub fn ulp(&self) -> f64 {
        f64::EPSILON * self.magnitude()
    }
}

/// Refuses a curved outline that is too large, too small, or only a few thousand ulps across.
pub(crate) fn check_size(bounds: &Bounds) -> Result<(), Error> {
    let size = bounds.diagonal();
    if size < 4096.0 * bounds.ulp() {
        return Err(Error::LostInRounding { size, offset: bounds.magnitude() });
    }
    check_range("size of the outline", size)
}
