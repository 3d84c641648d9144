//! One evaluation of a layer potential: from the coefficients of one tree to the functionals of another.

use heatbem_kernels::small_matrix::add_scaled;
use rayon::prelude::*;

use super::cells::Tree;
use super::compiler::{Compiler, TrialCell};
use super::contraction::{Contraction, Operands, contract};
use super::passes::{Direction, Pass};
use super::plan::{Partners, Use, plan, used_trial_cells};
use crate::plane::gaussians::Kernel;
use crate::plane::support::Support;
use crate::scratch::ScratchPool;

/// A kernel between two trees, whose regions are those of dipoles where the kernel has them.
#[derive(Clone, Copy)]
pub(crate) struct Summation<'a> {
    pub test: &'a Tree,
    pub trial: &'a Tree,
    pub kernel: Kernel,
    /// Whether cells may interact through their bases.
    pub compress: bool,
}

impl Summation<'_> {
    /// Coefficients and results come element by element, in the order that the trees were given.
    pub fn of(self, densities: &[&[f64]]) -> Vec<Vec<f64>> {
        let partners = plan(self.test, self.trial, if self.compress { Use::Once } else { Use::Never });
        let terms = self.kernel.terms().map(|term| self.of_term(term, &partners, densities));
        let add = |mut sums: Vec<Vec<f64>>, parts: Vec<Vec<f64>>| {
            sums.iter_mut().zip(&parts).for_each(|(sum, part)| add_scaled(sum, 1.0, part));
            sums
        };
        terms.reduce(add).unwrap_or_default()
    }

    fn of_term(self, kernel: Kernel, partners: &[Partners], densities: &[&[f64]]) -> Vec<Vec<f64>> {
        let Self { test, trial, .. } = self;
        let (up, down) = passes([test, trial], kernel, partners);
        let moments: Vec<_> = densities.iter().map(|density| moments(trial, &up, density)).collect();
        let leaves: Vec<TrialCell> =
            trial.leaves.iter().map(|&cell| TrialCell::new(trial, &up, cell)).collect();
        let pool =
            ScratchPool::new(|| (Compiler::new(test, trial, kernel), Contraction::default(), Vec::new()));

        // A cell's values for all densities lie side by side.
        let count = densities.len();
        let mut values = vec![0.0; count * down.len()];
        by_support(test, &down, count, &mut values).into_par_iter().with_max_len(1).for_each(|members| {
            pool.with(|(compiler, contraction, scratch)| {
                let first = &test.cells[members[0].0 as usize];
                let samples = test.samples(first);
                let support = samples.as_ref().map_or_else(|| test.support(first), Support::Points);
                compiler.change_support();
                for (index, values) in members {
                    let cell = &test.cells[index as usize];
                    partners[index as usize]
                        .far
                        .iter()
                        .for_each(|&other| compiler.add(TrialCell::new(trial, &up, other)));
                    if cell.is_leaf() {
                        for other in near_cells(test, partners, index) {
                            let range = &trial.cells[other as usize].elements;
                            leaves[range.start as usize..range.end as usize]
                                .iter()
                                .for_each(|&leaf| compiler.add(leaf));
                        }
                    }
                    compiler.write(cell, support, contraction);
                    let (table, weights, chunks) =
                        (&compiler.table.lanes, &compiler.weights.lanes, trial.regions.precision.lags.chunks);
                    for (coefficients, values) in moments.iter().zip(values.chunks_mut(values.len() / count))
                    {
                        let operands =
                            Operands { table, weights, coefficients, chunks, points: support.len() };
                        contract(contraction.view(), operands, scratch, values);
                    }
                }
            });
        });

        let mut cells = vec![0; test.order.len()];
        test.order.iter().zip(&test.leaves).for_each(|(&number, &cell)| cells[number as usize] = cell);
        let results = |mut values: Vec<f64>| {
            down.run(&mut values);
            let mut results = Vec::with_capacity(cells.iter().map(|&cell| down.place(cell).len()).sum());
            cells.iter().for_each(|&cell| results.extend_from_slice(&values[down.place(cell)]));
            results
        };
        if count == 1 {
            return vec![results(values)];
        }
        let of_density = |k: usize| {
            let places = (0..test.cells.len() as u32).map(|cell| down.place(cell));
            places
                .flat_map(|place| &values[count * place.start + k * place.len()..][..place.len()])
                .copied()
                .collect()
        };
        (0..count).map(of_density).map(results).collect()
    }
}

/// The passes up the trial tree and down the test tree, through the cells that `partners` use.
pub(super) fn passes([test, trial]: [&Tree; 2], kernel: Kernel, partners: &[Partners]) -> (Pass, Pass) {
    let used = used_trial_cells(partners, trial);
    rayon::join(
        || Pass::new(trial, kernel, |cell| used[cell], Direction::Up),
        || Pass::new(test, kernel, |cell| !partners[cell].far.is_empty(), Direction::Down),
    )
}

fn moments(tree: &Tree, up: &Pass, density: &[f64]) -> Vec<f64> {
    let mut moments = vec![0.0; up.len()];
    for (&number, &cell) in tree.order.iter().zip(&tree.leaves) {
        let own = &mut moments[up.place(cell)];
        own.copy_from_slice(&density[number as usize * own.len()..][..own.len()]);
    }
    up.run(&mut moments);
    moments
}

/// The trial cells whose elements interact one by one with the test element in `leaf`.
pub(super) fn near_cells(test: &Tree, partners: &[Partners], leaf: u32) -> impl Iterator<Item = u32> {
    let lineage = std::iter::successors(Some(leaf), |&cell| test.cells[cell as usize].parent);
    lineage.flat_map(|cell| partners[cell as usize].near.iter().copied())
}

/// The cells that have coefficients, each with its part of the `values` of `count` densities,
/// in groups that share their support.
fn by_support<'a>(
    tree: &Tree,
    pass: &Pass,
    count: usize,
    mut values: &'a mut [f64],
) -> Vec<Vec<(u32, &'a mut [f64])>> {
    let mut groups: Vec<Vec<_>> = (0..2 * tree.regions.all.len()).map(|_| Vec::new()).collect();
    for (index, cell) in tree.cells.iter().enumerate() {
        let own = values.split_off_mut(..count * pass.place(index as u32).len());
        groups[cell.space_key() as usize]
            .extend(own.filter(|own| !own.is_empty()).map(|own| (index as u32, own)));
    }
    groups.retain(|group| !group.is_empty());
    groups
}
