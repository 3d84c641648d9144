//! The heat flow through a side over time, in rows with their errors.

use heatbem_assembly::internal::{Flow, Unit};
use heatbem_assembly::{Solution, Solvable};
use heatbem_estimators::{ErrorParts, SideHeat};
use rayon::prelude::*;

/// A row is halved only if the powers of both halves are known to this share.
const RESOLVED: f64 = 0.02;
/// A row whose power is not known to this share joins its neighbour, if that leaves less than `CANCELLED` of their errors.
const VAGUE: f64 = 0.1;
const CANCELLED: f64 = 0.7;
/// Within one element, none is halved below the end time over this: the steps of a plot are then about three pixels wide.
const FINEST: f64 = 128.0;
/// An element may begin with a layer that its polynomials do not show. So its first row is no shorter than itself over this.
const FINEST_AT_START: f64 = 8.0;

/// The heat flow through one side during an interval. Without a conductivity, power and energy are those for k = 1.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct HeatRow {
    /// The start of the interval.
    pub start: f64,
    /// Its end.
    pub end: f64,
    /// The mean of ∫ ∂u/∂n during it.
    pub rate: f64,
    /// The integral of that from time 0 to its end.
    pub total: f64,
    /// The mean of ∫ k ∂u/∂n during it.
    pub power: f64,
    /// The integral of that from time 0 to its end.
    pub energy: f64,
    /// The error of the power; infinite where the true one may be.
    pub power_error: f64,
    /// The error of the energy.
    pub energy_error: f64,
}

/// The power of a solution through one side, and the best one at hand.
struct Side<'a> {
    power: &'a Flow,
    best: &'a SideHeat,
}

pub(crate) fn of_sides<D: Solvable>(solution: &Solution<D>, best: &[SideHeat]) -> Vec<Vec<HeatRow>> {
    let rates = solution.flows(Unit::Gradient);
    let powers = solution.flows(Unit::Power);
    let rows = |k: usize| {
        let side = Side { power: &powers[k], best: &best[k] };
        // Constants in time are their own means.
        let times = if solution.degree_of_flows() == 0 { side.power.breaks() } else { side.resolved_times() };
        side.rows(&times, &rates[k])
    };
    (0..best.len()).into_par_iter().map(rows).collect()
}

impl Side<'_> {
    /// The mean powers between the `times`, each with its error.
    fn powers(&self, times: &[f64]) -> Vec<(f64, f64)> {
        let best = self.best.rates(times).into_iter().zip(self.best.rate_errors(times));
        let with_error =
            |(power, (best, error)): (f64, (f64, ErrorParts))| (power, (power - best).abs() + error.sum());
        self.power.means(times).into_iter().zip(best).map(with_error).collect()
    }

    /// Starts from the times that no element reaches across, and joins or halves the rows for as long as that tells more. A
    /// given flux is known in the mean over whole elements only.
    fn resolved_times(&self) -> Vec<f64> {
        let mut times = vec![0.0];
        let mut intervals: Vec<[f64; 2]> = self.power.intervals().collect();
        intervals.sort_by(|a, b| a[0].total_cmp(&b[0]).then(b[1].total_cmp(&a[1])));
        for [start, end] in intervals {
            if start >= times[times.len() - 1] {
                times.push(end);
            }
        }
        if self.best.follows_data() { times } else { self.halved(self.joined(times)) }
    }

    /// An element at a start or a jump gives some of its heat to the next. Such errors cancel in a row that holds both.
    fn joined(&self, mut times: Vec<f64>) -> Vec<f64> {
        // Every other time is tried at once, and then the others.
        let mut idle_passes = 0;
        for parity in [1, 0].into_iter().cycle() {
            let is_tried = |k: usize| k % 2 == parity && 0 < k && k + 1 < times.len();
            let fewer: Vec<f64> = (0..times.len()).filter(|&k| !is_tried(k)).map(|k| times[k]).collect();
            let (apart, together) = (self.powers(&times), self.powers(&fewer));
            let is_dropped = |k: usize| {
                let is_vague = apart[k - 1..=k].iter().any(|(power, error)| *error > VAGUE * power.abs());
                let of_two =
                    apart[k - 1].1 * (times[k] - times[k - 1]) + apart[k].1 * (times[k + 1] - times[k]);
                let of_one = together[fewer.partition_point(|&time| time < times[k]) - 1].1
                    * (times[k + 1] - times[k - 1]);
                is_vague && of_one < CANCELLED * of_two
            };
            let next: Vec<f64> =
                (0..times.len()).filter(|&k| !(is_tried(k) && is_dropped(k))).map(|k| times[k]).collect();
            idle_passes = if next.len() == times.len() { idle_passes + 1 } else { 0 };
            times = next;
            if idle_passes == 2 {
                break;
            }
        }
        times
    }

    fn halved(&self, mut times: Vec<f64>) -> Vec<f64> {
        let breaks = self.power.breaks();
        loop {
            let middles: Vec<Option<f64>> =
                times.windows(2).map(|ends| middle(ends[0], ends[1], &breaks)).collect();
            let halved = merged(&times, middles.iter().flatten().copied());
            let powers = self.powers(&halved);
            let is_resolved = |&middle: &f64| {
                let second = halved.partition_point(|&time| time < middle);
                powers[second - 1..=second].iter().all(|(power, error)| *error <= RESOLVED * power.abs())
            };
            let next = merged(&times, middles.into_iter().flatten().filter(is_resolved));
            if next.len() == times.len() {
                return times;
            }
            times = next;
        }
    }

    fn rows(&self, times: &[f64], rate: &Flow) -> Vec<HeatRow> {
        let rates = rate.means(times);
        let best_powers = self.best.rates(times);
        let running_errors = self.best.running_errors(times);
        let mut total = 0.0;
        let mut energy = 0.0;
        let mut best_energy = 0.0;
        let row = |(k, (power, power_error)): (usize, (f64, f64))| {
            let [start, end] = [times[k], times[k + 1]];
            total += rates[k] * (end - start);
            energy += power * (end - start);
            best_energy += best_powers[k] * (end - start);
            let energy_error = (energy - best_energy).abs() + running_errors[k].sum();
            HeatRow { start, end, rate: rates[k], total, power, energy, power_error, energy_error }
        };
        self.powers(times).into_iter().enumerate().map(row).collect()
    }
}

/// Where to halve a row: at the end of an element, which is its middle but for rounding, or else within the elements.
fn middle(start: f64, end: f64, breaks: &[f64]) -> Option<f64> {
    let middle = start.midpoint(end);
    let next = breaks.partition_point(|&time| time <= start);
    let inner = breaks[next..].iter().copied().take_while(|&time| time < end);
    if let Some(nearest) = inner.min_by(|a, b| (a - middle).abs().total_cmp(&(b - middle).abs())) {
        return Some(nearest);
    }
    let mut shortest = breaks[breaks.len() - 1] / FINEST;
    if breaks[next - 1] == start {
        shortest = shortest.max((breaks[next] - start) / FINEST_AT_START);
    }
    // Less than 2, for rounding.
    (end - start > 1.5 * shortest).then_some(middle)
}

fn merged(times: &[f64], more: impl Iterator<Item = f64>) -> Vec<f64> {
    let mut all: Vec<f64> = times.iter().copied().chain(more).collect();
    all.sort_by(f64::total_cmp);
    all
}
