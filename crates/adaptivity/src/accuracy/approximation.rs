//! The seam above the engine: all that a run to an accuracy asks of a way to solve.

use heatbem_assembly::Geometry;
use heatbem_estimators::{ErrorParts, Goal};

use crate::Error;

/// A discretization that can be solved, judged and improved.
pub(crate) trait Approximation<D: Geometry>: Send + Sync {
    type Estimate: Assessment<D>;

    /// The elements of the next solve.
    fn elements(&self) -> usize;

    /// About the span of the temperatures, from what is known so far.
    fn span(&self) -> f64;

    /// The unknowns of the next solve, with those of the estimate.
    fn unknowns(&self, accuracy: f64) -> Result<usize, Error>;

    /// Solves with as many digits as the `accuracy` needs at the `probes`, and estimates.
    fn solve(&mut self, accuracy: f64, probes: &[D::Probe]) -> Result<Self::Estimate, Error>;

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

/// A solution with the errors of its goals. Clones are cheap.
pub(crate) trait Assessment<D: Geometry>: Clone + Send + Sync {
    /// The span of its temperatures.
    fn span(&self) -> f64;

    /// The least and the greatest of them, at the `probes` and on more than a speck.
    fn broad_range(&self, probes: &[D::Probe]) -> Result<[f64; 2], Error>;

    fn temperature_errors(&self, probes: &[D::Probe]) -> Result<Vec<ErrorParts>, Error>;

    /// For each side; for none if the method gives no heat flows.
    fn heat(&self) -> Result<Vec<Heat>, Error>;
}

/// The heat through a side over all time, and its rate at the end time.
pub(crate) struct Heat {
    pub total: f64,
    pub total_error: ErrorParts,
    pub last_rate: f64,
    pub last_rate_error: ErrorParts,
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
