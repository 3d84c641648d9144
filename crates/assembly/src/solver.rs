//! How a system is solved: the operator, its accuracy and the memory that it may take.

use std::sync::{Arc, OnceLock};

use heatbem_operators::Degree;
use heatbem_operators::internal::check_accuracy;
use heatbem_operators::internal::get_or_build;

use crate::engine::gmres::Tolerance;
use crate::error::Error;
use crate::problem::{Footprint, Geometry};

/// Without any hint, a solve is as accurate as the tables of the data.
const DEFAULT_ACCURACY: f64 = 1e-9;

/// How the layer operators are applied.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Operator {
    /// Whichever is faster for the size of the mesh, and fits. If GMRES does not converge on up to 30,000
    /// unknowns, or 15,000 in space, the dense matrix takes over.
    #[default]
    Auto,
    /// All entries, and their factorization: O(N²) in time and memory.
    Dense,
    /// Fast sums and preconditioned GMRES: close to O(N).
    Fast,
}

/// The options of a solve, in either dimension. The defaults suit any size.
///
/// | | in the plane | in space |
/// |---|---|---|
/// | the highest [degree](Self::degree) in space, and in time | 7 and 7 | a total degree of 5, and 7 |
/// | the finest [accuracy](Self::accuracy) of the sums | 1e-11 | 1e-7 |
/// | their default accuracy | 1e-9 | 1e-7 |
/// | that for a [relative error](Self::relative_error) e | e / 1000, at most 1e-5 | e / 30, at most 1e-3 |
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
    needed: f64,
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
    /// [`relative_error`](Self::relative_error). In space, anything below 1e-7 counts as that.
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
    #[doc(hidden)]
    pub fn default_accuracy(self, accuracy: f64) -> Self {
        Self { accuracy: self.accuracy.or(Some(accuracy)), ..self }
    }

    /// The accuracy that would do if the errors did not act as leaks. GMRES goes no further where it leaves none; and elsewhere
    /// it may stall three digits below that, since what it leaves is in the residual and so in the estimate.
    #[doc(hidden)]
    #[must_use]
    pub fn needed_accuracy(self, needed: f64) -> Self {
        Self { needed, ..self }
    }

    /// Tells the solver how large the discretization error will be, as η over the energy norm of the density
    /// or, if that is larger, the [size of the data](crate::Equation::data_size).
    /// Fast sums and GMRES then stay well below it, and do no more. A value that is not positive
    /// and finite is no hint.
    #[must_use]
    pub fn relative_error(self, error: f64) -> Self {
        Self { relative_error: Some(error).filter(|error| *error > 0.0 && error.is_finite()), ..self }
    }

    /// Sets the steps of GMRES after which a solve fails with [`Error::NotConverged`]; 1000 by default. Newton's
    /// method takes at most as many, and never more than 80.
    #[must_use]
    pub fn max_iterations(self, iterations: usize) -> Self {
        Self { max_iterations: Some(iterations), ..self }
    }

    /// The solver of a system whose errors of the sums count `leakiness` times.
    pub(crate) fn for_leakiness(&self, leakiness: f64) -> Self {
        Self { relative_error: self.relative_error.map(|error| error / leakiness), ..self.clone() }
    }

    /// The largest mesh on a `D` that may fit in the memory budget.
    pub fn max_elements<D: Geometry>(&self) -> usize {
        let Footprint { dense, fast, field } = D::FOOTPRINT;
        let budget = self.budget() as f64;
        let unknowns = match self.operator {
            // The root of n · dense + 4 n² = budget.
            Operator::Dense => ((dense.pow(2) as f64 + 16.0 * budget).sqrt() - dense as f64) / 8.0,
            _ => budget / (fast + field) as f64,
        };
        // Cells and unknowns are numbered in 32 bits.
        unknowns.min(f64::from(u32::MAX / 4)) as usize / D::basis(self.degree).functions()
    }

    /// A quick test of the memory budget, before a mesh on a `D` is built. A solve tests again, with the mesh in hand.
    ///
    /// # Errors
    /// [`Error::OutOfMemory`] for more than [`max_elements`](Self::max_elements).
    pub fn check_size<D: Geometry>(&self, elements: usize) -> Result<(), Error> {
        let Footprint { dense, fast, field } = D::FOOTPRINT;
        let unknowns = (elements as u64).saturating_mul(D::basis(self.degree).functions() as u64);
        // By causality, at least half the matrix is stored.
        let each = match self.operator {
            Operator::Dense => dense.saturating_add(unknowns.saturating_mul(4)),
            _ => fast + field,
        };
        let needed = unknowns.saturating_mul(each);
        let budget = self.budget();
        if needed <= budget { Ok(()) } else { Err(Error::OutOfMemory { elements, needed, budget }) }
    }

    /// Names the size of the mesh and the whole budget in the error of an operator that has had a part of it.
    pub(crate) fn with_size(&self, error: Error, elements: usize) -> Error {
        match error {
            Error::Operator(heatbem_operators::Error::OutOfMemory { needed, budget: part }) => {
                let budget = self.budget();
                Error::OutOfMemory { elements, needed: budget.saturating_add(needed - part), budget }
            }
            error => error,
        }
    }

    #[doc(hidden)]
    pub fn budget(&self) -> u64 {
        self.memory.unwrap_or_else(|| *get_or_build(&self.free_memory, crate::memory::free))
    }

    #[doc(hidden)]
    pub fn chosen_operator(&self) -> Operator {
        self.operator
    }

    /// Whether point values of VΦ may be summed fast.
    pub(crate) fn may_compress(&self) -> bool {
        self.operator != Operator::Dense
    }

    /// The accuracy that was fixed, or else a `share` of the error that is expected, but at most `coarsest`.
    pub(crate) fn accuracy_within(&self, share: f64, coarsest: f64) -> Result<f64, Error> {
        let expected = self.relative_error.map(|error| (share * error).clamp(DEFAULT_ACCURACY, coarsest));
        let accuracy = self.accuracy.or(expected).unwrap_or(DEFAULT_ACCURACY);
        check_accuracy(accuracy)?;
        Ok(accuracy)
    }

    /// GMRES stays a thousand times below the error that is expected.
    pub(crate) fn tolerance(&self) -> Result<Tolerance, Error> {
        let residual = self.accuracy_within(1e-3, 1e-4)?;
        Ok(Tolerance {
            residual,
            without_leaks: self.needed,
            acceptable: 1e-3 * self.needed,
            max_iterations: self.max_iterations.unwrap_or(1000),
        })
    }
}

#[cfg(test)]
mod tests {
    use heatbem_mesh::Boundary;

    use super::*;

    #[test]
    fn clones_share_a_budget_and_a_new_solver_takes_its_own() {
        let first = Solver::new();
        let clone = first.clone().relative_error(0.1);
        first.free_memory.set(1).unwrap();
        assert!(clone.check_size::<Boundary>(1).is_err() && Solver::new().check_size::<Boundary>(1).is_ok());
    }
}
