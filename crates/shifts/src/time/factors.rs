//! The least squares problem of the weights, with a row for the real and one for the imaginary part of each shift.

use heatbem_kernels::small_matrix::{SmallMatrix, add_scaled, dot};

#[derive(Clone, Debug)]
pub(super) struct Factors {
    /// With the rows of the damping below those of the rates, these are Q on the rates and R of the QR factors.
    orthonormal: SmallMatrix,
    triangle: SmallMatrix,
}

impl Factors {
    /// Of the `functions`, which have a column for each rate, and the `damping` of each.
    pub fn new(functions: &SmallMatrix, damping: impl Fn(usize) -> f64) -> Self {
        let count = functions.rows;
        let rates = functions.columns;
        // Gram and Schmidt's method, twice over. faer's QR splits its sums by the number of threads, and its bits with them.
        let mut q = SmallMatrix::zeros(count, rates + count);
        let mut triangle = SmallMatrix::zeros(count, count);
        for j in 0..count {
            let mut vector = [functions.row(j), &vec![0.0; count]].concat();
            vector[rates + j] = damping(j);
            for i in (0..j).chain(0..j) {
                let share = dot(q.row(i), &vector);
                add_scaled(&mut vector, -share, q.row(i));
                triangle.row_mut(i)[j] += share;
            }
            let length = dot(&vector, &vector).sqrt();
            triangle.row_mut(j)[j] = length;
            add_scaled(q.row_mut(j), length.recip(), &vector);
        }
        Self { orthonormal: SmallMatrix::from_fn(count, rates, |j, i| q.row(j)[i]), triangle }
    }

    /// The `weights` R⁻¹ Qᵀ `target`. R is far too ill conditioned to be inverted, but substitution leaves a small residual.
    pub fn solve(&self, target: &[f64], weights: &mut [f64]) {
        let count = self.triangle.rows;
        for i in (0..count).rev() {
            let row = self.triangle.row(i);
            weights[i] =
                (dot(self.orthonormal.row(i), target) - dot(&row[i + 1..], &weights[i + 1..count])) / row[i];
        }
    }

    /// Its transpose, Q R⁻ᵀ `transfer`: the least mixture of the rates that has about this transfer function.
    pub fn mixture(&self, transfer: &[f64]) -> Vec<f64> {
        let mut rest = transfer[..self.triangle.rows].to_vec();
        let mut mixture = vec![0.0; self.orthonormal.columns];
        for i in 0..rest.len() {
            let row = self.triangle.row(i);
            let share = rest[i] / row[i];
            add_scaled(&mut rest[i..], -share, &row[i..]);
            add_scaled(&mut mixture, share, self.orthonormal.row(i));
        }
        mixture
    }
}
