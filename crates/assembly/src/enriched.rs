//! A Galerkin solution together with the system of the next higher degree, from which its error is estimated.
//!
//! The polynomials of one degree are among those of the next, so one operator serves both.

use heatbem_mesh::refinable::Refinable;
use heatbem_operators::Degree;

use crate::discretization::{Assembled, Discretization, Precision, Purpose, Solvable, Storage};
use crate::engine::basis::{Directions, Modes};
use crate::engine::branches;
use crate::engine::cauchy::{Cauchy, Load};
use crate::engine::gmres::Tolerance;
use crate::engine::laws::Unresolved;
use crate::engine::system::{Found, Inverted, Nested};
use crate::equation::Equation;
use crate::error::Error;
use crate::guess::Guess;
use crate::problem::State;
use crate::solution::Solution;
use crate::solve::{unknown_part, with_fallback};
use crate::solver::Solver;

type Layers<D> = <<D as Solvable>::Discretization as Discretization<D>>::Layers;

/// The solutions of degree p and p + 1 on one mesh. All vectors are in the functions of degree p + 1.
pub struct Enriched<D: Solvable> {
    /// Of degree p.
    pub solution: Solution<D>,
    /// The polynomials of degree p + 1.
    pub spaces: D::Discretization,
    /// The flux and the unknown temperature of degree p.
    pub data: Cauchy,
    /// Those of degree p + 1, less those of degree p. With a nonlinear law this is one step of Newton's method, whose error is
    /// the square of the correction.
    pub correction: Cauchy,
    /// The load that the solution of degree p leaves, which vanishes up to that degree.
    pub defect: Load,
    /// What each element leaves out of a given temperature.
    pub unresolved_temperatures: Vec<Unresolved>,
    /// The same for the flux that it exchanges; none if the temperature is given all round.
    pub unresolved_fluxes: Vec<Unresolved>,
    /// For each element, the error of its mean temperature from an h that it does not resolve.
    pub drifts: Vec<Directions<f64>>,
    /// Where the polynomials have a temperature at which a law in u does not hold, each with its side. The worst is first.
    pub trespasses: Vec<(usize, State)>,
    /// Of the sums and the solves.
    pub precision: Precision,
    whole: Inverted<Layers<D>>,
}

impl<D: Solvable> Enriched<D> {
    /// Solves `equation` on `mesh`, with the degree of `solver` as p.
    pub fn new(
        equation: &Equation<D>,
        mesh: &D::Mesh,
        solver: &Solver,
        guess: &Guess,
    ) -> Result<Self, Error> {
        equation.problem().check_elements_apply()?;
        let lower = solver.polynomial_degree();
        let higher = Degree::new(lower.space() + 1, lower.time() + 1)?;
        let solver = &solver.clone().degree(higher);
        solver.check_size::<D>(mesh.len())?;
        let spaces = D::Discretization::new(&equation.0, mesh, higher)?;
        let guess = guess.in_basis(spaces.basis(), mesh.len())?;
        with_fallback(spaces.storage(solver, Purpose::Estimate), |storage| {
            Self::with_storage(equation, &spaces, lower, solver, &guess, storage)
        })
        .map_err(|error| solver.with_size(error, mesh.len()))
    }

    fn with_storage(
        equation: &Equation<D>,
        spaces: &D::Discretization,
        lower: Degree,
        solver: &Solver,
        guess: &Cauchy,
        storage: Storage,
    ) -> Result<Self, Error> {
        let precision = D::Discretization::precision(solver, Purpose::Estimate)?;
        let Assembled { system, known, unresolved } = spaces.assemble(solver, Purpose::Estimate, storage)?;

        let modes = Modes::new(lower, spaces.basis());
        let guess = unknown_part(guess, spaces.basis(), known.as_ref());
        let guess = guess.map(|half| modes.widened(&modes.narrowed(half)));
        let Nested { lower: found, defect, whole } =
            system.solve_among(&modes, &guess, precision.tolerance)?;
        let correction = whole.solve(&[&defect], precision.rough())?.swap_remove(0);

        let mut data = found.data.clone();
        if let Some((degree, known)) = &known {
            let flux = spaces.basis().with_degree(*degree).convert(&known.flux, spaces.basis());
            data.add(1.0, &Cauchy { flux, temperature: Vec::new() });
        }
        let found = Found { data: found.data.map(|half| modes.narrowed(half)), ..found };
        let solution = Solution::new(equation, spaces.with_degree(lower)?, found, known, precision, storage)?;
        let mut unresolved_fluxes = whole.laws().unresolved(&data);
        for (element, doubt) in branches::doubts(whole.laws(), &data) {
            unresolved_fluxes[element].mean_error.time += doubt;
        }
        Ok(Self {
            drifts: whole.laws().drifts(solution.span()),
            solution,
            spaces: spaces.clone(),
            unresolved_temperatures: unresolved,
            unresolved_fluxes,
            trespasses: whole.laws().trespasses(&data),
            data,
            correction,
            defect,
            precision,
            whole,
        })
    }

    /// Whether each further solve costs about as much as the first.
    pub fn is_iterative(&self) -> bool {
        self.solution.iterations().is_some()
    }

    /// The solutions of degree p + 1 for other loads, to the few digits that an estimate needs.
    pub fn solve(&self, loads: &[&Load]) -> Result<Vec<Cauchy>, Error> {
        self.whole.solve(loads, self.precision.rough())
    }

    /// The same to one digit, for loads of one sign, whose effects do not cancel.
    pub fn solve_coarsely(&self, loads: &[&Load]) -> Result<Vec<Cauchy>, Error> {
        self.whole.solve(loads, Tolerance { residual: 0.05, ..self.precision.tolerance })
    }

    /// The same with the transpose: from the rows of functionals, the vectors whose products with a load are their
    /// values at its solution.
    pub fn solve_dual(self, rows: &[Cauchy]) -> Result<Vec<Load>, Error> {
        self.whole.solve_dual(rows, self.precision.rough())
    }
}
