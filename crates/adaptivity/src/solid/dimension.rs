//! The loop's view of a problem in space.

use heatbem_assembly::solid::{Equation, Problem, Solution};
use heatbem_assembly::{Degree, Solver};
use heatbem_estimators::Indicators;
use heatbem_estimators::solid::{faermann, hh2};
use heatbem_mesh::solid::Mesh;

use super::pursuit::Pursuit;
use super::{Errors, default_probes};
use crate::dimension::{Dimension, check_mesh, forward_own_methods};
use crate::weights::favour_time;
use crate::{Adaptive, Error};

forward_own_methods!();

impl Adaptive<Problem> {
    /// The loop for a problem in three dimensions, with the same options and defaults as [in the plane](Adaptive::new).
    ///
    /// ```
    /// use heatbem_adaptivity::Adaptive;
    /// use heatbem_assembly::solid::Problem;
    /// use heatbem_mesh::solid::Surface;
    ///
    /// let problem = Problem::new(Surface::cuboid([0.0; 3], [1.0; 3])?, 0.1)?.dirichlet_value(1.0);
    /// let step = Adaptive::solid(&problem).probes([[0.1, 0.5, 0.5, 0.5]]).accuracy(1e-2).last().expect("a step")?;
    /// assert!((step.solution().temperature(0.1, [0.5; 3])? - 0.8932).abs() < 1e-2);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn solid(problem: &Problem) -> Self {
        Self::of(problem)
    }
}

/// The number of functions on an element.
pub(super) fn functions(degree: Degree) -> usize {
    (degree.time() + 1) * (degree.space() + 1) * (degree.space() + 2) / 2
}

impl Dimension for Problem {
    type Mesh = Mesh;
    type Solution = Solution;
    type Errors = Errors;
    type Probe = [f64; 4];
    type Equation = Equation;
    type Pursuit = Pursuit;

    fn functions(degree: Degree) -> usize {
        functions(degree)
    }

    fn scaling(problem: &Self) -> f64 {
        problem.kappa()
    }

    fn first_mesh(problem: &Self) -> Result<Mesh, Error> {
        Ok(problem.mesh()?)
    }

    fn check_mesh(problem: &Self, mesh: &Mesh) -> Result<(), Error> {
        check_mesh(mesh.surface() == problem.surface(), [mesh.end_time(), problem.end_time()])
    }

    fn default_probes(problem: &Self) -> Vec<[f64; 4]> {
        default_probes(problem)
    }

    fn equation(problem: &Self, _: &Mesh) -> Result<Equation, Error> {
        Ok(Equation::new(problem)?)
    }

    fn estimate(solution: &Solution) -> Result<Indicators, Error> {
        let indicators = faermann(solution)?;
        Ok(match solution.problem().jump_weights(solution.mesh()) {
            Some(weights) => indicators.weighted(&weights)?,
            None => indicators,
        })
    }

    fn for_marking(solution: &Solution, indicators: &Indicators) -> Result<Indicators, Error> {
        let problem = solution.problem();
        favour_time(solution.mesh(), indicators, |_| problem.surface().diameter().powi(2) / problem.kappa())
    }

    /// Singularities lie along edges here, where each further split doubles the elements.
    fn is_at_corner(_: &Mesh, _: usize) -> bool {
        false
    }

    fn hh2(solution: &Solution, solver: &Solver) -> Result<f64, Error> {
        Ok(hh2(solution, solver)?)
    }

    fn errors(solution: &Solution, probes: &[[f64; 4]], solver: &Solver) -> Result<Errors, Error> {
        Errors::of(solution, probes, solver)
    }
}
