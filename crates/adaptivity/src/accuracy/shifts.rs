//! The approximation by shifts in time, and polynomials on panels in space.

use heatbem_shifts::Shifts;

use super::approximation::{Approximation, Estimate, Shortfall, Wanted};
use crate::{Domain, Error};

/// A round with up to so many unknowns in each system takes about a second.
const CHEAP_UNKNOWNS: usize = 1500;

impl<D: Domain> Approximation<D> for Shifts<D> {
    fn elements(&self) -> usize {
        self.panels()
    }

    fn span(&self) -> f64 {
        self.span()
    }

    fn unknowns(&self, _: f64) -> Result<usize, Error> {
        Ok(self.unknowns())
    }

    /// A further time at a point costs next to nothing, and a further point as much as one unknown.
    fn affords(&self, probes: usize, unknowns: usize) -> bool {
        probes < 4 * unknowns
    }

    fn is_cheap(&self, unknowns: usize) -> bool {
        unknowns <= CHEAP_UNKNOWNS
    }

    fn solve(&mut self, wanted: &Wanted<D::Probe>) -> Result<Estimate<D>, Error> {
        Ok(self.solve(wanted.times)?)
    }

    /// Each goal gets a dual solution of its own in any case.
    fn bundles(&self) -> usize {
        2
    }

    fn refine(&mut self, bundles: &[Vec<Shortfall<D::Probe>>], _: f64, _: usize) -> Result<bool, Error> {
        let goals: Vec<_> =
            bundles.iter().flatten().map(|shortfall| (shortfall.goal, shortfall.tolerance)).collect();
        self.refine(&goals)?;
        Ok(true)
    }
}
