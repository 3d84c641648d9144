//! The geometry of the space spans K that occur in a mesh.

use heatbem_mesh::shape::{Anchor, Arc};
use heatbem_mesh::{Frame, Mesh, Span};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::piece::Piece;

pub fn norm([x, y]: [f64; 2]) -> f64 {
    x.hypot(y)
}

pub fn difference(a: [f64; 2], b: [f64; 2]) -> [f64; 2] {
    [a[0] - b[0], a[1] - b[1]]
}

/// A span of the boundary as a map γ from [0, 1].
pub struct Curve {
    arcs: Vec<(Piece, Arc)>,
}

impl Curve {
    pub fn new(frame: &Frame, span: Span) -> Self {
        Self { arcs: frame.arcs(span).into_iter().map(|(part, arc)| (Piece::of(span, part), arc)).collect() }
    }

    pub fn start(&self) -> Anchor {
        self.arcs[0].1.start()
    }

    pub fn arc_count(&self) -> usize {
        self.arcs.len()
    }

    /// The arc that holds `xi`, its share of the curve, and the fraction of it at `xi`.
    fn locate(&self, xi: f64) -> (&Arc, f64, f64) {
        let k = self.arcs.partition_point(|(piece, _)| piece.at(0.0) <= xi).saturating_sub(1);
        let (piece, arc) = &self.arcs[k];
        (arc, piece.length(), (xi - piece.at(0.0)) / piece.length())
    }

    /// γ(ξ) − `origin`, accurate however small the curve is against its coordinates.
    pub fn offset(&self, xi: f64, origin: Anchor) -> [f64; 2] {
        let (arc, _, local) = self.locate(xi);
        arc.at(local).minus(origin)
    }

    /// γ′(ξ).
    pub fn velocity(&self, xi: f64) -> [f64; 2] {
        let (arc, share, local) = self.locate(xi);
        arc.velocity(local).map(|component| component / share)
    }

    /// The largest distance between 65 points, which is the diameter of a circle to 0.1%.
    fn sampled_diameter(&self) -> f64 {
        let points: Vec<_> = (0..=64).map(|k| self.offset(f64::from(k) / 64.0, self.start())).collect();
        let farthest =
            |k: usize| points[..k].iter().map(|&p| norm(difference(p, points[k]))).fold(0.0, f64::max);
        (1..points.len()).map(farthest).fold(0.0, f64::max)
    }
}

/// What the estimator needs to know of a space span.
#[derive(Clone, Copy, Debug)]
pub struct Segment {
    pub span: Span,
    pub length: f64,
    pub diameter: f64,
    /// γ′ at the start and at the end.
    pub velocities: [[f64; 2]; 2],
    /// About max |γ′ − chord| / |chord|: 0 if straight, infinite if made of several arcs.
    pub bend: f64,
}

impl Segment {
    fn new(frame: &Frame, span: Span) -> Self {
        let curve = Curve::new(frame, span);
        let (diameter, bend) = match &curve.arcs[..] {
            [(_, arc)] if arc.is_straight() => (norm(arc.chord()), 0.0),
            [(_, arc)] => {
                let deviation = |xi| norm(difference(arc.velocity(xi), arc.chord()));
                let chord = norm(arc.chord());
                (chord, [0.0, 0.25, 0.5, 0.75, 1.0].map(deviation).into_iter().fold(0.0, f64::max) / chord)
            }
            _ => (curve.sampled_diameter(), f64::INFINITY),
        };
        let velocities = [curve.velocity(0.0), curve.velocity(1.0)];
        Self { span, length: frame.length(span), diameter, velocities, bend }
    }
}

/// The segment of each element. Elements above each other share one.
#[derive(Debug)]
pub struct Segments {
    distinct: Vec<Segment>,
    of_element: Vec<usize>,
}

impl Segments {
    pub fn new(mesh: &Mesh) -> Self {
        let mut spans = Vec::new();
        let mut numbers = FxHashMap::default();
        let mut number = |span| {
            *numbers.entry(span).or_insert_with(|| {
                spans.push(span);
                spans.len() - 1
            })
        };
        let of_element = mesh.elements().iter().map(|element| number(element.space())).collect();
        let distinct =
            spans.par_iter().with_min_len(256).map(|&span| Segment::new(mesh.frame(), span)).collect();
        Self { distinct, of_element }
    }

    pub fn of(&self, element: usize) -> &Segment {
        &self.distinct[self.of_element[element]]
    }
}
