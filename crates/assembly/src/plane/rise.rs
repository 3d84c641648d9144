//! The particular solution of a source: s(t) = ∫₀ᵗ q / ρc, the rise of a body that loses no heat.

use heatbem_mesh::{Element, Span};
use heatbem_quadrature::cached::gauss;

use crate::change::Change;
use crate::error::Error;
use crate::plane::data::{Tiling, jumps};
use crate::problem::{Datum, Features};
use crate::range::{EMPTY_RANGE, widened};
use crate::smoothness::Smoothness;

/// Gauss points on a tile of a function, which are exact to degree 11. Constants and series need one.
const POINTS: usize = 6;

#[derive(Debug)]
pub(crate) struct Rise {
    source: Datum,
    heat_capacity: f64,
    /// The times from 0 to T between which q is smooth, and s at each.
    breaks: Vec<f64>,
    values: Vec<f64>,
    /// The times at which q jumps.
    pub jumps: Vec<f64>,
    /// Where it changes notably.
    pub changes: Vec<Change>,
    /// The error of s, from tiles that do not resolve q.
    pub error: f64,
}

impl Rise {
    pub fn new(source: &Datum, heat_capacity: f64, end_time: f64) -> Result<Self, Error> {
        let mut rise = Self {
            source: source.clone(),
            heat_capacity,
            breaks: source.rows().iter().map(|row| row[0]).collect(),
            values: vec![0.0],
            jumps: source.jumps().collect(),
            changes: source.changes().collect(),
            error: 0.0,
        };
        if source.is_function() {
            let tiling = Tiling::in_time(&|t| rise.source_at(t), source.features.clone(), end_time)?;
            let frame = tiling.frame();
            for (part, misfit) in tiling.parts(Element::new(Span::whole(0), Span::whole(0))) {
                rise.breaks.push(frame.time(part.time(), 0.0));
                rise.error += misfit * frame.duration(part.time()) / heat_capacity;
            }
            rise.changes = tiling.changes();
            rise.jumps = tiling.time_jumps(jumps::least(&tiling));
        }
        rise.breaks.retain(|&time| 0.0 < time && time < end_time);
        rise.breaks.extend([0.0, end_time]);
        rise.breaks.sort_by(f64::total_cmp);
        rise.breaks.dedup();
        for k in 1..rise.breaks.len() {
            rise.values.push(rise.since(k - 1, rise.breaks[k])?);
        }
        Ok(rise)
    }

    /// The times from 0 to T between which q is smooth.
    pub fn breaks(&self) -> &[f64] {
        &self.breaks
    }

    /// Whether q is linear between them.
    pub fn is_of_table(&self) -> bool {
        !self.source.is_function()
    }

    /// q(t).
    pub fn source_at(&self, t: f64) -> Result<f64, Error> {
        self.source.at(t, [0.0; 2]).map_err(|value| Error::SourceData { t, value })
    }

    /// s(t).
    pub fn at(&self, t: f64) -> Result<f64, Error> {
        self.since(self.breaks.partition_point(|&time| time <= t).saturating_sub(1), t)
    }

    /// q(t), and its integral until then.
    pub fn heat(&self, t: f64) -> Result<[f64; 2], Error> {
        Ok([self.source_at(t)?, self.heat_capacity * self.at(t)?])
    }

    /// s(t), from its value at break `k`.
    fn since(&self, k: usize, t: f64) -> Result<f64, Error> {
        let (start, points) = (self.breaks[k], if self.source.is_function() { POINTS } else { 1 });
        if t == start {
            return Ok(self.values[k]);
        }
        let terms =
            gauss(points).iter().map(|(xi, weight)| Ok(weight * self.source_at(start + xi * (t - start))?));
        Ok(self.values[k] + (t - start) * terms.sum::<Result<f64, Error>>()? / self.heat_capacity)
    }

    /// The mean of s from `start` to `end`.
    pub fn mean(&self, [start, end]: [f64; 2]) -> Result<f64, Error> {
        if start >= end {
            return self.at(start);
        }
        let mut sum = 0.0;
        for [a, b] in pieces([start, end], &self.breaks) {
            for (xi, weight) in gauss(POINTS).iter() {
                sum += weight * (b - a) * self.at(a + xi * (b - a))?;
            }
        }
        Ok(sum / (end - start))
    }

    /// The greatest less the least value of s at its breaks.
    pub fn span(&self) -> f64 {
        let [least, most] = widened(EMPTY_RANGE, self.values.iter().copied());
        most - least
    }

    /// The most that s changes within `duration`, were it linear between its breaks.
    pub fn change_within(&self, duration: f64) -> f64 {
        let change = |(&start, &value): (&f64, &f64)| {
            let end = (start + duration).min(self.breaks[self.breaks.len() - 1]);
            self.at(end).map_or(0.0, |later| (later - value).abs())
        };
        self.breaks.iter().zip(&self.values).map(change).fold(0.0, f64::max)
    }

    /// About how far q lifts the middle of a body above its wall. With ℓ the volume over the wall, its `depth`, that is q ℓ² / 2k in
    /// a plate, and twice as much in a rod.
    pub fn inner(&self, depth: f64, diffusivity: f64) -> f64 {
        self.change_within(0.5 * depth * depth / diffusivity)
    }

    /// Takes q into what is known of the data.
    pub fn add_to(&self, smoothness: &mut Smoothness) {
        smoothness.times.extend(self.breaks());
        smoothness.is_linear &= self.is_of_table();
        smoothness.error = smoothness.error.max(self.error / self.span().max(f64::MIN_POSITIVE));
    }

    /// Values of q, with each sign that it has.
    pub fn samples(&self) -> Vec<f64> {
        /// So many times of each tile: more than the polynomial that fits it there has turns.
        const SAMPLES: usize = 12;
        let mut values = Vec::new();
        for ends in self.features().named_times.windows(2) {
            let inner = gauss(SAMPLES).nodes().iter().map(|xi| ends[0] + xi * (ends[1] - ends[0]));
            let times = inner.chain([ends[0].next_up(), ends[1].next_down()]);
            values.extend(times.filter_map(|t| self.source_at(t).ok()));
        }
        values
    }

    /// The times at which samples of s miss nothing.
    pub fn features(&self) -> Features {
        let mut features = Features::default();
        features.add_times(self.breaks.iter().copied());
        features
    }
}

/// The intervals into which the ascending `breaks` cut the time from `start` to `end`.
pub(crate) fn pieces([start, end]: [f64; 2], breaks: &[f64]) -> impl Iterator<Item = [f64; 2]> {
    let later = &breaks[breaks.partition_point(|&time| time <= start)..];
    let inner = later[..later.partition_point(|&time| time < end)].iter().copied();
    [start].into_iter().chain(inner.clone()).zip(inner.chain([end])).map(<[f64; 2]>::from)
}
