//! A bounded domain cut by vertical lines into trapezoids, whose floors and ceilings follow its boundary.
//!
//! Unlike triangles, they lie along a thin layer at any angle, and so along the boundary layers too.

use std::rc::Rc;

use heatbem::{Boundary, Point};

use crate::polyline::{Flatness, dot};

/// A floor or ceiling ends where the boundary turns by more than 10°, whose cosine this is. So the facets of a
/// curve do not each get a trapezoid.
const SMOOTH: f64 = 0.985;
/// Halvings of a parameter, which leave only its last digits in doubt.
const HALVINGS: usize = 50;

/// What lies between two abscissae, above one part of the boundary and below another.
pub(super) struct Trapezoid {
    pub x: [f64; 2],
    graphs: [Rc<Graph>; 2],
}

/// A part of the boundary along which x grows.
struct Graph {
    boundary: Boundary,
    pieces: Vec<Piece>,
}

/// A part of a side, from its left to its right end.
#[derive(Clone, Copy)]
struct Piece {
    side: usize,
    s: [f64; 2],
    ends: [Point; 2],
}

impl Trapezoid {
    /// The heights of the floor and of the ceiling.
    pub fn at(&self, x: f64) -> [f64; 2] {
        self.graphs.each_ref().map(|graph| graph.at(x))
    }

    /// Whether its floor or its ceiling is a curve.
    pub fn is_curved(&self) -> bool {
        self.graphs.iter().any(|graph| graph.pieces.iter().any(|own| !graph.boundary.is_straight(own.side)))
    }
}

impl Graph {
    fn range(&self) -> [f64; 2] {
        [self.pieces[0].ends[0][0], self.pieces[self.pieces.len() - 1].ends[1][0]]
    }

    fn at(&self, x: f64) -> f64 {
        let index = self.pieces.partition_point(|piece| piece.ends[1][0] < x).min(self.pieces.len() - 1);
        let Piece { side, s, ends: [a, b] } = self.pieces[index];
        if self.boundary.is_straight(side) {
            return a[1] + (b[1] - a[1]) * ((x - a[0]) / (b[0] - a[0])).clamp(0.0, 1.0);
        }
        self.boundary.point(side, bisect(s, |s| self.boundary.point(side, s)[0] < x))[1]
    }
}

/// Where `holds` ceases to hold, on the way from the first to the second parameter.
fn bisect([mut from, mut to]: [f64; 2], holds: impl Fn(f64) -> bool) -> f64 {
    for _ in 0..HALVINGS {
        let middle = 0.5 * (from + to);
        *(if holds(middle) { &mut from } else { &mut to }) = middle;
    }
    0.5 * (from + to)
}

/// Sweeps the domain from left to right. A trapezoid goes on for as long as its floor and ceiling face each other.
pub(super) fn trapezoids(boundary: &Boundary) -> Vec<Trapezoid> {
    let mut graphs = graphs(boundary);
    graphs.sort_by(|a, b| a.range()[0].total_cmp(&b.range()[0]));
    let mut cuts: Vec<f64> = graphs.iter().flat_map(|graph| graph.range()).collect();
    cuts.sort_by(f64::total_cmp);
    // Sides that were meant to be vertical leave slivers, in which rounding decides what is above what.
    let sliver = 1e-12 * boundary.diameter() + 8.0 * f64::EPSILON * cuts[0].abs();

    let (mut waiting, mut met) = (graphs.into_iter().peekable(), Vec::new());
    let (mut done, mut open) = (Vec::new(), Vec::<Trapezoid>::new());
    for x in cuts.windows(2).map(|pair| [pair[0], pair[1]]).filter(|[left, right]| right - left > sliver) {
        let middle = 0.5 * (x[0] + x[1]);
        met.extend(std::iter::from_fn(|| waiting.next_if(|graph| graph.range()[0] < middle)));
        met.retain(|graph| graph.range()[1] > middle);
        let mut stack: Vec<_> = met.iter().map(|graph| (graph.at(middle), graph)).collect();
        stack.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut before = std::mem::take(&mut open);
        for [(_, floor), (_, ceiling)] in stack.as_chunks::<2>().0 {
            let is_same =
                |own: &Trapezoid| Rc::ptr_eq(&own.graphs[0], floor) && Rc::ptr_eq(&own.graphs[1], ceiling);
            let left = before.iter().position(is_same).map_or(x[0], |index| before.swap_remove(index).x[0]);
            open.push(Trapezoid { x: [left, x[1]], graphs: [floor, ceiling].map(|&graph| graph.clone()) });
        }
        done.append(&mut before);
    }
    done.extend(open);
    done
}

/// The boundary, cut at its corners and where it turns back in x. Vertical sides are left out.
fn graphs(boundary: &Boundary) -> Vec<Rc<Graph>> {
    let pieces: Vec<Piece> = (0..boundary.side_count()).flat_map(|side| pieces(boundary, side)).collect();
    let width = |piece: &Piece| piece.ends[1][0] - piece.ends[0][0];
    let goes_on = |a: &Piece, b: &Piece| {
        (a.side == b.side || boundary.next_side(a.side) == b.side)
            && width(a) * width(b) > 0.0
            && dot(boundary.normal(a.side, a.s[1]), boundary.normal(b.side, b.s[0])) > SMOOTH
    };
    let graph = |run: &[Piece]| {
        let reversed = |&Piece { side, s: [s0, s1], ends: [a, b] }| Piece { side, s: [s1, s0], ends: [b, a] };
        let pieces =
            if width(&run[0]) > 0.0 { run.to_vec() } else { run.iter().rev().map(reversed).collect() };
        Rc::new(Graph { boundary: boundary.clone(), pieces })
    };
    pieces.chunk_by(goes_on).filter(|run| width(&run[0]) != 0.0).map(graph).collect()
}

/// A side in the order of its parameter, cut where its tangent is vertical.
fn pieces(boundary: &Boundary, side: usize) -> Vec<Piece> {
    // An arc that turns by a fifth of a radian at most has one such place at most.
    let chords = Flatness { length: f64::INFINITY, distance: 1e-6 * boundary.diameter(), angle: 0.2 };
    let faces_up = |s: f64| boundary.normal(side, s)[1] > 0.0;
    let mut cuts = vec![0.0];
    for pair in chords.cuts(boundary, side, [0.0, 1.0]).windows(2) {
        let at_first = faces_up(pair[0]);
        if faces_up(pair[1]) != at_first {
            cuts.push(bisect([pair[0], pair[1]], |s| faces_up(s) == at_first));
        }
    }
    cuts.push(1.0);
    let piece = |s: [f64; 2]| Piece { side, s, ends: s.map(|s| boundary.point(side, s)) };
    cuts.windows(2).map(|pair| piece([pair[0], pair[1]])).collect()
}
