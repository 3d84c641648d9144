//! The entries of an operator, and products with them.

use heatbem_kernels::polynomial::Polynomials;
use heatbem_kernels::small_matrix::{add_scaled, dot};
use heatbem_mesh::{Element, Frame, Slabs, Span};
use rayon::prelude::*;

use super::slab::{Slab, by_end, slabs};
use super::storage::Storage;
use crate::entries::Entries;
use crate::error::{Error, check_length, check_memory};
use crate::layout::Layout;
use crate::plane::gaussians::Kernel;
use crate::scratch::ScratchPool;
use crate::time::bands::Lags;
use crate::workspace::Workspace;

/// Even a small matrix may keep the weights of some thousand pairs of windows on each thread.
const LEAST_CACHE: usize = 1 << 22;
/// Entries for one task of a product: some 30 µs of work.
pub(super) const TASK: usize = 1 << 16;

/// A [`LayerOperator`](crate::LayerOperator) with all its entries.
///
/// The matrix is not symmetric. In the order of time it is block lower triangular, and only that part is stored.
#[derive(Clone)]
pub struct DenseLayer {
    /// The unknowns in the order of the end times of their elements, and the place of each in that order.
    pub(super) order: Vec<usize>,
    pub(super) places: Vec<usize>,
    pub(super) slabs: Vec<Slab>,
}

impl DenseLayer {
    pub(crate) fn new(
        workspace: &Workspace,
        elements: &[Element],
        bases: [Polynomials; 2],
        kernel: Kernel,
        lags: &Lags,
        budget: u64,
    ) -> Result<Self, Error> {
        let (frame, n) = (workspace.frame(), bases[0].len() * bases[1].len());
        let Self { order, places, mut slabs } = Self::zeros(frame, elements, n, budget)?;
        let sorted = order.iter().step_by(n).map(|unknown| elements[unknown / n]);
        let entries: usize = slabs.iter().map(|slab| slab.values.len()).sum();
        let layout = Layout::new(frame, sorted, bases, false);
        let cache_bytes = (entries / rayon::current_num_threads()).max(LEAST_CACHE * bases[0].len());
        let pool = ScratchPool::new(|| Entries::new([&layout; 2], kernel, lags, workspace, cache_bytes));
        let rows = slabs.iter_mut().flat_map(|slab| slab.values.chunks_exact_mut(n * slab.end));
        layout.by_support(rows).into_par_iter().with_max_len(1).for_each(|members| {
            pool.with(|entries| {
                for (i, rows) in members {
                    let width = rows.len() / n;
                    entries.start_row(i);
                    entries.fill(0..width / n, rows, width);
                }
            });
        });
        Ok(Self { order, places, slabs })
    }

    /// A causal matrix with `n` unknowns on each element, within the `budget` of bytes.
    #[doc(hidden)]
    pub fn zeros(frame: &Frame, elements: &[Element], n: usize, budget: u64) -> Result<Self, Error> {
        let places: Vec<_> = elements.iter().map(|element| (element.time(), element.space())).collect();
        Self::causal(frame.slabs(), &places, n, budget)
    }

    /// The same in either dimension, for elements that are a span of time and a place.
    pub(crate) fn causal<P: Copy + Ord>(
        roots: &Slabs,
        elements: &[(Span, P)],
        n: usize,
        budget: u64,
    ) -> Result<Self, Error> {
        let mut sorted: Vec<usize> = (0..elements.len()).collect();
        sorted.sort_unstable_by_key(|&i| (by_end(elements[i].0), elements[i].1));
        let order: Vec<usize> = sorted.iter().flat_map(|i| i * n..(i + 1) * n).collect();
        let mut places = vec![0; order.len()];
        order.iter().enumerate().for_each(|(place, &i)| places[i] = place);

        let mut slabs = slabs(roots, &sorted.iter().map(|&i| elements[i].0).collect::<Vec<_>>(), n);
        let entries: u64 = slabs.iter().map(|slab| (slab.end - slab.first) as u64 * slab.end as u64).sum();
        check_memory(entries.saturating_mul(8), budget)?;
        slabs.iter_mut().for_each(|slab| slab.values = Storage::zeros((slab.end - slab.first) * slab.end));
        Ok(Self { order, places, slabs })
    }

    /// For each element with `n` unknowns, its rows one after the other; and for each unknown the place of its column. A
    /// row ends with its slab.
    #[doc(hidden)]
    pub fn rows_mut(&mut self, n: usize) -> (Vec<&mut [f64]>, &[usize]) {
        let rows = self.slabs.iter_mut().flat_map(|slab| slab.values.chunks_exact_mut(n * slab.end));
        let mut rows: Vec<_> = self.order.iter().step_by(n).zip(rows).collect();
        rows.sort_unstable_by_key(|own| own.0);
        (rows.into_iter().map(|own| own.1).collect(), &self.places)
    }

    /// Copies the entries of a test and a trial element with `n` unknowns each to `block`, unless they are not stored.
    #[doc(hidden)]
    pub fn copy_block(&self, [test, trial]: [usize; 2], n: usize, block: &mut [f64]) -> bool {
        let (first, column) = (self.places[test * n], self.places[trial * n]);
        let slab = &self.slabs[self.slabs.partition_point(|slab| slab.end <= first)];
        for (k, own) in block.chunks_exact_mut(n).enumerate().filter(|_| column < slab.end) {
            own.copy_from_slice(&slab.row(first + k)[column..][..n]);
        }
        column < slab.end
    }

    /// The number of rows, and of columns.
    #[expect(clippy::len_without_is_empty, reason = "a mesh is never empty")]
    pub fn len(&self) -> usize {
        self.order.len()
    }

    /// The entry of two unknowns.
    ///
    /// # Panics
    /// If an index is not below [`len`](Self::len), as indexing a slice does.
    pub fn get(&self, test: usize, trial: usize) -> f64 {
        self.row(self.places[test]).get(self.places[trial]).copied().unwrap_or(0.0)
    }

    fn row(&self, place: usize) -> &[f64] {
        self.slabs[self.slabs.partition_point(|slab| slab.end <= place)].row(place)
    }

    /// The product with `coefficients`.
    ///
    /// # Errors
    /// [`Error::Length`] unless there is one value for each column.
    pub fn apply(&self, coefficients: &[f64]) -> Result<Vec<f64>, Error> {
        let sorted = self.sorted(coefficients)?;
        let rows = (0..self.len()).into_par_iter().with_min_len(1 + TASK / self.len());
        Ok(self.unsorted(&rows.map(|i| dot(self.row(i), &sorted)).collect::<Vec<_>>()))
    }

    /// The product of the transpose with `values`.
    ///
    /// # Errors
    /// [`Error::Length`] unless there is one value for each row.
    pub fn apply_transposed(&self, values: &[f64]) -> Result<Vec<f64>, Error> {
        let (sorted, mut product) = (self.sorted(values)?, vec![0.0; self.len()]);
        for slab in &self.slabs {
            let rows = slab.values.chunks(slab.end).zip(&sorted[slab.first..]);
            rows.for_each(|(row, &value)| add_scaled(&mut product, value, row));
        }
        Ok(self.unsorted(&product))
    }

    /// A vector over the unknowns, in the order of time.
    pub(super) fn sorted(&self, values: &[f64]) -> Result<Vec<f64>, Error> {
        check_length(values, self.len())?;
        Ok(self.order.iter().map(|&i| values[i]).collect())
    }

    pub(super) fn unsorted(&self, values: &[f64]) -> Vec<f64> {
        self.places.iter().map(|&place| values[place]).collect()
    }
}

impl std::fmt::Debug for DenseLayer {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("DenseLayer").field("len", &self.len()).field("slabs", &self.slabs.len()).finish()
    }
}
