//! The surface between three or four curves (a Coons patch).

use super::Point;
use super::vector::{add, between, midpoint, sub};

/// The point with the parameters `[u, v]` between so many `sides`, which run round it in turn from (0, 0) along v = 0. With three,
/// the line v = 1 is their tip. `on_side` gives the point of a side at a share of its way. Sides that just miss each other meet
/// halfway.
///
/// It is the sum of the two surfaces ruled between opposite sides, less the bilinear one of the corners.
pub(super) fn coons(sides: usize, on_side: impl Fn(usize, f64) -> Point, [u, v]: [f64; 2]) -> Point {
    let corner = |k: usize| midpoint(on_side((k + sides - 1) % sides, 1.0), on_side(k % sides, 0.0));
    let top = if sides == 3 { corner(2) } else { on_side(2, 1.0 - u) };
    let along_v = between(on_side(0, u), top, v);
    let along_u = between(on_side(sides - 1, 1.0 - v), on_side(1, v), u);
    let bilinear = between(between(corner(0), corner(1), u), between(corner(sides - 1), corner(2), u), v);
    add(along_v, sub(along_u, bilinear))
}
