//! Arithmetic of vectors in space, for the other heatbem crates. Not covered by semver.

use super::Point;

/// a + b.
#[inline]
pub fn add(a: Point, b: Point) -> Point {
    [a[0] + b[0], a[1] + b[1], a[2] + b[2]]
}

/// a − b.
#[inline]
pub fn sub(a: Point, b: Point) -> Point {
    [a[0] - b[0], a[1] - b[1], a[2] - b[2]]
}

/// `factor` a.
#[inline]
pub fn scaled(a: Point, factor: f64) -> Point {
    [a[0] * factor, a[1] * factor, a[2] * factor]
}

/// a + `share` (b − a).
#[inline]
pub fn between(a: Point, b: Point, share: f64) -> Point {
    add(a, scaled(sub(b, a), share))
}

/// (a + b)/2, with the same bits in either order.
#[inline]
pub fn midpoint(a: Point, b: Point) -> Point {
    scaled(add(a, b), 0.5)
}

/// a · b.
#[inline]
pub fn dot(a: Point, b: Point) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

/// a × b.
#[inline]
pub fn cross(a: Point, b: Point) -> Point {
    [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]]
}

/// |a|.
#[inline]
pub fn norm(a: Point) -> f64 {
    dot(a, a).sqrt()
}

/// |a − b|.
#[inline]
pub fn distance(a: Point, b: Point) -> f64 {
    norm(sub(a, b))
}

/// The share s in [0, 1] at which [`between`]`(a, b, s)` is nearest to `point`.
#[inline]
pub fn nearest_on_segment(point: Point, [a, b]: [Point; 2]) -> f64 {
    let along = sub(b, a);
    (dot(sub(point, a), along) / dot(along, along).max(f64::MIN_POSITIVE)).clamp(0.0, 1.0)
}

/// The distance between two segments, which may be points.
pub fn segment_distance(first: [Point; 2], second: [Point; 2]) -> f64 {
    norm(shortest_way(first, second))
}

/// The shortest vector from one segment to another.
pub fn shortest_way([a, b]: [Point; 2], [c, d]: [Point; 2]) -> Point {
    // From the nearest point of the two lines, one projection each way settles the ends.
    let normal = cross(sub(b, a), sub(d, c));
    let free = dot(cross(sub(c, a), sub(d, c)), normal) / dot(normal, normal).max(f64::MIN_POSITIVE);
    let second = between(c, d, nearest_on_segment(between(a, b, free.clamp(0.0, 1.0)), [c, d]));
    sub(second, between(a, b, nearest_on_segment(second, [a, b])))
}

/// The same direction with the length 1, or zero.
#[inline]
pub fn unit(a: Point) -> Point {
    scaled(a, norm(a).max(f64::MIN_POSITIVE).recip())
}

/// The angle between two directions, from 0 to π.
pub fn angle(a: Point, b: Point) -> f64 {
    norm(cross(a, b)).atan2(dot(a, b))
}
