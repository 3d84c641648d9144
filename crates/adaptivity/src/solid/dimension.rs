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

/// Marking takes this share of η^x. A triangle touches twelve others and a segment two, so η² counts the seminorm on
/// each element 25 times here and 5 times in the plane: this is √(5/25). With 1 the splits in space never let up, and a
/// quenched cube has twice the η at 4,000 elements; 0.3 is a little worse too.
const SHARE_OF_SPACE: f64 = 0.45;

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

impl Dimension for Problem {
    type Mesh = Mesh;
    type Solution = Solution;
    type Errors = Errors;
    type Probe = [f64; 4];
    type Equation = Equation;
    type Pursuit = Pursuit;

    fn functions(degree: Degree) -> usize {
        (degree.time() + 1) * (degree.space() + 1) * (degree.space() + 2) / 2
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
        let eta_x = indicators.eta_x().iter().map(|eta| SHARE_OF_SPACE * eta).collect();
        let [eta_t, zeta_x, zeta_t] =
            [indicators.eta_t(), indicators.zeta_x(), indicators.zeta_t()].map(<[f64]>::to_vec);
        let balanced = Indicators::new(eta_x, eta_t, zeta_x, zeta_t)?;
        favour_time(solution.mesh(), &balanced, |_| problem.surface().diameter().powi(2) / problem.kappa())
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
