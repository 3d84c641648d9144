//! The geometry of the space spans K that occur in a mesh.

use heatbem_mesh::geometry::{Piece, Segment};
use heatbem_mesh::vector::{Vector, minus};
use heatbem_mesh::{Frame, Mesh, Span};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

/// The length of a vector, without underflow on the smallest elements.
pub fn hypot([x, y]: Vector) -> f64 {
    x.hypot(y)
}

/// The largest distance between 65 points, which is the diameter of a circle to 0.1%.
fn sampled_diameter(segment: &Segment) -> f64 {
    let points: Vec<_> = (0..=64).map(|k| segment.at(f64::from(k) / 64.0).minus(segment.at(0.0))).collect();
    let farthest = |k: usize| points[..k].iter().map(|&p| hypot(minus(p, points[k]))).fold(0.0, f64::max);
    (1..points.len()).map(farthest).fold(0.0, f64::max)
}

/// What the estimator needs to know of a space span.
#[derive(Clone, Copy, Debug)]
pub struct Shape {
    pub span: Span,
    pub length: f64,
    pub diameter: f64,
    /// γ′ at the start and at the end.
    pub velocities: [[f64; 2]; 2],
    /// About max |γ′ − chord| / |chord|: 0 if straight, infinite if made of several arcs.
    pub bend: f64,
}

impl Shape {
    fn new(frame: &Frame, span: Span) -> Self {
        let curve = Segment::new(frame, span);
        let (diameter, bend) = match &curve.pieces[..] {
            [Piece { arc, .. }] if arc.is_straight() => (hypot(arc.chord()), 0.0),
            [Piece { arc, .. }] => {
                let deviation = |xi| hypot(minus(arc.velocity(xi), arc.chord()));
                let chord = hypot(arc.chord());
                (chord, [0.0, 0.25, 0.5, 0.75, 1.0].map(deviation).into_iter().fold(0.0, f64::max) / chord)
            }
            _ => (sampled_diameter(&curve), f64::INFINITY),
        };
        let velocities = [curve.velocity(0.0), curve.velocity(1.0)];
        Self { span, length: frame.length(span), diameter, velocities, bend }
    }
}

/// The shape of each element. Elements above each other share one.
#[derive(Debug)]
pub struct Shapes {
    distinct: Vec<Shape>,
    of_element: Vec<usize>,
}

impl Shapes {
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
            spans.par_iter().with_min_len(256).map(|&span| Shape::new(mesh.frame(), span)).collect();
        Self { distinct, of_element }
    }

    pub fn of(&self, element: usize) -> &Shape {
        &self.distinct[self.of_element[element]]
    }
}
