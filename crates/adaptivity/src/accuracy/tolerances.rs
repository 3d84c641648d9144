//! The error that the probes of each time and the extremes may have.

use heatbem_assembly::Solution;

use crate::peaks::extreme::Peak;
use crate::{Domain, Error};

/// A peak that differs from its start by less than this share of the span is that start, as far as a search can tell.
const NO_CHANGE: f64 = 1e-9;

#[derive(Clone, Debug)]
pub(super) struct Tolerances {
    /// Each time that has a probe, ascending, with its tolerance.
    by_time: Vec<(f64, f64)>,
    /// That of each extreme.
    of_extremes: Vec<f64>,
}

impl Tolerances {
    pub fn uniform<D: Domain>(probes: &[D::Probe], extremes: usize, accuracy: f64) -> Self {
        let mut by_time: Vec<(f64, f64)> =
            probes.iter().map(|&probe| (D::time_of(probe), accuracy)).collect();
        by_time.sort_by(|a, b| a.0.total_cmp(&b.0));
        by_time.dedup();
        Self { by_time, of_extremes: vec![accuracy; extremes] }
    }

    /// At each time the `share` of the largest change since time 0 among its `probes`, and at `least` that. In a steady state
    /// it is the share of the span. Each of the `peaks` has the share of its own change, or if it has none that of the span.
    pub fn relative<D: Domain>(
        solution: &Solution<D>,
        probes: &[D::Probe],
        peaks: &[Peak<D::Probe>],
        share: f64,
        least: f64,
    ) -> Result<Self, Error> {
        if solution.problem().is_steady() {
            return Ok(Self::uniform::<D>(probes, peaks.len(), least.max(share * solution.span())));
        }
        let mut tolerances = Self::uniform::<D>(probes, 0, least);
        for peak in peaks {
            let change = (peak.temperature - solution.temperature(0.0, D::point_of(peak.probe))?).abs();
            let has_changed = D::time_of(peak.probe) > 0.0 && change > NO_CHANGE * solution.span();
            tolerances
                .of_extremes
                .push(least.max(share * if has_changed { change } else { solution.span() }));
        }
        let at_start: Vec<D::Probe> = probes.iter().map(|&probe| D::probe(0.0, D::point_of(probe))).collect();
        let changes = solution.temperatures_at(probes)?.into_iter().zip(solution.temperatures_at(&at_start)?);
        for (&probe, (now, first)) in probes.iter().zip(changes) {
            let index = tolerances.index(D::time_of(probe));
            tolerances.by_time[index].1 = tolerances.by_time[index].1.max(share * (now - first).abs());
        }
        // Nothing has changed at time 0, where a start that is not given still has an error. It gets the finest of the others.
        if let [(0.0, first), later @ ..] = &mut tolerances.by_time[..] {
            *first = later
                .iter()
                .map(|&(_, tolerance)| tolerance)
                .fold(least.max(share * solution.span()), f64::min);
        }
        Ok(tolerances)
    }

    fn index(&self, t: f64) -> usize {
        self.by_time.partition_point(|&(time, _)| time < t)
    }

    /// At the time of a probe.
    pub fn at(&self, t: f64) -> f64 {
        self.by_time[self.index(t)].1
    }

    pub fn by_time(&self) -> &[(f64, f64)] {
        &self.by_time
    }

    pub fn of_extremes(&self) -> &[f64] {
        &self.of_extremes
    }

    fn all(&self) -> impl Iterator<Item = f64> {
        self.by_time.iter().map(|&(_, tolerance)| tolerance).chain(self.of_extremes.iter().copied())
    }

    pub fn finest(&self) -> f64 {
        self.all().fold(f64::INFINITY, f64::min)
    }

    pub fn coarsest(&self) -> f64 {
        self.all().fold(0.0, f64::max)
    }
}
