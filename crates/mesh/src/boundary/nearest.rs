//! The point of the boundary that is nearest to a given one.

use super::Boundary;
use crate::Point;
use crate::bounds::Bounds;
use crate::shape::Arc;
use crate::vector::{Vector, inner, is_finite, norm, plus, project_origin, scaled};

/// The result of [`Boundary::nearest`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Nearest {
    /// The side on which the nearest point lies.
    pub side: usize,
    /// Its parameter on that side.
    pub s: f64,
    /// The Euclidean distance to it.
    pub distance: f64,
}

const NOWHERE: Nearest = Nearest { side: 0, s: 0.0, distance: f64::INFINITY };

impl Boundary {
    /// The point of the boundary that is nearest to `point`, from inside or outside.
    ///
    /// The distance is accurate to about 1e-15 of the side's length, or of itself if that is more. It is
    /// infinite if `point` is not finite. The cost is O(log n) for n sides, unless many of them are about
    /// equally near.
    pub fn nearest(&self, point: Point) -> Nearest {
        if is_finite(point) { self.nearest_within(point, f64::INFINITY) } else { NOWHERE }
    }

    /// The nearest point if it is within `radius`, and otherwise some distance beyond that.
    pub(super) fn nearest_within(&self, point: Point, radius: f64) -> Nearest {
        let mut best = NOWHERE;
        self.0.pieces.tree.approach(point, radius, &mut |index| {
            let Some(own) = self.nearest_on_arc(index, point, best.distance.min(radius)) else {
                return f64::INFINITY;
            };
            if (own.distance, own.side, own.s) < (best.distance, best.side, best.s) {
                best = own;
            }
            own.distance
        });
        best
    }

    /// The nearest point of each side that comes within `radius` of `point`, in order of the sides.
    pub(crate) fn sides_near(&self, point: Point, radius: f64) -> Vec<Nearest> {
        let mut found = Vec::new();
        self.0.pieces.tree.meeting(&Bounds::of([point]).padded([radius; 2]), &mut |index| {
            found.extend(self.nearest_on_arc(index, point, radius).filter(|own| own.distance <= radius));
        });
        found.sort_by(|a, b| a.side.cmp(&b.side).then(a.distance.total_cmp(&b.distance)));
        found.dedup_by_key(|own| own.side);
        found
    }

    /// The nearest point of one arc of the index. It may be left out if it is beyond `radius`.
    #[inline]
    fn nearest_on_arc(&self, index: usize, point: Point, radius: f64) -> Option<Nearest> {
        let piece = self.0.pieces.list[index];
        let (span, arc) = piece.arc_in(&self.0.outlines);
        let start = arc.start().minus(point.into());
        let (mut xi, mut distance) = project_origin(start, arc.chord());
        if !arc.is_straight() {
            if distance - arc.sagitta() > radius {
                return None;
            }
            (xi, distance) = project_on_curve(arc, start);
        }
        Some(Nearest { side: piece.side, s: span.fractions()[0] + xi * span.size(), distance })
    }
}

/// The ξ at which `arc` is nearest to the point from which its start is at `start`, and the distance.
fn project_on_curve(arc: &Arc, start: Vector) -> (f64, f64) {
    // A nearly straight arc has few minima of the distance. Each is bracketed by a sign change of the slope.
    const STEPS: usize = 8;
    let offset = |xi: f64| plus(plus(start, scaled(arc.chord(), xi)), arc.bulge(xi));
    let slope = |xi: f64| inner(offset(xi), arc.velocity(xi));
    let samples: [_; STEPS + 1] = std::array::from_fn(|k| k as f64 / STEPS as f64).map(|xi| (xi, slope(xi)));
    let brackets = samples.windows(2).filter(|pair| pair[0].1 < 0.0 && pair[1].1 >= 0.0);
    let minima = brackets.map(|pair| rising_root(slope, pair[0], pair[1]));
    minima
        .chain([1.0])
        .map(|xi| (xi, norm(offset(xi))))
        .fold((0.0, norm(start)), |best, next| if next.1 < best.1 { next } else { best })
}

/// The root of `f` between a point (x, f(x)) `below` zero and one `above`, by the Illinois rule.
fn rising_root(f: impl Fn(f64) -> f64, mut below: (f64, f64), mut above: (f64, f64)) -> f64 {
    let (mut x, mut was_below) = (above.0, None);
    for _ in 0..64 {
        let next = below.0 + (above.0 - below.0) * (below.1 / (below.1 - above.1));
        if next.is_nan() || next == x {
            break;
        }
        x = next;
        let value = f(x);
        let is_below = value < 0.0;
        let (moved, kept) = if is_below { (&mut below, &mut above) } else { (&mut above, &mut below) };
        *moved = (x, value);
        if was_below.replace(is_below) == Some(is_below) {
            kept.1 *= 0.5;
        }
    }
    x
}
