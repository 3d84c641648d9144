//! The temperature over time at the places of the probes.

use std::collections::HashMap;

use heatbem::Solution;
use heatbem::mesh::refinable::Refinable;

use super::arrival::Chartable;
use super::axis::Axis;
use super::canvas::{Path, Pen, WHITE};
use super::chart::{Chart, Layout, SIZE, room_after};
use super::colour::series_pen;
use super::mesh::TimeAxis;
use crate::error::Error;
use crate::range::{padded, range_of};
use crate::text::{counted, exact, grouped, probe_names, rounded};
use crate::timeline::{self, Timeline};

/// More dots than these would hide their curve, and each costs a time of its own.
const MAX_DOTS: usize = 24;

/// A chart of the temperature over time at each place that has a probe, with a dot for each probe.
///
/// Probes at the same place share a curve. The times are chosen from the mesh and from how the curves bend, so
/// that early changes and short pulses show.
///
/// ```
/// use heatbem::{Adaptive, Boundary, Problem};
/// use heatbem_report::{ProbeChart, TimeAxis};
///
/// let problem = Problem::new(Boundary::circle([0.0, 0.0], 1.0)?, 0.2)?.dirichlet_value(1.0);
/// let last = Adaptive::new(&problem).until(100).last().unwrap()?;
/// let chart = ProbeChart::new(last.solution(), &[[0.1, 0.5, 0.0], [0.2, 0.5, 0.0], [0.2, 0.0, 0.0]])?;
/// let svg = chart.time_axis(TimeAxis::Logarithmic).svg();
/// assert!(svg.contains("P1, P2 (0.5, 0)") && svg.contains("P3 (0, 0)"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone)]
pub struct ProbeChart {
    title: String,
    time_axis: TimeAxis,
    /// The places that are drawn, in the order of the timeline's curves.
    places: Vec<Place>,
    /// The number of all distinct places.
    place_count: usize,
    /// The ends of the logarithmic axis.
    span: [f64; 2],
    timeline: Timeline,
}

#[derive(Debug, Clone)]
struct Place {
    point: Vec<f64>,
    /// The indices of its probes, and the times of those that have a dot.
    indices: Vec<usize>,
    times: Vec<f64>,
}

impl Place {
    fn point<X: Default + AsMut<[f64]>>(&self) -> X {
        let mut point = X::default();
        point.as_mut().copy_from_slice(&self.point);
        point
    }
}

impl ProbeChart {
    /// The most curves that are drawn: as many as there are colours. They are those of the first places.
    pub const MAX_CURVES: usize = 10;

    /// Samples the solution for probes (t, x, y) or (t, x, y, z), which are named P1, P2, … in their order.
    ///
    /// # Errors
    ///
    /// [`Error::Temperature`] if a probe that is drawn lies outside the domain or the time of the problem, or if
    /// the solution cannot be evaluated.
    pub fn new<D: Chartable>(solution: &Solution<D>, probes: &[D::Probe]) -> Result<Self, Error> {
        Self::numbered(solution, probes.iter().map(AsRef::as_ref).enumerate())
    }

    /// The chart of some of the probes, each with its index.
    pub(crate) fn numbered<'a, D: Chartable>(
        solution: &Solution<D>,
        probes: impl Iterator<Item = (usize, &'a [f64])>,
    ) -> Result<Self, Error> {
        let (places, place_count) = distinct_places(probes);
        let points: Vec<D::Point> = places.iter().map(Place::point).collect();
        let evaluate = |times: &[f64]| {
            let probes = times.iter().flat_map(|&t| points.iter().map(move |&x| D::probe(t, x)));
            Ok(solution.temperatures_at(&probes.collect::<Vec<_>>())?)
        };
        let mesh = solution.mesh();
        let end = solution.problem().end_time();
        let ends = (0..mesh.len()).map(|element| mesh.slabs().time(mesh.time(element), 1.0));
        let arrivals = points.iter().filter_map(|&point| D::arrival(solution.problem(), point));
        let probe_times = places.iter().flat_map(|place| place.times.iter().copied());
        // The axis starts before the first probe, before heat reaches a place, and two decades before the end.
        let before = probe_times.clone().filter(|&t| t > 0.0).map(|t| (0.5 * t).max(1e-16 * end));
        let start = range_of(arrivals.chain(before).chain([0.01 * end]))[0];
        let times = probe_times.chain(timeline::spread(start, end)).chain(timeline::events(ends, start, end));
        Ok(ProbeChart {
            title: "Temperature over time".to_owned(),
            time_axis: TimeAxis::Linear,
            timeline: Timeline::new(times.collect(), evaluate)?,
            places,
            place_count,
            span: [start, end],
        })
    }

    /// Replaces the title.
    #[must_use]
    pub fn title(mut self, title: &str) -> Self {
        self.title = title.to_owned();
        self
    }

    /// Sets how time runs along the chart. A logarithmic axis starts before heat from the boundary arrives.
    #[must_use]
    pub fn time_axis(mut self, axis: TimeAxis) -> Self {
        self.time_axis = axis;
        self
    }

    /// The chart as an SVG document. It says so if it leaves out places, or if the curves change too often for
    /// its times.
    pub fn svg(&self) -> String {
        self.draw(SIZE)
    }

    pub(crate) fn draw(&self, size: [u32; 2]) -> String {
        let label = |place: &Place| {
            let coordinates: Vec<_> = place.point.iter().map(|&x| exact(rounded(x, 4))).collect();
            format!("{} ({})", probe_names(&place.indices), coordinates.join(", "))
        };
        let labels: Vec<_> = self.places.iter().map(label).collect();
        let legend: Vec<_> =
            labels.iter().enumerate().map(|(k, label)| (label.as_str(), series_pen(k))).collect();
        let layout = Layout { title: &self.title, size, right: room_after(self.span[1]), legend: &legend };
        let y = Axis::linear("temperature u", padded(self.timeline.range(), 0.05), 7);
        let (x, first) = match self.time_axis {
            TimeAxis::Linear => {
                (Axis::horizontal("time t", [0.0, self.span[1]], layout.area(y.label_width()).width()), 0.0)
            }
            TimeAxis::Logarithmic => {
                (Axis::logarithmic("time t, logarithmic", self.span.map(f64::log10)), self.span[0])
            }
        };
        let mut chart = Chart::with_remarks(&layout, x, y, &self.remarks());

        let samples: Vec<_> = self.timeline.samples.iter().filter(|&&(t, _)| t >= first).collect();
        let pixel = |chart: &Chart, (t, values): &(f64, Vec<f64>), curve: usize| {
            chart.pixel([if self.time_axis == TimeAxis::Linear { *t } else { t.log10() }, values[curve]])
        };
        for curve in 0..self.places.len() {
            let path = Path::through(samples.iter().map(|sample| pixel(&chart, sample, curve)));
            chart.canvas.stroke(&path, series_pen(curve));
        }
        for (curve, place) in self.places.iter().enumerate() {
            for sample in samples.iter().filter(|(t, _)| place.times.contains(t)) {
                let mut dot = Path::default();
                dot.disc(pixel(&chart, sample, curve), 3.6);
                chart.canvas.draw(&dot, Some(series_pen(curve).colour), Some(Pen::solid(WHITE, 1.0)));
            }
        }
        chart.finish()
    }

    fn remarks(&self) -> Vec<String> {
        let mut remarks = Vec::new();
        if self.place_count > self.places.len() {
            remarks.push(format!(
                "Shown are the first {} of {} places.",
                self.places.len(),
                grouped(self.place_count)
            ));
        }
        if self.places.iter().any(|place| place.times.len() < place.indices.len()) {
            remarks.push(format!("The first {MAX_DOTS} probes of a place have a dot."));
        }
        if !self.timeline.is_resolved {
            remarks.push(format!(
                "The curves change faster than {} can show.",
                counted(self.timeline.samples.len(), "time")
            ));
        }
        remarks
    }
}

/// The first places with their probes, and the number of all places.
fn distinct_places<'a>(probes: impl Iterator<Item = (usize, &'a [f64])>) -> (Vec<Place>, usize) {
    let (mut places, mut numbers) = (Vec::new(), HashMap::new());
    for (index, probe) in probes {
        let (t, count) = (probe[0], numbers.len());
        // Adding zero makes −0 and 0 one place.
        let point = probe[1..].iter().map(|x| x + 0.0);
        let number = *numbers.entry(point.clone().map(f64::to_bits).collect::<Vec<_>>()).or_insert(count);
        if number == count && count < ProbeChart::MAX_CURVES {
            places.push(Place { point: point.collect(), indices: Vec::new(), times: Vec::new() });
        }
        if let Some(place) = places.get_mut(number) {
            place.indices.push(index);
            place.times.extend((place.times.len() < MAX_DOTS).then_some(t));
        }
    }
    (places, numbers.len())
}
