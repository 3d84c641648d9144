//! The temperature over time at the places of the probes.

use std::collections::HashMap;

use heatbem::assembly::Bounds;
use heatbem::mesh::refinable::Refinable;
use heatbem::{Errors, Solution};

use super::arrival::Chartable;
use super::axis::Axis;
use super::canvas::{Path, Pen, WHITE};
use super::chart::{Chart, Layout, SIZE, room_after};
use super::colour::series_pen;
use super::curve::{self, Sample};
use super::mesh::TimeAxis;
use crate::error::Error;
use crate::extremes::Reading;
use crate::field::errors_at;
use crate::range::range_of;
use crate::text::{counted, exact, grouped, probe_names, rounded};
use crate::timeline::{self, Timeline};
use crate::units::Units;

/// More dots than these would hide their curve, which then has none.
const MAX_DOTS: usize = 24;

/// A chart of the temperature over time at each place that has a probe, with a dot for each probe if they are few.
///
/// Probes at the same place share a curve. The times are chosen from the mesh and from how the curves bend, so
/// that early changes and short pulses show. No curve leaves the [`Bounds`] of the maximum principle.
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
    /// The places that are drawn, in the order of the curves.
    places: Vec<Place>,
    /// The number of all distinct places.
    place_count: usize,
    /// The ends of the logarithmic axis.
    span: [f64; 2],
    /// The samples of each curve, by time.
    curves: Vec<Vec<Sample>>,
    /// Whether they follow the curves, rather than being too few for them.
    has_enough_times: bool,
    units: Units,
}

#[derive(Debug, Clone)]
struct Place {
    point: Vec<f64>,
    /// The indices of its probes, and the times of those that have a dot.
    indices: Vec<usize>,
    times: Vec<f64>,
    /// The times of all, at which the curve is as accurate as was asked for.
    all_times: Vec<f64>,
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
        Self::numbered(solution, None, probes.iter().map(AsRef::as_ref).enumerate())
    }

    /// The same for the solution of some `errors`. Each curve gets a band that holds the true one. Between the probes a
    /// solution need not be resolved, and where it is not, the band stands alone.
    ///
    /// # Errors
    ///
    /// Those of [`new`](Self::new).
    pub fn with_errors<D: Chartable>(errors: &Errors<D>, probes: &[D::Probe]) -> Result<Self, Error> {
        Self::numbered(errors.solution(), Some(errors), probes.iter().map(AsRef::as_ref).enumerate())
    }

    /// The chart of some of the probes, each with its index.
    pub(crate) fn numbered<'a, D: Chartable>(
        solution: &Solution<D>,
        errors: Option<&Errors<D>>,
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
        let probe_times = places.iter().flat_map(|place| place.all_times.iter().copied());
        // The axis starts before the first probe, before heat reaches a place, and two decades before the end.
        let before = probe_times.clone().filter(|&t| t > 0.0).map(|t| (0.5 * t).max(1e-16 * end));
        let start = range_of(arrivals.chain(before).chain([0.01 * end]))[0];
        let times = probe_times.chain(timeline::spread(start, end)).chain(timeline::events(ends, start, end));
        let jumps = timeline::jumps(&solution.equation().survey().time_jumps);
        let timeline = Timeline::new(times.chain(jumps).collect(), evaluate)?;
        Ok(ProbeChart {
            title: "Temperature over time".to_owned(),
            time_axis: TimeAxis::Linear,
            curves: curves(&timeline, &points, errors, Bounds::of(solution.equation()))?,
            has_enough_times: timeline.is_resolved,
            units: Units::Unstated,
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

    /// Sets what is known of the units.
    #[must_use]
    pub fn units(mut self, units: Units) -> Self {
        self.units = units;
        self
    }

    /// The chart as an SVG document. It says so if it leaves out places, or if the curves change too often for
    /// its times.
    pub fn svg(&self) -> String {
        self.draw(SIZE)
    }

    pub(crate) fn draw(&self, size: [u32; 2]) -> String {
        let labels = self.labels();
        let legend: Vec<_> =
            labels.iter().enumerate().map(|(k, label)| (label.as_str(), series_pen(k))).collect();
        let layout = Layout { title: &self.title, size, right: room_after(self.span[1]), legend: &legend };
        let y = Axis::linear("temperature u", curve::range_for(self.curves.iter().flatten()), 7);
        let x = match self.time_axis {
            TimeAxis::Linear => Axis::time(self.units, self.span[1], layout.area(y.label_width()).width()),
            TimeAxis::Logarithmic => Axis::logarithmic_time(self.units, self.span.map(f64::log10)),
        };
        let remarks = self.remarks(y.range);
        let mut chart = Chart::with_remarks(&layout, x, y, &remarks);

        let curves: Vec<_> = self.curves.iter().map(|samples| self.on_axis(samples.iter())).collect();
        for (index, samples) in curves.iter().enumerate() {
            curve::draw_band(&mut chart, samples, series_pen(index));
        }
        for (index, samples) in curves.iter().enumerate() {
            curve::draw_line(&mut chart, samples, series_pen(index));
        }
        for (index, (place, samples)) in self.places.iter().zip(&self.curves).enumerate() {
            for sample in self.on_axis(samples.iter().filter(|sample| place.times.contains(&sample.x))) {
                let mut dot = Path::default();
                dot.disc(chart.pixel([sample.x, sample.value]), 3.6);
                chart.canvas.draw(&dot, Some(series_pen(index).colour), Some(Pen::solid(WHITE, 1.0)));
            }
        }
        chart.finish()
    }

    /// Those of some samples that lie on the time axis, in its coordinate.
    fn on_axis<'a>(&self, samples: impl Iterator<Item = &'a Sample>) -> Vec<Sample> {
        match self.time_axis {
            TimeAxis::Linear => samples.copied().collect(),
            TimeAxis::Logarithmic => {
                let shown = samples.filter(|sample| sample.x >= self.span[0]);
                shown.map(|sample| Sample { x: sample.x.log10(), ..*sample }).collect()
            }
        }
    }

    fn labels(&self) -> Vec<String> {
        let all: Vec<f64> = self.places.iter().flat_map(|place| place.point.iter().copied()).collect();
        let unit = self.units.of_coordinates(&all);
        let label = |place: &Place| {
            let coordinates: Vec<_> = place.point.iter().map(|&x| exact(rounded(x / unit.size, 4))).collect();
            unit.after(format!("{} ({})", probe_names(&place.indices), coordinates.join(", ")))
        };
        self.places.iter().map(label).collect()
    }

    fn remarks(&self, range: [f64; 2]) -> Vec<String> {
        let mut remarks = Vec::new();
        if !self.curves.iter().flatten().all(|sample| sample.is_resolved(range)) {
            remarks.push(curve::BAND_REMARK.to_owned());
        }
        if self.place_count > self.places.len() {
            remarks.push(format!(
                "Shown are the first {} of {} places.",
                self.places.len(),
                grouped(self.place_count)
            ));
        }
        if !self.has_enough_times {
            remarks.push(format!(
                "The curves change faster than {} can show.",
                counted(self.curves[0].len(), "time")
            ));
        }
        remarks
    }
}

/// The curves of a timeline at these `points`, with their bands.
fn curves<D: Chartable>(
    timeline: &Timeline,
    points: &[D::Point],
    errors: Option<&Errors<D>>,
    bounds: Bounds,
) -> Result<Vec<Vec<Sample>>, Error> {
    let times: Vec<f64> = timeline.samples.iter().map(|&(t, _)| t).collect();
    let values: Vec<f64> = timeline.samples.iter().flat_map(|(_, values)| values).copied().collect();
    let errors = errors.map(|errors| errors_at(errors, &times, points, &values)).transpose()?;
    let mut curves = vec![Vec::new(); points.len()];
    for (k, reading) in Reading::all(&values, errors.as_deref(), bounds).enumerate() {
        let sample =
            Sample { x: times[k / points.len()], value: reading.value, band: reading.interval(bounds) };
        curves[k % points.len()].push(sample);
    }
    Ok(curves)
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
            places.push(Place {
                point: point.collect(),
                indices: Vec::new(),
                times: Vec::new(),
                all_times: Vec::new(),
            });
        }
        if let Some(place) = places.get_mut(number) {
            place.indices.push(index);
            place.all_times.push(t);
        }
    }
    for place in places.iter_mut().filter(|place| place.all_times.len() <= MAX_DOTS) {
        place.times = place.all_times.clone();
    }
    (places, numbers.len())
}

#[cfg(test)]
mod tests;
