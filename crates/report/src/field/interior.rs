//! The vertices inside the domain: rows along the boundary, then circumcentres of the worst triangles.

use std::collections::BinaryHeap;

use heatbem::mesh::Location;
use heatbem::{Boundary, Point};
use spade::Triangulation;
use spade::handles::{FixedFaceHandle, FixedVertexHandle, InnerTag};

use super::chord::Chord;
use super::delaunay::{Delaunay, Face};
use super::grading::growth;
use super::rim::Rim;
use crate::polyline::{distance, dot, is_corner};

/// The part of the plane to be triangulated.
pub(super) struct Region<'a> {
    pub boundary: &'a Boundary,
    pub window: Option<[Point; 2]>,
}

impl Region<'_> {
    /// The distance of `x` from the boundary, if `x` is in the region and at least `clearance` from its edge.
    fn depth(&self, x: Point, clearance: f64) -> Option<f64> {
        let within =
            |[low, high]: [Point; 2]| (0..2).all(|k| (x[k] - low[k]).min(high[k] - x[k]) >= clearance);
        if !within(self.window.unwrap_or_else(|| self.boundary.bounding_box())) {
            return None;
        }
        let depth = self.boundary.nearest(x).distance;
        (depth >= clearance && matches!(self.boundary.locate(x), Location::Inside)).then_some(depth)
    }
}

/// Adds rows of vertices at the given ascending depths under the boundary.
///
/// A row with gaps would draw spikes, so it is whole rows, the shallowest first, that are left out to stay
/// within `limit` vertices. The deepest is always added.
pub(super) fn add_layers(delaunay: &mut Delaunay, region: &Region, rim: &Rim, depths: &[f64], limit: usize) {
    let before = delaunay.len();
    let mut near = FixedVertexHandle::from_index(0);
    for &depth in depths.iter().rev() {
        let points: Vec<_> = rim.loops.iter().flat_map(|chords| row(chords, depth)).collect();
        if delaunay.len() > before && delaunay.len() - before + points.len() > limit {
            break;
        }
        for x in points {
            // A point that is nearer to another part of the boundary belongs to the row of that part; the
            // tenth allows for the gap between a chord and its arc.
            let vertex = region.depth(x, 0.9 * depth).and_then(|depth| delaunay.insert(x, depth, near));
            near = vertex.unwrap_or(near);
        }
    }
}

/// The vertices of a loop, moved into the domain to this depth under both their chords. Vertices that are
/// closer together than that are thinned out, except where the loop turns.
fn row(chords: &[Chord], depth: f64) -> Vec<Point> {
    let normal = |&Chord { ends: [a, b], .. }| [a[1] - b[1], b[0] - a[0]].map(|x| x / distance(a, b));
    let mut points = Vec::new();
    let (mut travelled, mut last_normal) = (f64::INFINITY, [0.0; 2]);
    for (before, after) in chords.last().into_iter().chain(chords).zip(chords) {
        let (m, n) = (normal(before), normal(after));
        travelled += distance(before.ends[0], before.ends[1]);
        // A cosine of 0.95 is a turn by 18°, so a small hole keeps 20 vertices round it.
        if after.piece.is_some() && (travelled >= 0.5 * depth || dot(n, last_normal) < 0.95) {
            let at = |offset: [f64; 2]| [0, 1].map(|k| after.ends[0][k] + depth * offset[k]);
            if m[0] * n[1] < m[1] * n[0] && is_corner(m, n) {
                // Round a re-entrant corner the row is an arc, whose middle is ahead of both chords.
                let ahead = [m[1] - n[1], n[0] - m[0]];
                points.extend([m, ahead.map(|x| x / ahead[0].hypot(ahead[1])), n].map(at));
            } else {
                // The floor cuts the offset short at very sharp corners.
                points.push(at([0, 1].map(|k| (m[k] + n[k]) / (1.0 + dot(m, n)).max(0.1))));
            }
            (travelled, last_normal) = (0.0, n);
        }
    }
    points
}

/// A triangle that waits for a vertex at its circumcentre; the worst is the greatest.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Candidate {
    /// The bits of a positive number, which are ordered as the number is.
    badness: u64,
    face: FixedFaceHandle<InnerTag>,
    corners: [FixedVertexHandle; 3],
}

impl Candidate {
    /// Badness is the circumradius against the width wanted at that depth, raised for a thin triangle so that
    /// sizes change gradually round small features.
    fn new(delaunay: &Delaunay, boundary: &Boundary, face: Face<'_>) -> Self {
        let [a, b, c] = face.vertices().map(|vertex| *vertex.data());
        let shortest =
            distance(a.point, b.point).min(distance(b.point, c.point)).min(distance(c.point, a.point));
        let radius = delaunay.circumcircle(face).1;
        let badness =
            radius * (radius / shortest).sqrt() / growth(boundary, (a.depth + b.depth + c.depth) / 3.0);
        Candidate { badness: badness.to_bits(), face: face.fix(), corners: corners(face) }
    }
}

fn corners(face: Face<'_>) -> [FixedVertexHandle; 3] {
    let mut corners = face.vertices().map(|vertex| vertex.fix());
    corners.sort();
    corners
}

/// Delaunay refinement by at most `limit` vertices, which keep off the boundary and its layer of this depth.
pub(super) fn fill(delaunay: &mut Delaunay, region: &Region, layer: f64, limit: usize) {
    let boundary = region.boundary;
    let mut queue: BinaryHeap<_> =
        delaunay.faces_in_domain().map(|face| Candidate::new(delaunay, boundary, face)).collect();
    let mut added = 0;
    while added < limit {
        let Some(candidate) = queue.pop() else { break };
        let face = delaunay.cdt.face(candidate.face);
        if corners(face) != candidate.corners {
            continue; // An insertion has replaced this triangle.
        }
        let (centre, radius) = delaunay.circumcircle(face);
        // A centre much nearer to the layer than to its own corners would make a sliver there.
        let Some(depth) = region.depth(centre, layer + 0.4 * radius) else { continue };
        let Some(vertex) = delaunay.insert(centre, depth, candidate.corners[0]) else { continue };
        let faces = delaunay.cdt.vertex(vertex).out_edges().filter_map(|edge| edge.face().as_inner());
        queue.extend(faces.map(|face| Candidate::new(delaunay, boundary, face)));
        added += 1;
    }
}
