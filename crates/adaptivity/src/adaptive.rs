//! The adaptive loop: solve, estimate, mark, refine.

use std::fmt;
use std::iter::FusedIterator;
use std::sync::Arc;
use std::time::Instant;

use heatbem_assembly::{Equation, Problem, Solution, Solver};
use heatbem_estimators::{Indicators, faermann};
use heatbem_mesh::Mesh;

use crate::strategy::make_parabolic;
use crate::{Error, Phase, Progress, Refinement, Step, Stop, Strategy, Weights};

/// The size at which a run stops that was given neither a size nor a tolerance.
const DEFAULT_UNTIL: usize = 2000;

/// A first mesh of up to this size is solved to full accuracy. That would take a larger one several times the
/// memory of the step that made it.
const FULL_ACCURACY: usize = 5000;

/// The adaptive algorithm, as an iterator over its steps.
///
/// Each step solves on the current mesh and computes the Faermann indicators; the next one starts by
/// refining that mesh by a [`Strategy`]. The iterator ends after the step whose [`Step::stop`] is
/// set, or after the first error. Steps that it has returned stay valid. The meshes are the same from
/// run to run, and for any number of threads.
///
/// # Data that jumps along the boundary
/// The indicators are multiplied by [`Weights`], which vanish towards such jumps. η, the tolerance and the marking
/// then measure the error in a weighted norm. The h − h/2 estimator is not weighted.
///
/// # Errors
/// Options are checked by the first call of `next`, which returns [`Error::Theta`],
/// [`Error::Tolerance`], [`Error::UntilZero`], [`Error::OtherBoundary`] or [`Error::OtherEndTime`].
/// Data that is not finite and a solve that does not converge give [`Error::Assembly`]. A step that
/// would exceed the solver's memory budget, be it only for h − h/2, is not begun; its error is one
/// with [`Error::is_out_of_memory`].
#[must_use = "nothing is computed until the steps are iterated over"]
pub struct Adaptive {
    problem: Problem,
    strategy: Strategy,
    parabolic: bool,
    until: Option<usize>,
    tolerance: Option<f64>,
    hh2: bool,
    mesh: Option<Mesh>,
    solver: Solver,
    progress: Option<Box<dyn Fn(Progress) + Send + Sync>>,
    state: State,
}

#[derive(Debug)]
enum State {
    Fresh,
    Running { start: Instant, last: Step },
    Ended,
}

impl Adaptive {
    /// The loop for `problem`: anisotropic, with θ = 0.9, from [`Mesh::new`]. With neither
    /// [`until`](Self::until) nor [`tolerance`](Self::tolerance) it stops at 2,000 elements.
    pub fn new(problem: &Problem) -> Self {
        Self {
            problem: problem.clone(),
            strategy: Strategy::new(Refinement::default()),
            parabolic: false,
            until: None,
            tolerance: None,
            hh2: false,
            mesh: None,
            solver: Solver::default(),
            progress: None,
            state: State::Fresh,
        }
    }

    /// Sets which elements are split, and how.
    pub fn refinement(mut self, refinement: Refinement) -> Self {
        self.strategy.refinement = refinement;
        self
    }

    /// Keeps κ h_t within a factor two of h_x², as [`Strategy::parabolic`] describes. The initial
    /// mesh is refined to that scaling too, unless it was given by [`mesh`](Self::mesh).
    pub fn parabolic(self, parabolic: bool) -> Self {
        Self { parabolic, ..self }
    }

    /// Sets the marking parameter θ in (0, 1].
    pub fn theta(self, theta: f64) -> Self {
        Self { strategy: self.strategy.theta(theta), ..self }
    }

    /// Stops after the first step with at least this many elements. One solves once.
    pub fn until(self, elements: usize) -> Self {
        Self { until: Some(elements), ..self }
    }

    /// Stops after the first step with η ≤ `tolerance`, which must be positive. η has the units of
    /// temperature × length.
    pub fn tolerance(self, tolerance: f64) -> Self {
        Self { tolerance: Some(tolerance), ..self }
    }

    /// Also computes the h − h/2 estimator, by a solve with four times the elements in each step.
    pub fn hh2(self, hh2: bool) -> Self {
        Self { hh2, ..self }
    }

    /// Starts from exactly this mesh, which must have the problem's boundary and end time.
    pub fn mesh(self, mesh: Mesh) -> Self {
        Self { mesh: Some(mesh), ..self }
    }

    /// Sets the operator, the accuracy and the memory budget of the solves. From the second step on,
    /// the loop sets [`Solver::relative_error`] from the last η. The fast operator solves a first mesh of more
    /// than 5,000 elements twice, the first time roughly, to find its η.
    pub fn solver(self, solver: Solver) -> Self {
        Self { solver, ..self }
    }

    /// Calls `report` at the start of each [`Phase`], on the thread that iterates.
    pub fn progress(self, report: impl Fn(Progress) + Send + Sync + 'static) -> Self {
        Self { progress: Some(Box::new(report)), ..self }
    }

    fn strategy(&self) -> Strategy {
        if self.parabolic { self.strategy.parabolic(self.problem.kappa()) } else { self.strategy }
    }

    fn report(&self, step: usize, mesh: &Mesh, phase: Phase) {
        if let Some(report) = &self.progress {
            report(Progress { step, elements: mesh.len(), phase });
        }
    }

    fn check_options(&self) -> Result<(), Error> {
        self.strategy().check()?;
        if let Some(tolerance) = self.tolerance.filter(|x| !(x.is_finite() && *x > 0.0)) {
            return Err(Error::Tolerance(tolerance));
        }
        if self.until == Some(0) { Err(Error::UntilZero) } else { Ok(()) }
    }

    /// Whether all solves of a step on `mesh` fit the memory budget.
    fn check_memory(&self, mesh: &Mesh) -> Result<(), Error> {
        Ok(self.solver.check_size(mesh.len() * if self.hh2 { 4 } else { 1 })?)
    }

    fn initial_mesh(&mut self) -> Result<Mesh, Error> {
        let problem = &self.problem;
        let Some(mesh) = self.mesh.take() else {
            let mut mesh = Mesh::new(problem.boundary(), problem.end_time())?;
            if self.parabolic {
                make_parabolic(&mut mesh, problem.kappa(), self.solver.max_elements())?;
            }
            return Ok(mesh);
        };
        if mesh.boundary() != problem.boundary() {
            return Err(Error::OtherBoundary);
        }
        if mesh.end_time() != problem.end_time() {
            return Err(Error::OtherEndTime { mesh: mesh.end_time(), problem: problem.end_time() });
        }
        Ok(mesh)
    }

    fn first_step(&mut self, start: Instant) -> Result<Step, Error> {
        self.check_options()?;
        let mesh = self.initial_mesh()?;
        self.check_memory(&mesh)?;
        self.report(0, &mesh, Phase::Prepare);
        let equation = Equation::new(&self.problem, mesh.frame())?;
        self.report(0, &mesh, Phase::Solve);
        if mesh.len() <= FULL_ACCURACY || self.solver.is_dense(mesh.len()) {
            return self.finish_step(0, equation.solve(&mesh, &self.solver)?, start);
        }
        let rough = equation.solve(&mesh, &self.solver.clone().relative_error(1.0))?;
        let (solver, guess) =
            (self.solver_after(&rough, estimate(&rough)?.totals().eta()), rough.coefficients().to_vec());
        drop(rough);
        self.finish_step(0, equation.solve_from(&mesh, &solver, &guess)?, start)
    }

    fn step_after(&self, last: Step, start: Instant) -> Result<Step, Error> {
        let index = last.index + 1;
        self.report(index, last.mesh(), Phase::Refine);
        let mut mesh = last.mesh().clone();
        let strategy = self.strategy().max_elements(self.solver.max_elements());
        let marking = Weights::new(last.solution.equation(), last.mesh()).for_marking(last.indicators())?;
        let guess = last.solution.prolong(&strategy.refine(&mut mesh, &marking)?, &mesh)?;
        self.check_memory(&mesh)?;
        let (equation, solver) =
            (last.solution.equation().clone(), self.solver_after(&last.solution, last.eta()));
        // Unless the caller has kept it, the last solution's memory is free for this solve.
        drop(last);
        self.report(index, &mesh, Phase::Solve);
        self.finish_step(index, equation.solve_from(&mesh, &solver, &guess)?, start)
    }

    /// The solver, told what discretization error to expect on a mesh finer than that of `solution`.
    fn solver_after(&self, solution: &Solution, eta: f64) -> Solver {
        self.solver.clone().relative_error(relative_error(solution, eta))
    }

    fn finish_step(&self, index: usize, solution: Solution, start: Instant) -> Result<Step, Error> {
        let mesh = solution.mesh();
        self.report(index, mesh, Phase::Estimate);
        let indicators = estimate(&solution)?;
        let mut hh2 = None;
        if self.hh2 {
            self.report(index, mesh, Phase::Hh2);
            // The errors of the solve enter h − h/2 in the first order, so it is solved as if it were small.
            let error = relative_error(&solution, indicators.totals().eta()).min(1e-3);
            let solver = if index == 0 && mesh.len() <= FULL_ACCURACY {
                self.solver.clone()
            } else {
                self.solver.clone().relative_error(error)
            };
            hh2 = Some(heatbem_estimators::hh2(&solution, &solver)?);
        }
        let stop = self.stop(&solution, &indicators)?;
        let seconds = start.elapsed().as_secs_f64();
        Ok(Step { index, solution, indicators: Arc::new(indicators), hh2, seconds, stop })
    }

    fn stop(&self, solution: &Solution, indicators: &Indicators) -> Result<Option<Stop>, Error> {
        let (mesh, eta) = (solution.mesh(), indicators.totals().eta());
        let until = self.until.or(self.tolerance.is_none().then_some(DEFAULT_UNTIL));
        Ok(if eta == 0.0 {
            Some(Stop::Exact)
        } else if self.tolerance.is_some_and(|tolerance| eta <= tolerance) {
            Some(Stop::Tolerance)
        } else if eta <= solution.equation().noise() {
            Some(if self.tolerance.is_some() { Stop::Noise } else { Stop::Exact })
        } else if until.is_some_and(|until| mesh.len() >= until) {
            Some(Stop::Size)
        } else {
            self.strategy().is_stalled(mesh, indicators)?.then_some(Stop::Stalled)
        })
    }
}

fn estimate(solution: &Solution) -> Result<Indicators, Error> {
    Weights::new(solution.equation(), solution.mesh()).weigh(faermann(solution)?)
}

/// Close to a steady state the flux is small, while the errors of the right-hand side are those of the data.
fn relative_error(solution: &Solution, eta: f64) -> f64 {
    eta / solution.energy().max(solution.equation().data_size())
}

impl Iterator for Adaptive {
    type Item = Result<Step, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        let (start, result) = match std::mem::replace(&mut self.state, State::Ended) {
            State::Fresh => {
                let start = Instant::now();
                (start, self.first_step(start))
            }
            State::Running { start, last } => (start, self.step_after(last, start)),
            State::Ended => return None,
        };
        if let Ok(step @ Step { stop: None, .. }) = &result {
            self.state = State::Running { start, last: step.clone() };
        }
        Some(result)
    }
}

impl FusedIterator for Adaptive {}

impl fmt::Debug for Adaptive {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Adaptive")
            .field("problem", &self.problem)
            .field("strategy", &self.strategy())
            .field("until", &self.until)
            .field("tolerance", &self.tolerance)
            .field("hh2", &self.hh2)
            .field("solver", &self.solver)
            .finish_non_exhaustive()
    }
}
