//! Vectors in the plane. For the other heatbem crates too; not covered by semver.

use crate::Point;

pub type Vector = [f64; 2];

#[inline]
pub fn plus(a: Vector, b: Vector) -> Vector {
    [a[0] + b[0], a[1] + b[1]]
}

#[inline]
pub fn minus(a: Vector, b: Vector) -> Vector {
    [a[0] - b[0], a[1] - b[1]]
}

#[inline]
pub fn scaled(a: Vector, factor: f64) -> Vector {
    [factor * a[0], factor * a[1]]
}

#[inline]
pub fn inner(a: Vector, b: Vector) -> f64 {
    a[0] * b[0] + a[1] * b[1]
}

#[inline]
pub fn cross(a: Vector, b: Vector) -> f64 {
    a[0] * b[1] - a[1] * b[0]
}

/// The Euclidean length, without overflow.
#[inline]
pub fn norm(a: Vector) -> f64 {
    let square = inner(a, a);
    if square.is_finite() { square.sqrt() } else { a[0].hypot(a[1]) }
}

/// The unit vector along `a`, or zero.
#[inline]
pub fn unit(a: Vector) -> Vector {
    let length = norm(a);
    if length > 0.0 { scaled(a, 1.0 / length) } else { a }
}

/// The unit normal out of the domain, on a side of the given orientation.
#[inline]
pub fn outward(velocity: Vector, orientation: f64) -> Vector {
    scaled(unit([velocity[1], -velocity[0]]), orientation)
}

/// The unsigned angle between two vectors.
pub(crate) fn angle(a: Vector, b: Vector) -> f64 {
    cross(a, b).abs().atan2(inner(a, b))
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
pub fn project_origin(start: Vector, chord: Vector) -> (f64, f64) {
    let ratio = -inner(start, chord) / inner(chord, chord);
    let xi = if ratio > 0.0 { ratio.min(1.0) } else { 0.0 };
    (xi, norm(plus(start, scaled(chord, xi))))
}
