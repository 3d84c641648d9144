//! A part of a sphere.

use super::cone::along;
use crate::solid::Point;
use crate::solid::cell::Ranges;
use crate::solid::vector::{add, distance, dot, norm, scaled, sub};

/// A rectangle on a face of a cube, projected from its centre: the directions n + tan α e₁ + tan β e₂, with α linear in u and β in v.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Dome {
    pub(crate) centre: Point,
    pub(crate) radius: f64,
    /// e₁, e₂ and n.
    pub(crate) frame: [Point; 3],
    /// The ends of α and of β.
    pub(crate) angles: Ranges,
}

impl Dome {
    pub(super) fn at(&self, parameters: [f64; 2]) -> (Point, [Point; 2]) {
        let slopes = [0, 1].map(|k| along(self.angles[k], parameters[k]).tan());
        let on_cube =
            add(self.frame[2], add(scaled(self.frame[0], slopes[0]), scaled(self.frame[1], slopes[1])));
        let length = norm(on_cube);
        let outward = scaled(on_cube, length.recip());
        let tangent = |k: usize| {
            let speed = (1.0 + slopes[k] * slopes[k]) * (self.angles[k][1] - self.angles[k][0]);
            scaled(sub(self.frame[k], scaled(outward, slopes[k] / length)), speed * self.radius / length)
        };
        (add(self.centre, scaled(outward, self.radius)), [tangent(0), tangent(1)])
    }

    pub(super) fn part(&self, ranges: Ranges) -> Self {
        Self { angles: [0, 1].map(|k| ranges[k].map(|share| along(self.angles[k], share))), ..*self }
    }

    /// The nearest point lies in the direction of the `point`, or else on an edge. The edges are great circles.
    pub(super) fn nearest(&self, point: Point) -> [f64; 2] {
        let offset = self.frame.map(|axis| dot(sub(point, self.centre), axis));
        let share = |k: usize, angle: f64| {
            let [start, end] = self.angles[k];
            ((angle - start) / (end - start)).clamp(0.0, 1.0)
        };
        let within = [0, 1].map(|k| share(k, offset[k].atan2(offset[2])));
        if within.iter().all(|&x| 0.0 < x && x < 1.0) {
            return within;
        }
        let on_edge = |(k, end): (usize, usize)| {
            let slope = self.angles[k][end].tan();
            let mut at = [end as f64; 2];
            at[1 - k] =
                share(1 - k, ((1.0 + slope * slope) * offset[1 - k]).atan2(offset[2] + slope * offset[k]));
            (distance(self.at(at).0, point), at)
        };
        let on_edges = [(0, 0), (0, 1), (1, 0), (1, 1)].map(on_edge);
        on_edges.into_iter().fold(on_edges[0], |best, other| if other.0 < best.0 { other } else { best }).1
    }
}
