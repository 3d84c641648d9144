//! A flat convex quadrilateral, as the bilinear image of the unit square. Not covered by semver.

use super::vector::{add, between, cross, distance, dot, nearest_on_segment, norm, scaled, sub};
use super::{Point, Triangle};

/// The parameters of a rectangle within the unit square: a range in each direction.
pub type Ranges = [[f64; 2]; 2];

pub const WHOLE: Ranges = [[0.0, 1.0]; 2];

/// The corner at the parameters (u, v) is `self.0[u][v]`. In a triangle, the two with v = 1 are one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Cell(pub [[Point; 2]; 2]);

impl Cell {
    /// The tip of a triangle is one point to the last bit. Else its rounding would be an edge that points anywhere.
    #[inline]
    pub fn point(&self, [u, v]: [f64; 2]) -> Point {
        let [start, end] = self.0.map(|[low, high]| if v == 1.0 { high } else { between(low, high, v) });
        between(start, end, u)
    }

    /// The derivatives by u and by v.
    #[inline]
    pub fn tangents(&self, [u, v]: [f64; 2]) -> [Point; 2] {
        let [[a, d], [b, c]] = self.0;
        [between(sub(b, a), sub(c, d), v), between(sub(d, a), sub(c, b), u)]
    }

    /// The derivative by both.
    #[inline]
    pub fn twist(&self) -> Point {
        let [[a, d], [b, c]] = self.0;
        sub(sub(c, d), sub(b, a))
    }

    /// The point `step` beyond the parameters `from`, less the point there, without cancellation.
    #[inline]
    pub fn offset(&self, from: [f64; 2], [du, dv]: [f64; 2]) -> Point {
        let [by_u, by_v] = self.tangents(from);
        add(add(scaled(by_u, du), scaled(by_v, dv)), scaled(self.twist(), du * dv))
    }

    /// The area over that in the parameters. It is linear in them.
    #[inline]
    pub fn jacobian(&self, at: [f64; 2]) -> f64 {
        let [by_u, by_v] = self.tangents(at);
        norm(cross(by_u, by_v))
    }

    pub fn normal(&self) -> Point {
        let [by_u, by_v] = self.tangents([0.5; 2]);
        scaled(cross(by_u, by_v), self.jacobian([0.5; 2]).recip())
    }

    pub fn part(&self, [us, vs]: Ranges) -> Self {
        Self(us.map(|u| vs.map(|v| self.point([u, v]))))
    }

    /// The same in coordinates that count from `origin`.
    pub fn seen_from(&self, origin: Point) -> Self {
        Self(self.0.map(|corners| corners.map(|corner| sub(corner, origin))))
    }

    /// The edge on which the parameter of a `direction` is at its start (0) or its `end` (1).
    pub fn edge(&self, direction: usize, end: usize) -> [Point; 2] {
        if direction == 0 { self.0[end] } else { self.0.map(|corners| corners[end]) }
    }

    /// The longest line of each direction.
    pub fn widths(&self) -> [f64; 2] {
        let length = |[start, end]: [Point; 2]| distance(start, end);
        [1, 0].map(|across| length(self.edge(across, 0)).max(length(self.edge(across, 1))))
    }

    pub fn corners(&self) -> impl Iterator<Item = Point> + use<> {
        self.0.into_iter().flatten()
    }

    /// For each direction and end, where on that edge the origin is nearest, and the distance from there.
    pub fn nearest_on_edges(&self) -> [[(f64, f64); 2]; 2] {
        let nearest = |edge: [Point; 2]| {
            let share = nearest_on_segment([0.0; 3], edge);
            (share, norm(between(edge[0], edge[1], share)))
        };
        [0, 1].map(|direction| [0, 1].map(|end| nearest(self.edge(direction, end))))
    }

    /// Whether the origin lies right above or below it, along its `normal`.
    pub fn is_under_origin(&self, normal: Point) -> bool {
        let [[a, d], [b, c]] = self.0;
        [[a, b], [b, c], [c, d], [d, a]]
            .iter()
            .all(|&[from, to]| dot(cross(from, sub(to, from)), normal) >= 0.0)
    }

    /// The parameters of its point that is nearest to `point`.
    pub fn nearest(&self, point: Point) -> [f64; 2] {
        let [[a, d], [b, c]] = self.0;
        let on = |half: Triangle| half.point(half.nearest(point));
        let lower = on(Triangle([a, b, c]));
        let upper = if c == d { lower } else { on(Triangle([a, c, d])) };
        self.parameters(if distance(upper, point) < distance(lower, point) { upper } else { lower })
    }

    /// The parameters of a point on it. The lines of equal v do not cross, so bisection finds that through the point.
    fn parameters(&self, point: Point) -> [f64; 2] {
        let normal = self.normal();
        let [mut low, mut high] = [0.0, 1.0];
        for _ in 0..f64::MANTISSA_DIGITS {
            let v = f64::midpoint(low, high);
            let along = self.tangents([0.0, v])[0];
            if dot(cross(along, sub(point, self.point([0.0, v]))), normal) > 0.0 {
                low = v;
            } else {
                high = v;
            }
        }
        [nearest_on_segment(point, [0.0, 1.0].map(|u| self.point([u, low]))), low]
    }
}
