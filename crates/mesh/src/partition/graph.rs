//! The sides of a drawing, cut at its nodes into edges. A piece that several outlines share is one edge.

use std::collections::HashMap;

use super::drawing::{DOMAIN, Drawing};
use super::nodes::Nodes;
use crate::outline::Side;
use crate::shape::Anchor;
use crate::vector::{minus, norm};
use crate::{Error, Point};

/// A part of a side of the drawing, between two nodes.
pub(super) struct Piece {
    /// The first of the sides that run along it.
    pub side: usize,
    /// Its parameters on that side, rising. On a region's circle they may pass 1.
    pub s: [f64; 2],
    pub nodes: [usize; 2],
    /// The shapes whose outlines run along it, rising.
    pub shapes: Vec<usize>,
}

pub(super) struct Edge {
    pub piece: Piece,
    /// The piece, with its ends exactly at the nodes.
    pub curve: Side,
}

/// An edge in one of its two directions. It belongs to the face on its left.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct HalfEdge(pub usize);

impl HalfEdge {
    pub fn edge(self) -> usize {
        self.0 / 2
    }

    pub fn is_backward(self) -> bool {
        self.0 % 2 == 1
    }

    pub fn opposite(self) -> Self {
        Self(self.0 ^ 1)
    }
}

pub(super) struct Graph {
    pub points: Vec<Anchor>,
    /// In order of their sides, and then of s.
    pub edges: Vec<Edge>,
}

impl Graph {
    pub fn new(drawing: &Drawing, nodes: Nodes) -> Result<Self, Error> {
        let pieces = without_needless_cuts(drawing, distinct_pieces(drawing, &nodes)?, nodes.points.len());
        let points = nodes.points;
        let edge = |piece: Piece| {
            let ends = piece.nodes.map(|node| points[node]);
            let curve = drawing.sides.side(piece.side).snapped_part(piece.s, ends).ok();
            let curve = curve.filter(|curve| curve.chain.length() > 0.0);
            Ok(Edge {
                curve: curve.ok_or_else(|| drawing.too_thin(piece.last_shape(), ends[0].rounded()))?,
                piece,
            })
        };
        let edges = pieces.into_iter().map(edge).collect::<Result<_, Error>>()?;
        Ok(Self { points, edges })
    }

    pub fn half_edges(&self) -> impl Iterator<Item = HalfEdge> + use<> {
        (0..2 * self.edges.len()).map(HalfEdge)
    }

    pub fn piece(&self, half: HalfEdge) -> &Piece {
        &self.edges[half.edge()].piece
    }

    pub fn curve(&self, half: HalfEdge) -> &Side {
        &self.edges[half.edge()].curve
    }

    /// The node at which it starts.
    pub fn tail(&self, half: HalfEdge) -> usize {
        self.piece(half).nodes[usize::from(half.is_backward())]
    }

    pub fn middle(&self, half: HalfEdge) -> Point {
        self.curve(half).chain.at(0.5).rounded()
    }
}

impl Piece {
    pub fn last_shape(&self) -> usize {
        self.shapes[self.shapes.len() - 1]
    }

    fn point(&self, drawing: &Drawing, fraction: f64) -> Point {
        drawing.sides.point(self.side, self.s[0] + fraction * (self.s[1] - self.s[0]))
    }

    /// Whether it stays on `other`, which has the same ends.
    fn follows(&self, other: &Self, drawing: &Drawing) -> bool {
        // The ends of both may be off their nodes by the tolerance.
        let radius = 2.0 * drawing.tolerance;
        let is_on_other = |point: Point| {
            drawing.project(point, other.side, radius).is_some_and(|s| (other.s[0]..=other.s[1]).contains(&s))
                || [0.0, 1.0].iter().any(|&end| norm(minus(other.point(drawing, end), point)) <= radius)
        };
        // Three points settle it for lines and circles. A fitted curve has an arc for each of its features.
        let arcs = drawing.sides.side(self.side).chain.pieces();
        let passed = arcs.partition_point(|(span, _)| span.fractions()[0] < self.s[0]);
        let mut own_arcs = arcs[passed..].iter().take_while(|(span, _)| span.fractions()[1] <= self.s[1]);
        [0.5, 0.25, 0.75].iter().all(|&fraction| is_on_other(self.point(drawing, fraction)))
            && own_arcs.all(|(_, arc)| is_on_other(arc.at(0.5).rounded()))
    }

    /// Whether it is the same curve as `other`, which has the same ends.
    fn coincides(&self, other: &Self, drawing: &Drawing) -> bool {
        (drawing.sides.is_straight(self.side) && drawing.sides.is_straight(other.side))
            || (self.follows(other, drawing) && other.follows(self, drawing))
    }
}

/// The pieces between consecutive stops of all sides, with only the first of those that coincide.
fn distinct_pieces(drawing: &Drawing, nodes: &Nodes) -> Result<Vec<Piece>, Error> {
    let mut pieces: Vec<Piece> = Vec::new();
    let mut between: HashMap<[usize; 2], Vec<usize>> = HashMap::new();
    let mut is_drawn = vec![false; drawing.shapes.len()];
    for (side, stops) in nodes.stops.iter().enumerate() {
        let shape = drawing.shape_of(side);
        for pair in stops.windows(2) {
            let (from, to) = (pair[0].node, pair[1].node);
            let piece = Piece { side, s: [pair[0].s, pair[1].s], nodes: [from, to], shapes: vec![shape] };
            // A side that lies within the tolerance of one node has shrunk to that node.
            let offset = || norm(Anchor::from(piece.point(drawing, 0.5)).minus(nodes.points[from]));
            if from == to && shape != DOMAIN && offset() <= 2.0 * drawing.tolerance {
                continue;
            }
            is_drawn[shape] = true;
            let known = between.entry([from.min(to), from.max(to)]).or_default();
            match known.iter().find(|&&index| piece.coincides(&pieces[index], drawing)) {
                Some(&index) if pieces[index].last_shape() == shape => {
                    return Err(drawing.too_thin(shape, piece.point(drawing, 0.5)));
                }
                Some(&index) => pieces[index].shapes.push(shape),
                None => {
                    known.push(pieces.len());
                    pieces.push(piece);
                }
            }
        }
    }
    match is_drawn.iter().position(|&is_drawn| !is_drawn) {
        Some(shape) => Err(drawing.too_thin(shape, drawing.shapes[shape].point(0, 0.0))),
        None => Ok(pieces),
    }
}

/// Joins consecutive pieces of a side at the nodes where no third piece ends.
fn without_needless_cuts(drawing: &Drawing, pieces: Vec<Piece>, node_count: usize) -> Vec<Piece> {
    let mut degrees = vec![0; node_count];
    pieces.iter().flat_map(|piece| piece.nodes).for_each(|node| degrees[node] += 1);
    let continues =
        |a: &Piece, b: &Piece| a.side == b.side && a.nodes[1] == b.nodes[0] && degrees[a.nodes[1]] == 2;
    // The start of a circle is no vertex. The domain's stays one, since parameters of its sides do not wrap round.
    let wraps = |piece: &Piece| {
        piece.shapes[0] != DOMAIN && drawing.sides.side(piece.side).center_and_radius().is_some()
    };
    let mut joined: Vec<Piece> = Vec::new();
    for piece in pieces {
        match joined.last_mut() {
            Some(last) if continues(last, &piece) => {
                (last.s[1], last.nodes[1]) = (piece.s[1], piece.nodes[1])
            }
            _ => joined.push(piece),
        }
        let last = joined.len() - 1;
        let first = joined.partition_point(|piece| piece.side < joined[last].side);
        if first < last
            && joined[last].s[1] == 1.0
            && wraps(&joined[last])
            && continues(&joined[last], &joined[first])
        {
            let start = joined.remove(first);
            (joined[last - 1].s[1], joined[last - 1].nodes[1]) = (1.0 + start.s[1], start.nodes[1]);
        }
    }
    joined
}
