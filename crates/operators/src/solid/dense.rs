//! All entries of V and K among the elements of a cluster.

use std::sync::Arc;

use heatbem_kernels::small_matrix::add_scaled;
use rayon::prelude::*;

use super::blocks::Blocks;
use super::layers::Layers;
use super::space::Layout;
use crate::dense::DenseLayer;
use crate::error::Error;
use crate::scratch::ScratchPool;

impl Layers {
    /// All entries of the sum of its kinds.
    pub(super) fn dense(&self) -> Result<DenseLayer, Error> {
        let all = (0..self.test.layout.elements.len()).collect();
        Ok(self.dense_on(&[all], |_| [1.0, 1.0, 0.0])?.swap_remove(0))
    }

    /// For each cluster of elements the matrix a V + b K + c M among them, with M the mass matrix and `factors` giving
    /// `[a, b, c]` for each trial element. The test space must be the trial space.
    pub fn dense_on(
        &self,
        clusters: &[Vec<usize>],
        factors: impl Fn(usize) -> [f64; 3] + Sync,
    ) -> Result<Vec<DenseLayer>, Error> {
        if !Arc::ptr_eq(&self.test.layout, &self.trial.layout) || self.test.degree() != self.trial.degree() {
            return Err(Error::NotSquare);
        }
        let (n, masses, pool) =
            (self.test.functions(), self.test.masses(), ScratchPool::new(|| Blocks::new(self)));
        let of_cluster = |cluster: &Vec<usize>| {
            let Layout { slabs, columns, elements, .. } = self.test.layout.subset(cluster);
            let keys: Vec<_> = elements.iter().map(|place| (place.span, place.column)).collect();
            let mut matrix =
                DenseLayer::causal(&slabs, &keys, n, self.options.memory / clusters.len() as u64)?;
            let (mut rows, places) = matrix.rows_mut(n);
            let mut take = |element: u32| std::mem::take(&mut rows[element as usize]);
            let tasks: Vec<Vec<_>> = columns
                .iter()
                .map(|own| own.members.iter().map(|member| take(member.element)).collect())
                .collect();
            tasks.into_par_iter().zip(&columns).try_for_each(|(mut rows, test)| {
                for (rows, member) in rows.iter_mut().zip(&test.members) {
                    let (own, width) = (member.element as usize, rows.len() / n);
                    let factor = factors(cluster[own])[2];
                    (0..n).for_each(|i| {
                        rows[i * width + places[own * n + i]] = factor * masses[cluster[own] * n + i]
                    });
                }
                let mut add = |place: usize, element: usize, kind: usize, block: &[f64]| {
                    let (width, factor) = (rows[place].len() / n, factors(cluster[element])[kind]);
                    for (row, own) in rows[place].chunks_exact_mut(width).zip(block.chunks_exact(n)) {
                        add_scaled(&mut row[places[element * n]..], factor, own);
                    }
                };
                pool.with(|blocks| {
                    columns.iter().try_for_each(|trial| blocks.between([test, trial], 0, &mut add))
                })
            })?;
            Ok(matrix)
        };
        clusters.par_iter().map(of_cluster).collect()
    }
}
