//! The plane of a slice.

use std::fmt;

use heatbem::solid::Point;

use crate::text::exact;

/// A plane across one of the axes, by its coordinate there. It displays as `z = 0.5`.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Plane {
    /// The points with this x. Pictures have y to the right and z upwards.
    X(f64),
    /// The points with this y. Pictures have x to the right and z upwards.
    Y(f64),
    /// The points with this z. Pictures have x to the right and y upwards.
    Z(f64),
}

pub(crate) const AXES: [&str; 3] = ["x", "y", "z"];

impl Plane {
    pub(crate) fn across(axis: usize, level: f64) -> Self {
        [Self::X, Self::Y, Self::Z][axis](level)
    }

    /// The axis that it crosses, and where.
    pub(crate) fn crossing(self) -> (usize, f64) {
        match self {
            Self::X(level) => (0, level),
            Self::Y(level) => (1, level),
            Self::Z(level) => (2, level),
        }
    }

    /// The axes that run to the right and upwards in it.
    pub(crate) fn axes(self) -> [usize; 2] {
        [[1, 2], [0, 2], [0, 1]][self.crossing().0]
    }

    /// The coordinates of a point along those axes.
    pub(crate) fn flatten(self, point: Point) -> [f64; 2] {
        self.axes().map(|axis| point[axis])
    }

    /// Its point with these coordinates.
    pub(crate) fn lift(self, [a, b]: [f64; 2]) -> Point {
        let (mut point, [first, second]) = ([self.crossing().1; 3], self.axes());
        (point[first], point[second]) = (a, b);
        point
    }
}

impl fmt::Display for Plane {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (axis, level) = self.crossing();
        write!(f, "{} = {}", AXES[axis], exact(level + 0.0))
    }
}
