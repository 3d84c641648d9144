//! The extremes as goals of a run: whatever could exceed a peak by more than its tolerance is refined for.

use heatbem_estimators::Goal;

use super::approximation::{Estimate, Shortfall};
use super::goals::Standing;
use crate::peaks::extreme::{Extreme, Peak};
use crate::peaks::search::{Found, Search};
use crate::{Domain, Error};

/// A search leaves this share of the tolerance to gain. Each further digit costs it about one iteration in six.
const RESOLUTION: f64 = 2e-3;
/// A rival needs no smaller error than this share of the tolerance. The peak is the summit that is highest less its error, so
/// a rival exceeds it by no more than its own error, and that counts twice.
const LEAST_SHARE: f64 = 0.48;
/// The mesh is graded for so many summits of each extreme.
const LEADERS: usize = 4;

pub(super) struct Extremes<D: Domain> {
    wanted: Vec<Extreme>,
    /// For each of those, from the first solve on.
    searches: Vec<Search<D>>,
    found: Vec<Found<D::Probe>>,
}

impl<D: Domain> Extremes<D> {
    pub fn new(wanted: Vec<Extreme>) -> Self {
        Self { wanted, searches: Vec::new(), found: Vec::new() }
    }

    pub fn len(&self) -> usize {
        self.wanted.len()
    }

    /// Finds each in the solution of an `estimate`, well within its tolerance.
    pub fn search(&mut self, estimate: &Estimate<D>, tolerances: &[f64]) -> Result<(), Error> {
        let solution = estimate.solution();
        for extreme in &self.wanted[self.searches.len()..] {
            self.searches.push(Search::new(solution, extreme)?);
        }
        let find = |(search, tolerance): (&Search<D>, &f64)| {
            search.run(solution, RESOLUTION * tolerance, |probes| Ok(estimate.temperatures(probes)?))
        };
        self.found = self.searches.iter().zip(tolerances).map(find).collect::<Result<_, _>>()?;
        Ok(())
    }

    /// Those of the last search.
    pub fn peaks(&self) -> Vec<Peak<D::Probe>> {
        self.found.iter().map(|found| found.peak).collect()
    }

    /// The highest summits that are not given, each with the tolerance of its extreme.
    pub fn leaders(&self, tolerances: &[f64]) -> Vec<(D::Probe, f64)> {
        let mut leaders = Vec::new();
        for (found, &tolerance) in self.found.iter().zip(tolerances) {
            let summits = found.rivals.iter().filter(|rival| rival.is_summit).take(LEADERS);
            leaders.extend(summits.map(|rival| (rival.probe, tolerance + rival.margin.max(0.0))));
        }
        leaders
    }

    /// Adds how they stand against their `tolerances` to how the probes do. Refinement aims at what is `reachable` of each.
    pub fn add_to(
        &self,
        standing: &mut Standing<D::Probe>,
        tolerances: &[f64],
        reachable: impl Fn(f64) -> f64,
    ) {
        for (found, &tolerance) in self.found.iter().zip(tolerances) {
            standing.error = standing.error.max(found.peak.error);
            standing.ratio = standing.ratio.max(found.peak.error / tolerance);
            let tolerance = reachable(tolerance);
            // Next to the bound of the maximum principle, only the peak's own error counts.
            let is_bounded = found.headroom <= tolerance;
            for rival in found.rivals.iter().filter(|rival| !is_bounded || rival.is_peak) {
                let allowed = (tolerance + rival.margin).max(LEAST_SHARE * tolerance);
                standing.shortfalls.push(Shortfall::new(
                    Goal::Temperature(rival.probe),
                    rival.error,
                    allowed,
                ));
            }
        }
        standing.shortfalls.sort_by(|a, b| b.ratio.total_cmp(&a.ratio));
    }
}
