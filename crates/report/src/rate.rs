//! The rate at which an estimator falls over the steps of a run.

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
