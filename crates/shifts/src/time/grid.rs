//! The times that rows and pictures of a solution start from.

use super::fit::Fit;

/// A smaller jump of a profile gets no times of its own.
const NOTABLE: f64 = 0.05;
/// After the start and after each of a few jumps, the times grow by this factor from the shortest lag that the shifts hold.
const GROWTH: f64 = 4.0;
const FEW_JUMPS: usize = 8;
/// That lag, times the largest shift.
const SHORTEST: f64 = 5.0;
/// The data is followed at up to about so many times.
const MOST: usize = 256;

/// Ascending from 0 to the end time.
pub(crate) fn times(fit: &Fit) -> Vec<f64> {
    let end_time = fit.loads.end_time;
    let mut times = vec![0.0, end_time];
    if fit.top() == 0.0 {
        return times;
    }
    let shortest = (SHORTEST / fit.top()).min(0.25 * end_time);
    let mut add = |time: f64, room: f64| {
        let next = times.partition_point(|&other| other < time).clamp(1, times.len() - 1);
        let fits = time - times[next - 1] >= room && times[next] - time >= room;
        if fits {
            times.insert(next, time);
        }
        fits
    };
    let jumps = fit.loads.profiles().flat_map(|profile| profile.jumps()).filter(|&(_, size)| size > NOTABLE);
    let jumps: Vec<f64> = jumps.map(|(time, _)| time).collect();
    let room = if jumps.len() <= MOST { 1e-9 * end_time } else { end_time / MOST as f64 };
    let mut starts: Vec<f64> = jumps.into_iter().filter(|&time| add(time, room)).collect();
    if starts.len() > FEW_JUMPS {
        starts.clear();
    }
    for start in starts.into_iter().chain([0.0]) {
        let lags = std::iter::successors(Some(shortest), |lag| Some(GROWTH * lag));
        for lag in lags.take_while(|lag| start + lag < end_time) {
            add(start + lag, 0.5 * lag);
        }
    }
    for &time in fit.loads.profiles().flat_map(|profile| profile.times()) {
        add(time, end_time / MOST as f64);
    }
    times
}
