//! A round with a march: solve for a basis, march, and enrich the basis until it holds the flux.

use std::fmt;
use std::sync::Arc;

use super::basis::{Basis, MOST_SHAPES};
use super::element::{Past, Volterra};
use super::feedback::Feedback;
use super::snapshots::Snapshots;
use super::steps::{Tolerance, march};
use super::transfer::Transfer;
use super::trial::Trial;
use super::walls::Walls;
use crate::error::Error;
use crate::model::Model;
use crate::panels::Panels;
use crate::solved::Solved;
use crate::system::laws::{self, Law, Linearization};
use crate::system::operator::{Functional, Operator};
use crate::time::choice::Demand;
use crate::time::fit::{Fit, When};
use crate::time::profile::Profile;

/// The shares of a tolerance that the fit, the sums, the basis and the steps may take before they are tightened, and the most
/// that one round does so.
const SHARES: [f64; 4] = [0.2, 0.2, 0.4, 0.15];
const BOLDEST: f64 = 30.0;
/// The typical error of the basis on the walls, and the error of each step, over the tolerance at first.
const OF_BASIS: f64 = 0.12;
const OF_STEPS: f64 = 0.2;
/// The march that counts has this share of the tolerance of the one that it is compared with, and nearly twice its steps.
const FINER: f64 = 0.125;
/// The basis need be no better than this share of the mesh's error, since another round follows then.
const OF_MESH: f64 = 0.7;
/// The next basis aims at this share of what it may miss, since a solve costs far more than a shape.
const AIM: f64 = 0.2;
/// At any time, the basis is held to this share of the span at least; and no tolerance is finer than the second.
const ACCURACIES: [f64; 2] = [1e-2, 1e-11];
/// The temperatures count as having at least this share of the baseline as their span.
const LEAST_SPAN: f64 = 1e-6;
/// The lag from which on the shifts hold a step at first, over the end time.
const FIRST_LAG: f64 = 0.02;
/// A basis that errs so many times too much ends its round all the same. The goals often pass, and another solve costs as much as a round.
const LENIENCE: f64 = 2.0;
/// The solves of one round.
const MOST_SOLVES: usize = 6;
/// The mesh is refined for the feedback at so many times.
const SENSITIVE_TIMES: usize = 6;

/// What one round is solved on, and for.
pub(crate) struct Round<'a> {
    pub model: &'a Arc<Model>,
    pub panels: Arc<dyn Panels>,
    /// That of the data.
    pub fit: &'a Fit,
    /// Times, each with a tolerance.
    pub wanted: &'a [(f64, f64)],
    pub span: f64,
}

impl Round<'_> {
    fn span(&self) -> f64 {
        self.span.max(LEAST_SPAN * self.model.baseline.abs().max(1.0))
    }

    fn bounded(&self, tolerance: f64) -> f64 {
        tolerance.clamp(ACCURACIES[1] * self.span(), ACCURACIES[0] * self.span())
    }

    fn finest(&self) -> f64 {
        self.bounded(self.wanted.iter().map(|&(_, tolerance)| tolerance).fold(f64::INFINITY, f64::min))
    }

    /// The wanted times and the whole run, each with its tolerance.
    fn goals(&self) -> impl Iterator<Item = (When, f64)> {
        let whole = (When::During([0.0, self.model.loads.end_time]), f64::INFINITY);
        let all = self.wanted.iter().map(|&(t, tolerance)| (When::At(t), tolerance)).chain([whole]);
        all.map(|(when, tolerance)| (when, self.bounded(tolerance)))
    }
}

/// How far the goals of a round have failed.
#[derive(Default)]
pub(crate) struct Excess {
    /// The largest share of a tolerance that the fit, the sums, the basis and the steps have taken.
    shares: [f64; 4],
    /// The factor by which the feedback of the mesh's error has to fall, and the latest time at which it has.
    pub feedback: f64,
    pub latest: f64,
}

impl Excess {
    pub fn add(&mut self, shares: [f64; 4]) {
        self.shares.iter_mut().zip(shares).for_each(|(most, share)| *most = most.max(share));
    }

    pub fn add_feedback(&mut self, when: When, reduction: f64) {
        let (When::At(end) | When::During([_, end])) = when;
        self.feedback = self.feedback.max(reduction);
        self.latest = self.latest.max(end);
    }
}

/// What a march leaves to the next.
struct Lesson {
    walls: Walls,
    snapshots: Snapshots,
    /// The norm that the next basis may miss of them.
    missed: Option<f64>,
    shapes: usize,
}

/// The state of the marches from round to round.
pub(crate) struct March {
    /// The shifts hold a step from this lag on.
    lag: f64,
    /// The factors by which the tolerances of the fit, the sums, the basis and the steps have been tightened.
    of_fit: f64,
    of_sums: f64,
    of_basis: f64,
    of_steps: f64,
    last: Option<Lesson>,
}

impl fmt::Debug for March {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("March").field("lag", &self.lag).finish_non_exhaustive()
    }
}

impl March {
    /// None if no side needs one.
    pub fn new(model: &Model) -> Option<Self> {
        let lag = FIRST_LAG * model.loads.end_time;
        let march = Self { lag, of_fit: 1.0, of_sums: 1.0, of_basis: 1.0, of_steps: 1.0, last: None };
        (!model.loads.marched.sides.is_empty()).then_some(march)
    }

    pub fn share_of_sums(&self) -> f64 {
        self.of_sums
    }

    /// The march feels the fit at all times, and not only at those of the `demands`.
    pub fn add_demands(&self, demands: &mut Vec<Demand>) {
        demands.iter_mut().for_each(|demand| demand.tolerance *= self.of_fit);
        let tolerance = demands.iter().map(|demand| demand.tolerance).fold(f64::INFINITY, f64::min);
        demands.push(Demand { when: When::At(self.lag), tolerance });
    }

    /// For a next mesh that does not come from the last.
    pub fn forget_mesh(&mut self) {
        self.last = None;
    }

    /// `solve` solves a linear problem. Gives the last of its results, with the profiles in its fit.
    pub fn solve<T>(
        &mut self,
        round: &Round,
        solve: impl Fn(&Arc<Model>, Vec<Law>, &Arc<Fit>) -> Result<(Solved, T), Error>,
    ) -> Result<((Solved, T), Feedback), Error> {
        let mut lesson = self.first_lesson(round);
        let of_data = laws::of_panels(round.model, &*round.panels, &Linearization::default())?;
        let loads = &round.model.loads;
        let tolerance = Tolerance { kelvin: self.of_steps * OF_STEPS * round.finest(), span: round.span() };
        let mut has_failed = false;
        let mut solves = 0;
        loop {
            lesson.walls.transfers = lesson.snapshots.transfers(&lesson.walls, &lesson.walls.transfers)?;
            let walls = &lesson.walls;
            let basis = Basis::new(walls, &lesson.snapshots, lesson.missed, round.span())?;
            let mut laws = of_data.clone();
            basis.add_to(walls, &mut laws);
            let fit =
                Arc::new(round.fit.with_loads(loads.and(vec![Profile::step(loads.end_time); basis.count()])));
            let (mut solved, kept) = solve(&Arc::new(round.model.with_loads(&fit.loads)), laws, &fit)?;
            solves += 1;

            let transfer = Transfer::new(&solved, round.fit, walls, &basis);
            let volterra = Volterra { walls, basis: &basis, transfer: &transfer };
            let trial = Trial::new(volterra, tolerance);
            let excess = self.excess_of_basis(round, &trial, 0.0);
            let is_good = solves == MOST_SOLVES || self.excess_of_basis(round, &trial, OF_MESH) <= LENIENCE;
            let missed = trial.snapshots.all.iter().map(|snapshot| snapshot.missed).fold(0.0, f64::max);
            let aimed = AIM * missed / excess.clamp(AIM, BOLDEST);
            // A coarser basis than the last would fall short on the next mesh, which costs a solve.
            lesson.missed = Some(lesson.missed.map_or(aimed, |before| before.min(aimed)));
            lesson.shapes = basis.count();
            let past = match trial.past {
                // A poor basis may itself be the cause, so the first failure is given another.
                Err(error)
                    if is_good || has_failed || error.is_bad_input() || trial.snapshots.all.is_empty() =>
                {
                    return Err(trial.fault.unwrap_or(error).into());
                }
                Ok(past) if is_good => past,
                past => {
                    has_failed |= past.is_err();
                    lesson.snapshots = trial.snapshots;
                    continue;
                }
            };
            trial.fault.map_or(Ok(()), Err)?;

            let finer = Tolerance { kelvin: FINER * tolerance.kelvin, ..tolerance };
            let (finer, of_steps) = march(volterra, finer, |_, _| Ok(()))?;
            let with_data = |past: &Past| round.fit.with_loads(loads.and(past.profiles(basis.size)));
            let alone =
                |past: Past| round.fit.with_loads(loads.switched_off().and(past.profiles(basis.size)));
            solved.fit = Arc::new(with_data(&finer));
            let feedback = Feedback {
                variations: trial.variations.all.map(alone),
                rougher: with_data(&past),
                of_basis: trial.of_basis,
                of_steps,
                locals: trial.locals,
            };
            self.last = Some(Lesson { snapshots: trial.snapshots, ..lesson });
            return Ok(((solved, kept), feedback));
        }
    }

    /// That of the last round, on the panels of this one.
    fn first_lesson(&mut self, round: &Round) -> Lesson {
        let mut walls = Walls::new(round.model, round.panels.clone());
        let Some(last) = self.last.take() else {
            return Lesson { snapshots: Snapshots::at_rest(&walls), walls, missed: None, shapes: 0 };
        };
        walls.transfers.clone_from(&last.walls.transfers);
        Lesson { snapshots: last.snapshots.refined(&last.walls, &walls), walls, ..last }
    }

    /// The error of the basis over what it may be, which is at least this share `of_mesh` of the mesh's error.
    fn excess_of_basis(&self, round: &Round, trial: &Trial, of_mesh: f64) -> f64 {
        let excess = |(when, tolerance): (When, f64)| {
            let allowed = (OF_BASIS * tolerance).max(of_mesh * trial.of_mesh.largest(when));
            trial.of_basis.largest(when) / (self.of_basis * allowed)
        };
        round.goals().map(excess).fold(0.0, f64::max)
    }

    /// Asks more of whatever has taken over its share.
    pub fn tighten(&mut self, excess: &Excess) -> Result<(), Error> {
        let factor = |k: usize| {
            let excess = excess.shares[k] / SHARES[k];
            if excess > 1.0 { (2.0 * excess).min(BOLDEST) } else { 1.0 }
        };
        let [fit, sums, basis, steps] = std::array::from_fn(factor);
        // What the shifts miss at short lags falls about like the square of the lag.
        self.lag /= fit.sqrt();
        self.of_fit /= fit;
        self.of_sums /= sums;
        self.of_steps /= steps;
        let [_, _, share_of_basis, _] = excess.shares;
        // While the mesh is far off, the basis has been left as rough on purpose.
        if share_of_basis > SHARES[2] * excess.feedback {
            self.of_basis /= basis.min(4.0);
        }
        match &self.last {
            Some(last) if last.shapes == MOST_SHAPES && share_of_basis > excess.feedback.max(1.0) => {
                Err(Error::TooManyShapes(MOST_SHAPES))
            }
            _ => Ok(()),
        }
    }

    /// The heat ∫ (∂g/∂w) w that an error of the temperature draws, at the times before the `latest` at which that of the mesh
    /// has drawn most. A mesh that is refined for these has less feedback.
    pub fn sensitivities(&self, operator: &Operator, latest: f64) -> Result<Vec<(Functional, f64)>, Error> {
        let Some(Lesson { walls, snapshots, .. }) = &self.last else { return Ok(Vec::new()) };
        let before = || {
            snapshots.all.iter().filter(|snapshot| snapshot.t - snapshot.duration < latest && latest > 0.0)
        };
        let each = before().map(|snapshot| snapshot.feedback).sum::<f64>() / SENSITIVE_TIMES as f64;
        let mut found = Vec::new();
        let mut drawn = 0.5 * each;
        for snapshot in before().filter(|_| each > 0.0) {
            drawn += snapshot.feedback;
            if drawn < each {
                continue;
            }
            drawn %= each;
            let tangent = walls.tangent(snapshot.t, &snapshot.temperature)?;
            let terms = walls.all.iter().zip(&tangent.slopes).flat_map(|(wall, slopes)| {
                let coordinates = wall.project(slopes);
                let moments: Vec<f64> = coordinates
                    .iter()
                    .zip(&wall.norms)
                    .map(|(value, norm)| value * norm * wall.conductivity)
                    .collect();
                operator.on_panel(wall.panel, &moments, &[])
            });
            found.push((Functional::Local(terms.collect()), snapshot.t));
        }
        Ok(found)
    }
}
