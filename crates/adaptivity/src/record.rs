//! What is worth keeping of every step of a run.

use heatbem_estimators::Totals;

use crate::{Domain, Step};

/// A step in figures, without its mesh and solution: a row of the convergence history.
/// Estimators are norms, not their squares; in a run to an accuracy they are NaN.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Record {
    /// The number of the step, from 0.
    pub step: usize,
    /// The number of elements; with shifts, of the panels in space.
    pub elements: usize,
    /// The Faermann estimator η = √(η_x² + η_t²).
    pub eta: f64,
    /// Its part in space.
    pub eta_x: f64,
    /// Its part in time.
    pub eta_t: f64,
    /// The weighted L² terms ζ = √(ζ_x² + ζ_t²).
    pub zeta: f64,
    /// Their part in space.
    pub zeta_x: f64,
    /// Their part in time.
    pub zeta_t: f64,
    /// The h − h/2 estimator, if it was asked for.
    pub hh2: Option<f64>,
    /// The wall time from the start of the first step to the end of this one.
    pub seconds: f64,
    /// The number of unknowns of the system; with shifts, of each.
    pub unknowns: usize,
    /// The largest estimate of the error of the temperature at the probes, if it was computed.
    pub error: Option<f64>,
}

impl<D: Domain> From<&Step<D>> for Record {
    fn from(step: &Step<D>) -> Self {
        let total = |part: fn(&Totals) -> f64| {
            step.indicators().map_or(f64::NAN, |indicators| part(&indicators.totals()))
        };
        Self {
            step: step.index(),
            elements: step.solution().size().elements,
            eta: total(Totals::eta),
            eta_x: total(Totals::eta_x),
            eta_t: total(Totals::eta_t),
            zeta: total(Totals::zeta),
            zeta_x: total(Totals::zeta_x),
            zeta_t: total(Totals::zeta_t),
            hh2: step.hh2(),
            seconds: step.seconds(),
            unknowns: step.solution().size().unknowns,
            error: step.error(),
        }
    }
}
