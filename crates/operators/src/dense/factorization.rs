//! Solves with a dense operator: forward in time from slab to slab, or backward with its transpose.

use faer::linalg::matmul::matmul;
use faer::reborrow::{Reborrow, ReborrowMut};
use faer::{Accum, Mat, MatRef, Par};
use heatbem_kernels::small_matrix::dot;
use rayon::prelude::*;

use super::lu::{Factors, TILE, factorize};
use super::matrix::{DenseLayer, TASK};
use super::slab::Slab;
use crate::error::{Error, check_finite};

/// A [`DenseLayer`] whose diagonal blocks are factorized.
pub struct Factorization {
    matrix: DenseLayer,
    factors: Vec<Factors>,
}

impl DenseLayer {
    /// Factorizes the diagonal blocks in place. That is stable for the single layer, whose symmetric part is positive
    /// definite; solves with the factors of another operator may fail with [`Error::NotFinite`].
    pub fn factorize(mut self) -> Factorization {
        let factors = self.slabs.par_iter_mut().with_max_len(1).map(factorize).collect();
        Factorization { matrix: self, factors }
    }

    /// The Galerkin solution among the unknowns that are `kept`; the others are zero.
    #[doc(hidden)]
    pub fn solve_within(&self, kept: impl Fn(usize) -> bool + Sync, load: &[f64]) -> Result<Vec<f64>, Error> {
        let block = |slab: &Slab| {
            let places: Vec<usize> =
                (slab.first..slab.end).filter(|&place| kept(self.order[place])).collect();
            let mut values = Vec::with_capacity(places.len().pow(2));
            places.iter().map(|&i| slab.row(i)).for_each(|row| values.extend(places.iter().map(|&j| row[j])));
            let mut block = Slab { first: 0, end: places.len(), values };
            (factorize(&mut block), block, places)
        };
        let blocks: Vec<_> = self.slabs.par_iter().with_max_len(1).map(block).collect();
        let (load, mut solution) = (self.sorted(load)?, vec![0.0; self.len()]);
        for (slab, (factors, block, places)) in self.slabs.iter().zip(&blocks) {
            let rows = places.par_iter().with_min_len(1 + TASK / slab.end);
            let mut own: Vec<f64> =
                rows.map(|&i| load[i] - dot(&solution[..slab.first], slab.row(i))).collect();
            factors.solve(block, &mut own);
            places.iter().zip(own).for_each(|(&place, value)| solution[place] = value);
        }
        self.checked(&solution)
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
        Ok(self.solve_all(&[load])?.swap_remove(0))
    }

    /// The same for several loads, in one pass over the matrix.
    ///
    /// # Errors
    /// Those of [`solve`](Self::solve).
    pub fn solve_all(&self, loads: &[&[f64]]) -> Result<Vec<Vec<f64>>, Error> {
        let mut vectors = loads.iter().map(|load| self.matrix.sorted(load)).collect::<Result<Vec<_>, _>>()?;
        for (slab, factors) in self.matrix.slabs.iter().zip(&self.factors).filter(|_| !loads.is_empty()) {
            // What the earlier slabs add to each row, for one vector after the other.
            let mut history = vec![0.0; loads.len() * (slab.end - slab.first)];
            let rows = history.par_chunks_mut(loads.len()).zip(slab.values.par_chunks(slab.end));
            rows.with_min_len(1 + TASK / slab.end).for_each(|(sums, row)| {
                sums.iter_mut()
                    .zip(&vectors)
                    .for_each(|(sum, vector)| *sum = dot(&vector[..slab.first], row));
            });
            vectors.par_iter_mut().enumerate().for_each(|(k, vector)| {
                let own = &mut vector[slab.first..slab.end];
                own.iter_mut()
                    .zip(history[k..].iter().step_by(loads.len()))
                    .for_each(|(value, sum)| *value -= sum);
                factors.solve(slab, own);
            });
        }
        vectors.iter().map(|vector| self.matrix.checked(vector)).collect()
    }

    /// The same with the transpose of the operator, which runs backwards in time.
    ///
    /// # Errors
    /// Those of [`solve`](Self::solve).
    pub fn solve_transposed(&self, loads: &[&[f64]]) -> Result<Vec<Vec<f64>>, Error> {
        let loads = loads.iter().map(|load| self.matrix.sorted(load)).collect::<Result<Vec<_>, _>>()?;
        let mut vectors = Mat::from_fn(self.matrix.len(), loads.len(), |i, k| loads[k][i]);
        for (slab, factors) in self.matrix.slabs.iter().zip(&self.factors).rev() {
            let (past, mut own) = vectors.as_mut().subrows_mut(0, slab.end).split_at_row_mut(slab.first);
            factors.solve_transposed(slab, own.rb_mut());
            let rows = MatRef::from_row_major_slice(&slab.values, own.nrows(), slab.end);
            past.par_row_chunks_mut(4 * TILE).enumerate().for_each(|(k, past)| {
                let columns = rows.subcols(4 * TILE * k, past.nrows());
                matmul(past, Accum::Add, columns.transpose(), own.rb(), -1.0, Par::Seq);
            });
        }
        (0..loads.len()).map(|k| self.matrix.checked(vectors.col_as_slice(k))).collect()
    }
}

impl std::fmt::Debug for Factorization {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_tuple("Factorization").field(&self.matrix).finish()
    }
}
