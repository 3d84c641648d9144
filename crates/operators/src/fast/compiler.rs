//! Writes the [`Contraction`] of a test cell, and computes the table rows and weights that it refers to.

use super::cells::{Cell, Tree};
use super::contraction::{Contraction, Factor, Step};
use super::passes::Pass;
use crate::plane::gaussians::Kernel;
use crate::plane::support::Support;
use crate::plane::table::{Opened, Table, ZERO};
use crate::time::bands::Slot;
use crate::time::cache::{BorrowedWeights, CACHE_BYTES};
use crate::time::weights::Pairing;

/// A trial cell, as far as the inner loops need it.
#[derive(Clone, Copy, Debug)]
pub(super) struct TrialCell {
    pub cell: u32,
    pub time_key: u32,
    pub space_key: u32,
    pub points: u32,
    pub coefficients: usize,
}

impl TrialCell {
    pub fn new(tree: &Tree, pass: &Pass, index: u32) -> Self {
        let cell = &tree.cells[index as usize];
        let (points, coefficients) = (tree.shape(cell)[1] as u32, pass.place(index).start);
        Self { cell: index, time_key: cell.time_key(), space_key: cell.space_key(), points, coefficients }
    }
}

/// One thread's caches for writing contractions. The table holds one support of the test tree at a time.
pub(super) struct Compiler<'a> {
    test: &'a Tree,
    trial: &'a Tree,
    kernel: Kernel,
    pub table: Table,
    pub weights: BorrowedWeights<'a>,
    /// The sources that wait for the next contraction, by their time key, and the keys that have some.
    groups: Vec<Vec<TrialCell>>,
    keys: Vec<u32>,
    opened: Vec<Opened>,
}

impl<'a> Compiler<'a> {
    pub fn new(test: &'a Tree, trial: &'a Tree, kernel: Kernel) -> Self {
        let lags = &trial.regions.precision.lags;
        Self {
            test,
            trial,
            kernel,
            table: Table::new(lags, kernel, 2 * trial.regions.all.len(), &trial.regions.workspace.profiles),
            weights: trial.regions.workspace.weights.borrow(lags, test.basis.sample_times()),
            groups: vec![Vec::new(); 2 * trial.windows.len()],
            keys: Vec::new(),
            opened: Vec::new(),
        }
    }

    /// Prepares for test cells with another support.
    pub fn change_support(&mut self) {
        self.table.clear();
        self.weights.trim(CACHE_BYTES);
    }

    #[inline]
    pub fn add(&mut self, source: TrialCell) {
        let group = &mut self.groups[source.time_key as usize];
        if group.is_empty() {
            self.keys.push(source.time_key);
        }
        group.push(source);
    }

    /// The weights of a test and a trial cell.
    #[inline]
    pub fn pairing(&mut self, cell: &Cell, other: &Cell) -> Pairing {
        let (basis, window) = self.test.time(cell);
        self.weights.pairing((self.kernel.test_time(basis), window), self.trial.time(other))
    }

    /// Where the table has the rows of one slot for a test and a trial cell.
    pub fn place(&mut self, cell: &Cell, support: Support, source: &TrialCell, slot: Slot) -> u32 {
        let opened = open(&mut self.table, [self.test, self.trial], cell, source);
        self.table.place(opened, slot, support, self.trial.support(&self.trial.cells[source.cell as usize]))
    }

    /// Replaces `contraction` with that of the sources that have been added, for `cell` on its `support`.
    pub fn write(&mut self, cell: &Cell, support: Support, contraction: &mut Contraction) {
        let Self { test, trial, kernel, table, weights, groups, keys, opened } = self;
        let (basis, window) = test.time(cell);
        contraction.steps.clear();
        contraction.factors.clear();
        contraction.terms.clear();
        for key in keys.drain(..) {
            let group = &mut groups[key as usize];
            let time = trial.time(&trial.cells[group[0].cell as usize]);
            let pairing = weights.pairing((kernel.test_time(basis), window), time);
            opened.clear();
            if !weights.terms(pairing).is_empty() {
                opened.extend(group.iter().map(|source| open(table, [test, trial], cell, source)));
            }
            for terms in weights.terms(pairing).chunk_by(|a, b| a.slot == b.slot) {
                let (slot, before) = (terms[0].slot, contraction.factors.len());
                for (source, &opened) in group.iter().zip(&*opened) {
                    let place = table.known(opened, slot).unwrap_or_else(|| {
                        table.place(opened, slot, support, trial.support(&trial.cells[source.cell as usize]))
                    });
                    if place != ZERO {
                        contraction.factors.push(Factor {
                            place,
                            points: source.points,
                            coefficients: source.coefficients,
                        });
                    }
                }
                let factors = (contraction.factors.len() - before) as u32;
                if factors > 0 {
                    contraction.steps.push(Step {
                        times: time.0.len() as u32,
                        factors,
                        terms: terms.len() as u32,
                    });
                    contraction.terms.extend(terms);
                }
            }
            group.clear();
        }
    }
}

#[inline]
fn open(table: &mut Table, [test, trial]: [&Tree; 2], cell: &Cell, source: &TrialCell) -> Opened {
    table.find(source.space_key).unwrap_or_else(|| {
        let bound = |tree: &Tree, region: u32| tree.regions.all[region as usize].bound;
        table.open(source.space_key, &bound(test, cell.region), &bound(trial, source.space_key / 2))
    })
}
