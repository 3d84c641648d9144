//! Straight chords in place of the sides of a boundary.

use heatbem::{Boundary, Point};

/// When a chord is close enough to its arc.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Flatness {
    /// No chord is longer.
    pub length: f64,
    /// A chord within this distance of its arc is close enough, however much the arc turns.
    pub distance: f64,
    /// So is one whose arc turns by less than this angle, in radians.
    pub angle: f64,
}

/// Bisections of one piece; they end here at a cusp, where a 4,096th of it is below a pixel.
const MAX_DEPTH: u32 = 12;

impl Flatness {
    /// The parameters of the ends of the chords of the piece `[s0, s1]` of a side, from `s0` to `s1`.
    pub fn cuts(&self, boundary: &Boundary, side: usize, [s0, s1]: [f64; 2]) -> Vec<f64> {
        let by_length = ((s1 - s0) * boundary.side_length(side) / self.length).ceil().max(1.0) as usize;
        let (pieces, depth) = if boundary.is_straight(side) {
            (by_length, 0)
        } else {
            // A side may be a whole closed curve, whose one chord would have no length.
            (by_length.max((4.0 * (s1 - s0)).ceil() as usize).next_power_of_two(), MAX_DEPTH)
        };
        let at = |k: usize| s0 + (s1 - s0) * (k as f64 / pieces as f64);
        let mut cuts = Vec::with_capacity(pieces + 1);
        (0..pieces).for_each(|k| self.bisect(boundary, side, [at(k), at(k + 1)], depth, &mut cuts));
        cuts.push(s1);
        cuts
    }

    fn bisect(
        &self,
        boundary: &Boundary,
        side: usize,
        [s0, s1]: [f64; 2],
        depth: u32,
        starts: &mut Vec<f64>,
    ) {
        if depth == 0 || self.holds(boundary, side, [s0, s1]) {
            starts.push(s0);
        } else {
            self.bisect(boundary, side, [s0, 0.5 * (s0 + s1)], depth - 1, starts);
            self.bisect(boundary, side, [0.5 * (s0 + s1), s1], depth - 1, starts);
        }
    }

    fn holds(&self, boundary: &Boundary, side: usize, [s0, s1]: [f64; 2]) -> bool {
        let ends = [s0, s1].map(|s| boundary.point(side, s));
        let length = distance(ends[0], ends[1]);
        // A circular arc that turns by θ stays within θ/8 of its chord's length.
        let allowed = self.distance.max(length * self.angle / 8.0);
        // Uneven samples, so that a periodic wiggle cannot hide between them.
        let samples = [0.23, 0.5, 0.81].map(|xi| boundary.point(side, s0 + xi * (s1 - s0)));
        // Equal steps of the parameter are not quite equal in length, which is no reason to bisect.
        length <= 1.5 * self.length && samples.iter().all(|&x| along_and_across(ends, x)[1].abs() <= allowed)
    }
}

/// The side and parameter of a point, with the end of a side as the start of the next, so that both agree to
/// the last bit.
pub(crate) fn canonical(boundary: &Boundary, side: usize, s: f64) -> (usize, f64) {
    if s < 1.0 { (side, s) } else { (boundary.next_side(side), 0.0) }
}

/// Whether the boundary has a corner between two unit normals. The cosine is that of 37°: an octagon has
/// corners, and a polygon of ten or more sides stands for a curve.
pub(crate) fn is_corner(m: [f64; 2], n: [f64; 2]) -> bool {
    dot(m, n) < 0.8
}

pub(crate) fn dot(a: [f64; 2], b: [f64; 2]) -> f64 {
    a[0] * b[0] + a[1] * b[1]
}

pub(crate) fn distance(a: Point, b: Point) -> f64 {
    (a[0] - b[0]).hypot(a[1] - b[1])
}

/// Where `x` is against the chord from `a` to `b`: how far along it, and how far to its left.
pub(crate) fn along_and_across([a, b]: [Point; 2], x: Point) -> [f64; 2] {
    let length = distance(a, b);
    if length == 0.0 {
        return [0.0, distance(a, x)];
    }
    let direction = [(b[0] - a[0]) / length, (b[1] - a[1]) / length];
    let offset = [x[0] - a[0], x[1] - a[1]];
    [dot(direction, offset), direction[0] * offset[1] - direction[1] * offset[0]]
}
