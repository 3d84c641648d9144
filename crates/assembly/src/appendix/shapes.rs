//! Segments and triangles, in coordinates relative to the element at hand.
//!
//! Halving a segment and bisecting a triangle round a midpoint alike. So pieces that meet share their corners
//! bit for bit, and the singular cases are told apart by equality.

use heatbem_mesh::vector::{Vector, cross, inner, minus};

/// Σ cₖ vₖ.
pub(super) fn combine<const N: usize>(c: [f64; N], v: [Vector; N]) -> Vector {
    [0, 1].map(|axis| (0..N).map(|k| c[k] * v[k][axis]).sum())
}

pub(super) fn square(a: Vector) -> f64 {
    inner(a, a)
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Line(pub Vector, pub Vector);

impl Line {
    pub fn chord(self) -> Vector {
        minus(self.1, self.0)
    }

    pub fn length(self) -> f64 {
        square(self.chord()).sqrt()
    }

    pub fn at(self, fraction: f64) -> Vector {
        combine([1.0, fraction], [self.0, self.chord()])
    }

    pub fn midpoint(self) -> Vector {
        combine([0.5; 2], [self.0, self.1])
    }

    pub fn halves(self) -> [Self; 2] {
        [Self(self.0, self.midpoint()), Self(self.midpoint(), self.1)]
    }

    /// The segment in both directions.
    pub fn both_ways(self) -> [Self; 2] {
        [self, Self(self.1, self.0)]
    }

    pub fn distance(self, x: Vector) -> f64 {
        let foot = inner(minus(x, self.0), self.chord()) / square(self.chord());
        Self(x, self.at(foot.clamp(0.0, 1.0))).length()
    }

    /// The distance from a segment that does not cross this one.
    pub fn gap(self, other: Self) -> f64 {
        let to_other = other.distance(self.0).min(other.distance(self.1));
        to_other.min(self.distance(other.0)).min(self.distance(other.1))
    }
}

/// Three corners, counter-clockwise.
#[derive(Clone, Copy, Debug)]
pub(super) struct Triangle(pub [Vector; 3]);

impl Triangle {
    /// The same triangle, starting from each of its corners.
    pub fn rotations(self) -> [Self; 3] {
        let [a, b, c] = self.0;
        [self, Self([b, c, a]), Self([c, a, b])]
    }

    /// The edge opposite the first corner.
    pub fn base(self) -> Line {
        Line(self.0[1], self.0[2])
    }

    pub fn edges(self) -> [Line; 3] {
        self.rotations().map(Self::base)
    }

    /// The edges from the first corner.
    pub fn legs(self) -> [Vector; 2] {
        [minus(self.0[1], self.0[0]), minus(self.0[2], self.0[0])]
    }

    /// Twice the area; negative if the corners are clockwise.
    pub fn jacobian(self) -> f64 {
        let [first, second] = self.legs();
        cross(first, second)
    }

    pub fn diameter(self) -> f64 {
        self.edges().map(Line::length).into_iter().fold(0.0, f64::max)
    }

    /// The image of a point of the reference triangle.
    pub fn at(self, [y, z]: [f64; 2]) -> Vector {
        let [first, second] = self.legs();
        combine([1.0, y, z], [self.0[0], first, second])
    }

    pub fn distance(self, x: Vector) -> f64 {
        if self.edges().iter().all(|edge| cross(edge.chord(), minus(x, edge.0)) >= 0.0) {
            return 0.0;
        }
        self.edges().map(|edge| edge.distance(x)).into_iter().fold(f64::INFINITY, f64::min)
    }

    /// The distance from a segment that does not enter the triangle.
    pub fn gap(self, segment: Line) -> f64 {
        self.edges().map(|edge| edge.gap(segment)).into_iter().fold(f64::INFINITY, f64::min)
    }

    /// The halves on both sides of the line from the first corner to the middle of the base.
    pub fn bisect_base(self) -> [Self; 2] {
        self.base().halves().map(|half| Self([self.0[0], half.0, half.1]))
    }

    /// The halves at the longest edge. However often this is repeated, the smallest angle at most halves.
    pub fn bisect(self) -> [Self; 2] {
        let longer = |a: Self, b: Self| if b.base().length() > a.base().length() { b } else { a };
        self.rotations().into_iter().fold(self, longer).bisect_base()
    }
}
