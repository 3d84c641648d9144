//! What the loop needs of a problem in the plane or in space.

use std::fmt::Debug;

use heatbem_assembly::{Degree, Solver};
use heatbem_estimators::Indicators;
use heatbem_mesh::Lineage;
use heatbem_mesh::refinable::Refinable;

use crate::{Error, Stop};

/// A problem that [`Adaptive`](crate::Adaptive) can solve, with the types that go with its number of dimensions.
///
/// It is sealed: there are the `Problem` of the plane and that of space, `solid::Problem`.
pub trait Dimension: Sealed + Clone + Debug + Send + Sync + 'static {
    /// Its mesh.
    type Mesh: Refinable;
    /// Its Galerkin solution.
    type Solution: Solved<Self>;
    /// The estimates of the errors of that solution's temperatures and heat flows.
    type Errors: Clone + Debug + Send + Sync;
    /// A time and a point: `[t, x, y]` or `[t, x, y, z]`.
    type Probe: Copy + Debug + AsRef<[f64]> + Send + Sync;

    #[doc(hidden)]
    type Equation: Posed<Self>;
    #[doc(hidden)]
    type Pursuit: Pursue<Self>;

    /// The number of functions on an element.
    #[doc(hidden)]
    fn functions(degree: Degree) -> usize;

    /// The diffusivity of the parabolic scaling.
    #[doc(hidden)]
    fn scaling(problem: &Self) -> f64;

    #[doc(hidden)]
    fn first_mesh(problem: &Self) -> Result<Self::Mesh, Error>;

    /// Whether the mesh has the problem's boundary and end time.
    #[doc(hidden)]
    fn check_mesh(problem: &Self, mesh: &Self::Mesh) -> Result<(), Error>;

    #[doc(hidden)]
    fn default_probes(problem: &Self) -> Vec<Self::Probe>;

    #[doc(hidden)]
    fn equation(problem: &Self, mesh: &Self::Mesh) -> Result<Self::Equation, Error>;

    /// The indicators to report and to stop by.
    #[doc(hidden)]
    fn estimate(solution: &Self::Solution) -> Result<Indicators, Error>;

    /// From those, the indicators to mark by.
    #[doc(hidden)]
    fn for_marking(solution: &Self::Solution, indicators: &Indicators) -> Result<Indicators, Error>;

    /// Whether an element touches a point towards which it pays to split more than once a step.
    #[doc(hidden)]
    fn is_at_corner(mesh: &Self::Mesh, index: usize) -> bool;

    #[doc(hidden)]
    fn hh2(solution: &Self::Solution, solver: &Solver) -> Result<f64, Error>;

    #[doc(hidden)]
    fn errors(
        solution: &Self::Solution,
        probes: &[Self::Probe],
        solver: &Solver,
    ) -> Result<Self::Errors, Error>;
}

pub trait Sealed {}

/// The methods that the equations of both dimensions have.
pub trait Posed<P: Dimension>: Clone {
    /// From a `guess` of the coefficients, if there is one.
    fn solve(&self, mesh: &P::Mesh, solver: &Solver, guess: Option<&[f64]>) -> Result<P::Solution, Error>;
    fn data_size(&self) -> f64;
    fn data_error(&self) -> f64;
    fn noise(&self) -> f64;
}

/// The methods that the solutions of both dimensions have.
#[allow(missing_docs, reason = "they are the solutions' own")]
pub trait Solved<P: Dimension>: Clone + Debug + Send + Sync {
    fn equation(&self) -> &P::Equation;
    fn mesh(&self) -> &P::Mesh;
    fn degree(&self) -> Degree;
    fn coefficients(&self) -> &[f64];
    fn energy(&self) -> f64;
    fn correction(&self) -> f64;
    fn prolong(&self, lineage: &Lineage, fine: &P::Mesh) -> Result<Vec<f64>, Error>;
}

/// Implements [`Sealed`], [`Posed`] and [`Solved`] for the `Problem`, `Equation`, `Solution` and `Mesh` in scope.
macro_rules! forward_own_methods {
    () => {
        impl $crate::dimension::Sealed for Problem {}

        impl $crate::dimension::Posed<Problem> for Equation {
            fn solve(&self, mesh: &Mesh, solver: &Solver, guess: Option<&[f64]>) -> Result<Solution, Error> {
                Ok(guess
                    .map_or_else(|| self.solve(mesh, solver), |guess| self.solve_from(mesh, solver, guess))?)
            }

            fn data_size(&self) -> f64 {
                self.data_size()
            }

            fn data_error(&self) -> f64 {
                self.data_error()
            }

            fn noise(&self) -> f64 {
                self.noise()
            }
        }

        impl $crate::dimension::Solved<Problem> for Solution {
            fn equation(&self) -> &Equation {
                self.equation()
            }

            fn mesh(&self) -> &Mesh {
                self.mesh()
            }

            fn degree(&self) -> Degree {
                self.degree()
            }

            fn coefficients(&self) -> &[f64] {
                self.coefficients()
            }

            fn energy(&self) -> f64 {
                self.energy()
            }

            fn correction(&self) -> f64 {
                self.correction()
            }

            fn prolong(&self, lineage: &heatbem_mesh::Lineage, fine: &Mesh) -> Result<Vec<f64>, Error> {
                Ok(self.prolong(lineage, fine)?)
            }
        }
    };
}
pub(crate) use forward_own_methods;

/// What a run to an accuracy is asked for.
#[derive(Clone, Debug)]
pub struct Wish<Probe = [f64; 3]> {
    pub probes: Vec<Probe>,
    pub accuracy: f64,
    /// Whether the field is to be within 1%, as the heat totals always are.
    pub field: bool,
    pub degree: Option<Degree>,
    pub until: Option<usize>,
}

/// One solved mesh of such a run.
pub struct Outcome<P: Dimension> {
    pub solution: P::Solution,
    pub errors: P::Errors,
    /// The largest error at the probes, if all were looked at.
    pub error: Option<f64>,
    pub stop: Option<Stop>,
}

/// The rounds of a run to an accuracy.
pub trait Pursue<P: Dimension>: Sized {
    /// `mesh` is the problem's first one, unless it `is_given` by the user.
    fn start(
        problem: &P,
        mesh: P::Mesh,
        is_given: bool,
        solver: &Solver,
        wish: Wish<P::Probe>,
    ) -> Result<Self, Error>;

    /// The mesh of the next round.
    fn mesh(&self) -> &P::Mesh;

    /// Makes the next mesh from the last round.
    fn refine(&mut self) -> Result<(), Error>;

    /// Solves on the mesh, and judges the result.
    fn solve(&mut self) -> Result<Outcome<P>, Error>;

    /// The last round that has met the accuracy at the probes, which serves if a later one fails.
    fn fallback(&mut self) -> Option<Outcome<P>>;
}

/// The end of [`Dimension::check_mesh`].
pub(crate) fn check_mesh(has_boundary: bool, [mesh, problem]: [f64; 2]) -> Result<(), Error> {
    if !has_boundary {
        Err(Error::OtherBoundary)
    } else if mesh != problem {
        Err(Error::OtherEndTime { mesh, problem })
    } else {
        Ok(())
    }
}
