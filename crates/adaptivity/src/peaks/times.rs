//! The times that the search samples, and the jumps of the data between which it climbs.

use heatbem_assembly::internal::Change;
use heatbem_assembly::{Equation, Start};

use super::walls::Walled;

/// The jump of a function is placed to this share of the end time.
const SLIVER: f64 = 2e-12;
/// The samples of a stretch without any feature of the data. The temperature then has few turns, if any.
const SAMPLES: f64 = 24.0;
/// A function may go through most of a cycle between two knots, and gets four samples there. Beyond so many knots two have to do,
/// which are plenty for the rows of a table.
const FEW_KNOTS: usize = 1000;
/// After a short interval, the lags grow by this factor: the peak of a pulse that has travelled is wider than that.
const GROWTH: f64 = 3.0;
/// The first lag after a jump, over the samples' step; and that after the start, over the time that heat takes to cross the
/// thinnest body.
const AFTER_JUMP: f64 = 0.125;
const AFTER_START: f64 = 0.02;

#[derive(Clone, Debug)]
pub(super) struct Timeline {
    /// Ascending, from the first time of the extreme to the end.
    pub samples: Vec<f64>,
    /// The last instant before each jump of the data, ascending, with time 0.
    stops: Vec<f64>,
    end_time: f64,
}

impl Timeline {
    /// For the temperatures of a solution from the time `start` on. Those do not jump, so a stop stands for its jump.
    /// `sign` tells which pulses matter.
    pub fn of_solution<D: Walled>(equation: &Equation<D>, start: f64, sign: f64) -> Self {
        let problem = equation.problem();
        let end_time = problem.end_time();
        let named = ascending(problem.named_times());
        let stop = |&jump: &f64| {
            let is_exact = named.binary_search_by(|time| time.total_cmp(&jump)).is_ok();
            if is_exact { jump } else { (jump - SLIVER * end_time).max(0.0) }
        };
        let stops = ascending(equation.survey().time_jumps.iter().map(stop).chain([0.0]).collect());
        let mut timeline = Self { samples: Vec::new(), stops, end_time };

        let last_stop = timeline.stops[timeline.stops.partition_point(|&stop| stop <= start) - 1];
        let start = if start <= timeline.after(last_stop) { last_stop } else { start };
        let crossing = D::bodies(problem)
            .iter()
            .map(|body| body.width.powi(2) / body.diffusivity)
            .fold(f64::INFINITY, f64::min);
        let first_lag =
            if problem.starts_from() == Start::Given { AFTER_START * crossing } else { f64::INFINITY };
        timeline.fill(
            &timeline.knots(equation, [named, D::further_pulses(equation, sign)].concat()),
            start,
            first_lag,
        );
        timeline
    }

    /// For given temperatures, which are also sampled just after each jump.
    pub fn of_data(&self, start: f64) -> Self {
        let afters = self.stops.iter().map(|&stop| self.after(stop).min(self.end_time));
        let times = self.samples.iter().copied().chain(afters).chain([start]);
        Self { samples: ascending(times.filter(|&t| t >= start).collect()), stops: Vec::new(), ..*self }
    }

    /// For time 0 alone.
    pub fn of_start(&self) -> Self {
        Self { samples: vec![0.0], stops: Vec::new(), ..*self }
    }

    /// The first instant that is sure to lie beyond the jump at a stop.
    pub fn after(&self, stop: f64) -> f64 {
        stop + 2.0 * SLIVER * self.end_time
    }

    /// For a stop, the time with the fewest digits at which its jump may lie. Any other time stays.
    pub fn as_meant(&self, t: f64) -> f64 {
        let rounded = (0..15).filter_map(|decimals| format!("{t:.decimals$e}").parse().ok());
        let mut at_jump = rounded.filter(|time| (t..=self.after(t).min(self.end_time)).contains(time));
        if self.is_stop(t) { at_jump.next().unwrap_or(t) } else { t }
    }

    pub fn is_stop(&self, t: f64) -> bool {
        self.stops.binary_search_by(|stop| stop.total_cmp(&t)).is_ok()
    }

    /// How far one step from `t` may go either way.
    pub fn limits(&self, t: f64) -> [f64; 2] {
        let [first, last] = [self.samples[0], self.samples[self.samples.len() - 1]];
        let before = self.stops[..self.stops.partition_point(|&stop| stop < t)].last();
        let after = self.stops.get(self.stops.partition_point(|&stop| stop <= t));
        [before.map_or(first, |stop| stop.max(first)), after.map_or(last, |stop| stop.min(last))]
    }

    /// The times from 0 to the end between which the data is smooth.
    fn knots<D: Walled>(&self, equation: &Equation<D>, mut named: Vec<f64>) -> Vec<f64> {
        let ends = |change: &Change| [-0.5, 0.5].map(|side| change.time + side * change.duration);
        let changes = equation.survey().changes.iter().flat_map(ends);
        let found = ascending(D::smooth_between(equation).into_iter().chain(changes).collect());
        // The tables close in on a jump by halving. Those knots lie no further from it than from their neighbours.
        let is_feature = |k: &usize| {
            let gap =
                (found[*k] - found[k.saturating_sub(1)]).max(found[(k + 1).min(found.len() - 1)] - found[*k]);
            self.distance_from_stops(found[*k]) > 1.01 * gap + 2.0 * SLIVER * self.end_time
        };
        named.retain(|&t| self.distance_from_stops(t) > 2.0 * SLIVER * self.end_time);
        named.extend((0..found.len()).filter(is_feature).map(|k| found[k]));
        named.retain(|&t| 0.0 < t && t < self.end_time);
        ascending([&named[..], &self.stops, &[self.end_time]].concat())
    }

    fn distance_from_stops(&self, t: f64) -> f64 {
        let next = self.stops.partition_point(|&stop| stop < t);
        let around = &self.stops[next.saturating_sub(1)..self.stops.len().min(next + 1)];
        around.iter().map(|stop| (stop - t).abs()).fold(f64::INFINITY, f64::min)
    }

    /// Cuts each interval between two `knots` into equal steps, of which the first is graded towards what came before.
    fn fill(&mut self, knots: &[f64], start: f64, first_lag: f64) {
        let longest = (self.end_time - start) / SAMPLES;
        let least_parts = if knots.len() <= FEW_KNOTS { 4.0 } else { 2.0 };
        let mut last_step = first_lag;
        let mut samples = vec![start, self.end_time];
        for ends in knots.windows(2).filter(|_| start < self.end_time) {
            let first = ends[0].max(start).min(ends[1]);
            let length = ends[1] - first;
            let parts = (length / longest).ceil().max(least_parts);
            let step = if length > 0.0 { length / parts } else { 0.5 * (ends[1] - ends[0]) };
            let lag =
                if self.is_stop(ends[0]) { last_step.min(AFTER_JUMP * step) } else { GROWTH * last_step };
            let lags = std::iter::successors(Some(lag.max(SLIVER * self.end_time)), |lag| Some(GROWTH * lag));
            samples.extend(lags.take_while(|&lag| lag < 0.6 * step).map(|lag| ends[0] + lag));
            samples.extend((0..parts as usize).map(|k| first + k as f64 * length / parts));
            last_step = step;
        }
        samples.retain(|t| (start..=self.end_time).contains(t));
        self.samples = ascending(samples);
    }
}

fn ascending(mut times: Vec<f64>) -> Vec<f64> {
    times.sort_by(f64::total_cmp);
    times.dedup();
    times
}

/// At most about `most` of the numbers below `count`, ascending, with the first and the last. The golden ratio spreads them
/// evenly, and keeps them off the beat of any cycle.
pub(super) fn spread(count: usize, most: usize) -> Vec<usize> {
    const GOLDEN: f64 = 0.618_033_988_749_894_9;
    if count <= most {
        return (0..count).collect();
    }
    let within = |k: usize| ((k as f64 + (k as f64 * GOLDEN).fract()) * count as f64 / most as f64) as usize;
    let mut numbers: Vec<usize> = (0..most).map(within).chain([count - 1]).collect();
    numbers.dedup();
    numbers
}
