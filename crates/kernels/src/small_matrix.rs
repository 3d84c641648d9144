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
        // Several sums at once hide the latency of a product.
        let (fours, rest) = sum.as_chunks_mut::<32>();
        let mut first = 32 * fours.len();
        for (b, four) in fours.iter_mut().enumerate() {
            add_blocks::<S, 4>(simd, four, left, &right[32 * b..], columns);
        }
        let (blocks, rest) = rest.split_at_mut(rest.len() / 8 * 8);
        match blocks.len() / 8 {
            0 => {}
            1 => add_blocks::<S, 1>(simd, blocks, left, &right[first..], columns),
            2 => add_blocks::<S, 2>(simd, blocks, left, &right[first..], columns),
            _ => add_blocks::<S, 3>(simd, blocks, left, &right[first..], columns),
        }
        first += blocks.len();
        if first > 0 && !rest.is_empty() {
            // The last eight columns, of which those that are done already are dropped.
            let (mut last, done) = ([0.0; 8], 8 - rest.len());
            last[done..].copy_from_slice(rest);
            let mut total = F8::load(simd, &last);
            for (k, &factor) in left.iter().enumerate() {
                total += load(simd, right, (k + 1) * columns - 8) * factor;
            }
            rest.copy_from_slice(&total.to_array()[done..]);
            continue;
        }
        for (j, total) in rest.iter_mut().enumerate() {
            for (k, factor) in left.iter().enumerate() {
                *total += factor * right[k * columns + j];
            }
        }
    }
}

/// The first `N` times eight columns of one row of the product.
#[inline(always)]
fn add_blocks<S: Simd, const N: usize>(
    simd: S,
    sum: &mut [f64],
    left: &[f64],
    right: &[f64],
    columns: usize,
) {
    let mut totals = [F8::splat(simd, 0.0); N];
    for b in 0..N {
        totals[b] = load(simd, sum, 8 * b);
    }
    for (k, &factor) in left.iter().enumerate() {
        let row = &right[k * columns..][..8 * N];
        for b in 0..N {
            totals[b] = load(simd, row, 8 * b).mul_add(F8::splat(simd, factor), totals[b]);
        }
    }
    for b in 0..N {
        sum[8 * b..][..8].copy_from_slice(&totals[b].to_array());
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn products_of_every_width_are_exact_on_integers() {
        for columns in 1..80 {
            let left = SmallMatrix::from_fn(2, 5, |i, k| (i + 2 * k) as f64);
            let right = SmallMatrix::from_fn(5, columns, |k, j| (k * j + 1) as f64);
            let entry = |i: usize, j: usize| (0..5).map(|k| ((i + 2 * k) * (k * j + 1)) as f64).sum();
            assert_eq!(left.times(&right).values, SmallMatrix::from_fn(2, columns, entry).values);
        }
    }
}
