//! The errors of a solution's temperatures and heat flows, in their own units.

use std::sync::Arc;

use heatbem_assembly::{Method, Solution, Solver};
use heatbem_estimators::internal::{Estimate, Heat};

use crate::Error;
use crate::accuracy::probes::default_probes;
use crate::accuracy::pursuit::Pursuit;
use crate::dimension::Wish;
use crate::stop::Stop;

/// The first accuracy of a reference, over the span. It is reached in a few milliseconds.
const FIRST_ACCURACY: f64 = 1e-3;
/// A reference is sharp once its own error is below the first of these multiples of its distance from the solution.
/// Below the second it is good enough, and is improved only while that costs little against the solution itself.
const SHARP: f64 = 0.5;
const ENOUGH: f64 = 4.0;
/// A reference within this share of the span is good enough too. A solution that happens to be exact would else ask for
/// ten digits, which on a hundred sides take ten times as long as the run.
const SMALL: f64 = 1e-6;
/// Costing little is to have at most this share of the solution's unknowns, within a range: from so many as take a few
/// milliseconds, to where the reference's dense matrix would outweigh the fast operator of the solution.
const CHEAP_SHARE: f64 = 0.2;
const CHEAP_UNKNOWNS: [usize; 2] = [500, 4000];
/// It never has more unknowns than the solution, or than take a few seconds.
const MOST_UNKNOWNS: usize = 15_000;

/// Estimates of the errors of one [`Solution`], for any point and any side. They err on the safe side, but are no
/// proven bounds: docs/accuracy.md has the method, and how often it holds. Clones are cheap.
///
/// ```
/// use heatbem_adaptivity::Adaptive;
/// use heatbem_assembly::Problem;
/// use heatbem_mesh::Boundary;
///
/// // u = x² + 2t.
/// let problem = Problem::new(Boundary::circle([0.0, 0.0], 1.0)?, 1.0)?;
/// let problem = problem.initial(|[x, _]| x * x).dirichlet(|t, [x, _]| x * x + 2.0 * t);
/// let step = Adaptive::new(&problem).until(50).last().expect("a run has a step")?;
///
/// let estimate = step.errors()?.temperature(0.5, [0.5, 0.0])?;
/// let error = (step.solution().temperature(0.5, [0.5, 0.0])? - 1.25).abs();
/// assert!(error <= estimate && estimate < 0.01);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Errors {
    /// The solution, unless it is that of the estimate.
    other: Option<Solution>,
    reference: Arc<Estimate>,
}

/// The errors of the [`HeatFlow`](heatbem_assembly::HeatFlow) through one side. Where the temperature jumps at an end
/// of the side, the true flow is infinite, and so are these.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct HeatFlowError {
    /// Of the integral over all time.
    pub total: f64,
    /// Of the rate at the end time.
    pub last_rate: f64,
}

impl Errors {
    /// The errors of any solution, sharp at the `probes`, each `[t, x, y]`, or without any at the
    /// [default ones](default_probes).
    ///
    /// The problem is solved again at a higher degree, on a mesh of its own and within the memory budget of `solver`,
    /// until the error of that reference is well below its distance from `solution`. The estimate is the sum of both.
    ///
    /// # Errors
    /// [`Error::Assembly`] for a probe outside the domain or the time, and if not even the first mesh can be solved.
    pub fn of(solution: &Solution, probes: &[[f64; 3]], solver: &Solver) -> Result<Self, Error> {
        let equation = solution.equation();
        let probes = if probes.is_empty() { default_probes(equation.problem()) } else { probes.to_vec() };
        let own = solution.temperatures_at(&probes)?;
        let accuracy = (FIRST_ACCURACY * solution.span()).max(f64::MIN_POSITIVE);
        let wish = Wish { probes: probes.clone(), accuracy, field: false, degree: None, until: None };
        let mut pursuit = Pursuit::new(equation, None, &solver.for_reference(), wish)?;
        let unknowns = solution.coefficients().len();
        let mut round = pursuit.solve()?;
        while round.stop.is_none_or(Stop::is_success) {
            let theirs = round.estimate.better_temperatures(&probes)?;
            let distance = own.iter().zip(theirs).map(|(a, b)| (a - b).abs()).fold(0.0, f64::max);
            let error = round.error.unwrap_or(f64::INFINITY);
            let is_enough = error <= (ENOUGH * distance).max(SMALL * solution.span());
            let most = match is_enough {
                true => {
                    ((CHEAP_SHARE * unknowns as f64) as usize).clamp(CHEAP_UNKNOWNS[0], CHEAP_UNKNOWNS[1])
                }
                false => MOST_UNKNOWNS.max(unknowns),
            };
            if round.stop.is_some() {
                if error <= SHARP * distance {
                    break;
                }
                // While the reference's own error hides the distance, that may be far smaller.
                pursuit.tighten(distance.clamp(1e-2 * error, 0.3 * error));
            }
            // A step at least doubles the unknowns. A reference that cannot be improved still gives a safe estimate.
            if is_enough && 2 * pursuit.unknowns()? > most
                || pursuit.refine().is_err()
                || pursuit.unknowns()? > most
            {
                break;
            }
            let Ok(next) = pursuit.solve() else { break };
            round = next;
        }
        Ok(Self { other: Some(solution.clone()), reference: round.estimate })
    }

    pub(crate) fn of_estimate(reference: Arc<Estimate>) -> Self {
        Self { other: None, reference }
    }

    /// The error of the temperature at the time `t` and the point `x`. It is zero where it is given, and at time 0.
    ///
    /// Far from all probes it may be far too large. At a point that is much closer than any probe to the start, a
    /// jump or a corner, it may be too small: make such a point a probe.
    ///
    /// # Errors
    /// [`Error::Assembly`] for a point outside the domain or the time.
    pub fn temperature(&self, t: f64, [x, y]: heatbem_mesh::Point) -> Result<f64, Error> {
        Ok(self.temperatures_at(&[[t, x, y]])?[0])
    }

    /// The same at each `[t, x, y]`, far faster than one by one.
    ///
    /// # Errors
    /// Those of [`temperature`](Self::temperature).
    pub fn temperatures_at(&self, probes: &[[f64; 3]]) -> Result<Vec<f64>, Error> {
        let mut errors: Vec<f64> = self.reference.temperatures(probes)?.iter().map(|[a, b]| a + b).collect();
        if let Some(other) = &self.other {
            let [own, theirs] =
                [other, &self.reference.solution].map(|solution| solution.temperatures_at(probes));
            errors
                .iter_mut()
                .zip(own?.iter().zip(theirs?))
                .for_each(|(error, (a, b))| *error += (a - b).abs());
        }
        Ok(errors)
    }

    /// The errors of the components of the [gradient](Solution::gradient) at each `[t, x, y]`; infinite at time 0. No
    /// run refines for them, and within an element's width of the boundary they are rough.
    ///
    /// # Errors
    /// Those of [`temperature`](Self::temperature).
    pub fn gradients_at(&self, probes: &[[f64; 3]]) -> Result<Vec<[f64; 2]>, Error> {
        let mut errors = self.reference.gradients(probes)?;
        if let Some(other) = &self.other {
            let [own, theirs] =
                [other, &self.reference.solution].map(|solution| solution.gradients_at(probes));
            for (error, (a, b)) in errors.iter_mut().zip(own?.iter().zip(theirs?)) {
                *error = [0, 1].map(|k| error[k] + (a[k] - b[k]).abs());
            }
        }
        Ok(errors)
    }

    /// The errors of the heat flow through each side.
    ///
    /// # Errors
    /// [`Error::Assembly`] unless the method is the direct one.
    pub fn heat_flows(&self) -> Result<Vec<HeatFlowError>, Error> {
        self.flows(false)
    }

    /// The errors of the [power](Solution::power) through each side, and of its energy.
    ///
    /// # Errors
    /// [`Error::Assembly`] unless the method is the direct one and the problem has a conductivity.
    pub fn powers(&self) -> Result<Vec<HeatFlowError>, Error> {
        self.reference.solution.power(0)?;
        self.flows(true)
    }

    fn flows(&self, power: bool) -> Result<Vec<HeatFlowError>, Error> {
        if self.reference.solution.equation().problem().formulation() != Method::Direct {
            return Err(heatbem_assembly::Error::NeedsDirectMethod.into());
        }
        let of_side = |(side, Heat { values, errors }): (usize, Heat)| {
            let flow = |other: &Solution| if power { other.power(side) } else { other.heat_flow(side) };
            let own = self.other.as_ref().map(flow).transpose()?;
            let own = own.map_or(values, |flow| [flow.total(), flow.last_rate()]);
            let [total, last_rate] = [0, 1].map(|k| errors[k][0] + errors[k][1] + (own[k] - values[k]).abs());
            Ok(HeatFlowError { total, last_rate })
        };
        self.reference.heat(power)?.into_iter().enumerate().map(of_side).collect()
    }
}
