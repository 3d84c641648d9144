//! What only a solution in space offers.

use heatbem_kernels::small_matrix::dot;
use heatbem_mesh::solid::Surface;
use heatbem_operators::solid::LayerOperator;
use heatbem_operators::{Degree, DenseLayer, Layer};

use super::spaces::two_more;
use super::sums;
use crate::error::Error;
use crate::solution::Solution;
use crate::solver::Solver;

impl Solution<Surface> {
    /// The polynomials of the temperature and of Φ on an element, at τ from 0 to 1 along its interval and at the parameters
    /// `at` of its triangle. The [`temperature`](Self::temperature) is more accurate, and far dearer.
    ///
    /// # Panics
    /// If the mesh has no such element.
    #[doc(hidden)]
    pub fn traces(&self, element: usize, tau: f64, at: [f64; 2]) -> (f64, f64) {
        let functions = self.parts().spaces.functions_of(tau, at);
        let value = |coefficients: &[f64]| {
            dot(&functions, &coefficients[element * functions.len()..][..functions.len()])
        };
        (self.equation().baseline() + value(&self.parts().data.temperature), value(&self.parts().data.flux))
    }

    /// The residual (K + ½) w − V Φ, or w − V Φ with the indirect method, projected to two degrees more than Φ has: that
    /// degree, and the coefficients.
    ///
    /// # Errors
    /// [`Error::Operator`].
    pub fn residual(&self) -> Result<(Degree, Vec<f64>), Error> {
        let trial = &self.parts().spaces.space;
        let test = trial.with_degree(two_more(self.degree())?)?;
        let method = self.problem().formulation();
        let moments = rayon::scope(|_| {
            sums::residual(&test, trial, &self.parts().data, method, sums::once(self.parts().precision))
        })?;
        Ok((test.degree(), moments.iter().zip(test.masses()).map(|(moment, mass)| moment / mass).collect()))
    }

    /// The Galerkin matrix of V on its mesh and for its degree, within the memory of `solver`.
    ///
    /// # Errors
    /// [`Error::OutOfMemory`].
    pub fn matrix(&self, solver: &Solver) -> Result<DenseLayer, Error> {
        let space = self.unknowns()?.space;
        let matrix = LayerOperator::new(Layer::Single, &space, &space)?.memory(solver.budget()).dense();
        matrix.map_err(|error| solver.with_size(error.into(), self.mesh().len()))
    }
}
