//! How a set of estimates has held.

use super::case::Outcome;

#[derive(Clone, Copy, Debug)]
pub struct Figures {
    /// The share of the errors that lie within their estimates.
    pub covered: f64,
    /// The largest error over its estimate.
    pub worst: f64,
    /// The median of the estimate over the error.
    pub overestimate: f64,
}

impl Figures {
    /// # Panics
    /// If there are no outcomes.
    pub fn of(outcomes: &[Outcome]) -> Self {
        let mut ratios: Vec<f64> = outcomes.iter().map(|outcome| outcome.ratio()).collect();
        ratios.sort_by(f64::total_cmp);
        Self {
            covered: ratios.partition_point(|&ratio| ratio <= 1.0) as f64 / ratios.len() as f64,
            worst: ratios[ratios.len() - 1],
            overestimate: 1.0 / ratios[ratios.len() / 2],
        }
    }

    /// Whether 95% lie within their estimates, and none above twice that.
    pub fn hold(self) -> bool {
        self.covered >= 0.95 && self.worst <= 2.0
    }
}
