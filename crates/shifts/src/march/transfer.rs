//! From the responses of the single decays to the temperature on the walls.

use faer::{Mat, MatRef};
use heatbem_kernels::small_matrix::SmallMatrix;

use super::basis::Basis;
use super::walls::Walls;
use crate::solved::{SMOOTH_TAIL, Solved};
use crate::time::fit::{Fit, Weighing, size_factor};

/// Beyond the shifts, the mixture of the temperature under a flux falls like λ^(−½), as on a half space. Weights that know this keep
/// the shortest steps stable. That of the data may rise as in any fit.
const OF_FLUX: f64 = -0.5;
const OF_DATA: f64 = 0.5;
/// The sizes of the mixtures count only down to this share of the largest, which keeps the fit well conditioned.
const LEAST_SIZE: f64 = 1e-6;

/// Which of the two sets of weights.
#[derive(Clone, Copy)]
pub(super) enum Set {
    First,
    Second,
}

pub(super) struct Transfer<'a> {
    /// That of the data alone.
    fit: &'a Fit,
    pub rates: Vec<f64>,
    of_data: [Weighing; 2],
    of_shapes: [Weighing; 2],
    /// From the [pairs](crate::time::fit::Weights::pairs) of all loads to the temperature of the higher degree. Those of the shapes
    /// are for their amplitudes.
    pub matrix: Mat<f64>,
    /// The like for two samples of its error: the extrapolated tail, and one with random signs.
    pub tails: [Mat<f64>; 2],
}

impl<'a> Transfer<'a> {
    pub fn new(solved: &Solved, fit: &'a Fit, walls: &Walls, basis: &Basis) -> Self {
        let entries = solved.entries();
        let first_of_shapes = fit.loads.count() * fit.shifts.len();
        let mut matrices = [(); 3].map(|()| Mat::zeros(walls.functions(), 2 * entries));
        let unknowns = walls.all.iter().flat_map(|wall| &solved.operator.layout.of_panels[wall.panel]);
        for (row, &unknown) in unknowns.enumerate() {
            let spectrum = solved.of_terms(&[(unknown, 1.0)], true);
            for entry in 0..entries {
                let [lower, correction, extrapolated, sketch] =
                    std::array::from_fn(|change| spectrum.at(change * entries + entry));
                let values = [lower + correction, extrapolated - (1.0 - SMOOTH_TAIL) * correction, sketch];
                let size = if entry < first_of_shapes { 1.0 } else { basis.size };
                for (matrix, value) in matrices.iter_mut().zip(values) {
                    matrix[(row, 2 * entry)] = value.re / size;
                    matrix[(row, 2 * entry + 1)] = value.im / size;
                }
            }
        }
        let [matrix, extrapolated, sketch] = matrices;
        let size = |(shift, &modulus): (usize, &f64)| {
            let [re, im] =
                [0, 1].map(|part| walls.typical(matrix.col_as_slice(2 * (first_of_shapes + shift) + part)));
            re.hypot(im) * size_factor(modulus, fit.loads.end_time)
        };
        let sizes: Vec<f64> = fit.moduli.iter().enumerate().map(size).collect();
        let largest = sizes.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
        let sizes: Vec<f64> = sizes.iter().map(|size| (size / largest).max(LEAST_SIZE)).collect();
        Self {
            fit,
            rates: fit.rates(),
            of_data: fit.weighings(&vec![1.0; sizes.len()], OF_DATA),
            of_shapes: fit.weighings(&sizes, OF_FLUX),
            matrix,
            tails: [extrapolated, sketch],
        }
    }

    /// The pairs that each load has.
    fn each(&self) -> usize {
        2 * self.fit.shifts.len()
    }

    /// Those of all loads: of the data at the time `t` if there is one, and of the shapes with a row of `responses` each.
    pub fn pairs(&self, t: Option<f64>, responses: &SmallMatrix, set: Set) -> Vec<f64> {
        let mut pairs = vec![0.0; self.matrix.ncols()];
        let (of_data, of_shapes) = pairs.split_at_mut(self.fit.loads.count() * self.each());
        for (responses, pairs) in
            t.iter().flat_map(|&t| self.fit.responses(t)).zip(of_data.chunks_mut(self.each()))
        {
            self.of_data[set as usize].weigh(&responses, pairs);
        }
        for (shape, pairs) in of_shapes.chunks_mut(self.each()).enumerate() {
            self.of_shapes[set as usize].weigh(responses.row(shape), pairs);
        }
        pairs
    }

    /// Those of any one shape, with a column for each of the `responses`.
    pub fn pairs_of_shape(&self, responses: &[Vec<f64>]) -> Mat<f64> {
        let mut pairs = Mat::zeros(self.each(), responses.len());
        for (j, responses) in responses.iter().enumerate() {
            self.of_shapes[Set::First as usize].weigh(responses, pairs.col_as_slice_mut(j));
        }
        pairs
    }

    /// The columns of the matrix that they belong to.
    pub fn of_shape(&self, shape: usize) -> MatRef<'_, f64> {
        self.matrix.subcols((self.fit.loads.count() + shape) * self.each(), self.each())
    }
}
