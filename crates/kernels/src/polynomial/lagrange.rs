//! Lagrange bases on [0, 1].

use std::f64::consts::PI;
use std::sync::OnceLock;

use crate::simd::{F8, Simd};
use crate::small_matrix::{SmallMatrix, add_product};

/// The most nodes of a basis.
pub const MAX_NODES: usize = 16;

/// The polynomials that are 1 at one node and 0 at the others.
#[derive(Debug)]
pub struct Lagrange {
    nodes: Vec<f64>,
    /// 1 / ∏ (x_j − x_k) over k ≠ j.
    scales: Vec<f64>,
}

impl Lagrange {
    pub fn new(nodes: Vec<f64>) -> Self {
        let others = |j: usize| (0..nodes.len()).filter(move |&k| k != j);
        let scales =
            (0..nodes.len()).map(|j| others(j).map(|k| 1.0 / (nodes[j] - nodes[k])).product()).collect();
        Self::with_scales(nodes, scales)
    }

    /// From the barycentric weights 1 / ∏ (x_j − x_k) of the nodes.
    pub fn with_scales(nodes: Vec<f64>, scales: Vec<f64>) -> Self {
        Self { nodes, scales }
    }

    /// On the zeros of the Chebyshev polynomial of degree `n`. With `n` = 1 this is the constant 1.
    #[inline]
    pub fn chebyshev(n: usize) -> &'static Self {
        static BASES: [OnceLock<Lagrange>; MAX_NODES + 1] = [const { OnceLock::new() }; MAX_NODES + 1];
        let node = |j: usize| 0.5 - 0.5 * (PI * (j as f64 + 0.5) / n as f64).cos();
        BASES[n].get_or_init(|| Self::new((0..n).map(node).collect()))
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    #[inline]
    pub fn nodes(&self) -> &[f64] {
        &self.nodes
    }

    /// All polynomials at `x`, followed by zeros, for a basis of up to [`MAX_NODES`].
    #[inline]
    pub fn at(&self, x: f64) -> [f64; MAX_NODES] {
        self.padded_at(x)
    }

    /// The same for a basis of up to `N`.
    #[inline]
    pub fn padded_at<const N: usize>(&self, x: f64) -> [f64; N] {
        let n = self.len().min(N);
        let mut values = [0.0; N];
        let (mut before, mut after) = (1.0, 1.0);
        for j in 0..n {
            values[j] = self.scales[j] * before;
            before *= x - self.nodes[j];
        }
        for j in (0..n).rev() {
            values[j] *= after;
            after *= x - self.nodes[j];
        }
        values
    }

    /// The same at eight points.
    #[inline(always)]
    pub fn at_eight<S: Simd>(&self, x: F8<S>) -> [F8<S>; MAX_NODES] {
        let n = self.len().min(MAX_NODES);
        let mut values = [x.constant(0.0); MAX_NODES];
        let (mut before, mut after) = (x.constant(1.0), x.constant(1.0));
        for j in 0..n {
            values[j] = before * self.scales[j];
            before *= x - self.nodes[j];
        }
        for j in (0..n).rev() {
            values[j] *= after;
            after *= x - self.nodes[j];
        }
        values
    }

    /// The matrix that takes values at the nodes to values at `points`: a row for each point.
    pub fn at_all(&self, points: impl IntoIterator<Item = f64>) -> SmallMatrix {
        let n = self.len();
        let values: Vec<f64> = points.into_iter().flat_map(|x| self.at(x).into_iter().take(n)).collect();
        SmallMatrix { rows: values.len() / n, columns: n, values }
    }

    /// The matrices that take values at `n` Chebyshev nodes to values at those of the first and the second half.
    pub fn to_halves(n: usize) -> &'static [SmallMatrix; 2] {
        static HALVES: [OnceLock<[SmallMatrix; 2]>; MAX_NODES + 1] =
            [const { OnceLock::new() }; MAX_NODES + 1];
        let basis = Self::chebyshev(n);
        HALVES[n].get_or_init(|| {
            [0.0, 0.5].map(|start| basis.at_all(basis.nodes.iter().map(|xi| start + 0.5 * xi)))
        })
    }

    /// The coefficients of 1, x, x², … in each polynomial: a row for each node.
    pub fn monomials(&self) -> SmallMatrix {
        let n = self.len();
        let mut matrix = SmallMatrix::zeros(n, n);
        for j in 0..n {
            let row = matrix.row_mut(j);
            row[0] = self.scales[j];
            for k in (0..n).filter(|&k| k != j) {
                for power in (0..n).rev() {
                    row[power] = if power > 0 { row[power - 1] } else { 0.0 } - self.nodes[k] * row[power];
                }
            }
        }
        matrix
    }

    /// Two rows that take values at the nodes to the last two Chebyshev coefficients of the interpolant.
    /// They measure how well the nodes resolve a function.
    pub fn tail(&self) -> SmallMatrix {
        let n = self.len();
        let chebyshev = Self::chebyshev(n).nodes();
        let cosines = SmallMatrix::from_fn(2, n, |k, j| {
            2.0 / n as f64 * ((n - 2 + k) as f64 * (2.0 * chebyshev[j] - 1.0).acos()).cos()
        });
        cosines.times(&self.at_all(chebyshev.iter().copied()))
    }
}

/// The largest of the last two Chebyshev coefficients of the rows and of the columns of a square of values.
pub fn tails(tail: &SmallMatrix, values: &[f64]) -> Tails {
    let n = tail.columns;
    let (mut of_rows, mut of_columns) = ([0.0; 2 * MAX_NODES], [0.0; 2 * MAX_NODES]);
    add_product(&mut of_rows[..n], values, tail.row(0), 1);
    add_product(&mut of_rows[n..2 * n], values, tail.row(1), 1);
    add_product(&mut of_columns[..2 * n], &tail.values, values, n);
    let largest = |coefficients: &[f64]| coefficients.iter().fold(0.0, |most, c| c.abs().max(most));
    Tails { along_rows: largest(&of_rows), along_columns: largest(&of_columns) }
}

#[derive(Clone, Copy, Debug)]
pub struct Tails {
    pub along_rows: f64,
    pub along_columns: f64,
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::small_matrix::dot;

    #[test]
    fn a_cubic_is_reproduced_and_its_coefficients_recovered() {
        let basis = Lagrange::chebyshev(4);
        let cubic = |x: f64| 2.0 - x + 3.0 * x.powi(3);
        let values: Vec<f64> = basis.nodes().iter().map(|&x| cubic(x)).collect();
        assert!((dot(&values, &basis.at(1.3)) - cubic(1.3)).abs() < 1e-13);
        let powers = basis.monomials().transposed();
        for (k, expected) in [2.0, -1.0, 0.0, 3.0].into_iter().enumerate() {
            assert!((dot(powers.row(k), &values) - expected).abs() < 1e-12);
        }
        // x³ = T₃(2x − 1)/32 + lower degrees.
        assert!((dot(basis.tail().row(1), &values) - 3.0 / 32.0).abs() < 1e-14);
    }
}
