//! The slabs of time, which give spans of time their meaning in either dimension.

use std::sync::Arc;

use crate::error::check_range;
use crate::shape::Exact;
use crate::span::interpolate;
use crate::{Error, Span};

/// Consecutive intervals from 0 to the end time: the roots of spans of time. Cloning is cheap. Methods panic if a
/// span's root is no slab.
#[derive(Clone, Debug, PartialEq)]
pub struct Slabs {
    /// The ends of the slabs, from 0 to the end time.
    times: Arc<[f64]>,
    /// The same, over the end time.
    fractions: Arc<[Exact]>,
}

impl Slabs {
    /// The slabs that end at `times`, which rise to the end time. A leading 0 is optional.
    pub(crate) fn new(times: &[f64]) -> Result<Self, Error> {
        let mut ends = vec![0.0];
        for (index, &time) in times.iter().enumerate().skip(usize::from(times.first() == Some(&0.0))) {
            let duration = time - ends[ends.len() - 1];
            if !time.is_finite() || duration <= 0.0 {
                return Err(Error::BadTime { index, time });
            }
            check_range("duration of a slab", duration)?;
            ends.push(time);
        }
        let end_time = ends[ends.len() - 1];
        check_range("end time", end_time)?;
        let fractions = ends.iter().map(|&time| Exact::ratio(time, end_time)).collect();
        Ok(Self { times: ends.into(), fractions })
    }

    /// The number of slabs.
    pub fn count(&self) -> usize {
        self.times.len() - 1
    }

    /// The ends of the slabs, from 0 to the end time.
    pub fn times(&self) -> &[f64] {
        &self.times
    }

    /// The end T of the last slab.
    pub fn end_time(&self) -> f64 {
        self.times[self.count()]
    }

    /// The slab that holds the time `t`, or else the first or the last, and its ends.
    pub fn slab_at(&self, t: f64) -> (usize, [f64; 2]) {
        let slab = self.times.partition_point(|&start| start <= t).clamp(1, self.count()) - 1;
        (slab, self.interval(slab))
    }

    /// The duration h_t of a span, to rounding at any level.
    #[inline]
    pub fn duration(&self, time: Span) -> f64 {
        let [start, end] = self.interval(time.root());
        (end - start) * time.size()
    }

    /// The time at the fraction `xi`, from 0 to 1, of a span.
    pub fn time(&self, time: Span, xi: f64) -> f64 {
        interpolate(self.interval(time.root()), interpolate(time.fractions(), xi))
    }

    /// The start and end of a span as fractions of the end time. They are exact if there is one slab.
    pub fn ends(&self, time: Span) -> [Exact; 2] {
        let [start, end] = [0, 1].map(|k| self.fractions[time.root() + k]);
        time.positions().map(|position| start.towards(end, Exact::fraction(position)))
    }

    #[inline]
    fn interval(&self, slab: usize) -> [f64; 2] {
        [self.times[slab], self.times[slab + 1]]
    }
}
