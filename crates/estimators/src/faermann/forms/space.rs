//! The seminorm |r|² = ∫∫ (r(x) − r(y))² / |x − y|² dx dy of H^(1/2) as a quadratic form.
//!
//! It does not change with the scale, so a straight segment has one form, and a pair of them one for
//! each angle and ratio of lengths.

use heatbem_mesh::geometry::Segment;
use heatbem_mesh::shape::Anchor;
use heatbem_quadrature::cached::gauss;

use super::cross::{Interval, PairSum, Place, cross_form};
use crate::faermann::basis::Axis;
use crate::faermann::matrix::Matrix;
use crate::faermann::shape::hypot;

/// A segment as seen from one of its ends, in units that keep squares of distances in range.
pub enum Ray<'a> {
    /// The segment from the origin to this point.
    Straight([f64; 2]),
    Curved {
        curve: &'a Segment,
        origin: Anchor,
        unit: f64,
    },
}

impl Ray<'_> {
    /// Calls `f` with the segment as an interval whose variable starts at the origin. That is the
    /// segment's end if `backward`, else its start.
    fn with_interval<T>(&self, nodes: usize, backward: bool, f: impl FnOnce(&Interval) -> T) -> T {
        let along = |x: f64| if backward { 1.0 - x } else { x };
        let place = |v| {
            let (s, slope) = Axis::Space.fraction(v);
            let (position, speed) = match *self {
                Self::Straight(end) => (end.map(|c| s * c), (end[0] * end[0] + end[1] * end[1]).sqrt()),
                Self::Curved { curve, origin, unit } => (
                    curve.at(along(s)).minus(origin).map(|c| c / unit),
                    hypot(curve.velocity(along(s))) / unit,
                ),
            };
            Place { position, speed: speed * slope, parameter: along(v) }
        };
        let length = gauss(4).integrate(|v| place(v).speed);
        let parts = if let Self::Curved { curve, .. } = self { curve.pieces.len() } else { 1 };
        f(&Interval { basis: Axis::Space.basis(nodes), length, parts, place: &place })
    }

    /// The seminorm on this segment. The integrand is smooth across the diagonal, so two Gauss rules
    /// whose points interlace do.
    fn own_form(&self, nodes: usize, backward: bool) -> Matrix {
        self.with_interval(nodes, backward, |interval| {
            let size = interval.rule_size(nodes);
            let mut inner: Vec<_> = gauss(size + 1).iter().map(|point| interval.node(point)).collect();
            let mut sum = PairSum::new(nodes, (0, nodes), (0, nodes));
            for point in gauss(size).iter() {
                let mut outer = interval.node(point);
                sum.add_pairs(&mut outer, &mut inner, f64::recip);
                sum.finish_outer(&outer);
            }
            sum.finish_inner(&inner);
            sum.form
        })
    }
}

/// The seminorm on one segment.
pub fn segment_form(segment: &Ray, nodes: usize) -> Matrix {
    segment.own_form(nodes, false)
}

/// The seminorm on the union of `a`, which ends at the origin, and `b`, which starts there.
pub fn union_form(a: &Ray, b: &Ray, [m, n]: [usize; 2]) -> Matrix {
    let mut form =
        a.with_interval(m, true, |a| b.with_interval(n, false, |b| cross_form(a, b, |d2| 2.0 / d2)));
    form.add_on_diagonal(0, &a.own_form(m, true));
    form.add_on_diagonal(m, &b.own_form(n, false));
    form
}
