//! The constrained Delaunay triangulation of one flat face.

use std::collections::BTreeSet;

use spade::handles::{FixedFaceHandle, FixedVertexHandle, InnerTag};
use spade::{ConstrainedDelaunayTriangulation, HasPosition, Point2, Triangulation};

use crate::solid::Point;
use crate::solid::vector::{add, cross, dot, norm, scaled, sub};

/// A triangle is a needle if its circumradius is this many times its shortest edge: at an angle below 4.8°.
const NEEDLE: f64 = 6.0;
/// A needle is cut off at so many times its shortest edge. The new points then thin out quickly away from a fine rim.
const REACH: f64 = 8.0;
/// A new point keeps this share of that distance from the rim. So narrow strips get none.
const CLEARANCE: f64 = 0.4;
/// Each pass works a layer further from the rim.
const PASSES: usize = 6;

/// Connected triangles of one side that lie in a plane.
pub(super) struct Face {
    pub triangles: Vec<usize>,
    pub area: f64,
    pub normal: Point,
    pub centre: Point,
    /// Whether it keeps its triangles.
    pub is_kept: bool,
}

struct Node {
    at: Point2<f64>,
    vertex: u32,
}

impl HasPosition for Node {
    type Scalar = f64;

    fn position(&self) -> Point2<f64> {
        self.at
    }
}

type Delaunay = ConstrainedDelaunayTriangulation<Node>;

/// The triangles within a `rim` that has the face on its left; `None` if that crosses itself. New points are added to
/// `vertices`.
pub(super) fn triangulate(face: &Face, rim: &[[u32; 2]], vertices: &mut Vec<Point>) -> Option<Vec<[u32; 3]>> {
    let corners: Vec<u32> = rim.iter().map(|edge| edge[0]).collect::<BTreeSet<_>>().into_iter().collect();
    if let (&[[a, b], _, _], 3) = (rim, corners.len()) {
        return Some(vec![[a, b, *corners.iter().find(|&&c| c != a && c != b)?]]);
    }
    // Axes of the length of the face, with first × second along the normal. They are exact for a face along the axes.
    let size = face.area.sqrt();
    let axis =
        (1..3).fold(0, |best, k| if face.normal[k].abs() < face.normal[best].abs() { k } else { best });
    let first = cross(face.normal, [0, 1, 2].map(|k| f64::from(u8::from(k == axis))));
    let first = first.map(|part| part / norm(first));
    let second = cross(face.normal, first);
    let origin = vertices[*corners.first()? as usize];

    let mut delaunay = Delaunay::new();
    for (count, &vertex) in corners.iter().enumerate() {
        let [x, y] = [first, second].map(|along| dot(sub(vertices[vertex as usize], origin), along) / size);
        let handle =
            delaunay.insert(Node { at: spade::mitigate_underflow(Point2::new(x, y)), vertex }).ok()?;
        if handle.index() != count {
            return None;
        }
    }
    let handle = |vertex: u32| corners.binary_search(&vertex).ok().map(FixedVertexHandle::from_index);
    let rim = rim.iter().map(|&[from, to]| Some([handle(from)?, handle(to)?])).collect::<Option<Vec<_>>>()?;
    for &[from, to] in &rim {
        if from == to || delaunay.try_add_constraint(from, to).len() != 1 {
            return None;
        }
    }
    let lift = |at: Point2<f64>| add(origin, add(scaled(first, size * at.x), scaled(second, size * at.y)));
    // Each new point adds two triangles, so these at most double them.
    let most = corners.len() + corners.len() / 2;
    for _ in 0..PASSES {
        let before = delaunay.num_vertices();
        for needle in needles(&delaunay, &inside(&delaunay, &rim)?) {
            if let Some(at) = cut_off(&delaunay, needle).filter(|_| delaunay.num_vertices() < most) {
                delaunay.insert(Node { at, vertex: vertices.len() as u32 }).ok()?;
                vertices.push(lift(at));
            }
        }
        if delaunay.num_vertices() == before {
            break;
        }
    }
    let triangles = inside(&delaunay, &rim)?.into_iter();
    Some(
        triangles.map(|triangle| delaunay.face(triangle).vertices().map(|node| node.data().vertex)).collect(),
    )
}

/// The triangles that can be reached from the left of the rim; `None` if its right can.
fn inside(
    delaunay: &Delaunay,
    rim: &[[FixedVertexHandle; 2]],
) -> Option<BTreeSet<FixedFaceHandle<InnerTag>>> {
    let rim = rim
        .iter()
        .map(|&[from, to]| delaunay.get_edge_from_neighbors(from, to))
        .collect::<Option<Vec<_>>>()?;
    let (mut found, mut pending) = (BTreeSet::new(), rim.clone());
    while let Some(edge) = pending.pop() {
        let triangle = edge.face().as_inner()?;
        if found.insert(triangle.fix()) {
            pending.extend(
                triangle.adjacent_edges().iter().filter(|own| !own.is_constraint_edge()).map(|own| own.rev()),
            );
        }
    }
    let leaks = rim
        .iter()
        .any(|edge| edge.rev().face().as_inner().is_some_and(|beyond| found.contains(&beyond.fix())));
    (!leaks).then_some(found)
}

/// The corners of each needle, from the start of its shortest edge; the worst first.
fn needles(delaunay: &Delaunay, inside: &BTreeSet<FixedFaceHandle<InnerTag>>) -> Vec<[FixedVertexHandle; 3]> {
    let mut needles = Vec::new();
    for triangle in inside.iter().map(|&triangle| delaunay.face(triangle)) {
        let [a, b, c] = triangle.adjacent_edges();
        let base =
            [b, c].into_iter().fold(a, |best, own| if own.length_2() < best.length_2() { own } else { best });
        let ratio = (triangle.circumcircle().1 / base.length_2()).sqrt();
        needles.extend(
            (ratio > NEEDLE)
                .then(|| (ratio, [base.from(), base.to(), base.next().to()].map(|node| node.fix()))),
        );
    }
    needles.sort_by(|a, b| b.0.total_cmp(&a.0));
    needles.into_iter().map(|needle| needle.1).collect()
}

/// Üngör's off-centre: a point on the bisector of the shortest edge, no further than the circumcentre. There is none if
/// the needle has gone meanwhile, or the rim is in the way.
fn cut_off(delaunay: &Delaunay, [from, to, tip]: [FixedVertexHandle; 3]) -> Option<Point2<f64>> {
    let base = delaunay.get_edge_from_neighbors(from, to).filter(|base| base.next().to().fix() == tip)?;
    let (triangle, [a, b]) = (base.face().as_inner()?, base.positions());
    let reach = REACH.min((triangle.circumcircle().1 / base.length_2() - 0.25).sqrt());
    let at = Point2::new(0.5 * (a.x + b.x) - reach * (b.y - a.y), 0.5 * (a.y + b.y) + reach * (b.x - a.x));
    let at = spade::mitigate_underflow(at);
    let clearance = (CLEARANCE * reach).powi(2) * base.length_2();

    // Walk over the triangles whose circumcircles hold the point: those that it would replace.
    let (mut is_covered, mut seen, mut pending) = (false, BTreeSet::new(), vec![triangle]);
    while let Some(own) = pending.pop() {
        let (centre, square) = own.circumcircle();
        if centre.distance_2(at) < square && seen.insert(own.fix()) {
            is_covered |=
                own.adjacent_edges().iter().all(|edge| edge.side_query(at).is_on_left_side_or_on_line());
            for edge in own.adjacent_edges() {
                if !edge.is_constraint_edge() {
                    pending.extend(edge.rev().face().as_inner());
                } else if edge.distance_2(at) < clearance {
                    return None;
                }
            }
        }
    }
    is_covered.then_some(at)
}
