//! The Galerkin solve of an equation on one mesh.

use heatbem_mesh::refinable::Refinable;
use heatbem_operators::Degree;

use crate::discretization::{Assembled, Discretization, Purpose, Solvable, Storage};
use crate::engine::basis::Basis;
use crate::engine::cauchy::Cauchy;
use crate::equation::Equation;
use crate::error::Error;
use crate::guess::Guess;
use crate::solution::Solution;
use crate::solver::Solver;

impl<D: Solvable> Equation<D> {
    /// The Galerkin solution among the polynomials of the [solver's degree](Solver::degree) on `mesh`.
    ///
    /// # Errors
    /// [`Error::Operator`] for a mesh of another frame, or an accuracy or a degree that is not offered;
    /// [`Error::InitialData`], [`Error::SideData`], [`Error::OutOfMemory`] and [`Error::NotConverged`]; with radiation
    /// also [`Error::NewtonFailed`] and [`Error::BelowAbsoluteZero`].
    pub fn solve(&self, mesh: &D::Mesh, solver: &Solver) -> Result<Solution<D>, Error> {
        self.solve_from(mesh, solver, &Guess::default())
    }

    /// The same from a `guess`, which saves iterations, and to which [`Solution::correction`] is the distance.
    ///
    /// # Errors
    /// Those of [`solve`](Self::solve), and [`Error::Operator`] for a guess that does not fit the mesh or is not finite.
    pub fn solve_from(&self, mesh: &D::Mesh, solver: &Solver, guess: &Guess) -> Result<Solution<D>, Error> {
        self.problem().check_elements_apply()?;
        let solver = &solver.for_leakiness(self.survey().leakiness);
        solver.check_size::<D>(mesh.len())?;
        let precision = D::Discretization::precision(solver, Purpose::Solution)?;
        let spaces = D::Discretization::new(&self.0, mesh, solver.polynomial_degree())?;
        let guess = guess.in_basis(spaces.basis(), mesh.len())?;
        with_fallback(spaces.storage(solver, Purpose::Solution), |storage| {
            let Assembled { system, known, .. } = spaces.assemble(solver, Purpose::Solution, storage)?;
            let found =
                system.solve(&unknown_part(&guess, spaces.basis(), known.as_ref()), precision.tolerance)?;
            Solution::new(self, spaces.clone(), found, known, precision, storage)
        })
        .map_err(|error| solver.with_size(error, mesh.len()))
    }

    /// Whether [`solve`](Self::solve) would factorize, and so cost the same at any accuracy.
    #[doc(hidden)]
    pub fn solves_directly(&self, mesh: &D::Mesh, solver: &Solver) -> Result<bool, Error> {
        let spaces = D::Discretization::new(&self.0, mesh, solver.polynomial_degree())?;
        Ok(spaces.storage(solver, Purpose::Solution).0 == Storage::Dense)
    }
}

/// Solves with the first storage, and if GMRES fails there with the second.
pub(crate) fn with_fallback<T: Send>(
    (first, second): (Storage, Option<Storage>),
    solve: impl Fn(Storage) -> Result<T, Error> + Sync,
) -> Result<T, Error> {
    // Inside the pool, the many short parallel loops need not each wake a thread.
    rayon::scope(|_| match (solve(first), second) {
        (Err(Error::NotConverged { .. }), Some(second)) => solve(second),
        (found, _) => found,
    })
}

/// A `guess` in `basis`, less the flux that is `known`.
pub(crate) fn unknown_part(guess: &Cauchy, basis: Basis, known: Option<&(Degree, Cauchy)>) -> Cauchy {
    let Some((degree, known)) = known else { return guess.clone() };
    let flux = basis.with_degree(*degree).convert(&known.flux, basis);
    guess.plus(-1.0, &Cauchy { flux, temperature: Vec::new() })
}
