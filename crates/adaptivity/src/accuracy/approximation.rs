//! The seam above the engine: all that a run to an accuracy asks of a way to treat time.

use std::sync::Arc;

use heatbem_estimators::{Assessed, ErrorParts, Goal};

use crate::{Domain, Error};

/// A solution with the errors of its goals.
pub(crate) type Estimate<D> = Arc<dyn Assessed<D>>;

/// What a solve has to be good for.
pub(crate) struct Wanted<'a, Probe> {
    /// The finest tolerance.
    pub accuracy: f64,
    /// The probes that are looked at in every step.
    pub watched: &'a [Probe],
    /// The times of the probes, each with a tolerance.
    pub times: &'a [(f64, f64)],
}

/// A discretization that can be solved, judged and improved.
pub(crate) trait Approximation<D: Domain>: Send + Sync {
    /// The elements of the next solve, as far as they are known.
    fn elements(&self) -> usize;

    /// About the span of the temperatures, from what is known so far.
    fn span(&self) -> f64;

    /// The unknowns of that solve, with those of the estimate.
    fn unknowns(&self, accuracy: f64) -> Result<usize, Error>;

    /// Whether further probes cost little against a solve with so many unknowns.
    fn affords(&self, probes: usize, unknowns: usize) -> bool;

    /// Whether a further solve with so many is cheap.
    fn is_cheap(&self, unknowns: usize) -> bool;

    /// Solves with as many digits as are wanted, and estimates.
    fn solve(&mut self, wanted: &Wanted<D::Probe>) -> Result<Estimate<D>, Error>;

    /// Makes the estimate of the next solve one that can be trusted at `probes` which have only now been found. Tells whether
    /// that of the last solve was not, so that it has to be repeated.
    fn attend_to(&mut self, _probes: &[D::Probe]) -> Result<bool, Error> {
        Ok(false)
    }

    /// How many bundles of goals the last solve can be refined for.
    fn bundles(&self) -> usize;

    /// Refines for the goals that the last solve has failed, to at most so many `unknowns`. The worst goal of each bundle
    /// comes first. Tells whether anything could be refined.
    fn refine(
        &mut self,
        bundles: &[Vec<Shortfall<D::Probe>>],
        accuracy: f64,
        unknowns: usize,
    ) -> Result<bool, Error>;
}

/// A goal with its error over its tolerance.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shortfall<Probe> {
    pub goal: Goal<Probe>,
    pub tolerance: f64,
    pub ratio: f64,
}

impl<Probe> Shortfall<Probe> {
    /// Refinement has what the rest of the error leaves of the accuracy. If that is little or nothing, it goes on only
    /// until its part no longer matters.
    pub fn new(goal: Goal<Probe>, ErrorParts { reducible, rest }: ErrorParts, accuracy: f64) -> Self {
        let tolerance = if rest < 0.9 * accuracy { accuracy - rest } else { rest };
        Self { goal, tolerance, ratio: if reducible > 0.0 { reducible / tolerance } else { 0.0 } }
    }
}
