//! Whether a point is in the domain, by the parity of a ray's crossings.

use super::Boundary;
use crate::Point;
use crate::bounds::Bounds;
use crate::outline::Side;
use crate::shape::{Anchor, Arc};
use crate::vector::{cross, is_finite, orient, project_origin};

/// Where a point lies with respect to the domain.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Location {
    /// In the domain, off its boundary.
    Inside,
    /// Not in the domain: beyond the outer outline, or within a hole or an obstacle.
    Outside,
    /// On the boundary.
    On {
        /// The side. At a corner it is the one with the lower number.
        side: usize,
        /// The parameter on that side.
        s: f64,
    },
}

impl Boundary {
    /// Tells whether `point` is inside the domain, outside it, or on its boundary.
    ///
    /// It is on the boundary within 1e-12 of the [diameter](Self::diameter) plus four ulps of the
    /// coordinates. Curves are followed exactly. A point that is not finite is outside. The cost is
    /// O(log n) for n sides, for each side that a horizontal ray from the point crosses.
    pub fn locate(&self, point: Point) -> Location {
        if !is_finite(point) {
            return Location::Outside;
        }
        let tolerance = 1e-12 * self.diameter() + 4.0 * self.0.bounds.ulp();
        let mut inside = self.is_exterior();
        if self.0.bounds.distance(point) <= tolerance {
            let nearest = self.nearest_within(point, tolerance);
            if nearest.distance <= tolerance {
                return Location::On { side: nearest.side, s: nearest.s };
            }
            self.cast_ray(point, None, |_| inside = !inside);
        }
        if inside { Location::Inside } else { Location::Outside }
    }

    /// Reports the outline of each arc that the ray from `point` towards +x crosses an odd number of times.
    /// The point must not lie on an outline, except on the one to `skip`.
    pub(super) fn cast_ray(&self, point: Point, skip: Option<usize>, mut crossed: impl FnMut(usize)) {
        let ray = Bounds { low: point, high: [f64::INFINITY, point[1]] };
        self.0.pieces.tree.meeting(&ray, &mut |index| {
            let piece = self.0.pieces.list[index];
            if Some(piece.outline) == skip {
                return;
            }
            if crosses_ray(piece.side_in(&self.0.outlines), &piece.arc_in(&self.0.outlines).1, point) {
                crossed(piece.outline);
            }
        });
    }
}

/// Whether an arc of `side` crosses the ray from `point` towards +x an odd number of times.
pub(crate) fn crosses_ray(side: &Side, arc: &Arc, point: Point) -> bool {
    if side.is_straight() {
        let (start, end) = (arc.start().rounded(), arc.end().rounded());
        crosses(start[1] > point[1], end[1] > point[1], || orient(start, end, point))
    } else {
        crosses_arc(arc, point.into())
    }
}

/// Whether a segment crosses the ray. An end on the ray counts as below it, so that a vertex counts once.
fn crosses(starts_above: bool, ends_above: bool, leftness_of_point: impl Fn() -> f64) -> bool {
    starts_above != ends_above && (leftness_of_point() > 0.0) == ends_above
}

/// An arc crosses with the parity of its chord, unless the point may lie between the two.
fn crosses_arc(arc: &Arc, point: Anchor) -> bool {
    let (start, end) = (arc.start().minus(point), arc.end().minus(point));
    if project_origin(start, arc.chord()).1 < arc.sagitta() {
        let [first, second] = arc.halves();
        crosses_arc(&first, point) != crosses_arc(&second, point)
    } else {
        crosses(start[1] > 0.0, end[1] > 0.0, || cross(start, arc.chord()))
    }
}
