//! Bounds of pieces of boundary, and distances between them. Differences come from exact anchors, so they keep
//! their relative accuracy on elements of any size and at any offset.

use crate::shape::{Anchor, Arc};
use crate::vector::{Vector, cross, inner, norm, scaled};

/// All points within `radius` of a segment: a tight bound for a piece of boundary in any direction.
#[derive(Clone, Copy, Debug)]
pub struct Capsule {
    pub ends: [Anchor; 2],
    pub radius: f64,
    pub axis: Vector,
}

impl Capsule {
    pub fn new(ends: [Anchor; 2], radius: f64) -> Self {
        Self { ends, radius, axis: ends[1].minus(ends[0]) }
    }

    pub fn point(at: Anchor) -> Self {
        Self::new([at, at], 0.0)
    }

    pub fn of(arc: &Arc) -> Self {
        Self::new([arc.start(), arc.end()], if arc.is_straight() { 0.0 } else { arc.sagitta() })
    }

    /// A capsule round all of `parts`, of which there is at least one.
    pub fn around(parts: &[Capsule]) -> Self {
        let ends = || parts.iter().flat_map(|part| part.ends);
        let farthest = |from: Anchor| {
            ends().max_by(|a, b| norm(a.minus(from)).total_cmp(&norm(b.minus(from)))).unwrap_or(from)
        };
        let first = farthest(parts[0].ends[0]);
        let mut capsule = Self::new([first, farthest(first)], 0.0);
        let reach = |part: &Capsule| part.ends.map(|end| capsule.axis_distance(end) + part.radius);
        capsule.radius = parts.iter().flat_map(reach).fold(0.0, f64::max);
        capsule
    }

    /// The distance from `x` to the segment.
    #[inline]
    pub fn axis_distance(&self, x: Anchor) -> f64 {
        squared_distance(x.minus(self.ends[0]), x.minus(self.ends[1]), self.axis).sqrt()
    }

    /// Whether `x` is less than `distance` from the capsule.
    #[inline]
    pub fn is_within(&self, distance: f64, x: Anchor) -> bool {
        squared_distance(x.minus(self.ends[0]), x.minus(self.ends[1]), self.axis)
            < (distance + self.radius).powi(2)
    }

    /// A lower bound of the distance between what the two hold.
    pub fn gap(&self, other: &Self) -> f64 {
        let ([a0, a1], [b0, b1]) = (self.ends, other.ends);
        let (d00, d01, d10, d11) = (a0.minus(b0), a0.minus(b1), a1.minus(b0), a1.minus(b1));
        if cross(d00, other.axis) * cross(d10, other.axis) < 0.0
            && cross(d00, self.axis) * cross(d01, self.axis) < 0.0
            && !nearly_parallel(self.axis, other.axis)
        {
            return 0.0;
        }
        let reversed = scaled(self.axis, -1.0);
        let squared = squared_distance(d00, d01, other.axis)
            .min(squared_distance(d10, d11, other.axis))
            .min(squared_distance(d00, d10, reversed))
            .min(squared_distance(d01, d11, reversed));
        (squared.sqrt() - self.radius - other.radius).max(0.0)
    }
}

/// Whether rounding could decide on which side of one segment the ends of the other lie.
fn nearly_parallel(a: Vector, b: Vector) -> bool {
    cross(a, b).abs() <= 1e-13 * inner(a, b).abs()
}

/// The squared distance to a segment along `axis`, from the vectors that lead from its ends to the point.
#[inline(always)]
fn squared_distance(from_start: Vector, from_end: Vector, axis: Vector) -> f64 {
    let (ahead, behind) = (inner(from_start, axis), -inner(from_end, axis));
    if ahead <= 0.0 {
        inner(from_start, from_start)
    } else if behind <= 0.0 {
        inner(from_end, from_end)
    } else {
        cross(if ahead < behind { from_start } else { from_end }, axis).powi(2) / inner(axis, axis)
    }
}

/// The distance from `x` to `arc`, from below and within a factor of three; zero if rounding hides it.
pub fn clearance(x: Anchor, arc: &Arc) -> f64 {
    fn refined(x: Anchor, arc: &Arc, depth: u32) -> f64 {
        let capsule = Capsule::of(arc);
        let distance = capsule.axis_distance(x);
        if distance >= 2.0 * capsule.radius || depth == 0 {
            return (distance - capsule.radius).max(0.0);
        }
        let [first, second] = arc.halves();
        refined(x, &first, depth - 1).min(refined(x, &second, depth - 1))
    }
    // A halving quarters the sagitta, so thirty take it below rounding.
    if x == arc.start() || x == arc.end() { 0.0 } else { refined(x, arc, 30) }
}
