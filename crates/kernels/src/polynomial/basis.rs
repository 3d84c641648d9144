//! The bases in which functions on an element are given.

use super::lagrange::{Lagrange, MAX_NODES};
use crate::simd::{F8, Simd};
use crate::small_matrix::SmallMatrix;

/// k P_k(u) = (2k − 1) u P_(k−1)(u) − (k − 1) P_(k−2)(u), divided by k.
const RECURRENCE: [[f64; 2]; MAX_NODES] = {
    let (mut factors, mut k) = ([[0.0; 2]; MAX_NODES], 1);
    while k < MAX_NODES {
        factors[k] = [(2 * k - 1) as f64 / k as f64, (k - 1) as f64 / k as f64];
        k += 1;
    }
    factors
};

/// So many polynomials on [0, 1], at most [`MAX_NODES`], that span all of lower degree than their number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Polynomials {
    /// P_k(2x − 1), which are orthogonal, have the mean square 1/(2k + 1), and are 1 at x = 1.
    Legendre(u8),
    /// The Lagrange polynomials of the Chebyshev nodes, whose coefficients are values.
    Nodal(u8),
}

impl Polynomials {
    /// The function 1.
    pub const CONSTANT: Self = Self::Legendre(1);

    #[inline]
    pub fn len(self) -> usize {
        let (Self::Legendre(n) | Self::Nodal(n)) = self;
        usize::from(n)
    }

    /// All polynomials at `x`, followed by zeros.
    #[inline]
    pub fn at(self, x: f64) -> [f64; MAX_NODES] {
        if let Self::Nodal(_) = self {
            return Lagrange::chebyshev(self.len()).at(x);
        }
        let (mut values, mut before, u) = ([0.0; MAX_NODES], 0.0, 2.0 * x - 1.0);
        values[0] = 1.0;
        for k in 1..self.len().min(MAX_NODES) {
            values[k] = RECURRENCE[k][0] * u * values[k - 1] - RECURRENCE[k][1] * before;
            before = values[k - 1];
        }
        values
    }

    /// The first eight polynomials, or as many as there are and then zeros, at eight points.
    #[inline(always)]
    pub fn at_eight<S: Simd>(self, x: F8<S>) -> [F8<S>; 8] {
        let mut values = [x.constant(0.0); 8];
        if let Self::Nodal(_) = self {
            values.copy_from_slice(&Lagrange::chebyshev(self.len()).at_eight(x)[..8]);
            return values;
        }
        let (mut before, u) = (x.constant(0.0), x * 2.0 - 1.0);
        values[0] = x.constant(1.0);
        for k in 1..self.len().min(8) {
            values[k] = u * values[k - 1] * RECURRENCE[k][0] - before * RECURRENCE[k][1];
            before = values[k - 1];
        }
        values
    }

    /// The matrix that takes coefficients to values at `points`: a row for each point.
    pub fn at_all(self, points: impl IntoIterator<Item = f64>) -> SmallMatrix {
        let n = self.len();
        let values: Vec<f64> = points.into_iter().flat_map(|x| self.at(x).into_iter().take(n)).collect();
        SmallMatrix { rows: values.len() / n, columns: n, values }
    }

    /// The matrix that takes values at the points of a `rule` to integrals against each polynomial.
    pub fn integrals(self, rule: &[(f64, f64)]) -> SmallMatrix {
        let values = self.at_all(rule.iter().map(|&(xi, _)| xi));
        SmallMatrix::from_fn(self.len(), rule.len(), |j, g| rule[g].1 * values.row(g)[j])
    }
}

#[cfg(test)]
mod tests {
    use heatbem_quadrature::cached::gauss;

    use super::*;

    #[test]
    fn legendre_polynomials_are_orthogonal_and_one_at_the_end() {
        let (basis, rule) = (Polynomials::Legendre(16), gauss(16));
        let mass =
            basis.integrals(&rule.iter().collect::<Vec<_>>()).times(&basis.at_all(rule.nodes().to_vec()));
        for (i, j) in (0..16).flat_map(|i| (0..16).map(move |j| (i, j))) {
            assert!((mass.row(i)[j] - f64::from(i == j) / (2 * i + 1) as f64).abs() < 1e-14);
        }
        assert!(basis.at(1.0).iter().all(|value| (value - 1.0).abs() < 1e-14));
    }
}
