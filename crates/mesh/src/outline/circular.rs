//! Circles and circular arcs as chains.

use std::f64::consts::{FRAC_PI_2, FRAC_PI_8, PI, TAU};

use crate::shape::{Anchor, Arc, Chain, DEGREE};
use crate::vector::{Vector, norm, scaled};
use crate::{Point, Span};

/// The curve with γ′(s) = velocity · e^(i angle s), in complex notation.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Circular {
    velocity: Vector,
    angle: f64,
}

fn rotated([x, y]: Vector, angle: f64) -> Vector {
    let (sin, cos) = angle.sin_cos();
    [cos * x - sin * y, sin * x + cos * y]
}

impl Circular {
    /// The arc that turns by `angle`, with 0 < |angle| < 2π, between two points.
    pub fn arc(start: Anchor, end: Anchor, angle: f64) -> (Self, Chain) {
        let half = 0.5 * angle;
        let shape = Self { velocity: scaled(rotated(end.minus(start), -half), half / half.sin()), angle };
        (shape, shape.between(start, end))
    }

    /// The circle, counter-clockwise from angle 0, with its symmetry under quarter turns kept exactly.
    pub fn circle(center: Point, radius: f64) -> (Self, Chain) {
        let shape = Self { velocity: [0.0, TAU * radius], angle: TAU };
        let chain = shape.chain(|s| {
            let within_quadrant = rotated([radius, 0.0], FRAC_PI_2 * (4.0 * s).fract());
            let offset = (0..(4.0 * s) as u32).fold(within_quadrant, |[x, y], _| [-y, x]);
            Anchor::from(center).shifted(offset)
        });
        (shape, chain)
    }

    /// The part from `s0` to `s1`, with its own parameter.
    pub fn part(self, [s0, s1]: [f64; 2]) -> Self {
        let velocity = scaled(rotated(self.velocity, self.angle * s0), s1 - s0);
        Self { velocity, angle: self.angle * (s1 - s0) }
    }

    /// The same curve with the parameter 1 − s.
    pub fn reversed(self) -> Self {
        self.part([1.0, 0.0])
    }

    /// The vector from the start to the centre.
    pub fn to_center(self) -> Vector {
        scaled([-self.velocity[1], self.velocity[0]], 1.0 / self.angle)
    }

    /// This curve, adjusted to ends that lie very near its own.
    pub fn stretched(self, start: Anchor, end: Anchor) -> (Self, Chain) {
        // Towards a full turn the chord no longer determines the circle, so the last piece takes up the difference.
        if self.angle.abs() <= 1.5 * PI {
            Self::arc(start, end, self.angle)
        } else {
            (self, self.between(start, end))
        }
    }

    /// The chain with the given ends, which must lie on the curve.
    pub fn between(self, start: Anchor, end: Anchor) -> Chain {
        self.chain(|s| {
            // γ(s) − γ(0), in a form that does not cancel however large the radius.
            let half = 0.5 * self.angle * s;
            let offset = scaled(rotated(self.velocity, half), 2.0 * half.sin() / self.angle);
            if s == 1.0 { end } else { start.shifted(offset) }
        })
    }

    /// Pieces turn by at most π/8, so the Taylor remainder is below (π/16)^12 / 12! < 1e-17 of the radius.
    fn chain(self, point: impl Fn(f64) -> Anchor) -> Chain {
        let count = ((self.angle.abs() / FRAC_PI_8 - 1e-9).ceil() as u64).next_power_of_two();
        let pieces = (0..count).map(|index| {
            let span = Span::new(0, count.ilog2(), index);
            let [s0, s1] = span.fractions();
            let half_width = 0.5 * (s1 - s0);
            let mut taylor = [[0.0; 2]; DEGREE + 1];
            taylor[1] = scaled(rotated(self.velocity, self.angle * (s0 + half_width)), half_width);
            for k in 2..=DEGREE {
                let [x, y] = taylor[k - 1];
                taylor[k] = scaled([-y, x], self.angle * half_width / k as f64);
            }
            (span, Arc::curved(point(s0), point(s1), &taylor))
        });
        Chain::with_constant_speed(norm(self.velocity), pieces.collect())
    }
}
