//! The adaptive loop: solve, estimate, mark, refine.

use std::fmt;
use std::iter::FusedIterator;
use std::sync::Arc;
use std::time::Instant;

use heatbem_assembly::{Degree, Problem, Solver};
use heatbem_estimators::Indicators;
use heatbem_mesh::Split;
use heatbem_mesh::refinable::Refinable;

use crate::deepening::{self, deepen};
use crate::dimension::{Dimension, Posed, Pursue, Solved, Wish};
use crate::step::Measure;
use crate::strategy::make_parabolic;
use crate::{Error, Phase, Progress, Refinement, Step, Stop, Strategy};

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

/// The adaptive algorithm, as an iterator over its steps.
///
/// Each step solves on the current mesh and computes the Faermann indicators; the next one starts by
/// refining that mesh by a [`Strategy`]. The iterator ends after the step whose [`Step::stop`] is
/// set, or after the first error. Steps that it has returned stay valid. The meshes are the same from
/// run to run, and for any number of threads.
///
/// # Data that jumps along the boundary
/// The indicators are multiplied by [`Weights`](crate::Weights), which vanish towards such jumps. η, the tolerance and the marking
/// then measure the error in a weighted norm. The h − h/2 estimator is not weighted.
///
/// # Errors
/// Options are checked by the first call of `next`, which returns [`Error::Theta`],
/// [`Error::Tolerance`], [`Error::Accuracy`], [`Error::NeedsEta`], [`Error::DegreeOfAccuracy`], [`Error::UntilZero`],
/// [`Error::OtherBoundary`] or [`Error::OtherEndTime`].
/// Data that is not finite and a solve that does not converge give [`Error::Assembly`]. A step that
/// would exceed the solver's memory budget, be it only for h − h/2, is not begun; its error is one
/// with [`Error::is_out_of_memory`].
#[must_use = "nothing is computed until the steps are iterated over"]
pub struct Adaptive<P: Dimension = Problem> {
    problem: P,
    strategy: Strategy,
    parabolic: bool,
    until: Option<usize>,
    tolerance: Option<f64>,
    accuracy: Option<f64>,
    probes: Arc<[P::Probe]>,
    field: bool,
    degree: Option<Degree>,
    hh2: bool,
    mesh: Option<P::Mesh>,
    /// The density and η of an earlier run on that mesh.
    earlier: Option<(Vec<f64>, f64)>,
    solver: Solver,
    progress: Option<Box<dyn Fn(Progress) + Send + Sync>>,
    state: State<P>,
}

enum State<P: Dimension> {
    Fresh,
    Running { start: Instant, last: Step<P> },
    Pursuing { start: Instant, index: usize, pursuit: Box<P::Pursuit> },
    Ended,
}

impl Adaptive {
    /// The loop for `problem`: anisotropic, with θ = 0.9, from [`Mesh::new`](heatbem_mesh::Mesh::new). With neither
    /// [`until`](Self::until) nor [`tolerance`](Self::tolerance) it stops at 2,000 elements.
    pub fn new(problem: &Problem) -> Self {
        Self::of(problem)
    }
}

impl<P: Dimension> Adaptive<P> {
    /// The same for a problem of either [`Dimension`].
    pub fn of(problem: &P) -> Self {
        Self {
            problem: problem.clone(),
            strategy: Strategy::new(Refinement::default()),
            parabolic: false,
            until: None,
            tolerance: None,
            accuracy: None,
            probes: Arc::new([]),
            field: true,
            degree: None,
            hh2: false,
            mesh: None,
            earlier: None,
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

    /// Refines for the temperature at the [`probes`](Self::probes), and stops once it is within `accuracy` at each, in
    /// the units of temperature. Without probes it holds at the [default ones](crate::default_probes).
    ///
    /// The loop then chooses the degree, unless it has been set, and its own refinement, and computes no η. It also
    /// takes the heat flows and the [`field`](Self::field) to 1%, if that costs little; [`Step::errors`] tells whether
    /// they are. An accuracy that is out of reach ends the run with its best step and a [`Stop`] that is no success.
    /// [`until`](Self::until) still bounds the size. A given [`mesh`](Self::mesh) is graded towards the probes if need be.
    ///
    /// ```
    /// use heatbem_adaptivity::{Adaptive, Stop};
    /// use heatbem_assembly::Problem;
    /// use heatbem_mesh::Boundary;
    ///
    /// let bar = Boundary::polygon(&[[0.0, 0.0], [0.1, 0.0], [0.1, 0.05], [0.0, 0.05]])?;
    /// let problem = Problem::new(bar, 60.0)?.diffusivity(1.1e-5).initial_value(293.0).dirichlet_value(373.0);
    /// let last = Adaptive::new(&problem).probes([[60.0, 0.05, 0.025]]).accuracy(1e-3).last().expect("a run has a step")?;
    ///
    /// // The Fourier series gives 368.01534 K.
    /// assert_eq!(last.stop(), Some(Stop::Accuracy));
    /// assert!((last.solution().temperature(60.0, [0.05, 0.025])? - 368.01534).abs() < 1e-3);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn accuracy(self, accuracy: f64) -> Self {
        Self { accuracy: Some(accuracy), ..self }
    }

    /// Sets the times and points `[t, x, y]`, or `[t, x, y, z]`, at which the [`accuracy`](Self::accuracy) holds, and at which
    /// [`Step::errors`] are sharp.
    pub fn probes(self, probes: impl IntoIterator<Item = P::Probe>) -> Self {
        Self { probes: probes.into_iter().collect(), ..self }
    }

    /// Sets whether a run to an accuracy also takes the temperature next to the boundary and early on to 1% of the
    /// span, as a picture of the whole field needs. It does by default.
    pub fn field(self, field: bool) -> Self {
        Self { field, ..self }
    }

    /// Sets the degree of the polynomials. By default it is that of the [`solver`](Self::solver), which is constants
    /// unless set, and a run to an accuracy chooses its own.
    pub fn degree(self, degree: Degree) -> Self {
        Self { degree: Some(degree), ..self }
    }

    /// Also computes the h − h/2 estimator, by a solve with four times the elements in each step; eight in three
    /// dimensions.
    pub fn hh2(self, hh2: bool) -> Self {
        Self { hh2, ..self }
    }

    /// Starts from exactly this mesh, which must have the problem's boundary and end time.
    pub fn mesh(self, mesh: P::Mesh) -> Self {
        Self { mesh: Some(mesh), ..self }
    }

    /// Tells the first step what an earlier run has found on the same [`mesh`](Self::mesh): the
    /// [density](heatbem_assembly::Solution::density) and η. That saves time on a large mesh, and changes nothing else: values that do
    /// not fit the mesh or the problem are of no use, but do no harm.
    pub fn earlier_result(self, density: Vec<f64>, eta: f64) -> Self {
        Self { earlier: Some((density, eta)), ..self }
    }

    /// Sets the operator, the accuracy and the memory budget of the solves. From the second step on,
    /// the loop sets [`Solver::relative_error`] from the last η. The fast operator solves a first mesh of more
    /// than 5,000 unknowns twice, the first time roughly, to find its η, unless an
    /// [`earlier_result`](Self::earlier_result) has it.
    pub fn solver(self, solver: Solver) -> Self {
        Self { solver, ..self }
    }

    /// Calls `report` at the start of each [`Phase`], on the thread that iterates.
    pub fn progress(self, report: impl Fn(Progress) + Send + Sync + 'static) -> Self {
        Self { progress: Some(Box::new(report)), ..self }
    }

    fn strategy(&self) -> Strategy {
        if self.parabolic { self.strategy.parabolic(P::scaling(&self.problem)) } else { self.strategy }
    }

    fn report(&self, step: usize, mesh: &P::Mesh, phase: Phase) {
        if let Some(report) = &self.progress {
            report(Progress { step, elements: mesh.len(), phase });
        }
    }

    fn check_options(&self) -> Result<(), Error> {
        self.strategy().check()?;
        if let Some(tolerance) = self.tolerance.filter(|x| !(x.is_finite() && *x > 0.0)) {
            return Err(Error::Tolerance(tolerance));
        }
        if let Some(accuracy) = self.accuracy {
            let conflicts = [
                (self.tolerance.is_some(), "a tolerance"),
                (self.hh2, "h - h/2"),
                (self.parabolic, "parabolic scaling"),
                (self.strategy.refinement != Refinement::default(), "another refinement"),
            ];
            if !(accuracy.is_finite() && accuracy > 0.0) {
                return Err(Error::Accuracy(accuracy));
            } else if let Some((_, option)) = conflicts.into_iter().find(|conflict| conflict.0) {
                return Err(Error::NeedsEta(option));
            } else if self.degree.is_some_and(|degree| degree.space().max(degree.time()) == Degree::MAX) {
                return Err(Error::DegreeOfAccuracy(Degree::MAX - 1));
            }
        }
        if self.until == Some(0) { Err(Error::UntilZero) } else { Ok(()) }
    }

    fn is_small(&self, mesh: &P::Mesh) -> bool {
        mesh.len() * P::functions(self.solver.polynomial_degree()) <= FULL_ACCURACY
    }

    /// Whether all solves of a step on `mesh` fit the memory budget.
    fn check_memory(&self, mesh: &P::Mesh) -> Result<(), Error> {
        Ok(self
            .solver
            .check_size(mesh.len() * if self.hh2 { Split::Both.pieces(P::Mesh::DIMENSIONS) } else { 1 })?)
    }

    fn initial_mesh(&mut self) -> Result<P::Mesh, Error> {
        let problem = &self.problem;
        let Some(mesh) = self.mesh.take() else {
            let mut mesh = P::first_mesh(problem)?;
            if self.parabolic {
                make_parabolic(&mut mesh, P::scaling(problem), self.solver.max_elements())?;
            }
            return Ok(mesh);
        };
        P::check_mesh(problem, &mesh)?;
        Ok(mesh)
    }

    /// Checks the options, and settles the degree between them and the solver.
    fn prepare(&mut self) -> Result<(), Error> {
        let own = self.solver.polynomial_degree();
        self.degree = self.degree.or((own != Degree::CONSTANT).then_some(own));
        self.solver = self.solver.clone().degree(self.degree.unwrap_or(own));
        self.check_options()
    }

    fn start_pursuit(&mut self, accuracy: f64) -> Result<Box<P::Pursuit>, Error> {
        self.prepare()?;
        let (is_given, mesh) = (self.mesh.is_some(), self.initial_mesh()?);
        self.report(0, &mesh, Phase::Prepare);
        if self.probes.is_empty() {
            self.probes = P::default_probes(&self.problem).into();
        }
        let wish = Wish {
            probes: self.probes.to_vec(),
            accuracy,
            field: self.field,
            degree: self.degree,
            until: self.until,
        };
        Ok(Box::new(P::Pursuit::start(&self.problem, mesh, is_given, &self.solver, wish)?))
    }

    fn pursue(
        &mut self,
        mut pursuit: Box<P::Pursuit>,
        index: usize,
        start: Instant,
    ) -> Result<Step<P>, Error> {
        let mut next = || {
            if index > 0 {
                self.report(index, pursuit.mesh(), Phase::Refine);
                pursuit.refine()?;
            }
            self.report(index, pursuit.mesh(), Phase::Solve);
            pursuit.solve()
        };
        let round = next().or_else(|error| pursuit.fallback().ok_or(error))?;
        if round.stop.is_none() {
            self.state = State::Pursuing { start, index: index + 1, pursuit };
        }
        let solution = round.solution;
        let [eta_x, eta_t, zeta_x, zeta_t] = [0; 4].map(|_| vec![0.0; solution.mesh().len()]);
        Ok(Step {
            index,
            solution,
            indicators: Arc::new(Indicators::new(eta_x, eta_t, zeta_x, zeta_t)?),
            hh2: None,
            seconds: start.elapsed().as_secs_f64(),
            stop: round.stop,
            probes: self.probes.clone(),
            measure: Measure::Goals(round.errors, round.error),
        })
    }

    fn first_step(&mut self, start: Instant) -> Result<Step<P>, Error> {
        self.prepare()?;
        let mesh = self.initial_mesh()?;
        self.check_memory(&mesh)?;
        self.report(0, &mesh, Phase::Prepare);
        let equation = P::equation(&self.problem, &mesh)?;
        self.report(0, &mesh, Phase::Solve);
        if self.is_small(&mesh) || self.solver.is_dense(mesh.len()) {
            return self.finish_step(0, equation.solve(&mesh, &self.solver, None)?, None, start);
        }
        let fits = |(density, eta): &(Vec<f64>, f64)| {
            density.len() == mesh.len() && density.iter().all(|value| value.abs() < 1e100) && *eta > 0.0
        };
        let (guess, expected) = match self.earlier.take().filter(fits) {
            Some((density, eta)) => (density, eta / equation.data_size()),
            None => (vec![0.0; mesh.len()], 1.0),
        };
        let rough = equation.solve(&mesh, &self.solver.clone().relative_error(expected), Some(&guess))?;
        let indicators = P::estimate(&rough)?;
        let eta = indicators.totals().eta();
        // The solver stays a thousand times below the error that it expects. A guess that is far off, as from
        // another problem, loosens its tolerance.
        let is_enough = expected <= MARGIN * relative_error::<P>(&rough, eta)
            && rough.correction() <= MARGIN * rough.energy();
        if is_enough {
            return self.finish_step(0, rough, Some(indicators), start);
        }
        let (solver, guess) = (self.solver_after(&rough, eta), rough.coefficients().to_vec());
        drop(rough);
        self.finish_step(0, equation.solve(&mesh, &solver, Some(&guess))?, None, start)
    }

    fn step_after(&self, last: Step<P>, start: Instant) -> Result<Step<P>, Error> {
        let index = last.index + 1;
        self.report(index, last.mesh(), Phase::Refine);
        let mut mesh = last.mesh().clone();
        let strategy = self.strategy().max_elements(self.solver.max_elements());
        let marking = P::for_marking(&last.solution, last.indicators())?;
        let mut lineage = strategy.refine_any(&mut mesh, &marking)?;
        if strategy.refinement == Refinement::Anisotropic
            && !self.parabolic
            && deepening::pays::<P>(last.solution.degree())
        {
            let marks = strategy.mark_any(last.mesh(), &marking)?;
            lineage = deepen::<P>(&mut mesh, lineage, &marks, &marking, last.solution.degree())?;
        }
        let guess = last.solution.prolong(&lineage, &mesh)?;
        self.check_memory(&mesh)?;
        let (equation, solver) =
            (last.solution.equation().clone(), self.solver_after(&last.solution, last.eta()));
        // Unless the caller has kept it, the last solution's memory is free for this solve.
        drop(last);
        self.report(index, &mesh, Phase::Solve);
        self.finish_step(index, equation.solve(&mesh, &solver, Some(&guess))?, None, start)
    }

    /// The solver, told what discretization error to expect on a mesh finer than that of `solution`.
    fn solver_after(&self, solution: &P::Solution, eta: f64) -> Solver {
        self.solver.clone().relative_error(relative_error::<P>(solution, eta))
    }

    fn finish_step(
        &self,
        index: usize,
        solution: P::Solution,
        known: Option<Indicators>,
        start: Instant,
    ) -> Result<Step<P>, Error> {
        let mesh = solution.mesh();
        self.report(index, mesh, Phase::Estimate);
        let indicators = known.map_or_else(|| P::estimate(&solution), Ok)?;
        let mut hh2 = None;
        if self.hh2 {
            self.report(index, mesh, Phase::Hh2);
            // The errors of the solve enter h − h/2 in the first order, so it is solved as if it were small.
            let error = relative_error::<P>(&solution, indicators.totals().eta()).min(1e-3);
            let solver = if index == 0 && self.is_small(mesh) {
                self.solver.clone()
            } else {
                self.solver.clone().relative_error(error)
            };
            hh2 = Some(P::hh2(&solution, &solver)?);
        }
        let stop = self.stop(&solution, &indicators)?;
        let seconds = start.elapsed().as_secs_f64();
        Ok(Step {
            index,
            solution,
            indicators: Arc::new(indicators),
            hh2,
            seconds,
            stop,
            probes: self.probes.clone(),
            measure: Measure::Faermann(self.solver.clone()),
        })
    }

    fn stop(&self, solution: &P::Solution, indicators: &Indicators) -> Result<Option<Stop>, Error> {
        let (mesh, eta) = (solution.mesh(), indicators.totals().eta());
        let until = self.until.or(self.tolerance.is_none().then_some(DEFAULT_UNTIL));
        // A residual of data that is not resolved tells nothing by vanishing.
        let exact = if solution.equation().data_error() > UNRESOLVED { Stop::Noise } else { Stop::Exact };
        Ok(if eta == 0.0 {
            Some(exact)
        } else if self.tolerance.is_some_and(|tolerance| eta <= tolerance) {
            Some(Stop::Tolerance)
        } else if eta <= solution.equation().noise() {
            Some(if self.tolerance.is_some() { Stop::Noise } else { exact })
        } else if until.is_some_and(|until| mesh.len() >= until) {
            Some(Stop::Size)
        } else {
            self.strategy().is_stalled_any(mesh, indicators)?.then_some(Stop::Stalled)
        })
    }
}

/// Close to a steady state the flux is small, while the errors of the right-hand side are those of the data.
fn relative_error<P: Dimension>(solution: &P::Solution, eta: f64) -> f64 {
    eta / solution.energy().max(solution.equation().data_size())
}

impl<P: Dimension> Iterator for Adaptive<P> {
    type Item = Result<Step<P>, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        let (start, result) = match std::mem::replace(&mut self.state, State::Ended) {
            State::Fresh => {
                let start = Instant::now();
                if let Some(accuracy) = self.accuracy {
                    return Some(
                        self.start_pursuit(accuracy).and_then(|pursuit| self.pursue(pursuit, 0, start)),
                    );
                }
                (start, self.first_step(start))
            }
            State::Pursuing { start, index, pursuit } => return Some(self.pursue(pursuit, index, start)),
            State::Running { start, last } => (start, self.step_after(last, start)),
            State::Ended => return None,
        };
        if let Ok(step @ Step { stop: None, .. }) = &result {
            self.state = State::Running { start, last: step.clone() };
        }
        Some(result)
    }
}

impl<P: Dimension> FusedIterator for Adaptive<P> {}

impl<P: Dimension> fmt::Debug for Adaptive<P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Adaptive")
            .field("problem", &self.problem)
            .field("strategy", &self.strategy())
            .field("until", &self.until)
            .field("tolerance", &self.tolerance)
            .field("accuracy", &self.accuracy)
            .field("degree", &self.degree)
            .field("hh2", &self.hh2)
            .field("solver", &self.solver)
            .finish_non_exhaustive()
    }
}
