//! Vectors and boxes in the plane.

use crate::Point;

pub(crate) type Vector = [f64; 2];

#[inline]
pub(crate) fn add(a: Vector, b: Vector) -> Vector {
    [a[0] + b[0], a[1] + b[1]]
}

#[inline]
pub(crate) fn sub(a: Vector, b: Vector) -> Vector {
    [a[0] - b[0], a[1] - b[1]]
}

#[inline]
pub(crate) fn scale(factor: f64, a: Vector) -> Vector {
    [factor * a[0], factor * a[1]]
}

#[inline]
pub(crate) fn dot(a: Vector, b: Vector) -> f64 {
    a[0] * b[0] + a[1] * b[1]
}

#[inline]
pub(crate) fn cross(a: Vector, b: Vector) -> f64 {
    a[0] * b[1] - a[1] * b[0]
}

/// The Euclidean length, without overflow.
#[inline]
pub(crate) fn norm(a: Vector) -> f64 {
    let square = dot(a, a);
    if square.is_finite() { square.sqrt() } else { a[0].hypot(a[1]) }
}

/// The unsigned angle between two vectors.
pub(crate) fn angle(a: Vector, b: Vector) -> f64 {
    cross(a, b).abs().atan2(dot(a, b))
}

/// Whether one number is negative and the other positive.
pub(crate) fn straddles([a, b]: [f64; 2]) -> bool {
    a.min(b) < 0.0 && a.max(b) > 0.0
}

pub(crate) fn is_finite(point: Point) -> bool {
    point[0].is_finite() && point[1].is_finite()
}

/// Twice the signed area of a triangle, with the exact sign: positive if counter-clockwise.
pub(crate) fn orient(a: Point, b: Point, c: Point) -> f64 {
    let coord = |[x, y]: Point| robust::Coord { x, y };
    robust::orient2d(coord(a), coord(b), coord(c))
}

/// The ξ in [0, 1] at which `start + ξ chord` is nearest to the origin, and the distance there.
pub(crate) fn project_origin(start: Vector, chord: Vector) -> (f64, f64) {
    let ratio = -dot(start, chord) / dot(chord, chord);
    let xi = if ratio > 0.0 { ratio.min(1.0) } else { 0.0 };
    (xi, norm(add(start, scale(xi, chord))))
}

/// A closed box with sides along the axes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Bounds {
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
        Self { low: sub(self.low, margin), high: add(self.high, margin) }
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
        norm(sub(self.high, self.low))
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
