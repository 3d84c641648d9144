//! The temperature that a point of a side is drawn to.

use crate::error::Place;
use crate::problem::{Role, SideLaw};

/// Where a power that nothing opposes takes the temperature.
pub(super) fn unopposed(power: f64) -> Option<f64> {
    (power != 0.0).then(|| f64::INFINITY.copysign(power))
}

/// None where no heat passes, or the data is not valid. The baseline of the `law` is used for the search: its gain is the
/// heat that enters at that temperature.
pub(super) fn equilibrium(law: &mut SideLaw, t: f64, x: Place) -> Option<f64> {
    if let Some(given) = law.condition.given_temperature() {
        return given.at_point(t, x.in_space()).ok();
    }
    // Counted from an ambient temperature, that comes out to the last bit if it is the equilibrium.
    let ambient = Role::Ambient.data(&law.condition).chain(Role::Surroundings.data(&law.condition)).next();
    let start = ambient.map_or(Ok(0.0), |datum| datum.at_point(t, x.in_space())).ok()?;
    law.baseline = start;
    let coefficients = law.at(t, x).ok()?;
    if law.emission() == 0.0 {
        return match coefficients.transfer {
            0.0 => unopposed(coefficients.gain),
            transfer => Some(start + coefficients.gain / transfer),
        };
    }
    if coefficients.gain == 0.0 {
        return Some(start);
    }
    let direction = coefficients.gain.signum();
    let is_short = |distance: f64| {
        law.baseline = start + direction * distance;
        law.at(t, x).is_ok_and(|there| direction * there.gain > 0.0)
    };
    Some(start + direction * first_beyond(is_short))
}

/// The least positive distance that is not short, rounded up.
fn first_beyond(mut is_short: impl FnMut(f64) -> bool) -> f64 {
    let mut near = 0.0f64;
    let mut far = 1.0f64;
    while far.is_finite() && is_short(far) {
        near = far;
        far *= 2.0;
    }
    for _ in 0..f64::MANTISSA_DIGITS {
        let middle = near.midpoint(far);
        if is_short(middle) { near = middle } else { far = middle }
    }
    far
}
