//! Weights that are kept from one mesh to the next.

use std::ops::{Deref, DerefMut};
use std::sync::Mutex;

use super::Lags;
use super::weights::Weights;
use crate::workers::locked;

/// The most that a shelf keeps.
const SHELF_BYTES: usize = 1 << 25;

/// Weights that no thread is using. The next mesh has mostly the same pairs of windows.
#[derive(Debug, Default)]
pub(crate) struct Shelf(Mutex<Vec<Weights>>);

impl Shelf {
    /// Weights for `lags`, with `samples` as the nodes of point values.
    pub fn borrow(&self, lags: &Lags, samples: &[f64]) -> Loan<'_> {
        let mut shelf = locked(&self.0);
        let weights = shelf
            .iter()
            .rposition(|known| known.is_for(lags, samples))
            .map_or_else(|| Weights::new(lags, samples), |i| shelf.remove(i));
        Loan { shelf: self, weights }
    }
}

/// Weights that go back on their shelf, in place of the oldest if it is full.
#[derive(Debug)]
pub(crate) struct Loan<'a> {
    shelf: &'a Shelf,
    weights: Weights,
}

impl Drop for Loan<'_> {
    fn drop(&mut self) {
        let mut shelf = locked(&self.shelf.0);
        shelf.push(self.weights.take());
        while shelf.len() > 4 * rayon::current_num_threads()
            || shelf.iter().map(Weights::bytes).sum::<usize>() > SHELF_BYTES
        {
            shelf.remove(0);
        }
    }
}

impl Deref for Loan<'_> {
    type Target = Weights;

    fn deref(&self) -> &Weights {
        &self.weights
    }
}

impl DerefMut for Loan<'_> {
    fn deref_mut(&mut self) -> &mut Weights {
        &mut self.weights
    }
}
