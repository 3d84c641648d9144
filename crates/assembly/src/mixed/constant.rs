//! The dense system of a problem whose heat exchange is linear and has constant data.
//!
//! Its Cauchy map then meets the exchange exactly at any degree, so that no load has a second half, and the system of
//! one degree is a part of that of the next. V and K need not be held, which saves two thirds of the memory.

use heatbem_kernels::small_matrix::add_scaled;
use heatbem_operators::DenseLayer;

use super::cauchy::CauchyMap;
use super::laws::Laws;
use super::matrix::Assembly;
use crate::error::Error;
use crate::modes::Modes;
use crate::solver::Solver;
use crate::spaces::Spaces;

/// What leads from the unknowns of such a system to Cauchy data.
pub(crate) struct Reduction {
    laws: Laws,
    map: CauchyMap,
}

impl Reduction {
    /// With the matrix A, and the load of its unknowns.
    pub fn new(spaces: &Spaces, solver: &Solver) -> Result<(Self, DenseLayer, Vec<f64>), Error> {
        let (laws, accuracy) = (Laws::new(spaces)?, solver.summation_accuracy()?);
        let (map, modes) = (CauchyMap::new(&laws, &[]), Modes::new(spaces.degree, spaces.degree));
        let assembly = Assembly { spaces, laws: &laws, map: &map, modes: &modes, solver };
        let (load, system) = rayon::join(|| spaces.load(accuracy), || assembly.integrated());
        let (mut load, (matrix, gain)) = (load?, system?);
        add_scaled(&mut load, -1.0, &gain);
        Ok((Self { laws, map }, matrix, load))
    }

    /// The Cauchy data of a solution.
    pub fn solution(&self, unknowns: &[f64]) -> Vec<f64> {
        let mut data = self.change(unknowns);
        add_scaled(&mut data, 1.0, &self.laws.defect(&vec![0.0; 2 * unknowns.len()]));
        data
    }

    /// That of the difference of two.
    pub fn change(&self, unknowns: &[f64]) -> Vec<f64> {
        self.map.apply(&self.laws, unknowns)
    }

    /// The row for the unknowns of a row for Cauchy data.
    pub fn row(&self, row: &[f64]) -> Vec<f64> {
        let (fluxes, temperatures) = row.split_at(row.len() / 2);
        self.map.apply_transposed(&self.laws, fluxes, temperatures)
    }
}
