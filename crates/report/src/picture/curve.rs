//! Curves with their errors: a line where they are resolved, in a band that holds the truth.

use super::canvas::{Path, Pen};
use super::chart::Chart;
use crate::range::{padded, range_of};

/// A sample is resolved if its band is no wider than this share of the chart's height to either side: four pixels.
const RESOLVED: f64 = 0.02;
/// The chart grows by at most this share of the range of the values at each end, to hold the bands.
const ROOM_FOR_BANDS: f64 = 0.25;

/// What a chart says if any curve is not resolved everywhere.
pub(super) const BAND_REMARK: &str = "The true curve lies in the shaded band.";

#[derive(Debug, Clone, Copy)]
pub(super) struct Sample {
    pub x: f64,
    pub value: f64,
    /// The least and the greatest that the true value may be.
    pub band: [f64; 2],
}

impl Sample {
    /// On a chart of this `range` of values.
    pub fn is_resolved(&self, range: [f64; 2]) -> bool {
        self.band.iter().all(|end| (end - self.value).abs() <= RESOLVED * (range[1] - range[0]))
    }
}

/// The range of the vertical axis for some samples.
pub(super) fn range_for<'a>(samples: impl Iterator<Item = &'a Sample> + Clone) -> [f64; 2] {
    let [low, high] = padded(range_of(samples.clone().map(|sample| sample.value)), ROOM_FOR_BANDS);
    padded(range_of(samples.flat_map(|sample| sample.band).map(|end| end.clamp(low, high))), 0.05)
}

/// The band, cut to the chart.
pub(super) fn draw_band(chart: &mut Chart, samples: &[Sample], pen: Pen) {
    if samples.iter().all(|sample| sample.band[0] == sample.band[1]) {
        return;
    }
    let [low, high] = chart.y.range;
    let pixel = |sample: &Sample, end: usize| chart.pixel([sample.x, sample.band[end].clamp(low, high)]);
    let mut path = Path::default();
    path.polygon(
        samples
            .iter()
            .map(|sample| pixel(sample, 0))
            .chain(samples.iter().rev().map(|sample| pixel(sample, 1))),
    );
    chart.canvas.veil(&path, pen.colour);
}

/// The line, through the samples that are resolved. Readers take a line's peak for true, so the others have none.
pub(super) fn draw_line(chart: &mut Chart, samples: &[Sample], pen: Pen) {
    let mut path = Path::default();
    for run in samples.split(|sample| !sample.is_resolved(chart.y.range)).filter(|run| run.len() > 1) {
        path.line(run.iter().map(|sample| chart.pixel([sample.x, sample.value])));
    }
    chart.canvas.stroke(&path, pen);
}
