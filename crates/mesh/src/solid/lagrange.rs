//! Lagrange's polynomials for evenly spaced nodes.

use super::Point;
use super::vector::{add, scaled};

/// The polynomial that vanishes at 0, …, `count` − 1 and is 1 at `count`. Products of these are those of Lagrange.
pub(super) fn rising(count: usize, x: f64) -> f64 {
    (0..count).map(|k| (x - k as f64) / (k + 1) as f64).product()
}

/// That of the node `step` among those of an `order` from 0 to 1.
pub(super) fn on_line(order: usize, step: usize, x: f64) -> f64 {
    rising(step, order as f64 * x) * rising(order - step, order as f64 * (1.0 - x))
}

/// The point at `x` of the curve of that `order` through the `nodes`.
pub(super) fn through(nodes: impl Iterator<Item = Point>, order: usize, x: f64) -> Point {
    nodes.enumerate().fold([0.0; 3], |sum, (step, node)| add(sum, scaled(node, on_line(order, step, x))))
}
