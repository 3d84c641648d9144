//! A span of the boundary as a curve.

use heatbem_quadrature::cached::gauss;

use super::capsule::Capsule;
use crate::shape::{Anchor, Arc};
use crate::span::DEPTH;
use crate::vector::{Vector, norm};
use crate::{Frame, Span};

/// One nearly straight arc of a [`Segment`].
#[derive(Clone, Debug)]
pub struct Piece {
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
        let spans = if self.span.level() < DEPTH { self.span.halves() } else { [self.span; 2] };
        let [a, b] = self.range;
        [Self::new(spans[0], first, [a, 0.5 * (a + b)]), Self::new(spans[1], second, [0.5 * (a + b), b])]
    }

    /// The segment's parameter at the arc's parameter `xi`.
    #[inline]
    pub fn parameter(&self, xi: f64) -> f64 {
        self.range[0] + xi * (self.range[1] - self.range[0])
    }

    #[inline]
    pub fn speed(&self, xi: f64) -> f64 {
        if self.arc.is_straight() { self.length } else { norm(self.arc.velocity(xi)) }
    }
}

/// A span of the boundary.
#[derive(Clone, Debug)]
pub struct Segment {
    pub span: Span,
    pub pieces: Vec<Piece>,
    pub orientation: f64,
}

impl Segment {
    pub fn new(frame: &Frame, span: Span) -> Self {
        let pieces =
            frame.arcs(span).into_iter().map(|(own, arc)| Piece::new(own, arc, own.range_within(span)));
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

    /// The derivative of the point by the parameter.
    pub fn velocity(&self, xi: f64) -> Vector {
        let (piece, xi) = self.locate(xi);
        piece.arc.velocity(xi).map(|component| component / (piece.range[1] - piece.range[0]))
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
                // The speed on an arc changes by at most a quarter; four more points take that to rounding.
                let order = if piece.arc.is_straight() { order } else { order + 4 };
                gauss(order).iter().map(move |(x, weight)| {
                    let xi = a + x * (b - a);
                    (piece.parameter(xi), weight * (b - a) * piece.speed(xi))
                })
            })
    }
}
