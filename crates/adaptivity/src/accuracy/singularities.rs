//! Where the flux is singular, and how fast the error of a goal falls there.

use std::f64::consts::PI;

use heatbem_assembly::internal::Roughness;
use heatbem_assembly::{Condition, Equation, Problem};
use heatbem_mesh::geometry::{Capsule, Segment, beyond, turns};
use heatbem_mesh::{Frame, Span};

/// At a corner that turns by less, the singularity is too weak to lead the error before it is at rounding.
pub(super) const LEAST_TURN: f64 = 0.1;

#[derive(Clone, Copy)]
pub(super) struct Singularities<'a> {
    problem: &'a Problem,
    frame: &'a Frame,
    data: Roughness<'a>,
    probes: &'a [[f64; 3]],
}

impl<'a> Singularities<'a> {
    pub fn of(equation: &'a Equation) -> Self {
        Self {
            problem: equation.problem(),
            frame: equation.frame(),
            data: Roughness::of(equation),
            probes: &[],
        }
    }

    /// With the singularities of the duals of `probes`. Where the temperature on the boundary is unknown, a probe next to
    /// it takes the error of that polynomial at one point, which falls half as fast as its errors in the mean.
    pub fn with_probes(self, probes: &'a [[f64; 3]]) -> Self {
        if self.problem.is_dirichlet() { self } else { Self { probes, ..self } }
    }

    /// Whether such a probe lies within a quarter of its length from a span of the boundary.
    pub fn probe_in_space(self, span: Span) -> bool {
        let (bound, reach) = (Segment::new(self.frame, span).bound(), 0.25 * self.frame.length(span));
        self.probes.iter().any(|&[_, x, y]| bound.is_within(reach, [x, y].into()))
    }

    /// Whether the time of such a probe lies within a span, or at its end.
    pub fn probe_in_time(self, span: Span) -> bool {
        let [start, end] = [0.0, 1.0].map(|xi| self.frame.time(span, xi));
        self.probes.iter().any(|&[t, ..]| start < t && t <= end)
    }

    /// If `span` holds a corner or a jump of the data: what halving towards it leaves of the error.
    ///
    /// At a corner the flux and the dual both go like r^(α − 1), and the error like h^2α. If the data jumps at an angle
    /// ω, the flux goes like 1/r and the error like h^(π/ω).
    pub fn in_space(self, span: Span) -> Option<f64> {
        let segment = Segment::new(self.frame, span);
        let at_end = |(end, turn): (usize, f64)| {
            let jumps = self.data.jumps_near(&Capsule::point(segment.at(end as f64)));
            match jumps {
                true => Some(PI / (PI - turn)),
                false => self.exponent([span, beyond(self.frame, span, end)], turn).map(|alpha| 2.0 * alpha),
            }
        };
        let at_ends = turns(self.frame, span).into_iter().enumerate().filter_map(at_end).reduce(f64::min);
        let exponent = at_ends.or_else(|| self.data.jumps_near(&segment.bound()).then_some(1.0))?;
        Some(0.5f64.powf(exponent))
    }

    /// α where two spans meet with that `turn`, unless nothing is singular there.
    fn exponent(self, spans: [Span; 2], turn: f64) -> Option<f64> {
        let sides = spans.map(|span| self.frame.side(span));
        let (angle, is_corner) = (PI - turn, turn.abs() > LEAST_TURN);
        match sides.map(|side| self.problem.condition_on(side).map(Condition::is_dirichlet)) {
            [Some(a), Some(b)] if a == b => is_corner.then_some(PI / angle),
            // Where a given temperature meets a flux, u goes like √r on a straight side.
            [Some(_), Some(_)] => Some(0.5 * PI / angle),
            // At a high contrast the poorer conductor sees a given temperature, in whichever angle is its own.
            [None, None] => is_corner.then_some(PI / (PI + turn.abs())),
            _ => Some((0.5 * PI / angle).min(1.0)),
        }
    }

    /// Whether a span of time begins at or holds time 0 or a jump, or begins a slab, as at a kink of a series.
    pub fn in_time(self, span: Span) -> bool {
        let [start, end] = [0.0, 1.0].map(|xi| self.frame.time(span, xi));
        span.index() == 0 || self.last_start(end) >= start
    }

    /// The last time before `t` at which the data starts or jumps.
    pub fn last_start(self, t: f64) -> f64 {
        let jumps = self.data.time_jumps();
        jumps.partition_point(|&jump| jump < t).checked_sub(1).map_or(0.0, |k| jumps[k])
    }

    /// The first jump from `t` on.
    pub fn next_jump(self, t: f64) -> Option<f64> {
        let jumps = self.data.time_jumps();
        jumps.get(jumps.partition_point(|&jump| jump < t)).copied()
    }
}
