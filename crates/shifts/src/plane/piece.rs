//! A panel on a curve: its interval and its degree, its shape, and how it is refined.

use heatbem_kernels::small_matrix::dot;
use heatbem_mesh::vector::{Vector, cross, inner, minus, norm, project_origin};
use heatbem_quadrature::cached::gauss;

use super::curve::Curve;
use crate::legendre;
use crate::marking::Mark;

/// The further degrees of the estimate. One alone may vanish by symmetry, or at the very point of a probe: on the random
/// problems it then missed by a factor of up to 50.
pub(super) const HIGHER: usize = 2;
/// The highest degree of the solution. Beyond it, halving gains as much for each unknown.
pub(super) const MOST_DEGREE: usize = 9;
/// The panel at a corner is this share of the one that it is cut from: about the best for singularities like r^α.
pub(super) const GRADING: f64 = 0.2;
/// No panel is shorter than this share of its side, which the parameter then still resolves to five digits.
pub(super) const SHORTEST: f64 = 1e-11;
/// What a further degree gains on a smooth panel, whose nearest corner is at least a quarter of it away; what a halving gains
/// at the least; and what a panel gains by no longer touching the corner. Measured on the reference problems.
const GAIN_OF_DEGREE: f64 = 6.0;
const GAIN_OF_HALVING: f64 = 12.0;
const GAIN_OF_LEAVING: f64 = 6.0;
/// Where the coefficients fall by less than this, the panel is too wide for its degree to pay.
const SLOW_DECAY: f64 = 0.5;
/// At a corner the degree gains only like a power, which beats cutting up to about this degree.
const CORNER_DEGREE: usize = 3;
/// Beyond this exponent the logarithms of mixed conditions decide, and the tails do not get smaller.
const MOST_EXPONENT: f64 = 1.5;
/// The velocity is expanded in so many polynomials, to find how smooth it is.
const PROBING: usize = 12;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Piece {
    pub curve: usize,
    /// The parameters of its ends.
    pub range: [f64; 2],
    /// Of the solution. The estimate has `HIGHER` more.
    pub degree: usize,
    /// At each end that is a corner: α, if the temperature goes like r^α there.
    pub exponents: [Option<f64>; 2],
}

impl Piece {
    pub fn share(&self) -> f64 {
        self.range[1] - self.range[0]
    }

    pub fn parameter(&self, xi: f64) -> f64 {
        if xi == 1.0 { self.range[1] } else { self.range[0] + xi * self.share() }
    }

    /// The two parts on either side of `xi`.
    pub fn cut(&self, xi: f64) -> [Self; 2] {
        let s = self.parameter(xi);
        [
            Self { range: [self.range[0], s], exponents: [self.exponents[0], None], ..*self },
            Self { range: [s, self.range[1]], exponents: [None, self.exponents[1]], ..*self },
        ]
    }

    fn exponent(&self) -> Option<f64> {
        self.exponents.into_iter().flatten().reduce(f64::min).map(|exponent| exponent.min(MOST_EXPONENT))
    }

    /// At a corner, the error falls like h^2α / p^4α. This is what so many `more` degrees leave of it.
    fn left_by(&self, more: usize) -> Option<f64> {
        Some(((self.degree + 1) as f64 / (self.degree + 1 + more) as f64).powf(4.0 * self.exponent()?))
    }

    pub fn singular_tail(&self) -> Option<f64> {
        self.left_by(HIGHER).map(|left| left / (1.0 - left))
    }

    /// Adds the pieces that meet a `mark` to the `refined` ones.
    pub fn refine(mut self, Mark { mut reduction, decay }: Mark, refined: &mut Vec<Self>) {
        while let Some(left) = self.left_by(1).filter(|_| reduction > 1.0 && self.degree < CORNER_DEGREE) {
            reduction *= left;
            self.degree += 1;
        }
        if reduction <= 1.0 || self.share() * GRADING < SHORTEST {
            return refined.push(self);
        }
        let halved = |refined: &mut Vec<Self>, gain: f64| {
            self.cut(0.5)
                .into_iter()
                .for_each(|half| half.refine(Mark { reduction: reduction / gain, decay: 0.0 }, refined));
        };
        match (self.exponents, self.exponent()) {
            ([Some(_), Some(_)], Some(exponent)) => halved(refined, 4f64.powf(exponent)),
            ([start, _], Some(exponent)) => {
                let at_corner = Mark { reduction: reduction * GRADING.powf(2.0 * exponent), decay: 0.0 };
                let beside = Mark { reduction: reduction / GAIN_OF_LEAVING, decay: 0.0 };
                let (xi, marks) = if start.is_some() {
                    (GRADING, [at_corner, beside])
                } else {
                    (1.0 - GRADING, [beside, at_corner])
                };
                self.cut(xi).into_iter().zip(marks).for_each(|(part, mark)| part.refine(mark, refined));
            }
            _ => {
                let degree = self.degree + (reduction.ln() / GAIN_OF_DEGREE.ln()).ceil() as usize;
                if decay > SLOW_DECAY || degree > MOST_DEGREE {
                    halved(refined, GAIN_OF_HALVING);
                } else {
                    refined.push(Self { degree, ..self });
                }
            }
        }
    }
}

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
