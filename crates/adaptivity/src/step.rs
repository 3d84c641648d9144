//! What the loop reports: finished steps, and progress within one.

use std::fmt;
use std::sync::Arc;

use heatbem_assembly::Solution;
use heatbem_estimators::Indicators;
use heatbem_mesh::Mesh;

/// A finished step of the loop: a mesh, the solution on it, and its error estimates.
///
/// It owns its data, and clones share them.
#[derive(Clone, Debug)]
pub struct Step {
    pub(crate) index: usize,
    pub(crate) solution: Solution,
    pub(crate) indicators: Arc<Indicators>,
    pub(crate) hh2: Option<f64>,
    pub(crate) seconds: f64,
    pub(crate) stop: Option<Stop>,
}

impl Step {
    /// The number of the step, from 0.
    pub fn index(&self) -> usize {
        self.index
    }

    /// The mesh of this step.
    pub fn mesh(&self) -> &Mesh {
        self.solution.mesh()
    }

    /// The Galerkin solution, which gives the temperature and the heat flow.
    pub fn solution(&self) -> &Solution {
        &self.solution
    }

    /// The indicators η^x, η^t, ζ^x and ζ^t of each element, and their totals.
    ///
    /// If the Dirichlet data jumps along the boundary they are weighted, as [`Adaptive`] explains.
    ///
    /// [`Adaptive`]: crate::Adaptive#data-that-jumps-along-the-boundary
    pub fn indicators(&self) -> &Indicators {
        &self.indicators
    }

    /// The Faermann estimator η, the total of the [`indicators`](Self::indicators) η^x and η^t.
    pub fn eta(&self) -> f64 {
        self.indicators.totals().eta()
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

/// Why the loop has ended. If several reasons hold, the first one listed is given.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Stop {
    /// η is zero, as it is for zero data, or no more than the [noise](heatbem_assembly::Equation::noise) of the
    /// data, as when the flux is constant on each side.
    Exact,
    /// η has reached the tolerance.
    Tolerance,
    /// The mesh has the number of elements that was asked for.
    Size,
    /// Nearly all of η lies on elements that cannot be split any more, so it would not fall further.
    /// Neither the tolerance nor the size has been reached.
    Stalled,
    /// η is down to the [noise](heatbem_assembly::Equation::noise) of the data, and the tolerance lies below that.
    Noise,
}

impl Stop {
    /// Whether the loop has done what it was asked.
    pub fn is_success(self) -> bool {
        !matches!(self, Self::Stalled | Self::Noise)
    }
}

impl fmt::Display for Stop {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Exact => "the solution is exact to the accuracy of the data",
            Self::Tolerance => "the tolerance is reached",
            Self::Size => "the number of elements is reached",
            Self::Stalled => "the error lies on elements that cannot be split any more",
            Self::Noise => "the tolerance lies below the accuracy of the data",
        })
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
