//! What is worth keeping of every step of a run.

use heatbem_mesh::refinable::Refinable;

use crate::dimension::Solved;
use crate::{Dimension, Step};

/// A step in figures, without its mesh and solution: a row of the convergence history.
/// Estimators are norms, not their squares; in a run to an accuracy they are NaN.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Record {
    /// The number of the step, from 0.
    pub step: usize,
    /// The number of elements.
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
    /// The number of unknowns of the Galerkin system.
    pub unknowns: usize,
    /// The largest estimate of the error of the temperature at the probes, if it was computed.
    pub error: Option<f64>,
}

impl<P: Dimension> From<&Step<P>> for Record {
    fn from(step: &Step<P>) -> Self {
        let totals = step.indicators().totals();
        let known = |value: f64| if step.has_indicators() { value } else { f64::NAN };
        Self {
            step: step.index(),
            elements: step.mesh().len(),
            eta: known(totals.eta()),
            eta_x: known(totals.eta_x()),
            eta_t: known(totals.eta_t()),
            zeta: known(totals.zeta()),
            zeta_x: known(totals.zeta_x()),
            zeta_t: known(totals.zeta_t()),
            hh2: step.hh2(),
            seconds: step.seconds(),
            unknowns: step.solution().coefficients().len(),
            error: step.error(),
        }
    }
}
