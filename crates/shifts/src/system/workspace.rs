//! Memory that serves one task after another, and one round after another. Fresh pages cost as much as a small factorization.

use std::sync::{Mutex, PoisonError};

use faer::Mat;
use heatbem_kernels::shift::Complex64;
use heatbem_kernels::simd::Lanes;

/// Each is lent to one task at a time.
#[derive(Debug)]
pub(super) struct Spares<T>(Mutex<Vec<T>>);

impl<T> Default for Spares<T> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

impl<T> Spares<T> {
    /// Lends one to a `task`, with whatever the last has left in it; or a `new` one.
    pub fn lend<R>(&self, new: impl FnOnce() -> T, task: impl FnOnce(&mut T) -> R) -> R {
        let spares = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let taken = spares().pop();
        let mut spare = taken.unwrap_or_else(new);
        let result = task(&mut spare);
        spares().push(spare);
        result
    }
}

#[derive(Debug, Default)]
pub(crate) struct Workspace {
    /// The entries of each body.
    pub(super) strips: Vec<Vec<Lanes>>,
    /// The rows of a panel at its nodes.
    pub(super) at_nodes: Spares<Vec<Lanes>>,
    pub(super) matrices: Spares<Mat<Complex64>>,
}

impl Workspace {
    /// Frees what the next round cannot use, and what is so large that the results would lack it.
    pub(super) fn end_round(&mut self) {
        const KEPT_BYTES: usize = 16 << 20;
        self.matrices = Spares::default();
        if self.strips.iter().map(Vec::capacity).sum::<usize>() * size_of::<Lanes>() > KEPT_BYTES {
            *self = Self::default();
        }
    }
}
