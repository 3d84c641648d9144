//! The errors of a solution's temperatures and heat flows in three dimensions, in their own units.

use std::sync::Arc;

use heatbem_assembly::solid::internal::Estimate;
use heatbem_assembly::solid::{Problem, Solution};
use heatbem_assembly::{HeatFlow, Solver};
use heatbem_mesh::solid::Point;

use super::default_probes;
use super::pursuit::Pursuit;
use crate::dimension::{Outcome, Pursue, Wish};
use crate::{Error, HeatFlowError};

/// The accuracy of a reference over the span, which chooses a degree that is cheap on any surface.
const ACCURACY: f64 = 2e-3;
/// It is good enough once its own error is below this multiple of its distance from the solution.
const ENOUGH: f64 = 2.0;
/// It is not refined to more unknowns than the solution has, or than take a few seconds.
const MOST_UNKNOWNS: usize = 15_000;

/// Estimates of the errors of one [`Solution`], for any point and any side. They err on the safe side, but are no proven
/// bounds: docs/solids.md has the method, and how it has held. Clones are cheap.
#[derive(Clone, Debug)]
pub struct Errors {
    /// The solution, unless it is that of the estimate.
    other: Option<Solution>,
    reference: Arc<Estimate>,
}

impl Errors {
    /// The errors of any solution, sharp at the `probes`, each `[t, x, y, z]`, or without any at the
    /// [default ones](default_probes).
    ///
    /// The problem is solved again at a higher degree, on a mesh of its own and within the memory budget of `solver`. The
    /// estimate is the error of that reference plus its distance from `solution`.
    ///
    /// # Errors
    /// [`Error::Assembly`] for a probe outside the domain or the time, and if not even the first mesh can be solved.
    pub fn of(solution: &Solution, probes: &[[f64; 4]], solver: &Solver) -> Result<Self, Error> {
        let problem: &Problem = solution.problem();
        let probes = if probes.is_empty() { default_probes(problem) } else { probes.to_vec() };
        let (own, accuracy) =
            (solution.temperatures_at(&probes)?, (ACCURACY * solution.span()).max(f64::MIN_POSITIVE));
        let wish = Wish { probes: probes.clone(), accuracy, field: false, degree: None, until: None };
        let mut pursuit =
            Pursuit::new(solution.equation().clone(), problem.mesh()?, &solver.for_reference(), wish)?;
        // From here on its distance from the solution says when to stop.
        pursuit.tighten(accuracy / 20.0);
        let mut round: Outcome<Problem> = pursuit.solve()?;
        while round.stop.is_none() {
            let theirs = round.solution.temperatures_at(&probes)?;
            let distance = own.iter().zip(theirs).map(|(a, b)| (a - b).abs()).fold(0.0, f64::max);
            // A reference that cannot be improved still gives a safe estimate.
            let most = MOST_UNKNOWNS.max(solution.coefficients().len());
            let is_enough = round.error.is_some_and(|error| error <= ENOUGH * distance);
            if is_enough
                || pursuit.unknowns() > most
                || pursuit.refine().is_err()
                || pursuit.unknowns() > most
            {
                break;
            }
            let Ok(next) = pursuit.solve() else { break };
            round = next;
        }
        Ok(Self { other: Some(solution.clone()), ..round.errors })
    }

    pub(super) fn of_estimate(reference: Arc<Estimate>) -> Self {
        Self { other: None, reference }
    }

    /// The error of the temperature at the time `t` and the point `x`.
    ///
    /// Far from all probes it may be far too large. At a point that is much closer than any probe to the start, a jump or
    /// an edge, it may be too small: make such a point a probe.
    ///
    /// # Errors
    /// [`Error::Assembly`] for a point outside the domain or the time.
    pub fn temperature(&self, t: f64, [x, y, z]: Point) -> Result<f64, Error> {
        Ok(self.temperatures_at(&[[t, x, y, z]])?[0])
    }

    /// The same at each `[t, x, y, z]`.
    ///
    /// # Errors
    /// Those of [`temperature`](Self::temperature).
    pub fn temperatures_at(&self, probes: &[[f64; 4]]) -> Result<Vec<f64>, Error> {
        let Estimate { solution, floor, .. } = &*self.reference;
        let sum = |changes: [f64; 3]| {
            if changes == [0.0; 3] { 0.0 } else { changes.iter().fold(*floor, |sum, own| sum + own.abs()) }
        };
        let mut errors: Vec<f64> = self.reference.changes_at(probes)?.into_iter().map(sum).collect();
        if let Some(other) = &self.other {
            let distances = other.temperatures_at(probes)?.into_iter().zip(solution.temperatures_at(probes)?);
            errors.iter_mut().zip(distances).for_each(|(error, (a, b))| *error += (a - b).abs());
        }
        Ok(errors)
    }

    /// The errors of the components of the [gradient](Solution::gradient) at each `[t, x, y, z]`; infinite at time 0. No
    /// run refines for them, and within an element's width of the surface they are rough.
    ///
    /// # Errors
    /// Those of [`temperature`](Self::temperature).
    pub fn gradients_at(&self, probes: &[[f64; 4]]) -> Result<Vec<Point>, Error> {
        let mut errors = self.reference.gradients(probes)?;
        if let Some(other) = &self.other {
            let distances =
                other.gradients_at(probes)?.into_iter().zip(self.reference.solution.gradients_at(probes)?);
            for (error, (a, b)) in errors.iter_mut().zip(distances) {
                *error = [0, 1, 2].map(|k| error[k] + (a[k] - b[k]).abs());
            }
        }
        errors
            .iter_mut()
            .zip(probes)
            .filter(|own| own.1[0] == 0.0)
            .for_each(|own| *own.0 = [f64::INFINITY; 3]);
        Ok(errors)
    }

    /// The errors of the heat flow through each side. A run refines for their totals only along with the field.
    ///
    /// # Errors
    /// [`Error::Assembly`] unless the method is the direct one.
    pub fn heat_flows(&self) -> Result<Vec<HeatFlowError>, Error> {
        self.flows(Solution::heat_flow)
    }

    /// The errors of the [power](Solution::power) through each side, and of its energy.
    ///
    /// # Errors
    /// [`Error::Assembly`] unless the method is the direct one and the problem has a conductivity.
    pub fn powers(&self) -> Result<Vec<HeatFlowError>, Error> {
        self.flows(Solution::power)
    }

    fn flows(
        &self,
        flow: fn(&Solution, usize) -> Result<HeatFlow, heatbem_assembly::Error>,
    ) -> Result<Vec<HeatFlowError>, Error> {
        let (solution, changes) = (&self.reference.solution, self.reference.as_solutions());
        let of_side = |side: usize| {
            let values = |of: &Solution| flow(of, side).map(|own| [own.total(), own.last_rate()]);
            let own = values(solution)?;
            let other = self.other.as_ref().map_or(Ok(own), values)?;
            let mut errors = [0, 1].map(|k| (own[k] - other[k]).abs());
            for change in &changes {
                errors.iter_mut().zip(values(change)?).for_each(|(error, own)| *error += own.abs());
            }
            Ok(HeatFlowError { total: errors[0], last_rate: errors[1] })
        };
        (0..solution.problem().surface().side_count()).map(of_side).collect()
    }
}
