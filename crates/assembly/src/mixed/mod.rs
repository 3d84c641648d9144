//! The Galerkin system of a problem whose temperature is not given all round.
//!
//! Each element carries a flux φ and a temperature w, and has two equations: its subdomain's
//!
//! ```text
//! V φ − (K + ½) w = f,
//! ```
//!
//! and the [law](laws) of its side. The laws are local, and leave one unknown x for each function: (φ, w) is the data
//! that meets them, plus the [Cauchy map](cauchy) of x. With given temperatures that is φ = x, and the system is V.

mod cauchy;
mod constant;
mod inverse;
mod laws;
mod layers;
mod matrix;

use heatbem_kernels::small_matrix::{add_scaled, dot};

pub(crate) use self::constant::Reduction;
pub(crate) use self::inverse::Inverse;
use self::laws::Laws;
use self::layers::Layers;
use crate::error::Error;
use crate::gmres::Tolerance;
use crate::modes::Modes;
use crate::solution::Found;
use crate::solver::Solver;
use crate::spaces::Spaces;

/// Newton's steps. From far above, each takes a quarter off the temperature, so these come down from a million times it.
const NEWTON_STEPS: usize = 80;
/// A linearization is kept while each step with it divides the change by this.
const CONTRACTION: f64 = 5.0;
/// The residual to which GMRES solves a step of Newton's method, which gains no more than that itself.
const NEWTON_RESIDUAL: f64 = 1e-3;

pub(crate) struct Mixed {
    spaces: Spaces,
    laws: Laws,
    layers: Layers,
    /// The moments of f.
    load: Vec<f64>,
    solver: Solver,
}

impl Mixed {
    pub fn new(spaces: &Spaces, solver: &Solver, dense: bool) -> Result<Self, Error> {
        let accuracy = solver.summation_accuracy()?;
        let ((load, laws), layers) = rayon::join(
            || rayon::join(|| spaces.load(accuracy), || Laws::new(spaces)),
            || Layers::new(spaces, solver, dense),
        );
        Ok(Self { spaces: spaces.clone(), laws: laws?, load: load?, layers: layers?, solver: solver.clone() })
    }

    /// The solution from a `guess` of φ, or of the Cauchy data.
    pub fn solve(&self, guess: &[f64]) -> Result<Found, Error> {
        let modes = Modes::new(self.spaces.degree, self.spaces.degree);
        let (data, iterations) = self.iterate(&modes, guess, self.solver.tolerance())?;
        let mut found = self.found(&modes, &data, iterations);
        let change: Vec<f64> = data.iter().zip(guess).map(|(own, guess)| own - guess).collect();
        let (fluxes, temperatures) = self.spaces.split(&change);
        let own = self.spaces.split(&data).0;
        found.squares = Some([
            dot(own, &self.layers.single(&self.spaces, own)?),
            dot(fluxes, &self.layers.single(&self.spaces, fluxes)?) + self.laws.weighted_square(temperatures),
        ]);
        Ok(found)
    }

    /// The Cauchy data that solves the system among `modes`, by Newton's method from what there is of a `guess`; and the
    /// steps of GMRES. Without radiation it takes one step.
    pub fn iterate(
        &self,
        modes: &Modes,
        guess: &[f64],
        tolerance: Tolerance,
    ) -> Result<(Vec<f64>, Option<usize>), Error> {
        let mut data = self.laws.first_guess(guess);
        let mut inverse = Inverse::new(self, modes, &data)?;
        let (mut iterations, mut last) = (None, f64::INFINITY);
        for _ in 0..NEWTON_STEPS {
            let (defect, single) = self.defect(&data)?;
            // The tolerance is relative to the whole solution, of which a good guess leaves little to find.
            let left = inverse.share(self, &defect, [&self.load, &single])?;
            let least = if self.laws.radiates() { NEWTON_RESIDUAL } else { 0.0 };
            let own = Tolerance { residual: (tolerance.residual / left).max(least).min(0.1), ..tolerance };
            let (steps, taken) = inverse.solve(self, &[&defect], own)?;
            add_scaled(&mut data, 1.0, &steps[0]);
            iterations = taken.map(|taken| taken + iterations.unwrap_or(0));
            let [change, size] = [&steps[0], &data].map(|own| self.laws.radiating_size(own));
            if change <= tolerance.residual.max(1e-12) * size.max(self.spaces.equation.span()) {
                self.laws.check_kelvin(&data)?;
                return Ok((data, iterations));
            }
            // The first step tells nothing of the contraction.
            if last.is_infinite() || CONTRACTION * change > last {
                drop(inverse);
                inverse = Inverse::new(self, modes, &data)?;
            }
            last = change;
        }
        Err(Error::NewtonFailed { iterations: NEWTON_STEPS, change: last })
    }

    /// The load that Cauchy `data` leaves of both equations, and V φ.
    pub fn defect(&self, data: &[f64]) -> Result<(Vec<f64>, Vec<f64>), Error> {
        let (fluxes, temperatures) = self.spaces.split(data);
        let (single, double) =
            rayon::join(|| self.layers.single(&self.spaces, fluxes), || self.double(temperatures));
        let (single, mut defect) = (single?, double?);
        add_scaled(&mut defect, 1.0, &self.load);
        add_scaled(&mut defect, -1.0, &single);
        defect.extend(self.laws.defect(data));
        Ok((defect, single))
    }

    /// (K + ½) w, or its transpose if the layers are.
    fn double(&self, temperatures: &[f64]) -> Result<Vec<f64>, Error> {
        let mut values = self.layers.double(&self.spaces, temperatures)?;
        self.laws.add_mass(&mut values, 0.5, temperatures);
        Ok(values)
    }

    /// What is kept of the solution among `modes`.
    pub fn found(&self, modes: &Modes, data: &[f64], iterations: Option<usize>) -> Found {
        Found { missed: self.laws.missed(data), ..Found::new(modes.narrowed(data), iterations) }
    }

    /// See [`Enriched::exchange_errors`](crate::enriched::Enriched::exchange_errors).
    pub fn exchange_errors(&self, e: usize, data: &[f64]) -> ([f64; 2], f64) {
        self.laws.exchange_errors(e, data)
    }
}
