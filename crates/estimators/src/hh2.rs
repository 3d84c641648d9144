//! The h − h/2 estimator.

use heatbem_assembly::{Solution, Solvable, Solver};
use heatbem_mesh::Split;
use heatbem_mesh::refinable::Refinable;

use crate::Error;

/// The h − h/2 estimator ‖Φ̂ − Φ‖ = √⟨V(Φ̂ − Φ), Φ̂ − Φ⟩, where Φ̂ is the Galerkin solution on the
/// mesh with every element cut in four, or in space in eight, of the same degree.
///
/// It is a lower bound of the error in the energy norm up to a constant, and an upper bound if
/// uniform refinement reduces the error by a fixed factor. It costs a solve with as many times the
/// elements, and is as accurate as that solve. An element at the deepest level in one direction is
/// cut in the other only.
///
/// # Errors
/// [`Error::Assembly`] if the refined system does not fit the memory budget of `solver`, which is
/// found out before it is built, or if its solve fails.
pub fn hh2<D: Solvable>(solution: &Solution<D>, solver: &Solver) -> Result<f64, Error> {
    let solver = &solver.clone().degree(solution.degree());
    solver.check_size::<D>(solution.mesh().len().saturating_mul(Split::Both.pieces(D::AXES.len())))?;
    let mut fine = solution.mesh().clone();
    let lineage = fine.refine_everywhere()?;
    let guess = solution.prolong(&lineage, &fine)?;
    Ok(solution.equation().solve_from(&fine, solver, &guess)?.correction())
}
