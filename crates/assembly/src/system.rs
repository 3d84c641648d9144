//! The Galerkin system of V on one space, held dense or fast, and solves with it.

use heatbem_kernels::small_matrix::add_scaled;
use heatbem_mesh::Mesh;
use heatbem_operators::internal::Preconditioner;
use heatbem_operators::{DenseLayer, FastLayer, Layer, LayerOperator, Space};

use crate::error::Error;
use crate::gmres::{self, Solved, Tolerance};
use crate::solver::Solver;

pub(crate) enum System {
    Dense(DenseLayer),
    Fast(Box<Iteration>),
}

/// A fast operator with what GMRES needs.
pub(crate) struct Iteration {
    pub operator: FastLayer,
    pub inverse: Preconditioner,
    pub tolerance: Tolerance,
}

impl System {
    /// V on `space`, which holds the polynomials of the solver's degree on `mesh`.
    pub fn new(space: &Space, mesh: &Mesh, solver: &Solver, dense: bool) -> Result<Self, Error> {
        let operator = LayerOperator::new(Layer::Single, space, space)?;
        if dense {
            return solver.hold_dense(mesh.len(), operator).map(Self::Dense);
        }
        let accuracy = solver.summation_accuracy()?;
        let (inverse, operator) = rayon::join(
            || Preconditioner::new(space, mesh, solver.polynomial_degree(), accuracy),
            || solver.hold_fast(mesh.len(), operator.accuracy(accuracy), LayerOperator::fast),
        );
        Ok(Self::Fast(Box::new(Iteration {
            operator: operator?,
            inverse: inverse?,
            tolerance: solver.tolerance(),
        })))
    }

    /// The solution of V x = `load`, as a correction of `guess`.
    pub fn solve(self, load: &[f64], guess: &[f64]) -> Result<Solved, Error> {
        match self {
            Self::Dense(matrix) => {
                let mut defect = load.to_vec();
                add_scaled(&mut defect, -1.0, &matrix.apply(guess)?);
                Ok(Solved { correction: matrix.factorize().solve(&defect)?, defect, iterations: None })
            }
            Self::Fast(iteration) => iteration.solve_to(iteration.tolerance, load, guess, |_| {}),
        }
    }
}

impl Iteration {
    /// The solution for a load of an error estimate.
    pub fn solve_roughly(&self, load: &[f64]) -> Result<Vec<f64>, Error> {
        Ok(self.solve_to(self.tolerance.rough(), load, &vec![0.0; load.len()], |_| {})?.correction)
    }

    /// The solution for a stated accuracy at probes.
    pub fn solve_closely(&self, load: &[f64], project: impl Fn(&mut [f64]) + Sync) -> Result<Solved, Error> {
        self.solve_to(self.tolerance.close(), load, &vec![0.0; load.len()], project)
    }

    /// GMRES in the subspace on which `project` leaves a vector of whole elements as it is.
    fn solve_to(
        &self,
        tolerance: Tolerance,
        load: &[f64],
        guess: &[f64],
        project: impl Fn(&mut [f64]) + Sync,
    ) -> Result<Solved, Error> {
        let Self { operator, inverse, .. } = self;
        let projected = |mut values: Vec<f64>| {
            project(&mut values);
            values
        };
        let Solved { correction, defect, iterations } = gmres::solve(
            &|density| projected(operator.apply_in_order(density)),
            &|residual| projected(inverse.apply(residual)),
            &projected(operator.in_order(load)),
            &projected(operator.in_order(guess)),
            tolerance,
        )?;
        Ok(Solved {
            correction: operator.out_of_order(&correction),
            defect: operator.out_of_order(&defect),
            iterations,
        })
    }
}
