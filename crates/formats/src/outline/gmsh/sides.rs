//! Turns a loop of edges into as few straight sides and circular arcs as describe it.
//!
//! So the boundary element mesh starts from the geometry, however finely that was cut for finite elements.

use std::f64::consts::PI;

use heatbem::{Outline, Point};

use super::loops::Edge;
use super::mesh::Mesh;
use crate::Error;
use crate::outline::plane::{diameter, distance, rounding, signed_area};
use crate::text::Text;

/// Directions that differ by fewer radians are the same. Gmsh puts the nodes of a line or circle on it to
/// about 1e-12.
pub(super) const STRAIGHT: f64 = 1e-9;
/// A half circle, with room for what the angles of its many edges add up to.
const HALF_CIRCLE: f64 = PI + 1e-6;
/// The spread of z, over the diameter, that a file in single precision or with six digits may have.
const PLANE: f64 = 1e-6;

#[derive(Clone, Copy)]
pub(super) struct Side<'a> {
    pub start: Point,
    end: Point,
    /// By how much the side turns to the left; 0 if it is straight.
    pub angle: f64,
    pub groups: &'a [u64],
}

impl Side<'_> {
    /// By how much the chord of the `next` side turns to the left of this one's.
    pub fn bend_towards(&self, next: &Self) -> f64 {
        turn(self.start, self.end, next.end)
    }

    /// Takes in `next` if it continues the same line or circle, up to a half circle.
    fn absorb(&mut self, next: &Self) -> bool {
        // Two arcs of one circle: their chords differ in direction by the mean of their angles, and the arc
        // through their three ends is the two together.
        let angle = self.angle + next.angle;
        let tolerance = tolerance(self.start, self.end, next.end);
        let is_smooth = (turn(self.start, self.end, next.end) - angle / 2.0).abs() <= tolerance;
        let is_round = (arc_angles(self.start, self.end, next.end)[1] - next.angle).abs() <= 2.0 * tolerance;
        let continues = self.groups == next.groups && is_smooth && is_round && angle.abs() <= HALF_CIRCLE;
        if continues {
            (self.end, self.angle) = (next.end, angle);
        }
        continues
    }
}

/// The sides of a loop, counter-clockwise from the lowest of its leftmost vertices.
pub(super) fn join<'a>(text: &Text, mesh: &'a Mesh, edges: &[Edge<'_>]) -> Result<Vec<Side<'a>>, Error> {
    let mut pieces = Vec::new();
    for (edge, points) in edges.iter().zip(plane_points(text, mesh, edges)?) {
        let [a, b] = edge.ends();
        let groups = mesh.groups_of(a, b);
        let piece =
            |k: usize| Side { start: points[k], end: points[k + 1], angle: angle_of(&points, k), groups };
        pieces.extend((0..points.len() - 1).map(piece));
    }
    if area(&pieces) < 0.0 {
        pieces =
            pieces.iter().rev().map(|p| Side { start: p.end, end: p.start, angle: -p.angle, ..*p }).collect();
    }
    let first = first_vertex(&pieces.iter().map(|piece| piece.start).collect::<Vec<_>>());
    pieces.rotate_left(first);
    pieces.dedup_by(|next, side| side.absorb(next));
    Ok(pieces)
}

pub(super) fn outline(sides: &[Side<'_>]) -> Result<Outline, heatbem::mesh::Error> {
    let (corners, angles): (Vec<Point>, Vec<f64>) = sides.iter().map(|side| (side.start, side.angle)).unzip();
    let is_polygon = angles.iter().all(|&angle| angle == 0.0);
    if is_polygon { Outline::polygon(&corners) } else { Outline::with_arcs(&corners, &angles) }
}

/// The signed area of the polygon of the vertices, with the circular segments on it.
pub(super) fn area(sides: &[Side<'_>]) -> f64 {
    let segment = |side: &Side<'_>| {
        let radius = distance(side.start, side.end) / (2.0 * (side.angle / 2.0).sin());
        radius * radius * (side.angle - side.angle.sin()) / 2.0
    };
    let corners: Vec<Point> = sides.iter().map(|side| side.start).collect();
    signed_area(&corners) + sides.iter().filter(|side| side.angle != 0.0).map(segment).sum::<f64>()
}

/// The nodes of each edge, which must all have the same z.
fn plane_points(text: &Text, mesh: &Mesh, edges: &[Edge<'_>]) -> Result<Vec<Vec<Point>>, Error> {
    let node = |edge: &Edge<'_>, tag: &usize| {
        mesh.nodes
            .get(tag)
            .copied()
            .ok_or_else(|| text.error(edge.cell.line, format!("node {tag} is not defined")))
    };
    let nodes_of =
        |edge: &Edge<'_>| edge.nodes.iter().map(|tag| node(edge, tag)).collect::<Result<Vec<_>, _>>();
    let nodes = edges.iter().map(nodes_of).collect::<Result<Vec<_>, _>>()?;
    let points: Vec<Vec<Point>> =
        nodes.iter().map(|edge| edge.iter().map(|&[x, y, _]| [x, y]).collect()).collect();
    let (height, tolerance) = (nodes[0][0][2], PLANE * diameter(&points.concat()));
    match nodes.iter().position(|edge| edge.iter().any(|node| (node[2] - height).abs() > tolerance)) {
        Some(k) => Err(text.error(edges[k].cell.line, "the mesh does not lie in a plane of constant z")),
        None => Ok(points),
    }
}

fn first_vertex(vertices: &[Point]) -> usize {
    let left = vertices.iter().map(|vertex| vertex[0]).fold(f64::INFINITY, f64::min);
    let slack = STRAIGHT * diameter(vertices);
    let leftmost = (0..vertices.len()).filter(|&k| vertices[k][0] <= left + slack + rounding(vertices[k]));
    leftmost.min_by(|&a, &b| vertices[a][1].total_cmp(&vertices[b][1])).unwrap_or(0)
}

/// The angle of the arc from node `k` of an edge to the next: the mean over the circles through these two and
/// either neighbour. It is exact if the edge is on a circle, and otherwise follows it to third order.
fn angle_of(points: &[Point], k: usize) -> f64 {
    let before = (k > 0).then(|| arc_angles(points[k - 1], points[k], points[k + 1])[1]);
    let after = points.get(k + 2).map(|&next| arc_angles(points[k], points[k + 1], next)[0]);
    match (before, after) {
        (Some(a), Some(b)) => (a + b) / 2.0,
        _ => before.or(after).unwrap_or(0.0),
    }
}

/// The angles of the arcs ab and bc on the circle through three points: twice the inscribed angles opposite.
fn arc_angles(a: Point, b: Point, c: Point) -> [f64; 2] {
    if turn(a, b, c).abs() <= tolerance(a, b, c) {
        return [0.0; 2];
    }
    [2.0 * angle_between([c, a], [c, b]), 2.0 * angle_between([a, b], [a, c])]
}

/// By how much the path through three points turns to the left.
fn turn(a: Point, b: Point, c: Point) -> f64 {
    angle_between([a, b], [b, c])
}

/// The turn that may be due to rounding alone: each point moves the two edges by twice its rounding, and that
/// is doubled for safety. Edges too short to have a direction get no more than a thousandth of a radian.
fn tolerance(a: Point, b: Point, c: Point) -> f64 {
    STRAIGHT + 8.0 * rounding(b) / distance(a, b).min(distance(b, c)).max(1e4 * rounding(b))
}

fn angle_between(from: [Point; 2], to: [Point; 2]) -> f64 {
    let [u, v] = [from, to].map(|[start, end]| [end[0] - start[0], end[1] - start[1]]);
    (u[0] * v[1] - u[1] * v[0]).atan2(u[0] * v[0] + u[1] * v[1])
}
