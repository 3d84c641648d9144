//! The rounds of a run to an accuracy, and when to stop.

use heatbem_assembly::Problem;

use super::approximation::{Approximation, Estimate, Shortfall, Wanted};
use super::extremes::Extremes;
use super::goals::{Goals, Standing, bundle, passes, reachable};
use super::request::{Request, broad_range, default_accuracy};
use super::tolerances::Tolerances;
use crate::peaks::extreme::{Extreme, Peak};
use crate::stop::Stop;
use crate::{Domain, Error};

/// A run has stalled when so many steps have not halved the error.
const PATIENCE: usize = 8;
/// The sums of a solve also serve an accuracy that is this many times higher than it was made for.
const SUMS_TO_SPARE: f64 = 5.0;
/// A round is solved again at most so often, on a mesh that is graded for where its extremes have turned out to lie.
const REGRADINGS: usize = 3;

/// What a run to an accuracy is asked for.
#[derive(Clone, Debug)]
pub(crate) struct Wish<Probe> {
    pub probes: Vec<Probe>,
    pub extremes: Vec<Extreme>,
    pub accuracy: Request,
    /// Whether the field is to be within 1% too.
    pub field: bool,
    /// The elements at which to stop in any case.
    pub until: Option<usize>,
}

/// One solve of a run.
#[derive(Clone, Debug)]
pub(crate) struct Round<D: Domain> {
    pub estimate: Estimate<D>,
    pub peaks: Vec<Peak<D::Probe>>,
    /// The accuracy that it was held to: if that is relative, at the time of the largest change.
    pub accuracy: f64,
    /// The largest error at the probes and the peaks, if all were looked at.
    pub error: Option<f64>,
    pub stop: Option<Stop>,
}

pub(crate) struct Pursuit<D: Domain> {
    approximation: Box<dyn Approximation<D>>,
    goals: Goals<D>,
    extremes: Extremes<D>,
    /// The probes that a solve is made for while it has no others.
    stand_ins: Vec<D::Probe>,
    request: Request,
    /// What that comes to, as far as the temperatures are known.
    tolerances: Tolerances,
    until: Option<usize>,
    /// How many times the unknowns that the probes have needed a step for the other goals may have.
    growth: usize,
    /// The goals that the last round fails, until they have been refined for.
    failing: Vec<Vec<Shortfall<D::Probe>>>,
    /// The least error so far over its tolerance, with its estimate.
    best: Option<(f64, Estimate<D>)>,
    /// That ratio when it was last halved, and the steps since.
    halved: f64,
    idle_steps: usize,
    met: Option<Met<D>>,
}

/// Once the probes have been within the accuracy, further steps are for the heat flows and the field.
struct Met<D: Domain> {
    /// The last round in which they were.
    round: Round<D>,
    /// The rounds since the first, with it.
    rounds: usize,
    /// The unknowns that a further step may have.
    room: usize,
}

impl<D: Domain> Pursuit<D> {
    pub fn new(problem: &Problem<D>, approximation: Box<dyn Approximation<D>>, wish: Wish<D::Probe>) -> Self {
        let field = if wish.field { D::field_probes(problem) } else { Vec::new() };
        let accuracy = match wish.accuracy {
            Request::Kelvin(accuracy) => accuracy,
            Request::Relative { share, least } => least.max(share * approximation.span()),
            Request::Default => default_accuracy::<D>([0.0, approximation.span()], 0.0),
        };
        Self {
            approximation,
            tolerances: Tolerances::uniform::<D>(&wish.probes, wish.extremes.len(), accuracy),
            extremes: Extremes::new(wish.extremes),
            stand_ins: if wish.probes.is_empty() { D::default_probes(problem) } else { Vec::new() },
            goals: Goals::new(problem, wish.probes, field),
            request: wish.accuracy,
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
        self.approximation.unknowns(self.tolerances.finest())
    }

    /// Goes on from the last round towards a higher accuracy.
    pub fn tighten(&mut self, accuracy: f64) {
        self.tolerances = Tolerances::uniform::<D>(self.goals.probes(), self.extremes.len(), accuracy);
        self.best = None;
        self.failing.clear();
        self.met = None;
        self.halved = f64::INFINITY;
        self.idle_steps = 0;
    }

    /// Refines, if the last round has asked for it.
    pub fn refine(&mut self) -> Result<(), Error> {
        let failing = std::mem::take(&mut self.failing);
        let room = self.met.as_ref().map_or(usize::MAX, |met| met.room);
        if !failing.is_empty() && !self.approximation.refine(&failing, self.tolerances.finest(), room)? {
            self.idle_steps = PATIENCE;
        }
        Ok(())
    }

    /// Solves, and judges the result.
    pub fn solve(&mut self) -> Result<Round<D>, Error> {
        // Inside the pool, the many short parallel loops need not each wake a thread.
        rayon::scope(|_| {
            let mut estimate = self.solve_once()?;
            let expected = self.tolerances.finest();
            self.search(&estimate)?;
            self.follow_temperatures(&estimate)?;
            if SUMS_TO_SPARE * self.tolerances.finest() < expected {
                estimate = self.solve_once()?;
                self.search(&estimate)?;
                // A small change may have been nothing but the error of the rougher solve.
                if matches!(self.request, Request::Relative { .. }) {
                    self.follow_temperatures(&estimate)?;
                }
            }
            for _ in 0..REGRADINGS {
                if !self.attend_to_extremes()? {
                    break;
                }
                estimate = self.solve_once()?;
                self.search(&estimate)?;
                self.follow_temperatures(&estimate)?;
            }
            self.judge(estimate)
        })
    }

    fn solve_once(&mut self) -> Result<Estimate<D>, Error> {
        let accuracy = self.tolerances.finest();
        let mut further = self.extremes.leaders(self.tolerances.of_extremes());
        if further.is_empty() {
            further.extend(self.stand_ins.iter().map(|&probe| (probe, accuracy)));
        }
        let mut watched = self.goals.watched();
        let mut times = self.tolerances.by_time().to_vec();
        watched.extend(further.iter().map(|&(probe, _)| probe));
        times.extend(further.iter().map(|&(probe, tolerance)| (D::time_of(probe), tolerance)));
        self.approximation.solve(&Wanted { accuracy, watched: &watched, times: &times })
    }

    fn search(&mut self, estimate: &Estimate<D>) -> Result<(), Error> {
        self.extremes.search(estimate, self.tolerances.of_extremes())
    }

    /// Whether the round has to be solved again for them.
    fn attend_to_extremes(&mut self) -> Result<bool, Error> {
        let leaders = self.extremes.leaders(self.tolerances.of_extremes());
        let probes: Vec<D::Probe> = leaders.into_iter().map(|(probe, _)| probe).collect();
        Ok(!probes.is_empty() && self.approximation.attend_to(&probes)?)
    }

    /// Adds the extremes to how the probes stand.
    fn with_extremes(&self, mut standing: Standing<D::Probe>, estimate: &Estimate<D>) -> Standing<D::Probe> {
        self.extremes.add_to(&mut standing, self.tolerances.of_extremes(), reachable(estimate));
        standing
    }

    /// Sets a default or a relative accuracy by the temperatures that `estimate` shows, until it has been met.
    fn follow_temperatures(&mut self, estimate: &Estimate<D>) -> Result<(), Error> {
        let (solution, probes) = (estimate.solution(), self.goals.probes());
        let peaks = self.extremes.peaks();
        match self.request {
            Request::Default if self.met.is_none() => {
                let at_peaks = peaks.iter().map(|peak| peak.probe).collect();
                let range = broad_range(
                    solution,
                    &[D::default_probes(solution.problem()), self.goals.watched(), at_peaks].concat(),
                )?;
                self.tolerances = Tolerances::uniform::<D>(
                    probes,
                    peaks.len(),
                    default_accuracy::<D>(range, solution.span()),
                );
            }
            Request::Relative { share, least } if self.met.is_none() => {
                self.tolerances = Tolerances::relative(solution, probes, &peaks, share, least)?;
            }
            _ => {}
        }
        Ok(())
    }

    /// The last round that has met the accuracy at the probes, which serves if a later one fails.
    pub fn fallback(&self) -> Option<Round<D>> {
        self.met.as_ref().map(|met| met.round.clone())
    }

    fn judge(&mut self, estimate: Estimate<D>) -> Result<Round<D>, Error> {
        let unknowns = self.unknowns()?;
        let is_full = self.until.is_some_and(|until| self.elements() >= until);
        let standing = if is_full || self.approximation.affords(self.goals.probes().len(), unknowns) {
            self.goals.at_all_probes(&estimate, &self.tolerances)?
        } else {
            self.goals.at_watched_probes(&estimate, &self.tolerances)?
        };
        let standing = self.with_extremes(standing, &estimate);
        let is_met = passes(&standing.shortfalls);
        let has_room = !is_full && self.has_room_for_others(unknowns, is_met);
        let others = if has_room { self.goals.elsewhere(&estimate)? } else { Vec::new() };

        let round = Round {
            estimate,
            peaks: self.extremes.peaks(),
            accuracy: self.tolerances.coarsest(),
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
        let is_cheap = self.approximation.is_cheap(unknowns);
        self.growth > 1 && if is_cheap { rounds < D::TUNING.extra_steps } else { is_met && rounds == 0 }
    }

    fn note_progress(&mut self, standing: &Standing<D::Probe>, round: &Round<D>) {
        if self.best.as_ref().is_none_or(|(least, _)| standing.ratio < *least) {
            self.best = Some((standing.ratio, round.estimate.clone()));
        }
        if standing.ratio < 0.5 * self.halved {
            self.halved = standing.ratio;
            self.idle_steps = 0;
        } else {
            self.idle_steps += 1;
        }
    }

    fn note_success(&mut self, standing: &Standing<D::Probe>, round: &Round<D>, unknowns: usize) {
        if passes(&standing.shortfalls) {
            let stop = if standing.ratio <= 1.0 { Stop::Accuracy } else { Stop::Noise };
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
    fn give_up(&mut self, last: Round<D>) -> Result<Round<D>, Error> {
        let estimate = self.best.take().map_or(last.estimate, |(_, best)| best);
        self.search(&estimate)?;
        let standing = self.goals.at_all_probes(&estimate, &self.tolerances)?;
        let Standing { error, ratio, .. } = self.with_extremes(standing, &estimate);
        let stop = if ratio <= 1.0 { Stop::Accuracy } else { Stop::Stalled };
        Ok(Round {
            estimate,
            peaks: self.extremes.peaks(),
            accuracy: self.tolerances.coarsest(),
            error: Some(error),
            stop: Some(stop),
        })
    }
}
