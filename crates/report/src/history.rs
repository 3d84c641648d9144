//! What is kept of the steps of a run, and the rate at which an estimator falls over them.

use heatbem::Step;

/// The figures of one step, without its mesh and solution: a row of the convergence history.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Record {
    pub(crate) step: usize,
    pub(crate) elements: usize,
    pub(crate) eta: f64,
    pub(crate) eta_x: f64,
    pub(crate) eta_t: f64,
    pub(crate) zeta: f64,
    pub(crate) hh2: Option<f64>,
    pub(crate) seconds: f64,
}

impl Record {
    /// The number N of elements.
    pub fn elements(&self) -> usize {
        self.elements
    }

    /// The Faermann estimator η.
    pub fn eta(&self) -> f64 {
        self.eta
    }

    /// The weighted L² terms ζ.
    pub fn zeta(&self) -> f64 {
        self.zeta
    }

    /// The (h − h/2)-estimator, if the run computed it.
    pub fn hh2(&self) -> Option<f64> {
        self.hh2
    }
}

impl From<&Step> for Record {
    fn from(step: &Step) -> Self {
        let totals = step.indicators().totals();
        Record {
            step: step.index(),
            elements: step.mesh().len(),
            eta: step.eta(),
            eta_x: totals.eta_x(),
            eta_t: totals.eta_t(),
            zeta: totals.zeta(),
            hh2: step.hh2(),
            seconds: step.seconds(),
        }
    }
}

/// The rate r of `value` ≈ C N⁻ʳ over the last tenfold growth of N, from pairs (N, value) with N ascending.
///
/// It is the slope of −log value against log N between the final pair and the last one whose N is at most a
/// tenth of its N, or the first if there is none. Pairs that are not positive and finite are left out.
/// `None` if fewer than two different N remain.
///
/// ```
/// let rate = heatbem_report::decay_rate([(4, 9.0), (100, 0.1), (400, 0.05), (1600, 0.025)]);
/// assert!((rate.unwrap() - 0.5).abs() < 1e-14);
/// ```
pub fn decay_rate(points: impl IntoIterator<Item = (usize, f64)>) -> Option<f64> {
    let points: Vec<_> = points.into_iter().filter(has_logarithms).collect();
    let &(n, value) = points.last()?;
    let &(m, earlier) = points.iter().rfind(|point| point.0 <= n / 10).unwrap_or(&points[0]);
    (m < n).then(|| (earlier.ln() - value.ln()) / (n as f64 / m as f64).ln())
}

/// Whether the pair (N, value) has a place in a log–log plot.
pub(crate) fn has_logarithms(&(n, value): &(usize, f64)) -> bool {
    n > 0 && value > 0.0 && value.is_finite()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_rate_needs_two_sizes_with_positive_values() {
        assert_eq!(decay_rate([]), None);
        assert_eq!(decay_rate([(4, 1.0)]), None);
        assert_eq!(decay_rate([(4, 1.0), (4, 0.5)]), None);
        assert_eq!(decay_rate([(4, 1.0), (16, 0.0), (64, f64::NAN)]), None);
        approx::assert_relative_eq!(decay_rate([(4, 1.0), (8, 4.0)]).unwrap(), -2.0, epsilon = 1e-14);
    }
}
