//! Newton's method for the block system, damped by Deuflhard's natural monotonicity test.
//!
//! A step Δ is shortened to λΔ until the next step Δ̄, found with the same linearization, is shorter than it. Lengths are
//! in kelvin, on the sides that radiate. Δ̄ costs nothing where the method contracts well, as it then is the next step.

use super::basis::Modes;
use super::block::{BlockSystem, Linearized, Step};
use super::cauchy::Cauchy;
use super::gmres::Tolerance;
use super::layers::Layers;
use crate::error::Error;

/// From far above, each step takes a quarter off the temperature, so these come down from a million times it.
const MOST_STEPS: usize = 80;
/// A linearization is kept while each step with it divides the change by this.
const CONTRACTION: f64 = 5.0;
/// A step below this share of the temperatures is not damped: u⁴ is linear on it to half a percent.
const SMALL_STEP: f64 = 1e-3;
/// Steps that stop falling below this share of the temperatures are rounding.
const ROUNDING: f64 = 1e-8;
/// The least λ. The first step from 3 K towards the temperature of the sun needs about 1e-6.
const LEAST_DAMPING: f64 = 1e-15;

/// A solution of the block system.
pub(crate) struct Converged {
    pub data: Cauchy,
    /// What the start left of the integral equation.
    pub first_residual: Vec<f64>,
    /// The steps of GMRES.
    pub iterations: usize,
}

struct Newton<'a, L: Layers> {
    system: &'a mut BlockSystem<L>,
    modes: &'a Modes,
    tolerance: Tolerance,
    data: Cauchy,
    /// The size of the terms of the integral equation.
    terms: f64,
    iterations: usize,
}

/// Solves among `modes`, from data that meets the [first guess](super::laws::Laws::first_guess). Without radiation it
/// takes one step.
pub(crate) fn solve<L: Layers>(
    system: &mut BlockSystem<L>,
    modes: &Modes,
    start: Cauchy,
    tolerance: Tolerance,
) -> Result<Converged, Error> {
    let linearized = system.linearize(modes, &start)?;
    let terms = system.size_of_terms(&linearized, &start)?;
    let mut newton = Newton { system, modes, tolerance, data: start, terms, iterations: 0 };
    let mut first = newton.step(&linearized, &newton.data.clone())?;
    let first_residual = std::mem::take(&mut first.residual);
    if newton.system.laws.radiate() {
        newton.iterate(linearized, first)?;
        newton.system.laws.check_kelvin(&newton.data)?;
    } else {
        newton.data.add(1.0, &first.change);
    }
    Ok(Converged { data: newton.data, first_residual, iterations: newton.iterations })
}

impl<L: Layers> Newton<'_, L> {
    fn step(&mut self, linearized: &Linearized<L>, from: &Cauchy) -> Result<Step, Error> {
        let step = self.system.step(linearized, from, self.terms, self.tolerance)?;
        self.iterations += step.iterations;
        Ok(step)
    }

    fn length(&self, step: &Step) -> f64 {
        self.system.laws.radiating_size(&step.change)
    }

    /// The size of the temperatures.
    fn scale(&self) -> f64 {
        self.system.laws.radiating_size(&self.data).max(self.system.laws.span())
    }

    fn iterate(&mut self, mut linearized: Linearized<L>, mut step: Step) -> Result<(), Error> {
        let most_steps = MOST_STEPS.min(self.tolerance.max_iterations);
        // The length of the step over that of the one before.
        let mut ratio = 1.0;
        for taken in 0..most_steps {
            let length = self.length(&step);
            // The error after a step is about the next one.
            let error = length * f64::clamp(ratio, 1.0 / CONTRACTION, 1.0);
            let has_converged = step.is_final && error <= self.tolerance.residual.max(1e-12) * self.scale();
            let has_stagnated = taken > 0 && ratio > 0.5 && length <= ROUNDING * self.scale();
            if has_converged || has_stagnated {
                self.data.add(1.0, &step.change);
                return Ok(());
            }
            let Some(next) = self.advance(&linearized, &step)? else {
                return Err(Error::NewtonFailed { iterations: taken + 1, change: length });
            };
            ratio = if length > 0.0 { self.length(&next) / length } else { 0.0 };
            step = next;
            let is_slow = CONTRACTION * ratio > 1.0;
            if is_slow {
                drop(linearized);
                linearized = self.system.linearize(self.modes, &self.data)?;
            }
            // A start without a guess tells nothing of the terms.
            if is_slow || taken == 0 {
                self.terms = self.system.size_of_terms(&linearized, &self.data)?;
            }
            if is_slow {
                step = self.step(&linearized, &self.data.clone())?;
            }
        }
        Err(Error::NewtonFailed { iterations: most_steps, change: self.length(&step) })
    }

    /// Takes as much of `step` as passes the test, and gives the next step; none if no share of it passes.
    fn advance(&mut self, linearized: &Linearized<L>, step: &Step) -> Result<Option<Step>, Error> {
        let length = self.length(step);
        let mut damping = 1.0;
        while damping >= LEAST_DAMPING {
            let trial = self.data.plus(damping, &step.change);
            let next = self.step(linearized, &trial)?;
            let is_small = damping * length <= SMALL_STEP * self.scale();
            if is_small || self.length(&next) <= (1.0 - 0.25 * damping) * length {
                self.data = trial;
                return Ok(Some(next));
            }
            // Δ̄ − (1 − λ) Δ grows like λ⁴ far from the start, and should be below λ Δ / 2.
            let excess = self.system.laws.radiating_size(&next.change.plus(damping - 1.0, &step.change));
            damping *= (0.5 * damping * length / excess).cbrt().clamp(1e-3, 0.5);
        }
        Ok(None)
    }
}
