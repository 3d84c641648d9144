//! What a run to an accuracy has to meet, and which of it fails.

use heatbem_assembly::internal::Unit;
use heatbem_assembly::{Method, Problem, Start};
use heatbem_estimators::{Goal, SideHeat};

use super::approximation::{Estimate, Shortfall};
use super::tolerances::Tolerances;
use crate::{Domain, Error};

/// The field is to be within this share of the span, and the heat totals within this share of the largest.
const SIDE_ACCURACY: f64 = 0.01;
/// The rates at the end time converge far more slowly, and are only kept from being meaningless.
const RATE_ACCURACY: f64 = 0.1;
/// Of more probes than these, only so many are watched from step to step, and those that are found to fail when
/// all are looked at. Each costs about a hundredth of a small step.
const WATCHED: usize = 32;
/// A goal with this share of its tolerance nearly fails, and is refined for along with those that do.
const NEARLY: f64 = 0.5;
/// The failing goals of each kind that a step refines for.
const MOST_GOALS: usize = 128;

/// How one solution stands at the probes.
#[derive(Debug)]
pub(super) struct Standing<Probe> {
    /// The largest error at those that have been looked at, and whether that is all of them.
    pub error: f64,
    /// The largest of them over its tolerance.
    pub ratio: f64,
    pub is_complete: bool,
    /// Worst first.
    pub shortfalls: Vec<Shortfall<Probe>>,
}

#[derive(Debug)]
pub(super) struct Goals<D: Domain> {
    probes: Vec<D::Probe>,
    watched: Vec<usize>,
    field: Vec<D::Probe>,
    end_time: f64,
}

impl<D: Domain> Goals<D> {
    pub fn new(problem: &Problem<D>, probes: Vec<D::Probe>, field: Vec<D::Probe>) -> Self {
        // The hardest probes are most often those closest to the boundary; the others are spread over the list.
        let mut watched: Vec<usize> = (0..probes.len()).collect();
        if probes.len() > WATCHED {
            let depths: Vec<f64> =
                probes.iter().map(|&probe| D::depth(problem, D::point_of(probe))).collect();
            let time = |k: usize| D::time_of(probes[k]);
            watched.sort_by(|&a, &b| depths[a].total_cmp(&depths[b]).then(time(a).total_cmp(&time(b))));
            let quadratic = |k: usize| watched[k + k * k * (probes.len() - WATCHED) / (WATCHED * WATCHED)];
            watched = (0..WATCHED).map(quadratic).collect();
        }
        Self { probes, watched, field, end_time: problem.end_time() }
    }

    /// The probes that are looked at in every step.
    pub fn watched(&self) -> Vec<D::Probe> {
        self.watched.iter().map(|&k| self.probes[k]).collect()
    }

    pub fn probes(&self) -> &[D::Probe] {
        &self.probes
    }

    /// How the watched probes stand against the `tolerances`; or all, if those pass.
    pub fn at_watched_probes(
        &mut self,
        estimate: &Estimate<D>,
        tolerances: &Tolerances,
    ) -> Result<Standing<D::Probe>, Error> {
        let standing = self.standing(&self.watched, estimate, tolerances)?.0;
        if standing.is_complete || !passes(&standing.shortfalls) {
            return Ok(standing);
        }
        self.at_all_probes(estimate, tolerances)
    }

    /// How all probes stand. The worst are watched from then on.
    pub fn at_all_probes(
        &mut self,
        estimate: &Estimate<D>,
        tolerances: &Tolerances,
    ) -> Result<Standing<D::Probe>, Error> {
        let (standing, ranking) =
            self.standing(&(0..self.probes.len()).collect::<Vec<_>>(), estimate, tolerances)?;
        let failing = standing.shortfalls.iter().take_while(|shortfall| shortfall.ratio > NEARLY).count();
        self.watched.extend(&ranking[..failing.min(2 * WATCHED)]);
        self.watched.sort_unstable();
        self.watched.dedup();
        Ok(standing)
    }

    /// Of the probes with these `numbers`, which come back in the order of their shortfalls.
    fn standing(
        &self,
        numbers: &[usize],
        estimate: &Estimate<D>,
        tolerances: &Tolerances,
    ) -> Result<(Standing<D::Probe>, Vec<usize>), Error> {
        let errors = estimate.temperatures(&numbers.iter().map(|&k| self.probes[k]).collect::<Vec<_>>())?;
        let reachable = reachable(estimate);
        let tolerance = |k: usize| tolerances.at(D::time_of(self.probes[k]));
        let shortfall = |(&k, &error)| {
            (k, Shortfall::new(Goal::Temperature(self.probes[k]), error, reachable(tolerance(k))))
        };
        let mut ranked: Vec<(usize, Shortfall<D::Probe>)> =
            numbers.iter().zip(&errors).map(shortfall).collect();
        ranked.sort_by(|(_, a), (_, b)| b.ratio.total_cmp(&a.ratio));
        let (ranking, shortfalls) = ranked.into_iter().unzip();
        let error = errors.iter().map(|error| error.sum()).fold(0.0, f64::max);
        let ratio =
            numbers.iter().zip(&errors).map(|(&k, error)| error.sum() / tolerance(k)).fold(0.0, f64::max);
        Ok((Standing { error, ratio, is_complete: numbers.len() == self.probes.len(), shortfalls }, ranking))
    }

    /// The shortfalls of the heat flows and the field, worst first.
    pub fn elsewhere(&self, estimate: &Estimate<D>) -> Result<Vec<Shortfall<D::Probe>>, Error> {
        let accuracy = SIDE_ACCURACY * estimate.solution().span();
        let of_field = |(&probe, error)| Shortfall::new(Goal::Temperature(probe), error, accuracy);
        let mut all: Vec<_> =
            self.field.iter().zip(estimate.temperatures(&self.field)?).map(of_field).collect();

        let is_direct = estimate.solution().problem().formulation() == Method::Direct;
        let heat = if is_direct { estimate.heat(Unit::Power)? } else { Vec::new() };
        let largest =
            |value: fn(&SideHeat) -> f64| heat.iter().map(|side| value(side).abs()).fold(0.0, f64::max);
        // Over a period, as much heat may leave through a side as enters.
        let is_periodic = estimate.solution().problem().starts_from() == Start::Periodic;
        let total = largest(SideHeat::total).max(if is_periodic {
            largest(SideHeat::last_rate) * self.end_time
        } else {
            0.0
        });
        // A flow that has died away is measured against the mean flow.
        let rate = largest(SideHeat::last_rate).max(total / self.end_time);
        for (side, heat) in heat.iter().enumerate() {
            all.push(Shortfall::new(Goal::Total(side), heat.total_error(), SIDE_ACCURACY * total));
            all.push(Shortfall::new(Goal::LastRate(side), heat.last_rate_error(), RATE_ACCURACY * rate));
        }
        all.retain(|shortfall| shortfall.ratio.is_finite());
        all.sort_by(|a, b| b.ratio.total_cmp(&a.ratio));
        Ok(all)
    }
}

/// What refinement aims at for a tolerance. Beyond the digits of the sums, the last one would take longer than all before it.
pub(super) fn reachable<D: Domain>(estimate: &Estimate<D>) -> impl Fn(f64) -> f64 + use<D> {
    let finest = D::TUNING.sums[0] * estimate.solution().span();
    move |tolerance| if tolerance < 0.1 * finest { 2.0 * finest } else { tolerance }
}

pub(super) fn passes<Probe>(shortfalls: &[Shortfall<Probe>]) -> bool {
    shortfalls.iter().all(|shortfall| shortfall.ratio <= 1.0)
}

/// Deals the goals that fail, or nearly, into at most `count` bundles, each with its worst goal first. The `probes` do not
/// share theirs with the `others`, whose errors lie elsewhere.
pub(super) fn bundle<Probe: Copy>(
    probes: &[Shortfall<Probe>],
    others: &[Shortfall<Probe>],
    count: usize,
) -> Vec<Vec<Shortfall<Probe>>> {
    let kinds: Vec<_> = [probes, others].into_iter().filter(|kind| !passes(kind)).collect();
    let each = count / kinds.len().max(1);
    let mut bundles = Vec::new();
    for kind in kinds {
        let failing = &kind[..kind.partition_point(|shortfall| shortfall.ratio > NEARLY).min(MOST_GOALS)];
        bundles.extend(
            (0..each.min(failing.len())).map(|k| failing[k..].iter().step_by(each).copied().collect()),
        );
    }
    bundles
}
