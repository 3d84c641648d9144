//! The estimators of a Galerkin solution.

use heatbem_assembly::Solver;
use heatbem_assembly::solid::Solution;
use heatbem_mesh::refinable::Refinable;

use super::Faermann;
use crate::{Error, Indicators};

/// The indicators η and ζ of a solution, from its [residual](Solution::residual).
///
/// # Errors
/// [`Error::Assembly`], and those of [`Faermann::estimate`].
pub fn faermann(solution: &Solution) -> Result<Indicators, Error> {
    let (degree, residual) = solution.residual()?;
    Faermann::new(solution.mesh(), solution.problem().kappa())?.estimate(degree, &residual)
}

/// The h − h/2 estimator, [as in the plane](crate::hh2), on the mesh with every element cut in eight.
///
/// # Errors
/// [`Error::Assembly`] if the refined system does not fit the memory budget of `solver`, or if its solve fails.
pub fn hh2(solution: &Solution, solver: &Solver) -> Result<f64, Error> {
    let solver = &solver.clone().degree(solution.degree());
    solver.check_size(solution.mesh().len().saturating_mul(8))?;
    let mut fine = solution.mesh().clone();
    let lineage = fine.refine_everywhere()?;
    Ok(solution.equation().solve_from(&fine, solver, &solution.prolong(&lineage, &fine)?)?.correction())
}
