//! What a run to an accuracy has to meet, and which of it fails.

use heatbem_assembly::{Method, Problem};
use heatbem_estimators::internal::{Estimate, Goal};

use super::probes::field_probes;
use crate::Error;

/// The field is to be within this share of the span, and the heat totals within this share of the largest.
const SIDE_ACCURACY: f64 = 0.01;
/// The rates at the end time converge far more slowly, and are only kept from being meaningless.
const RATE_ACCURACY: f64 = 0.1;
/// Of more probes than these, only so many are watched from step to step, and those that are found to fail when
/// all are looked at. Each costs about a hundredth of a small step.
const WATCHED: usize = 32;

/// A goal with its error over its tolerance.
#[derive(Clone, Copy, Debug)]
pub(super) struct Shortfall {
    pub goal: Goal,
    pub tolerance: f64,
    pub ratio: f64,
}

/// How one step stands.
#[derive(Debug, Default)]
pub(super) struct Standing {
    /// The largest error at the probes, if all have been looked at.
    pub error: Option<f64>,
    /// The largest error at those that have.
    pub seen: f64,
    /// The probes, worst first; and likewise the heat flows and the field.
    pub probes: Vec<Shortfall>,
    pub others: Vec<Shortfall>,
}

#[derive(Debug)]
pub(super) struct Goals {
    pub probes: Vec<[f64; 3]>,
    watched: Vec<usize>,
    field: Vec<[f64; 3]>,
}

impl Goals {
    pub fn new(problem: &Problem, probes: Vec<[f64; 3]>, field: bool) -> Self {
        // The hardest probes are most often those closest to the boundary; the others are spread over the list.
        let mut watched: Vec<usize> = (0..probes.len()).collect();
        if probes.len() > WATCHED {
            let depths: Vec<f64> = probes
                .iter()
                .map(|&[_, x, y]| problem.partition().skeleton().nearest([x, y]).distance)
                .collect();
            watched.sort_by(|&a, &b| {
                depths[a].total_cmp(&depths[b]).then(probes[a][0].total_cmp(&probes[b][0]))
            });
            let quadratic = |k: usize| watched[k + k * k * (probes.len() - WATCHED) / (WATCHED * WATCHED)];
            watched = (0..WATCHED).map(quadratic).collect();
        }
        Self { probes, watched, field: if field { field_probes(problem) } else { Vec::new() } }
    }

    /// The probes that are looked at in every step.
    pub fn watched(&self) -> Vec<[f64; 3]> {
        self.watched.iter().map(|&k| self.probes[k]).collect()
    }

    /// The shortfalls of the probes against `accuracy`. All are looked at if the watched ones pass, or if `all`.
    pub fn at_probes(&mut self, estimate: &Estimate, accuracy: f64, all: bool) -> Result<Standing, Error> {
        let judge = |numbers: &[usize]| -> Result<_, Error> {
            let probes: Vec<[f64; 3]> = numbers.iter().map(|&k| self.probes[k]).collect();
            let errors = estimate.temperatures(&probes)?;
            let mut ranked: Vec<_> = numbers
                .iter()
                .zip(&errors)
                .map(|(&k, &error)| (k, shortfall(Goal::Temperature(self.probes[k]), error, accuracy)))
                .collect();
            ranked.sort_by(|a, b| b.1.ratio.total_cmp(&a.1.ratio));
            Ok((ranked, errors.iter().map(|[reducible, rest]| reducible + rest).fold(0.0, f64::max)))
        };
        let (mut ranked, mut seen) = judge(&self.watched)?;
        if self.watched.len() < self.probes.len() && (all || ranked.iter().all(|(_, own)| own.ratio <= 1.0)) {
            (ranked, seen) = judge(&(0..self.probes.len()).collect::<Vec<_>>())?;
            self.watched
                .extend(ranked.iter().take(2 * WATCHED).filter(|(_, own)| own.ratio > 0.5).map(|(k, _)| k));
            self.watched.sort_unstable();
            self.watched.dedup();
        }
        let error = (ranked.len() == self.probes.len()).then_some(seen);
        Ok(Standing {
            error,
            seen,
            probes: ranked.into_iter().map(|(_, own)| own).collect(),
            others: Vec::new(),
        })
    }

    /// The shortfalls of the heat flows and the field, worst first.
    pub fn elsewhere(&self, estimate: &Estimate) -> Result<Vec<Shortfall>, Error> {
        let equation = estimate.solution.equation();
        let (errors, accuracy) =
            (estimate.temperatures(&self.field)?, SIDE_ACCURACY * estimate.solution.span());
        let mut all: Vec<_> = self
            .field
            .iter()
            .zip(errors)
            .map(|(&probe, error)| shortfall(Goal::Temperature(probe), error, accuracy))
            .collect();
        if equation.problem().formulation() == Method::Direct {
            let heat = estimate.heat(true)?;
            let largest = |k: usize| heat.iter().map(|side| side.values[k].abs()).fold(0.0, f64::max);
            // A flow that has died away is measured against the mean flow.
            let sizes = [largest(0), largest(1).max(largest(0) / equation.problem().end_time())];
            for (side, heat) in heat.iter().enumerate() {
                for (k, goal) in [Goal::Total(side), Goal::LastRate(side)].into_iter().enumerate() {
                    let tolerance = [SIDE_ACCURACY, RATE_ACCURACY][k] * sizes[k];
                    all.push(shortfall(goal, heat.errors[k], tolerance));
                }
            }
        }
        all.retain(|own| own.ratio.is_finite());
        all.sort_by(|a, b| b.ratio.total_cmp(&a.ratio));
        Ok(all)
    }
}

/// Refinement has what the `rest` of the error leaves of the accuracy. If that is little or nothing, it goes on only
/// until its part no longer matters.
fn shortfall(goal: Goal, [reducible, rest]: [f64; 2], accuracy: f64) -> Shortfall {
    let tolerance = if rest < 0.9 * accuracy { accuracy - rest } else { rest };
    Shortfall { goal, tolerance, ratio: if reducible > 0.0 { reducible / tolerance } else { 0.0 } }
}
