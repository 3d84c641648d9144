//! The memory and the time that the layers of a mesh take, dense or fast.

use heatbem_mesh::{Boundary, Mesh};
use heatbem_operators::internal::slab_sizes;
use heatbem_operators::{Degree, DenseLayer, FastLayer};

use crate::error::Error;
use crate::problem::Geometry;
use crate::solver::{Operator, Solver};

/// The most elements for which the dense matrix is about as fast, as the `ratios` benchmark measures: at the accuracy of
/// an adaptive step, and at any higher one.
const CROSSOVER: u64 = 200;
const STRICT_CROSSOVER: u64 = 1000;
/// The same in unknowns for polynomials, whose blocks share their integrals and so cost far less for each entry.
const POLYNOMIAL_CROSSOVER: u64 = 8000;
/// The most unknowns for which a dense solve takes seconds rather than minutes.
const FALLBACK: u64 = 30_000;
/// The most for which it takes no longer than a product with the fast operator of a higher degree.
const COARSE: u64 = 12_000;
/// The times of an entry of the dense matrix, and of all solves with the fast operator for each unknown, over that
/// of a multiplication in the factorization. Measured on two cores with AVX2, at degrees 2 to 5.
const ENTRY_COST: f64 = 150.0;
const FAST_COST: f64 = 6e6;
/// A mixed problem takes four times the steps of GMRES or, with thin layers, far more. Its second layer doubles the cost
/// either way.
const MIXED_FACTOR: f64 = 4.0;

/// The memory of a solver, shared among the matrices of one mesh.
#[derive(Clone)]
pub(super) struct Budget {
    solver: Solver,
    elements: usize,
    /// The matrices that are held beside the system's.
    others: u64,
}

impl Budget {
    /// For one matrix, of the solver's degree on so many `elements`.
    pub fn new(solver: &Solver, elements: usize) -> Self {
        Self { solver: solver.clone(), elements, others: 0 }
    }

    /// For V and K as well.
    pub fn with_both_layers(self) -> Self {
        Self { others: 2, ..self }
    }

    fn unknowns(&self) -> u64 {
        (self.elements as u64).saturating_mul(self.solver.polynomial_degree().functions() as u64)
    }

    /// The dense matrix that `build` makes within so many bytes.
    pub fn dense(
        &self,
        build: impl FnOnce(u64) -> Result<DenseLayer, heatbem_operators::Error>,
    ) -> Result<DenseLayer, Error> {
        self.share(Boundary::FOOTPRINT.dense, 1 + self.others, build)
    }

    /// The same for a fast operator.
    pub fn fast(
        &self,
        build: impl FnOnce(u64) -> Result<FastLayer, heatbem_operators::Error>,
    ) -> Result<FastLayer, Error> {
        self.share(Boundary::FOOTPRINT.fast, self.others.max(1), build)
    }

    /// Gives `build` one of so many `shares` of the bytes that are left when each unknown has taken `each`.
    fn share<T>(
        &self,
        each: u64,
        shares: u64,
        build: impl FnOnce(u64) -> Result<T, heatbem_operators::Error>,
    ) -> Result<T, Error> {
        let budget = self.solver.budget();
        let taken = self.unknowns().saturating_mul(each);
        build(budget.saturating_sub(taken) / shares).map_err(|error| match error {
            heatbem_operators::Error::OutOfMemory { needed, .. } => {
                let needed = needed.saturating_mul(shares).saturating_add(taken);
                Error::OutOfMemory { elements: self.elements, needed, budget }
            }
            error => error.into(),
        })
    }

    /// Whether dense matrices of so many bytes each fit.
    fn has_room_for(&self, bytes: u64) -> bool {
        let taken = self.unknowns().saturating_mul(Boundary::FOOTPRINT.dense);
        bytes.saturating_mul(1 + self.others).saturating_add(taken) <= self.solver.budget()
    }

    /// Whether the choice is open and the dense matrix affordable, from the start or after GMRES has failed.
    pub fn may_choose_dense(&self) -> bool {
        self.solver.chosen_operator() == Operator::Auto
            && self.unknowns() <= FALLBACK
            && self.has_room_for(8 * self.unknowns().pow(2))
    }

    /// Whether dense matrices can precondition a fast operator: they take at most a third of the memory.
    pub fn suits_a_coarse_solve(&self) -> bool {
        self.unknowns() <= COARSE && self.has_room_for(12 * self.unknowns().pow(2))
    }

    /// Whether the dense matrix fits, and is the faster for one solve with sums of this `accuracy`.
    pub fn suits_one_solve(&self, accuracy: f64) -> bool {
        let most = if self.solver.polynomial_degree() != Degree::CONSTANT {
            POLYNOMIAL_CROSSOVER
        } else if accuracy < 0.99e-6 {
            STRICT_CROSSOVER
        } else {
            CROSSOVER
        };
        self.unknowns() <= most && self.may_choose_dense()
    }

    /// The same for all the solves of an estimate.
    pub fn suits_an_estimate(&self, mesh: &Mesh, is_mixed: bool) -> bool {
        let functions = self.solver.polynomial_degree().functions();
        let mut unknowns = 0.0;
        let mut entries = 0.0;
        let mut cost = 0.0;
        for elements in slab_sizes(mesh.frame(), mesh.elements()) {
            let size = (elements * functions) as f64;
            unknowns += size;
            entries += size * unknowns;
            // A third of the cube for this degree, and a third of that for the lower one.
            cost += ENTRY_COST * size * unknowns + 0.45 * size.powi(3);
        }
        if is_mixed {
            // They may take half the memory.
            cost <= MIXED_FACTOR * FAST_COST * unknowns && self.has_room_for((16.0 * entries) as u64)
        } else {
            cost <= FAST_COST * unknowns && self.may_choose_dense()
        }
    }
}
