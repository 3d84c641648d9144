//! Where the flux is singular, and how fast the error of a goal falls there.

use std::f64::consts::PI;

use heatbem_assembly::Equation;
use heatbem_assembly::internal::Roughness;
use heatbem_mesh::geometry::{Capsule, Segment, turns};
use heatbem_mesh::{Frame, Span};

/// At a corner that turns by less, the singularity is too weak to lead the error before it is at rounding.
pub(super) const LEAST_TURN: f64 = 0.1;

#[derive(Clone, Copy)]
pub(super) struct Singularities<'a> {
    frame: &'a Frame,
    data: Roughness<'a>,
}

impl<'a> Singularities<'a> {
    pub fn of(equation: &'a Equation) -> Self {
        Self { frame: equation.frame(), data: Roughness::of(equation) }
    }

    /// If `span` holds a corner or a jump of the data: what halving towards it leaves of the error.
    ///
    /// At a corner of angle ω the flux and the dual both go like r^(α − 1) with α = π/ω, and the error like h^2α. If
    /// the data jumps, the flux goes like 1/r and the error like h^α.
    pub fn in_space(self, span: Span) -> Option<f64> {
        let segment = Segment::new(self.frame, span);
        let at_end = |(end, turn): (usize, f64)| {
            let jumps = self.data.jumps_near(&Capsule::point(segment.at(end as f64)));
            (jumps || turn.abs() > LEAST_TURN).then(|| PI / (PI - turn) * if jumps { 1.0 } else { 2.0 })
        };
        let at_ends = turns(self.frame, span).into_iter().enumerate().filter_map(at_end).reduce(f64::min);
        let exponent = at_ends.or_else(|| self.data.jumps_near(&segment.bound()).then_some(1.0))?;
        Some(0.5f64.powf(exponent))
    }

    /// Whether a span of time begins at or holds time 0 or a jump.
    pub fn in_time(self, span: Span) -> bool {
        let [start, end] = [0.0, 1.0].map(|xi| self.frame.time(span, xi));
        self.last_start(end) >= start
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
