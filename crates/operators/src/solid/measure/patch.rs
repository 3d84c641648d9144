//! Points, segments and triangles, and the patches into which they are cut for Gauss rules.

use heatbem_mesh::solid::vector::{between, distance, dot, midpoint, nearest_on_segment, norm, shortest_way};
use heatbem_mesh::solid::{Point, Triangle};
use heatbem_quadrature::cached::gauss;

use crate::solid::basis::CORNERS;

/// A point, with its parameters in the triangle that carries the polynomials.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Vertex {
    pub x: Point,
    pub at: [f64; 2],
}

impl Vertex {
    #[inline(always)]
    fn towards(self, other: Self, share: f64) -> Self {
        let at = |k: usize| self.at[k] + share * (other.at[k] - self.at[k]);
        Self { x: between(self.x, other.x, share), at: [at(0), at(1)] }
    }
}

/// A point, a segment or a triangle. The last vertex is repeated to make three.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Simplex {
    pub vertices: [Vertex; 3],
    pub dimension: usize,
}

impl Simplex {
    pub fn point(x: Point) -> Self {
        Self { vertices: [Vertex { x, at: [0.0; 2] }; 3], dimension: 0 }
    }

    pub fn triangle(triangle: &Triangle) -> Self {
        Self { vertices: [0, 1, 2].map(|k| Vertex { x: triangle.0[k], at: CORNERS[k] }), dimension: 2 }
    }

    /// The face opposite a vertex, of a segment or a triangle.
    pub fn without(&self, vertex: usize) -> Self {
        let dimension = self.dimension - 1;
        let others = [0, 1, 2].map(|k: usize| k.min(dimension)).map(|k| k + usize::from(k >= vertex));
        Self { vertices: others.map(|k| self.vertices[k]), dimension }
    }

    /// The numbers, in both, of a common vertex.
    pub fn common_vertex(&self, other: &Self) -> Option<[usize; 2]> {
        let mut pairs = (0..=self.dimension).flat_map(|i| (0..=other.dimension).map(move |j| [i, j]));
        pairs.find(|&[i, j]| self.vertices[i].x == other.vertices[j].x)
    }

    /// One patch with the sharpest corner as its apex, so that a needle is long in s and short in t. A flat triangle
    /// without a short edge is two needles.
    pub fn patches(&self) -> impl Iterator<Item = Patch> + Clone + use<> {
        let whole = |vertices, share| Patch::new(vertices, self.dimension == 2, share, [[0.0, 1.0]; 2]);
        if self.dimension < 2 {
            return [Some(whole(self.vertices, 1.0)), None].into_iter().flatten();
        }
        let opposite =
            [0, 1, 2].map(|k| distance(self.vertices[(k + 1) % 3].x, self.vertices[(k + 2) % 3].x));
        let mut order = [0, 1, 2];
        order.sort_by(|&i, &j| opposite[i].total_cmp(&opposite[j]));
        let [a, b, c] = order.map(|k| self.vertices[k]);
        let share = nearest_on_segment(c.x, [a.x, b.x]);
        let foot = a.towards(b, share);
        // From here on, halving the short edge would cost more patches than the second needle does.
        if 4.0 * distance(foot.x, c.x) < opposite[order[0]] {
            [Some(whole([a, foot, c], share)), Some(whole([b, foot, c], 1.0 - share))].into_iter().flatten()
        } else {
            [Some(whole([a, b, c], 1.0)), None].into_iter().flatten()
        }
    }
}

/// The points a + s (b − a + t (c − b)) of a simplex, for s and t in two ranges.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Patch {
    vertices: [Vertex; 3],
    pub is_triangle: bool,
    /// The share that the simplex abc has of the one over which means are taken.
    share: f64,
    ranges: [[f64; 2]; 2],
    pub corners: [Point; 4],
    /// Its greatest length along s and along t.
    pub lengths: [f64; 2],
}

impl Patch {
    fn new(vertices: [Vertex; 3], is_triangle: bool, share: f64, ranges: [[f64; 2]; 2]) -> Self {
        let ([a, b, c], [s, t]) = (vertices.map(|vertex| vertex.x), ranges);
        let corners = [0, 1, 2, 3].map(|k| between(a, between(b, c, t[k % 2]), s[k / 2]));
        let [p, q, r, u] = corners;
        let lengths = [distance(p, r).max(distance(q, u)), distance(r, u)];
        Self { vertices, is_triangle, share, ranges, corners, lengths }
    }

    /// The halves along s (`direction` 0) or t.
    pub fn halves(&self, direction: usize) -> [Self; 2] {
        let [start, end] = self.ranges[direction];
        [[start, 0.5 * (start + end)], [0.5 * (start + end), end]].map(|half| {
            let mut ranges = self.ranges;
            ranges[direction] = half;
            Self::new(self.vertices, self.is_triangle, self.share, ranges)
        })
    }

    /// Visits the points of a Gauss rule with so many points along s and t, with their weights in the mean.
    #[inline(always)]
    pub fn for_points(&self, orders: [usize; 2], mut visit: impl FnMut(Vertex, f64)) {
        let ([a, b, c], [[s0, s1], [t0, t1]]) = (self.vertices, self.ranges);
        let (along, size) = (gauss(orders[0]), self.share * (s1 - s0) * (t1 - t0));
        for (t, across) in gauss(orders[1]).iter() {
            let base = b.towards(c, t0 + t * (t1 - t0));
            for (s, weight) in along.iter() {
                let s = s0 + s * (s1 - s0);
                visit(
                    a.towards(base, s),
                    size * across * weight * if self.is_triangle { 2.0 * s } else { 1.0 },
                );
            }
        }
    }

    /// Its middle line in the longer direction.
    fn axis(&self) -> [Point; 2] {
        let [p, q, r, u] = self.corners;
        if self.lengths[0] >= self.lengths[1] {
            [midpoint(p, q), midpoint(r, u)]
        } else {
            [midpoint(p, r), midpoint(q, u)]
        }
    }

    /// A lower bound of the distance to another patch, which may be negative: the widest empty slab between the two,
    /// across the shortest way between their axes or across one of the unit `normals`.
    pub fn separation(&self, other: &Self, normals: &[Point]) -> f64 {
        let slab = |direction: Point| {
            let [own, theirs] = [self, other].map(|patch| {
                let [p, q, r, u] = patch.corners.map(|corner| dot(corner, direction));
                [p.min(q).min(r.min(u)), p.max(q).max(r.max(u))]
            });
            (theirs[0] - own[1]).max(own[0] - theirs[1])
        };
        let way = shortest_way(self.axis(), other.axis());
        normals
            .iter()
            .map(|&normal| slab(normal))
            .fold(slab(way) / norm(way).max(f64::MIN_POSITIVE), f64::max)
    }
}
