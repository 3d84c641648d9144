//! The rounds of a run to an accuracy in three dimensions: the choice of the degree, and when to stop.

use std::sync::Arc;

use heatbem_assembly::solid::internal::{Estimate, Estimator};
use heatbem_assembly::solid::{Equation, Problem};
use heatbem_assembly::{Degree, Method, Solver};
use heatbem_mesh::solid::Mesh;

use super::Errors;
use super::plan::{grade, refine};
use super::probes::field_probes;
use crate::Error;
use crate::dimension::{Dimension, Outcome, Pursue, Wish};
use crate::stop::Stop;

/// A step aims at this share of the tolerance, so that a poor forecast seldom costs a further one.
const AIM: f64 = 0.5;
/// It marks between these shares of the error. With more, it would split elements that one level of the others outweighs.
const SHARES: [f64; 2] = [0.5, 0.9];
/// The failing goals that a step refines for. They share one dual solve, with the signs that make their errors add up.
const MOST_GOALS: usize = 256;
/// The rough estimate is at most twice the whole one, so that with this ratio to the tolerance a mesh is sure to fail.
const CLEARLY: f64 = 2.0;
/// A run has stalled when so many steps have not halved the error.
const PATIENCE: usize = 6;
/// The field is to be within this share of the span, and the heat totals within it of the largest.
const FIELD_ACCURACY: f64 = 0.01;
/// Once the probes are met they get so many more steps, with as many unknowns as take a few seconds, or so many times
/// those that the probes have needed.
const EXTRA_STEPS: usize = 3;
const EXTRA_UNKNOWNS: usize = 20_000;
const EXTRA_GROWTH: usize = 3;
/// The sums may cause this share of the error.
const SUMS: f64 = 0.101;

pub struct Pursuit {
    equation: Equation,
    mesh: Mesh,
    solver: Solver,
    wish: Wish<[f64; 4]>,
    /// The span of the temperatures, as last seen.
    span: f64,
    degree: Degree,
    guess: Vec<f64>,
    /// The last round's system and the probes that it fails, until the next mesh is made from them.
    pending: Option<(Estimator, Vec<Shortfall>)>,
    /// The error that was last halved, with the steps since.
    progress: (f64, usize),
    /// The last round that has met the accuracy at the probes, and the steps since the first.
    met: Option<((f64, Arc<Estimate>), usize)>,
    /// The unknowns that a step for the field may have.
    room: usize,
}

/// A goal, its error over its tolerance, and its weight in a dual solve.
#[derive(Clone, Copy)]
struct Shortfall {
    goal: Goal,
    ratio: f64,
    weight: f64,
}

#[derive(Clone, Copy)]
enum Goal {
    Temperature([f64; 4]),
    /// The heat through a side over all time.
    Total(usize),
}

impl Shortfall {
    fn new(goal: Goal, changes: [f64; 3], tolerance: f64) -> Self {
        let tolerance = tolerance.max(1e-150);
        let ratio = changes.iter().map(|own| own.abs()).sum::<f64>() / tolerance;
        Self { goal, ratio, weight: (ratio / tolerance).copysign(changes[0] + changes[1]) }
    }
}

/// Those that fail or nearly do, worst first; none if all pass.
fn failing(mut all: Vec<Shortfall>) -> Vec<Shortfall> {
    all.sort_by(|a, b| b.ratio.total_cmp(&a.ratio));
    let fails = all.first().is_some_and(|worst| worst.ratio > 1.0);
    all.retain(|own| fails && own.ratio > AIM);
    // Spread over all of them, since the worst are often neighbours.
    let step = all.len().div_ceil(MOST_GOALS).max(1);
    all.into_iter().step_by(step).collect()
}

fn outcome((error, estimate): (f64, Arc<Estimate>), stop: Option<Stop>) -> Outcome<Problem> {
    Outcome {
        solution: estimate.solution.clone(),
        errors: Errors::of_estimate(estimate),
        error: Some(error),
        stop,
    }
}

impl Pursuit {
    pub(super) fn new(
        equation: Equation,
        mut mesh: Mesh,
        solver: &Solver,
        wish: Wish<[f64; 4]>,
    ) -> Result<Self, Error> {
        let problem = equation.problem();
        problem.check_probes(&wish.probes)?;
        grade(problem, &mut mesh, &wish.probes, solver.max_elements())?;
        let mut span = equation.span();
        if !problem.is_dirichlet() {
            // Only a solution tells how far a flux takes the temperature.
            let linear = Degree::new(0, 1).map_err(heatbem_assembly::Error::from)?;
            span = equation.solve(&mesh, &solver.clone().degree(linear).default_accuracy(1e-4))?.span();
        }
        let [in_space, in_time] = match wish.degree {
            // The estimate needs a lower degree to compare with.
            Some(degree) => [degree.space().max(1), degree.time().max(1)],
            None => degree_for(wish.accuracy / span, problem.surface().len()),
        };
        Ok(Self {
            degree: Degree::new(in_space, in_time).map_err(heatbem_assembly::Error::from)?,
            guess: vec![0.0; mesh.len()],
            solver: solver.clone(),
            equation,
            mesh,
            wish,
            span,
            pending: None,
            progress: (f64::INFINITY, 0),
            met: None,
            room: 0,
        })
    }

    /// Aims at another accuracy, with the same degree.
    pub(super) fn tighten(&mut self, accuracy: f64) {
        self.wish.accuracy = accuracy;
    }

    /// The unknowns of the next round.
    pub(super) fn unknowns(&self) -> usize {
        self.mesh.len() * Problem::functions(self.degree)
    }

    fn solver(&self) -> Solver {
        let relative = self.wish.accuracy / (self.span * self.equation.leakiness());
        self.solver.clone().degree(self.degree).default_accuracy((SUMS * relative).clamp(1e-7, 1e-3))
    }
}

/// The largest error at `probes`, and how each stands against the `accuracy`.
fn shortfalls(
    estimate: &Estimate,
    probes: &[[f64; 4]],
    accuracy: f64,
) -> Result<(f64, Vec<Shortfall>), heatbem_assembly::Error> {
    // Refinement has what the floor leaves of the accuracy. If that is little, it goes on until its part no longer matters.
    let tolerance = if estimate.floor < 0.9 * accuracy { accuracy - estimate.floor } else { estimate.floor };
    let of = |(&probe, changes)| Shortfall::new(Goal::Temperature(probe), changes, tolerance);
    let all: Vec<_> = probes.iter().zip(estimate.changes_at(probes)?).map(of).collect();
    Ok((all.iter().fold(0.0, |worst, own| own.ratio.max(worst)) * tolerance + estimate.floor, all))
}

/// How the heat totals stand.
fn of_heat(estimate: &Estimate) -> Vec<Shortfall> {
    let totals = if estimate.solution.problem().formulation() == Method::Direct {
        estimate.heat_totals()
    } else {
        Vec::new()
    };
    let tolerance = FIELD_ACCURACY * totals.iter().fold(0.0, |largest, own| own.0.abs().max(largest));
    totals.iter().enumerate().map(|(side, own)| Shortfall::new(Goal::Total(side), own.1, tolerance)).collect()
}

impl Pursue<Problem> for Pursuit {
    fn start(
        problem: &Problem,
        mesh: Mesh,
        _: bool,
        solver: &Solver,
        wish: Wish<[f64; 4]>,
    ) -> Result<Self, Error> {
        Self::new(Equation::new(problem)?, mesh, solver, wish)
    }

    fn mesh(&self) -> &Mesh {
        &self.mesh
    }

    fn refine(&mut self) -> Result<(), Error> {
        let Some((estimator, failing)) = self.pending.take() else { return Ok(()) };
        let (mut probes, mut weights, mut sides) =
            (Vec::new(), Vec::new(), vec![0.0; self.mesh.surface().side_count()]);
        for own in &failing {
            match own.goal {
                Goal::Temperature(probe) => {
                    probes.push(probe);
                    weights.push(own.weight);
                }
                Goal::Total(side) => sides[side] = own.weight,
            }
        }
        let indicators = rayon::scope(|_| estimator.indicators(&probes, &weights, &sides))?;
        let solution = estimator.estimate.solution.clone();
        drop(estimator);
        let (mut mesh, share) =
            (self.mesh.clone(), (1.0 - AIM / failing[0].ratio).clamp(SHARES[0], SHARES[1]));
        // Beyond its limit a step for the field fails, and the round that has met the accuracy serves.
        let limit = if self.met.is_some() {
            (self.room / Problem::functions(self.degree)).min(self.solver.max_elements())
        } else {
            self.solver.max_elements()
        };
        let lineage = refine(&mut mesh, &indicators, share, limit)?;
        if mesh.len() == self.mesh.len() {
            self.progress.1 = PATIENCE;
        }
        (self.guess, self.mesh) = (solution.prolong(&lineage, &mesh)?, mesh);
        Ok(())
    }

    fn solve(&mut self) -> Result<Outcome<Problem>, Error> {
        // Inside the pool, the many short parallel loops need not each wake a thread.
        let (equation, mesh, solver, guess) = (&self.equation, &self.mesh, self.solver(), &self.guess);
        let (wish, is_full) = (&self.wish, self.wish.until.is_some_and(|until| mesh.len() >= until));
        let goes_on = !is_full && self.progress.1 + 1 < PATIENCE;
        let fails = |rough: &Estimate| {
            Ok(goes_on
                && shortfalls(rough, &wish.probes, wish.accuracy)?.1.iter().any(|own| own.ratio > CLEARLY))
        };
        let estimator = rayon::scope(|_| Estimator::new(equation, mesh, &solver, guess, fails))?;
        let (estimate, accuracy) = (estimator.estimate.clone(), self.wish.accuracy);
        self.span = estimate.solution.span();
        let (error, at_probes) = shortfalls(&estimate, &self.wish.probes, accuracy)?;
        let mut failing = self::failing(at_probes);
        let round = (error, estimate.clone());
        let has_halved = error < 0.5 * self.progress.0;
        self.progress = if has_halved { (error, 0) } else { (self.progress.0, self.progress.1 + 1) };
        let (is_met, steps) = (failing.is_empty(), self.met.as_ref().map_or(0, |met| met.1));
        let last = if is_met { Some(round.clone()) } else { self.met.take().map(|met| met.0) };
        self.met = last.map(|round| (round, steps + 1));
        if steps == 0 {
            self.room = EXTRA_UNKNOWNS.max(EXTRA_GROWTH * self.unknowns());
        }
        let has_room = !is_full && steps < EXTRA_STEPS;
        if is_met && has_room && self.wish.field {
            let (_, field) =
                shortfalls(&estimate, &field_probes(self.equation.problem()), FIELD_ACCURACY * self.span)?;
            failing = self::failing([field, of_heat(&estimate)].concat());
        }
        if (failing.is_empty() || !has_room)
            && let Some(met) = self.fallback()
        {
            Ok(met)
        } else if is_full {
            Ok(outcome(round, Some(Stop::Size)))
        } else if self.met.is_none() && self.progress.1 >= PATIENCE {
            Ok(outcome(round, Some(Stop::Stalled)))
        } else {
            self.pending = Some((estimator, failing));
            Ok(outcome(round, None))
        }
    }

    fn fallback(&mut self) -> Option<Outcome<Problem>> {
        let (round, _) = self.met.take()?;
        let stop = if round.0 <= self.wish.accuracy { Stop::Accuracy } else { Stop::Noise };
        Some(outcome(round, Some(stop)))
    }
}

/// The degree that reaches an accuracy, over the span, soonest on the problems of docs/benchmarks.md. The many triangles
/// of a real part are small anyway, so that a lower degree in space does.
fn degree_for(relative: f64, triangles: usize) -> [usize; 2] {
    let digits = (-relative.log10()).clamp(1.0, 6.0);
    let time = (0.5 * digits + 1.6) as usize;
    [time.saturating_sub(usize::from(triangles > 100) + usize::from(triangles > 400)).max(1), time]
}
