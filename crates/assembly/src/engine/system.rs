//! The two ways to solve the Galerkin system of a mesh: at its own degree, or at one less and then at its own.

use heatbem_kernels::small_matrix::{add_scaled, dot};
use heatbem_operators::{DenseLayer, Factorization};

use super::basis::{Directions, Modes};
use super::block::{BlockSystem, Linearized};
use super::cauchy::{Cauchy, Load};
use super::condensed::Condensed;
use super::gmres::Tolerance;
use super::laws::Laws;
use super::layers::Layers;
use super::newton::{self, Branch};
use crate::error::Error;

/// The Galerkin system of one mesh, in either form.
pub enum System<L> {
    /// For a plain [solve](Self::solve), only with the temperature given all round.
    Condensed(Condensed<DenseLayer>),
    Block(BlockSystem<L>),
}

/// What a solve has found.
pub(crate) struct Found {
    pub data: Cauchy,
    /// ⟨V φ, φ⟩, if it came cheap.
    pub energy: Option<f64>,
    /// The square of the energy norm of the distance from the guess, unless that was zero.
    pub correction: Option<f64>,
    /// The steps of GMRES.
    pub iterations: usize,
    /// For each element, the size in the units of η of what it misses of the heat exchange.
    pub missed: Vec<Directions<f64>>,
}

/// The solution among some modes, with the system of all of them.
pub(crate) struct Nested<L: Layers> {
    pub lower: Found,
    /// The load that it leaves, which vanishes on those modes.
    pub defect: Load,
    pub whole: Inverted<L>,
}

/// A system that is ready for further loads.
pub(crate) enum Inverted<L: Layers> {
    Condensed(Condensed<Factorization>),
    Block(BlockSystem<L>, Linearized<L>),
}

impl<L: Layers> System<L> {
    /// The solution from a `guess`, either half of which may be empty.
    pub(crate) fn solve(self, guess: &Cauchy, tolerance: Tolerance) -> Result<Found, Error> {
        match self {
            Self::Condensed(system) => {
                let start = system.laws.first_guess(guess);
                let residual = system.residual(&start.flux)?;
                let system = system.factorize();
                let mut data = start.clone();
                add_scaled(&mut data.flux, 1.0, &system.matrix.solve(&residual)?);
                Ok(Found::of_single_layer(data, &start, &system.load, &residual, 0))
            }
            Self::Block(mut system) => {
                let modes = Modes::all(system.laws.basis);
                let solved = newton::solve(&mut system, &modes, guess, tolerance, Branch::Any)?;
                system.laws.check_laws_in_u(&solved.data)?;
                if system.laws.are_given() {
                    let residual = &solved.first_residual;
                    return Ok(Found::of_single_layer(
                        solved.data,
                        &system.laws.first_guess(guess),
                        &system.load,
                        residual,
                        solved.iterations,
                    ));
                }
                Found::of_block_system(&system, solved.data, guess, solved.iterations)
            }
        }
    }

    /// The solution among `modes`, and the whole system linearized there.
    pub(crate) fn solve_among(
        self,
        modes: &Modes,
        guess: &Cauchy,
        tolerance: Tolerance,
    ) -> Result<Nested<L>, Error> {
        match self {
            Self::Condensed(system) => {
                let (data, defect) = system.solve_among(modes)?;
                let lower = Found::plain(&system.laws, data, 0);
                Ok(Nested { lower, defect, whole: Inverted::Condensed(system.factorize()) })
            }
            Self::Block(mut system) => {
                let solved = newton::solve(&mut system, modes, guess, tolerance, Branch::Checked)?;
                // This holds the error of that iteration too.
                let defect = system.defect(&solved.data)?;
                let linearized = system.linearize(&Modes::all(system.laws.basis), &solved.data)?;
                let lower = Found::plain(&system.laws, solved.data, solved.iterations);
                Ok(Nested { lower, defect, whole: Inverted::Block(system, linearized) })
            }
        }
    }
}

impl Found {
    fn plain(laws: &Laws, data: Cauchy, iterations: usize) -> Self {
        Self { missed: laws.missed(&data), data, energy: None, correction: None, iterations }
    }

    /// With V φ = `load`, and the `residual` of the `start`, both energies need no further product.
    fn of_single_layer(
        data: Cauchy,
        start: &Cauchy,
        load: &[f64],
        residual: &[f64],
        iterations: usize,
    ) -> Self {
        Self {
            energy: Some(dot(&data.flux, load)),
            correction: Some(dot(&data.plus(-1.0, start).flux, residual)),
            data,
            iterations,
            missed: Vec::new(),
        }
    }

    fn of_block_system<L: Layers>(
        system: &BlockSystem<L>,
        data: Cauchy,
        guess: &Cauchy,
        iterations: usize,
    ) -> Result<Self, Error> {
        let square = |flux: &[f64]| Ok::<_, Error>(dot(flux, &system.single_layer(flux)?));
        let change = data.plus(-1.0, guess);
        let mut found = Self::plain(&system.laws, data, iterations);
        let mut correction = 0.0;
        if system.layers.holds_single_layer() {
            found.energy = Some(square(&found.data.flux)?);
            correction += square(&change.flux)?;
        }
        if !guess.temperature.is_empty() {
            correction += system.laws.weighted_square(&change.temperature);
        }
        found.correction = Some(correction);
        Ok(found)
    }
}

impl<L: Layers> Inverted<L> {
    pub fn laws(&self) -> &Laws {
        match self {
            Self::Condensed(system) => &system.laws,
            Self::Block(system, _) => &system.laws,
        }
    }

    /// The solution for each of `loads`.
    pub fn solve(&self, loads: &[&Load], tolerance: Tolerance) -> Result<Vec<Cauchy>, Error> {
        match self {
            Self::Condensed(system) => system.solve(loads),
            Self::Block(system, linearized) => system.solve(linearized, loads, tolerance),
        }
    }

    /// The dual solution for the row of each functional.
    pub fn solve_dual(self, rows: &[Cauchy], tolerance: Tolerance) -> Result<Vec<Load>, Error> {
        match self {
            Self::Condensed(system) => system.solve_dual(rows),
            Self::Block(system, linearized) => system.solve_dual(&linearized, rows, tolerance),
        }
    }
}
