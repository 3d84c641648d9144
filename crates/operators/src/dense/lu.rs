//! The LU factorization of a slab's diagonal block, in place.
//!
//! The block is scaled to a unit diagonal, which otherwise spans twenty orders of magnitude. Its symmetric part
//! is positive definite, so pivoting within tiles is enough. The tiles are fixed and each goes to faer on one
//! thread, which makes the result the same for any number of threads.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::lu::partial_pivoting::factor::{lu_in_place, lu_in_place_scratch};
use faer::linalg::matmul::matmul;
use faer::linalg::triangular_solve::{
    solve_lower_triangular_in_place, solve_unit_lower_triangular_in_place,
    solve_unit_upper_triangular_in_place, solve_upper_triangular_in_place,
};
use faer::reborrow::{Reborrow, ReborrowMut};
use faer::{Accum, MatMut, MatRef, Par};
use heatbem_kernels::small_matrix::dot;
use rayon::prelude::*;

use super::slab::Slab;

/// Three tiles fit in a second-level cache, and their product runs at the full speed of faer.
const TILE: usize = 256;

/// What the slab's own storage does not hold. There, with A₁₁ the first tile, A₁₁ is replaced by its factors,
/// A₁₂ by A₁₁⁻¹A₁₂, and A₂₂ by the same for the Schur complement.
pub(super) struct Factors {
    scales: Vec<f64>,
    /// For each tile, the row that comes to each place.
    pivots: Vec<Vec<usize>>,
}

pub(super) fn factorize(slab: &mut Slab) -> Factors {
    let (n, first) = (slab.end - slab.first, slab.first);
    let scales: Vec<f64> = (0..n).map(|i| 1.0 / slab.values[i * slab.end + first + i].sqrt()).collect();
    for (row, own) in slab.values.chunks_exact_mut(slab.end).zip(&scales) {
        row[first..].iter_mut().zip(&scales).for_each(|(value, other)| *value *= own * other);
    }
    let mut rest = MatMut::from_row_major_slice_mut(&mut slab.values, n, slab.end).subcols_mut(first, n);
    let mut pivots = Vec::new();
    while rest.nrows() > 0 {
        let size = rest.nrows().min(TILE);
        let (mut tile, mut right, below, mut trailing) = rest.split_at_mut(size, size);
        let (mut forward, mut inverse) = (vec![0usize; size], vec![0usize; size]);
        let mut buffer =
            MemBuffer::new(lu_in_place_scratch::<usize, f64>(size, size, Par::Seq, Default::default()));
        lu_in_place(
            tile.rb_mut(),
            &mut forward,
            &mut inverse,
            Par::Seq,
            MemStack::new(&mut buffer),
            Default::default(),
        );
        if trailing.nrows() > 0 {
            right.rb_mut().par_col_chunks_mut(TILE).zip(trailing.rb_mut().par_col_chunks_mut(TILE)).for_each(
                |(mut right, trailing)| {
                    solve_tile(tile.rb(), &forward, right.rb_mut());
                    matmul(trailing, Accum::Add, below.rb(), right.rb(), -1.0, Par::Seq);
                },
            );
        }
        pivots.push(forward);
        rest = trailing;
    }
    Factors { scales, pivots }
}

fn solve_tile(tile: MatRef<'_, f64>, pivots: &[usize], mut right: MatMut<'_, f64>) {
    let original = right.to_owned();
    for (i, &from) in pivots.iter().enumerate().filter(|&(i, &from)| i != from) {
        right.rb_mut().row_mut(i).copy_from(original.row(from));
    }
    solve_unit_lower_triangular_in_place(tile, right.rb_mut(), Par::Seq);
    solve_upper_triangular_in_place(tile, right, Par::Seq);
}

/// `sum −= left · right` for a few columns, in fixed groups of rows.
pub(super) fn subtract_product(sum: MatMut<'_, f64>, left: MatRef<'_, f64>, right: MatRef<'_, f64>) {
    if left.nrows() * left.ncols() > 0 {
        let group = TILE / 2;
        sum.par_row_chunks_mut(group).enumerate().for_each(|(k, sum)| {
            let left = left.subrows(k * group, sum.nrows());
            matmul(sum, Accum::Add, left, right, -1.0, Par::Seq);
        });
    }
}

impl Factors {
    /// Replaces the right-hand side `values` with the solution.
    pub fn solve(&self, slab: &Slab, values: &mut [f64]) {
        let n = values.len();
        let block = slab.diagonal();
        let row = |i: usize| &slab.values[i * slab.end + slab.first..][..n];
        let scale = |values: &mut [f64]| {
            values.iter_mut().zip(&self.scales).for_each(|(value, scale)| *value *= scale)
        };
        scale(values);
        for (k, pivots) in self.pivots.iter().enumerate() {
            let (start, size) = (k * TILE, pivots.len());
            let (done, own) = values[..start + size].split_at_mut(start);
            own.iter_mut().enumerate().for_each(|(i, value)| *value -= dot(done, row(start + i)));
            solve_tile(
                block.submatrix(start, start, size, size),
                pivots,
                MatMut::from_column_major_slice_mut(own, size, 1),
            );
        }
        for i in (0..n).rev() {
            let next = ((i / TILE + 1) * TILE).min(n);
            values[i] -= dot(&values[next..], &row(i)[next..]);
        }
        scale(values);
    }

    fn scale(&self, values: MatMut<'_, f64>) {
        for column in values.col_iter_mut() {
            column.iter_mut().zip(&self.scales).for_each(|(value, scale)| *value *= scale);
        }
    }

    /// The same for each column of `values`.
    pub fn solve_all(&self, slab: &Slab, mut values: MatMut<'_, f64>) {
        let (n, block) = (values.nrows(), slab.diagonal());
        self.scale(values.rb_mut());
        for (k, pivots) in self.pivots.iter().enumerate() {
            let (start, size) = (k * TILE, pivots.len());
            let (done, mut own) = values.rb_mut().subrows_mut(0, start + size).split_at_row_mut(start);
            subtract_product(own.rb_mut(), block.submatrix(start, 0, size, start), done.rb());
            solve_tile(block.submatrix(start, start, size, size), pivots, own);
        }
        for next in (TILE..n).step_by(TILE).rev() {
            let (own, later) = values.rb_mut().split_at_row_mut(next);
            subtract_product(
                own.subrows_mut(next - TILE, TILE),
                block.submatrix(next - TILE, next, TILE, n - next),
                later.rb(),
            );
        }
        self.scale(values);
    }

    /// The same with the transposed block.
    pub fn solve_transposed(&self, slab: &Slab, mut values: MatMut<'_, f64>) {
        let n = values.nrows();
        let block = slab.diagonal().transpose();
        self.scale(values.rb_mut());
        for start in (TILE..n).step_by(TILE) {
            let (done, rest) = values.rb_mut().split_at_row_mut(start);
            let (own, above) = (
                done.rb().subrows(start - TILE, TILE),
                block.submatrix(start, start - TILE, n - start, TILE),
            );
            subtract_product(rest, above, own);
        }
        for (k, pivots) in self.pivots.iter().enumerate().rev() {
            let (start, size) = (k * TILE, pivots.len());
            let (rest, own) = values.rb_mut().split_at_row_mut(start);
            let (mut own, tile) = (own.subrows_mut(0, size), block.submatrix(start, start, size, size));
            solve_lower_triangular_in_place(tile, own.rb_mut(), Par::Seq);
            solve_unit_upper_triangular_in_place(tile, own.rb_mut(), Par::Seq);
            let permuted = own.to_owned();
            pivots
                .iter()
                .enumerate()
                .for_each(|(i, &to)| own.rb_mut().row_mut(to).copy_from(permuted.row(i)));
            subtract_product(rest, block.submatrix(0, start, start, size), own.rb());
        }
        self.scale(values);
    }
}
