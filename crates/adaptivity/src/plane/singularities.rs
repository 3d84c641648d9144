//! Where on a boundary the flux is singular, and how fast the error of a goal falls there.

use std::f64::consts::PI;

use heatbem_assembly::Equation;
use heatbem_mesh::Span;
use heatbem_mesh::geometry::{Capsule, Segment, beyond, turns};

use crate::domain::Outlook;

/// At a corner that turns by less, the singularity is too weak to lead the error before it is at rounding.
pub(super) const LEAST_TURN: f64 = 0.1;

/// A probe counts if it lies within a quarter of the span's length from it.
pub(super) fn outlook(equation: &Equation, span: Span, probes: &[[f64; 3]]) -> Outlook {
    let bound = Segment::new(equation.frame(), span).bound();
    let reach = 0.25 * equation.frame().length(span);
    let has_probe = probes.iter().any(|&[_, x, y]| bound.is_within(reach, [x, y].into()));
    Outlook { singular: singular_factor(equation, span), has_probe }
}

/// If `span` holds a corner or a jump of the data: what halving towards it leaves of the error.
///
/// At a corner the flux and the dual both go like r^(α − 1), and the error like h^2α. If the data jumps at an angle
/// ω, the flux goes like 1/r and the error like h^(π/ω).
fn singular_factor(equation: &Equation, span: Span) -> Option<f64> {
    let segment = Segment::new(equation.frame(), span);
    let at_end = |(end, turn): (usize, f64)| {
        let jumps = equation.data().jumps_near(&Capsule::point(segment.at(end as f64)));
        match jumps {
            true => Some(PI / (PI - turn)),
            false => exponent(equation, span, end, turn).map(|alpha| 2.0 * alpha),
        }
    };
    let at_ends = turns(equation.frame(), span).into_iter().enumerate().filter_map(at_end).reduce(f64::min);
    let exponent = at_ends.or_else(|| equation.data().jumps_near(&segment.bound()).then_some(1.0))?;
    Some(0.5f64.powf(exponent))
}

/// α at the start (0) or the `end` (1) of a span, where the boundary has that `turn`, unless nothing is singular there.
fn exponent(equation: &Equation, span: Span, end: usize, turn: f64) -> Option<f64> {
    let is_junction = turn.abs() > LEAST_TURN || changes_kind(equation, span, end);
    equation.data().exponent_at(span, end).filter(|_| is_junction)
}

/// Whether a given temperature, an insulated side, another condition or an interface ends there, and another begins.
pub(super) fn changes_kind(equation: &Equation, span: Span, end: usize) -> bool {
    let kind = |span: Span| {
        let condition = equation.problem().condition_on(equation.frame().side(span));
        condition.map(|condition| (condition.is_dirichlet(), condition.is_insulated()))
    };
    kind(span) != kind(beyond(equation.frame(), span, end))
}
