//! The rounds of a run to an accuracy: the choice of the degree, and when to stop.

use std::sync::Arc;

use heatbem_assembly::internal::Roughness;
use heatbem_assembly::{Degree, Equation, Solver};
use heatbem_estimators::internal::{Estimate, Goal, GoalEstimator};
use heatbem_mesh::Mesh;

use super::goals::{Goals, Shortfall, Standing};
use super::grading::first_mesh;
use super::plan::Plan;
use super::singularities::Singularities;
use super::splitting::Splitting;
use crate::Error;
use crate::dimension::Wish;
use crate::stop::Stop;

/// The plan aims at this share of the tolerance, so that a poor forecast seldom costs a further step,
const AIM: f64 = 0.5;
/// and at no more than this reduction at once, beyond which the forecast is no good.
const BOLDEST: f64 = 5e-3;
/// The failing goals that a step refines for.
const MOST_GOALS: usize = 128;
/// With so many unknowns for each probe, looking at all probes costs less than the step that it may save.
const LOOK_AT_ALL: usize = 3;
/// A run has stalled when so many steps have not halved the error.
const PATIENCE: usize = 8;
/// Once the probes are within the accuracy, the heat flows and the field get so many more steps while a step
/// costs under a second, and else one.
const EXTRA_STEPS: usize = 5;
const EXTRA_UNKNOWNS: usize = 8000;
/// The accuracy of the sums of the solve that finds the scales, which bears a sensitivity of 10⁵ spans.
const SCOUT_ACCURACY: f64 = 1e-6;
/// The sums are set to cause 3% of the error. A round in which they count this much more is solved again.
const SURPRISE: f64 = 10.0;

/// One solved mesh of a run.
#[derive(Clone, Debug)]
pub(crate) struct Round {
    pub estimate: Arc<Estimate>,
    /// The largest error at the probes, if all were looked at.
    pub error: Option<f64>,
    pub stop: Option<Stop>,
}

pub struct Pursuit {
    equation: Equation,
    /// The mesh of the next round.
    pub mesh: Mesh,
    splitting: Splitting,
    solver: Solver,
    goals: Goals,
    wish: Wish,
    /// The span of the temperatures, and the error at the probes over the accuracy of the sums, as last seen.
    span: f64,
    sensitivity: f64,
    /// The last round's system and the goals that it fails, until the next mesh is made from them.
    pending: Option<(GoalEstimator, Vec<Vec<Shortfall>>)>,
    /// The round with the least error so far, and the error that was last halved with the steps since.
    best: Option<(f64, Arc<Estimate>)>,
    progress: (f64, usize),
    met: Option<Met>,
}

/// The last round that has met the accuracy at the probes; and the steps since the first.
struct Met {
    round: Round,
    steps: usize,
}

impl Pursuit {
    /// Starts from `mesh` or else from the coarsest, graded for the probes.
    pub fn new(equation: &Equation, mesh: Option<Mesh>, solver: &Solver, wish: Wish) -> Result<Self, Error> {
        Roughness::of(equation).check_probes(&wish.probes)?;
        let (mesh, splitting) = first_mesh(equation, mesh, &wish.probes, solver.max_elements())?;
        let goals = Goals::new(equation.problem(), wish.probes.clone(), wish.field);
        let (equation, solver) = (equation.clone(), solver.clone());
        let mut pursuit = Self {
            span: equation.span(),
            sensitivity: equation.span(),
            equation,
            mesh,
            splitting,
            solver,
            goals,
            wish,
            pending: None,
            best: None,
            progress: (f64::INFINITY, 0),
            met: None,
        };
        if !pursuit.equation.is_bounded_by_data() {
            // Constants and linear polynomials tell the scales, at a small part of the cost of a round.
            let solver = pursuit.solver.clone().degree(Degree::CONSTANT).default_accuracy(SCOUT_ACCURACY);
            let estimator = rayon::scope(|_| GoalEstimator::new(&pursuit.equation, &pursuit.mesh, &solver))?;
            pursuit.take_scales(&estimator.estimate)?;
        }
        Ok(pursuit)
    }

    /// With a flux, a source or a side that is not held, only a solution tells the scales.
    fn take_scales(&mut self, estimate: &Estimate) -> Result<(), Error> {
        if !self.equation.is_bounded_by_data() {
            self.span = estimate.solution.span();
            self.sensitivity = estimate.largest_sensitivity(&self.goals.watched())?;
        }
        Ok(())
    }

    /// Goes on from the mesh of the last round towards a higher accuracy.
    pub fn tighten(&mut self, accuracy: f64) {
        (self.wish.accuracy, self.pending, self.met, self.progress) =
            (accuracy, None, None, (f64::INFINITY, 0));
    }

    /// The solver of the next round.
    fn solver(&self) -> Result<Solver, Error> {
        let [relative, of_sums] = [self.span, self.sensitivity]
            .map(|scale| if scale > 0.0 { self.wish.accuracy / scale } else { 1.0 });
        let degree = match self.wish.degree {
            Some(degree) => degree,
            None => degree_for(relative, &self.equation, self.goals.probes.len())?,
        };
        // A little over a tenth, so that rounding does not cost a power of ten a further digit.
        Ok(self.solver.clone().degree(degree).default_accuracy((0.101 * of_sums).clamp(1e-11, 1e-4)))
    }

    /// The unknowns of the next round, with those of the estimate.
    pub fn unknowns(&self) -> Result<usize, Error> {
        let degree = self.solver()?.polynomial_degree();
        Ok(self.mesh.len() * (degree.space() + 2) * (degree.time() + 2))
    }

    /// Makes the next mesh, if the last round has asked for one.
    pub fn refine(&mut self) -> Result<(), Error> {
        let Some((estimator, bundles)) = self.pending.take() else { return Ok(()) };
        let degree = estimator.estimate.solution.degree();
        let weighted =
            |bundle: &Vec<Shortfall>| bundle.iter().map(|own| (own.goal, 1.0 / own.tolerance)).collect();
        let weighted: Vec<_> = bundles.iter().map(weighted).collect();
        let indicators = rayon::scope(|_| estimator.indicators(&weighted))?;
        let probe =
            |own: &Shortfall| if let Goal::Temperature(probe) = own.goal { Some(probe) } else { None };
        let probes: Vec<_> = bundles.iter().flatten().filter_map(probe).collect();
        let singular = Singularities::of(&self.equation).with_probes(&probes);
        let mut plan = Plan::new(&self.mesh, degree, singular, self.splitting);
        for (indicators, bundle) in indicators.iter().zip(&bundles) {
            plan.reduce(indicators, (AIM / bundle[0].ratio).max(BOLDEST));
        }
        let mut mesh = self.mesh.clone();
        plan.carry_out(&mut mesh, self.solver()?.max_elements())?;
        if mesh.len() == self.mesh.len() {
            self.progress.1 = PATIENCE;
        }
        self.mesh = mesh;
        Ok(())
    }

    /// Solves on the mesh, and judges the result.
    pub(crate) fn solve(&mut self) -> Result<Round, Error> {
        // Inside the pool, the many short parallel loops need not each wake a thread.
        rayon::scope(|_| self.solve_in_pool())
    }

    fn solve_in_pool(&mut self) -> Result<Round, Error> {
        let (mut estimator, expected) =
            (GoalEstimator::new(&self.equation, &self.mesh, &self.solver()?)?, self.sensitivity);
        self.take_scales(&estimator.estimate)?;
        if self.sensitivity > SURPRISE * expected {
            drop(estimator);
            estimator = GoalEstimator::new(&self.equation, &self.mesh, &self.solver()?)?;
        }
        let (estimate, accuracy, unknowns) =
            (estimator.estimate.clone(), self.wish.accuracy, self.unknowns()?);
        let is_full = self.wish.until.is_some_and(|until| self.mesh.len() >= until);
        let mut standing = self.goals.at_probes(
            &estimate,
            accuracy,
            is_full || unknowns > LOOK_AT_ALL * self.goals.probes.len(),
        )?;
        let passes = |all: &[Shortfall]| all.iter().all(|own| own.ratio <= 1.0);
        let is_met = passes(&standing.probes);
        let steps = self.met.as_ref().map_or(0, |met| met.steps);
        let has_room = if unknowns <= EXTRA_UNKNOWNS { steps < EXTRA_STEPS } else { is_met && steps == 0 };
        if has_room {
            standing.others = self.goals.elsewhere(&estimate)?;
        }
        self.note(&standing, &estimate);

        let round = |stop| Round { estimate: estimate.clone(), error: standing.error, stop };
        let success = round(Some(if standing.seen <= accuracy { Stop::Accuracy } else { Stop::Noise }));
        let last = if is_met { Some(success) } else { self.met.take().map(|met| met.round) };
        self.met = last.map(|round| Met { round, steps: steps + 1 });
        if let Some(met) =
            self.met.as_ref().filter(|_| is_full || !has_room || is_met && passes(&standing.others))
        {
            Ok(met.round.clone())
        } else if is_full {
            Ok(round(Some(Stop::Size)))
        } else if let Some((_, best)) =
            self.best.clone().filter(|_| self.met.is_none() && self.progress.1 >= PATIENCE)
        {
            let error = self.goals.at_probes(&best, accuracy, true)?.error;
            let stop =
                if error.is_some_and(|error| error <= accuracy) { Stop::Accuracy } else { Stop::Stalled };
            Ok(Round { estimate: best, error, stop: Some(stop) })
        } else {
            let (round, count) = (round(None), estimator.bundles());
            self.pending = Some((estimator, bundle(standing, count)));
            Ok(round)
        }
    }

    /// The last round that has met the accuracy at the probes, which serves if a later one fails.
    pub(crate) fn fallback(&mut self) -> Option<Round> {
        self.met.take().map(|met| met.round)
    }

    fn note(&mut self, standing: &Standing, estimate: &Arc<Estimate>) {
        if self.best.as_ref().is_none_or(|(least, _)| standing.seen < *least) {
            self.best = Some((standing.seen, estimate.clone()));
        }
        let has_halved = standing.seen < 0.5 * self.progress.0;
        self.progress = if has_halved { (standing.seen, 0) } else { (self.progress.0, self.progress.1 + 1) };
    }
}

/// Deals the goals that fail, or nearly, into at most `count` bundles, each with its worst goal first. The probes do
/// not share theirs with the other goals, whose errors lie elsewhere.
fn bundle(Standing { probes, others, .. }: Standing, count: usize) -> Vec<Vec<Shortfall>> {
    let [probes, others] = [probes, others].map(|mut all| {
        let fails = all.first().is_some_and(|worst| worst.ratio > 1.0);
        all.retain(|own| fails && own.ratio > 0.5);
        all.truncate(MOST_GOALS);
        all
    });
    let share = if probes.is_empty() || others.is_empty() { count } else { count / 2 };
    let deal = |all: Vec<Shortfall>| {
        (0..share.min(all.len())).map(move |k| all[k..].iter().step_by(share).copied().collect())
    };
    deal(probes).chain(deal(others)).collect()
}

/// The degree that reaches an accuracy, over the span, soonest on the problems of docs/benchmarks.md: one for every two
/// digits. Probes all over the domain ask for the density itself, whose error falls half as fast as that at one probe.
/// The same holds next to a side whose temperature is unknown, which counts as a digit more. Many short sides have an
/// element each anyway, so that a lower degree in space does, and their corners decide the error. With unknown
/// temperatures that pays only from twice as many: at 25 to 40, linear functions take twice the time of quadratic ones.
fn degree_for(relative: f64, equation: &Equation, probes: usize) -> Result<Degree, Error> {
    let digits = -relative.log10();
    let everywhere = if probes > 100 { 1.0 + (digits - 3.0).max(0.0) } else { 0.0 };
    let boundary = equation.frame().boundary();
    let pieces = boundary.side_count() + 3 * boundary.outlines().len();
    let is_given = equation.problem().is_dirichlet();
    let unknown = if is_given || pieces >= 24 { 0.0 } else { 1.2 };
    let many = if is_given { 24 } else { 48 };
    let time = ((0.5 * (digits + everywhere + unknown) + 0.6) as usize).clamp(2, Degree::MAX - 1);
    let space = time
        .saturating_sub((pieces / many).checked_ilog2().map_or(0, |octaves| 1 + octaves as usize / 2))
        .max(1);
    Ok(Degree::new(space, time).map_err(heatbem_assembly::Error::from)?)
}
