//! The errors of the heat flows at times of the caller's choice, as a plot needs them.

use heatbem_assembly::internal::{Flow, Unit};
use heatbem_estimators::SideHeat;

use super::{Errors, HeatFlowError};
use crate::{Domain, Error};

impl<D: Domain> Errors<D> {
    /// For each side and each interval between the `times`, which ascend from 0: the errors of the mean power during it,
    /// as `last_rate`, and of the energy up to its end, as `total`. Without a conductivity they are those for k = 1.
    ///
    /// # Errors
    /// [`Error::Assembly`] unless the method is the direct one.
    #[doc(hidden)]
    pub fn powers_between(&self, times: &[f64]) -> Result<Vec<Vec<HeatFlowError>>, Error> {
        let of_side = |(best, flow): (&SideHeat, Flow)| {
            let means = flow.means(times);
            let best_means = best.rates(times);
            let rate_errors = best.rate_errors(times);
            let running_errors = best.running_errors(times);
            let mut drift = 0.0;
            let of_interval = |k: usize| {
                let distance = means[k] - best_means[k];
                drift += distance * (times[k + 1] - times[k]);
                HeatFlowError {
                    total: drift.abs() + running_errors[k].sum(),
                    last_rate: distance.abs() + rate_errors[k].sum(),
                }
            };
            (0..means.len()).map(of_interval).collect()
        };
        Ok(self
            .reference
            .heat(Unit::Power)?
            .iter()
            .zip(self.solution().flows(Unit::Power))
            .map(of_side)
            .collect())
    }
}
