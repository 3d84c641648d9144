//! The overlap w of two windows as a function of the lag, integrated against the polynomials of each band.

use std::sync::LazyLock;

use heatbem_kernels::simd::{F8, Simd};

use super::weights::{Term, Timing, Window};
use super::{BANDS, LN_4, Lags, MOMENTS, Slot, band_of, band_top, place_in_band};
use crate::basis::{Lagrange, MAX_NODES, gauss};
use crate::lanes::{Lanes, flat_mut};
use crate::small::{Small, add_scaled};
use crate::vectorized::vectorized;

/// The lengths of the test window [t₀, t₁] and the trial window [s₀, s₁], and the lags between their ends.
pub(super) struct Offsets {
    pub test: f64,
    pub trial: f64,
    /// t₀ − s₁, t₀ − s₀ and t₁ − s₁.
    pub shortest: f64,
    pub starts: f64,
    pub ends: f64,
}

impl Offsets {
    pub fn new(test: &Window, trial: &Window) -> Self {
        Self {
            test: test.length,
            trial: trial.length,
            shortest: test.start.minus(trial.end),
            starts: test.start.minus(trial.start),
            ends: test.end.minus(trial.end),
        }
    }

    /// t₁ − s₀.
    pub fn longest(&self) -> f64 {
        if self.test <= self.trial { self.starts + self.test } else { self.ends + self.trial }
    }
}

/// The value at `xi` of what goes from `first` to `last` by `change`, exact at both ends.
fn between(first: f64, last: f64, change: f64, xi: f64) -> f64 {
    if xi < 0.5 { first + xi * change } else { last - (1.0 - xi) * change }
}

/// Lags on which w is one polynomial. The width is given on its own, as it may be far below the lags.
#[derive(Clone, Copy)]
struct Stretch {
    start: f64,
    end: f64,
    width: f64,
}

type Values = [f64; MAX_NODES];

/// Writes the terms of one pairing, which begin at `first`.
pub(super) struct Builder<'a> {
    pub lags: &'a Lags,
    pub trials: usize,
    pub first: usize,
    pub terms: &'a mut Vec<Term>,
    pub lanes: &'a mut Vec<Lanes>,
}

impl Builder<'_> {
    /// Weights for the integral over the test window.
    pub fn integral(&mut self, trial: Timing, o: &Offsets) {
        let (basis, longest) = (Lagrange::chebyshev(trial.len()), o.longest());
        if let Timing::Nodes(_) = trial {
            for (j, &xi) in basis.nodes().iter().enumerate() {
                let start = between(o.starts, o.shortest, -o.trial, xi);
                let end = between(longest, o.ends, -o.trial, xi);
                let only_j = std::array::from_fn(|k| f64::from(k == j));
                self.add(0, Stretch { start, end, width: o.test }, 0, |_| only_j);
            }
            return;
        }
        // The trial functions, integrated over the part of their window that ends `back` before its end.
        let scale = self.lags.scale;
        let overlap = |back: f64, length: f64| {
            let mut values = [0.0; MAX_NODES];
            if basis.len() == 1 {
                values[0] = scale * length;
                return values;
            }
            for (x, weight) in gauss(basis.len().div_ceil(2)).iter() {
                add_scaled(
                    &mut values,
                    scale * length * weight,
                    &basis.at(1.0 - (back + x * length) / o.trial),
                );
            }
            values
        };
        let (short, degree) = (o.test.min(o.trial), basis.len());
        let (top_start, top_end) = (o.starts.min(o.ends), o.starts.max(o.ends));
        self.add(0, Stretch { start: o.shortest, end: top_start, width: short }, degree, |u| overlap(0.0, u));
        let top = Stretch { start: top_start, end: top_end, width: (o.test - o.trial).abs() };
        self.add(0, top, degree - 1, |u| overlap(if o.test < o.trial { u } else { 0.0 }, short));
        let fall = Stretch { start: top_end, end: longest, width: short };
        self.add(0, fall, degree, |u| overlap(o.trial - (short - u), short - u));
    }

    /// Weights for the values at `nodes` of the test window.
    pub fn values(&mut self, nodes: &[f64], trial: Timing, o: &Offsets) {
        let basis = Lagrange::chebyshev(trial.len());
        for (i, &node) in nodes.iter().enumerate() {
            let start = between(o.shortest, o.ends, o.test, node);
            let end = between(o.starts, o.longest(), o.test, node);
            if let Timing::Nodes(_) = trial {
                for (j, &xi) in basis.nodes().iter().enumerate() {
                    let lag = between(end, start, -o.trial, xi);
                    let band = band_of(lag).min(BANDS - 1);
                    let (factor, values) =
                        (1.0 / (self.lags.scale * lag), self.lags.rule.basis.at(place_in_band(lag, band)));
                    add_scaled(self.row(Slot::body(band), i, j), factor, &values);
                }
            } else {
                self.add(i, Stretch { start, end, width: o.trial }, basis.len() - 1, |u| {
                    basis.at(1.0 - u / o.trial)
                });
            }
        }
    }

    /// The weights of one test and one trial function in a slot.
    fn row(&mut self, slot: Slot, test: usize, trial: usize) -> &mut [f64] {
        let length = 8 * self.lags.chunks;
        &mut self.rows(slot, test)[trial * length..][..length]
    }

    /// The weights of one test function in a slot, zero when first asked for.
    fn rows(&mut self, slot: Slot, test: usize) -> &mut [f64] {
        let chunks = self.lags.chunks;
        let known =
            self.terms[self.first..].iter().rfind(|term| term.slot == slot && term.test == test as u16);
        let at = known.map(|term| term.at as usize).unwrap_or_else(|| {
            let at = self.lanes.len();
            self.terms.push(Term { slot, test: test as u16, at: at as u32 });
            self.lanes.resize(at + self.trials * chunks, Lanes::ZERO);
            at
        });
        flat_mut(&mut self.lanes[at..][..self.trials * chunks])
    }

    /// Adds ∫ w(τ − start) p(τ) dτ/τ over the positive lags of `stretch`, for a `w` of the given degree.
    fn add(&mut self, test: usize, stretch: Stretch, degree: usize, w: impl Fn(f64) -> Values) {
        let least = band_top(BANDS - 1);
        if stretch.end < least || stretch.width <= 0.0 {
            return;
        }
        let (mut lag, mut done, mut left) = (stretch.start, 0.0, stretch.width);
        if lag < least {
            let band = band_of(stretch.end) + usize::from(band_top(band_of(stretch.end)) > stretch.end);
            lag = band_top(band);
            self.add_head(test, band, degree, |x| w(x * lag - stretch.start));
            (done, left) = (lag - stretch.start, stretch.end - lag);
        }
        while left > 0.0 {
            let band = band_of(lag.next_up());
            let width = if band == 0 { left } else { left.min(band_top(band) - lag) };
            // The integrand is analytic in a sector round the lags, which an ellipse of this size fits in.
            let ellipse = (1.4 + 3.4 * lag / width).ln();
            let order = (0.5 * (self.lags.digits / ellipse + degree as f64)).ceil() as usize;
            let rule = gauss(order.clamp(1, 24));
            for (nodes, weights) in rule.nodes().chunks(8).zip(rule.weights().chunks(8)) {
                let (mut lags, mut factors) = (Lanes([1.0; 8]), [Lanes::ZERO; MAX_NODES]);
                for (g, (x, weight)) in nodes.iter().zip(weights).enumerate() {
                    let (node, values) = (lag + x * width, w(done + x * width));
                    lags[g] = node / band_top(band);
                    (0..self.trials).for_each(|j| factors[j][g] = values[j] * weight * width / node);
                }
                let (basis, factors) = (&self.lags.rule.basis, &factors[..self.trials]);
                add_nodes(self.rows(Slot::body(band), test), basis, &lags, factors);
            }
            (lag, done, left) = (band_top(band), done + width, left - width);
        }
    }

    /// Adds the monomial coefficients of `w` on [0, 1], which stands for the lags up to the top of `band`.
    fn add_head(&mut self, test: usize, band: usize, degree: usize, w: impl Fn(f64) -> Values) {
        static POWERS: LazyLock<Vec<Small>> =
            LazyLock::new(|| (1..=MOMENTS).map(|n| Lagrange::chebyshev(n).monomials()).collect());
        let n = (degree + 1).min(MOMENTS);
        for (k, &x) in Lagrange::chebyshev(n).nodes().iter().enumerate() {
            let factors = w(x);
            for j in 0..self.trials {
                add_scaled(self.row(Slot::head(band), test, j), factors[j], POWERS[n - 1].row(k));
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
