//! Products of matrices with a few dozen entries a side, for which a general library's set-up is too slow.
//! For the other heatbem crates; not covered by semver.

use crate::simd::{F8, Simd, load};
use crate::vectorized;

/// A row-major matrix.
#[derive(Clone, Debug, Default)]
pub struct SmallMatrix {
    pub rows: usize,
    pub columns: usize,
    pub values: Vec<f64>,
}

impl SmallMatrix {
    pub fn zeros(rows: usize, columns: usize) -> Self {
        Self { rows, columns, values: vec![0.0; rows * columns] }
    }

    pub fn from_fn(rows: usize, columns: usize, entry: impl Fn(usize, usize) -> f64) -> Self {
        Self { rows, columns, values: (0..rows * columns).map(|k| entry(k / columns, k % columns)).collect() }
    }

    #[inline]
    pub fn row(&self, i: usize) -> &[f64] {
        &self.values[i * self.columns..][..self.columns]
    }

    #[inline]
    pub fn row_mut(&mut self, i: usize) -> &mut [f64] {
        &mut self.values[i * self.columns..][..self.columns]
    }

    pub fn transposed(&self) -> Self {
        Self::from_fn(self.columns, self.rows, |i, j| self.row(j)[i])
    }

    pub fn times(&self, right: &Self) -> Self {
        let mut product = Self::zeros(self.rows, right.columns);
        add_product(&mut product.values, &self.values, &right.values, right.columns);
        product
    }
}

vectorized!(
    /// `sum += left · right`, all row-major, where `sum` and `right` have `columns` columns.
    pub fn add_product = add_product_on(sum: &'a mut [f64], left: &'a [f64], right: &'a [f64], columns: usize)
);

#[inline(always)]
pub fn add_product_on<S: Simd>(simd: S, sum: &mut [f64], left: &[f64], right: &[f64], columns: usize) {
    let inner = right.len() / columns;
    for (sum, left) in sum.chunks_exact_mut(columns).zip(left.chunks_exact(inner)) {
        if columns == 1 {
            sum[0] += dot_on(simd, left, right);
            continue;
        }
        let (blocks, rest) = sum.as_chunks_mut::<8>();
        for (b, block) in blocks.iter_mut().enumerate() {
            let mut total = F8::load(simd, block);
            for (k, &factor) in left.iter().enumerate() {
                total = load(simd, right, k * columns + 8 * b).mul_add(F8::splat(simd, factor), total);
            }
            *block = total.to_array();
        }
        let first = columns - rest.len();
        for (j, total) in rest.iter_mut().enumerate() {
            for (k, factor) in left.iter().enumerate() {
                *total += factor * right[k * columns + first + j];
            }
        }
    }
}

#[inline(always)]
pub fn dot_on<S: Simd>(simd: S, a: &[f64], b: &[f64]) -> f64 {
    let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<8>(), b[..a.len()].as_chunks::<8>());
    let mut total = F8::splat(simd, 0.0);
    for (a, b) in a.iter().zip(b) {
        total = F8::load(simd, a).mul_add(F8::load(simd, b), total);
    }
    let mut total = total.sum();
    for (a, b) in a_rest.iter().zip(b_rest) {
        total += a * b;
    }
    total
}

#[inline]
pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    let mut sum = [0.0];
    if !a.is_empty() {
        add_product(&mut sum, a, &b[..a.len()], 1);
    }
    sum[0]
}

/// `sum += factor · values`.
#[inline]
pub fn add_scaled(sum: &mut [f64], factor: f64, values: &[f64]) {
    sum.iter_mut().zip(values).for_each(|(sum, value)| *sum += factor * value);
}
