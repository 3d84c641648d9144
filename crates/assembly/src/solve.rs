//! The Galerkin solve of an equation on one mesh.

use heatbem_mesh::Mesh;
use heatbem_operators::internal::{check_finite, check_length};

use crate::equation::Equation;
use crate::error::Error;
use crate::mixed::Mixed;
use crate::solution::{Found, Solution};
use crate::solver::Solver;
use crate::spaces::Spaces;
use crate::system::System;

impl Equation {
    /// The Galerkin solution among the polynomials of the [solver's degree](Solver::degree) on `mesh`.
    ///
    /// # Errors
    /// [`Error::ForeignMesh`], [`Error::Accuracy`], [`Error::InitialData`], [`Error::OutOfMemory`] and
    /// [`Error::NotConverged`]; with radiation also [`Error::NewtonFailed`] and [`Error::BelowAbsoluteZero`].
    pub fn solve(&self, mesh: &Mesh, solver: &Solver) -> Result<Solution, Error> {
        self.solve_from(mesh, solver, &vec![0.0; mesh.len()])
    }

    /// The same from a `guess` of the density, which saves iterations, and to which [`Solution::correction`] is the
    /// distance. It has a value for each element, or a [coefficient](Solution::coefficients) for each unknown, or is
    /// what [`Solution::prolong`] gives.
    ///
    /// # Errors
    /// Those of [`solve`](Self::solve), [`Error::Length`] and [`Error::NotFinite`].
    pub fn solve_from(&self, mesh: &Mesh, solver: &Solver, guess: &[f64]) -> Result<Solution, Error> {
        let (degree, mut widened) = (solver.polynomial_degree(), Vec::new());
        let (n, is_dirichlet) = (degree.functions(), self.problem().is_dirichlet());
        let is_complete = guess.len() == n * mesh.len() || !is_dirichlet && guess.len() == 2 * n * mesh.len();
        if !is_complete {
            check_length(guess, mesh.len())?;
        }
        check_finite(guess, "the guess")?;
        let solver = &solver.for_mixed(!is_dirichlet, self.leakiness());
        solver.check_size(mesh.len())?;
        if !is_complete {
            widened.resize(n * mesh.len(), 0.0);
            widened.iter_mut().step_by(n).zip(guess).for_each(|(first, mean)| *first = *mean);
        }
        let guess = if is_complete { guess } else { &widened };
        let (accuracy, spaces) = (solver.summation_accuracy()?, Spaces::new(self, mesh, degree)?);
        let solve = |dense| {
            if !is_dirichlet {
                return Mixed::new(&spaces, solver, dense)?.solve(guess);
            }
            let (load, system) = rayon::join(
                || spaces.load(accuracy),
                || System::new(&spaces.parts[0].space, mesh, solver, dense),
            );
            let load = load?;
            Ok(Found::of_single_layer(guess, &load, &system?.solve(&load, guess)?))
        };
        // Inside the pool, the many short parallel loops need not each wake a thread.
        let found = rayon::scope(|_| match solve(solver.is_dense(mesh.len())) {
            Err(Error::NotConverged { .. }) if solver.may_choose_dense(mesh.len()) => solve(true),
            found => found,
        })?;
        Solution::new(spaces, solver, found)
    }
}
