//! A flat triangle in space.

use crate::Error;

pub(crate) type Point = [f64; 3];

/// Below this height, as a share of the longest edge or of the coordinates, rounding decides the area and the normal.
const THINNEST: f64 = 1e-13;

/// A flat triangle in space with the corners a, b and c. The node `[u, v]` of a rule is its point a + u (b − a) + v (c − a).
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Triangle {
    corners: [Point; 3],
}

impl Triangle {
    /// # Errors
    /// [`Error::NotFinite`] if a coordinate is not; [`Error::DegenerateTriangle`] if the corners lie on a line, within rounding.
    pub fn new(corners: [[f64; 3]; 3]) -> Result<Self, Error> {
        corners.into_iter().try_for_each(check_point)?;
        let triangle = Self { corners };
        let (diameter, jacobian) = (triangle.diameter(), triangle.jacobian());
        let size = corners.as_flattened().iter().fold(diameter, |size, x| size.max(x.abs()));
        if jacobian.is_normal() && jacobian > THINNEST * size * diameter {
            Ok(triangle)
        } else {
            Err(Error::DegenerateTriangle { corners })
        }
    }

    /// a, b and c.
    pub fn corners(&self) -> [[f64; 3]; 3] {
        self.corners
    }

    /// a + u (b − a) + v (c − a).
    #[inline]
    pub fn point(&self, [u, v]: [f64; 2]) -> [f64; 3] {
        let [a, b, c] = self.corners;
        [0, 1, 2].map(|k| a[k] + u * (b[k] - a[k]) + v * (c[k] - a[k]))
    }

    /// Twice the area, which turns du dv into the area.
    pub fn jacobian(&self) -> f64 {
        length(self.cross())
    }

    /// The unit normal, round which a, b and c turn anticlockwise.
    pub fn normal(&self) -> [f64; 3] {
        self.cross().map(|x| x / self.jacobian())
    }

    /// The longest edge.
    pub fn diameter(&self) -> f64 {
        let [a, b, c] = self.corners;
        length(minus(a, b)).max(length(minus(b, c))).max(length(minus(c, a)))
    }

    fn cross(&self) -> Point {
        let [a, b, c] = self.corners;
        let (p, q) = (minus(b, a), minus(c, a));
        [p[1] * q[2] - p[2] * q[1], p[2] * q[0] - p[0] * q[2], p[0] * q[1] - p[1] * q[0]]
    }
}

pub(crate) fn check_point(point: Point) -> Result<(), Error> {
    match point.into_iter().find(|x| !x.is_finite()) {
        Some(value) => Err(Error::NotFinite { what: "coordinate", value }),
        None => Ok(()),
    }
}

pub(crate) fn minus(a: Point, b: Point) -> Point {
    [a[0] - b[0], a[1] - b[1], a[2] - b[2]]
}

pub(crate) fn dot(a: Point, b: Point) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

pub(crate) fn length(a: Point) -> f64 {
    dot(a, a).sqrt()
}
