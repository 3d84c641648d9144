//! Real matrices, on one thread, so that no bit depends on the number of threads.

use faer::linalg::matmul::matmul;
use faer::{Accum, Mat, MatRef, Par};
use heatbem_kernels::small_matrix::{SmallMatrix, add_scaled, dot};

/// `left` times `right`.
pub(super) fn product(left: MatRef<f64>, right: MatRef<f64>) -> Mat<f64> {
    let mut result = Mat::zeros(left.nrows(), right.ncols());
    matmul(&mut result, Accum::Replace, left, right, 1.0, Par::Seq);
    result
}

/// The sum of the columns, each times its factor.
pub(super) fn combination(matrix: &Mat<f64>, factors: &[f64]) -> Vec<f64> {
    let mut sum = vec![0.0; matrix.nrows()];
    factors.iter().enumerate().for_each(|(j, &factor)| add_scaled(&mut sum, factor, matrix.col_as_slice(j)));
    sum
}

pub(super) fn norm(vector: &[f64]) -> f64 {
    dot(vector, vector).sqrt()
}

/// LU factors with partial pivoting. Those of a singular matrix give solutions that are not finite.
pub(super) struct Lu {
    factors: SmallMatrix,
    order: Vec<usize>,
}

impl Lu {
    pub fn new(mut factors: SmallMatrix) -> Self {
        let n = factors.rows;
        let mut order: Vec<usize> = (0..n).collect();
        for k in 0..n {
            let size = |i: usize| factors.row(i)[k].abs();
            let pivot = (k..n).max_by(|&a, &b| size(a).total_cmp(&size(b))).unwrap_or(k);
            order.swap(k, pivot);
            (0..n).for_each(|j| factors.values.swap(k * n + j, pivot * n + j));
            let (above, below) = factors.values.split_at_mut((k + 1) * n);
            let row = &above[k * n..];
            for other in below.chunks_mut(n) {
                other[k] /= row[k];
                let factor = other[k];
                add_scaled(&mut other[k + 1..], -factor, &row[k + 1..]);
            }
        }
        Self { factors, order }
    }

    pub fn solve(&self, side: &[f64]) -> Vec<f64> {
        let mut x: Vec<f64> = self.order.iter().map(|&i| side[i]).collect();
        for i in 0..x.len() {
            x[i] -= dot(&self.factors.row(i)[..i], &x[..i]);
        }
        for i in (0..x.len()).rev() {
            let row = self.factors.row(i);
            x[i] = (x[i] - dot(&row[i + 1..], &x[i + 1..])) / row[i];
        }
        x
    }
}
