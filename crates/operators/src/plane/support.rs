//! The functions of space that the kernel is integrated against.

use heatbem_kernels::polynomial::Polynomials;
use heatbem_mesh::Span;
use heatbem_mesh::geometry::{Capsule, Piece, Segment, clearance};
use heatbem_mesh::shape::Anchor;
use heatbem_mesh::vector::{Vector, cross, inner, norm, scaled};

/// The share of a segment below which an arc is no detail of an integral over it.
const SPECK: f64 = 1e-5;

/// A series in √τ follows the bend of an arc to rounding only on this share of it. On the whole it errs by 1e-9, which
/// counts in a thin wire, where the potentials are a million times the temperature.
const UNBENT: f64 = 1.0 / 32.0;

/// A cusp is followed until its gap is this share of that at the far end, which leaves out 1e-5 of its length.
const CUSP: f64 = 1e-10;

/// Each halving of an arc quarters its bound, so these take the bound to rounding.
const HALVINGS: u32 = 24;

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

    pub fn bound(&self) -> Capsule {
        Capsule::around(&self.points.iter().map(|&x| Capsule::point(x)).collect::<Vec<_>>())
    }

    /// Whether point `i` lies on `piece`. Spans decide this, since rounding moves points off a curve.
    fn lies_on(&self, i: usize, piece: &Piece) -> bool {
        self.on.as_ref().is_some_and(|(span, nodes)| {
            piece.span.contains(*span)
                || span.contains(piece.span) && {
                    let [a, b] = piece.span.range_within(*span);
                    (a..=b).contains(&nodes[i])
                }
        })
    }
}

/// The test or trial functions on one part of the boundary.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Support<'a> {
    Polynomial(&'a Segment, Polynomials),
    Points(&'a Cloud),
}

impl Support<'_> {
    pub fn len(self) -> usize {
        match self {
            Self::Polynomial(_, basis) => basis.len(),
            Self::Points(cloud) => cloud.points.len(),
        }
    }

    /// The last of n Legendre polynomials turns within about 1/n² of the segment from its ends. Constants, points and
    /// smooth data have no such length.
    pub(super) fn turning_length(self) -> f64 {
        match self {
            Self::Polynomial(_, Polynomials::Legendre(n @ 2..)) => self.length() / f64::from(n * n),
            _ => f64::INFINITY,
        }
    }

    /// The length of a segment, by its chords; zero for points.
    pub(super) fn length(self) -> f64 {
        if let Self::Polynomial(segment, _) = self {
            segment.pieces.iter().map(|piece| piece.length).sum()
        } else {
            0.0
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
                        let between = lengths
                            .chain(ends_to_arc(a, b))
                            .chain(ends_to_arc(b, a))
                            .fold(f64::INFINITY, least);
                        detail.min(between).min(wedge(a, b).max(CUSP * between))
                    } else {
                        detail.min(gap_between(a, b, HALVINGS))
                    };
                }
            }
        }
        detail
    }
}

/// The least length that shapes the integrals of the heat kernel over two segments.
pub fn finest_detail(a: &Segment, b: &Segment) -> f64 {
    Support::Polynomial(a, Polynomials::CONSTANT).finest_detail(Support::Polynomial(b, Polynomials::CONSTANT))
}

/// The width up to which two arcs that start in one point bound a straight wedge: θ² R, for the angle θ between them and
/// the radius R. Beyond it the gap grows like a square, and the profile like the fourth root of τ.
fn wedge(a: &Piece, b: &Piece) -> f64 {
    let curvature = 8.0 * (a.bound.radius / a.length.powi(2) + b.bound.radius / b.length.powi(2));
    let outgoing = |piece: &Piece, end: usize| scaled(piece.arc.velocity(end as f64), 1.0 - 2.0 * end as f64);
    let shared =
        [(0, 1), (1, 0)].into_iter().filter(|&(i, j)| curvature > 0.0 && a.bound.ends[i] == b.bound.ends[j]);
    let angles = shared.map(|(i, j)| {
        let (first, second) = (outgoing(a, i), outgoing(b, j));
        cross(first, second).atan2(inner(first, second))
    });
    angles.map(|angle| angle * angle / curvature).fold(f64::INFINITY, f64::min)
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
            let to_bend = if piece.arc.is_straight() { f64::INFINITY } else { UNBENT * piece.length };
            detail =
                detail.min(if distance > noise { distance } else { to_ends(x, piece, noise).min(to_bend) });
        }
    }
    detail
}

/// The distance between two pieces that do not meet, from below and within a factor of three.
fn gap_between(a: &Piece, b: &Piece, depth: u32) -> f64 {
    let (gap, slack) = (a.bound.gap(&b.bound), a.bound.radius + b.bound.radius);
    if gap >= slack || depth == 0 {
        // Arcs that rounding cannot tell apart count as a little apart, so that a head has a floor.
        return gap.max(1e-3 * slack);
    }
    let (bent, other) = if a.bound.radius >= b.bound.radius { (a, b) } else { (b, a) };
    bent.halves().iter().map(|half| gap_between(half, other, depth - 1)).fold(f64::INFINITY, f64::min)
}
