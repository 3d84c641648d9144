//! The heat flow through groups of sides, over time.

use super::axis::Axis;
use super::canvas::{INK, Pen};
use super::chart::{Chart, Layout, PAGE_SIZE, room_after};
use super::colour::series_pen;
use super::curve::{self, Sample};
use crate::flow::{ALL_SIDES, Figure, Flows, Group, INTERVALS, Interval};
use crate::units::Units;

/// The plots of some flows.
pub(crate) struct FlowPlots<'a> {
    pub groups: &'a [Group],
    pub flows: &'a Flows,
    pub units: Units,
}

impl FlowPlots<'_> {
    /// The mean rate or power over each interval of time.
    pub fn rates(&self) -> String {
        let [title, quantity] =
            if self.flows.is_power { ["Power", "∫ k ∂u/∂n ds"] } else { ["Rate", "∫ ∂u/∂n ds"] };
        self.plot(title, quantity, |intervals| {
            let stair =
                |(k, interval): (usize, &Interval)| [k, k + 1].map(|end| self.sample(end, interval.rate));
            intervals.iter().enumerate().flat_map(stair).collect()
        })
    }

    /// The total or the energy from the start.
    pub fn totals(&self) -> String {
        let [title, quantity] = match self.flows.is_power {
            true => ["Energy since the start", "∫∫ k ∂u/∂n ds dt"],
            false => ["Total since the start", "∫∫ ∂u/∂n ds dt"],
        };
        self.plot(title, quantity, |intervals| {
            let totals =
                [Figure::default()].into_iter().chain(intervals.iter().map(|interval| interval.total));
            totals.enumerate().map(|(end, total)| self.sample(end, total)).collect()
        })
    }

    /// A figure at the time when so many `intervals` are over.
    fn sample(&self, intervals: usize, Figure { value, error }: Figure) -> Sample {
        let x = self.flows.end_time * intervals as f64 / INTERVALS as f64;
        Sample { x, value, band: [value - error, value + error] }
    }

    fn plot(&self, title: &str, quantity: &str, samples_of: impl Fn(&[Interval]) -> Vec<Sample>) -> String {
        let Self { groups, flows, units } = *self;
        let mut curves = Vec::new();
        for (index, (group, intervals)) in groups.iter().zip(&flows.by_group).enumerate() {
            curves.push(Curve { name: &group.name, pen: series_pen(index), samples: samples_of(intervals) });
        }
        if groups.len() > 1 {
            let pen = Pen { colour: INK, width: 1.2, dashed: true };
            curves.push(Curve { name: ALL_SIDES, pen, samples: samples_of(&flows.whole) });
        }
        let mut remarks = Vec::new();
        if !curves.iter().all(Curve::is_determined) {
            remarks.push("Flows that are undetermined are left out.".to_owned());
            curves.retain(Curve::is_determined);
        }
        let zero = self.sample(0, Figure::default());
        let samples = curves.iter().flat_map(|curve| &curve.samples).chain([&zero]);
        let y = Axis::linear(quantity, curve::range_for(samples.clone()), 7);
        if !samples.clone().all(|sample| sample.is_resolved(y.range)) {
            remarks.push(curve::BAND_REMARK.to_owned());
        }

        let legend: Vec<_> = curves.iter().map(|curve| (curve.name, curve.pen)).collect();
        let layout = Layout { title, size: PAGE_SIZE, right: room_after(flows.end_time), legend: &legend };
        let time = Axis::time(units, flows.end_time, PAGE_SIZE[0] as f64 - 100.0);
        let mut chart = Chart::with_remarks(&layout, time, y, &remarks);
        curves.iter().for_each(|curve| curve::draw_band(&mut chart, &curve.samples, curve.pen));
        curves.iter().for_each(|curve| curve::draw_line(&mut chart, &curve.samples, curve.pen));
        chart.finish()
    }
}

struct Curve<'a> {
    name: &'a str,
    pen: Pen,
    samples: Vec<Sample>,
}

impl Curve<'_> {
    fn is_determined(&self) -> bool {
        self.samples.iter().flat_map(|sample| sample.band).all(f64::is_finite)
    }
}
