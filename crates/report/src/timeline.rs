//! The times at which curves over time are sampled.
//!
//! Each time costs a sum over the mesh, so they are few. The first ones come from the mesh, which is fine wherever
//! something happens, however briefly. Then intervals are halved where a curve bends.

use crate::error::Error;
use crate::range::{is_flat, range_of};

/// A curve bends at a sample that is further than this fraction of the range of all curves from the chord of its
/// neighbours. The chords through it are about four times closer, which is one or two pixels.
const BEND: f64 = 0.025;
/// Each round of halving has a cost of its own, and a jump would go on bending for ever.
const ROUNDS: usize = 4;
/// About one for each pixel of a chart.
const MAX_TIMES: usize = 320;

/// Curves that are sampled at the same times.
#[derive(Debug, Clone)]
pub(crate) struct Timeline {
    /// Times, ascending from 0 to the end, each with the value of every curve.
    pub samples: Vec<(f64, Vec<f64>)>,
    /// Whether the samples follow the curves, rather than being too few for them.
    pub is_resolved: bool,
}

impl Timeline {
    /// Starts from `times`. `evaluate` gives the values of all curves for each of some times in turn.
    pub fn new(
        mut times: Vec<f64>,
        evaluate: impl Fn(&[f64]) -> Result<Vec<f64>, Error>,
    ) -> Result<Self, Error> {
        times.sort_by(f64::total_cmp);
        times.dedup();
        let mut timeline = Timeline { samples: Vec::new(), is_resolved: true };
        for _ in 0..=ROUNDS {
            let values = evaluate(&times)?;
            let rows = values.chunks((values.len() / times.len()).max(1)).map(<[f64]>::to_vec);
            timeline.samples.extend(times.iter().copied().zip(rows));
            timeline.samples.sort_by(|a, b| a.0.total_cmp(&b.0));
            times = timeline.middles_at_bends();
            // A jump or a kink leaves three of them, and an oscillation that is too fast leaves most.
            timeline.is_resolved = 4 * times.len() <= timeline.samples.len();
            if times.is_empty() || timeline.samples.len() + times.len() > MAX_TIMES {
                break;
            }
        }
        Ok(timeline)
    }

    fn range(&self) -> [f64; 2] {
        range_of(self.samples.iter().flat_map(|(_, values)| values).copied())
    }

    /// The middles of the intervals on both sides of each bend. The first interval stays whole: it ends before
    /// the charts show anything.
    fn middles_at_bends(&self) -> Vec<f64> {
        let (range, mut middles) = (self.range(), Vec::new());
        for three in self.samples.windows(3).skip(1).filter(|_| !is_flat(range)) {
            let [(t0, before), (t1, own), (t2, after)] = [0, 1, 2].map(|k| &three[k]);
            let weight = (t1 - t0) / (t2 - t0);
            // Next to a close neighbour a sample is near the chord however much the curve bends.
            let allowed = BEND * (range[1] - range[0]) * (4.0 * weight * (1.0 - weight)).max(0.1);
            if (0..own.len()).any(|k| (before[k] + weight * (after[k] - before[k]) - own[k]).abs() > allowed)
            {
                for (&from, &to) in [(t0, t1), (t1, t2)] {
                    middles.extend(Some(0.5 * (from + to)).filter(|&middle| from < middle && middle < to));
                }
            }
        }
        middles.dedup();
        middles
    }
}

/// Times from 0 to the end that leave no wide gap on a linear axis, nor on a logarithmic one from `start`.
pub(crate) fn spread(start: f64, end: f64) -> Vec<f64> {
    /// Heat arrives over about a decade of time, and that rise must not fall between the samples.
    const PER_DECADE: f64 = 4.0;
    /// With so many, a slow curve needs no halving.
    const EVEN: usize = 12;
    // The power keeps these out of step with periodic data.
    let even = |k: usize| end * (k as f64 / EVEN as f64).powf(1.3);
    let growing = std::iter::successors(Some(start), |t| Some(t * 10f64.powf(1.0 / PER_DECADE)));
    // From the second of the even times on, each is less than a quarter of a decade after the one before.
    let growing = growing.take_while(|&t| t > 0.0 && t < 0.9 * even(2));
    [0.0].into_iter().chain(growing).chain((2..=EVEN).map(even)).collect()
}

/// Times at which the mesh is finer than [`spread`] is, as it is at a pulse or a jump of the data. Its elements
/// have these `ends`.
pub(crate) fn events(ends: impl Iterator<Item = f64>, start: f64, end: f64) -> Vec<f64> {
    /// So few that some rounds of halving are left, even if the curves bend everywhere.
    const MOST: usize = MAX_TIMES / 8;
    let mut ends: Vec<_> = ends.filter(|&t| t >= start).collect();
    ends.sort_unstable_by(f64::total_cmp);
    ends.dedup();
    // The grading towards t = 0 leaves wider gaps than these, and `spread` follows it.
    let is_short = |pair: &&[f64]| pair[1] - pair[0] < (pair[1] / 16.0).min(end / 64.0);
    let times: Vec<_> = ends.windows(2).filter(is_short).map(|pair| pair[1]).collect();
    times.iter().copied().step_by(times.len().div_ceil(MOST).max(1)).collect()
}

/// The times at which the data jumps, where curves have their peaks; none if they are too many to show.
pub(crate) fn jumps(times: &[f64]) -> impl Iterator<Item = f64> {
    times.iter().copied().take(if times.len() <= MAX_TIMES / 4 { times.len() } else { 0 })
}

#[cfg(test)]
mod tests {
    use heatbem::mesh::Split;
    use heatbem::{Boundary, Mesh};

    use super::*;

    fn follow(times: Vec<f64>, curve: impl Fn(f64) -> f64) -> Timeline {
        Timeline::new(times, |times| Ok(times.iter().map(|&t| curve(t)).collect())).unwrap()
    }

    #[test]
    fn an_early_rise_is_followed_to_a_hundredth_by_few_times() {
        let rise = |t: f64| (-0.01 / t).exp();
        let timeline = follow(spread(1e-3, 1e4), rise);
        assert!(timeline.is_resolved && timeline.samples.len() < 60);
        for pair in timeline.samples.windows(2) {
            let chord = 0.5 * (pair[0].1[0] + pair[1].1[0]);
            assert!((rise(0.5 * (pair[0].0 + pair[1].0)) - chord).abs() < 0.01, "at {}", pair[0].0);
        }
    }

    #[test]
    fn a_pulse_that_only_the_mesh_knows_of_is_found() {
        let mut mesh = Mesh::new(&Boundary::circle([0.0; 2], 1.0).unwrap(), 100.0).unwrap();
        for _ in 0..14 {
            let holds_pulse =
                |&element: &usize| (mesh.prism(element).t0..mesh.prism(element).t1).contains(&37.3);
            let marks: Vec<_> =
                (0..mesh.len()).filter(holds_pulse).map(|element| (element, Split::Time)).collect();
            mesh.refine(&marks).unwrap();
        }
        let pulse = |t: f64| (-((t - 37.32) / 0.01).powi(2)).exp();
        let ends = (0..mesh.len()).map(|element| mesh.prism(element).t1);
        let timeline = follow([spread(0.1, 100.0), events(ends, 0.1, 100.0)].concat(), pulse);
        assert!(timeline.is_resolved && timeline.range()[1] > 0.98, "{timeline:?}");
    }

    #[test]
    fn a_jump_is_resolved_and_too_many_cycles_are_not() {
        assert!(follow(spread(1.0, 365.0), |t| f64::from(t > 100.0)).is_resolved);
        let cycles = |count: f64| follow(spread(1e-3, 1.0), |t| (std::f64::consts::TAU * count * t).sin());
        assert!(cycles(5.0).is_resolved);
        assert!(!cycles(365.0).is_resolved && cycles(365.0).samples.len() <= MAX_TIMES);
    }
}
