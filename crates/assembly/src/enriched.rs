//! A Galerkin solution together with the system of the next higher degree, from which its error is estimated.
//!
//! The Legendre polynomials of one degree are among those of the next, so one operator serves both.

use heatbem_kernels::small_matrix::{add_scaled, dot};
use heatbem_mesh::Mesh;
use heatbem_operators::internal::slab_sizes;
use heatbem_operators::{Degree, DenseLayer, Factorization, Layer, LayerOperator};
use rayon::prelude::*;

use crate::equation::Equation;
use crate::error::Error;
use crate::functionals::Functionals;
use crate::gmres::Solved;
use crate::mixed::{Inverse, Mixed, Reduction};
use crate::modes::{Modes, reversed_in_time};
use crate::solution::{Found, Solution};
use crate::solver::Solver;
use crate::spaces::{Part, Spaces};
use crate::system::{Iteration, System};
use crate::terms::Terms;

/// The times of an entry of the dense matrix, and of all solves with the fast operator for each unknown, over that
/// of a multiplication in the factorization. Measured on two cores with AVX2, at degrees 2 to 5.
const ENTRY_COST: f64 = 150.0;
const FAST_COST: f64 = 6e6;
/// A mixed problem takes four times the steps of GMRES or, with thin layers, far more. Its second layer doubles the cost
/// either way.
const MIXED_FACTOR: f64 = 4.0;

/// The solutions of degree p and p + 1 on one mesh. All vectors are in the functions of degree p + 1.
///
/// Solutions are Cauchy data, as for [`Functionals`]. A load has the moments of the residual of the integral equation,
/// and then, unless the temperature is given all round, the coefficients of the flux that the heat exchange lacks.
pub struct Enriched {
    /// Of degree p.
    pub solution: Solution,
    /// Of degree p + 1, less that of degree p.
    pub correction: Vec<f64>,
    /// Of degree p.
    pub coefficients: Vec<f64>,
    /// The load that the solution of degree p leaves, which vanishes up to that degree.
    pub defect: Vec<f64>,
    /// On the functions of degree p + 1.
    pub functionals: Functionals,
    held: Held,
    solver: Solver,
}

enum Held {
    Factors(Factorization),
    Fast(Box<Iteration>),
    Reduced(Factorization, Box<Reduction>),
    Mixed(Box<(Mixed, Inverse)>),
}

/// The solution of degree p, as it is found and in the functions of degree p + 1, with its correction and defect.
struct Both {
    found: Found,
    coefficients: Vec<f64>,
    solved: Solved,
    held: Held,
}

impl Enriched {
    /// Solves `equation` on `mesh`, with the degree of `solver` as p.
    pub fn new(equation: &Equation, mesh: &Mesh, solver: &Solver) -> Result<Self, Error> {
        let (own, is_mixed) = (solver.polynomial_degree(), !equation.problem().is_dirichlet());
        let degree = Degree::new(own.space() + 1, own.time() + 1)?;
        let is_reduced = is_mixed && equation.0.exchange.is_constant();
        let rich = solver.for_mixed(is_mixed && !is_reduced, 1.0).degree(degree);
        rich.check_size(mesh.len())?;
        let (spaces, modes) = (Spaces::new(equation, mesh, degree)?, Modes::new(own, degree));
        let solve = |dense| match is_mixed {
            true if dense && is_reduced => solve_reduced(&spaces, &rich, &modes),
            true => solve_mixed(&spaces, &rich.for_mixed(true, 1.0), &modes, dense),
            false => solve_single_layer(&spaces, &rich, &modes, dense),
        };
        let Both { found, coefficients, solved: Solved { correction, defect, .. }, held } =
            match solve(is_dense(&rich, mesh, is_mixed)) {
                Err(Error::NotConverged { .. }) if rich.may_choose_dense(mesh.len()) => solve(true),
                both => both,
            }?;
        let solution = Solution::new(Spaces::new(equation, mesh, own)?, solver, found)?;
        let functionals = Functionals { spaces, accuracy: solver.summation_accuracy()? };
        Ok(Self { solution, correction, coefficients, defect, functionals, held, solver: rich })
    }

    /// The root mean square of what the polynomials of degree p + 1 miss of the flux that element `e` exchanges, in
    /// space and in time; and the error of that flux from tiles that do not resolve the data.
    pub fn exchange_errors(&self, e: usize) -> ([f64; 2], f64) {
        let Held::Mixed(held) = &self.held else { return ([0.0; 2], 0.0) };
        held.0.exchange_errors(e, &self.coefficients)
    }

    /// For each subdomain, the size of the temperatures in its sums.
    pub fn magnitudes(&self) -> Vec<f64> {
        let Spaces { equation, parts, .. } = &self.functionals.spaces;
        let (n, temperatures) =
            (self.functionals.degree().functions(), self.functionals.spaces.split(&self.coefficients).1);
        let of = |(terms, part): (&Terms, &Part)| {
            let means =
                (0..part.space.elements().len()).filter_map(|i| temperatures.get(part.element(i) * n));
            let given = terms.dirichlet().into_iter().flat_map(|data| &data.range);
            means.chain(given).fold(self.solution.span(), |most, value| most.max(value.abs()))
        };
        equation.0.subdomains.iter().zip(parts).map(of).collect()
    }

    /// Whether each further solve costs about as much as the first.
    pub fn is_iterative(&self) -> bool {
        self.solution.iterations().is_some()
    }

    /// The solutions of degree p + 1 for other loads, to the few digits that an estimate needs.
    pub fn solve(&self, loads: &[&[f64]]) -> Result<Vec<Vec<f64>>, Error> {
        match &self.held {
            Held::Factors(factors) => Ok(factors.solve_all(loads)?),
            Held::Fast(iteration) => loads.par_iter().map(|load| iteration.solve_roughly(load)).collect(),
            Held::Reduced(factors, reduction) => {
                let loads: Vec<_> = loads.iter().map(|load| self.functionals.spaces.split(load).0).collect();
                Ok(factors.solve_all(&loads)?.iter().map(|own| reduction.change(own)).collect())
            }
            Held::Mixed(held) => Ok(held.1.solve(&held.0, loads, self.solver.tolerance().rough())?.0),
        }
    }

    /// The same with the transpose: from the rows of functionals, the vectors whose products with a load are their
    /// values at its solution. They lack the second half where no load has one.
    pub fn solve_transposed(self, loads: &[&[f64]]) -> Result<Vec<Vec<f64>>, Error> {
        let Functionals { spaces: Spaces { mesh, degree, parts, .. }, accuracy } = &self.functionals;
        let space = &parts[0].space;
        let Iteration { operator, inverse, tolerance } = match self.held {
            Held::Factors(factors) => return Ok(factors.solve_transposed(loads)?),
            Held::Reduced(factors, reduction) => {
                let rows: Vec<_> = loads.iter().map(|row| reduction.row(row)).collect();
                return Ok(factors.solve_transposed(&rows.iter().map(Vec::as_slice).collect::<Vec<_>>())?);
            }
            Held::Mixed(held) => return held.1.solve_transposed(held.0, loads),
            Held::Fast(iteration) => *iteration,
        };
        drop(operator);
        let operator = LayerOperator::new(Layer::Single, space, space)?.accuracy(*accuracy);
        let operator = self.solver.hold_fast(mesh.len(), operator, LayerOperator::fast_reversed)?;
        let iteration = Iteration { operator, inverse, tolerance };
        let reversed = |values: &[f64]| reversed_in_time(*degree, values);
        loads.par_iter().map(|load| Ok(reversed(&iteration.solve_roughly(&reversed(load))?))).collect()
    }
}

/// Whether the dense matrix is asked for, or fits and is the faster for all the solves of an estimate.
fn is_dense(solver: &Solver, mesh: &Mesh, is_mixed: bool) -> bool {
    let (sizes, functions) =
        (slab_sizes(mesh.frame(), mesh.elements()), solver.polynomial_degree().functions());
    let (mut unknowns, mut entries, mut cost) = (0.0, 0.0, 0.0);
    for size in sizes.iter().map(|size| (size * functions) as f64) {
        unknowns += size;
        entries += size * unknowns;
        // A third of the cube for this degree, and a third of that for the lower one.
        cost += ENTRY_COST * size * unknowns + 0.45 * size.powi(3);
    }
    !solver.may_compress()
        || match is_mixed {
            true => {
                cost <= MIXED_FACTOR * FAST_COST * unknowns && solver.has_room_for(mesh.len(), entries as u64)
            }
            false => cost <= FAST_COST * unknowns && solver.may_choose_dense(mesh.len()),
        }
}

fn solve_mixed(spaces: &Spaces, solver: &Solver, modes: &Modes, dense: bool) -> Result<Both, Error> {
    let system = Mixed::new(spaces, solver, dense)?;
    let (coefficients, iterations) = system.iterate(modes, &[], solver.tolerance().close())?;
    let (found, defect) = (system.found(modes, &coefficients, iterations), system.defect(&coefficients)?.0);
    // With radiation this is one more step of Newton's method, whose error is the square of the correction.
    let inverse = Inverse::new(&system, &Modes::new(spaces.degree, spaces.degree), &coefficients)?;
    let correction = inverse.solve(&system, &[&defect], solver.tolerance().rough())?.0.swap_remove(0);
    let solved = Solved { correction, defect, iterations };
    Ok(Both { found, coefficients, solved, held: Held::Mixed(Box::new((system, inverse))) })
}

fn solve_reduced(spaces: &Spaces, solver: &Solver, modes: &Modes) -> Result<Both, Error> {
    let (reduction, matrix, load) = Reduction::new(spaces, solver)?;
    let (unknowns, Solved { correction, mut defect, .. }, factors) =
        solve_dense(matrix, &load, |k| modes.holds(k))?;
    defect.resize(spaces.data_len(), 0.0);
    let solved = Solved { correction: reduction.change(&correction), defect, iterations: None };
    let coefficients = reduction.solution(&unknowns);
    let found = Found::new(modes.narrowed(&coefficients), None);
    Ok(Both { found, coefficients, solved, held: Held::Reduced(factors, Box::new(reduction)) })
}

fn solve_single_layer(spaces: &Spaces, solver: &Solver, modes: &Modes, dense: bool) -> Result<Both, Error> {
    let (space, accuracy) = (&spaces.parts[0].space, solver.summation_accuracy()?);
    let system = || match dense {
        true => {
            let operator = LayerOperator::new(Layer::Single, space, space)?.accuracy(accuracy);
            solver.hold_dense(spaces.mesh.len(), operator).map(System::Dense)
        }
        false => System::new(space, &spaces.mesh, solver, false),
    };
    let (load, system) = rayon::join(|| spaces.load(accuracy), system);
    let (load, is_kept) = (load?, |k| modes.holds(k));
    let (coefficients, solved, held) = match system? {
        System::Dense(matrix) => solve_dense(matrix, &load, is_kept)
            .map(|(own, solved, factors)| (own, solved, Held::Factors(factors))),
        System::Fast(iteration) => solve_fast(iteration, &load, is_kept),
    }?;
    let squares = Some([dot(&coefficients, &load); 2]);
    let found = Found { squares, ..Found::new(modes.narrowed(&coefficients), solved.iterations) };
    Ok(Both { found, coefficients, solved, held })
}

fn solve_dense(
    matrix: DenseLayer,
    load: &[f64],
    is_kept: impl Fn(usize) -> bool + Sync,
) -> Result<(Vec<f64>, Solved, Factorization), Error> {
    let [coefficients, defect] = matrix.solve_within(is_kept, load)?;
    let factors = matrix.factorize();
    let correction = factors.solve(&defect)?;
    Ok((coefficients, Solved { correction, defect, iterations: None }, factors))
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
