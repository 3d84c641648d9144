//! The domain to scale, with its groups of sides in their colours and the probes.

use heatbem::{Boundary, Point};

use super::axis::Axis;
use super::canvas::{Align, GREY, INK, Path, Pen, WHITE};
use super::chart::{Chart, Layout};
use super::colour::series_pen;
use crate::flow::{Group, MAX_DRAWN_GROUPS};
use crate::polyline::{Flatness, distance};
use crate::range::{extent_of, padded};

const SHADE: colorous::Color = colorous::Color { r: 0xdd, g: 0xe4, b: 0xee };

/// `probes` are marked with their numbers, from 1, unless they are far from the boundary's box.
pub(crate) fn svg(boundary: &Boundary, groups: &[Group], probes: &[Point]) -> String {
    let drawn = &groups[..groups.len().min(MAX_DRAWN_GROUPS)];
    let pen = |index| Pen { width: 2.2, ..series_pen(index) };
    let legend: Vec<_> = drawn.iter().enumerate().map(|(k, group)| (group.name.as_str(), pen(k))).collect();
    let layout = Layout { title: "Domain", size: [500, 330], right: 28.0, legend: &legend };

    let corners = boundary.bounding_box();
    let is_near = |x: &Point| distance(*x, corners[0]) < 4.0 * boundary.diameter();
    let shown = || corners.into_iter().chain(probes.iter().copied().filter(is_near));
    let mut chart = chart_to_scale(&layout, extent_of(shown()));

    let sides = side_pixels(&chart, boundary);
    let mut domain = Path::default();
    for outline in boundary.outlines() {
        domain.polygon(sides[outline].iter().flatten().copied());
    }
    if boundary.is_exterior() {
        domain.rectangle(chart.area.at([0.0; 2]), chart.area.at([1.0; 2]));
    }
    chart.canvas.draw(&domain, Some(SHADE), Some(Pen::solid(GREY, 1.0)));
    for (index, group) in drawn.iter().enumerate() {
        let mut path = Path::default();
        for run in group.sides.chunk_by(|&a, &b| boundary.next_side(a) == b) {
            path.line(run.iter().flat_map(|&side| sides[side].iter().copied()));
        }
        chart.canvas.stroke(&path, pen(index));
    }
    draw_probes(&mut chart, probes.iter().copied().enumerate().filter(|(_, x)| is_near(x)));
    chart.finish()
}

/// A chart that shows these ranges of x and y, with the same length of a unit on both axes.
fn chart_to_scale(layout: &Layout, ranges: [[f64; 2]; 2]) -> Chart {
    let ranges = ranges.map(|range| padded(range, 0.08));
    let fit = |label_width| {
        let area = layout.area(label_width);
        let pixels = [area.width(), area.height()];
        let unit = (0..2).map(|k| (ranges[k][1] - ranges[k][0]) / pixels[k]).fold(0.0, f64::max);
        let [x, y] = [0, 1]
            .map(|k| [-0.5, 0.5].map(|end| 0.5 * (ranges[k][0] + ranges[k][1]) + end * unit * pixels[k]));
        (area, Axis::horizontal("x", x, area.width()), Axis::linear("y", y, 6))
    };
    // The labels take room from the area, which in turn sets the ranges that they label.
    let (area, x, y) = fit(fit(0.0).2.label_width());
    Chart::within(layout, area, x, y)
}

fn side_pixels(chart: &Chart, boundary: &Boundary) -> Vec<Vec<[f64; 2]>> {
    let flatness = Flatness { length: f64::INFINITY, distance: 3e-4 * boundary.diameter(), angle: 0.0 };
    let pixels = |side| {
        flatness
            .cuts(boundary, side, [0.0, 1.0])
            .into_iter()
            .map(|s| chart.pixel(boundary.point(side, s)))
            .collect()
    };
    (0..boundary.side_count()).map(pixels).collect()
}

/// Probes that are close together share one label, with the first few of their numbers.
fn draw_probes(chart: &mut Chart, probes: impl Iterator<Item = (usize, Point)>) {
    let mut labels: Vec<([f64; 2], Vec<usize>)> = Vec::new();
    for (index, x) in probes {
        let pixel = chart.pixel(x);
        let mut marker = Path::default();
        marker.disc(pixel, 3.0);
        chart.canvas.draw(&marker, Some(INK), Some(Pen::solid(WHITE, 0.8)));
        match labels.iter_mut().find(|(other, _)| distance(*other, pixel) < 20.0) {
            Some((_, numbers)) => numbers.push(index + 1),
            None => labels.push((pixel, vec![index + 1])),
        }
    }
    for ([x, y], numbers) in labels {
        let label = match numbers[..] {
            [first, second] => format!("{first}, {second}"),
            [first, _, ..] => format!("{first}, …"),
            _ => numbers[0].to_string(),
        };
        chart.canvas.text([x + 5.0, y - 8.0], Align::Start, INK, &label);
    }
}
