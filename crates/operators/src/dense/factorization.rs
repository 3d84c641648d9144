//! Solves with a dense operator: forward in time from slab to slab, or backward with its transpose.

use faer::Mat;
use faer::reborrow::{Reborrow, ReborrowMut};
use heatbem_kernels::small_matrix::dot;
use rayon::prelude::*;

use super::lu::{Factors, factorize, subtract_product};
use super::matrix::{DenseLayer, TASK};
use super::slab::Slab;
use super::storage::Storage;
use crate::error::{Error, check_finite};

/// A [`DenseLayer`] whose diagonal blocks are factorized.
pub struct Factorization {
    matrix: DenseLayer,
    factors: Vec<Factors>,
}

impl DenseLayer {
    /// Factorizes the diagonal blocks in place. That is stable for V and D, whose symmetric parts are positive
    /// definite; solves with the factors of another operator may fail with [`Error::NotFinite`].
    pub fn factorize(mut self) -> Factorization {
        let factors = self.slabs.par_iter_mut().with_max_len(1).map(factorize).collect();
        Factorization { matrix: self, factors }
    }

    /// The Galerkin solution among the unknowns that are `kept`; the others are zero. With it comes its residual.
    #[doc(hidden)]
    pub fn solve_within(
        &self,
        kept: impl Fn(usize) -> bool + Sync,
        load: &[f64],
    ) -> Result<[Vec<f64>; 2], Error> {
        let block = |slab: &Slab| {
            let places: Vec<usize> =
                (slab.first..slab.end).filter(|&place| kept(self.order[place])).collect();
            let mut values = Storage::zeros(places.len().pow(2));
            for (own, row) in values.chunks_mut(places.len().max(1)).zip(places.iter().map(|&i| slab.row(i)))
            {
                own.iter_mut().zip(&places).for_each(|(value, &j)| *value = row[j]);
            }
            let mut block = Slab { first: 0, end: places.len(), values };
            (factorize(&mut block), block, places)
        };
        let blocks: Vec<_> = self.slabs.par_iter().with_max_len(1).map(block).collect();
        let (mut residual, mut solution) = (self.sorted(load)?, vec![0.0; self.len()]);
        for (slab, (factors, block, places)) in self.slabs.iter().zip(&blocks) {
            let subtract = |residual: &mut [f64], solution: &[f64], first: usize| {
                let rows =
                    residual[slab.first..slab.end].par_iter_mut().zip(slab.values.par_chunks(slab.end));
                let rows = rows.with_min_len(1 + TASK / solution.len().max(1));
                rows.for_each(|(value, row)| *value -= dot(solution, &row[first..]));
            };
            subtract(&mut residual, &solution[..slab.first], 0);
            let mut own: Vec<f64> = places.iter().map(|&place| residual[place]).collect();
            factors.solve(block, &mut own);
            places.iter().zip(own).for_each(|(&place, value)| solution[place] = value);
            subtract(&mut residual, &solution[slab.first..slab.end], slab.first);
        }
        Ok([self.checked(&solution)?, self.unsorted(&residual)])
    }

    fn checked(&self, solution: &[f64]) -> Result<Vec<f64>, Error> {
        check_finite(solution, "the density").map(|()| self.unsorted(solution))
    }
}

impl Factorization {
    /// The coefficients whose product with the operator is `load`.
    ///
    /// # Errors
    /// [`Error::Length`]; [`Error::NotFinite`] if the result is not, as for a load that is not.
    pub fn solve(&self, load: &[f64]) -> Result<Vec<f64>, Error> {
        let mut values = self.matrix.sorted(load)?;
        for (slab, factors) in self.matrix.slabs.iter().zip(&self.factors) {
            let (past, own) = values[..slab.end].split_at_mut(slab.first);
            let rows =
                own.par_iter_mut().zip(slab.values.par_chunks(slab.end)).with_min_len(1 + TASK / slab.end);
            rows.for_each(|(value, row)| *value -= dot(past, row));
            factors.solve(slab, own);
        }
        self.matrix.checked(&values)
    }

    /// The same for several loads, in one pass over the matrix.
    ///
    /// # Errors
    /// Those of [`solve`](Self::solve).
    pub fn solve_all(&self, loads: &[&[f64]]) -> Result<Vec<Vec<f64>>, Error> {
        self.with_columns(loads, |vectors| {
            for (slab, factors) in self.matrix.slabs.iter().zip(&self.factors) {
                let (past, mut own) = vectors.as_mut().subrows_mut(0, slab.end).split_at_row_mut(slab.first);
                subtract_product(own.rb_mut(), slab.history(), past.rb());
                factors.solve_all(slab, own);
            }
        })
    }

    /// The same with the transpose of the operator, which runs backwards in time.
    ///
    /// # Errors
    /// Those of [`solve`](Self::solve).
    pub fn solve_transposed(&self, loads: &[&[f64]]) -> Result<Vec<Vec<f64>>, Error> {
        self.with_columns(loads, |vectors| {
            for (slab, factors) in self.matrix.slabs.iter().zip(&self.factors).rev() {
                let (past, mut own) = vectors.as_mut().subrows_mut(0, slab.end).split_at_row_mut(slab.first);
                factors.solve_transposed(slab, own.rb_mut());
                subtract_product(past, slab.history().transpose(), own.rb());
            }
        })
    }

    /// Lets `solve` work on the loads as the columns of a matrix, in the order of time.
    fn with_columns(
        &self,
        loads: &[&[f64]],
        solve: impl FnOnce(&mut Mat<f64>),
    ) -> Result<Vec<Vec<f64>>, Error> {
        let loads = loads.iter().map(|load| self.matrix.sorted(load)).collect::<Result<Vec<_>, _>>()?;
        let mut vectors = Mat::from_fn(self.matrix.len(), loads.len(), |i, k| loads[k][i]);
        if !loads.is_empty() {
            solve(&mut vectors);
        }
        (0..loads.len()).map(|k| self.matrix.checked(vectors.col_as_slice(k))).collect()
    }
}

impl std::fmt::Debug for Factorization {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_tuple("Factorization").field(&self.matrix).finish()
    }
}
