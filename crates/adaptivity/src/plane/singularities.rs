//! Where on a boundary the flux is singular, and how fast the error of a goal falls there.

use std::f64::consts::PI;

use heatbem_assembly::{Condition, Equation};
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
            false => {
                exponent(equation, [span, beyond(equation.frame(), span, end)], turn).map(|alpha| 2.0 * alpha)
            }
        }
    };
    let at_ends = turns(equation.frame(), span).into_iter().enumerate().filter_map(at_end).reduce(f64::min);
    let exponent = at_ends.or_else(|| equation.data().jumps_near(&segment.bound()).then_some(1.0))?;
    Some(0.5f64.powf(exponent))
}

/// α where two spans meet with that `turn`, unless nothing is singular there.
fn exponent(equation: &Equation, spans: [Span; 2], turn: f64) -> Option<f64> {
    let sides = spans.map(|span| equation.frame().side(span));
    let angle = PI - turn;
    let is_corner = turn.abs() > LEAST_TURN;
    match sides.map(|side| equation.problem().condition_on(side).map(Condition::is_dirichlet)) {
        [Some(a), Some(b)] if a == b => is_corner.then_some(PI / angle),
        // Where a given temperature meets a flux, u goes like √r on a straight side.
        [Some(_), Some(_)] => Some(0.5 * PI / angle),
        // At a high contrast the poorer conductor sees a given temperature, in whichever angle is its own.
        [None, None] => is_corner.then_some(PI / (PI + turn.abs())),
        _ => Some((0.5 * PI / angle).min(1.0)),
    }
}
