//! The data as a sum of a few products of a profile in time and a shape in space.
//!
//! The first load is the data at one time, as a step. What is left is taken apart by cross approximation with full
//! pivoting: each further load has the remainder at the worst site as its profile, and that at the worst time as its shape.

use heatbem_assembly::Start;
use rayon::prelude::*;

use super::profile::{MOST_TERMS, Profile, SLIVER};
use crate::error::{Error, Obstacle};

/// Each load adds a dozen right-hand sides, so that these together cost as much as the factorization.
const MOST_LOADS: usize = 32;
/// So many samples take about a second.
const MOST_SAMPLES: usize = 1 << 23;
/// The profiles may miss so many times the tolerance of the loads, which is then still a hundredth of the accuracy.
const MISFIT: f64 = 10.0;
/// A change of the data is measured against at least this share of its value, whose rounding it holds.
const ROUNDING: f64 = 1e-3;
/// And against this share of the largest change of any channel. Its tables follow it no further, and the guess of what it
/// does to the temperature may be off by as much.
const SMALLEST: f64 = 0.03;
/// Periodic data may end this share of its range from its start; or by this share of a jump that it has anyway.
const GAP: f64 = 1e-3;
const LIKE_A_JUMP: f64 = 2.0;
/// A gap below this share of the largest change is the error of the tables.
const NOISE: f64 = 1e-6;

/// The data at one place, as a function of time.
pub(crate) type History<'a> = Box<dyn Fn(f64) -> Result<f64, heatbem_assembly::Error> + Send + Sync + 'a>;

/// The data of a side or a source.
pub(crate) struct Channel<'a> {
    /// At enough places to show all of it.
    pub histories: Vec<History<'a>>,
    /// About the temperature that a unit of it causes.
    pub to_kelvin: f64,
}

/// All data that may change.
pub(crate) struct Data<'a> {
    pub channels: Vec<Channel<'a>>,
    /// The times from 0 to the end between which it is smooth, and whether it is linear there.
    pub times: Vec<f64>,
    pub is_linear: bool,
}

impl Data<'_> {
    fn nodes(&self) -> usize {
        if self.is_linear { 2 } else { MOST_TERMS }
    }

    pub fn check_size(&self) -> Result<(), Obstacle> {
        let samples = self.channels.iter().map(|channel| channel.histories.len()).sum::<usize>()
            * self.times.len()
            * self.nodes();
        if samples > MOST_SAMPLES { Err(Obstacle::MovingData) } else { Ok(()) }
    }

    /// The times at which it is sampled.
    pub fn sample_times(&self) -> Vec<f64> {
        Profile::sample_times(&self.times, self.nodes())
    }

    /// Halves each interval but the slivers.
    fn halve(&mut self) {
        let sliver = 2.0 * SLIVER * self.times[self.times.len() - 1];
        let long = self.times.windows(2).filter(|ends| ends[1] - ends[0] > sliver);
        let middles: Vec<f64> = long.map(|ends| ends[0].midpoint(ends[1])).collect();
        self.times.extend(middles);
        self.times.sort_by(f64::total_cmp);
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Load {
    /// The part of its profile whose response is steady.
    pub level: f64,
    /// The rest, unless that is zero.
    pub profile: Option<Profile>,
    /// Its part of the changes of the data, and 1 for the first.
    pub share: f64,
    /// The time at which the data gives its shape, and what the profiles of the earlier loads are then.
    pivot: f64,
    earlier: Vec<f64>,
}

/// What is left to a [march](crate::march).
#[derive(Clone, Debug, Default)]
pub(crate) struct Marched {
    /// The sides whose laws are not linear, or whose h changes. Their flux is not that of the loads.
    pub sides: Vec<usize>,
    /// The times after 0 at which an element has to end, up to the end time.
    pub breaks: Vec<f64>,
}

#[derive(Clone, Debug)]
pub(crate) struct Loads {
    pub all: Vec<Load>,
    pub start: Start,
    pub end_time: f64,
    /// What they leave of the data, over its size.
    pub remainder: f64,
    pub marched: Marched,
}

impl Loads {
    /// To within `tolerance` of the changes of each channel. The tables of the data hold about seven digits; if that is too few,
    /// halving their intervals gives two more.
    pub fn new(mut data: Data, start: Start, tolerance: f64) -> Result<Self, Error> {
        let loads = Self::separate(&data, start, tolerance)?;
        if loads.misfit() <= MISFIT * tolerance {
            return Ok(loads);
        }
        data.halve();
        if data.check_size().is_ok() { Self::separate(&data, start, tolerance) } else { Ok(loads) }
    }

    fn separate(data: &Data, start: Start, tolerance: f64) -> Result<Self, Error> {
        let end_time = data.times[data.times.len() - 1];
        let times = data.sample_times();
        let pivot = if start == Start::Steady { 0.0 } else { times[0] };
        let step = match start {
            Start::Given => Load {
                level: 0.0,
                profile: Some(Profile::step(end_time)),
                share: 1.0,
                pivot,
                earlier: Vec::new(),
            },
            _ => Load { level: 1.0, profile: None, share: 1.0, pivot, earlier: Vec::new() },
        };
        let mut loads =
            Self { all: vec![step], start, end_time, remainder: 0.0, marched: Marched::default() };
        let mut remainder = changes(&data.channels, pivot, &times)?;
        if start == Start::Periodic {
            remainder
                .iter()
                .try_for_each(|row| check_repeats(&Profile::through(&data.times, data.nodes(), row), row))?;
        }

        let mut profiles = vec![vec![1.0; times.len()]];
        loop {
            let (site, time, size) = largest(&remainder);
            if size <= tolerance {
                loads.remainder = size;
                return Ok(loads);
            } else if loads.all.len() == MOST_LOADS {
                return Err(Obstacle::MovingData.into());
            }
            let values: Vec<f64> =
                remainder[site].iter().map(|value| value / remainder[site][time]).collect();
            for row in &mut remainder {
                let shape = row[time];
                row.iter_mut().zip(&values).for_each(|(value, profile)| *value -= shape * profile);
            }
            let profile = Profile::through(&data.times, data.nodes(), &values);
            let level = if start == Start::Periodic { profile.mean() } else { 0.0 };
            let earlier = profiles.iter().map(|profile| profile[time]).collect();
            loads.all.push(Load {
                level,
                profile: Some(profile.less(level)),
                share: size,
                pivot: times[time],
                earlier,
            });
            profiles.push(values);
        }
    }

    /// With a further load for each of the `profiles`, whose shape does not come from the data.
    pub fn and(&self, profiles: impl IntoIterator<Item = Profile>) -> Self {
        let load = |profile| Load {
            level: 0.0,
            profile: Some(profile),
            share: 1.0,
            pivot: 0.0,
            earlier: Vec::new(),
        };
        let mut loads = self.clone();
        loads.all.extend(profiles.into_iter().map(load));
        loads
    }

    /// As many loads, which are all zero.
    pub fn switched_off(&self) -> Self {
        let off = |load: &Load| Load { level: 0.0, profile: None, earlier: Vec::new(), ..*load };
        Self { all: self.all.iter().map(off).collect(), marched: self.marched.clone(), ..*self }
    }

    pub fn count(&self) -> usize {
        self.all.len()
    }

    pub fn profiles(&self) -> impl Iterator<Item = &Profile> {
        self.all.iter().filter_map(|load| load.profile.as_ref())
    }

    /// What the pieces of their profiles miss of the data, over its size.
    pub fn misfit(&self) -> f64 {
        self.all.iter().filter_map(|load| Some(load.share * load.profile.as_ref()?.misfit)).sum()
    }

    /// A time at which the data may be taken.
    pub fn reference(&self) -> f64 {
        self.all[0].pivot
    }

    /// The shape of each load at a place, from the data there.
    pub fn shapes<E>(&self, history: impl Fn(f64) -> Result<f64, E>) -> Result<Vec<f64>, E> {
        let mut shapes: Vec<f64> = Vec::with_capacity(self.count());
        for load in &self.all {
            let known: f64 = shapes.iter().zip(&load.earlier).map(|(shape, profile)| shape * profile).sum();
            shapes.push(history(load.pivot)? - known);
        }
        Ok(shapes)
    }

    /// The data at the time `t`, at a place with these `shapes`.
    pub fn data(&self, shapes: &[f64], t: f64) -> f64 {
        let of_load = |load: &Load| {
            load.level + load.profile.as_ref().map_or(0.0, |profile| profile.until(t).1.at(0.0))
        };
        self.all.iter().zip(shapes).map(|(load, shape)| shape * of_load(load)).sum()
    }

    /// The time for which all profiles have been smooth at `t`, but for changes below `tolerance`.
    pub fn lag(&self, t: f64, tolerance: f64) -> f64 {
        let t = if t == 0.0 { self.end_time } else { t };
        let lags =
            self.all.iter().filter_map(|load| Some(load.profile.as_ref()?.lag(t, tolerance / load.share)));
        lags.fold(self.end_time, f64::min)
    }
}

/// For each place of each channel, the change of its data from the time `reference` to each of the `times`, over its size.
fn changes(channels: &[Channel], reference: f64, times: &[f64]) -> Result<Vec<Vec<f64>>, Error> {
    let sample = |channel: &Channel| {
        let mut rows = Vec::new();
        let mut size = f64::MIN_POSITIVE;
        for history in &channel.histories {
            let first = history(reference)?;
            let row = times.iter().map(|&t| Ok(history(t)? - first)).collect::<Result<Vec<f64>, Error>>()?;
            size = row.iter().fold(size.max(ROUNDING * first.abs()), |size, change| size.max(change.abs()));
            rows.push(row);
        }
        Ok((rows, size))
    };
    let sampled: Vec<(Vec<Vec<f64>>, f64)> = channels.par_iter().map(sample).collect::<Result<_, Error>>()?;
    let largest =
        sampled.iter().zip(channels).map(|((_, size), channel)| size * channel.to_kelvin).fold(0.0, f64::max);
    let mut all = Vec::new();
    for ((mut rows, size), channel) in sampled.into_iter().zip(channels) {
        let size = size.max(SMALLEST * largest / channel.to_kelvin);
        rows.iter_mut().flatten().for_each(|change| *change /= size);
        all.extend(rows);
    }
    Ok(all)
}

/// The row, the column and the size of the largest entry.
fn largest(rows: &[Vec<f64>]) -> (usize, usize, f64) {
    let entries =
        rows.iter().enumerate().flat_map(|(i, row)| (0..row.len()).map(move |j| (i, j, row[j].abs())));
    entries.fold((0, 0, 0.0), |best, entry| if entry.2 > best.2 { entry } else { best })
}

/// Any data can be repeated, by a jump at the end time. That is meant only if the data is switched anyway.
fn check_repeats(profile: &Profile, samples: &[f64]) -> Result<(), Error> {
    let pieces = profile.pieces();
    let gap = (pieces[0].at(1.0) - pieces[pieces.len() - 1].at(0.0)).abs();
    let largest_jump = profile.jumps().map(|(_, size)| size).fold(0.0, f64::max);
    let [least, most] = [f64::min, f64::max].map(|pick| samples.iter().copied().fold(0.0, pick));
    if gap <= (GAP * (most - least)).max(LIKE_A_JUMP * largest_jump).max(NOISE) {
        return Ok(());
    }
    Err(Error::NotPeriodic { gap: (gap / (most - least)).min(1.0) })
}
