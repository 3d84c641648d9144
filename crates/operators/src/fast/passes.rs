//! The coefficients of a tree's cells, and their passage between children and parents.

use std::ops::Range;

use heatbem_kernels::polynomial::{Lagrange, Polynomials};
use heatbem_kernels::simd::Simd;
use heatbem_kernels::small_matrix::{SmallMatrix, add_product_on, add_scaled};
use heatbem_kernels::vectorized;
use heatbem_quadrature::cached::gauss;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::cells::{Cell, Tree};
use crate::basis::{Basis, slopes};
use crate::plane::gaussians::Kernel;
use crate::plane::trace::Traces;
use crate::time::window::TimeBasis;

/// Subtrees of up to this many cells are the threads' tasks: some 100 µs of work, far above the cost of a task.
const TASK: u32 = 1024;

/// Sources are summed upwards into moments; potentials are interpolated downwards.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Direction {
    Up,
    Down,
}

/// `to += time · from · space`, a missing matrix being the identity.
#[derive(Clone, Debug)]
struct Transfer {
    from: Range<usize>,
    to: Range<usize>,
    time: Option<u32>,
    space: Option<u32>,
}

/// The transfers within a run of whole subtrees, with places counted from the start of its coefficients.
#[derive(Debug, Default)]
struct Task {
    coefficients: usize,
    transfers: Vec<Transfer>,
}

#[derive(Debug)]
pub(super) struct Pass {
    direction: Direction,
    /// Where the coefficients of each cell begin, and their total. Cells that no pair uses have none.
    offsets: Vec<usize>,
    matrices: Vec<SmallMatrix>,
    tasks: Vec<Task>,
    /// The transfers to the few cells above the tasks.
    top: Vec<Transfer>,
}

impl Pass {
    /// The pass through the leaves and the `used` cells, for one term of a kernel.
    pub fn new(tree: &Tree, kernel: Kernel, used: impl Fn(usize) -> bool, direction: Direction) -> Self {
        let mut matrices = Matrices {
            tree,
            kernel,
            direction,
            all: Vec::new(),
            times: Default::default(),
            spaces: Default::default(),
        };
        let (mut offsets, mut tasks, mut top) = (vec![0], vec![Task::default()], Vec::new());
        // The nearest cell with coefficients at or above each cell.
        let mut holders: Vec<Option<u32>> = Vec::with_capacity(tree.cells.len());
        let is_top = |cell: u32| tree.cells[cell as usize].end - cell > TASK;
        let (mut task_start, mut task_cell) = (0, 0);
        for (index, cell) in tree.cells.iter().enumerate() {
            let (start, holds) = (offsets[index], cell.is_leaf() || used(index));
            let above = cell.parent.and_then(|parent| holders[parent as usize]);
            holders.push(if holds { Some(index as u32) } else { above });
            offsets.push(start + if holds { tree.shape(cell).iter().product() } else { 0 });
            if cell.parent.is_none_or(is_top) && index - task_cell >= TASK as usize / 2 {
                tasks.push(Task::default());
                (task_start, task_cell) = (start, index);
            }
            let last = tasks.len() - 1;
            tasks[last].coefficients = offsets[index + 1] - task_start;
            if let (true, Some(above)) = (holds, above) {
                let (transfers, shift) =
                    if is_top(above) { (&mut top, 0) } else { (&mut tasks[last].transfers, task_start) };
                let [own, parent] =
                    [index, above as usize].map(|i| offsets[i] - shift..offsets[i + 1] - shift);
                let (from, to) = if direction == Direction::Up { (own, parent) } else { (parent, own) };
                let above = &tree.cells[above as usize];
                transfers.push(Transfer {
                    from,
                    to,
                    time: matrices.time(cell, above),
                    space: matrices.space(cell, above),
                });
            }
        }
        if direction == Direction::Up {
            top.reverse();
            tasks.iter_mut().for_each(|task| task.transfers.reverse());
        }
        Self { direction, offsets, matrices: matrices.all, tasks, top }
    }

    /// The number of coefficients.
    pub fn len(&self) -> usize {
        self.offsets[self.offsets.len() - 1]
    }

    pub fn place(&self, cell: u32) -> Range<usize> {
        self.offsets[cell as usize]..self.offsets[cell as usize + 1]
    }

    /// Adds each cell's coefficients to those of the next in the pass's direction.
    pub fn run(&self, coefficients: &mut [f64]) {
        if self.direction == Direction::Down {
            follow(&self.top, &self.matrices, coefficients);
        }
        let mut rest = &mut *coefficients;
        let parts: Vec<_> = self
            .tasks
            .iter()
            .filter_map(|task| Some((task, rest.split_off_mut(..task.coefficients)?)))
            .collect();
        parts.into_par_iter().for_each(|(task, part)| follow(&task.transfers, &self.matrices, part));
        if self.direction == Direction::Up {
            follow(&self.top, &self.matrices, coefficients);
        }
    }
}

vectorized!(fn follow = follow_on(transfers: &'a [Transfer], matrices: &'a [SmallMatrix], coefficients: &'a mut [f64]));

#[inline(always)]
fn follow_on<S: Simd>(simd: S, transfers: &[Transfer], matrices: &[SmallMatrix], coefficients: &mut [f64]) {
    let mut between = Vec::new();
    for transfer in transfers {
        let Ok([from, to]) = coefficients.get_disjoint_mut([transfer.from.clone(), transfer.to.clone()])
        else {
            unreachable!("a transfer joins two cells of its task");
        };
        match [transfer.time, transfer.space].map(|matrix| matrix.map(|i| &matrices[i as usize])) {
            [None, None] => add_scaled(to, 1.0, from),
            [Some(time), None] => add_product_on(simd, to, &time.values, from, to.len() / time.rows),
            [None, Some(space)] => add_product_on(simd, to, from, &space.values, space.columns),
            [Some(time), Some(space)] if time.rows <= time.columns => {
                between.clear();
                between.resize(time.rows * space.rows, 0.0);
                add_product_on(simd, &mut between, &time.values, from, space.rows);
                add_product_on(simd, to, &between, &space.values, space.columns);
            }
            [Some(time), Some(space)] => {
                between.clear();
                between.resize(time.columns * space.columns, 0.0);
                add_product_on(simd, &mut between, from, &space.values, space.columns);
                add_product_on(simd, to, &time.values, &between, space.columns);
            }
        }
    }
}

/// The matrices of the transfers, each built once.
struct Matrices<'a> {
    tree: &'a Tree,
    kernel: Kernel,
    direction: Direction,
    all: Vec<SmallMatrix>,
    times: FxHashMap<(TimeBasis, [u64; 3]), u32>,
    spaces: FxHashMap<[u32; 2], u32>,
}

impl Matrices<'_> {
    fn time(&mut self, cell: &Cell, above: &Cell) -> Option<u32> {
        if cell.time_key() == above.time_key() {
            return None;
        }
        let (tree, (basis_in_time, own)) = (self.tree, self.tree.time(cell));
        let basis_in_time = if self.direction == Direction::Down {
            self.kernel.test_time(basis_in_time)
        } else {
            basis_in_time
        };
        let (outer, precision) = (&tree.windows[above.window as usize], &tree.regions.precision);
        let start = own.start.minus(outer.start);
        let key = (basis_in_time, [start, own.length, outer.length].map(|x| x.to_bits().rotate_left(20)));
        Some(*self.times.entry(key).or_insert_with(|| {
            let basis = Lagrange::chebyshev(precision.time_nodes);
            let at =
                |nodes: &[f64]| basis.at_all(nodes.iter().map(|xi| (start + xi * own.length) / outer.length));
            let matrix = match basis_in_time {
                TimeBasis::Nodes(_) => at(basis.nodes()),
                TimeBasis::Samples(_) => at(tree.basis.sample_times()),
                TimeBasis::Polynomial(own_basis) => {
                    let rule = gauss((own_basis.len() + basis.len()).div_ceil(2));
                    let lengths =
                        rule.iter().map(|(xi, weight)| (xi, weight * own.length * precision.lags.scale));
                    own_basis.integrals(&lengths.collect::<Vec<_>>()).times(&at(rule.nodes()))
                }
                TimeBasis::Rate(own_basis) => {
                    let rule = gauss((own_basis.len() + basis.len()).div_ceil(2));
                    let (nodal, share) = (Polynomials::Nodal(basis.len() as u8), own.length / outer.length);
                    let rates: Vec<_> = rule
                        .nodes()
                        .iter()
                        .map(|xi| slopes(nodal, start / outer.length + xi * share))
                        .collect();
                    let rates = SmallMatrix::from_fn(rule.len(), basis.len(), |g, j| share * rates[g][j]);
                    own_basis.integrals(&rule.iter().collect::<Vec<_>>()).times(&rates)
                }
            };
            self.all.push(if self.direction == Direction::Up { matrix.transposed() } else { matrix });
            self.all.len() as u32 - 1
        }))
    }

    fn space(&mut self, cell: &Cell, above: &Cell) -> Option<u32> {
        if cell.space_key() == above.space_key() {
            return None;
        }
        Some(*self.spaces.entry([cell.space_key(), above.region]).or_insert_with(|| {
            let (regions, mut region) = (&self.tree.regions, cell.region as usize);
            let mut matrix = match (&self.tree.basis, &regions.all[region].segment) {
                (Basis::Samples { space, .. }, _) if cell.flat_in_space => {
                    regions.interpolation(region, space)
                }
                (Basis::Polynomials { space, .. }, Some(segment)) if cell.flat_in_space => {
                    let rule: Vec<_> = segment
                        .rule([0.0, 1.0], (space.len() + regions.precision.space_nodes).div_ceil(2))
                        .collect();
                    let parameters: Vec<f64> = rule.iter().map(|&(xi, _)| xi).collect();
                    Traces::on(segment, *space, self.kernel.trace)
                        .integrals(segment, &rule)
                        .times(&regions.interpolation(region, &parameters))
                }
                _ => {
                    SmallMatrix::from_fn(regions.rank(region), regions.rank(region), |i, j| f64::from(i == j))
                }
            };
            while region != above.region as usize {
                matrix = matrix.times(regions.step(region));
                region = regions.all[region].parent;
            }
            self.all.push(if self.direction == Direction::Up { matrix } else { matrix.transposed() });
            self.all.len() as u32 - 1
        }))
    }
}
