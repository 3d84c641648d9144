//! The factor of time: what a pair of time intervals multiplies a table with.

use heatbem_mesh::shape::Exact;
use heatbem_mesh::{Frame, Span};
use rustc_hash::FxHashMap;

use super::overlap::{Builder, Offsets};
use super::{Lags, Slot};
use crate::basis::Lagrange;
use crate::lanes::Lanes;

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
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Key(u64, u64, u64, u64, u64, [Timing; 2]);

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
    pub(super) fn new(lags: &Lags, samples: &[f64]) -> Self {
        let (known, terms, lanes) = Default::default();
        Self { lags: lags.clone(), samples: samples.to_vec(), known, terms, lanes }
    }

    pub fn terms(&self, pairing: Pairing) -> &[Term] {
        &self.terms[pairing.first as usize..][..pairing.count as usize]
    }

    /// Moves all pairings to new weights.
    pub(super) fn take(&mut self) -> Self {
        std::mem::replace(self, Self::new(&self.lags, &self.samples))
    }

    pub(super) fn is_for(&self, lags: &Lags, samples: &[f64]) -> bool {
        (self.lags.scale, self.lags.digits) == (lags.scale, lags.digits) && self.samples == samples
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(self.lanes.as_slice()) + 100 * self.known.len()
    }

    /// Drops all pairings once they fill more than `bytes`.
    pub fn trim(&mut self, bytes: usize) {
        if self.bytes() > bytes {
            self.known.clear();
            self.terms.clear();
            self.lanes.clear();
        }
    }

    pub fn pairing(&mut self, test: (Timing, &Window), trial: (Timing, &Window)) -> Pairing {
        let offsets = Offsets::new(test.1, trial.1);
        // Dyadic numbers end in zeros, which the hash would not mix in.
        let bits = |x: f64| x.to_bits() ^ (x.to_bits() >> 32);
        let Offsets { test: a, trial: b, shortest, starts, ends } = offsets;
        let key = Key(bits(a), bits(b), bits(shortest), bits(starts), bits(ends), [test.0, trial.0]);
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
