//! A side of the skeleton as a curve. An interface is one curve, along the first of its faces.

use heatbem_assembly::Equation;
use heatbem_mesh::geometry::Segment;
use heatbem_mesh::shape::Anchor;
use heatbem_mesh::vector::{Vector, norm};

use crate::panels::Beyond;

#[derive(Clone, Debug)]
pub(super) struct Curve {
    /// In the skeleton.
    pub side: usize,
    pub body: usize,
    pub beyond: Beyond,
    segment: Segment,
    /// What points count from.
    origin: Anchor,
    /// Its start and its chord, if it is straight.
    line: Option<[Vector; 2]>,
}

impl Curve {
    /// All curves of an equation.
    pub fn all(equation: &Equation, origin: Anchor) -> Vec<Self> {
        let (frame, partition) = (equation.frame(), equation.problem().partition());
        let curve = |side: usize| {
            let beyond = match frame.boundary().twin(side) {
                Some(twin) if twin.side < side => return None,
                Some(twin) => Beyond::Body(partition.subdomain_of(twin.side)),
                None => Beyond::Side(partition.outer_side(side)?),
            };
            let segment = Segment::new(frame, frame.span_at(side, 0.0, 0).0);
            let line = [segment.at(0.0).minus(origin), segment.at(1.0).minus(segment.at(0.0))];
            let line = frame.boundary().is_straight(side).then_some(line);
            Some(Self { side, body: partition.subdomain_of(side), beyond, segment, origin, line })
        };
        (0..frame.boundary().side_count()).filter_map(curve).collect()
    }

    pub fn is_straight(&self) -> bool {
        self.line.is_some()
    }

    pub fn bounds(&self, body: usize) -> bool {
        self.body == body || self.beyond == Beyond::Body(body)
    }

    pub fn shares_a_body(&self, other: &Self) -> bool {
        other.bounds(self.body) || matches!(self.beyond, Beyond::Body(body) if other.bounds(body))
    }

    #[inline]
    pub fn point(&self, s: f64) -> Vector {
        match self.line {
            Some([start, chord]) => [start[0] + s * chord[0], start[1] + s * chord[1]],
            None => self.segment.at(s).minus(self.origin),
        }
    }

    /// From the point at `s` to that at `s + step`, with all its digits however short it is.
    #[inline]
    pub fn offset(&self, s: f64, step: f64) -> Vector {
        /// Below this step, the velocity in its middle gives the chord more accurately than the difference of its ends.
        const SHORT: f64 = 1e-6;
        if self.is_straight() || step.abs() < SHORT {
            self.velocity(s + 0.5 * step).map(|component| step * component)
        } else {
            self.segment.at(s + step).minus(self.segment.at(s))
        }
    }

    #[inline]
    pub fn velocity(&self, s: f64) -> Vector {
        self.line.map_or_else(|| self.segment.velocity(s), |[_, chord]| chord)
    }

    /// The unit normal out of its body, and the speed.
    #[inline]
    pub fn normal(&self, s: f64) -> (Vector, f64) {
        let velocity = self.velocity(s);
        let speed = norm(velocity).max(f64::MIN_POSITIVE);
        let factor = self.segment.orientation / speed;
        ([factor * velocity[1], -factor * velocity[0]], speed)
    }
}
