//! Runs of elements that overlap in time with no others.

use faer::MatRef;
use heatbem_mesh::{Element, Frame, Slabs, Span};

use super::storage::Storage;
use crate::time::window::Window;

/// The rows of the unknowns from `first` to `end`, up to and with their own columns.
#[derive(Clone)]
pub(super) struct Slab {
    pub first: usize,
    pub end: usize,
    pub values: Storage,
}

impl Slab {
    /// The columns of the earlier slabs.
    pub fn history(&self) -> MatRef<'_, f64> {
        self.rows().subcols(0, self.first)
    }

    /// Its own columns.
    pub fn diagonal(&self) -> MatRef<'_, f64> {
        self.rows().subcols(self.first, self.end - self.first)
    }

    fn rows(&self) -> MatRef<'_, f64> {
        MatRef::from_row_major_slice(&self.values, self.end - self.first, self.end)
    }

    /// The row of an unknown of this slab.
    pub fn row(&self, unknown: usize) -> &[f64] {
        &self.values[(unknown - self.first) * self.end..][..self.end]
    }
}

/// Orders spans by their end, and shorter ones first.
pub(super) fn by_end(span: Span) -> (usize, u64, std::cmp::Reverse<u32>) {
    (span.root(), (span.index() + 1) << (62 - span.level()), std::cmp::Reverse(span.level()))
}

/// Cuts spans that are ordered [`by_end`] wherever none reaches across. Each slab ends with its tallest span.
pub(super) fn slabs(roots: &Slabs, spans: &[Span], functions: usize) -> Vec<Slab> {
    let mut slabs = Vec::new();
    let mut end = spans.len();
    while end > 0 {
        let start = Window::on(roots, spans[end - 1]).start;
        let first = spans[..end].partition_point(|&span| Window::on(roots, span).end.minus(start) <= 0.0);
        slabs.push(Slab { first: first * functions, end: end * functions, values: Storage::zeros(0) });
        end = first;
    }
    slabs.reverse();
    slabs
}

/// The number of elements in each slab.
pub fn slab_sizes(frame: &Frame, elements: &[Element]) -> Vec<usize> {
    let mut spans: Vec<Span> = elements.iter().map(|element| element.time()).collect();
    spans.sort_unstable_by_key(|&span| by_end(span));
    slabs(frame.slabs(), &spans, 1).iter().map(|slab| slab.end - slab.first).collect()
}
