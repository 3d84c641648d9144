//! How a system is solved: the operator, its accuracy and the memory that it may take.

use std::sync::{Arc, OnceLock};

use heatbem_operators::internal::check_accuracy;
use heatbem_operators::{Degree, DenseLayer, FastLayer, LayerOperator};

use crate::error::Error;
use crate::gmres::Tolerance;

/// The most elements for which the dense matrix is about as fast, as the `ratios` benchmark measures: at the
/// accuracy of an adaptive step, and at any higher one.
const CROSSOVER: [u64; 2] = [200, 1000];
/// The same in unknowns for polynomials, whose blocks share their integrals and so cost far less for each entry.
const POLYNOMIAL_CROSSOVER: u64 = 8000;
/// The most unknowns for which a dense solve takes seconds rather than minutes.
const FALLBACK: u64 = 30_000;
/// What a step holds for each unknown, apart from the matrix or the near and far field: meshes, trees, samples,
/// Krylov vectors, and what the allocator keeps.
const DENSE_BYTES: u64 = 2500;
const FAST_BYTES: u64 = 4000;
/// The near and far field of an unknown, on the meshes where they are smallest.
const FIELD_BYTES: u64 = 1500;

/// How V is applied.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Operator {
    /// Whichever is faster for the size of the mesh, and fits. If GMRES does not converge on up to 30,000
    /// unknowns, the dense matrix takes over.
    #[default]
    Auto,
    /// A [`DenseMatrix`](crate::DenseMatrix) and its factorization: O(N²) in time and memory.
    Dense,
    /// A [`FastOperator`](crate::FastOperator) and preconditioned GMRES: close to O(N).
    Fast,
}

/// The options of a solve. The defaults suit any size.
#[derive(Clone, Debug, Default)]
pub struct Solver {
    degree: Degree,
    operator: Operator,
    memory: Option<u64>,
    /// The default budget. Clones share it, or else each step of a run would count the run's own memory as taken.
    free_memory: Arc<OnceLock<u64>>,
    accuracy: Option<f64>,
    relative_error: Option<f64>,
    max_iterations: Option<usize>,
    /// The dense matrices that are held beside the system's.
    others: u64,
}

impl Solver {
    /// The default options.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the degree of the polynomials on each element; by default they are constants.
    #[must_use]
    pub fn degree(self, degree: Degree) -> Self {
        Self { degree, ..self }
    }

    /// The degree of the polynomials on each element.
    pub fn polynomial_degree(&self) -> Degree {
        self.degree
    }

    /// Chooses the operator.
    #[must_use]
    pub fn operator(self, operator: Operator) -> Self {
        Self { operator, ..self }
    }

    /// Sets the memory budget. By default it is what the machine, the process's control groups and the limit on
    /// the address space leave free when this solver, or a clone of it, first needs a budget.
    #[must_use]
    pub fn memory(self, bytes: u64) -> Self {
        Self { memory: Some(bytes), ..self }
    }

    /// Fixes the relative accuracy, from 1e-11 to below 1, of fast sums and of GMRES. By default it follows
    /// [`relative_error`](Self::relative_error), and without that it is 1e-9.
    #[must_use]
    pub fn accuracy(self, accuracy: f64) -> Self {
        Self { accuracy: Some(accuracy), ..self }
    }

    /// The default options, with this memory budget.
    #[doc(hidden)]
    #[must_use]
    pub fn for_reference(&self) -> Self {
        Self { memory: self.memory, free_memory: self.free_memory.clone(), ..Self::default() }
    }

    /// The same as [`accuracy`](Self::accuracy), unless it has been fixed already.
    #[doc(hidden)]
    #[must_use]
    pub fn default_accuracy(self, accuracy: f64) -> Self {
        Self { accuracy: self.accuracy.or(Some(accuracy)), ..self }
    }

    /// Tells the solver how large the discretization error will be, as η over the energy norm of the density
    /// or, if that is larger, the [size of the data](crate::Equation::data_size).
    /// Fast sums and GMRES then stay some thousand times below it, and do no more. A value that is not positive
    /// and finite is no hint.
    #[must_use]
    pub fn relative_error(self, error: f64) -> Self {
        Self { relative_error: Some(error).filter(|error| *error > 0.0 && error.is_finite()), ..self }
    }

    /// Sets the steps of GMRES after which a solve fails with [`Error::NotConverged`]; 1000 by default.
    #[must_use]
    pub fn max_iterations(self, iterations: usize) -> Self {
        Self { max_iterations: Some(iterations), ..self }
    }

    /// The solver of a system that `holds_layers`, V and K beside itself, and whose errors of the sums count `leakiness`
    /// times.
    pub(crate) fn for_mixed(&self, holds_layers: bool, leakiness: f64) -> Self {
        Self {
            others: 2 * u64::from(holds_layers),
            relative_error: self.relative_error.map(|error| error / leakiness),
            ..self.clone()
        }
    }

    /// The largest mesh that may fit in the memory budget.
    pub fn max_elements(&self) -> usize {
        let budget = self.budget() as f64;
        let unknowns = match self.operator {
            Operator::Dense => {
                ((DENSE_BYTES.pow(2) as f64 + 16.0 * budget).sqrt() - DENSE_BYTES as f64) / 8.0
            }
            _ => budget / (FAST_BYTES + FIELD_BYTES) as f64,
        };
        // Cells and unknowns are numbered in 32 bits.
        unknowns.min(f64::from(u32::MAX / 4)) as usize / self.degree.functions()
    }

    /// A quick test of the memory budget, before a mesh is built. A solve tests again, with the mesh in hand.
    ///
    /// # Errors
    /// [`Error::OutOfMemory`] for more than [`max_elements`](Self::max_elements).
    pub fn check_size(&self, elements: usize) -> Result<(), Error> {
        let n = self.unknowns(elements);
        match self.operator {
            Operator::Dense => self.check(elements, DENSE_BYTES, n.saturating_mul(n).saturating_mul(4)),
            _ => self.check(elements, FAST_BYTES, n.saturating_mul(FIELD_BYTES)),
        }
    }

    /// The dense matrix of `operator` on a mesh of so many elements, within the budget.
    pub(crate) fn hold_dense(&self, elements: usize, operator: LayerOperator) -> Result<DenseLayer, Error> {
        self.hold_matrix(elements, |bytes| operator.memory(bytes).dense())
    }

    /// The same for a matrix that `build` makes within so many bytes.
    pub(crate) fn hold_matrix(
        &self,
        elements: usize,
        build: impl FnOnce(u64) -> Result<DenseLayer, heatbem_operators::Error>,
    ) -> Result<DenseLayer, Error> {
        self.within_budget(elements, DENSE_BYTES, 1 + self.others, build)
    }

    /// The same for a fast operator, which `compress` builds.
    pub(crate) fn hold_fast<'a>(
        &self,
        elements: usize,
        operator: LayerOperator<'a>,
        compress: fn(&LayerOperator<'a>) -> Result<FastLayer, heatbem_operators::Error>,
    ) -> Result<FastLayer, Error> {
        self.within_budget(elements, FAST_BYTES, self.others.max(1), |bytes| {
            compress(&operator.memory(bytes))
        })
    }

    /// Gives `build` one of so many `shares` of the bytes that are left when each unknown has taken `each`.
    fn within_budget<T>(
        &self,
        elements: usize,
        each: u64,
        shares: u64,
        build: impl FnOnce(u64) -> Result<T, heatbem_operators::Error>,
    ) -> Result<T, Error> {
        let (budget, taken) = (self.budget(), self.unknowns(elements).saturating_mul(each));
        build(budget.saturating_sub(taken) / shares).map_err(|error| match error {
            heatbem_operators::Error::OutOfMemory { needed, .. } => Error::OutOfMemory {
                elements,
                needed: needed.saturating_mul(shares).saturating_add(taken),
                budget,
            },
            error => error.into(),
        })
    }

    fn unknowns(&self, elements: usize) -> u64 {
        (elements as u64).saturating_mul(self.degree.functions() as u64)
    }

    fn check(&self, elements: usize, each: u64, entries: u64) -> Result<(), Error> {
        let (needed, budget) =
            (self.unknowns(elements).saturating_mul(each).saturating_add(entries), self.budget());
        if needed <= budget { Ok(()) } else { Err(Error::OutOfMemory { elements, needed, budget }) }
    }

    pub(crate) fn budget(&self) -> u64 {
        self.memory.unwrap_or_else(|| *self.free_memory.get_or_init(crate::memory::free))
    }

    /// Whether to use the dense matrix for so many elements.
    #[doc(hidden)]
    pub fn is_dense(&self, elements: usize) -> bool {
        match self.operator {
            Operator::Auto => {
                let strict = self.summation_accuracy().is_ok_and(|accuracy| accuracy < 0.99e-6);
                let most = if self.degree == Degree::CONSTANT {
                    CROSSOVER[usize::from(strict)]
                } else {
                    POLYNOMIAL_CROSSOVER
                };
                self.unknowns(elements) <= most && self.may_choose_dense(elements)
            }
            operator => operator == Operator::Dense,
        }
    }

    /// Whether the choice is open and the dense matrix affordable, from the start or after GMRES has failed.
    pub(crate) fn may_choose_dense(&self, elements: usize) -> bool {
        self.operator == Operator::Auto
            && self.unknowns(elements) <= FALLBACK
            && self
                .check(elements, DENSE_BYTES, 8 * (1 + self.others) * self.unknowns(elements).pow(2))
                .is_ok()
    }

    /// Whether the choice is open, and dense matrices of so many `entries` take at most half the budget.
    pub(crate) fn has_room_for(&self, elements: usize, entries: u64) -> bool {
        self.operator == Operator::Auto
            && self.check(elements, DENSE_BYTES, entries.saturating_mul(16 * (1 + self.others))).is_ok()
    }

    pub(crate) fn chosen_operator(&self) -> Operator {
        self.operator
    }

    /// Whether point values of VΦ may be summed fast.
    pub(crate) fn may_compress(&self) -> bool {
        self.operator != Operator::Dense
    }

    /// The accuracy of fast sums.
    pub(crate) fn summation_accuracy(&self) -> Result<f64, Error> {
        let accuracy = self
            .accuracy
            .unwrap_or(self.relative_error.map_or(1e-9, |error| (1e-3 * error).clamp(1e-9, 1e-5)));
        check_accuracy(accuracy)?;
        Ok(accuracy)
    }

    /// The same in three dimensions, where each digit doubles the cost: thirty times below the error that is expected,
    /// which changes η by under 1%.
    pub(crate) fn coarse_accuracy(&self) -> Result<f64, Error> {
        let accuracy = self.accuracy.or(self.relative_error.map(|error| (3e-2 * error).clamp(1e-9, 1e-3)));
        self.summation_accuracy().map(|own| accuracy.unwrap_or(own))
    }

    pub(crate) fn tolerance(&self) -> Tolerance {
        let residual = self
            .accuracy
            .unwrap_or(self.relative_error.map_or(1e-9, |error| (1e-3 * error).clamp(1e-9, 1e-4)));
        Tolerance { residual, max_iterations: self.max_iterations.unwrap_or(1000) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn clones_share_a_budget_and_a_new_solver_takes_its_own() {
        let first = Solver::new();
        let clone = first.clone().relative_error(0.1);
        first.free_memory.set(1).unwrap();
        assert!(clone.check_size(1).is_err() && Solver::new().check_size(1).is_ok());
    }
}
