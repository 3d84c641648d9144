//! What the loop reports: finished steps, and progress within one.

use std::fmt;
use std::sync::Arc;

use heatbem_assembly::{Problem, Solver};
use heatbem_estimators::Indicators;

use crate::Error;
use crate::dimension::{Dimension, Solved};
use crate::stop::Stop;

/// A finished step of the loop: a mesh, the solution on it, and its error estimates.
///
/// It owns its data, and clones share them.
#[derive(Clone, Debug)]
pub struct Step<P: Dimension = Problem> {
    pub(crate) index: usize,
    pub(crate) solution: P::Solution,
    pub(crate) indicators: Arc<Indicators>,
    pub(crate) hh2: Option<f64>,
    pub(crate) seconds: f64,
    pub(crate) stop: Option<Stop>,
    pub(crate) probes: Arc<[P::Probe]>,
    pub(crate) measure: Measure<P::Errors>,
}

/// What a step knows of its error.
#[derive(Clone, Debug)]
pub(crate) enum Measure<Errors> {
    /// η and ζ, and the solver with which the errors in the user's units can be found.
    Faermann(Solver),
    /// The errors in the user's units, and the largest at the probes if all have been looked at.
    Goals(Errors, Option<f64>),
}

impl<P: Dimension> Step<P> {
    /// The number of the step, from 0.
    pub fn index(&self) -> usize {
        self.index
    }

    /// The mesh of this step.
    pub fn mesh(&self) -> &P::Mesh {
        self.solution.mesh()
    }

    /// The Galerkin solution, which gives the temperature and the heat flow.
    pub fn solution(&self) -> &P::Solution {
        &self.solution
    }

    /// The indicators η^x, η^t, ζ^x and ζ^t of each element, and their totals.
    ///
    /// If the Dirichlet data jumps along the boundary they have [`Weights`](crate::Weights). A run to an accuracy
    /// does not [have](Self::has_indicators) them, and gives zeros.
    pub fn indicators(&self) -> &Indicators {
        &self.indicators
    }

    /// The Faermann estimator η, the total of the [`indicators`](Self::indicators) η^x and η^t; NaN in a run
    /// to an accuracy, for which [`faermann`](heatbem_estimators::faermann) computes it.
    pub fn eta(&self) -> f64 {
        if self.has_indicators() { self.indicators.totals().eta() } else { f64::NAN }
    }

    /// Whether η and ζ have been computed, as they are unless the run is to an accuracy.
    pub fn has_indicators(&self) -> bool {
        matches!(self.measure, Measure::Faermann(_))
    }

    /// The probes of the run, each `[t, x, y]` or `[t, x, y, z]`: those that it was given, or in a run to an accuracy those that it has
    /// chosen.
    pub fn probes(&self) -> &[P::Probe] {
        &self.probes
    }

    /// The largest error at the probes, if the step has computed it. The last step of a run to an accuracy has.
    pub fn error(&self) -> Option<f64> {
        if let Measure::Goals(_, error) = self.measure { error } else { None }
    }

    /// The errors of the temperature at any point, and of the heat flows. A run to an accuracy has them at hand. In
    /// any other, each call computes them by [`Errors::of`](crate::Errors::of).
    ///
    /// # Errors
    /// Those of [`Errors::of`](crate::Errors::of).
    pub fn errors(&self) -> Result<P::Errors, Error> {
        match &self.measure {
            Measure::Faermann(solver) => P::errors(&self.solution, &self.probes, solver),
            Measure::Goals(errors, _) => Ok(errors.clone()),
        }
    }

    /// The h − h/2 estimator, if [`Adaptive::hh2`](crate::Adaptive::hh2) asked for it.
    pub fn hh2(&self) -> Option<f64> {
        self.hh2
    }

    /// The wall time from the start of the first step to the end of this one.
    pub fn seconds(&self) -> f64 {
        self.seconds
    }

    /// Why this is the last step, or `None` if another step or an error follows.
    pub fn stop(&self) -> Option<Stop> {
        self.stop
    }
}

/// The part of a step that is about to begin.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Phase {
    /// Tabulating the right-hand side, in the first step only.
    Prepare,
    /// Marking and refining the last step's mesh, in all later steps.
    Refine,
    /// Assembling and solving the Galerkin system.
    Solve,
    /// Computing η and ζ.
    Estimate,
    /// Solving on the uniformly refined mesh, for h − h/2.
    Hh2,
}

impl fmt::Display for Phase {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Prepare => "preparing the data",
            Self::Refine => "refining",
            Self::Solve => "solving",
            Self::Estimate => "estimating the error",
            Self::Hh2 => "solving for h - h/2",
        })
    }
}

/// Where the loop is, for [`Adaptive::progress`](crate::Adaptive::progress).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Progress {
    pub(crate) step: usize,
    pub(crate) elements: usize,
    pub(crate) phase: Phase,
}

impl Progress {
    /// The [`index`](Step::index) of the step under way.
    pub fn step(&self) -> usize {
        self.step
    }

    /// The number of elements of its mesh; during [`Phase::Refine`], of the mesh before it.
    pub fn elements(&self) -> usize {
        self.elements
    }

    /// What begins now.
    pub fn phase(&self) -> Phase {
        self.phase
    }
}
