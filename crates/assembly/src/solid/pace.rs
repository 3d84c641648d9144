//! How fast the data changes.
//!
//! Sides whose own data is calm still follow the cycles on their neighbours, and a few modes of an element that lasts for
//! several cycles show nothing of them. So a mesh has to be told the pace of the data.

use heatbem_kernels::polynomial::Polynomials;
use heatbem_quadrature::cached::gauss;

use super::tables::Tables;
use crate::problem::{Datum, SideLaw};
use crate::range::{EMPTY_RANGE, widened};

/// Data is calm while a parabola follows it to this share of its range, in the mean square: for half a cycle of a sine.
const CALM: f64 = 0.05;
/// The Gauss points of a window, and the times of the whole run, at which it is read.
const POINTS: usize = 16;
const TIMES: usize = 256;
/// The pace is never less than the time over 2 to this power. Jumps are for the caller to know.
const HALVINGS: i32 = 12;
/// Data is read on so many sides at most.
const SIDES: usize = 16;

/// A datum in the middle of its side.
struct Signal<'a> {
    datum: &'a Datum,
    place: [f64; 3],
    range: f64,
}

impl Signal<'_> {
    /// A value that is not finite is for the solve to report.
    fn at(&self, t: f64) -> f64 {
        self.datum.at_point(t, self.place).unwrap_or_default()
    }

    fn is_calm(&self, [start, end]: [f64; 2]) -> bool {
        let first = self.at(end);
        let mut square = 0.0;
        let mut moments = [0.0; 3];
        for (x, weight) in gauss(POINTS).iter() {
            let value = (self.at(start + x * (end - start)) - first) / self.range;
            square += weight * value * value;
            moments
                .iter_mut()
                .zip(Polynomials::Legendre(3).at(x))
                .for_each(|(moment, basis)| *moment += weight * value * basis);
        }
        let of_parabola: f64 = (0..3).map(|a| (2 * a + 1) as f64 * moments[a].powi(2)).sum();
        square - of_parabola <= CALM * CALM
    }
}

impl Tables {
    /// For each of `times`, the length of a window round it in which all data is calm.
    pub fn paces(&self, times: &[f64]) -> Vec<f64> {
        let end_time = self.problem.end_time();
        let signals = self.signals();
        let pace = |&t: &f64| {
            let is_calm = |&length: &f64| {
                let window = [(t - 0.5 * length).max(0.0), (t + 0.5 * length).min(end_time)];
                signals.iter().all(|signal| signal.is_calm(window))
            };
            let mut lengths = (0..HALVINGS).map(|k| 2.0 * t * 0.5f64.powi(k));
            lengths.find(is_calm).unwrap_or(t * 0.5f64.powi(HALVINGS))
        };
        times.iter().map(pace).collect()
    }

    fn signals(&self) -> Vec<Signal<'_>> {
        let varies = |datum: &&Datum| datum.constant().is_none();
        let laws: Vec<&SideLaw> =
            self.laws.iter().filter(|law| law.data().any(|datum| varies(&datum))).collect();
        let mut signals = Vec::new();
        for law in laws.iter().step_by(laws.len().div_ceil(SIDES).max(1)) {
            for datum in law.data().filter(varies) {
                let mut signal =
                    Signal { datum, place: self.problem.surface().side_point(law.side), range: 0.0 };
                // The squares crowd the times towards the start, and keep them off the beat of any cycle.
                let times = (1..=TIMES).map(|k| self.problem.end_time() * (k as f64 / TIMES as f64).powi(2));
                let [least, most] = widened(EMPTY_RANGE, times.map(|t| signal.at(t)));
                signal.range = most - least;
                // Data that varies by its rounding alone would never be calm.
                if signal.range > 1e-9 * most.max(-least) {
                    signals.push(signal);
                }
            }
        }
        signals
    }
}
