//! A map of the unit square as a sum of products Pᵢ(2u − 1) Pⱼ(2v − 1) of Legendre polynomials.

use heatbem_quadrature::cached::gauss;

use crate::solid::Point;
use crate::solid::vector::{add, norm, scaled};

/// The most polynomials in each direction.
pub(crate) const MOST: usize = 12;

#[derive(Clone, Debug)]
pub(crate) struct Series {
    /// The polynomials in each direction.
    pub counts: [usize; 2],
    /// For each j and i in turn.
    terms: Vec<Point>,
}

/// The parameters of the product of Gauss rules with so many `points`. Those of equal v follow each other.
pub(crate) fn grid(points: [usize; 2]) -> impl Iterator<Item = [f64; 2]> {
    let [in_u, in_v] = points.map(|count| gauss(count).nodes());
    in_v.iter().flat_map(move |&v| in_u.iter().map(move |&u| [u, v]))
}

fn legendre(parameter: f64) -> [f64; MOST] {
    let x = 2.0 * parameter - 1.0;
    let mut values = [x; MOST];
    values[0] = 1.0;
    for k in 2..MOST {
        values[k] = ((2 * k - 1) as f64 * x * values[k - 1] - (k - 1) as f64 * values[k - 2]) / k as f64;
    }
    values
}

/// Row k has the coefficients of the powers in Pₖ.
fn powers_of_legendre() -> [[f64; MOST]; MOST] {
    let mut rows = [[0.0; MOST]; MOST];
    rows[0][0] = 1.0;
    rows[1][1] = 1.0;
    for k in 2..MOST {
        for power in 0..=k {
            let raised = if power == 0 { 0.0 } else { rows[k - 1][power - 1] };
            rows[k][power] = ((2 * k - 1) as f64 * raised - (k - 1) as f64 * rows[k - 2][power]) / k as f64;
        }
    }
    rows
}

/// Applies a matrix to each line of `len` points, and transposes: so twice applies one in each direction.
fn transformed(
    points: &[Point],
    len: usize,
    count: usize,
    entry: impl Fn(usize, usize) -> f64,
) -> Vec<Point> {
    let mut result = Vec::with_capacity(count * points.len() / len);
    for to in 0..count {
        let of_line = |line: &[Point]| {
            line.iter()
                .enumerate()
                .fold([0.0; 3], |sum, (from, &point)| add(sum, scaled(point, entry(to, from))))
        };
        result.extend(points.chunks(len).map(of_line));
    }
    result
}

impl Series {
    /// The projection of the `values` on a [`grid`] of so many `points` onto so many polynomials. It interpolates if these
    /// are as many.
    pub fn of_samples(values: &[Point], points: [usize; 2], counts: [usize; 2]) -> Self {
        let mut terms = values.to_vec();
        for direction in 0..2 {
            let rule: Vec<_> =
                gauss(points[direction]).iter().map(|(x, weight)| (legendre(x), weight)).collect();
            let entry = |k: usize, point: usize| (2 * k + 1) as f64 * rule[point].1 * rule[point].0[k];
            terms = transformed(&terms, points[direction], counts[direction], entry);
        }
        Self { counts, terms }
    }

    /// Without as many of its highest degrees as change it by no more than the `allowance`. It stays linear at the least.
    pub fn truncated(&self, allowance: f64) -> Self {
        let term = |i: usize, j: usize| self.terms[j * self.counts[0] + i];
        let mut counts = self.counts;
        let mut left = allowance;
        loop {
            let sizes = [
                (0..counts[1]).map(|j| norm(term(counts[0] - 1, j))).sum::<f64>(),
                (0..counts[0]).map(|i| norm(term(i, counts[1] - 1))).sum::<f64>(),
            ];
            let droppable = (0..2).filter(|&k| counts[k] > 2 && sizes[k] <= left);
            let Some(direction) = droppable.min_by(|&a, &b| sizes[a].total_cmp(&sizes[b])) else { break };
            left -= sizes[direction];
            counts[direction] -= 1;
        }
        let kept = (0..counts[1]).flat_map(|j| (0..counts[0]).map(move |i| term(i, j)));
        Self { counts, terms: kept.collect() }
    }

    /// The coefficients of the powers of 2u − 1 and 2v − 1, in the same order.
    pub fn powers(&self) -> Vec<Point> {
        let rows = powers_of_legendre();
        self.counts.iter().fold(self.terms.clone(), |terms, &count| {
            transformed(&terms, count, count, |power, degree| rows[degree][power])
        })
    }
}
