//! What lies next to a piece of the boundary: the piece beyond its end, the angle there, and the domain.

use std::collections::HashMap;
use std::f64::consts::PI;

use super::segment::Segment;
use crate::vector::{cross, inner, minus, norm, scaled};
use crate::{Boundary, Frame, Grid, Location, Point, Span};

/// Tangents that turn back to within this angle do not tell on which side the domain is.
const CUSP: f64 = 1e-9;

/// The span of the same level that meets `span` at its start (`end` = 0) or at its end (`end` = 1).
pub fn beyond(frame: &Frame, span: Span, end: usize) -> Span {
    match span.parent() {
        None if end == 0 => Span::whole(frame.previous_panel(span.root())),
        None => Span::whole(frame.next_panel(span.root())),
        Some(parent) if span.index() % 2 != end as u64 => parent.halves()[end],
        Some(parent) => beyond(frame, parent, end).halves()[1 - end],
    }
}

/// π less the domain's angle at the two ends of `span`: positive at a convex corner, zero where it is smooth.
pub fn turns(frame: &Frame, span: Span) -> [f64; 2] {
    let side = frame.side(span);
    [0, 1].map(|end| {
        let other = beyond(frame, span, end);
        if frame.side(other) == side && frame.boundary().is_straight(side) {
            return 0.0;
        }
        let [before, after] = if end == 0 { [other, span] } else { [span, other] };
        let (a, b) = (Segment::new(frame, before).tangent(1.0), Segment::new(frame, after).tangent(0.0));
        let turn = frame.boundary().orientation(side) * cross(a, b).atan2(inner(a, b));
        if PI - turn.abs() < CUSP {
            return at_cusp(frame, before, after);
        }
        // The arcs of a smooth curve meet at angles of this size, by the errors of their fit.
        if turn.abs() < 1e-11 { 0.0 } else { turn }
    })
}

/// π where the domain ends in a horn, and −π where it goes round one. Chords of one length to both sides tell which.
fn at_cusp(frame: &Frame, before: Span, after: Span) -> f64 {
    let [arriving, leaving] = [before, after].map(|span| Span::whole(span.root()));
    // Long enough for the curvature to outweigh the angle of the tangents, and short enough for it not to change.
    let length = 1e-3 * frame.length(arriving).min(frame.length(leaving));
    let [arriving, leaving] = [(arriving, 1.0), (leaving, 0.0)].map(|(panel, end)| {
        let segment = Segment::new(frame, panel);
        segment.at((end - length / norm(segment.velocity(end))).abs().min(1.0)).minus(segment.at(end))
    });
    PI.copysign(frame.boundary().orientation(frame.side(after)) * cross(leaving, arriving))
}

/// A space node of a grid that lies on a corner.
#[derive(Clone, Copy, Debug)]
pub struct Corner {
    pub cell: usize,
    pub node: usize,
    /// 0 at the start of the cell, 1 at its end.
    pub end: usize,
    /// π less the domain's angle.
    pub turn: f64,
}

/// The corners of `grid`, ordered by cell.
pub fn corners_of(frame: &Frame, grid: &Grid) -> Vec<Corner> {
    let mut known = HashMap::new();
    let mut corners = Vec::new();
    let nodes = grid.space_nodes();
    for (cell, element) in grid.cells().iter().enumerate() {
        let turns = *known.entry(element.space()).or_insert_with(|| turns(frame, element.space()));
        for (end, node) in [0, nodes.len() - 1].into_iter().enumerate() {
            if nodes[node] == end as f64 && turns[end] != 0.0 {
                corners.push(Corner { cell, node, end, turn: turns[end] });
            }
        }
    }
    corners
}

/// The spacing of the numbers that the boundary's coordinates are rounded to.
pub fn rounding(boundary: &Boundary) -> f64 {
    f64::EPSILON * boundary.bounding_box().as_flattened().iter().fold(0.0, |most: f64, x| most.max(x.abs()))
}

/// A point of the domain about `depth` from the parameter `s` of a side, or failing that the point of the side.
pub fn just_inside(boundary: &Boundary, side: usize, s: f64, depth: f64) -> Point {
    // Any closer, and `Boundary::locate` takes the point to lie on the side.
    let depth = depth.max(32.0 * rounding(boundary)).max(4e-12 * boundary.diameter());
    // In a sharp corner there is room only further along the side.
    let candidates = [1.0, 30.0, 1000.0].into_iter().map(|along| {
        let margin = (along * depth / boundary.side_length(side)).min(0.5);
        let s = s.clamp(margin, 1.0 - margin);
        minus(boundary.point(side, s), scaled(boundary.normal(side, s), depth))
    });
    candidates
        .into_iter()
        .find(|&x| matches!(boundary.locate(x), Location::Inside))
        .unwrap_or_else(|| boundary.point(side, s))
}
