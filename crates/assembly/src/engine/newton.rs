//! Newton's method for the block system, damped by Deuflhard's natural monotonicity test.
//!
//! A step Δ is shortened to λΔ until the next step Δ̄, found with the same linearization, is shorter than it. Lengths are
//! in kelvin, on the sides whose laws are not linear. Δ̄ costs nothing where the method contracts well, as it then is the
//! next step.
//!
//! That is enough for radiation, which is convex. With a law in u, steps within a [`Reach`] first bring the temperatures
//! close to the solution, and again closer each time that Newton's method fails from there.

use super::basis::Modes;
use super::block::{BlockSystem, Linearized, Step};
use super::branches;
use super::cauchy::Cauchy;
use super::gmres::Tolerance;
use super::layers::Layers;
use crate::error::Error;
use crate::reach::Reach;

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
/// With a law in u, Newton's method is given up at this λ and after so many steps, since secants then do better.
const LEAST_DAMPING_IN_U: f64 = 0.1;
const MOST_STEPS_IN_U: usize = 16;
/// A share of the baseline b. Laws in u are evaluated at b + w, which leaves ten digits of such a w.
const DISCERNIBLE: f64 = 1e-6;
/// The shares of the temperatures to which the reach falls before each attempt of Newton's method.
const APPROACHES: [f64; 3] = [3e-2, 1e-3, 1e-5];
/// The most steps of each approach. A quench takes 10 to 40, and one after heating through the same law over 100.
const MOST_SECANT_STEPS: usize = 250;
/// The first reach is at least this share of the baseline: under a flux alone, the temperatures of the data have no span.
const FIRST_REACH: f64 = 0.1;
/// A reach of so many times the temperatures at the start has run away.
const RUNAWAY: f64 = 1e9;

/// Which solution will do, where a law in u has [several](branches).
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Branch {
    Any,
    /// The true one, which an estimate needs.
    Checked,
}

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
    least_damping: f64,
    most_steps: usize,
}

/// Solves among `modes` from a `guess`, either half of which may be empty. With linear laws it takes one step.
pub(crate) fn solve<L: Layers>(
    system: &mut BlockSystem<L>,
    modes: &Modes,
    guess: &Cauchy,
    tolerance: Tolerance,
    branch: Branch,
) -> Result<Converged, Error> {
    let is_convex = system.laws.are_convex();
    let mut newton = Newton {
        data: system.laws.first_guess(guess),
        system,
        modes,
        tolerance,
        terms: 0.0,
        iterations: 0,
        least_damping: if is_convex { LEAST_DAMPING } else { LEAST_DAMPING_IN_U },
        most_steps: if is_convex { MOST_STEPS } else { MOST_STEPS_IN_U },
    };
    let outcome = if is_convex { newton.converge() } else { newton.search(!guess.temperature.is_empty()) };
    if branch == Branch::Checked && outcome.as_ref().err().is_none_or(is_divergence) {
        let laws = &newton.system.laws;
        branches::check(laws, &newton.data, modes.degree_in_time(laws.basis), outcome.is_ok())?;
    }
    let first_residual = outcome?;
    newton.system.laws.check_kelvin(&newton.data)?;
    Ok(Converged { data: newton.data, first_residual, iterations: newton.iterations })
}

/// Whether an error may be the fault of where the laws were linearized.
fn is_divergence(error: &Error) -> bool {
    matches!(
        error,
        Error::NewtonFailed { .. }
            | Error::NotConverged { .. }
            | Error::Operator(heatbem_operators::Error::NotFinite { .. })
    )
}

impl<L: Layers> Newton<'_, L> {
    /// Newton's method from the present data. It gives what that left of the integral equation.
    fn converge(&mut self) -> Result<Vec<f64>, Error> {
        let (linearized, mut first) = self.first_step(0.0)?;
        let first_residual = std::mem::take(&mut first.residual);
        if self.system.laws.are_linear() {
            self.data.add(1.0, &first.change);
        } else {
            self.iterate(linearized, first)?;
        }
        Ok(first_residual)
    }

    /// The same for laws in u, from data that `is_close` to the solution or not.
    fn search(&mut self, is_close: bool) -> Result<Vec<f64>, Error> {
        let mut reach = Reach::new(self.scale().max(FIRST_REACH * self.system.laws.size_of_baseline()));
        let mut approaches = APPROACHES.into_iter();
        if !is_close && let Some(share) = approaches.next() {
            self.approach(&mut reach, share)?;
        }
        loop {
            let start = self.data.clone();
            match (self.converge(), approaches.next()) {
                (Err(error), Some(share)) if is_divergence(&error) => {
                    self.data = start;
                    self.approach(&mut reach, share)?;
                }
                (Err(error), _) => {
                    self.data = start;
                    return Err(error);
                }
                (outcome, _) => return outcome,
            }
        }
    }

    /// Takes steps with secants, until their reach is below a `share` of the temperatures.
    fn approach(&mut self, reach: &mut Reach, share: f64) -> Result<(), Error> {
        let mut length = f64::INFINITY;
        let farthest = RUNAWAY * self.scale().max(self.system.laws.size_of_baseline());
        let mut taken = 0;
        while taken < MOST_SECANT_STEPS && reach.distance() < farthest {
            taken += 1;
            let step = match self.first_step(reach.distance()) {
                Ok((_, step)) => Some(step),
                Err(error) if is_divergence(&error) => None,
                Err(error) => return Err(error),
            };
            length = step.as_ref().map_or(f64::INFINITY, |step| self.length(step));
            if reach.admits(length)
                && let Some(step) = step
            {
                self.data.add(1.0, &step.change);
                if reach.distance() <= share * self.scale() {
                    return Ok(());
                }
            }
        }
        Err(Error::NewtonFailed { iterations: taken, change: length })
    }

    /// Linearizes at the present data, and finds the step from there.
    fn first_step(&mut self, reach: f64) -> Result<(Linearized<L>, Step), Error> {
        let linearized = self.system.linearize_within(self.modes, &self.data, reach)?;
        self.terms = self.system.size_of_terms(&linearized, &self.data)?;
        let step = self.step(&linearized, &self.data.clone())?;
        Ok((linearized, step))
    }

    fn step(&mut self, linearized: &Linearized<L>, from: &Cauchy) -> Result<Step, Error> {
        let step = self.system.step(linearized, from, self.terms, self.tolerance)?;
        self.iterations += step.iterations;
        Ok(step)
    }

    fn length(&self, step: &Step) -> f64 {
        self.system.laws.nonlinear_size(&step.change)
    }

    /// The size of the temperatures.
    fn scale(&self) -> f64 {
        let laws = &self.system.laws;
        laws.scale(&self.data).max(if laws.are_convex() {
            0.0
        } else {
            DISCERNIBLE * laws.size_of_baseline()
        })
    }

    fn iterate(&mut self, mut linearized: Linearized<L>, mut step: Step) -> Result<(), Error> {
        let most_steps = self.most_steps.min(self.tolerance.max_iterations);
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
        while damping >= self.least_damping {
            let trial = self.data.plus(damping, &step.change);
            let next = self.step(linearized, &trial)?;
            let is_small = damping * length <= SMALL_STEP * self.scale();
            if is_small || self.length(&next) <= (1.0 - 0.25 * damping) * length {
                self.data = trial;
                return Ok(Some(next));
            }
            // Δ̄ − (1 − λ) Δ grows like λ⁴ far from the start, and should be below λ Δ / 2.
            let excess = self.system.laws.nonlinear_size(&next.change.plus(damping - 1.0, &step.change));
            damping *= (0.5 * damping * length / excess).cbrt().clamp(1e-3, 0.5);
        }
        Ok(None)
    }
}
