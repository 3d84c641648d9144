//! One flat triangle in space.

use super::Point;
use super::vector::{
    add, cross, distance, dot, midpoint, nearest_on_segment, norm, scaled, segment_distance, sub,
};

/// A flat triangle by its corners a, b and c. Its points are a + u (b − a) + v (c − a), with the *parameters*
/// u, v ≥ 0 and u + v ≤ 1.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Triangle(pub [Point; 3]);

impl Triangle {
    /// What it has in common with just those that have the same corners, in any order.
    pub(super) fn key(&self) -> [[u64; 3]; 3] {
        // Adding zero turns −0 into 0.
        let mut key = self.0.map(|corner| corner.map(|x| (x + 0.0).to_bits()));
        key.sort_unstable();
        key
    }

    /// The parameters of the corners of each of the [`children`](Self::children).
    #[doc(hidden)]
    pub const CHILDREN: [[[f64; 2]; 3]; 4] = [
        [[0.0, 0.0], [0.5, 0.0], [0.0, 0.5]],
        [[0.5, 0.0], [1.0, 0.0], [0.5, 0.5]],
        [[0.0, 0.5], [0.5, 0.5], [0.0, 1.0]],
        [[0.5, 0.5], [0.0, 0.5], [0.5, 0.0]],
    ];

    /// The point with the parameters `[u, v]`.
    #[inline]
    pub fn point(&self, [u, v]: [f64; 2]) -> Point {
        let [a, b, c] = self.0;
        add(a, add(scaled(sub(b, a), u), scaled(sub(c, a), v)))
    }

    /// Its centre of gravity.
    pub fn centroid(&self) -> Point {
        self.point([1.0 / 3.0; 2])
    }

    #[inline]
    fn twice_vector_area(&self) -> Point {
        cross(sub(self.0[1], self.0[0]), sub(self.0[2], self.0[0]))
    }

    /// Its area.
    #[inline]
    pub fn area(&self) -> f64 {
        0.5 * norm(self.twice_vector_area())
    }

    /// The unit normal, from whose tip the corners run anticlockwise; NaN if there is no area.
    #[inline]
    pub fn normal(&self) -> Point {
        let normal = self.twice_vector_area();
        scaled(normal, 1.0 / norm(normal))
    }

    /// Its longest edge.
    pub fn diameter(&self) -> f64 {
        self.edges().into_iter().map(|[a, b]| distance(a, b)).fold(0.0, f64::max)
    }

    #[inline]
    fn edges(&self) -> [[Point; 2]; 3] {
        let [a, b, c] = self.0;
        [[a, b], [b, c], [c, a]]
    }

    /// The four similar triangles that bisecting its edges gives: those at a, b and c, and the middle one. Two
    /// triangles with a common edge get the same midpoint, bit for bit.
    pub fn children(&self) -> [Self; 4] {
        let [a, b, c] = self.0;
        let [ab, bc, ca] = [midpoint(a, b), midpoint(b, c), midpoint(c, a)];
        [[a, ab, ca], [ab, b, bc], [ca, bc, c], [bc, ca, ab]].map(Self)
    }

    /// The parameters of its point that is nearest to `point`.
    pub fn nearest(&self, point: Point) -> [f64; 2] {
        let ([a, b, c], normal) = (self.0, self.twice_vector_area());
        let (offset, square) = (sub(point, a), dot(normal, normal));
        let u = dot(cross(offset, sub(c, a)), normal) / square;
        let v = dot(cross(sub(b, a), offset), normal) / square;
        if u >= 0.0 && v >= 0.0 && u + v <= 1.0 {
            return [u, v];
        }
        let [ab, bc, ca] = self.edges().map(|edge| nearest_on_segment(point, edge));
        let on_edges =
            [[ab, 0.0], [1.0 - bc, bc], [0.0, 1.0 - ca]].map(|at| (distance(self.point(at), point), at));
        on_edges.into_iter().fold(on_edges[0], |best, own| if own.0 < best.0 { own } else { best }).1
    }

    /// Its distance from `point`.
    pub fn distance(&self, point: Point) -> f64 {
        distance(self.point(self.nearest(point)), point)
    }

    /// Its distance from a triangle that does not pierce it.
    #[doc(hidden)]
    pub fn gap(&self, other: &Self) -> f64 {
        let corners = (0..3).flat_map(|k| [self.distance(other.0[k]), other.distance(self.0[k])]);
        let edges =
            self.edges().into_iter().flat_map(|own| other.edges().map(|edge| segment_distance(own, edge)));
        corners.chain(edges).fold(f64::INFINITY, f64::min)
    }
}
