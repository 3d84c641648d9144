//! The factor of time: what a pair of time intervals multiplies a table with.

use std::sync::LazyLock;

use heatbem_mesh::shape::Exact;
use heatbem_mesh::{Frame, Span};
use rustc_hash::FxHashMap;

use super::{BANDS, LN_4, Lags, MOMENTS, Slot, band_of, band_top, place_in_band};
use crate::basis::{Lagrange, MAX_NODES, gauss};
use crate::small::{Small, add_scaled};
use crate::vectorized::Lanes;

/// A time interval, in fractions of the end time.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Window {
    pub start: Exact,
    pub end: Exact,
    pub length: f64,
}

impl Window {
    pub fn new(start: Exact, end: Exact) -> Self {
        Self { start, end, length: end.minus(start) }
    }

    pub fn of(frame: &Frame, span: Span) -> Self {
        let [start, end] = frame.ends(span);
        Self::new(start, end)
    }
}

/// How a function of time is represented on a window.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Timing {
    /// Polynomials on so many Chebyshev nodes. As a test function there is one: the integral over the window.
    Polynomial(usize),
    /// Point values, or point sources, at so many Chebyshev nodes.
    Nodes(usize),
    /// Point values at the caller's nodes.
    Samples(usize),
}

impl Timing {
    pub fn len(self) -> usize {
        let (Self::Polynomial(n) | Self::Nodes(n) | Self::Samples(n)) = self;
        n
    }
}

/// The weights of one slot for one test function: a table row for each trial function, from `at` on.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Term {
    pub slot: Slot,
    pub test: u16,
    pub at: u32,
}

/// The terms of a pair of windows, ordered by slot. There are none if the trial window comes later.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Pairing {
    first: u32,
    count: u32,
}

/// All that the weights depend on, so that they are the same bits whichever thread meets them first.
type Key = ([Timing; 2], [u64; 5]);

/// The weights that have been needed so far. They depend on lengths and offsets alone, so most repeat.
#[derive(Debug)]
pub(crate) struct Weights {
    lags: Lags,
    samples: Vec<f64>,
    known: FxHashMap<Key, Pairing>,
    terms: Vec<Term>,
    pub lanes: Vec<Lanes>,
}

impl Weights {
    /// `samples` are the nodes of [`Timing::Samples`].
    pub fn new(lags: &Lags, samples: &[f64]) -> Self {
        let (known, terms, lanes) = Default::default();
        Self { lags: lags.clone(), samples: samples.to_vec(), known, terms, lanes }
    }

    pub fn terms(&self, pairing: Pairing) -> &[Term] {
        &self.terms[pairing.first as usize..][..pairing.count as usize]
    }

    /// Drops all pairings once they fill more than `bytes`.
    pub fn trim(&mut self, bytes: usize) {
        if size_of_val(self.lanes.as_slice()) + 64 * self.known.len() > bytes {
            self.known.clear();
            self.terms.clear();
            self.lanes.clear();
        }
    }

    pub fn pairing(&mut self, test: (Timing, &Window), trial: (Timing, &Window)) -> Pairing {
        let offsets = Offsets::new(test.1, trial.1);
        // Dyadic numbers end in zeros, which the hash would not mix in.
        let key = ([test.0, trial.0], offsets.as_array().map(|x| x.to_bits() ^ (x.to_bits() >> 32)));
        if let Some(&pairing) = self.known.get(&key) {
            return pairing;
        }
        let first = self.terms.len();
        if offsets.longest() > 0.0 {
            let mut builder = Builder {
                lags: &self.lags,
                trials: trial.0.len(),
                first,
                terms: &mut self.terms,
                lanes: &mut self.lanes,
            };
            match test.0 {
                Timing::Polynomial(_) => builder.integral(trial.0, &offsets),
                Timing::Nodes(n) => builder.values(Lagrange::chebyshev(n).nodes(), trial.0, &offsets),
                Timing::Samples(_) => builder.values(&self.samples, trial.0, &offsets),
            }
            self.terms[first..].sort_unstable_by_key(|term| (term.slot, term.test));
        }
        let pairing = Pairing { first: first as u32, count: (self.terms.len() - first) as u32 };
        self.known.insert(key, pairing);
        pairing
    }
}

/// The lengths of the test window [t₀, t₁] and the trial window [s₀, s₁], and the lags between their ends.
struct Offsets {
    test: f64,
    trial: f64,
    /// t₀ − s₁, t₀ − s₀ and t₁ − s₁.
    shortest: f64,
    starts: f64,
    ends: f64,
}

impl Offsets {
    fn new(test: &Window, trial: &Window) -> Self {
        Self {
            test: test.length,
            trial: trial.length,
            shortest: test.start.minus(trial.end),
            starts: test.start.minus(trial.start),
            ends: test.end.minus(trial.end),
        }
    }

    fn as_array(&self) -> [f64; 5] {
        [self.test, self.trial, self.shortest, self.starts, self.ends]
    }

    /// t₁ − s₀.
    fn longest(&self) -> f64 {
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

struct Builder<'a> {
    lags: &'a Lags,
    trials: usize,
    first: usize,
    terms: &'a mut Vec<Term>,
    lanes: &'a mut Vec<Lanes>,
}

impl Builder<'_> {
    /// Weights for the integral over the test window.
    fn integral(&mut self, trial: Timing, o: &Offsets) {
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
    fn values(&mut self, nodes: &[f64], trial: Timing, o: &Offsets) {
        let basis = Lagrange::chebyshev(trial.len());
        for (i, &node) in nodes.iter().enumerate() {
            let start = between(o.shortest, o.ends, o.test, node);
            let end = between(o.starts, o.longest(), o.test, node);
            if let Timing::Nodes(_) = trial {
                for (j, &xi) in basis.nodes().iter().enumerate() {
                    let lag = between(end, start, -o.trial, xi);
                    let band = band_of(lag).min(BANDS - 1);
                    let (factor, values) = (1.0 / (self.lags.scale * lag), self.interpolate(lag, band));
                    add_scaled(self.row(Slot::body(band), i, j), factor, &values);
                }
            } else {
                self.add(i, Stretch { start, end, width: o.trial }, basis.len() - 1, |u| {
                    basis.at(1.0 - u / o.trial)
                });
            }
        }
    }

    fn interpolate(&self, lag: f64, band: usize) -> Values {
        self.lags.rule.basis.at(place_in_band(lag, band))
    }

    /// The weights of one test and one trial function in a slot, zero when first asked for.
    fn row(&mut self, slot: Slot, test: usize, trial: usize) -> &mut [f64] {
        let chunks = self.lags.chunks;
        let known =
            self.terms[self.first..].iter().rfind(|term| term.slot == slot && term.test == test as u16);
        let at = known.map(|term| term.at as usize).unwrap_or_else(|| {
            let at = self.lanes.len();
            self.terms.push(Term { slot, test: test as u16, at: at as u32 });
            self.lanes.resize(at + self.trials * chunks, [0.0; 8]);
            at
        });
        self.lanes[at + trial * chunks..][..chunks].as_flattened_mut()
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
            let ellipse = (1.4 + 3.4 * lag / width).ln().min(LN_4 + (lag / width).ln().max(0.0));
            let order = (0.5 * (self.lags.digits / ellipse + degree as f64)).ceil() as usize;
            for (x, weight) in gauss(order.clamp(1, 24)).iter() {
                let node = lag + x * width;
                let (factors, values) = (w(done + x * width), self.interpolate(node, band));
                for j in (0..self.trials).filter(|&j| factors[j] != 0.0) {
                    add_scaled(
                        self.row(Slot::body(band), test, j),
                        factors[j] * weight * width / node,
                        &values,
                    );
                }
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
