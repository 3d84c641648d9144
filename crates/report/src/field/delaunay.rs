//! A constrained Delaunay triangulation in coordinates of order one.

use std::collections::HashMap;

use heatbem::{Boundary, Point};
use spade::handles::{FaceHandle, FixedVertexHandle, InnerTag};
use spade::{CdtEdge, ConstrainedDelaunayTriangulation, HasPosition, Point2, Triangulation};

#[derive(Debug, Clone, Copy)]
pub(super) struct Vertex {
    /// In the user's coordinates, kept so that no rounding moves it off the boundary.
    pub point: Point,
    /// The distance from the boundary.
    pub depth: f64,
    position: Point2<f64>,
}

impl HasPosition for Vertex {
    type Scalar = f64;

    fn position(&self) -> Point2<f64> {
        self.position
    }
}

pub(super) type Face<'a> = FaceHandle<'a, InnerTag, Vertex, (), CdtEdge<()>, ()>;

/// Spade takes coordinates of a limited range only, and circumcentres far from the origin lose digits. So
/// positions are shifted to the boundary and scaled by a power of two.
pub(super) struct Delaunay {
    pub cdt: ConstrainedDelaunayTriangulation<Vertex>,
    origin: Point,
    unit: f64,
}

impl Delaunay {
    /// Triangulates points, each with its depth, and gives the vertex of each; equal points share one.
    /// `None` if a point is not finite.
    pub fn new(
        boundary: &Boundary,
        points: impl Iterator<Item = (Point, f64)>,
    ) -> Option<(Self, Vec<FixedVertexHandle>)> {
        let unit = 2f64.powi(boundary.diameter().log2() as i32);
        let mut delaunay = Delaunay { cdt: Default::default(), origin: boundary.bounding_box()[0], unit };
        let (mut vertices, mut known) = (Vec::new(), HashMap::new());
        let handles = points.map(|(point, depth)| {
            let vertex = delaunay.vertex(point, depth);
            // Adding 0 turns −0 into +0.
            let key = [vertex.position.x, vertex.position.y].map(|x| (x + 0.0).to_bits());
            *known.entry(key).or_insert_with(|| {
                vertices.push(vertex);
                FixedVertexHandle::from_index(vertices.len() - 1)
            })
        });
        let handles = handles.collect();
        delaunay.cdt = ConstrainedDelaunayTriangulation::bulk_load_cdt(vertices, Vec::new()).ok()?;
        Some((delaunay, handles))
    }

    fn vertex(&self, point: Point, depth: f64) -> Vertex {
        let [x, y] = [0, 1].map(|axis| (point[axis] - self.origin[axis]) / self.unit);
        Vertex { point, depth, position: spade::mitigate_underflow(Point2::new(x, y)) }
    }

    pub fn len(&self) -> usize {
        self.cdt.num_vertices()
    }

    /// Inserts a point, looking for its place from the vertex `near`. `None` if it is not finite.
    pub fn insert(&mut self, point: Point, depth: f64, near: FixedVertexHandle) -> Option<FixedVertexHandle> {
        self.cdt.insert_with_hint(self.vertex(point, depth), near).ok()
    }

    /// The centre and radius of the circle through a face's vertices, in the user's coordinates.
    pub fn circumcircle(&self, face: Face<'_>) -> (Point, f64) {
        let (centre, radius_squared) = face.circumcircle();
        let centre = [self.origin[0] + centre.x * self.unit, self.origin[1] + centre.y * self.unit];
        (centre, radius_squared.sqrt() * self.unit)
    }

    /// The faces that are reached from far away across an odd number of constraints.
    pub fn faces_in_domain(&self) -> impl Iterator<Item = Face<'_>> {
        let mut inside = vec![None; self.cdt.num_all_faces()];
        let mut open: Vec<_> = self.cdt.convex_hull().map(|edge| (edge, false)).collect();
        while let Some((edge, left_is_inside)) = open.pop() {
            let Some(face) = edge.rev().face().as_inner() else { continue };
            if inside[face.index()].is_none() {
                let is_inside = left_is_inside != edge.is_constraint_edge();
                inside[face.index()] = Some(is_inside);
                open.extend(face.adjacent_edges().map(|edge| (edge, is_inside)));
            }
        }
        self.cdt.inner_faces().filter(move |face| inside[face.index()] == Some(true))
    }
}
