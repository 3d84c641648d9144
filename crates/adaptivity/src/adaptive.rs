//! The adaptive loop: solve, estimate, mark, refine.

use std::fmt;
use std::iter::FusedIterator;
use std::time::Instant;

use heatbem_assembly::{Degree, Problem, Solver};
use heatbem_mesh::Boundary;
use heatbem_mesh::solid::Surface;

use crate::accuracy::request::Request;
use crate::options::Options;
use crate::to_accuracy::Run;
use crate::{Domain, Error, Extreme, Progress, Refinement, Step, Time, by_eta};

/// The adaptive algorithm, as an iterator over its steps.
///
/// Each step solves on the current mesh and computes the Faermann indicators; the next one starts by
/// refining that mesh by a [`Strategy`](crate::Strategy). The iterator ends after the step whose [`Step::stop`] is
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
/// [`Error::OtherBoundary`], [`Error::OtherEndTime`], or for an extreme one such as [`Error::ExtremePlace`].
/// Data that is not finite and a solve that does not converge give [`Error::Assembly`]. A step that
/// would exceed the solver's memory budget, be it only for h − h/2, is not begun; its error is one
/// with [`Error::is_out_of_memory`].
#[must_use = "nothing is computed until the steps are iterated over"]
pub struct Adaptive<D: Domain = Boundary> {
    options: Options<D>,
    state: State<D>,
}

enum State<D: Domain> {
    Fresh,
    ByEta { start: Instant, last: Step<D> },
    ToAccuracy(Box<Run<D>>),
    Ended,
}

impl Adaptive<Surface> {
    /// The same as [`new`](Self::new), for a problem in three dimensions.
    ///
    /// ```
    /// use heatbem_adaptivity::Adaptive;
    /// use heatbem_assembly::solid::Problem;
    /// use heatbem_mesh::solid::Surface;
    ///
    /// let problem = Problem::new(Surface::cuboid([0.0; 3], [1.0; 3])?, 0.1)?.dirichlet_value(1.0);
    /// let step = Adaptive::solid(&problem).probes([[0.1, 0.5, 0.5, 0.5]]).accuracy(1e-2).last().expect("a step")?;
    /// assert!((step.solution().temperature(0.1, [0.5; 3])? - 0.8932).abs() < 1e-2);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn solid(problem: &Problem<Surface>) -> Self {
        Self::new(problem)
    }
}

impl<D: Domain> Adaptive<D> {
    /// The loop for `problem`: anisotropic, with θ = 0.9, from its [coarsest mesh](Problem::mesh). With neither
    /// [`until`](Self::until) nor [`tolerance`](Self::tolerance) it stops at 2,000 elements.
    pub fn new(problem: &Problem<D>) -> Self {
        Self { options: Options::new(problem), state: State::Fresh }
    }

    /// Sets which elements are split, and how.
    pub fn refinement(mut self, refinement: Refinement) -> Self {
        self.options.strategy.refinement = refinement;
        self
    }

    /// Keeps κ h_t within a factor two of h_x², as [`Strategy::parabolic`](crate::Strategy::parabolic) describes. The initial
    /// mesh is refined to that scaling too, unless it was given by [`mesh`](Self::mesh).
    pub fn parabolic(mut self, parabolic: bool) -> Self {
        self.options.parabolic = parabolic;
        self
    }

    /// Sets the marking parameter θ in (0, 1].
    pub fn theta(mut self, theta: f64) -> Self {
        self.options.strategy = self.options.strategy.theta(theta);
        self
    }

    /// Stops after the first step with at least this many elements. One solves once.
    pub fn until(mut self, elements: usize) -> Self {
        self.options.until = Some(elements);
        self
    }

    /// Stops after the first step with η ≤ `tolerance`, which must be positive. η has the units of
    /// temperature × length.
    pub fn tolerance(mut self, tolerance: f64) -> Self {
        self.options.tolerance = Some(tolerance);
        self
    }

    /// Refines for the temperature at the [`probes`](Self::probes), and stops once it is within `accuracy` at each, in
    /// the units of temperature. Without probes it holds at the [default ones](crate::default_probes).
    ///
    /// The loop then chooses the degree, unless it has been set, and its own refinement, and computes no η. It also
    /// takes the heat flows and the [`field`](Self::field) to 1%, if that costs little; [`Step::errors`] tells whether
    /// they are. An accuracy that is out of reach ends the run with its best step and a [`Stop`](crate::Stop) that is no success.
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
    pub fn accuracy(mut self, accuracy: f64) -> Self {
        self.options.accuracy = Some(Request::Kelvin(accuracy));
        self
    }

    /// Runs to an [`accuracy`](Self::accuracy) of 0.1% of the range of the temperatures, and in three dimensions 1%. The run
    /// finds that range itself, and [`Step::accuracy`] tells the result. A speck or a stripe of the data widens it only as
    /// far as the probes feel that.
    ///
    /// ```
    /// use heatbem_adaptivity::Adaptive;
    /// use heatbem_assembly::Problem;
    /// use heatbem_mesh::Boundary;
    ///
    /// let problem = Problem::new(Boundary::circle([0.0, 0.0], 1.0)?, 0.1)?.initial_value(20.0).dirichlet_value(100.0);
    /// let last = Adaptive::new(&problem).default_accuracy().last().expect("a run has a step")?;
    /// assert_eq!(last.accuracy(), Some(0.08));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn default_accuracy(mut self) -> Self {
        self.options.accuracy = Some(Request::Default);
        self
    }

    /// Runs to an [`accuracy`](Self::accuracy) that is, at each time, this `share` of the largest change since time 0 among the
    /// probes of that time. With an `accuracy` as well, the looser of the two holds. In a steady state it is a share of the span.
    pub fn relative_accuracy(mut self, share: f64) -> Self {
        self.options.relative_accuracy = Some(share);
        self
    }

    /// Sets how a run to an accuracy treats time.
    pub fn time(mut self, time: Time) -> Self {
        self.options.time = time;
        self
    }

    /// Sets the times and points `[t, x, y]`, or `[t, x, y, z]`, at which the [`accuracy`](Self::accuracy) holds, and at which
    /// [`Step::errors`] are sharp.
    pub fn probes(mut self, probes: impl IntoIterator<Item = D::Probe>) -> Self {
        self.options.probes = probes.into_iter().collect();
        self
    }

    /// Sets the extremes to find. The [`accuracy`](Self::accuracy) holds for them as for the probes, and [`Step::extremes`] gives
    /// them. With extremes, a run without probes chooses none.
    ///
    /// ```
    /// use heatbem_adaptivity::{Adaptive, Extreme};
    /// use heatbem_assembly::{Condition, Material, Problem, TimeSeries};
    /// use heatbem_mesh::Boundary;
    ///
    /// // A block takes in a flux of 1 through its bottom until t = 0.01.
    /// let block = Boundary::polygon(&[[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]])?;
    /// let pulse = TimeSeries::new([[0.0, 1.0], [0.01, 1.0], [0.01, 0.0], [1.0, 0.0]])?;
    /// let problem = Problem::new(block, 1.0)?.material(Material::new(1.0, 1.0)?);
    /// let problem = problem.default_condition(Condition::insulated()).condition([0], Condition::flux(pulse));
    /// let last = Adaptive::new(&problem).extremes([Extreme::max()]).accuracy(1e-5).last().expect("a run has a step")?;
    ///
    /// // A half space gets to 2 √(t/π).
    /// let peak = last.extremes()?[0];
    /// let [t, _, y] = peak.probe;
    /// assert_eq!([t, y], [0.01, 0.0]);
    /// assert!((peak.temperature - 0.112_837_917).abs() <= peak.error && peak.error <= 1e-5);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn extremes(mut self, extremes: impl IntoIterator<Item = Extreme>) -> Self {
        self.options.extremes = extremes.into_iter().collect();
        self
    }

    /// Sets whether a run to an accuracy also takes the temperature next to the boundary and early on to 1% of the
    /// span, as a picture of the whole field needs. It does by default. In space, the heat flows are refined for only along
    /// with the field.
    pub fn field(mut self, field: bool) -> Self {
        self.options.field = field;
        self
    }

    /// Sets the degree of the polynomials. By default it is that of the [`solver`](Self::solver), which is constants
    /// unless set, and a run to an accuracy chooses its own.
    pub fn degree(mut self, degree: Degree) -> Self {
        self.options.degree = Some(degree);
        self
    }

    /// Also computes the h − h/2 estimator, by a solve with four times the elements in each step; eight in three
    /// dimensions.
    pub fn hh2(mut self, hh2: bool) -> Self {
        self.options.hh2 = hh2;
        self
    }

    /// Starts from exactly this mesh, which must have the problem's boundary and end time.
    pub fn mesh(mut self, mesh: D::Mesh) -> Self {
        self.options.mesh = Some(mesh);
        self
    }

    /// Tells the first step what an earlier run has found on the same [`mesh`](Self::mesh): the
    /// [density](heatbem_assembly::Solution::density) and η. That saves time on a large mesh, and changes nothing else: values that do
    /// not fit the mesh or the problem are of no use, but do no harm.
    pub fn earlier_result(mut self, density: Vec<f64>, eta: f64) -> Self {
        self.options.earlier = Some((density, eta));
        self
    }

    /// Sets the operator, the accuracy and the memory budget of the solves. From the second step on,
    /// the loop sets [`Solver::relative_error`] from the last η. The fast operator solves a first mesh of more
    /// than 5,000 unknowns twice, the first time roughly, to find its η, unless an
    /// [`earlier_result`](Self::earlier_result) has it.
    pub fn solver(mut self, solver: Solver) -> Self {
        self.options.solver = solver;
        self
    }

    /// Calls `report` at the start of each [`Phase`](crate::Phase), on the thread that iterates.
    pub fn progress(mut self, report: impl Fn(Progress) + Send + Sync + 'static) -> Self {
        self.options.progress = Some(Box::new(report));
        self
    }
}

impl<D: Domain> Adaptive<D> {
    fn first_step(&mut self) -> Result<Step<D>, Error> {
        let start = Instant::now();
        self.options.settle()?;
        let Some(accuracy) = self.options.accuracy else {
            let step = by_eta::first_step(&mut self.options, start)?;
            return Ok(self.go_on_from(step, start));
        };
        let run = Run::new(&mut self.options, accuracy, start)?;
        self.pursue(Box::new(run))
    }

    fn pursue(&mut self, mut run: Box<Run<D>>) -> Result<Step<D>, Error> {
        let step = run.next_step(&self.options)?;
        if step.stop.is_none() {
            self.state = State::ToAccuracy(run);
        }
        Ok(step)
    }

    fn go_on_from(&mut self, step: Step<D>, start: Instant) -> Step<D> {
        if step.stop.is_none() {
            self.state = State::ByEta { start, last: step.clone() };
        }
        step
    }
}

impl<D: Domain> Iterator for Adaptive<D> {
    type Item = Result<Step<D>, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        Some(match std::mem::replace(&mut self.state, State::Ended) {
            State::Fresh => self.first_step(),
            State::ByEta { start, last } => {
                by_eta::step_after(&self.options, last, start).map(|step| self.go_on_from(step, start))
            }
            State::ToAccuracy(run) => self.pursue(run),
            State::Ended => return None,
        })
    }
}

impl<D: Domain> FusedIterator for Adaptive<D> {}

impl<D: Domain> fmt::Debug for Adaptive<D> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Adaptive")
            .field("problem", &self.options.problem)
            .field("strategy", &self.options.strategy())
            .field("until", &self.options.until)
            .field("tolerance", &self.options.tolerance)
            .field("accuracy", &self.options.accuracy)
            .field("degree", &self.options.degree)
            .field("hh2", &self.options.hh2)
            .field("solver", &self.options.solver)
            .finish_non_exhaustive()
    }
}
