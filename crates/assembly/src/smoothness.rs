//! What a method that separates time from space has to know of the data.

use crate::problem::{Datum, SideLaw};

/// Where the data of a problem is smooth.
#[derive(Clone, Debug, Default)]
pub struct Smoothness {
    /// The times from 0 to the end between which it is, ascending.
    pub times: Vec<f64>,
    /// Whether it is linear between them. Else it takes polynomials of degree 7.
    pub is_linear: bool,
    /// In the plane, for each side of the skeleton, the like parameters from 0 to 1; none if its data does not depend on the place.
    pub places: Vec<Vec<f64>>,
    /// The largest error of those polynomials, over the span of their data.
    pub error: f64,
}

impl Smoothness {
    /// Of the series of the `laws` alone, and not yet [settled](Self::settled).
    pub(crate) fn of_series(laws: &[SideLaw]) -> Self {
        let mut series: Vec<&[[f64; 2]]> = laws.iter().flat_map(SideLaw::data).map(Datum::rows).collect();
        // Many sides share one long series.
        series.sort_by_key(|rows| rows.as_ptr());
        series.dedup_by_key(|rows| rows.as_ptr());
        let times = series.into_iter().flatten().map(|row| row[0]).collect();
        Self { times, is_linear: true, ..Self::default() }
    }

    /// With its breaks in order and each once, and its times from 0 to the end.
    pub(crate) fn settled(mut self, end_time: f64) -> Self {
        self.times.retain(|&time| 0.0 < time && time < end_time);
        self.times.extend([0.0, end_time]);
        for breaks in self.places.iter_mut().chain([&mut self.times]) {
            breaks.sort_by(f64::total_cmp);
            breaks.dedup();
        }
        self
    }
}
