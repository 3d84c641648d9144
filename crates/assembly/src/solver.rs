//! How a system is solved: the operator, its accuracy and the memory that it may take.

use std::sync::{Arc, OnceLock};

use crate::error::Error;
use crate::fast::gmres::Goal;
use crate::fast::operator::check_accuracy;

/// The most elements for which the dense matrix is about as fast, as the `ratios` benchmark measures: at the
/// accuracy of an adaptive step, and at any higher one.
const CROSSOVER: [usize; 2] = [200, 1000];
/// The most elements for which a dense solve takes seconds rather than minutes.
const FALLBACK: usize = 30_000;
/// What a step holds for each element, apart from the matrix or the near and far field: meshes, trees, samples,
/// Krylov vectors, and what the allocator keeps.
const DENSE_BYTES: u64 = 2500;
const FAST_BYTES: u64 = 4000;
/// The near and far field of an element, on the meshes where they are smallest.
const FIELD_BYTES: u64 = 1500;

/// How V is applied.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Operator {
    /// Whichever is faster for the size of the mesh, and fits. If GMRES does not converge on up to 30,000
    /// elements, the dense matrix takes over.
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
    operator: Operator,
    memory: Option<u64>,
    /// The default budget. Clones share it, or else each step of a run would count the run's own memory as taken.
    free_memory: Arc<OnceLock<u64>>,
    accuracy: Option<f64>,
    relative_error: Option<f64>,
    max_iterations: Option<usize>,
}

impl Solver {
    /// The default options.
    pub fn new() -> Self {
        Self::default()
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

    /// The largest mesh that may fit in the memory budget.
    pub fn max_elements(&self) -> usize {
        let budget = self.budget() as f64;
        let elements = match self.operator {
            Operator::Dense => {
                ((DENSE_BYTES.pow(2) as f64 + 16.0 * budget).sqrt() - DENSE_BYTES as f64) / 8.0
            }
            _ => budget / (FAST_BYTES + FIELD_BYTES) as f64,
        };
        elements.min(f64::from(u32::MAX / 4)) as usize
    }

    /// A quick test of the memory budget, before a mesh is built. A solve tests again, with the mesh in hand.
    ///
    /// # Errors
    /// [`Error::OutOfMemory`] for more than [`max_elements`](Self::max_elements).
    pub fn check_size(&self, elements: usize) -> Result<(), Error> {
        let n = elements as u64;
        match self.operator {
            Operator::Dense => self.check_dense_size(elements, n.saturating_mul(n) / 2),
            _ => self.check_fast_size(elements, n.saturating_mul(FIELD_BYTES)),
        }
    }

    pub(crate) fn check_dense_size(&self, elements: usize, entries: u64) -> Result<(), Error> {
        self.check(elements, DENSE_BYTES, entries.saturating_mul(8))
    }

    pub(crate) fn check_fast_size(&self, elements: usize, field_bytes: u64) -> Result<(), Error> {
        self.check(elements, FAST_BYTES, field_bytes)
    }

    fn check(&self, elements: usize, each: u64, entries: u64) -> Result<(), Error> {
        let (needed, budget) =
            ((elements as u64).saturating_mul(each).saturating_add(entries), self.budget());
        if needed <= budget { Ok(()) } else { Err(Error::OutOfMemory { elements, needed, budget }) }
    }

    fn budget(&self) -> u64 {
        self.memory.unwrap_or_else(|| *self.free_memory.get_or_init(crate::memory::free))
    }

    /// Whether to use the dense matrix for so many elements.
    #[doc(hidden)]
    pub fn is_dense(&self, elements: usize) -> bool {
        match self.operator {
            Operator::Auto => {
                let strict = self.summation_accuracy().is_ok_and(|accuracy| accuracy < 0.99e-6);
                elements <= CROSSOVER[usize::from(strict)] && self.may_choose_dense(elements)
            }
            operator => operator == Operator::Dense,
        }
    }

    /// Whether the choice is open and the dense matrix affordable, from the start or after GMRES has failed.
    pub(crate) fn may_choose_dense(&self, elements: usize) -> bool {
        self.operator == Operator::Auto
            && elements <= FALLBACK
            && self.check_dense_size(elements, (elements as u64).pow(2)).is_ok()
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
        check_accuracy(accuracy).map(|()| accuracy)
    }

    pub(crate) fn goal(&self) -> Goal {
        let tolerance = self
            .accuracy
            .unwrap_or(self.relative_error.map_or(1e-9, |error| (1e-3 * error).clamp(1e-9, 1e-4)));
        Goal { tolerance, max_iterations: self.max_iterations.unwrap_or(1000) }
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
