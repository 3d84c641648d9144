//! A part of the mantle of a cylinder, or of a disk.

use crate::solid::Point;
use crate::solid::cell::Ranges;
use crate::solid::vector::{add, between, dot, nearest_on_segment, scaled, sub};

/// The straight lines between two parallel arcs: u runs along the arcs, and v from the first to the second.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Cone {
    pub(crate) centres: [Point; 2],
    pub(crate) radii: [f64; 2],
    /// The directions of the angles 0 and π/2.
    pub(crate) frame: [Point; 2],
    /// At u = 0 and u = 1.
    pub(crate) angles: [f64; 2],
}

/// `share` of the way from the first to the second.
pub(super) fn along([start, end]: [f64; 2], share: f64) -> f64 {
    start + share * (end - start)
}

impl Cone {
    /// The unit vectors away from the axis, and along the arc.
    fn directions(&self, u: f64) -> [Point; 2] {
        let (sin, cos) = along(self.angles, u).sin_cos();
        let [first, second] = self.frame;
        [add(scaled(first, cos), scaled(second, sin)), sub(scaled(second, cos), scaled(first, sin))]
    }

    pub(super) fn at(&self, [u, v]: [f64; 2]) -> (Point, [Point; 2]) {
        let [outward, onward] = self.directions(u);
        let radius = along(self.radii, v);
        let by_u = scaled(onward, radius * (self.angles[1] - self.angles[0]));
        let by_v = add(sub(self.centres[1], self.centres[0]), scaled(outward, self.radii[1] - self.radii[0]));
        (add(between(self.centres[0], self.centres[1], v), scaled(outward, radius)), [by_u, by_v])
    }

    pub(super) fn part(&self, [us, vs]: Ranges) -> Self {
        Self {
            centres: vs.map(|v| between(self.centres[0], self.centres[1], v)),
            radii: vs.map(|v| along(self.radii, v)),
            angles: us.map(|u| along(self.angles, u)),
            frame: self.frame,
        }
    }

    /// The nearest point has the nearest angle, and lies on the straight line of that.
    pub(super) fn nearest(&self, point: Point) -> [f64; 2] {
        let offset = sub(point, self.centres[0]);
        let [outward, onward] = self.directions(0.5);
        let from_middle = dot(offset, onward).atan2(dot(offset, outward));
        let u = (0.5 + from_middle / (self.angles[1] - self.angles[0])).clamp(0.0, 1.0);
        [u, nearest_on_segment(point, [0.0, 1.0].map(|v| self.at([u, v]).0))]
    }
}
