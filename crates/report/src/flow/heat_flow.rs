//! The rate ∫ Φ ds over some sides, as its exact means over rows of time.
//!
//! On an element the rate is its mean plus a series of Legendre polynomials in time. The means add up in one
//! sweep. The series are summed for each interval of time first, so a row costs as many of them as there are
//! levels in time, however many elements it meets.

use std::collections::BTreeMap;

use heatbem::mesh::shape::Exact;
use heatbem::quadrature::Rule;

use crate::density::{Density, exact_rule, mean_of};

/// Where the rate varies within the elements, no row is longer than the end time over this number: the steps of
/// a plot are then about three pixels wide.
const LEAST_ROWS: f64 = 128.0;

/// The rows of a heat flow.
pub(super) struct HeatFlow {
    /// The ends of the rows, from 0 to the end time. For constants they are those of the elements.
    pub times: Vec<f64>,
    /// The mean rate between each time and the next.
    pub rates: Vec<f64>,
}

impl HeatFlow {
    pub fn new(density: &Density, has_side: impl Fn(usize) -> bool) -> Self {
        let mesh = density.mesh;
        let is_chosen = |&index: &usize| has_side(mesh.frame().side(mesh.elements()[index].space()));
        let elements: Vec<_> = (0..mesh.len()).filter(is_chosen).collect();
        let flow = Self::of_means(density, &elements);
        let [degree, _] = density.degrees;
        if degree == 0 {
            return flow;
        }
        let (mut flow, rule) = (flow.divided(degree, mesh.end_time()), exact_rule(degree));
        for (bits, series) in series_by_interval(density, &elements) {
            flow.add_series(bits.map(f64::from_bits), &series, &rule);
        }
        flow
    }

    fn of_means(density: &Density, elements: &[usize]) -> Self {
        let mut changes = Vec::with_capacity(2 * elements.len());
        for &element in elements {
            let (prism, rate) =
                (density.mesh.prism(element), density.means[element] * length(density, element));
            changes.extend([(prism.t0, rate), (prism.t1, -rate)]);
        }
        changes.sort_by(|a, b| a.0.total_cmp(&b.0));
        // The first rates can be millions of times the last, so the running sum needs more digits.
        let (mut flow, mut rate) = (HeatFlow { times: Vec::new(), rates: Vec::new() }, Exact::from(0.0));
        for at_once in changes.chunk_by(|a, b| a.0 == b.0) {
            rate = at_once.iter().fold(rate, |rate, change| rate.plus(change.1));
            flow.times.push(at_once[0].0);
            flow.rates.push(rate.rounded());
        }
        flow.rates.pop();
        flow
    }

    /// Halves each row until it has two parts for each coefficient of a polynomial, and they are short enough.
    fn divided(&self, degree: usize, end_time: f64) -> Self {
        let mut flow = HeatFlow { times: self.times.iter().copied().take(1).collect(), rates: Vec::new() };
        for (row, &rate) in self.times.windows(2).zip(&self.rates) {
            let by_length = (LEAST_ROWS * (row[1] - row[0]) / end_time).round() as usize;
            let parts = by_length.max(2 * (degree + 1)).next_power_of_two();
            let inner = (1..parts).map(|k| row[0] + (row[1] - row[0]) * (k as f64 / parts as f64));
            flow.times.extend(inner.filter(|&t| t < row[1]).chain([row[1]]));
            flow.rates.resize(flow.times.len() - 1, rate);
        }
        // A row of a few units in the last place has fewer distinct times than parts.
        let rows = flow.times.windows(2).zip(&flow.rates);
        flow.rates = rows.filter(|(row, _)| row[0] < row[1]).map(|(_, &rate)| rate).collect();
        flow.times.dedup();
        flow
    }

    fn add_series(&mut self, [t0, t1]: [f64; 2], series: &[f64], rule: &Rule) {
        let [first, end] = [t0, t1].map(|t| self.times.partition_point(|&other| other < t));
        let value = |tau| series.iter().zip(legendre(tau)).map(|(factor, term)| factor * term).sum();
        for row in first..end {
            self.rates[row] += mean_of(rule, [row, row + 1].map(|k| (self.times[k] - t0) / (t1 - t0)), value);
        }
    }
}

fn length(density: &Density, element: usize) -> f64 {
    density.mesh.frame().length(density.mesh.elements()[element].space())
}

/// For the bits of each interval of time, the coefficients of P₁, P₂, … in the rate of the elements that have it.
fn series_by_interval(density: &Density, elements: &[usize]) -> BTreeMap<[u64; 2], Vec<f64>> {
    let [degree, _] = density.degrees;
    let (rule, mut all) = (exact_rule(2 * degree), BTreeMap::new());
    for &element in elements {
        let (prism, length) = (density.mesh.prism(element), length(density, element));
        let series = all.entry([prism.t0, prism.t1].map(f64::to_bits)).or_insert_with(|| vec![0.0; degree]);
        for (tau, weight) in rule.iter() {
            let amount = weight * length * density.mean(element, [[tau; 2], [0.0, 1.0]]);
            for (k, term) in (1..=degree).zip(legendre(tau)) {
                series[k - 1] += (2 * k + 1) as f64 * term * amount;
            }
        }
    }
    all
}

/// P₁, P₂, … at 2τ − 1.
fn legendre(tau: f64) -> impl Iterator<Item = f64> {
    let x = 2.0 * tau - 1.0;
    let next = move |&(k, before, own): &(f64, f64, f64)| {
        Some((k + 1.0, own, ((2.0 * k + 1.0) * x * own - k * before) / (k + 1.0)))
    };
    std::iter::successors(Some((1.0, 1.0, x)), next).map(|(_, _, own)| own)
}

#[cfg(test)]
mod tests {
    use approx::assert_relative_eq;
    use heatbem::{Adaptive, Boundary, Problem};

    use super::*;
    use crate::density::monomial::{END_TIME, Monomial, mean_power};

    #[test]
    fn constants_have_the_rows_of_the_solution() {
        let boundary = Boundary::polygon(&[[0.0, 0.0], [2.0, 0.0], [0.0, 1.0]]).unwrap();
        let problem = Problem::new(boundary, 0.3).unwrap().dirichlet(|t, x| 1.0 + t * x[0]);
        let step = Adaptive::new(&problem).until(100).last().unwrap().unwrap();
        for side in 0..3 {
            let flow = HeatFlow::new(&Density::of(step.solution()), |other| other == side);
            let expected = step.solution().heat_flow(side).unwrap();
            assert_eq!((&*flow.times, &*flow.rates), (expected.times(), expected.rates()));
        }
    }

    #[test]
    fn the_rows_of_a_polynomial_are_short_and_have_its_exact_means() {
        for (m, n) in (1..=7).flat_map(|m| [0, 3, 7].map(|n| (m, n))) {
            let flow = HeatFlow::new(&Monomial::new([m, n]).density(), |side| side == 0);
            assert_eq!((flow.times[0], flow.times[flow.rates.len()]), (0.0, END_TIME));
            for (row, &rate) in flow.times.windows(2).zip(&flow.rates) {
                assert!(row[0] < row[1] && row[1] - row[0] <= END_TIME / 128.0);
                let expected = 4.0 * mean_power(m, [row[0], row[1]]) / (n + 1) as f64;
                assert_relative_eq!(rate, expected, epsilon = 1e-11);
            }
        }
    }

    #[test]
    fn a_row_too_short_to_divide_stays_one_row() {
        let flow =
            HeatFlow { times: vec![1.0, 1.0 + f64::EPSILON, 2.0], rates: vec![3.0, 5.0] }.divided(7, 2.0);
        assert!(flow.times.is_sorted_by(|a, b| a < b) && flow.times.len() == flow.rates.len() + 1);
        assert_eq!(flow.rates[..2], [3.0, 5.0]);
    }
}
