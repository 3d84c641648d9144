//! What the loop reports: finished steps, and progress within one.

use std::fmt;
use std::sync::Arc;

use heatbem_assembly::{Solution, Solver};
use heatbem_estimators::Indicators;
use heatbem_mesh::Boundary;

use crate::peaks::search::without_estimate;
use crate::stop::Stop;
use crate::{Domain, Error, Errors, Extreme, Peak};

/// A finished step of the loop: a mesh, the solution on it, and its error estimates.
///
/// It owns its data, and clones share them.
#[derive(Clone, Debug)]
pub struct Step<D: Domain = Boundary> {
    pub(crate) index: usize,
    pub(crate) solution: Solution<D>,
    pub(crate) hh2: Option<f64>,
    pub(crate) seconds: f64,
    pub(crate) stop: Option<Stop>,
    pub(crate) probes: Arc<[D::Probe]>,
    pub(crate) extremes: Arc<[Extreme]>,
    pub(crate) measure: Measure<D>,
}

/// What a step knows of its error.
#[derive(Clone, Debug)]
pub(crate) enum Measure<D: Domain> {
    /// η and ζ, and the solver with which the errors in the user's units can be found.
    Faermann(Arc<Indicators>, Solver),
    /// The errors in the user's units, the largest at the probes if all have been looked at, and what it is held to.
    Goals { errors: Errors<D>, largest: Option<f64>, accuracy: f64 },
}

impl<D: Domain> Step<D> {
    /// The number of the step, from 0.
    pub fn index(&self) -> usize {
        self.index
    }

    /// The mesh of this step.
    pub fn mesh(&self) -> &D::Mesh {
        self.solution.mesh()
    }

    /// The Galerkin solution, which gives the temperature and the heat flow.
    pub fn solution(&self) -> &Solution<D> {
        &self.solution
    }

    /// The indicators η^x, η^t, ζ^x and ζ^t of each element, and their totals; none in a run to an accuracy.
    ///
    /// If the Dirichlet data jumps along the boundary they have [`Weights`](crate::Weights).
    pub fn indicators(&self) -> Option<&Indicators> {
        match &self.measure {
            Measure::Faermann(indicators, _) => Some(indicators),
            Measure::Goals { .. } => None,
        }
    }

    /// The Faermann estimator η, the total of the [`indicators`](Self::indicators) η^x and η^t; NaN in a run
    /// to an accuracy, for which [`faermann`](heatbem_estimators::faermann) computes it.
    pub fn eta(&self) -> f64 {
        self.indicators().map_or(f64::NAN, |indicators| indicators.totals().eta())
    }

    /// The probes of the run, each `[t, x, y]` or `[t, x, y, z]`: those that it was given, or in a run to an accuracy those that it has
    /// chosen.
    pub fn probes(&self) -> &[D::Probe] {
        &self.probes
    }

    /// The largest error at the probes and the extremes, if the step has computed it. The last step of a run to an accuracy has.
    pub fn error(&self) -> Option<f64> {
        if let Measure::Goals { largest, .. } = self.measure { largest } else { None }
    }

    /// The accuracy that the step was held to, in a run to one.
    pub fn accuracy(&self) -> Option<f64> {
        if let Measure::Goals { accuracy, .. } = self.measure { Some(accuracy) } else { None }
    }

    /// The errors of the temperature at any point, and of the heat flows. A run to an accuracy has them at hand. In
    /// any other, each call computes them by [`Errors::of`].
    ///
    /// # Errors
    /// Those of [`Errors::of`].
    pub fn errors(&self) -> Result<Errors<D>, Error> {
        match &self.measure {
            Measure::Faermann(_, solver) => {
                Errors::with_extremes(&self.solution, &self.probes, &self.extremes, solver)
            }
            Measure::Goals { errors, .. } => Ok(errors.clone()),
        }
    }

    /// Each of the run's [extremes](crate::Adaptive::extremes), with its time, its place and its error. It costs what the
    /// [`errors`](Self::errors) do, which have them too.
    ///
    /// # Errors
    /// Those of [`Errors::of`].
    pub fn extremes(&self) -> Result<Vec<Peak<D::Probe>>, Error> {
        Ok(self.errors()?.extremes().to_vec())
    }

    /// The same with infinite errors, and without a further solve: for a run by η whose errors cannot be estimated.
    ///
    /// # Errors
    /// [`Error::Assembly`] for data that is not finite.
    #[doc(hidden)]
    pub fn unestimated_extremes(&self) -> Result<Vec<Peak<D::Probe>>, Error> {
        self.extremes.iter().map(|extreme| without_estimate(&self.solution, extreme)).collect()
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
