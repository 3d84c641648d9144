//! The entries that the operator keeps as they are.

use heatbem_kernels::simd::{F8, Simd};
use heatbem_mesh::Mesh;
use rayon::prelude::*;

use super::cells::Tree;
use super::plan::Partners;
use super::summation::near_cells;
use crate::lag::entries::{Entries, Layout};
use crate::lanes::{Lanes, flat_mut};
use crate::small::load;
use crate::vectorized::vectorized;
use crate::workers::Workers;

/// A row in groups of eight consecutive columns. Elements that are near each other are mostly near in the
/// order of the leaves, so few of the places are padding.
#[derive(Debug, Default)]
struct Row {
    starts: Box<[u32]>,
    values: Box<[Lanes]>,
}

/// Rows and columns are in the order of the leaves.
#[derive(Debug)]
pub(super) struct NearField {
    rows: Vec<Row>,
}

impl NearField {
    /// The number of entries.
    pub fn count(tree: &Tree, partners: &[Partners]) -> u64 {
        let size = |cell: &u32| tree.cells[*cell as usize].elements.len() as u64;
        (0..)
            .zip(partners)
            .map(|(cell, partners)| size(&cell) * partners.near.iter().map(size).sum::<u64>())
            .sum()
    }

    pub fn new(mesh: &Mesh, tree: &Tree, partners: &[Partners]) -> Self {
        let layout = Layout::new(mesh.frame(), tree.order.iter().map(|&i| mesh.elements()[i as usize]));
        let workers = Workers::new(|| {
            Entries::new(&layout, &tree.regions.precision.lags, &tree.regions.atlas.shelf, 1 << 25)
        });
        let mut rows: Vec<Row> = tree.order.iter().map(|_| Row::default()).collect();
        layout.by_column(&mut rows).into_par_iter().with_max_len(1).for_each(|column| {
            let (mut runs, mut starts, mut values) = (Vec::new(), Vec::<u32>::new(), Vec::<Lanes>::new());
            workers.with(|entries| {
                for (i, row) in column {
                    runs.extend(
                        near_cells(tree, partners, tree.leaves[i])
                            .map(|cell| tree.cells[cell as usize].elements.clone()),
                    );
                    runs.sort_unstable_by_key(|run| run.start);
                    runs.dedup_by(|next, run| {
                        let joined = run.end == next.start;
                        run.end = if joined { next.end } else { run.end };
                        joined
                    });
                    entries.start_row(i);
                    for run in runs.drain(..) {
                        if starts.last().is_none_or(|&start| start + 8 <= run.start) {
                            starts.push(run.start);
                        }
                        let last = starts[starts.len() - 1];
                        let first = 8 * (starts.len() - 1) + (run.start - last) as usize;
                        starts.extend((last + 8..run.end).step_by(8));
                        values.resize(starts.len(), Lanes::ZERO);
                        entries.fill(run.start as usize, &mut flat_mut(&mut values)[first..][..run.len()]);
                    }
                    let kept = || starts.iter().zip(&values).filter(|(_, lanes)| **lanes != Lanes::ZERO);
                    *row = Row {
                        starts: kept().map(|(start, _)| *start).collect(),
                        values: kept().map(|(_, lanes)| *lanes).collect(),
                    };
                    starts.clear();
                    values.clear();
                }
            });
        });
        Self { rows }
    }

    pub fn apply(&self, density: &[f64]) -> Vec<f64> {
        let padded = [density, &[0.0; 7]].concat();
        let mut product = vec![0.0; density.len()];
        product
            .par_chunks_mut(512)
            .zip(self.rows.par_chunks(512))
            .for_each(|(product, rows)| multiply(rows, &padded, product));
        product
    }
}

vectorized!(fn multiply = multiply_on(rows: &'a [Row], density: &'a [f64], product: &'a mut [f64]));

#[inline(always)]
fn multiply_on<S: Simd>(simd: S, rows: &[Row], density: &[f64], product: &mut [f64]) {
    for (row, value) in rows.iter().zip(product) {
        let mut sum = F8::splat(simd, 0.0);
        for (&start, lanes) in row.starts.iter().zip(&row.values) {
            sum = F8::load(simd, lanes).mul_add(load(simd, density, start as usize), sum);
        }
        *value = sum.sum();
    }
}
