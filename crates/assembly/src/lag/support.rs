//! The functions of space that the kernel is integrated against.

use heatbem_mesh::shape::{Anchor, Arc};
use heatbem_mesh::{Frame, Span};

use crate::plane::{Capsule, Vector, clearance, norm};

/// The share of a segment below which an arc is no detail of an integral over it.
const SPECK: f64 = 1e-5;

/// One nearly straight arc of a [`Segment`].
#[derive(Clone, Debug)]
pub(crate) struct Piece {
    pub span: Span,
    pub arc: Arc,
    pub bound: Capsule,
    /// The length of the chord.
    pub length: f64,
    /// Where the arc begins and ends in the segment's parameter.
    pub range: [f64; 2],
}

impl Piece {
    fn new(span: Span, arc: Arc, range: [f64; 2]) -> Self {
        let bound = Capsule::of(&arc);
        Self { span, length: norm(bound.axis), bound, arc, range }
    }

    pub fn halves(&self) -> [Self; 2] {
        let [first, second] = self.arc.halves();
        // Past the deepest span, a half stands for the whole in questions of overlap.
        let spans = if self.span.level() < 62 { self.span.halves() } else { [self.span; 2] };
        let [a, b] = self.range;
        [Self::new(spans[0], first, [a, 0.5 * (a + b)]), Self::new(spans[1], second, [0.5 * (a + b), b])]
    }

    /// The segment's parameter at the arc's parameter `xi`.
    pub fn parameter(&self, xi: f64) -> f64 {
        self.range[0] + xi * (self.range[1] - self.range[0])
    }

    pub fn speed(&self, xi: f64) -> f64 {
        if self.arc.is_straight() { self.length } else { norm(self.arc.velocity(xi)) }
    }
}

/// Where `inner` begins and ends, in fractions of `outer`, which contains it.
pub(crate) fn range_within(inner: Span, outer: Span) -> [f64; 2] {
    let depth = inner.level() - outer.level();
    let (index, count) = (inner.index() - (outer.index() << depth), (1u64 << depth) as f64);
    [index as f64 / count, (index + 1) as f64 / count]
}

/// A span of the boundary.
#[derive(Clone, Debug)]
pub(crate) struct Segment {
    pub span: Span,
    pub pieces: Vec<Piece>,
    pub orientation: f64,
}

impl Segment {
    pub fn new(frame: &Frame, span: Span) -> Self {
        let pieces =
            frame.arcs(span).into_iter().map(|(own, arc)| Piece::new(own, arc, range_within(own, span)));
        Self { span, pieces: pieces.collect(), orientation: frame.boundary().orientation(frame.side(span)) }
    }

    /// The piece that holds the parameter `xi`, and its own parameter there.
    pub fn locate(&self, xi: f64) -> (&Piece, f64) {
        let piece =
            &self.pieces[self.pieces.partition_point(|piece| piece.range[1] < xi).min(self.pieces.len() - 1)];
        (piece, (xi - piece.range[0]) / (piece.range[1] - piece.range[0]))
    }

    pub fn at(&self, xi: f64) -> Anchor {
        match self.locate(xi) {
            (piece, 0.0) => piece.arc.start(),
            (piece, 1.0) => piece.arc.end(),
            (piece, xi) => piece.arc.at(xi),
        }
    }

    /// The direction in which the parameter grows, not normalized.
    pub fn tangent(&self, xi: f64) -> Vector {
        let (piece, xi) = self.locate(xi);
        let velocity = piece.arc.velocity(xi);
        if norm(velocity) > 0.5 * piece.length { velocity } else { piece.bound.axis }
    }

    pub fn bound(&self) -> Capsule {
        match self.pieces.as_slice() {
            [piece] => piece.bound,
            pieces => Capsule::around(&pieces.iter().map(|piece| piece.bound).collect::<Vec<_>>()),
        }
    }

    /// A Gauss rule with `order` points on each piece of the parameters `range`: parameters and lengths.
    pub fn rule(&self, range: [f64; 2], order: usize) -> impl Iterator<Item = (f64, f64)> {
        self.pieces
            .iter()
            .filter(move |piece| piece.range[1] > range[0] && piece.range[0] < range[1])
            .flat_map(move |piece| {
                let width = piece.range[1] - piece.range[0];
                let [a, b] = range.map(|end| ((end - piece.range[0]) / width).clamp(0.0, 1.0));
                let order = if piece.arc.is_straight() { order } else { order + 4 };
                crate::basis::gauss(order).iter().map(move |(x, weight)| {
                    let xi = a + x * (b - a);
                    (piece.parameter(xi), weight * (b - a) * piece.speed(xi))
                })
            })
    }
}

/// Points at which values are taken, or sources stand.
#[derive(Clone, Debug, Default)]
pub(crate) struct Cloud {
    pub points: Vec<Anchor>,
    /// The directions of dipoles; empty for other points.
    pub normals: Vec<Vector>,
    /// The span that the points lie on and their parameters there, if there is one.
    pub on: Option<(Span, Vec<f64>)>,
}

impl Cloud {
    pub fn on(segment: &Segment, nodes: &[f64]) -> Self {
        let points = nodes.iter().map(|&xi| segment.at(xi)).collect();
        Self { points, normals: Vec::new(), on: Some((segment.span, nodes.to_vec())) }
    }

    /// Whether point `i` lies on `piece`. Spans decide this, since rounding moves points off a curve.
    fn lies_on(&self, i: usize, piece: &Piece) -> bool {
        self.on.as_ref().is_some_and(|(span, nodes)| {
            piece.span.contains(*span)
                || span.contains(piece.span) && {
                    let [a, b] = range_within(piece.span, *span);
                    (a..=b).contains(&nodes[i])
                }
        })
    }
}

/// The test or trial functions on one part of the boundary.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Support<'a> {
    /// Polynomials on so many Chebyshev nodes. As a test function there is one: the integral over the segment.
    Polynomial(&'a Segment, usize),
    Points(&'a Cloud),
}

impl Support<'_> {
    pub fn len(self) -> usize {
        match self {
            Self::Polynomial(_, n) => n,
            Self::Points(cloud) => cloud.points.len(),
        }
    }

    pub(super) fn is_curved(self) -> bool {
        matches!(self, Self::Polynomial(segment, _) if segment.pieces.iter().any(|piece| !piece.arc.is_straight()))
    }

    /// The least length that shapes the profile of `self` against `trial`. On bands that are too short to
    /// bridge it, the profile is zero or, where the two meet, a series in √τ.
    pub fn finest_detail(self, trial: Support) -> f64 {
        let least = |a: f64, b: f64| if b > 0.0 { a.min(b) } else { a };
        let ends_to_arc = |a: &Piece, b: &Piece| {
            let inside = b.span.contains(a.span);
            a.bound.ends.map(|x| {
                if inside || a.span.contains(b.span) { to_ends(x, b, 0.0) } else { clearance(x, &b.arc) }
            })
        };
        let mut detail = f64::INFINITY;
        match (self, trial) {
            (Self::Points(a), Support::Points(b)) => {
                detail = a
                    .points
                    .iter()
                    .flat_map(|x| b.points.iter().map(|y| norm(x.minus(*y))))
                    .fold(detail, least);
            }
            (Self::Points(cloud), Support::Polynomial(segment, _)) => {
                detail = cloud_to_segment(cloud, segment)
            }
            (Self::Polynomial(segment, _), Support::Points(cloud)) => {
                detail = cloud_to_segment(cloud, segment)
            }
            (Self::Polynomial(test, _), Support::Polynomial(trial, _)) => {
                for (a, b) in test.pieces.iter().flat_map(|a| trial.pieces.iter().map(move |b| (a, b))) {
                    // Arcs far shorter than their segments only round off a kink, which is then a corner.
                    if a.range[1] - a.range[0] < SPECK || b.range[1] - b.range[0] < SPECK {
                        continue;
                    }
                    let meet =
                        a.span.overlaps(b.span) || a.bound.ends.iter().any(|end| b.bound.ends.contains(end));
                    detail = if meet {
                        let lengths = [a.length, b.length].into_iter();
                        lengths.chain(ends_to_arc(a, b)).chain(ends_to_arc(b, a)).fold(detail, least)
                    } else {
                        detail.min(gap_between(a, b, 24))
                    };
                }
            }
        }
        detail
    }
}

/// The distance from a point on `piece` to its nearer end, other than one within `noise`.
fn to_ends(x: Anchor, piece: &Piece, noise: f64) -> f64 {
    piece.bound.ends.iter().map(|&end| norm(x.minus(end))).filter(|&d| d > noise).fold(piece.length, f64::min)
}

fn cloud_to_segment(cloud: &Cloud, segment: &Segment) -> f64 {
    let mut detail = f64::INFINITY;
    for piece in &segment.pieces {
        for (i, &x) in cloud.points.iter().enumerate() {
            let distance = if cloud.lies_on(i, piece) { 0.0 } else { clearance(x, &piece.arc) };
            // An inner point that should be an end of the piece misses it by the rounding of its offset.
            let inner = cloud.on.as_ref().is_some_and(|(_, nodes)| 0.0 < nodes[i] && nodes[i] < 1.0);
            let noise = if inner { 1e-14 * norm(x.minus(cloud.points[0])) } else { 0.0 };
            detail = detail.min(if distance > noise { distance } else { to_ends(x, piece, noise) });
        }
    }
    detail
}

/// The distance between two pieces that do not meet, from below and within a factor of three.
fn gap_between(a: &Piece, b: &Piece, depth: u32) -> f64 {
    let (gap, slack) = (a.bound.gap(&b.bound), a.bound.radius + b.bound.radius);
    if gap >= slack || depth == 0 {
        return gap.max(1e-3 * slack);
    }
    let (bent, other) = if a.bound.radius >= b.bound.radius { (a, b) } else { (b, a) };
    bent.halves().iter().map(|half| gap_between(half, other, depth - 1)).fold(f64::INFINITY, f64::min)
}
