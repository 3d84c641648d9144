//! The potential of a list of trial cells on one test cell, as a contraction over table rows and weights.
//!
//! Trial cells with the same functions of time share their weights, so their table rows are first summed with
//! their coefficients, and the weights applied once.

use heatbem_kernels::simd::{F8, Lanes, Simd};
use heatbem_kernels::vectorized;

use crate::time::overlap::Term;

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
    pub times: u32,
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
pub(super) struct Contraction {
    pub steps: Vec<Step>,
    pub factors: Vec<Factor>,
    pub terms: Vec<Term>,
}

impl Contraction {
    pub fn view(&self) -> View<'_> {
        View { steps: &self.steps, factors: &self.factors, terms: &self.terms }
    }
}

/// The contraction of one test cell, which may be a part of those of many.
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

/// What a contraction refers to.
#[derive(Clone, Copy)]
pub(super) struct Operands<'a> {
    pub table: &'a [Lanes],
    pub weights: &'a [Lanes],
    pub coefficients: &'a [f64],
    pub chunks: usize,
    /// The number of test functions of space.
    pub points: usize,
}

vectorized!(
    /// Writes the potential to `values`, which have a row for each test function of time.
    pub(super) fn contract = contract_on(contraction: View<'a>, from: Operands<'a>, scratch: &'a mut Vec<Lanes>, values: &'a mut [f64])
);

#[inline(always)]
fn contract_on<S: Simd>(
    simd: S,
    contraction: View,
    from: Operands,
    scratch: &mut Vec<Lanes>,
    values: &mut [f64],
) {
    let width = from.points * from.chunks;
    let most_times = contraction.steps.iter().map(Step::times).max().unwrap_or(0);
    scratch.resize(scratch.len().max(values.len() + most_times * width), Lanes::ZERO);
    let (sums, mixed) = scratch.split_at_mut(values.len());
    sums.fill(Lanes::ZERO);
    let (mut factors, mut terms) = (contraction.factors, contraction.terms);
    for step in contraction.steps {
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
    from: Operands,
    times: usize,
    mixed: &mut [Lanes],
) {
    let Operands { table, coefficients, chunks, points, .. } = from;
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
fn mix_scalars<S: Simd>(simd: S, factors: &[Factor], from: Operands, mixed: &mut [Lanes]) {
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
            // The table has the one or two chunks of a point side by side, and `mixed` the points of a chunk.
            let lane = first + i;
            let (point, chunk) = if from.chunks == 1 { (lane, 0) } else { (lane / 2, lane % 2) };
            mixed[chunk * from.points + point] = sums[i].into();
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
