//! A solution with the estimates of its errors, whichever way it treats time.

use std::fmt::Debug;
use std::sync::Arc;

use heatbem_assembly::internal::{Flow, Unit};
use heatbem_assembly::{Solution, Solvable};

use crate::Error;

/// An estimate of an error, by its causes.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct ErrorParts {
    /// What refinement reduces.
    pub reducible: f64,
    /// What the errors of the data and of the sums add.
    pub rest: f64,
}

impl ErrorParts {
    /// The whole estimate.
    pub fn sum(self) -> f64 {
        self.reducible + self.rest
    }
}

/// The methods are those of the same names that [`Estimate`](crate::Estimate) has.
#[doc(hidden)]
pub trait Assessed<D: Solvable>: Debug + Send + Sync {
    fn solution(&self) -> &Solution<D>;
    fn temperatures(&self, probes: &[D::Probe]) -> Result<Vec<ErrorParts>, Error>;
    fn better_temperatures(&self, probes: &[D::Probe]) -> Result<Vec<f64>, Error>;
    fn gradients(&self, probes: &[D::Probe]) -> Result<Vec<D::Point>, Error>;
    fn heat(&self, unit: Unit) -> Result<Vec<SideHeat>, Error>;
}

/// The methods are those of the same names that [`SideHeat`] has.
#[doc(hidden)]
pub trait FlowErrors: Debug + Send + Sync {
    fn follows_data(&self) -> bool;
    fn total_error(&self) -> ErrorParts;
    fn last_rate_error(&self) -> ErrorParts;
    fn rate_errors(&self, times: &[f64]) -> Vec<ErrorParts>;
    fn running_errors(&self, times: &[f64]) -> Vec<ErrorParts>;
}

/// The heat flow through one side, with its errors. Where the temperature jumps on the rim of the side the true flow may
/// be infinite, and they are.
#[derive(Clone, Debug)]
pub struct SideHeat {
    flow: Flow,
    errors: Arc<dyn FlowErrors>,
}

impl SideHeat {
    #[doc(hidden)]
    pub fn new(flow: Flow, errors: impl FlowErrors + 'static) -> Self {
        Self { flow, errors: Arc::new(errors) }
    }

    /// Whether its flux is given, and known only in the mean over whole elements.
    #[doc(hidden)]
    pub fn follows_data(&self) -> bool {
        self.errors.follows_data()
    }

    /// The integral over all time.
    pub fn total(&self) -> f64 {
        self.flow.total()
    }

    /// The rate at the end time.
    pub fn last_rate(&self) -> f64 {
        self.flow.last_rate()
    }

    /// The error of the total.
    pub fn total_error(&self) -> ErrorParts {
        self.errors.total_error()
    }

    /// The error of the last rate.
    pub fn last_rate_error(&self) -> ErrorParts {
        self.errors.last_rate_error()
    }

    /// The mean rate between each of the ascending `times` and the next.
    pub fn rates(&self, times: &[f64]) -> Vec<f64> {
        self.flow.means(times)
    }

    /// The errors of those rates.
    pub fn rate_errors(&self, times: &[f64]) -> Vec<ErrorParts> {
        self.errors.rate_errors(times)
    }

    /// The errors of the integrals from the first of `times` to each later one.
    pub fn running_errors(&self, times: &[f64]) -> Vec<ErrorParts> {
        self.errors.running_errors(times)
    }
}
