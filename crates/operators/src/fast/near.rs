//! The entries that the operator keeps as they are.

use std::ops::Range;

use heatbem_kernels::simd::{F8, Lanes, Simd, flat_mut, load};
use heatbem_kernels::vectorized;
use rayon::prelude::*;

use super::cells::Tree;
use super::plan::Partners;
use super::summation::near_cells;
use crate::entries::Entries;
use crate::layout::Layout;
use crate::plane::gaussians::Kernel;
use crate::scratch::ScratchPool;
use crate::time::cache::CACHE_BYTES;

/// The most digits for which entries are kept in single precision. A product is limited by the speed of memory.
const SINGLE_DIGITS: usize = 7;

/// A row takes the next so many groups of its strip.
#[derive(Clone, Copy, Debug)]
struct Row {
    index: u32,
    groups: u32,
    /// The factor of its single-precision values, which keeps them in range.
    scale: f64,
}

/// The rows of the elements on one span, in groups of eight consecutive columns. Elements that are near each
/// other are mostly near in the order of the leaves, so few of the places are padding.
#[derive(Clone, Debug, Default)]
struct Strip {
    rows: Vec<Row>,
    starts: Vec<u32>,
    /// One of these two holds the values.
    single: Vec<[f32; 8]>,
    double: Vec<Lanes>,
}

impl Strip {
    fn clear(&mut self) {
        self.rows.clear();
        self.starts.clear();
        self.single.clear();
        self.double.clear();
    }

    /// Appends the groups of a row that are not zero.
    fn push(&mut self, index: usize, starts: &[u32], values: &[Lanes], single: bool) {
        let before = self.starts.len();
        let sums = || {
            values
                .iter()
                .fold([0.0; 8], |sums: [f64; 8], lanes| std::array::from_fn(|k| sums[k] + lanes[k].abs()))
        };
        let scale = if single { sums().iter().sum::<f64>().max(f64::MIN_POSITIVE) } else { 1.0 };
        let inverse = scale.recip();
        for (&start, lanes) in starts.iter().zip(values).filter(|(_, lanes)| **lanes != Lanes::ZERO) {
            self.starts.push(start);
            match single {
                true => self.single.push(lanes.map(|value| (value * inverse) as f32)),
                false => self.double.push(*lanes),
            }
        }
        self.rows.push(Row { index: index as u32, groups: (self.starts.len() - before) as u32, scale });
    }
}

/// Rows and columns are in the order of the leaves.
#[derive(Debug)]
pub(super) struct NearField {
    strips: Vec<Strip>,
}

impl NearField {
    /// The memory that the entries will take, with their share of padding and indices.
    pub fn bytes(tree: &Tree, partners: &[Partners]) -> u64 {
        let size = |cell: &u32| tree.cells[*cell as usize].elements.len() as u64 * tree.basis.len() as u64;
        let entries =
            (0..).zip(partners).map(|(cell, own)| size(&cell) * own.near.iter().map(size).sum::<u64>());
        entries.sum::<u64>() * if tree.regions.precision.digits <= SINGLE_DIGITS { 6 } else { 11 }
    }

    /// `layout` has the elements in the order of the leaves.
    pub fn new(layout: &Layout, kernel: Kernel, tree: &Tree, partners: &[Partners]) -> Self {
        let n = tree.basis.len() as u32;
        let (precision, workspace) = (&tree.regions.precision, &tree.regions.workspace);
        let pool = ScratchPool::new(|| {
            (Entries::new([layout; 2], kernel, &precision.lags, workspace, CACHE_BYTES), Strip::default())
        });
        let strip_of = |members: Vec<(usize, &u32)>| {
            let (mut runs, mut starts, mut values) = (Vec::new(), Vec::<u32>::new(), Vec::<Lanes>::new());
            let mut placed = Vec::new();
            pool.with(|(entries, strip)| {
                strip.clear();
                for (i, &leaf) in members {
                    runs.extend(
                        near_cells(tree, partners, leaf)
                            .map(|cell| tree.cells[cell as usize].elements.clone()),
                    );
                    runs.sort_unstable_by_key(|run| run.start);
                    runs.dedup_by(|next, run| {
                        let joined = run.end == next.start;
                        run.end = if joined { next.end } else { run.end };
                        joined
                    });
                    // Where each run begins in a row of groups.
                    let mut place = |run: Range<u32>| {
                        if starts.last().is_none_or(|&start| start + 8 <= n * run.start) {
                            starts.push(n * run.start);
                        }
                        let last = starts[starts.len() - 1];
                        let first = 8 * (starts.len() - 1) + (n * run.start - last) as usize;
                        starts.extend((last + 8..n * run.end).step_by(8));
                        (run.start as usize..run.end as usize, first)
                    };
                    placed.extend(runs.drain(..).map(&mut place));
                    values.resize(n as usize * starts.len(), Lanes::ZERO);
                    entries.start_row(i);
                    for (run, first) in placed.drain(..) {
                        entries.fill(run, &mut flat_mut(&mut values)[first..], 8 * starts.len());
                    }
                    for k in 0..n as usize {
                        let row = &values[k * starts.len()..][..starts.len()];
                        strip.push(n as usize * i + k, &starts, row, precision.digits <= SINGLE_DIGITS);
                    }
                    starts.clear();
                    values.clear();
                }
                strip.clone()
            })
        };
        Self {
            strips: layout.by_support(&tree.leaves).into_par_iter().with_max_len(1).map(strip_of).collect(),
        }
    }

    pub fn apply(&self, density: &[f64]) -> Vec<f64> {
        let padded = [density, &[0.0; 7]].concat();
        let mut by_strip = vec![0.0; density.len()];
        let mut rest = by_strip.as_mut_slice();
        let parts: Vec<_> = self
            .strips
            .iter()
            .filter_map(|strip| Some((strip, rest.split_off_mut(..strip.rows.len())?)))
            .collect();
        parts.into_par_iter().for_each(|(strip, part)| multiply(strip, &padded, part));
        let mut product = vec![0.0; density.len()];
        let rows = self.strips.iter().flat_map(|strip| &strip.rows);
        rows.zip(by_strip).for_each(|(row, value)| product[row.index as usize] = value);
        product
    }
}

vectorized!(fn multiply = multiply_on(strip: &'a Strip, density: &'a [f64], product: &'a mut [f64]));

#[inline(always)]
fn multiply_on<S: Simd>(simd: S, strip: &Strip, density: &[f64], product: &mut [f64]) {
    let mut first = 0;
    for (row, value) in strip.rows.iter().zip(product) {
        let (groups, mut sum) = (first..first + row.groups as usize, F8::splat(simd, 0.0));
        first = groups.end;
        let starts = &strip.starts[groups.clone()];
        if strip.double.is_empty() {
            for (&start, single) in starts.iter().zip(&strip.single[groups]) {
                let mut lanes = [0.0; 8];
                for k in 0..8 {
                    lanes[k] = f64::from(single[k]);
                }
                sum = F8::load(simd, &lanes).mul_add(load(simd, density, start as usize), sum);
            }
        } else {
            for (&start, lanes) in starts.iter().zip(&strip.double[groups]) {
                sum = F8::load(simd, lanes).mul_add(load(simd, density, start as usize), sum);
            }
        }
        *value = row.scale * sum.sum();
    }
}
