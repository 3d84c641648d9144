//! The stored far field of the operator, for the test cells on one support.

use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering};

use heatbem_kernels::simd::{Lanes, Simd, flat};
use heatbem_kernels::small_matrix::{add_product_on, dot_on};
use heatbem_kernels::vectorized;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::cells::{Cell, Tree};
use super::compiler::{Compiler, TrialCell};
use super::contraction::{Contraction, Operands, View, contract, next};
use super::passes::Pass;
use super::plan::Partners;
use crate::error::Error;
use crate::plane::gaussians::Kernel;
use crate::plane::table::ZERO;
use crate::scratch::ScratchPool;
use crate::time::weights::Pairing;

/// A pair of cells that are both flat in time, with table and weights multiplied out into one matrix.
#[derive(Clone, Copy, Debug)]
struct Block {
    matrix: u32,
    /// The trial functions, and where their coefficients begin.
    trials: u32,
    coefficients: usize,
}

/// A test cell. It takes the next so many blocks, steps, factors and terms of its field.
#[derive(Debug)]
struct Target {
    /// The cell's coefficients in the downward pass.
    place: Range<usize>,
    blocks: u32,
    steps: u32,
    factors: u32,
    terms: u32,
}

#[derive(Debug, Default)]
pub(super) struct FarField {
    points: usize,
    targets: Vec<Target>,
    blocks: Vec<Block>,
    contractions: Contraction,
    /// The table rows and weights of the contractions, and the matrices of the blocks, each stored once.
    lanes: Vec<Lanes>,
    matrices: Vec<f64>,
}

impl FarField {
    /// The far field of each support that has one. Its size is not known beforehand, so `check` is told the bytes
    /// so far, and may call it off.
    pub fn of_all(
        [tree, trial]: [&Tree; 2],
        kernel: Kernel,
        passes: [&Pass; 2],
        partners: &[Partners],
        check: impl Fn(u64) -> Result<(), Error> + Sync,
    ) -> Result<Vec<Self>, Error> {
        let mut groups = vec![Vec::new(); 2 * tree.regions.all.len()];
        for (index, cell) in
            tree.cells.iter().enumerate().filter(|(index, _)| !partners[*index].far.is_empty())
        {
            groups[cell.space_key() as usize].push(index as u32);
        }
        groups.retain(|group| !group.is_empty());
        let compilers = ScratchPool::new(|| Compiler::new(tree, trial, kernel));
        let bytes = AtomicU64::new(0);
        let compile = |cells: &Vec<u32>| {
            let field =
                compilers.with(|compiler| Self::new(compiler, [tree, trial], passes, partners, cells));
            check(bytes.fetch_add(field.bytes(), Ordering::Relaxed) + field.bytes()).map(|()| field)
        };
        groups.par_iter().with_max_len(1).map(compile).collect()
    }

    pub fn bytes(&self) -> u64 {
        let Self {
            targets,
            blocks,
            contractions: Contraction { steps, factors, terms },
            lanes,
            matrices,
            ..
        } = self;
        let indices = size_of_val(&targets[..])
            + size_of_val(&blocks[..])
            + size_of_val(&steps[..])
            + size_of_val(&factors[..])
            + size_of_val(&terms[..]);
        (indices + size_of_val(&lanes[..]) + size_of_val(&matrices[..])) as u64
    }

    fn new(
        compiler: &mut Compiler,
        [tree, trial]: [&Tree; 2],
        [up, down]: [&Pass; 2],
        partners: &[Partners],
        cells: &[u32],
    ) -> Self {
        let support = tree.support(&tree.cells[cells[0] as usize]);
        let chunks = tree.regions.precision.lags.chunks;
        let mut field = Self { points: support.len(), ..Self::default() };
        let (mut rows, mut weights, mut matrices) =
            <(FxHashMap<_, _>, FxHashMap<_, _>, FxHashMap<_, _>)>::default();
        let mut contraction = Contraction::default();
        compiler.change_support();
        for &index in cells {
            let (cell, blocks) = (&tree.cells[index as usize], field.blocks.len());
            for &other in &partners[index as usize].far {
                let (source, other) = (TrialCell::new(trial, up, other), &trial.cells[other as usize]);
                if cell.flat_in_time && other.flat_in_time {
                    let pairing = compiler.pairing(cell, other);
                    let new = || field.add_matrix(compiler, tree, cell, &source, pairing);
                    let matrix = *matrices.entry((source.space_key, pairing)).or_insert_with(new);
                    field.blocks.push(Block {
                        matrix,
                        trials: source.points * trial.time(other).0.len() as u32,
                        coefficients: source.coefficients,
                    });
                } else {
                    compiler.add(source);
                }
            }
            compiler.write(cell, support, &mut contraction);
            for factor in &mut contraction.factors {
                let own = &compiler.table.lanes[factor.place as usize..]
                    [..field.points * factor.points as usize * chunks];
                factor.place = *rows.entry(factor.place).or_insert_with(|| field.keep(own));
            }
            let times = contraction
                .steps
                .iter()
                .flat_map(|step| std::iter::repeat_n(step.times(), step.terms as usize));
            for (term, times) in contraction.terms.iter_mut().zip(times) {
                let own = &compiler.weights.lanes[term.at as usize..][..times * chunks];
                term.at = *weights.entry(term.at).or_insert_with(|| field.keep(own));
            }
            field.targets.push(Target {
                place: down.place(index),
                blocks: (field.blocks.len() - blocks) as u32,
                steps: contraction.steps.len() as u32,
                factors: contraction.factors.len() as u32,
                terms: contraction.terms.len() as u32,
            });
            field.contractions.steps.append(&mut contraction.steps);
            field.contractions.factors.append(&mut contraction.factors);
            field.contractions.terms.append(&mut contraction.terms);
        }
        field.blocks.shrink_to_fit();
        field.contractions.steps.shrink_to_fit();
        field.contractions.factors.shrink_to_fit();
        field.contractions.terms.shrink_to_fit();
        field.lanes.shrink_to_fit();
        field.matrices.shrink_to_fit();
        field
    }

    fn keep(&mut self, lanes: &[Lanes]) -> u32 {
        self.lanes.extend_from_slice(lanes);
        (self.lanes.len() - lanes.len()) as u32
    }

    /// Stores the matrix of a block, with a row for each trial function.
    fn add_matrix(
        &mut self,
        compiler: &mut Compiler,
        tree: &Tree,
        cell: &Cell,
        source: &TrialCell,
        pairing: Pairing,
    ) -> u32 {
        let (start, points, chunks) =
            (self.matrices.len(), source.points as usize, tree.regions.precision.lags.chunks);
        let times = tree.time(cell).0.len();
        self.matrices.resize(start + times * points * times * self.points, 0.0);
        for k in 0..compiler.weights.terms(pairing).len() {
            let term = compiler.weights.terms(pairing)[k];
            let place = compiler.place(cell, tree.support(cell), source, term.slot);
            if place == ZERO {
                continue;
            }
            let rows = &compiler.table.lanes[place as usize..][..self.points * points * chunks];
            for (b, weights) in
                compiler.weights.lanes[term.at as usize..].chunks(chunks).take(times).enumerate()
            {
                let first = start + b * points * times * self.points + usize::from(term.test) * self.points;
                add_dots(&mut self.matrices[first..], [points, times * self.points], rows, weights);
            }
        }
        start as u32
    }

    /// The local coefficients of all targets, one after the other.
    pub fn apply(&self, moments: &[f64], chunks: usize, scratch: &mut Vec<Lanes>) -> Vec<f64> {
        let mut values = vec![0.0; self.targets.iter().map(|target| target.place.len()).sum()];
        let operands = Operands {
            table: &self.lanes,
            weights: &self.lanes,
            coefficients: moments,
            chunks,
            points: self.points,
        };
        let (mut rest, mut blocks, mut contractions) =
            (values.as_mut_slice(), self.blocks.as_slice(), self.contractions.view());
        for target in &self.targets {
            let own = rest.split_off_mut(..target.place.len()).unwrap_or_default();
            if target.steps > 0 {
                let contraction = View {
                    steps: next(&mut contractions.steps, target.steps),
                    factors: next(&mut contractions.factors, target.factors),
                    terms: next(&mut contractions.terms, target.terms),
                };
                contract(contraction, operands, scratch, own);
            }
            if target.blocks > 0 {
                add_blocks(next(&mut blocks, target.blocks), &self.matrices, moments, own);
            }
        }
        values
    }

    /// Puts what [`Self::apply`] gave in its places in the downward pass.
    pub fn scatter(&self, mut values: &[f64], locals: &mut [f64]) {
        for target in &self.targets {
            locals[target.place.clone()]
                .copy_from_slice(values.split_off(..target.place.len()).unwrap_or_default());
        }
    }
}

vectorized!(fn add_blocks = add_blocks_on(blocks: &'a [Block], matrices: &'a [f64], moments: &'a [f64], values: &'a mut [f64]));

#[inline(always)]
fn add_blocks_on<S: Simd>(simd: S, blocks: &[Block], matrices: &[f64], moments: &[f64], values: &mut [f64]) {
    for block in blocks {
        let (trials, tests) = (block.trials as usize, values.len());
        let matrix = &matrices[block.matrix as usize..][..trials * tests];
        add_product_on(simd, values, &moments[block.coefficients..][..trials], matrix, tests);
    }
}

vectorized!(
    /// Adds the product of `weights` with each of `rows`, which come in groups of `shape[0]`, to a column of `matrix`
    /// for each group. The rows of `matrix` are `shape[1]` apart.
    fn add_dots = add_dots_on(matrix: &'a mut [f64], shape: [usize; 2], rows: &'a [Lanes], weights: &'a [Lanes])
);

#[inline(always)]
fn add_dots_on<S: Simd>(
    simd: S,
    matrix: &mut [f64],
    [count, stride]: [usize; 2],
    rows: &[Lanes],
    weights: &[Lanes],
) {
    for (i, group) in rows.chunks_exact(count * weights.len()).enumerate() {
        for (j, row) in group.chunks_exact(weights.len()).enumerate() {
            matrix[j * stride + i] += dot_on(simd, flat(weights), flat(row));
        }
    }
}
