//! Entries of a Galerkin matrix, for one test element at a time.

mod term;

use std::ops::Range;

use heatbem_kernels::small_matrix::add_scaled;

use self::term::TermEntries;
use crate::layout::Layout;
use crate::plane::gaussians::Kernel;
use crate::time::bands::Lags;
use crate::workspace::Workspace;

/// One thread's caches for each [term](Kernel::terms) of a kernel. It is fastest when the test elements come support
/// by support.
#[derive(Debug)]
pub(crate) struct Entries<'a> {
    first: TermEntries<'a>,
    others: Vec<TermEntries<'a>>,
    /// The entries of one of the others. The first term needs no such detour.
    part: Vec<f64>,
}

impl<'a> Entries<'a> {
    /// `layouts` are those of the test and the trial elements.
    pub fn new(
        layouts: [&'a Layout; 2],
        kernel: Kernel,
        lags: &Lags,
        workspace: &'a Workspace,
        cache_bytes: usize,
    ) -> Self {
        let share = cache_bytes / kernel.terms().count();
        let mut others: Vec<_> =
            kernel.terms().map(|term| TermEntries::new(layouts, term, lags, workspace, share)).collect();
        Self { first: others.remove(0), others, part: Vec::new() }
    }

    /// Chooses the test element.
    pub fn start_row(&mut self, test: usize) {
        self.first.start_row(test);
        self.others.iter_mut().for_each(|term| term.start_row(test));
    }

    /// Writes the entries of the elements `trials` to `values`, which hold zeros: a row for each test function, at
    /// distances of `stride`.
    pub fn fill(&mut self, trials: Range<usize>, values: &mut [f64], stride: usize) {
        self.first.fill(trials.clone(), values, stride);
        for term in &mut self.others {
            let [rows, columns] = term.block_shape();
            let width = columns * trials.len();
            self.part.clear();
            self.part.resize(rows * width, 0.0);
            term.fill(trials.clone(), &mut self.part, width);
            for row in 0..rows {
                add_scaled(&mut values[row * stride..][..width], 1.0, &self.part[row * width..][..width]);
            }
        }
    }
}
