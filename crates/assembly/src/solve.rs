//! The Galerkin solve of an equation on one mesh.

use heatbem_mesh::Mesh;
use heatbem_operators::internal::{check_finite, check_length};

use crate::equation::Equation;
use crate::error::Error;
use crate::solution::Solution;
use crate::solver::Solver;
use crate::system::System;

impl Equation {
    /// The Galerkin solution among the polynomials of the [solver's degree](Solver::degree) on `mesh`.
    ///
    /// # Errors
    /// [`Error::ForeignMesh`], [`Error::Accuracy`], [`Error::InitialData`], [`Error::OutOfMemory`] and
    /// [`Error::NotConverged`].
    pub fn solve(&self, mesh: &Mesh, solver: &Solver) -> Result<Solution, Error> {
        self.solve_from(mesh, solver, &vec![0.0; mesh.len()])
    }

    /// The same from a `guess` of the density, which saves iterations, and to which [`Solution::correction`] is the
    /// distance. It has a value for each element, or a [coefficient](Solution::coefficients) for each unknown.
    ///
    /// # Errors
    /// Those of [`solve`](Self::solve), [`Error::Length`] and [`Error::NotFinite`].
    pub fn solve_from(&self, mesh: &Mesh, solver: &Solver, guess: &[f64]) -> Result<Solution, Error> {
        let (degree, mut widened) = (solver.polynomial_degree(), Vec::new());
        let n = degree.functions();
        if guess.len() != n * mesh.len() {
            check_length(guess, mesh.len())?;
        }
        check_finite(guess, "the guess")?;
        solver.check_size(mesh.len())?;
        if guess.len() != n * mesh.len() {
            widened.resize(n * mesh.len(), 0.0);
            widened.iter_mut().step_by(n).zip(guess).for_each(|(first, mean)| *first = *mean);
        }
        let guess = if widened.is_empty() { guess } else { &widened };
        let (accuracy, space) = (solver.summation_accuracy()?, self.space(mesh, degree)?);
        // Inside the pool, the many short parallel loops need not each wake a thread.
        rayon::scope(|_| {
            let system = |dense| System::new(&space, mesh, solver, dense);
            let (load, first) = rayon::join(
                || self.load_on(&space, degree, accuracy),
                || system(solver.is_dense(mesh.len())),
            );
            let load = load?;
            let solved = match first?.solve(&load, guess) {
                Err(Error::NotConverged { .. }) if solver.may_choose_dense(mesh.len()) => {
                    system(true)?.solve(&load, guess)
                }
                solved => solved,
            };
            Solution::new(self, mesh, &space, solver, guess, &load, solved?)
        })
    }
}
