//! Curves made of arcs on dyadic pieces of their parameter.

use super::{Anchor, Arc, Exact};
use crate::Span;
use crate::vector::Vector;

/// A side or a panel, with its parameter in [0, 1]. The root of a span that is asked for is ignored.
#[derive(Debug, PartialEq)]
pub(crate) struct Chain {
    /// They tile root 0, in order.
    pieces: Vec<(Span, Arc)>,
    /// The length of each piece; empty if the speed is constant.
    lengths: Vec<f64>,
    length: f64,
}

impl Chain {
    pub fn straight(start: Anchor, end: Anchor) -> Self {
        let arc = Arc::straight(start, end);
        Self::with_constant_speed(arc.length(), vec![(Span::whole(0), arc)])
    }

    pub fn with_constant_speed(length: f64, pieces: Vec<(Span, Arc)>) -> Self {
        Self { pieces, lengths: Vec::new(), length }
    }

    pub fn new(pieces: Vec<(Span, Arc)>) -> Self {
        let lengths: Vec<f64> = pieces.iter().map(|(_, arc)| arc.length()).collect();
        Self { length: lengths.iter().sum(), lengths, pieces }
    }

    /// The same curve with the parameter 1 − s.
    pub fn reversed(&self) -> Self {
        let pieces = self.pieces.iter().rev().map(|(span, arc)| (span.mirrored(), arc.reversed())).collect();
        Self { pieces, lengths: self.lengths.iter().rev().copied().collect(), length: self.length }
    }

    pub fn pieces(&self) -> &[(Span, Arc)] {
        &self.pieces
    }

    pub fn length(&self) -> f64 {
        self.length
    }

    /// The indices of the pieces that overlap `span`: one that contains it, or several that it contains.
    fn overlapping(&self, span: Span) -> std::ops::Range<usize> {
        let [start, end] = span.positions();
        self.pieces.partition_point(|(piece, _)| piece.positions()[1] <= start)
            ..self.pieces.partition_point(|(piece, _)| piece.positions()[0] < end)
    }

    pub fn arcs(&self, span: Span) -> Vec<(Span, Arc)> {
        match &self.pieces[self.overlapping(span)] {
            [(piece, arc)] => vec![(span, arc.part(span.within(*piece)))],
            pieces => pieces.iter().map(|(piece, arc)| (piece.with_root(span.root()), arc.clone())).collect(),
        }
    }

    pub fn length_of(&self, span: Span) -> f64 {
        if self.lengths.is_empty() {
            return self.length * span.size();
        }
        let range = self.overlapping(span);
        match &self.pieces[range.clone()] {
            [(piece, arc)] => arc.length_of(span.within(*piece)),
            _ => self.lengths[range].iter().sum(),
        }
    }

    /// The angle through which the pieces that overlap `span` turn. Kinks between pieces do not count.
    pub fn turning(&self, span: Span) -> f64 {
        self.pieces[self.overlapping(span)].iter().map(|(_, arc)| arc.turning()).sum()
    }

    /// The arc that holds the parameter `s`, and the ξ of `s` on it.
    fn find(&self, s: f64) -> (&Arc, f64) {
        let index = self.pieces[1..].partition_point(|(piece, _)| piece.fractions()[0] <= s);
        let (piece, arc) = &self.pieces[index];
        (arc, (s - piece.fractions()[0]) / piece.size())
    }

    pub fn at(&self, s: f64) -> Anchor {
        match self.find(s) {
            (arc, xi) if arc.is_straight() => arc.start().towards(arc.end(), Exact::from(xi)),
            (arc, xi) => arc.at(xi),
        }
    }

    /// A vector along the tangent at `s`, of no particular length.
    pub fn tangent(&self, s: f64) -> Vector {
        let (arc, xi) = self.find(s);
        arc.velocity(xi)
    }
}
