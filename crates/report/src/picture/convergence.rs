//! Estimators against the number of elements, on logarithmic axes.

use heatbem::Record;

use super::axis::Axis;
use super::canvas::{Align, GREY, INK, Path, Pen, WHITE};
use super::chart::{Chart, Layout, SIZE};
use super::colour::series_pen;
use crate::range::{padded, range_of};
use crate::rate::has_logarithms;

/// A log–log plot of error estimators against the number N of elements, with guides of given slopes.
///
/// ```
/// use heatbem_report::ConvergencePlot;
///
/// let errors = [(4, 0.5), (16, 0.25), (64, 0.125)];
/// let svg = ConvergencePlot::new("Uniform refinement").curve("L² error", errors).slope(0.5).svg();
/// assert!(svg.starts_with("<svg") && svg.contains("L² error"));
/// ```
#[derive(Debug, Clone)]
pub struct ConvergencePlot {
    title: String,
    /// Labels, and points (log₁₀ N, log₁₀ value).
    curves: Vec<(String, Vec<[f64; 2]>)>,
    rates: Vec<f64>,
    quantity: Option<String>,
    /// What N counts.
    count: String,
}

impl ConvergencePlot {
    /// A plot without curves.
    pub fn new(title: &str) -> Self {
        ConvergencePlot {
            title: title.to_owned(),
            curves: Vec::new(),
            rates: Vec::new(),
            quantity: None,
            count: "elements N".to_owned(),
        }
    }

    /// Adds a curve through pairs (N, value), N ascending.
    ///
    /// Pairs that are not positive and finite are left out, and so is a curve that has no others.
    #[must_use]
    pub fn curve(mut self, label: &str, points: impl IntoIterator<Item = (usize, f64)>) -> Self {
        let logarithms = |(n, value): (usize, f64)| [(n as f64).log10(), value.log10()];
        let points: Vec<_> = points.into_iter().filter(has_logarithms).map(logarithms).collect();
        if !points.is_empty() {
            self.curves.push((label.to_owned(), points));
        }
        self
    }

    /// Adds the curves of a run: η, ζ and, if it was computed, h − h/2.
    ///
    /// A run to an accuracy has none of them. Its curve is the error at the probes, and N counts the unknowns.
    #[must_use]
    pub fn history(mut self, history: &[Record]) -> Self {
        if lacks_eta(history) {
            self.count = "unknowns N".to_owned();
            self.quantity.get_or_insert_with(|| "error in temperature".to_owned());
            let errors = history.iter().filter_map(|row| Some((row.unknowns, row.error?)));
            return self.curve("largest estimate at the probes", errors);
        }
        self.curve("η (Faermann)", history.iter().map(|row| (row.elements, row.eta)))
            .curve("ζ (weighted L²)", history.iter().map(|row| (row.elements, row.zeta)))
            .curve("h − h/2", history.iter().filter_map(|row| Some((row.elements, row.hh2?))))
    }

    /// Adds a dashed guide proportional to N^(−rate), under the curves' ends.
    ///
    /// It is left out if the rate is not finite or the first curve has a single point.
    #[must_use]
    pub fn slope(mut self, rate: f64) -> Self {
        self.rates.extend(Some(rate).filter(|rate| rate.is_finite()));
        self
    }

    /// Names the vertical axis, which is otherwise that of an estimator.
    #[must_use]
    pub fn quantity(self, name: &str) -> Self {
        Self { quantity: Some(name.to_owned()), ..self }
    }

    /// Names the horizontal axis, which is otherwise that of the elements.
    #[must_use]
    pub fn against(self, name: &str) -> Self {
        Self { count: name.to_owned(), ..self }
    }

    /// The plot as an SVG document.
    pub fn svg(&self) -> String {
        self.draw(SIZE)
    }

    pub(crate) fn draw(&self, size: [u32; 2]) -> String {
        let guides = self.guides();
        let legend: Vec<_> =
            self.curves.iter().enumerate().map(|(k, (label, _))| (label.as_str(), series_pen(k))).collect();
        let layout = Layout { title: &self.title, size, right: 20.0, legend: &legend };

        let points = || self.points().chain(guides.iter().flat_map(|(_, ends)| ends));
        let [x, y] = [0, 1].map(|axis| {
            let [low, high] = padded(range_of(points().map(|point| point[axis])), 0.06);
            // An axis of at least a decade always has a few ticks.
            let shortfall = (1.0 - (high - low)).max(0.0);
            Axis::logarithmic(
                [self.count.as_str(), self.quantity.as_deref().unwrap_or("estimator")][axis],
                [low - shortfall / 2.0, high + shortfall / 2.0],
            )
        });
        if self.curves.is_empty() {
            let blank = |axis| Axis { ticks: Vec::new(), ..axis };
            let mut chart = Chart::new(&layout, blank(x), blank(y));
            chart.canvas.text(chart.area.at([0.5; 2]), Align::Middle, GREY, "No estimator is above zero.");
            return chart.finish();
        }

        let mut chart = Chart::new(&layout, x, y);
        for (rate, ends) in guides {
            draw_guide(&mut chart, rate, ends);
        }
        // The first curve goes on top.
        for (index, (_, points)) in self.curves.iter().enumerate().rev() {
            let pixels: Vec<_> = points.iter().map(|&point| chart.pixel(point)).collect();
            chart.canvas.stroke(&Path::through(pixels.iter().copied()), series_pen(index));
            let mut markers = Path::default();
            pixels.into_iter().for_each(|pixel| markers.disc(pixel, 2.4));
            chart.canvas.draw(&markers, Some(WHITE), Some(Pen { width: 1.3, ..series_pen(index) }));
        }
        chart.finish()
    }

    fn points(&self) -> impl Iterator<Item = &[f64; 2]> {
        self.curves.iter().flat_map(|(_, points)| points)
    }

    /// Each rate with the ends of its guide, which spans the later half of the first curve and stays below
    /// all curves there, and below the guides before it.
    fn guides(&self) -> Vec<(f64, [[f64; 2]; 2])> {
        let Some((_, first)) = self.curves.first().filter(|(_, points)| points.len() > 1) else {
            return Vec::new();
        };
        let [start, to] = range_of(first.iter().map(|point| point[0]));
        let from = 0.5 * (start + to);
        let [low, high] = range_of(self.points().map(|point| point[1]));
        // Enough to set a guide off from the markers above it.
        let gap = 0.07 * (high - low).max(1.0);

        let mut above: Vec<_> = self.points().copied().filter(|point| point[0] >= from).collect();
        for pair in self.curves.iter().flat_map(|(_, points)| points.windows(2)) {
            let ([x0, y0], [x1, y1]) = (pair[0], pair[1]);
            above.extend((x0 < from && from < x1).then(|| [from, y0 + (y1 - y0) * (from - x0) / (x1 - x0)]));
        }
        let guide = |&rate: &f64| {
            let [offset, _] = range_of(above.iter().map(|[x, y]| y + rate * x - gap));
            let ends = [from, to].map(|x| [x, offset - rate * x]);
            above.extend(ends.map(|[x, y]| [x, y - gap]));
            (rate, ends)
        };
        self.rates.iter().map(guide).collect()
    }
}

/// Whether these are the steps of a run to an accuracy, which computes no η.
pub(crate) fn lacks_eta(history: &[Record]) -> bool {
    !history.is_empty() && history.iter().all(|row| row.eta.is_nan())
}

fn draw_guide(chart: &mut Chart, rate: f64, ends: [[f64; 2]; 2]) {
    let [from, to] = ends.map(|end| chart.pixel(end));
    chart.canvas.stroke(&Path::through([from, to]), Pen { colour: GREY, width: 1.2, dashed: true });
    let exponent = format!("{:.3}", -rate).trim_end_matches('0').trim_end_matches('.').replace('-', "−");
    let label = format!(r#"N<tspan dy="-5" font-size="10">{exponent}</tspan>"#);
    chart.canvas.rich_text(
        [0.5 * (from[0] + to[0]), 0.5 * (from[1] + to[1]) + 15.0],
        if rate < 0.0 { Align::Start } else { Align::End },
        INK,
        &label,
    );
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_guide_has_its_slope_and_lies_under_the_curves() {
        let curve = |factor: f64| [1, 10, 100, 1000, 10_000].map(|n| (n, factor / (n as f64).sqrt()));
        let plot = ConvergencePlot::new("").curve("a", curve(1.0)).curve("b", curve(0.1)).slope(0.25);
        let [(_, [from, to])] = plot.guides()[..] else { panic!("one guide expected") };
        approx::assert_relative_eq!((to[1] - from[1]) / (to[0] - from[0]), -0.25, epsilon = 1e-12);
        assert!(from[1] < -2.0 && to[1] < -3.0);

        // A steep guide starts between two points of a flat curve.
        let plot = ConvergencePlot::new("").curve("", [(1, 1.0), (100, 1.0)]).slope(2.0);
        assert!(plot.guides()[0].1[0][1] < 0.0);
    }
}
