//! The rounds of a run to an accuracy, and when to stop.

use heatbem_assembly::Problem;

use super::approximation::{Approximation, Assessment, Shortfall};
use super::goals::{Goals, Standing, bundle, passes};
use super::request::{Request, default_accuracy};
use crate::stop::Stop;
use crate::{Domain, Error};

/// With so many unknowns for each probe, looking at all probes costs less than the step that it may save.
const LOOK_AT_ALL: usize = 3;
/// A run has stalled when so many steps have not halved the error.
const PATIENCE: usize = 8;
/// The sums of a solve also serve an accuracy that is this many times higher than it was made for.
const SUMS_TO_SPARE: f64 = 5.0;

/// What a run to an accuracy is asked for.
#[derive(Clone, Debug)]
pub(crate) struct Wish<Probe> {
    pub probes: Vec<Probe>,
    pub accuracy: Request,
    /// Whether the field is to be within 1% too.
    pub field: bool,
    /// The elements at which to stop in any case.
    pub until: Option<usize>,
}

/// One solve of a run.
#[derive(Clone, Debug)]
pub(crate) struct Round<Estimate> {
    pub estimate: Estimate,
    /// The accuracy that it was held to.
    pub accuracy: f64,
    /// The largest error at the probes, if all were looked at.
    pub error: Option<f64>,
    pub stop: Option<Stop>,
}

pub(crate) struct Pursuit<D: Domain, A: Approximation<D>> {
    approximation: A,
    goals: Goals<D>,
    accuracy: f64,
    /// If the accuracy follows the range of the temperatures: the places beside the probes where that is looked for.
    witnesses: Option<Vec<D::Probe>>,
    until: Option<usize>,
    /// How many times the unknowns that the probes have needed a step for the other goals may have.
    growth: usize,
    /// The goals that the last round fails, until they have been refined for.
    failing: Vec<Vec<Shortfall<D::Probe>>>,
    /// The least error so far, with its estimate.
    best: Option<(f64, A::Estimate)>,
    /// The error when it was last halved, and the steps since.
    halved: f64,
    idle_steps: usize,
    met: Option<Met<A::Estimate>>,
}

/// Once the probes have been within the accuracy, further steps are for the heat flows and the field.
struct Met<Estimate> {
    /// The last round in which they were.
    round: Round<Estimate>,
    /// The rounds since the first, with it.
    rounds: usize,
    /// The unknowns that a further step may have.
    room: usize,
}

impl<D: Domain, A: Approximation<D>> Pursuit<D, A> {
    pub fn new(problem: &Problem<D>, approximation: A, wish: Wish<D::Probe>) -> Self {
        let field = if wish.field { D::field_probes(problem) } else { Vec::new() };
        let (accuracy, witnesses) = match wish.accuracy {
            Request::Kelvin(accuracy) => (accuracy, None),
            Request::Default => {
                (default_accuracy::<D>([0.0, approximation.span()], 0.0), Some(D::default_probes(problem)))
            }
        };
        Self {
            approximation,
            goals: Goals::new(problem, wish.probes, field),
            accuracy,
            witnesses,
            until: wish.until,
            growth: if wish.field { D::TUNING.growth_for_field } else { D::TUNING.growth_for_heat },
            failing: Vec::new(),
            best: None,
            halved: f64::INFINITY,
            idle_steps: 0,
            met: None,
        }
    }

    /// The elements of the next round.
    pub fn elements(&self) -> usize {
        self.approximation.elements()
    }

    /// Its unknowns, with those of the estimate.
    pub fn unknowns(&self) -> Result<usize, Error> {
        self.approximation.unknowns(self.accuracy)
    }

    /// Goes on from the last round towards a higher accuracy.
    pub fn tighten(&mut self, accuracy: f64) {
        self.accuracy = accuracy;
        self.failing.clear();
        self.met = None;
        self.halved = f64::INFINITY;
        self.idle_steps = 0;
    }

    /// Refines, if the last round has asked for it.
    pub fn refine(&mut self) -> Result<(), Error> {
        let failing = std::mem::take(&mut self.failing);
        let room = self.met.as_ref().map_or(usize::MAX, |met| met.room);
        if !failing.is_empty() && !self.approximation.refine(&failing, self.accuracy, room)? {
            self.idle_steps = PATIENCE;
        }
        Ok(())
    }

    /// Solves, and judges the result.
    pub fn solve(&mut self) -> Result<Round<A::Estimate>, Error> {
        // Inside the pool, the many short parallel loops need not each wake a thread.
        rayon::scope(|_| {
            let mut estimate = self.approximation.solve(self.accuracy, &self.goals.watched())?;
            let expected = self.accuracy;
            self.follow_range(&estimate)?;
            if SUMS_TO_SPARE * self.accuracy < expected {
                estimate = self.approximation.solve(self.accuracy, &self.goals.watched())?;
            }
            self.judge(estimate)
        })
    }

    /// Sets a default accuracy by the range that `estimate` shows, until it has been met.
    fn follow_range(&mut self, estimate: &A::Estimate) -> Result<(), Error> {
        if let (Some(witnesses), None) = (&self.witnesses, &self.met) {
            let range = estimate.broad_range(&[witnesses.clone(), self.goals.watched()].concat())?;
            self.accuracy = default_accuracy::<D>(range, estimate.span());
        }
        Ok(())
    }

    /// The last round that has met the accuracy at the probes, which serves if a later one fails.
    pub fn fallback(&self) -> Option<Round<A::Estimate>> {
        self.met.as_ref().map(|met| met.round.clone())
    }

    fn judge(&mut self, estimate: A::Estimate) -> Result<Round<A::Estimate>, Error> {
        let unknowns = self.unknowns()?;
        let is_full = self.until.is_some_and(|until| self.elements() >= until);
        let standing = if is_full || unknowns > LOOK_AT_ALL * self.goals.probe_count() {
            self.goals.at_all_probes(&estimate, self.accuracy)?
        } else {
            self.goals.at_watched_probes(&estimate, self.accuracy)?
        };
        let is_met = passes(&standing.shortfalls);
        let has_room = !is_full && self.has_room_for_others(unknowns, is_met);
        let others = if has_room { self.goals.elsewhere(&estimate)? } else { Vec::new() };

        let round = Round {
            estimate,
            accuracy: self.accuracy,
            error: standing.is_complete.then_some(standing.error),
            stop: None,
        };
        self.note_progress(&standing, &round);
        self.note_success(&standing, &round, unknowns);
        match self.fallback() {
            Some(success) if !has_room || is_met && passes(&others) => Ok(success),
            None if is_full => Ok(Round { stop: Some(Stop::Size), ..round }),
            None if self.idle_steps >= PATIENCE => self.give_up(round),
            _ => {
                self.failing = bundle(&standing.shortfalls, &others, self.approximation.bundles());
                Ok(round)
            }
        }
    }

    /// The heat flows and the field get a few more steps than the probes while a step is cheap, and else one.
    fn has_room_for_others(&self, unknowns: usize, is_met: bool) -> bool {
        let rounds = self.met.as_ref().map_or(0, |met| met.rounds);
        let is_cheap = unknowns <= D::TUNING.cheap_unknowns;
        self.growth > 1 && if is_cheap { rounds < D::TUNING.extra_steps } else { is_met && rounds == 0 }
    }

    fn note_progress(&mut self, standing: &Standing<D::Probe>, round: &Round<A::Estimate>) {
        if self.best.as_ref().is_none_or(|(least, _)| standing.error < *least) {
            self.best = Some((standing.error, round.estimate.clone()));
        }
        if standing.error < 0.5 * self.halved {
            self.halved = standing.error;
            self.idle_steps = 0;
        } else {
            self.idle_steps += 1;
        }
    }

    fn note_success(&mut self, standing: &Standing<D::Probe>, round: &Round<A::Estimate>, unknowns: usize) {
        if passes(&standing.shortfalls) {
            let stop = if standing.error <= self.accuracy { Stop::Accuracy } else { Stop::Noise };
            let round = Round { stop: Some(stop), ..round.clone() };
            let room = D::TUNING.cheap_unknowns.max(self.growth.saturating_mul(unknowns));
            self.met = Some(match self.met.take() {
                Some(earlier) => Met { round, ..earlier },
                None => Met { round, rounds: 0, room },
            });
        }
        if let Some(met) = &mut self.met {
            met.rounds += 1;
        }
    }

    /// Ends a run that has stalled with its best round, rather than the `last`.
    fn give_up(&mut self, last: Round<A::Estimate>) -> Result<Round<A::Estimate>, Error> {
        let estimate = self.best.take().map_or(last.estimate, |(_, best)| best);
        let error = self.goals.at_all_probes(&estimate, self.accuracy)?.error;
        let stop = if error <= self.accuracy { Stop::Accuracy } else { Stop::Stalled };
        Ok(Round { estimate, accuracy: self.accuracy, error: Some(error), stop: Some(stop) })
    }
}
