//! Whether a surface really reaches a temperature at which a law in u does not hold, or only its polynomials do.

use heatbem_assembly::internal::State;

use super::estimate::Estimate;
use crate::{Error, Estimable};

/// So many of the suspects are looked at, evenly from the worst to the mildest. The worst often have the largest errors.
const LOOKED_AT: usize = 32;
/// An estimate may be too small, but not by this factor.
const SLACK: f64 = 4.0;

/// Fails if the temperature at one of the `suspects` is at fault by more than its error. Each has its side.
pub(super) fn check<D: Estimable>(estimate: &Estimate<D>, suspects: &[(usize, State)]) -> Result<(), Error> {
    if suspects.is_empty() {
        return Ok(());
    }
    let mut chosen: Vec<_> = suspects.iter().step_by(suspects.len().div_ceil(LOOKED_AT)).collect();
    // The earliest fault is the cause of the others.
    chosen.sort_by(|a, b| a.1.t.total_cmp(&b.1.t));
    let probe = |(_, state): &&(usize, State)| {
        let mut point = D::Point::default();
        point.as_mut().copy_from_slice(state.x.coordinates());
        D::probe(state.t, point)
    };
    let probes: Vec<D::Probe> = chosen.iter().map(probe).collect();
    let temperatures = estimate.better_temperatures(&probes)?;
    let errors = estimate.temperatures(&probes)?;
    let problem = estimate.solution().problem();
    for (&&(side, state), (u, error)) in chosen.iter().zip(temperatures.into_iter().zip(errors)) {
        problem.plain_law(side).check_state(State { u, ..state }, SLACK * error.sum())?;
    }
    Ok(())
}
