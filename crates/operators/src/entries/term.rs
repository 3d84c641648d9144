//! The entries of one term of a kernel: the products of a table with weights.

use std::ops::Range;

use heatbem_kernels::simd::{F8, Lanes, Simd, WithSimd, dispatch, flat, flat_mut};

use crate::layout::{Layout, Place};
use crate::plane::gaussians::Kernel;
use crate::plane::table::{Opened, Table, ZERO};
use crate::time::bands::{Lags, MOMENTS, Slot};
use crate::time::cache::BorrowedWeights;
use crate::time::weights::Pairing;
use crate::time::window::TimeBasis;
use crate::workspace::Workspace;

/// One thread's caches.
#[derive(Debug)]
pub(super) struct TermEntries<'a> {
    /// Of the test and the trial elements.
    layouts: [&'a Layout; 2],
    test_time: TimeBasis,
    chunks: usize,
    table: Table,
    weights: BorrowedWeights<'a>,
    cache_bytes: usize,
    test: Place,
    /// For each trial window: the test element that it was last paired with, counted from 1, and the weights.
    pairings: Vec<(u32, Pairing)>,
    visit: u32,
    /// The table's slots so far, each with a row for each node of its band, and where each begins there.
    by_node: Vec<Lanes>,
    transposed: Vec<u32>,
    /// The slots of one pair of elements.
    factors: Vec<Factor>,
}

/// Where a slot begins in the transposed table, the nodes that it has, and its first term in the pairing.
#[derive(Clone, Copy, Debug)]
struct Factor {
    table: usize,
    nodes: usize,
    term: usize,
}

impl<'a> TermEntries<'a> {
    pub fn new(
        layouts: [&'a Layout; 2],
        kernel: Kernel,
        lags: &Lags,
        workspace: &'a Workspace,
        cache_bytes: usize,
    ) -> Self {
        Self {
            layouts,
            test_time: kernel.test_time(layouts[0].time),
            chunks: lags.chunks,
            table: Table::new(lags, kernel, layouts[1].bounds.len(), &workspace.profiles),
            weights: workspace.weights.borrow(lags, layouts[0].sample_times()),
            cache_bytes,
            test: Place { support: u32::MAX, window: 0 },
            pairings: vec![(0, Pairing::default()); layouts[1].windows.len()],
            visit: 0,
            by_node: Vec::new(),
            transposed: Vec::new(),
            factors: Vec::new(),
        }
    }

    /// Chooses the test element.
    pub fn start_row(&mut self, test: usize) {
        let test = self.layouts[0].places[test];
        if test.support != self.test.support {
            self.table.clear();
            self.by_node.clear();
            self.transposed.clear();
        }
        self.weights.trim(self.cache_bytes);
        self.test = test;
        self.visit += 1;
    }

    /// As [`Entries::fill`](super::Entries::fill), for this term alone.
    pub fn fill(&mut self, trials: Range<usize>, values: &mut [f64], stride: usize) {
        let trials = &self.layouts[1].places[trials];
        dispatch(Fill { entries: self, trials, values, stride });
    }

    /// The numbers of functions on the test element and on a trial element.
    #[inline(always)]
    pub fn block_shape(&self) -> [usize; 2] {
        let [test, trial] = self.layouts;
        [test.time.len() * test.support(self.test.support).len(), trial.time.len() * trial.support(0).len()]
    }

    /// The weights and the table's record of a trial element, unless it lies wholly after the test element.
    #[inline(always)]
    fn look_up(&mut self, trial: Place) -> Option<(Pairing, Opened)> {
        let ([tests, trials], known) = (self.layouts, &mut self.pairings[trial.window as usize]);
        if known.0 != self.visit {
            let test = (self.test_time, &tests.windows[self.test.window as usize]);
            *known = (
                self.visit,
                self.weights.pairing(test, (trials.time, &trials.windows[trial.window as usize])),
            );
        }
        if self.weights.terms(known.1).is_empty() {
            return None;
        }
        let opened = self.table.find(trial.support).unwrap_or_else(|| {
            let bounds = [&tests.bounds[self.test.support as usize], &trials.bounds[trial.support as usize]];
            self.table.open(trial.support, bounds[0], bounds[1])
        });
        Some((known.1, opened))
    }

    /// With one function on each element, an entry is a sum of products along the nodes of the bands.
    #[inline(always)]
    fn entry<S: Simd>(&mut self, simd: S, trial: Place) -> f64 {
        let Some((pairing, opened)) = self.look_up(trial) else { return 0.0 };
        let (table, weights, mut sum) = (&mut self.table, &*self.weights, F8::splat(simd, 0.0));
        for term in weights.terms(pairing) {
            let place = table.known(opened, term.slot).unwrap_or_else(|| {
                let [tests, trials] = self.layouts;
                table.place(
                    opened,
                    term.slot,
                    tests.support(self.test.support),
                    trials.support(trial.support),
                )
            });
            if place != ZERO {
                let (profile, weight) = (&table.lanes[place as usize..], &weights.lanes[term.at as usize..]);
                sum = F8::load(simd, &profile[0]).mul_add(F8::load(simd, &weight[0]), sum);
                if self.chunks == 2 {
                    sum = F8::load(simd, &profile[1]).mul_add(F8::load(simd, &weight[1]), sum);
                }
            }
        }
        sum.sum()
    }

    /// The rows of a slot, transposed, unless they are zero.
    fn transposed(&mut self, opened: Opened, slot: Slot, trial: Place) -> Option<usize> {
        let (test, trial) =
            (self.layouts[0].support(self.test.support), self.layouts[1].support(trial.support));
        let (place, pairs) = (self.table.place(opened, slot, test, trial), test.len() * trial.len());
        if place == ZERO {
            return None;
        }
        // All slots of the table have one size, so this numbers them.
        let number = (place as usize - 1) / (pairs * self.chunks);
        self.transposed.resize(self.transposed.len().max(number + 1), u32::MAX);
        if self.transposed[number] == u32::MAX {
            let (start, nodes, width) = (self.by_node.len(), 8 * self.chunks, pairs.div_ceil(8));
            self.transposed[number] = start as u32;
            self.by_node.resize(start + nodes * width, Lanes::ZERO);
            let (from, to) =
                (flat(&self.table.lanes[place as usize..]), flat_mut(&mut self.by_node[start..]));
            for (pair, row) in from.chunks_exact(nodes).take(pairs).enumerate() {
                row.iter().enumerate().for_each(|(node, &value)| to[8 * node * width + pair] = value);
            }
        }
        Some(self.transposed[number] as usize)
    }

    /// With several functions, a block is the product of the weights of all pairs of functions of time with the
    /// profiles of all pairs of functions of space. `N` is the number of trial functions of time.
    #[inline(always)]
    fn block<S: Simd, const N: usize>(&mut self, simd: S, trial: Place, values: &mut [f64], stride: usize) {
        let Some((pairing, opened)) = self.look_up(trial) else { return };
        let [tests, trials] = self.layouts;
        let (times, nodes) = (tests.time.len(), 8 * self.chunks);
        self.factors.clear();
        for term in (0..self.weights.terms(pairing).len()).step_by(times) {
            let slot = self.weights.terms(pairing)[term].slot;
            if let Some(table) = self.transposed(opened, slot, trial) {
                self.factors.push(Factor {
                    table,
                    nodes: if slot.is_head() { MOMENTS } else { nodes },
                    term,
                });
            }
        }
        if self.factors.is_empty() {
            return;
        }
        let (rows, columns) = (tests.support(self.test.support).len(), trials.support(trial.support).len());
        let (terms, width) = (self.weights.terms(pairing), (rows * columns).div_ceil(8));
        let mut block = [[Lanes::ZERO; 8]; N];
        for a in 0..times {
            for group in 0..width {
                let mut sums = [F8::splat(simd, 0.0); N];
                for factor in &self.factors {
                    let weights = flat(&self.weights.lanes[terms[factor.term + a].at as usize..]);
                    let mut own = [weights; N];
                    for b in 0..N {
                        own[b] = &weights[b * nodes..][..factor.nodes];
                    }
                    let table = &self.by_node[factor.table + group..];
                    for node in 0..factor.nodes {
                        let profiles = F8::load(simd, &table[node * width]);
                        for b in 0..N {
                            sums[b] = profiles.mul_add(F8::splat(simd, own[b][node]), sums[b]);
                        }
                    }
                }
                for b in 0..N {
                    block[b][group] = sums[b].into();
                }
            }
            for i in 0..rows {
                let row = &mut values[(a * rows + i) * stride..][..N * columns];
                for b in 0..N {
                    copy_short(&mut row[b * columns..][..columns], &flat(&block[b])[i * columns..]);
                }
            }
        }
    }
}

/// Copies up to eight values, for which a call of `memcpy` would take longer than the copy.
#[inline(always)]
fn copy_short(to: &mut [f64], from: &[f64]) {
    match to.len() {
        1 => to[..1].copy_from_slice(&from[..1]),
        2 => to[..2].copy_from_slice(&from[..2]),
        3 => to[..3].copy_from_slice(&from[..3]),
        4 => to[..4].copy_from_slice(&from[..4]),
        5 => to[..5].copy_from_slice(&from[..5]),
        6 => to[..6].copy_from_slice(&from[..6]),
        7 => to[..7].copy_from_slice(&from[..7]),
        n => to.copy_from_slice(&from[..n]),
    }
}

/// A call of [`TermEntries::fill`], which is compiled once for each instruction set.
struct Fill<'a, 'b> {
    entries: &'b mut TermEntries<'a>,
    trials: &'b [Place],
    values: &'b mut [f64],
    stride: usize,
}

impl WithSimd for Fill<'_, '_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let Self { entries, trials, values, stride } = self;
        let (trial, [rows, columns]) = (entries.layouts[1], entries.block_shape());
        if rows * columns == 1 {
            for (value, &trial) in values.iter_mut().zip(trials) {
                *value = entries.entry(simd, trial);
            }
            return;
        }
        for (k, &place) in trials.iter().enumerate() {
            let values = &mut values[k * columns..];
            match trial.time.len() {
                1 => entries.block::<S, 1>(simd, place, values, stride),
                2 => entries.block::<S, 2>(simd, place, values, stride),
                3 => entries.block::<S, 3>(simd, place, values, stride),
                4 => entries.block::<S, 4>(simd, place, values, stride),
                5 => entries.block::<S, 5>(simd, place, values, stride),
                6 => entries.block::<S, 6>(simd, place, values, stride),
                7 => entries.block::<S, 7>(simd, place, values, stride),
                _ => entries.block::<S, 8>(simd, place, values, stride),
            }
        }
    }
}
