//! The system of one shift, by block elimination that passes over zeros.
//!
//! The blocks are the lower unknowns of each body. What is left after them is the Schur complement S of the higher unknowns,
//! and the residual r that the lower solution has in their equations. The higher solution differs from it by S⁻¹ r there.

use std::ops::Range;

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::lu::partial_pivoting::{factor, solve};
use faer::linalg::matmul::matmul;
use faer::perm::PermRef;
use faer::prelude::{Reborrow, ReborrowMut};
use faer::{Accum, Mat, MatMut, MatRef, Par};
use heatbem_kernels::shift::Complex64;

use super::layout::Layout;

/// The shifts are solved side by side, and each on one thread, so that no bit depends on the number of threads.
const PAR: Par = Par::Seq;

/// `left` times `right`.
pub(crate) fn product(left: MatRef<Complex64>, right: MatRef<Complex64>) -> Mat<Complex64> {
    let mut result = Mat::zeros(left.nrows(), right.ncols());
    matmul(&mut result, Accum::Replace, left, right, Complex64::ONE, PAR);
    result
}

pub(super) fn inverse(mut matrix: Mat<Complex64>) -> Mat<Complex64> {
    let mut inverse = Mat::identity(matrix.nrows(), matrix.nrows());
    Pivots::factorize(matrix.as_mut()).solve(matrix.as_ref(), inverse.as_mut(), false);
    inverse
}

/// The row permutation of LU factors.
#[derive(Debug)]
struct Pivots {
    forward: Vec<usize>,
    inverse: Vec<usize>,
}

impl Pivots {
    /// Replaces the `matrix` by its factors.
    fn factorize(matrix: MatMut<Complex64>) -> Self {
        let n = matrix.nrows();
        let mut pivots = Self { forward: vec![0; n], inverse: vec![0; n] };
        let mut buffer =
            MemBuffer::new(factor::lu_in_place_scratch::<usize, Complex64>(n, n, PAR, Default::default()));
        let stack = MemStack::new(&mut buffer);
        factor::lu_in_place(matrix, &mut pivots.forward, &mut pivots.inverse, PAR, stack, Default::default());
        pivots
    }

    fn solve(&self, factors: MatRef<Complex64>, sides: MatMut<Complex64>, is_transposed: bool) {
        let n = factors.nrows();
        let permutation = PermRef::new_checked(&self.forward, &self.inverse, n);
        let mut buffer =
            MemBuffer::new(solve::solve_in_place_scratch::<usize, Complex64>(n, sides.ncols(), PAR));
        let stack = MemStack::new(&mut buffer);
        if is_transposed {
            solve::solve_transpose_in_place(factors, factors, permutation, sides, PAR, stack);
        } else {
            solve::solve_in_place(factors, factors, permutation, sides, PAR, stack);
        }
    }
}

/// The unknowns of a block are less `coupling` times some later ones.
#[derive(Debug)]
struct Step {
    block: Range<usize>,
    later: Vec<usize>,
    coupling: Mat<Complex64>,
}

#[derive(Debug)]
pub(crate) struct Eliminated {
    steps: Vec<Step>,
    higher: Range<usize>,
    /// The factors of S.
    complement: Mat<Complex64>,
    pivots: Pivots,
    /// r, with a column for each load.
    pub residual: Mat<Complex64>,
}

impl Eliminated {
    /// The `matrix` has a column for each unknown and each load, and is used up.
    pub fn new(mut matrix: MatMut<Complex64>, layout: &Layout) -> Self {
        let steps = layout.blocks.iter().map(|block| eliminate(matrix.rb_mut(), block.clone())).collect();
        let Range { start, end } = layout.higher;
        let mut complement = matrix.rb().submatrix(start, start, end - start, end - start).to_owned();
        let pivots = Pivots::factorize(complement.as_mut());
        let residual = -matrix.rb().submatrix(start, end, end - start, layout.loads);
        Self { steps, higher: start..end, complement, pivots, residual }
    }

    /// All unknowns with the loads below them: first the lower solution for each load, and then what each of the `residuals`
    /// in the higher equations changes.
    pub fn solve(&self, mut residuals: Mat<Complex64>) -> Mat<Complex64> {
        let loads = self.residual.ncols();
        self.pivots.solve(self.complement.as_ref(), residuals.as_mut(), false);
        let mut all = Mat::zeros(self.higher.end + loads, loads + residuals.ncols());
        (0..loads).for_each(|load| all[(self.higher.end + load, load)] = Complex64::ONE);
        all.submatrix_mut(self.higher.start, loads, residuals.nrows(), residuals.ncols())
            .copy_from(&residuals);
        for step in self.steps.iter().rev() {
            let later = Mat::from_fn(step.later.len(), all.ncols(), |i, j| all[(step.later[i], j)]);
            let block = all.subrows_mut(step.block.start, step.block.len());
            matmul(block, Accum::Replace, &step.coupling, &later, -Complex64::ONE, PAR);
        }
        all
    }

    /// For functionals of the unknowns, one in each column: what a unit residual in each higher equation adds to them.
    pub fn duals(&self, mut functionals: Mat<Complex64>) -> Mat<Complex64> {
        for step in &self.steps {
            let passed =
                product(step.coupling.transpose(), functionals.subrows(step.block.start, step.block.len()));
            for j in 0..passed.ncols() {
                step.later
                    .iter()
                    .enumerate()
                    .for_each(|(i, &later)| functionals[(later, j)] -= passed[(i, j)]);
            }
        }
        let mut duals = functionals.subrows(self.higher.start, self.higher.len()).to_owned();
        self.pivots.solve(self.complement.as_ref(), duals.as_mut(), true);
        duals
    }
}

fn eliminate(mut matrix: MatMut<Complex64>, block: Range<usize>) -> Step {
    let column = |j: usize| matrix.rb().col(j).try_as_col_major().map_or(&[][..], |column| column.as_slice());
    let is_used = |value: &Complex64| *value != Complex64::ZERO;
    let later: Vec<usize> =
        (block.end..matrix.ncols()).filter(|&j| column(j)[block.clone()].iter().any(is_used)).collect();
    let rows: Vec<usize> = (block.end..matrix.nrows())
        .filter(|&i| block.clone().rev().any(|j| is_used(&column(j)[i])))
        .collect();
    let mut coupling = Mat::from_fn(block.len(), later.len(), |i, j| matrix[(block.start + i, later[j])]);
    let below = Mat::from_fn(rows.len(), block.len(), |i, j| matrix[(rows[i], block.start + j)]);

    let mut diagonal = matrix.rb_mut().submatrix_mut(block.start, block.start, block.len(), block.len());
    Pivots::factorize(diagonal.rb_mut()).solve(diagonal.rb(), coupling.as_mut(), false);
    let update = product(below.as_ref(), coupling.as_ref());
    for (j, &column) in later.iter().enumerate() {
        rows.iter().zip(update.col_as_slice(j)).for_each(|(&row, change)| matrix[(row, column)] -= change);
    }
    Step { block, later, coupling }
}
