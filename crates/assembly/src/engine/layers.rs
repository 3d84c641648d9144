//! What the block system asks of the layer operators.

use heatbem_operators::Factorization;

use super::basis::Modes;
use super::cauchy::Cauchy;
use super::cauchy_map::CauchyMap;
use super::laws::Laws;
use crate::error::Error;

/// What defines the matrix A = (V, −(K + ½)) ∘ Cauchy map.
#[derive(Clone, Copy)]
pub struct Linearization<'a> {
    pub(crate) laws: &'a Laws,
    pub(crate) map: &'a CauchyMap,
    /// The test and trial functions.
    pub(crate) modes: &'a Modes,
}

/// How to solve with A.
pub enum Inverse<P> {
    /// Directly, on vectors that hold the modes only.
    Factors(Factorization),
    /// By GMRES.
    Preconditioner(P),
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Operand {
    Matrix,
    Transpose,
}

/// A among the functions that are constant in space, factorized.
///
/// The mean temperature of a good conductor is held only by what leaks out of it, and so is a slow mode for each function of
/// time. A solve with these factors takes all of them out of GMRES, and leaves no leak in the residual.
pub struct Coarse {
    pub(crate) factors: Factorization,
    /// Those functions, among all of an element.
    pub(crate) modes: Modes,
}

impl Coarse {
    pub(crate) fn solve(&self, residual: &[f64], operand: Operand) -> Result<Vec<f64>, Error> {
        let narrow = self.modes.narrowed(residual);
        Ok(self.modes.widened(&match operand {
            Operand::Matrix => self.factors.solve(&narrow)?,
            Operand::Transpose => self.factors.solve_transposed(&[&narrow])?.swap_remove(0),
        }))
    }
}

/// V and K on one mesh, held for many products.
///
/// GMRES minimizes r · `metric`(r), and its directions are `lift`(`metric`(r)). So the two together should be about A⁻¹.
pub trait Layers: Send + Sync {
    /// What `metric` and `lift` need for one linearization.
    type Preconditioner: Send + Sync;

    /// The moments of V φ − K w.
    fn apply(&self, data: &Cauchy) -> Result<Vec<f64>, Error>;

    /// Gets ready for [`apply_transposed`](Self::apply_transposed). After that, `apply` is not called.
    fn transpose(&mut self) -> Result<(), Error>;

    /// Vᵀ z and, unless the temperature is given all round, −Kᵀ z.
    fn apply_transposed(&self, values: &[f64]) -> Result<Cauchy, Error>;

    /// Whether V is held. It need not be if no flux is unknown.
    fn holds_single_layer(&self) -> bool;

    fn invert(&mut self, at: Linearization) -> Result<Inverse<Self::Preconditioner>, Error>;

    /// A symmetric positive definite map, in whose norm elements of all sizes count as they do in η.
    fn metric(&self, preconditioner: &Self::Preconditioner, residual: &[f64]) -> Vec<f64>;

    /// The rest of the approximate inverse of A.
    fn lift(&self, preconditioner: &Self::Preconditioner, values: &[f64]) -> Result<Vec<f64>, Error>;

    /// The exact solve that follows both, if there is one.
    fn coarse<'a>(&self, _: &'a Self::Preconditioner) -> Option<&'a Coarse> {
        None
    }

    /// The same as `lift` for its transpose.
    fn lift_transposed(
        &self,
        preconditioner: &Self::Preconditioner,
        values: &[f64],
    ) -> Result<Vec<f64>, Error>;
}
