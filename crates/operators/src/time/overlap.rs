//! The overlap w of two windows as a function of the lag, integrated against the polynomials of each band.

use std::ops::Range;

use heatbem_kernels::polynomial::{Lagrange, Polynomials};
use heatbem_kernels::simd::{F8, Lanes, Simd, flat_mut};
use heatbem_kernels::small_matrix::{SmallMatrix, add_scaled};
use heatbem_kernels::vectorized;
use heatbem_quadrature::cached::gauss;

use super::bands::{BANDS, LN_4, Lags, MOMENTS, Slot, band_of, band_top, gauss_points, place_in_band};
use super::window::TimeBasis;
use crate::correlation::{Offsets, Slope, Stretch};
use crate::lazy::Lazy;

/// Enough Gauss points for a whole band, the tolerance 1e-13 and the highest degrees.
const MOST_POINTS: usize = 24;

/// The weights of one slot for one test function: a table row for each trial function, from `at` on.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Term {
    pub slot: Slot,
    pub test: u16,
    pub at: u32,
}

/// The value at `xi` of what goes from `first` to `last` by `change`, exact at both ends.
fn between(first: f64, last: f64, change: f64, xi: f64) -> f64 {
    if xi < 0.5 { first + xi * change } else { last - (1.0 - xi) * change }
}

impl Offsets {
    /// The lags of the test window behind the point `xi` of the trial window.
    pub(super) fn seen_from_trial(&self, xi: f64) -> Stretch {
        let start = between(self.starts, self.shortest, -self.trial, xi);
        Stretch { start, end: between(self.longest(), self.ends, -self.trial, xi), width: self.test }
    }
}

/// Buffers that are kept from one pairing to the next: w at one lag, and at eight.
#[derive(Debug, Default)]
pub(super) struct Scratch {
    values: Vec<f64>,
    factors: Vec<Lanes>,
}

/// The pairs of a test and a trial function that one w belongs to, and its degree.
pub(super) struct Pairs {
    pub tests: Range<usize>,
    pub trials: Range<usize>,
    pub degree: usize,
}

impl Pairs {
    /// All pairs of polynomials, on one stretch of their correlation.
    pub fn all(bases: [Polynomials; 2], slope: Slope) -> Self {
        let [tests, trials] = bases.map(Polynomials::len);
        Self {
            tests: 0..tests,
            trials: 0..trials,
            degree: tests + trials - 1 - usize::from(slope == Slope::Level),
        }
    }
}

/// Writes the terms of one pairing, which begin at `first`.
pub(super) struct Builder<'a> {
    pub lags: &'a Lags,
    /// Of the test and the trial window.
    pub bases: [TimeBasis; 2],
    pub first: usize,
    pub terms: &'a mut Vec<Term>,
    pub lanes: &'a mut Vec<Lanes>,
    pub scratch: &'a mut Scratch,
}

impl Builder<'_> {
    /// Weights for the integrals against the polynomials `test`.
    pub fn integrals(&mut self, test: Polynomials, o: &Offsets) {
        let ([tests, trials], scale) = (self.bases.map(TimeBasis::len), self.lags.scale);
        let TimeBasis::Polynomial(trial) = self.bases[1] else {
            for (j, &xi) in Lagrange::chebyshev(trials).nodes().iter().enumerate() {
                let pairs = Pairs { tests: 0..tests, trials: j..j + 1, degree: tests - 1 };
                self.add(pairs, o.seen_from_trial(xi), |u, values| {
                    values.copy_from_slice(&test.at(u / o.test)[..tests])
                });
            }
            return;
        };
        for (slope, stretch) in o.stretches() {
            self.add(Pairs::all([test, trial], slope), stretch, |u, values| {
                o.correlate(
                    o.common(slope, u),
                    [tests, trials],
                    (|t| test.at(t), |s| trial.at(s)),
                    scale,
                    values,
                )
            });
        }
    }

    /// Weights for the values at `nodes` of the test window.
    pub fn values(&mut self, nodes: &[f64], o: &Offsets) {
        let trials = self.bases[1].len();
        for (i, &node) in nodes.iter().enumerate() {
            let start = between(o.shortest, o.ends, o.test, node);
            let end = between(o.starts, o.longest(), o.test, node);
            if let TimeBasis::Polynomial(trial) = self.bases[1] {
                let pairs = Pairs { tests: i..i + 1, trials: 0..trials, degree: trials - 1 };
                self.add(pairs, Stretch { start, end, width: o.trial }, |u, values| {
                    values.copy_from_slice(&trial.at(1.0 - u / o.trial)[..trials])
                });
                continue;
            }
            for (j, &xi) in Lagrange::chebyshev(trials).nodes().iter().enumerate() {
                self.add_value(i, j, between(end, start, -o.trial, xi), 1.0);
            }
        }
    }

    /// Adds `factor` times p(τ)/τ at one positive `lag`, for one test and one trial function.
    pub fn add_value(&mut self, test: usize, trial: usize, lag: f64, factor: f64) {
        let band = band_of(lag).min(BANDS - 1);
        let (factor, values) =
            (factor / (self.lags.scale * lag), self.lags.rule.basis.at(place_in_band(lag, band)));
        add_scaled(self.rows(Slot::body(band), test, &(trial..trial + 1)), factor, &values);
    }

    /// The weights of one test function and some trial functions in a slot, zero when first asked for.
    fn rows(&mut self, slot: Slot, test: usize, trials: &Range<usize>) -> &mut [f64] {
        let chunks = self.lags.chunks;
        let known =
            self.terms[self.first..].iter().rfind(|term| term.slot == slot && term.test == test as u16);
        let at = known.map(|term| term.at as usize).unwrap_or_else(|| {
            let at = self.lanes.len();
            self.terms.push(Term { slot, test: test as u16, at: at as u32 });
            self.lanes.resize(at + self.bases[1].len() * chunks, Lanes::ZERO);
            at
        });
        flat_mut(&mut self.lanes[at + trials.start * chunks..at + trials.end * chunks])
    }

    /// How many bands a head begins below the end of its stretch. A Legendre polynomial of degree n turns within
    /// 1/n² of an end; over four times that, its few monomials neither fall short nor cancel.
    fn head_depth(&self, degree: usize) -> usize {
        let oscillates = |basis: &TimeBasis| matches!(basis, TimeBasis::Polynomial(own) | TimeBasis::Rate(own) if matches!(own, Polynomials::Legendre(2..)));
        if self.bases.iter().any(oscillates) { (degree.max(2) - 1).ilog2() as usize } else { 0 }
    }

    /// Adds ∫ w(τ − start) p(τ) dτ/τ over the positive lags of `stretch`. `w` writes a row for each test function.
    pub fn add(&mut self, pairs: Pairs, stretch: Stretch, w: impl Fn(f64, &mut [f64])) {
        let least = band_top(BANDS - 1);
        if stretch.end < least || stretch.width <= 0.0 {
            return;
        }
        let Scratch { mut values, mut factors } = std::mem::take(self.scratch);
        values.resize(pairs.tests.len() * pairs.trials.len(), 0.0);
        factors.resize(values.len(), Lanes::ZERO);
        let (mut lag, mut done, mut left) = (stretch.start, 0.0, stretch.width);
        if lag < least {
            let band = band_of(stretch.end) + usize::from(band_top(band_of(stretch.end)) > stretch.end);
            let band = (band + self.head_depth(pairs.degree)).min(BANDS - 1);
            lag = band_top(band);
            self.add_head(&pairs, band, &mut values, |x, values| w(x * lag - stretch.start, values));
            (done, left) = (lag - stretch.start, stretch.end - lag);
        }
        while left > 0.0 {
            let band = band_of(lag.next_up());
            let width = if band == 0 { left } else { left.min(band_top(band) - lag) };
            let rule = gauss(gauss_points(self.lags.cutoff, lag, width, pairs.degree).clamp(1, MOST_POINTS));
            for (nodes, weights) in rule.nodes().chunks(8).zip(rule.weights().chunks(8)) {
                let mut lags = Lanes([1.0; 8]);
                factors.fill(Lanes::ZERO);
                for (g, (x, weight)) in nodes.iter().zip(weights).enumerate() {
                    let node = lag + x * width;
                    w(done + x * width, &mut values);
                    lags[g] = node / band_top(band);
                    factors
                        .iter_mut()
                        .zip(&values)
                        .for_each(|(factor, w)| factor[g] = w * weight * width / node);
                }
                for (test, factors) in pairs.tests.clone().zip(factors.chunks(pairs.trials.len())) {
                    let basis = &self.lags.rule.basis;
                    add_nodes(self.rows(Slot::body(band), test, &pairs.trials), basis, &lags, factors);
                }
            }
            (lag, done, left) = (band_top(band), done + width, left - width);
        }
        *self.scratch = Scratch { values, factors };
    }

    /// Adds the monomial coefficients of `w` on [0, 1], which stands for the lags up to the top of `band`.
    fn add_head(&mut self, pairs: &Pairs, band: usize, values: &mut [f64], w: impl Fn(f64, &mut [f64])) {
        static POWERS: Lazy<Vec<SmallMatrix>> =
            Lazy::new(|| (1..=MOMENTS).map(|n| Lagrange::chebyshev(n).monomials()).collect());
        let (n, length) = ((pairs.degree + 1).min(MOMENTS), 8 * self.lags.chunks);
        for (k, &x) in Lagrange::chebyshev(n).nodes().iter().enumerate() {
            w(x, values);
            for (test, factors) in pairs.tests.clone().zip(values.chunks(pairs.trials.len())) {
                for (row, &factor) in
                    self.rows(Slot::head(band), test, &pairs.trials).chunks_mut(length).zip(factors)
                {
                    add_scaled(row, factor, POWERS[n - 1].row(k));
                }
            }
        }
    }
}

vectorized!(
    /// Adds to a row for each of `factors` the polynomials of a band at eight `lags`, which are fractions of its
    /// top, summed with those factors.
    fn add_nodes = add_nodes_on(rows: &'a mut [f64], basis: &'a Lagrange, lags: &'a Lanes, factors: &'a [Lanes])
);

#[inline(always)]
fn add_nodes_on<S: Simd>(simd: S, rows: &mut [f64], basis: &Lagrange, lags: &Lanes, factors: &[Lanes]) {
    let polynomials = basis.at_eight(F8::load(simd, lags).ln() * (1.0 / LN_4) + 1.0);
    for (row, factor) in rows.chunks_exact_mut(basis.len()).zip(factors) {
        if *factor != Lanes::ZERO {
            for (weight, polynomial) in row.iter_mut().zip(&polynomials) {
                *weight += (*polynomial * F8::load(simd, factor)).sum();
            }
        }
    }
}
