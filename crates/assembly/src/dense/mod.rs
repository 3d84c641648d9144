//! The Galerkin matrix of V with all its entries.

mod lu;

use heatbem_mesh::{Frame, Mesh, Span};
use rayon::prelude::*;

use crate::error::{Error, check_finite, check_length};
use crate::lag::Lags;
use crate::lag::entries::{Entries, Layout};
use crate::lag::shelf::Shelf;
use crate::lag::weights::Window;
use crate::problem::time_scale;
use crate::small::dot;
use crate::solver::Solver;
use crate::workers::Workers;

/// The rows of a run of elements that overlap in time with no others, up to and with their own columns.
#[derive(Clone)]
struct Slab {
    first: usize,
    end: usize,
    values: Vec<f64>,
}

/// The matrix ⟨V 1_trial, 1_test⟩ of the single-layer operator for piecewise constants, time being κt.
///
/// An entry is within 1e-8 of its value plus 1e-12 of √(V_ii V_jj), on elements of any size and shape. The
/// matrix is not symmetric. In the order of time it is block lower triangular, and only that part is stored.
///
/// ```
/// use heatbem_assembly::{DenseMatrix, Solver};
/// use heatbem_mesh::{Boundary, Mesh};
///
/// // On a side much longer than √T, the diagonal is close to that of a whole line: h · 2T^(3/2) / 3√π.
/// let square = Boundary::polygon(&[[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]])?;
/// let matrix = DenseMatrix::assemble(&Mesh::new(&square, 1e-8)?, 1.0, &Solver::new())?;
/// let line = 2e-12 / (3.0 * std::f64::consts::PI.sqrt());
/// assert!((matrix.get(0, 0) / line - 1.0).abs() < 1e-4);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct DenseMatrix {
    /// The elements in the order of their end times, and the place of each in that order.
    order: Vec<usize>,
    places: Vec<usize>,
    slabs: Vec<Slab>,
}

impl DenseMatrix {
    /// Computes the matrix on `mesh`, within the memory budget of `solver`.
    ///
    /// # Errors
    /// [`Error::Diffusivity`]; [`Error::OutOfMemory`], before the matrix is allocated.
    pub fn assemble(mesh: &Mesh, diffusivity: f64, solver: &Solver) -> Result<Self, Error> {
        Self::with_shelf(mesh, diffusivity, solver, &Shelf::default())
    }

    pub(crate) fn with_shelf(
        mesh: &Mesh,
        diffusivity: f64,
        solver: &Solver,
        shelf: &Shelf,
    ) -> Result<Self, Error> {
        let lags = Lags::exact(time_scale(diffusivity, mesh.frame())?);
        let (frame, elements) = (mesh.frame(), mesh.elements());
        let mut order: Vec<usize> = (0..mesh.len()).collect();
        order.sort_unstable_by_key(|&i| (by_end(elements[i].time()), elements[i].space()));
        let mut places = vec![0; order.len()];
        order.iter().enumerate().for_each(|(place, &i)| places[i] = place);

        let mut slabs = slabs(frame, &order.iter().map(|&i| elements[i].time()).collect::<Vec<_>>());
        let entries: u64 = slabs.iter().map(|slab| (slab.end - slab.first) as u64 * slab.end as u64).sum();
        solver.check_dense_size(mesh.len(), entries)?;
        slabs.iter_mut().for_each(|slab| slab.values = vec![0.0; (slab.end - slab.first) * slab.end]);

        let layout = Layout::new(frame, order.iter().map(|&i| elements[i]));
        let cache_bytes = (entries as usize / rayon::current_num_threads()).max(1 << 22);
        let workers = Workers::new(|| Entries::new(&layout, &lags, shelf, cache_bytes));
        let rows = slabs.iter_mut().flat_map(|slab| slab.values.chunks_exact_mut(slab.end));
        layout.by_column(rows).into_par_iter().with_max_len(1).for_each(|column| {
            workers.with(|entries| {
                for (i, row) in column {
                    entries.start_row(i);
                    entries.fill(0, row);
                }
            });
        });
        Ok(Self { order, places, slabs })
    }

    /// The number of rows, and of columns.
    pub fn len(&self) -> usize {
        self.order.len()
    }

    /// Whether there are no rows, which no mesh allows.
    pub fn is_empty(&self) -> bool {
        self.order.is_empty()
    }

    /// The entry of two elements, by their indices in the mesh.
    ///
    /// # Panics
    /// If an index is not below [`len`](Self::len), as indexing a slice does.
    pub fn get(&self, test: usize, trial: usize) -> f64 {
        self.row(self.places[test]).get(self.places[trial]).copied().unwrap_or(0.0)
    }

    fn row(&self, place: usize) -> &[f64] {
        let slab = &self.slabs[self.slabs.partition_point(|slab| slab.end <= place)];
        &slab.values[(place - slab.first) * slab.end..][..slab.end]
    }

    /// The product with `density`.
    ///
    /// # Errors
    /// [`Error::Length`] unless there is one value for each element.
    pub fn apply(&self, density: &[f64]) -> Result<Vec<f64>, Error> {
        check_length(density, self.len())?;
        let density: Vec<f64> = self.order.iter().map(|&i| density[i]).collect();
        let product: Vec<f64> =
            (0..self.len()).into_par_iter().with_min_len(128).map(|i| dot(self.row(i), &density)).collect();
        Ok(self.places.iter().map(|&place| product[place]).collect())
    }

    /// The density whose product is `load`. The diagonal blocks are factorized in place, so this takes the matrix.
    ///
    /// # Errors
    /// [`Error::Length`]; [`Error::NotFinite`] if the result is not, as for a load that is not.
    pub fn solve(mut self, load: &[f64]) -> Result<Vec<f64>, Error> {
        check_length(load, self.len())?;
        let factors: Vec<lu::Factors> =
            self.slabs.par_iter_mut().with_max_len(1).map(lu::factorize).collect();
        let mut density: Vec<f64> = self.order.iter().map(|&i| load[i]).collect();
        for (slab, factors) in self.slabs.iter().zip(&factors) {
            let (past, own) = density[..slab.end].split_at_mut(slab.first);
            let rows = own
                .par_iter_mut()
                .zip(slab.values.par_chunks(slab.end))
                .with_min_len(1 + (1 << 16) / slab.end);
            rows.for_each(|(value, row)| *value -= dot(past, row));
            factors.solve(slab, own);
        }
        check_finite(&density, "the density")?;
        Ok(self.places.iter().map(|&place| density[place]).collect())
    }
}

impl std::fmt::Debug for DenseMatrix {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("DenseMatrix").field("len", &self.len()).field("slabs", &self.slabs.len()).finish()
    }
}

/// Orders spans by their end, and shorter ones first.
fn by_end(span: Span) -> (usize, u64, std::cmp::Reverse<u32>) {
    (span.root(), (span.index() + 1) << (62 - span.level()), std::cmp::Reverse(span.level()))
}

/// Cuts spans that are ordered [`by_end`] wherever none reaches across. Each slab ends with its tallest span.
fn slabs(frame: &Frame, spans: &[Span]) -> Vec<Slab> {
    let mut slabs = Vec::new();
    let mut end = spans.len();
    while end > 0 {
        let start = Window::of(frame, spans[end - 1]).start;
        let first = spans[..end].partition_point(|&span| Window::of(frame, span).end.minus(start) <= 0.0);
        slabs.push(Slab { first, end, values: Vec::new() });
        end = first;
    }
    slabs.reverse();
    slabs
}
