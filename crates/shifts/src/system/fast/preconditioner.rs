//! Two levels: the system of the means of the panels, and then that of each cluster for what is left.
//!
//! ```text
//! z = P A₀⁻¹ R r,      z + M⁻¹ (r − A z)
//! ```
//!
//! The first holds what reaches far, such as the mean temperature of a body that is nearly insulated. The second holds the edges,
//! thin layers and the equations of the first kind. Both are kept as inverses, which the product of the matrix applies.

use std::ops::Range;

use faer::Mat;
use heatbem_kernels::shift::Complex64;
use heatbem_kernels::simd::{Lanes, flat, flat_mut};
use heatbem_kernels::small_matrix::add_scaled;
use rayon::prelude::*;

use super::bands::{Block, Class, Matrix, Storage, Vectors};
use super::matrix::Compressed;
use super::order::{Aggregate, Order};
use crate::system::elimination::inverse;
use crate::system::radial::{GROUP, add_to_shift, shift_of};

/// The rows of a block of the coarse inverse.
const COARSE_ROWS: usize = 48;

#[derive(Debug)]
pub(super) struct Preconditioner {
    aggregates: Vec<Aggregate>,
    coarse: Matrix,
    /// M⁻¹ for the lower unknowns, and for all.
    of_lower: Matrix,
    of_all: Matrix,
}

/// A dense matrix of four shifts, row by row.
struct Square {
    len: usize,
    entries: Vec<Lanes>,
}

impl Square {
    fn zeros(len: usize) -> Self {
        Self { len, entries: vec![Lanes::ZERO; len * len] }
    }

    fn add(&mut self, row: usize, column: usize, factor: f64, entry: [f64; 8]) {
        let sum = &mut self.entries[row * self.len + column];
        (0..8).for_each(|lane| sum[lane] += factor * entry[lane]);
    }

    /// The inverse of its part with the `chosen` rows and columns. It has so many `shifts`, which the lanes repeat.
    fn inverse(&self, chosen: &[usize], shifts: usize) -> Self {
        let of_shift = |lane: usize| {
            let entry = |i: usize, j: usize| shift_of(&self.entries[chosen[i] * self.len + chosen[j]], lane);
            inverse(Mat::from_fn(chosen.len(), chosen.len(), entry))
        };
        let inverses: Vec<Mat<Complex64>> = (0..shifts).into_par_iter().map(of_shift).collect();
        let mut all = Self::zeros(chosen.len());
        for (i, row) in all.entries.chunks_mut(chosen.len()).enumerate() {
            for (j, entry) in row.iter_mut().enumerate() {
                (0..GROUP).for_each(|lane| add_to_shift(entry, lane, inverses[lane % shifts][(i, j)]));
            }
        }
        all
    }
}

impl Preconditioner {
    /// For a `matrix` of so many `shifts`.
    pub fn new(matrix: &Compressed, order: &Order, shifts: usize) -> Self {
        let of_cluster = |blocks: &Range<usize>| {
            inverses_of_cluster(&matrix.entries.blocks[blocks.clone()], order, shifts)
        };
        let (coarse, (of_lower, of_all)) = rayon::join(
            || coarse_inverse(matrix, order, shifts),
            || order.tree.leaves().par_iter().map(of_cluster).unzip(),
        );
        Self {
            aggregates: order.aggregates.clone(),
            coarse,
            of_lower: Matrix { blocks: of_lower },
            of_all: Matrix { blocks: of_all },
        }
    }

    /// For the unknowns up to a `class`.
    pub fn apply(
        &self,
        matrix: &Compressed,
        residuals: &Vectors,
        class: Class,
        is_transposed: bool,
    ) -> Vectors {
        let clusters = if class == Class::Higher { &self.of_all } else { &self.of_lower };
        let left_of = |product: Vectors| {
            let mut left = product;
            flat_mut(&mut left.values)
                .iter_mut()
                .zip(flat(&residuals.values))
                .for_each(|(left, own)| *left = own - *left);
            left
        };
        if is_transposed {
            let mut result = clusters.transposed_times(residuals, Class::Higher);
            self.add_coarse(&left_of(matrix.transposed_times(&result, Class::Mean)), true, &mut result);
            return result;
        }
        let mut coarse = residuals.zeros_like();
        self.add_coarse(residuals, false, &mut coarse);
        let mut result = clusters.times(&left_of(matrix.times(&coarse, Class::Mean)), Class::Higher);
        for &(place, _) in self.aggregates.iter().flatten() {
            add_scaled(flat_mut(result.row_mut(place)), 1.0, flat(coarse.row(place)));
        }
        result
    }

    /// Adds P A₀⁻¹ R times the `residuals` to the `sums`. R takes the mean of each aggregate, and P spreads a constant over it.
    fn add_coarse(&self, residuals: &Vectors, is_transposed: bool, sums: &mut Vectors) {
        let mut means = Vectors::zeros(self.aggregates.len(), residuals.count);
        for (index, members) in self.aggregates.iter().enumerate() {
            for &(place, share) in members {
                add_scaled(
                    flat_mut(means.row_mut(index)),
                    if is_transposed { 1.0 } else { share },
                    flat(residuals.row(place)),
                );
            }
        }
        let solved = match is_transposed {
            true => self.coarse.transposed_times(&means, Class::Higher),
            false => self.coarse.times(&means, Class::Higher),
        };
        for (index, members) in self.aggregates.iter().enumerate() {
            for &(place, share) in members {
                add_scaled(
                    flat_mut(sums.row_mut(place)),
                    if is_transposed { share } else { 1.0 },
                    flat(solved.row(index)),
                );
            }
        }
    }
}

/// It is kept in double precision, since it is nearly singular where a body is nearly insulated.
fn coarse_inverse(matrix: &Compressed, order: &Order, shifts: usize) -> Matrix {
    let mut owners = vec![None; order.classes.len()];
    // For each row of the entries, its share in the mean of each aggregate.
    let mut shares = vec![Vec::new(); matrix.entries.rows()];
    for (index, members) in order.aggregates.iter().enumerate() {
        for &(place, share) in members {
            owners[place] = Some(index);
            shares[place].push((index, share));
        }
    }
    matrix.interpolation.collect_sparse(&mut shares);
    let len = order.aggregates.len();
    let mut coarse = Square::zeros(len);
    for block in &matrix.entries.blocks {
        block.visit(
            Class::Mean,
            |_| true,
            |row, column, entry| {
                if let Some(column) = owners[column] {
                    shares[row].iter().for_each(|&(row, share)| coarse.add(row, column, share, entry));
                }
            },
        );
    }
    let all: Vec<usize> = (0..len).collect();
    let inverse = coarse.inverse(&all, shifts);
    let columns: Vec<(usize, Class)> = all.iter().map(|&column| (column, Class::Mean)).collect();
    let block = |rows: &[usize]| {
        let mut block = Block { rows: rows[0]..rows[0] + rows.len(), bands: Vec::new() };
        block.add(rows, &columns, Storage::Double, |i, j| inverse.entries[rows[i] * len + j]);
        block
    };
    Matrix { blocks: all.chunks(COARSE_ROWS).map(block).collect() }
}

/// For its lower unknowns, and for all.
fn inverses_of_cluster(blocks: &[Block], order: &Order, shifts: usize) -> (Block, Block) {
    let rows = blocks[0].rows.start..blocks[blocks.len() - 1].rows.end;
    let mut own = Square::zeros(rows.len());
    for block in blocks {
        block.visit(
            Class::Higher,
            |column| rows.contains(&column),
            |row, column, entry| {
                own.add(row - rows.start, column - rows.start, 1.0, entry);
            },
        );
    }
    let block = |class: Class| {
        let places: Vec<usize> = rows.clone().filter(|&place| order.classes[place] <= class).collect();
        let inverse = own.inverse(&places.iter().map(|place| place - rows.start).collect::<Vec<_>>(), shifts);
        let columns: Vec<(usize, Class)> = places.iter().map(|&place| (place, Class::Mean)).collect();
        let mut block = Block { rows: rows.clone(), bands: Vec::new() };
        block.add(&places, &columns, Storage::of(shifts, true), |i, j| inverse.entries[i * places.len() + j]);
        block
    };
    (block(Class::Lower), block(Class::Higher))
}
