//! The weights of the lag form: what a pair of time intervals multiplies a table with.

use heatbem_kernels::polynomial::Lagrange;
use heatbem_kernels::simd::Lanes;
use rustc_hash::FxHashMap;

use super::bands::Lags;
use super::overlap::{Builder, Scratch, Term};
use super::window::{TimeBasis, Window};
use crate::correlation::Offsets;

/// The terms of a pair of windows, ordered by slot. There are none if the trial window comes later.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Pairing {
    first: u32,
    count: u32,
}

/// All that the weights depend on, so that they are the same bits whichever thread meets them first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Key {
    /// The bits of the two lengths and the three offsets.
    offsets: [u64; 5],
    bases: [TimeBasis; 2],
}

/// The weights that have been needed so far. They depend on lengths and offsets alone, so most repeat.
#[derive(Debug)]
pub(crate) struct Weights {
    lags: Lags,
    samples: Vec<f64>,
    known: FxHashMap<Key, Pairing>,
    terms: Vec<Term>,
    pub lanes: Vec<Lanes>,
    scratch: Scratch,
}

impl Weights {
    /// `samples` are the nodes of [`TimeBasis::Samples`].
    pub(super) fn new(lags: &Lags, samples: &[f64]) -> Self {
        let (known, terms, lanes, scratch) = Default::default();
        Self { lags: lags.clone(), samples: samples.to_vec(), known, terms, lanes, scratch }
    }

    pub fn terms(&self, pairing: Pairing) -> &[Term] {
        &self.terms[pairing.first as usize..][..pairing.count as usize]
    }

    /// Moves all pairings to new weights.
    pub(super) fn take(&mut self) -> Self {
        std::mem::replace(self, Self::new(&self.lags, &self.samples))
    }

    pub(super) fn is_for(&self, lags: &Lags, samples: &[f64]) -> bool {
        (self.lags.scale, self.lags.cutoff) == (lags.scale, lags.cutoff) && self.samples == samples
    }

    pub(super) fn bytes(&self) -> usize {
        // A pairing takes about 100 bytes for its key, its place in the map and its terms.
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

    pub fn pairing(&mut self, test: (TimeBasis, &Window), trial: (TimeBasis, &Window)) -> Pairing {
        let offsets = test.1.against(trial.1);
        // Dyadic numbers end in zeros, which the hash would not mix in.
        let bits = |x: f64| x.to_bits() ^ (x.to_bits() >> 32);
        let Offsets { test: a, trial: b, shortest, starts, ends } = offsets;
        let key = Key { offsets: [a, b, shortest, starts, ends].map(bits), bases: [test.0, trial.0] };
        if let Some(&pairing) = self.known.get(&key) {
            return pairing;
        }
        let first = self.terms.len();
        if offsets.longest() > 0.0 {
            let mut builder = Builder {
                lags: &self.lags,
                bases: [test.0, trial.0],
                scratch: &mut self.scratch,
                first,
                terms: &mut self.terms,
                lanes: &mut self.lanes,
            };
            match test.0 {
                TimeBasis::Polynomial(basis) => builder.integrals(basis, &offsets),
                TimeBasis::Rate(basis) => builder.rates(basis, &offsets),
                TimeBasis::Nodes(n) => builder.values(Lagrange::chebyshev(n).nodes(), &offsets),
                TimeBasis::Samples(_) => builder.values(&self.samples, &offsets),
            }
            self.terms[first..].sort_unstable_by_key(|term| (term.slot, term.test));
        }
        let pairing = Pairing { first: first as u32, count: (self.terms.len() - first) as u32 };
        self.known.insert(key, pairing);
        pairing
    }
}
