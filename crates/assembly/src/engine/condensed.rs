//! The system as one dense matrix, for laws that are linear and have constant data.
//!
//! The Cauchy map then meets the laws exactly at any degree, so that no load has an exchange, and the system of one degree
//! is a part of that of the next. V and K need not be held beside it, which saves two thirds of the memory.

use heatbem_kernels::small_matrix::add_scaled;
use heatbem_operators::{DenseLayer, Factorization};

use super::basis::Modes;
use super::block::slices;
use super::cauchy::{Cauchy, Load};
use super::cauchy_map::CauchyMap;
use super::laws::Laws;
use crate::error::Error;

/// A = (V, −(K + ½)) ∘ Cauchy map, as a `DenseLayer` or factorized.
pub struct Condensed<M> {
    pub(crate) laws: Laws,
    pub(crate) map: CauchyMap,
    pub(crate) matrix: M,
    /// The moments of f − V g, with g the gain of the laws.
    pub(crate) load: Vec<f64>,
}

impl Condensed<DenseLayer> {
    /// The solution among `modes`, and the load that it leaves.
    pub(crate) fn solve_among(&self, modes: &Modes) -> Result<(Cauchy, Load), Error> {
        let [unknowns, moments] = self.matrix.solve_within(|k| modes.holds(k), &self.load)?;
        let mut data = self.map.apply(&self.laws, &unknowns);
        let gain = self.laws.defect(&self.laws.first_guess(&Cauchy::default()));
        add_scaled(&mut data.flux, 1.0, &gain);
        Ok((data, Load { moments, exchange: Vec::new() }))
    }

    /// What `unknowns` leave of the load.
    pub(crate) fn residual(&self, unknowns: &[f64]) -> Result<Vec<f64>, Error> {
        let mut residual = self.load.clone();
        add_scaled(&mut residual, -1.0, &self.matrix.apply(unknowns)?);
        Ok(residual)
    }

    pub(crate) fn factorize(self) -> Condensed<Factorization> {
        Condensed { laws: self.laws, map: self.map, matrix: self.matrix.factorize(), load: self.load }
    }
}

impl Condensed<Factorization> {
    /// The solution for each of `loads`.
    pub(crate) fn solve(&self, loads: &[&Load]) -> Result<Vec<Cauchy>, Error> {
        let moments: Vec<&[f64]> = loads.iter().map(|load| &load.moments[..]).collect();
        let unknowns = self.matrix.solve_all(&moments)?;
        Ok(unknowns.iter().map(|unknowns| self.map.apply(&self.laws, unknowns)).collect())
    }

    /// The dual solution for the row of each functional.
    pub(crate) fn solve_dual(&self, rows: &[Cauchy]) -> Result<Vec<Load>, Error> {
        let sides: Vec<_> = rows.iter().map(|row| self.map.apply_transposed(&self.laws, row)).collect();
        let duals = self.matrix.solve_transposed(&slices(&sides))?;
        Ok(duals.into_iter().map(|moments| Load { moments, exchange: Vec::new() }).collect())
    }
}
