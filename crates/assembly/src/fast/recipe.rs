//! The potential of a list of trial cells on one test cell, as a recipe over table rows and weights.
//!
//! Trial cells with the same functions of time share their weights, so their table rows are first summed with
//! their coefficients, and the weights applied once.

use heatbem_kernels::simd::{F8, Simd};

use super::cells::{Cell, Tree};
use super::ladder::Ladder;
use crate::lag::Slot;
use crate::lag::shelf::Loan;
use crate::lag::support::Support;
use crate::lag::table::{Kernel, Opened, Table, ZERO};
use crate::lag::weights::Term;
use crate::lanes::Lanes;
use crate::vectorized::vectorized;

/// A trial cell's rows in the table and its coefficients.
#[derive(Clone, Copy, Debug)]
pub(super) struct Factor {
    pub place: u32,
    pub points: u32,
    pub coefficients: usize,
}

/// One slot of one group of trial cells. It takes the next so many factors and terms.
#[derive(Clone, Copy, Debug)]
pub(super) struct Step {
    times: u32,
    pub factors: u32,
    pub terms: u32,
}

impl Step {
    /// The number of trial functions of time.
    pub fn times(&self) -> usize {
        self.times as usize
    }
}

#[derive(Debug, Default)]
pub(super) struct Recipe {
    pub steps: Vec<Step>,
    pub factors: Vec<Factor>,
    pub terms: Vec<Term>,
}

impl Recipe {
    pub fn view(&self) -> View<'_> {
        View { steps: &self.steps, factors: &self.factors, terms: &self.terms }
    }
}

/// The recipe of one test cell, which may be a part of those of many.
#[derive(Clone, Copy)]
pub(super) struct View<'a> {
    pub steps: &'a [Step],
    pub factors: &'a [Factor],
    pub terms: &'a [Term],
}

/// Takes the first `count` items off `rest`.
#[inline(always)]
pub(super) fn next<'a, T>(rest: &mut &'a [T], count: u32) -> &'a [T] {
    rest.split_off(..count as usize).unwrap_or_default()
}

/// A trial cell, as far as the inner loops need it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Source {
    pub cell: u32,
    pub time_key: u32,
    pub space_key: u32,
    pub points: u32,
    pub coefficients: usize,
}

impl Source {
    pub fn new(tree: &Tree, ladder: &Ladder, index: u32) -> Self {
        let cell = &tree.cells[index as usize];
        let (points, coefficients) = (tree.shape(cell)[1] as u32, ladder.place(index).start);
        Self { cell: index, time_key: cell.time_key(), space_key: cell.space_key(), points, coefficients }
    }
}

/// One thread's caches for writing recipes. The table holds one support of the test tree at a time.
pub(super) struct Writer<'a> {
    test: &'a Tree,
    trial: &'a Tree,
    pub table: Table,
    pub weights: Loan<'a>,
    /// The sources that wait for the next recipe, by their time key, and the keys that have some.
    groups: Vec<Vec<Source>>,
    keys: Vec<u32>,
    opened: Vec<Opened>,
}

impl<'a> Writer<'a> {
    pub fn new(test: &'a Tree, trial: &'a Tree, kernel: Kernel) -> Self {
        let lags = &trial.regions.precision.lags;
        Self {
            test,
            trial,
            table: Table::new(lags, kernel, 2 * trial.regions.all.len()),
            weights: trial.regions.atlas.shelf.borrow(lags, test.sample_times()),
            groups: vec![Vec::new(); 2 * trial.windows.len()],
            keys: Vec::new(),
            opened: Vec::new(),
        }
    }

    /// Prepares for test cells with another support.
    pub fn change_support(&mut self) {
        self.table.clear();
        self.weights.trim(1 << 25);
    }

    #[inline]
    pub fn add(&mut self, source: Source) {
        let group = &mut self.groups[source.time_key as usize];
        if group.is_empty() {
            self.keys.push(source.time_key);
        }
        group.push(source);
    }

    /// Where the table has the rows of one slot for a test and a trial cell.
    pub fn place(&mut self, cell: &Cell, support: Support, source: &Source, slot: Slot) -> u32 {
        let opened = open(&mut self.table, [self.test, self.trial], cell, source);
        self.table.place(opened, slot, support, self.trial.support(&self.trial.cells[source.cell as usize]))
    }

    /// Replaces `recipe` with that of the sources that have been added, for `cell` on its `support`.
    pub fn write(&mut self, cell: &Cell, support: Support, recipe: &mut Recipe) {
        let Self { test, trial, table, weights, groups, keys, opened } = self;
        recipe.steps.clear();
        recipe.factors.clear();
        recipe.terms.clear();
        for key in keys.drain(..) {
            let group = &mut groups[key as usize];
            let time = trial.time(&trial.cells[group[0].cell as usize]);
            let pairing = weights.pairing(test.time(cell), time);
            opened.clear();
            if !weights.terms(pairing).is_empty() {
                opened.extend(group.iter().map(|source| open(table, [test, trial], cell, source)));
            }
            for terms in weights.terms(pairing).chunk_by(|a, b| a.slot == b.slot) {
                let (slot, before) = (terms[0].slot, recipe.factors.len());
                for (source, &opened) in group.iter().zip(&*opened) {
                    let place = table.known(opened, slot).unwrap_or_else(|| {
                        table.place(opened, slot, support, trial.support(&trial.cells[source.cell as usize]))
                    });
                    if place != ZERO {
                        recipe.factors.push(Factor {
                            place,
                            points: source.points,
                            coefficients: source.coefficients,
                        });
                    }
                }
                let factors = (recipe.factors.len() - before) as u32;
                if factors > 0 {
                    recipe.steps.push(Step {
                        times: time.0.len() as u32,
                        factors,
                        terms: terms.len() as u32,
                    });
                    recipe.terms.extend(terms);
                }
            }
            group.clear();
        }
    }
}

#[inline]
fn open(table: &mut Table, [test, trial]: [&Tree; 2], cell: &Cell, source: &Source) -> Opened {
    table.find(source.space_key).unwrap_or_else(|| {
        let bound = |tree: &Tree, region: u32| tree.regions.all[region as usize].bound;
        table.open(source.space_key, &bound(test, cell.region), &bound(trial, source.space_key / 2))
    })
}

/// What a recipe refers to.
#[derive(Clone, Copy)]
pub(super) struct Ingredients<'a> {
    pub table: &'a [Lanes],
    pub weights: &'a [Lanes],
    pub coefficients: &'a [f64],
    pub chunks: usize,
    /// The number of test functions of space.
    pub points: usize,
}

vectorized!(
    /// Writes the potential to `values`, which have a row for each test function of time.
    pub(super) fn follow = follow_on(recipe: View<'a>, from: Ingredients<'a>, scratch: &'a mut Vec<Lanes>, values: &'a mut [f64])
);

#[inline(always)]
fn follow_on<S: Simd>(
    simd: S,
    recipe: View,
    from: Ingredients,
    scratch: &mut Vec<Lanes>,
    values: &mut [f64],
) {
    let width = from.points * from.chunks;
    let most_times = recipe.steps.iter().map(Step::times).max().unwrap_or(0);
    scratch.resize(scratch.len().max(values.len() + most_times * width), Lanes::ZERO);
    let (sums, mixed) = scratch.split_at_mut(values.len());
    sums.fill(Lanes::ZERO);
    let (mut factors, mut terms) = (recipe.factors, recipe.terms);
    for step in recipe.steps {
        let (own, times) = (next(&mut factors, step.factors), step.times());
        let mixed = &mut mixed[..times * width];
        match (from.points, times) {
            (_, 1) if width.is_multiple_of(8) && own.iter().all(|factor| factor.points == 1) => {
                mix_scalars(simd, own, from, mixed)
            }
            (1, 1) => mix::<S, 1, 1>(simd, own, from, times, mixed),
            (1, _) => mix::<S, 1, 8>(simd, own, from, times, mixed),
            (_, 1) => mix::<S, 8, 1>(simd, own, from, times, mixed),
            _ => mix::<S, 4, 4>(simd, own, from, times, mixed),
        }
        for term in next(&mut terms, step.terms) {
            let weights = &from.weights[term.at as usize..][..times * from.chunks];
            let sums = &mut sums[usize::from(term.test) * from.points..][..from.points];
            // Eight sums hide the latency of a product, but only AVX-512 has the registers for them.
            match S::F64_LANES {
                8 => weigh_by::<S, 8>(simd, weights, mixed, sums),
                _ => weigh_by::<S, 4>(simd, weights, mixed, sums),
            }
        }
    }
    for (value, sum) in values.iter_mut().zip(sums) {
        *value = F8::load(simd, sum).sum();
    }
}

/// Adds to each of `sums` the product of `weights` with its column of `mixed`, `N` at a time.
#[inline(always)]
fn weigh_by<S: Simd, const N: usize>(simd: S, weights: &[Lanes], mixed: &[Lanes], sums: &mut [Lanes]) {
    let points = sums.len();
    let (blocks, rest) = sums.as_chunks_mut::<N>();
    for (b, block) in blocks.iter_mut().enumerate() {
        weigh(simd, weights, mixed, N * b, points, block);
    }
    let (pairs, last) = rest.as_chunks_mut::<2>();
    for (b, pair) in pairs.iter_mut().enumerate() {
        weigh(simd, weights, mixed, points / N * N + 2 * b, points, pair);
    }
    if let [last] = last {
        weigh(simd, weights, mixed, points - 1, points, std::array::from_mut(last));
    }
}

/// The same for the `N` columns from `first` on.
#[inline(always)]
fn weigh<S: Simd, const N: usize>(
    simd: S,
    weights: &[Lanes],
    mixed: &[Lanes],
    first: usize,
    points: usize,
    sums: &mut [Lanes; N],
) {
    let mut totals = [F8::splat(simd, 0.0); N];
    for i in 0..N {
        totals[i] = F8::load(simd, &sums[i]);
    }
    for (k, weight) in weights.iter().enumerate() {
        let (weight, row) = (F8::load(simd, weight), &mixed[k * points + first..][..N]);
        for i in 0..N {
            totals[i] = F8::load(simd, &row[i]).mul_add(weight, totals[i]);
        }
    }
    for i in 0..N {
        sums[i] = totals[i].into();
    }
}

/// `mixed[time][chunk][point]` = Σ over the factors and their points of table row times coefficient, in
/// blocks of `P` points by `T` times that stay in registers. A last block repeats its last point or time.
#[inline(always)]
fn mix<S: Simd, const P: usize, const T: usize>(
    simd: S,
    factors: &[Factor],
    from: Ingredients,
    times: usize,
    mixed: &mut [Lanes],
) {
    let Ingredients { table, coefficients, chunks, points, .. } = from;
    for first_point in (0..points).step_by(P) {
        for first_time in (0..times).step_by(T) {
            let (point, time) = (block::<P>(first_point, points), block::<T>(first_time, times));
            for chunk in 0..chunks {
                let mut sums = [[F8::splat(simd, 0.0); P]; T];
                for factor in factors {
                    let (rows, own) =
                        (&table[factor.place as usize + chunk..], &coefficients[factor.coefficients..]);
                    // The usual sizes are given as constants, so that the loop unrolls.
                    match (factor.points as usize, chunks) {
                        (8, 1) => add_factor(simd, &mut sums, (rows, &point), (own, &time), 8, 1),
                        (1, 1) => add_factor(simd, &mut sums, (rows, &point), (own, &time), 1, 1),
                        (n, _) => add_factor(simd, &mut sums, (rows, &point), (own, &time), n, chunks),
                    }
                }
                for j in 0..T {
                    for i in 0..P {
                        mixed[(time[j] * chunks + chunk) * points + point[i]] = sums[j][i].into();
                    }
                }
            }
        }
    }
}

/// One factor of [`mix`], which has `n` points of its own.
#[inline(always)]
fn add_factor<S: Simd, const P: usize, const T: usize>(
    simd: S,
    sums: &mut [[F8<S>; P]; T],
    (table, points): (&[Lanes], &[usize; P]),
    (coefficients, times): (&[f64], &[usize; T]),
    n: usize,
    chunks: usize,
) {
    let (mut rows, mut factors) = ([table; P], [coefficients; T]);
    for i in 0..P {
        rows[i] = &table[points[i] * n * chunks..][..(n - 1) * chunks + 1];
    }
    for j in 0..T {
        factors[j] = &coefficients[times[j] * n..][..n];
    }
    for k in 0..n {
        let mut column = [F8::splat(simd, 0.0); P];
        for i in 0..P {
            column[i] = F8::load(simd, &rows[i][k * chunks]);
        }
        for j in 0..T {
            let factor = F8::splat(simd, factors[j][k]);
            for i in 0..P {
                sums[j][i] = column[i].mul_add(factor, sums[j][i]);
            }
        }
    }
}

/// [`mix`] for elements with one coefficient each: the near field of the residual.
#[inline(always)]
fn mix_scalars<S: Simd>(simd: S, factors: &[Factor], from: Ingredients, mixed: &mut [Lanes]) {
    let shift = from.chunks - 1;
    for first in (0..mixed.len()).step_by(8) {
        let mut sums = [F8::splat(simd, 0.0); 8];
        for factor in factors {
            let rows = &from.table[factor.place as usize + first..][..8];
            let coefficient = F8::splat(simd, from.coefficients[factor.coefficients]);
            for i in 0..8 {
                sums[i] = F8::load(simd, &rows[i]).mul_add(coefficient, sums[i]);
            }
        }
        for i in 0..8 {
            mixed[((first + i) & shift) * from.points + ((first + i) >> shift)] = sums[i].into();
        }
    }
}

#[inline(always)]
fn block<const N: usize>(first: usize, count: usize) -> [usize; N] {
    let mut indices = [0; N];
    for i in 0..N {
        indices[i] = (first + i).min(count - 1);
    }
    indices
}
