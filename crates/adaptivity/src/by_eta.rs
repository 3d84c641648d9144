//! The steps of a run by the Faermann estimator η: solve, estimate, mark, refine.

use std::sync::Arc;
use std::time::Instant;

use heatbem_assembly::{Equation, Guess, Solution, Solver};
use heatbem_estimators::{Indicators, faermann, hh2};
use heatbem_mesh::refinable::Refinable;
use heatbem_mesh::{Lineage, Split};

use crate::options::Options;
use crate::step::Measure;
use crate::{Domain, Error, Phase, Step, Stop, Weights};

/// The size at which a run stops that was given neither a size nor a tolerance.
const DEFAULT_UNTIL: usize = 2000;
/// Data that is tabulated worse than this, over its span, has not been resolved: its tolerance is a thousandth of that.
const UNRESOLVED: f64 = 1e-4;
/// A first mesh of up to so many unknowns is solved to full accuracy. That would take a larger one several times the
/// memory of the step that made it.
const FULL_ACCURACY: usize = 5000;
/// A solve that has expected this many times its error need not be repeated. From one step to the next, the loop
/// itself expects about twice.
const MARGIN: f64 = 4.0;

/// A solution with its weighted indicators.
struct Estimated<D: Domain> {
    solution: Solution<D>,
    indicators: Indicators,
}

impl<D: Domain> Estimated<D> {
    fn new(options: &Options<D>, index: usize, solution: Solution<D>) -> Result<Self, Error> {
        options.report(index, solution.mesh().len(), Phase::Estimate);
        let indicators = Weights::new(solution.equation(), solution.mesh()).weigh(faermann(&solution)?)?;
        Ok(Self { solution, indicators })
    }

    fn relative_error(&self) -> f64 {
        relative_error(&self.solution, self.indicators.totals().eta())
    }
}

/// Close to a steady state the flux is small, while the errors of the right-hand side are those of the data.
fn relative_error<D: Domain>(solution: &Solution<D>, eta: f64) -> f64 {
    eta / solution.energy().max(solution.equation().data_size())
}

pub(crate) fn first_step<D: Domain>(options: &mut Options<D>, start: Instant) -> Result<Step<D>, Error> {
    let mesh = options.take_first_mesh()?;
    check_memory(options, &mesh)?;
    options.report(0, mesh.len(), Phase::Prepare);
    let equation = Equation::new(&options.problem, D::frame(&mesh))?;
    options.report(0, mesh.len(), Phase::Solve);
    let estimated = if is_small(options, &mesh) || equation.solves_directly(&mesh, &options.solver)? {
        Estimated::new(options, 0, equation.solve(&mesh, &options.solver)?)?
    } else {
        solve_large_first_mesh(options, &equation, &mesh)?
    };
    finish(options, 0, estimated, start)
}

/// Solves roughly to find η, and again if that was too rough for it.
fn solve_large_first_mesh<D: Domain>(
    options: &mut Options<D>,
    equation: &Equation<D>,
    mesh: &D::Mesh,
) -> Result<Estimated<D>, Error> {
    let fits = |(density, eta): &(Vec<f64>, f64)| {
        density.len() == mesh.len() && density.iter().all(|value| value.abs() < 1e100) && *eta > 0.0
    };
    let (guess, expected) = match options.earlier.take().filter(fits) {
        Some((density, eta)) => (Guess::density(density), eta / equation.data_size()),
        None => (Guess::default(), 1.0),
    };
    let rough =
        Estimated::new(options, 0, equation.solve_from(mesh, &expecting(options, expected), &guess)?)?;
    // The solver stays well below the error that it expects. A guess that is far off, as from another problem, loosens
    // its tolerance.
    let error = rough.relative_error();
    if expected <= MARGIN * error && rough.solution.correction() <= MARGIN * rough.solution.energy() {
        return Ok(rough);
    }
    let guess = rough.solution.as_guess();
    drop(rough);
    Estimated::new(options, 0, equation.solve_from(mesh, &expecting(options, error), &guess)?)
}

pub(crate) fn step_after<D: Domain>(
    options: &Options<D>,
    last: Step<D>,
    start: Instant,
) -> Result<Step<D>, Error> {
    let index = last.index + 1;
    options.report(index, last.mesh().len(), Phase::Refine);
    let mut mesh = last.mesh().clone();
    let lineage = refine(options, &last, &mut mesh)?;
    check_memory(options, &mesh)?;

    let guess = last.solution.prolong(&lineage, &mesh)?;
    let equation = last.solution.equation().clone();
    let solver = expecting(options, relative_error(&last.solution, last.eta()));
    // Unless the caller has kept it, the last solution's memory is free for this solve.
    drop(last);
    options.report(index, mesh.len(), Phase::Solve);
    let solution = equation.solve_from(&mesh, &solver, &guess)?;
    drop(guess);
    finish(options, index, Estimated::new(options, index, solution)?, start)
}

/// Refines `mesh`, which is that of the `last` step.
fn refine<D: Domain>(options: &Options<D>, last: &Step<D>, mesh: &mut D::Mesh) -> Result<Lineage, Error> {
    let indicators = last.indicators().expect("a run by eta has indicators");
    let marking = Weights::new(last.solution.equation(), last.mesh()).for_marking(indicators)?;
    let strategy = options.strategy().max_elements(options.solver.max_elements::<D>());
    strategy.refine_for::<D>(mesh, &marking, last.solution.degree())
}

/// The solver, told what discretization error to expect.
fn expecting<D: Domain>(options: &Options<D>, relative_error: f64) -> Solver {
    options.solver.clone().relative_error(relative_error)
}

fn is_small<D: Domain>(options: &Options<D>, mesh: &D::Mesh) -> bool {
    mesh.len() * D::basis(options.solver.polynomial_degree()).functions() <= FULL_ACCURACY
}

/// Whether all solves of a step on `mesh` fit the memory budget.
fn check_memory<D: Domain>(options: &Options<D>, mesh: &D::Mesh) -> Result<(), Error> {
    let pieces = if options.hh2 { Split::Both.pieces(D::Mesh::DIMENSIONS) } else { 1 };
    Ok(options.solver.check_size::<D>(mesh.len() * pieces)?)
}

fn finish<D: Domain>(
    options: &Options<D>,
    index: usize,
    estimated: Estimated<D>,
    start: Instant,
) -> Result<Step<D>, Error> {
    let hh2 = options.hh2.then(|| estimate_hh2(options, index, &estimated)).transpose()?;
    let stop = stop(options, &estimated)?;
    Ok(Step {
        index,
        solution: estimated.solution,
        hh2,
        seconds: start.elapsed().as_secs_f64(),
        stop,
        probes: options.probes.clone(),
        extremes: options.extremes.clone(),
        measure: Measure::Faermann(Arc::new(estimated.indicators), options.solver.clone()),
    })
}

fn estimate_hh2<D: Domain>(
    options: &Options<D>,
    index: usize,
    estimated: &Estimated<D>,
) -> Result<f64, Error> {
    let mesh = estimated.solution.mesh();
    options.report(index, mesh.len(), Phase::Hh2);
    // The errors of the solve enter h − h/2 in the first order, so it is solved as if it were small.
    let solver = if index == 0 && is_small(options, mesh) {
        options.solver.clone()
    } else {
        expecting(options, estimated.relative_error().min(1e-3))
    };
    Ok(hh2(&estimated.solution, &solver)?)
}

fn stop<D: Domain>(
    options: &Options<D>,
    Estimated { solution, indicators }: &Estimated<D>,
) -> Result<Option<Stop>, Error> {
    let eta = indicators.totals().eta();
    let until = options.until.or(options.tolerance.is_none().then_some(DEFAULT_UNTIL));
    // A residual of data that is not resolved tells nothing by vanishing.
    let exact = if solution.equation().data_error() > UNRESOLVED { Stop::Noise } else { Stop::Exact };
    Ok(if eta == 0.0 {
        Some(exact)
    } else if options.tolerance.is_some_and(|tolerance| eta <= tolerance) {
        Some(Stop::Tolerance)
    } else if eta <= solution.equation().noise() {
        Some(if options.tolerance.is_some() { Stop::Noise } else { exact })
    } else if until.is_some_and(|until| solution.mesh().len() >= until) {
        Some(Stop::Size)
    } else {
        options.strategy().is_stalled(solution.mesh(), indicators)?.then_some(Stop::Stalled)
    })
}
