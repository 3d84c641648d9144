//! Measures of points and polygons.

use heatbem::Point;

pub(crate) fn distance(a: Point, b: Point) -> f64 {
    (a[0] - b[0]).hypot(a[1] - b[1])
}

/// The diagonal of the bounding box.
pub(super) fn diameter(points: &[Point]) -> f64 {
    let corner = |pick: fn(f64, f64) -> f64| {
        points.iter().copied().reduce(|a, b| [pick(a[0], b[0]), pick(a[1], b[1])]).unwrap_or_default()
    };
    distance(corner(f64::min), corner(f64::max))
}

/// The area of a polygon, positive if it runs counter-clockwise. Differences from the first vertex keep it
/// accurate far from the origin.
pub(super) fn signed_area(points: &[Point]) -> f64 {
    let Some(&[x, y]) = points.first() else { return 0.0 };
    let cross = |pair: &[Point]| (pair[0][0] - x) * (pair[1][1] - y) - (pair[0][1] - y) * (pair[1][0] - x);
    points.windows(2).map(cross).sum::<f64>() / 2.0
}

/// How far rounding may have moved a point: a unit in the last place for each of a few operations.
pub(super) fn rounding(point: Point) -> f64 {
    4.0 * f64::EPSILON * point[0].abs().max(point[1].abs())
}
