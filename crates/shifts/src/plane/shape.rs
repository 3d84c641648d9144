//! The shape of a piece of a curve.

use heatbem_kernels::small_matrix::dot;
use heatbem_mesh::vector::{Vector, cross, inner, minus, norm, project_origin};
use heatbem_quadrature::cached::gauss;

use super::curve::Curve;
use crate::legendre;
use crate::piece::Piece;

/// The velocity is expanded in so many polynomials, to find how smooth it is.
const PROBING: usize = 12;

/// What distances and rules need to know of a piece.
#[derive(Clone, Copy, Debug)]
pub(super) struct Shape {
    pub ends: [Vector; 2],
    pub width: f64,
    /// The angle that its tangent turns through, either way.
    pub turning: f64,
    /// The last Legendre coefficients of its velocity, over the first.
    pub roughness: f64,
}

impl Shape {
    pub fn of(piece: &Piece, curve: &Curve) -> Self {
        let ends = piece.range.map(|s| curve.point(s));
        if curve.is_straight() {
            return Self {
                ends,
                width: piece.share() * norm(curve.velocity(0.0)),
                turning: 0.0,
                roughness: 0.0,
            };
        }
        let rule = gauss(PROBING);
        let velocities: Vec<Vector> =
            rule.nodes().iter().map(|&xi| curve.velocity(piece.parameter(xi))).collect();
        let speed: f64 =
            velocities.iter().zip(rule.weights()).map(|(&velocity, weight)| weight * norm(velocity)).sum();
        let turns = velocities.windows(2).map(|two| cross(two[0], two[1]).atan2(inner(two[0], two[1])).abs());
        let coefficient = |degree: usize, axis: usize| {
            let values: Vec<f64> = velocities.iter().map(|velocity| velocity[axis]).collect();
            dot(legendre::analysis(PROBING).row(degree), &values).abs()
        };
        let last: f64 =
            (PROBING - 2..PROBING).map(|degree| coefficient(degree, 0) + coefficient(degree, 1)).sum();
        Self { ends, width: piece.share() * speed, turning: turns.sum(), roughness: last / speed }
    }

    /// The Bernstein parameter of the ellipse in which its points are analytic.
    pub fn smoothness(&self) -> f64 {
        self.roughness.powf(-1.0 / (PROBING - 2) as f64)
    }

    /// Where along its chord a point is nearest, and the distance from there.
    pub fn nearest(&self, point: Vector) -> (f64, f64) {
        project_origin(minus(self.ends[0], point), minus(self.ends[1], self.ends[0]))
    }
}
