//! A Galerkin solution together with the system of the next higher degree, from which its error is estimated.
//!
//! The Legendre polynomials of one degree are among those of the next, so one operator serves both.

use heatbem_kernels::small_matrix::add_scaled;
use heatbem_mesh::Mesh;
use heatbem_operators::{Degree, DenseLayer, Factorization, Layer, LayerOperator};
use rayon::prelude::*;

use crate::equation::Equation;
use crate::error::Error;
use crate::functionals::Functionals;
use crate::gmres::Solved;
use crate::solution::Solution;
use crate::solver::Solver;
use crate::system::{Iteration, System};

/// The times of an entry of the dense matrix, and of all solves with the fast operator for each unknown, over that
/// of a multiplication in the factorization. Measured on two cores with AVX2, at degrees 2 to 5.
const ENTRY_COST: f64 = 150.0;
const FAST_COST: f64 = 6e6;

/// The solutions of degree p and p + 1 on one mesh. All vectors are in the functions of degree p + 1.
pub struct Enriched {
    /// Of degree p.
    pub solution: Solution,
    /// Of degree p + 1, less that of degree p.
    pub correction: Vec<f64>,
    /// Of degree p.
    pub coefficients: Vec<f64>,
    /// The moments of the residual of degree p, which vanish up to that degree.
    pub defect: Vec<f64>,
    /// On the functions of degree p + 1.
    pub functionals: Functionals,
    held: Held,
    solver: Solver,
}

enum Held {
    Factors(Factorization),
    Fast(Box<Iteration>),
}

impl Enriched {
    /// Solves `equation` on `mesh`, with the degree of `solver` as p.
    pub fn new(equation: &Equation, mesh: &Mesh, solver: &Solver) -> Result<Self, Error> {
        let own = solver.polynomial_degree();
        let degree = Degree::new(own.space() + 1, own.time() + 1)?;
        let (rich, space) = (solver.clone().degree(degree), equation.space(mesh, degree)?);
        rich.check_size(mesh.len())?;
        let functionals =
            Functionals { mesh: mesh.clone(), space, degree, accuracy: solver.summation_accuracy()? };
        let Functionals { space, accuracy, .. } = &functionals;
        let operator = LayerOperator::new(Layer::Single, space, space)?.accuracy(*accuracy);
        let is_kept = |k: usize| {
            k % (degree.space() + 1) <= own.space()
                && k % degree.functions() / (degree.space() + 1) <= own.time()
        };

        let dense = || rich.hold_dense(mesh.len(), operator).map(System::Dense);
        let system = || match is_dense(&rich, &operator) {
            true => dense(),
            false => System::new(space, mesh, &rich, false),
        };
        let (load, system) = rayon::join(|| equation.load_on(space, degree, *accuracy), system);
        let load = load?;
        let solve = |system| match system {
            System::Dense(matrix) => solve_dense(matrix, &load, is_kept),
            System::Fast(iteration) => solve_fast(iteration, &load, is_kept),
        };
        let (coefficients, Solved { correction, defect, iterations }, held) = match solve(system?) {
            Err(Error::NotConverged { .. }) if rich.may_choose_dense(mesh.len()) => solve(dense()?),
            solved => solved,
        }?;

        let kept = |values: &[f64]| -> Vec<f64> {
            (0..values.len()).filter(|&k| is_kept(k)).map(|k| values[k]).collect()
        };
        let (own_load, own_space) = (kept(&load), equation.space(mesh, own)?);
        let solved = Solved { correction: kept(&coefficients), defect: own_load.clone(), iterations };
        let solution =
            Solution::new(equation, mesh, &own_space, solver, &vec![0.0; own_load.len()], &own_load, solved)?;
        Ok(Self { solution, correction, coefficients, defect, functionals, held, solver: rich })
    }

    /// Whether each further solve costs about as much as the first.
    pub fn is_iterative(&self) -> bool {
        matches!(self.held, Held::Fast(_))
    }

    /// The solutions of degree p + 1 for other loads, to the few digits that an estimate needs.
    pub fn solve(&self, loads: &[&[f64]]) -> Result<Vec<Vec<f64>>, Error> {
        match &self.held {
            Held::Factors(factors) => Ok(factors.solve_all(loads)?),
            Held::Fast(iteration) => loads.par_iter().map(|load| iteration.solve_roughly(load)).collect(),
        }
    }

    /// The same with the transpose of V. With time reversed that is V itself, and P_a changes its sign for odd a.
    pub fn solve_transposed(self, loads: &[&[f64]]) -> Result<Vec<Vec<f64>>, Error> {
        let Functionals { mesh, space, degree, accuracy } = &self.functionals;
        let Iteration { operator, inverse, tolerance } = match self.held {
            Held::Factors(factors) => return Ok(factors.solve_transposed(loads)?),
            Held::Fast(iteration) => *iteration,
        };
        drop(operator);
        let operator = LayerOperator::new(Layer::Single, space, space)?.accuracy(*accuracy);
        let operator = self.solver.hold_fast(mesh.len(), operator, LayerOperator::fast_reversed)?;
        let iteration = Iteration { operator, inverse, tolerance };
        let reversed = |values: &[f64]| -> Vec<f64> {
            let is_odd = |k: usize| k % degree.functions() / (degree.space() + 1) % 2 == 1;
            values.iter().enumerate().map(|(k, &value)| if is_odd(k) { -value } else { value }).collect()
        };
        loads.par_iter().map(|load| Ok(reversed(&iteration.solve_roughly(&reversed(load))?))).collect()
    }
}

/// Whether the dense matrix is asked for, or fits and is the faster for all the solves of an estimate.
fn is_dense(solver: &Solver, operator: &LayerOperator) -> bool {
    let (sizes, functions) = (operator.slab_sizes(), solver.polynomial_degree().functions());
    let (mut unknowns, mut cost) = (0.0, 0.0);
    for size in sizes.iter().map(|size| (size * functions) as f64) {
        unknowns += size;
        // A third of the cube for this degree, and a third of that for the lower one.
        cost += ENTRY_COST * size * unknowns + 0.45 * size.powi(3);
    }
    !solver.may_compress() || cost <= FAST_COST * unknowns && solver.may_choose_dense(sizes.iter().sum())
}

fn solve_dense(
    matrix: DenseLayer,
    load: &[f64],
    is_kept: impl Fn(usize) -> bool + Sync,
) -> Result<(Vec<f64>, Solved, Held), Error> {
    let [coefficients, defect] = matrix.solve_within(is_kept, load)?;
    let factors = matrix.factorize();
    let correction = factors.solve(&defect)?;
    Ok((coefficients, Solved { correction, defect, iterations: None }, Held::Factors(factors)))
}

fn solve_fast(
    iteration: Box<Iteration>,
    load: &[f64],
    is_kept: impl Fn(usize) -> bool + Sync,
) -> Result<(Vec<f64>, Solved, Held), Error> {
    let project =
        |values: &mut [f64]| (0..values.len()).filter(|&k| !is_kept(k)).for_each(|k| values[k] = 0.0);
    let lower = iteration.solve_closely(load, project)?;
    // The correction thus holds the error of that iteration too.
    let mut defect = load.to_vec();
    add_scaled(&mut defect, -1.0, &iteration.operator.apply(&lower.correction)?);
    let solved =
        Solved { correction: iteration.solve_roughly(&defect)?, defect, iterations: lower.iterations };
    Ok((lower.correction, solved, Held::Fast(iteration)))
}
