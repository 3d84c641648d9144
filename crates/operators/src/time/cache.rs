//! Weights that are kept from one mesh to the next.

use std::ops::{Deref, DerefMut};
use std::sync::Mutex;

use super::bands::Lags;
use super::weights::Weights;
use crate::scratch::locked;

/// The most that a cache keeps, and that one thread gathers: the pairs of some hundred windows.
pub(crate) const CACHE_BYTES: usize = 1 << 25;

/// Weights that no thread is using. The next mesh has mostly the same pairs of windows.
#[derive(Debug, Default)]
pub(crate) struct WeightCache(Mutex<Vec<Weights>>);

impl WeightCache {
    /// Weights for `lags`, with `samples` as the nodes of point values.
    pub fn borrow(&self, lags: &Lags, samples: &[f64]) -> BorrowedWeights<'_> {
        BorrowedWeights { cache: self, weights: self.take(lags, samples) }
    }

    /// The same, for a caller that gives them back itself.
    pub fn take(&self, lags: &Lags, samples: &[f64]) -> Weights {
        let mut cache = locked(&self.0);
        let known = cache.iter().rposition(|known| known.is_for(lags, samples)).map(|i| cache.remove(i));
        drop(cache);
        known.unwrap_or_else(|| Weights::new(lags, samples))
    }

    /// Keeps the pairings of `weights`, in place of the oldest if it is full.
    pub fn give_back(&self, weights: &mut Weights) {
        let mut cache = locked(&self.0);
        cache.push(weights.take());
        // A step uses up to four kinds of weights on each thread: for entries, the load and two grids.
        while cache.len() > 4 * rayon::current_num_threads()
            || cache.iter().map(Weights::bytes).sum::<usize>() > CACHE_BYTES
        {
            cache.remove(0);
        }
    }
}

/// Weights that go back to their cache.
#[derive(Debug)]
pub(crate) struct BorrowedWeights<'a> {
    cache: &'a WeightCache,
    weights: Weights,
}

impl Drop for BorrowedWeights<'_> {
    fn drop(&mut self) {
        self.cache.give_back(&mut self.weights);
    }
}

impl Deref for BorrowedWeights<'_> {
    type Target = Weights;

    fn deref(&self) -> &Weights {
        &self.weights
    }
}

impl DerefMut for BorrowedWeights<'_> {
    fn deref_mut(&mut self) -> &mut Weights {
        &mut self.weights
    }
}
