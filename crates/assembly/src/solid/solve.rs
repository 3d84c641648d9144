//! The Galerkin solve of an equation on one mesh.

use heatbem_kernels::small_matrix::{add_scaled, dot};
use heatbem_mesh::solid::Mesh;
use heatbem_operators::Degree;
use heatbem_operators::internal::{check_finite, check_length};
use heatbem_operators::solid::Space;
use heatbem_operators::solid::internal::{FINEST_ACCURACY, Options, sizes};

use super::cauchy::{Cauchy, defect, in_degree};
use super::data::{Quantity, project};
use super::equation::two_more;
use super::laws::Laws;
use super::projection::Projection;
use super::solution::Parts;
use super::system::{System, lengths};
use super::{Equation, Solution};
use crate::error::Error;
use crate::gmres::Tolerance;
use crate::problem::Method;
use crate::solver::{Operator, Solver};

/// The most elements and unknowns for which the factorization is about as fast as GMRES, and the most unknowns for which
/// it takes over if that fails.
const CROSSOVER: [usize; 2] = [300, 1500];
const FALLBACK: usize = 15_000;
/// What a solve holds for each unknown beside its entries: Krylov vectors, proxies and the data.
const BYTES_EACH: u64 = 2500;
/// The integrals over pairs of triangles that the equation keeps, and those of time.
const CACHE_BYTES: u64 = 800_000_000;
/// GMRES measures the whole surface, of which the surroundings of a probe may hold little. So for an accuracy at probes it
/// goes this much further than the sums.
const CLOSE: f64 = 0.2;
/// Otherwise it stops at this share of their error. Going on would change η by under 0.1%.
const ENOUGH: f64 = 0.5;
/// Newton's method comes down from a start that is k times too hot in about 3.5 ln k steps.
const NEWTON_STEPS: usize = 60;
/// Each of them is solved this far, unless less is left to do.
const NEWTON_GAIN: f64 = 1e-3;

/// A solution, with what has led to it.
pub(super) struct Solved {
    pub solution: Solution,
    pub system: System,
    pub data: Vec<Projection>,
    pub tolerance: Tolerance,
}

impl Equation {
    /// The Galerkin solution among the polynomials of the [solver's degree](Solver::degree) on `mesh`. In space that is
    /// a total degree, of at most 5. Sums are no more accurate than 1e-7.
    ///
    /// # Errors
    /// [`Error::ForeignMesh`], [`Error::Accuracy`], [`Error::SurfaceData`], [`Error::OutOfMemory`],
    /// [`Error::NotConverged`] and [`Error::Operator`]; with radiation also [`Error::NewtonFailed`] and
    /// [`Error::BelowAbsoluteZero`].
    pub fn solve(&self, mesh: &Mesh, solver: &Solver) -> Result<Solution, Error> {
        self.solve_from(mesh, solver, &vec![0.0; mesh.len()])
    }

    /// The same from a `guess`, which saves iterations, and to which [`Solution::correction`] is the distance. It is what
    /// [`Solution::prolong`] gives, or has a value of the density for each element.
    ///
    /// # Errors
    /// Those of [`solve`](Self::solve), [`Error::Length`] and [`Error::NotFinite`].
    pub fn solve_from(&self, mesh: &Mesh, solver: &Solver, guess: &[f64]) -> Result<Solution, Error> {
        Ok(self.solve_for(mesh, solver, guess, false)?.solution)
    }

    /// For an `estimate` of the error, both layers are held and the data has the degree of the unknowns.
    pub(super) fn solve_for(
        &self,
        mesh: &Mesh,
        solver: &Solver,
        guess: &[f64],
        estimate: bool,
    ) -> Result<Solved, Error> {
        let (degree, solver) = (solver.polynomial_degree(), &solver.for_mixed(false, self.leakiness()));
        two_more(degree)?;
        let unknowns = mesh.len() * sizes(degree).iter().product::<usize>();
        let guess = if guess.len() == unknowns || guess.len() == 2 * unknowns {
            guess.to_vec()
        } else {
            check_length(guess, mesh.len()).map(|()| in_degree(guess, Degree::CONSTANT, degree))?
        };
        check_finite(&guess, "the guess")?;
        let solve = |dense| self.solve_with(mesh, solver, &guess, [dense, estimate]);
        let is_open = solver.chosen_operator() == Operator::Auto;
        let is_small = mesh.len() <= CROSSOVER[0] && unknowns <= CROSSOVER[1];
        // Inside the pool, the many short parallel loops need not each wake a thread.
        rayon::scope(|_| match solve(solver.chosen_operator() == Operator::Dense || is_open && is_small) {
            Err(Error::NotConverged { .. }) if is_open && !is_small && unknowns <= FALLBACK => solve(true),
            found => found,
        })
        .map_err(|error| with_size(error, mesh, solver))
    }

    fn solve_with(
        &self,
        mesh: &Mesh,
        solver: &Solver,
        guess: &[f64],
        [dense, estimate]: [bool; 2],
    ) -> Result<Solved, Error> {
        let (problem, degree) = (self.problem(), solver.polynomial_degree());
        let (space, method) = (Space::new(&self.0.workspace, mesh, degree)?, problem.formulation());
        let (n, len, taken) = (space.functions(), space.len(), BYTES_EACH * space.len() as u64);
        if taken > solver.budget() {
            return Err(Error::OutOfMemory { elements: mesh.len(), needed: taken, budget: solver.budget() });
        }
        let memory = (solver.budget() - taken).saturating_sub(CACHE_BYTES.min(solver.budget() / 4));
        let options =
            Options { accuracy: solver.coarse_accuracy()?.max(FINEST_ACCURACY), compress: !dense, memory };
        let full = space.with_degree(if estimate { degree } else { self.data_degree(degree)? })?;
        let data =
            project((problem, mesh), (Quantity::Given, full.degree()), options.accuracy, &self.0.scales)?;
        let mut laws = Laws::new(self, mesh, degree, options.accuracy)?;
        let mut given: Cauchy = [vec![0.0; full.len()], vec![0.0; full.len()]];
        for (element, own) in data.iter().enumerate() {
            let kind = usize::from(laws.is_given(element));
            add_scaled(&mut given[kind][element * full.functions()..], [1.0, -1.0][kind], &own.coefficients);
        }
        let cooling = |k: usize| guess.get(len + k).copied().unwrap_or(0.0);
        let mut z: Vec<f64> =
            (0..len).map(|k| if laws.is_given(k / n) { guess[k] } else { cooling(k) }).collect();
        laws.linearize(&z);
        let (is_direct, start) = (method == Method::Direct, z.clone());
        let kinds = if estimate { [true, is_direct] } else { laws.kinds() };
        let mut system = System::new((mesh, &space, problem.kappa()), (laws, method), kinds, options)?;
        let needs = [0, 1].map(|kind| (kind == 0 || is_direct) && given[kind].iter().any(|&own| own != 0.0));
        let base = match full.degree() == degree && system.holds(needs) {
            true => system.defect(&given)?,
            false => defect([&space, &full], &given, method, options)?,
        };
        let mut tolerance = solver.tolerance();
        tolerance.residual = match estimate {
            true => (CLOSE * tolerance.residual).max(0.1 * FINEST_ACCURACY),
            false => tolerance.residual.max(ENOUGH * options.accuracy),
        };
        let (first_defect, iterations) = newton(&mut system, &base, &mut z, tolerance)?;

        let mut change = z.clone();
        add_scaled(&mut change, -1.0, &start);
        let (masses, lengths) = (space.masses(), lengths(mesh, problem.kappa()));
        let of_element = |(element, length): (usize, f64)| match system.laws.is_given(element) {
            true => dot(&change[element * n..][..n], &first_defect[element * n..]),
            false => (element * n..(element + 1) * n).map(|k| masses[k] * change[k].powi(2) / length).sum(),
        };
        let correction = lengths.enumerate().map(of_element).sum::<f64>().max(0.0).sqrt();
        let energy = problem.is_dirichlet().then(|| (-dot(&z, &base)).max(0.0).sqrt());
        for (sum, own) in given.iter_mut().zip([system.laws.flux(&z), system.laws.cooling(&z)]) {
            add_scaled(sum, 1.0, &in_degree(&own, degree, full.degree()));
        }
        let coldest = given[1].iter().step_by(full.functions()).fold(f64::MIN, |most, &own| own.max(most));
        if system.laws.radiate() && problem.initial_temperature() < coldest {
            let value = problem.initial_temperature() - coldest;
            return Err(Error::BelowAbsoluteZero { what: "a computed temperature", value });
        }
        let options = Options { compress: solver.may_compress(), ..options };
        let parts = Parts::new(
            (self, mesh),
            (degree, full, given),
            options,
            (energy, correction, (!dense).then_some(iterations)),
        );
        Ok(Solved { solution: Solution(parts.into()), system, data, tolerance })
    }
}

/// Names the size of the mesh in an error of memory.
pub(super) fn with_size(error: Error, mesh: &Mesh, solver: &Solver) -> Error {
    match error {
        Error::Operator(heatbem_operators::Error::OutOfMemory { needed, budget }) => {
            let needed = solver.budget().saturating_add(needed - budget);
            Error::OutOfMemory { elements: mesh.len(), needed, budget: solver.budget() }
        }
        error => error,
    }
}

/// Corrects `z` until its defect cancels that of the given data, the `base`: in one step unless a side radiates. Returns
/// the first residual and the steps of GMRES.
fn newton(
    system: &mut System,
    base: &[f64],
    z: &mut [f64],
    tolerance: Tolerance,
) -> Result<(Vec<f64>, usize), Error> {
    let (mut first, mut iterations, mut change) = (Vec::new(), 0, f64::INFINITY);
    let mut goal = tolerance.residual * system.size(base);
    for step in 0..NEWTON_STEPS {
        let mut residual: Vec<f64> = base.iter().map(|own| -own).collect();
        if z.iter().any(|&own| own != 0.0) {
            add_scaled(&mut residual, -1.0, &system.defect(&[system.laws.flux(z), system.laws.cooling(z)])?);
        }
        let (size, radiates) = (system.size(&residual), system.laws.radiate());
        check_finite(&[size], "the residual")?;
        if step == 0 {
            first = residual.clone();
            if goal == 0.0 {
                goal = tolerance.residual * size;
            }
        }
        if size <= goal {
            return Ok((first, iterations));
        }
        let gain = if radiates { (0.5 * goal / size).max(NEWTON_GAIN) } else { goal / size };
        let (correction, steps) =
            system.solve(&residual, false, Tolerance { residual: gain, ..tolerance })?;
        add_scaled(z, 1.0, &correction);
        iterations += steps;
        if !radiates {
            return Ok((first, iterations));
        }
        change = system.laws.cooling(&correction).iter().fold(0.0, |most, own| own.abs().max(most));
        system.laws.linearize(z);
    }
    Err(Error::NewtonFailed { iterations: NEWTON_STEPS, change })
}
