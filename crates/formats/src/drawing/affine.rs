//! Affine maps of the plane.

use heatbem::Point;
use heatbem::mesh::vector::{Vector, plus, scaled};

/// x ↦ origin + x₀ axes₀ + x₁ axes₁.
#[derive(Clone, Copy)]
pub(super) struct Affine {
    axes: [Vector; 2],
    origin: Point,
}

impl Affine {
    pub fn scaling([x, y]: [f64; 2]) -> Self {
        Self { axes: [[x, 0.0], [0.0, y]], origin: [0.0; 2] }
    }

    pub fn shift(origin: Vector) -> Self {
        Self { origin, ..Self::scaling([1.0; 2]) }
    }

    pub fn rotation(degrees: f64) -> Self {
        let [cos, sin] = direction(degrees);
        Self { axes: [[cos, sin], [-sin, cos]], origin: [0.0; 2] }
    }

    /// This map, applied to the result of `first`.
    pub fn after(&self, first: &Self) -> Self {
        Self { axes: first.axes.map(|axis| self.vector(axis)), origin: self.point(first.origin) }
    }

    pub fn vector(&self, [x, y]: Vector) -> Vector {
        plus(scaled(self.axes[0], x), scaled(self.axes[1], y))
    }

    pub fn point(&self, point: Point) -> Point {
        plus(self.origin, self.vector(point))
    }
}

/// The unit vector at an angle, exact at the multiples of 90°.
pub(super) fn direction(degrees: f64) -> Vector {
    let degrees = degrees.rem_euclid(360.0);
    let (sin, cos) = (degrees % 90.0).to_radians().sin_cos();
    (0..(degrees / 90.0) as u32).fold([cos, sin], |[x, y], _| [-y, x])
}
