//! The domain to scale, with its regions, its groups of sides in their colours and with their names, and the probes.

use std::f64::consts::FRAC_PI_4;

use heatbem::{Boundary, Point};

use super::axis::Axis;
use super::canvas::{Align, GREY, INK, Path, Pen, Pixel, WHITE};
use super::chart::{Chart, Layout, PAGE_SIZE};
use super::colour::series_pen;
use super::labels::{Room, box_beside};
use super::outline::{SHADE, side_pixels};
use super::regions::Regions;
use crate::flow::{Group, MAX_DRAWN_GROUPS};
use crate::polyline::distance;
use crate::range::extent_of;
use crate::text::{counted, grouped, probe_names, put, shortened};
use crate::units::Units;

/// Taller than the other charts, so that a square domain fills the width.
const SIZE: [u32; 2] = [PAGE_SIZE[0], 390];
/// Pixels between the boundary and the frame: room for a tick and a number of two or three digits.
const MARGIN: f64 = 28.0;
/// Pixels from the middle of a side to its label, of which the tick between them takes all but the last two.
const TICK: f64 = 7.0;
const MARKER_RADIUS: f64 = 3.0;
/// Probes that are fewer pixels apart than this share a label, which could belong to either anyway.
const PROBE_DISTANCE: f64 = 12.0;
/// A name is cut to the first of these lengths that has room; the legend has more of it.
const NAME_LENGTHS: [usize; 2] = [20, 8];
/// Where on a side its tick may be, the best place first. Round a hole they point in seven directions.
const TICK_PLACES: [f64; 7] = [0.5, 0.25, 0.75, 0.375, 0.625, 0.125, 0.875];
/// A side of fewer pixels is one of a row, whose numbers would crowd both of its faces.
const SHORT_SIDE: f64 = 10.0;

/// The picture, and a caption that says what its labels are and how many had no room.
///
/// The first `named` groups are the user's. `probes` are marked unless they are far from the boundary's box.
pub(crate) fn draw(
    boundary: &Boundary,
    regions: &Regions,
    groups: &[Group],
    named: usize,
    probes: &[Point],
) -> (String, String) {
    let drawn = &groups[..groups.len().min(MAX_DRAWN_GROUPS)];
    let pen = |index| Pen { width: 2.2, ..series_pen(index) };
    let legend = drawn.iter().enumerate().map(|(k, group)| (group.name.as_str(), pen(k)));
    let legend: Vec<_> = legend.chain(regions.legend()).collect();
    let layout = Layout { title: "Domain", size: SIZE, right: 16.0, legend: &legend };

    let skeleton = regions.partition.skeleton();
    let corners = skeleton.bounding_box();
    let is_near = |x: &Point| distance(*x, corners[0]) < 4.0 * skeleton.diameter();
    let shown = || corners.into_iter().chain(probes.iter().copied().filter(is_near));
    let mut chart = chart_to_scale(&layout, extent_of(shown()), regions.units);

    let sides = side_pixels(&chart, boundary);
    let mut domain = Path::default();
    for outline in boundary.outlines() {
        domain.polygon(sides[outline].iter().flatten().copied());
    }
    if boundary.is_exterior() {
        domain.rectangle(chart.area.at([0.0; 2]), chart.area.at([1.0; 2]));
    }
    chart.canvas.draw(&domain, Some(SHADE), Some(Pen::solid(GREY, 1.0)));
    let faces = side_pixels(&chart, skeleton);
    regions.tint(&mut chart, &faces);
    for (index, group) in drawn.iter().enumerate() {
        let mut path = Path::default();
        for run in group.sides.chunk_by(|&a, &b| boundary.next_side(a) == b) {
            path.line(run.iter().flat_map(|&side| sides[side].iter().copied()));
        }
        chart.canvas.stroke(&path, pen(index));
    }

    let mut room = Room::new(chart.area);
    faces.iter().flat_map(|pixels| pixels.windows(2)).for_each(|chord| room.take_line(chord[0], chord[1]));
    let places =
        mark_probes(&mut chart, &mut room, probes.iter().copied().enumerate().filter(|(_, x)| is_near(x)));
    let mut labels = SideLabels { boundary, chart, room, is_labelled: vec![false; boundary.side_count()] };
    let names = groups[..named].iter().filter(|group| group.has_own_name());
    let mut is_complete = names.filter(|group| !labels.name(group)).count() == 0;
    // The numbers of the main sides come before the probes, which can give way in any direction.
    let order = in_order_of_need(boundary);
    let (first, rest) = order.split_at(order.len().min(MAX_DRAWN_GROUPS));
    first.iter().for_each(|&side| labels.number(side));
    for (pixel, indices) in &places {
        is_complete &= label_probes(&mut labels.chart, &mut labels.room, *pixel, indices);
    }
    regions.tag(&mut labels.chart, &mut labels.room);
    rest.iter().for_each(|&side| labels.number(side));

    let (labelled, count) = (labels.is_labelled.iter().filter(|&&is| is).count(), boundary.side_count());
    let mut caption =
        format!("Sides are numbered from 0{}.", if places.is_empty() { "" } else { ", and P marks a probe" });
    if !regions.labels.is_empty() {
        caption += " Regions are tinted.";
    }
    if labelled < count {
        put!(caption, " {} of the {} have room for their number.", grouped(labelled), counted(count, "side"));
    }
    if !is_complete {
        caption += " Some names of sides or probes have no room.";
    }
    (labels.chart.finish(), caption)
}

/// A chart that shows these ranges of x and y, with the same length of a unit on both axes.
fn chart_to_scale(layout: &Layout, ranges: [[f64; 2]; 2], units: Units) -> Chart {
    let shown_in = units.of_coordinates(ranges.as_flattened());
    let fit = |label_width| {
        let area = layout.area(label_width);
        let pixels = [area.width(), area.height()];
        let unit =
            (0..2).map(|k| (ranges[k][1] - ranges[k][0]) / (pixels[k] - 2.0 * MARGIN)).fold(0.0, f64::max);
        let [x, y] = [0, 1]
            .map(|k| [-0.5, 0.5].map(|end| 0.5 * (ranges[k][0] + ranges[k][1]) + end * unit * pixels[k]));
        let x = Axis::in_unit(shown_in, "x", x, |title, range| Axis::horizontal(title, range, area.width()));
        (area, x, Axis::in_unit(shown_in, "y", y, |title, range| Axis::linear(title, range, 6)))
    };
    // The labels take room from the area, which in turn sets the ranges that they label.
    let (area, x, y) = fit(fit(0.0).2.label_width());
    Chart::within(layout, area, x, y)
}

/// Long sides come first, and of those that are about equally long the ones with round numbers.
fn in_order_of_need(boundary: &Boundary) -> Vec<usize> {
    let mut sides: Vec<_> = (0..boundary.side_count()).collect();
    sides.sort_by_cached_key(|&side| {
        let octaves = (boundary.diameter() / boundary.side_length(side)).log2() as u32;
        (octaves, [1000, 500, 100, 50, 10, 5, 1].iter().position(|step| side % step == 0))
    });
    sides
}

/// A chart that is getting labels for its sides.
struct SideLabels<'a> {
    boundary: &'a Boundary,
    chart: Chart,
    room: Room,
    is_labelled: Vec<bool>,
}

impl SideLabels<'_> {
    /// Writes the name of a group after the number of the longest of its sides that has room.
    fn name(&mut self, group: &Group) -> bool {
        let mut sides: Vec<_> = group.sides.iter().copied().filter(|&side| !self.is_labelled[side]).collect();
        sides.sort_by(|&a, &b| self.boundary.side_length(b).total_cmp(&self.boundary.side_length(a)));
        let names = NAME_LENGTHS.map(|length| shortened(&group.name, length));
        names.iter().any(|name| sides.iter().any(|&side| self.place(side, &format!("{side}: {name}"))))
    }

    fn number(&mut self, side: usize) {
        if !self.is_labelled[side] {
            self.place(side, &side.to_string());
        }
    }

    /// Sets a text at the end of a tick: out of the domain if there is room, and else into it. Of the short sides
    /// of an outline only the first may be labelled in the domain.
    fn place(&mut self, side: usize, text: &str) -> bool {
        let pixels = self.boundary.side_length(side) * self.chart.area.width()
            / (self.chart.x.at(1.0) - self.chart.x.at(0.0));
        let is_in_a_row = pixels < SHORT_SIDE && self.boundary.previous_side(side) < side;
        let (signs, places) =
            if is_in_a_row { (&[1.0][..], &TICK_PLACES[..1]) } else { (&[1.0, -1.0][..], &TICK_PLACES[..]) };
        for (&s, sign) in signs.iter().flat_map(|sign| places.iter().map(move |s| (s, sign))) {
            let (pixel, [nx, ny]) =
                (self.chart.pixel(self.boundary.point(side, s)), self.boundary.normal(side, s));
            let direction = [sign * nx, -sign * ny];
            let tip = [0, 1].map(|k| pixel[k] + (TICK - 2.0) * direction[k]);
            // A tick across a thin part would seem to belong to the side opposite, but one across a small hole
            // still belongs to the hole.
            let is_clear = || {
                let nearest = self.boundary.nearest(self.chart.point(tip)).side;
                [nearest, self.boundary.next_side(nearest), self.boundary.previous_side(nearest)]
                    .contains(&side)
            };
            let label = box_beside(pixel, direction, TICK, text);
            if self.room.is_free(label) && is_clear() {
                self.room.take_label(label);
                self.room.take_line(pixel, tip);
                self.chart.canvas.stroke(&Path::through([pixel, tip]), Pen::solid(INK, 0.8));
                self.chart.canvas.text(label.at([0.5; 2]), Align::Middle, INK, text);
                self.is_labelled[side] = true;
                return true;
            }
        }
        false
    }
}

/// Draws the markers, and gives the places that need a label, each with its probes.
fn mark_probes(
    chart: &mut Chart,
    room: &mut Room,
    probes: impl Iterator<Item = (usize, Point)>,
) -> Vec<(Pixel, Vec<usize>)> {
    let mut places: Vec<(Pixel, Vec<usize>)> = Vec::new();
    for (index, x) in probes {
        let pixel = chart.pixel(x);
        let mut marker = Path::default();
        marker.disc(pixel, MARKER_RADIUS);
        chart.canvas.draw(&marker, Some(INK), Some(Pen::solid(WHITE, 0.8)));
        room.take_disc(pixel, MARKER_RADIUS);
        match places.iter_mut().find(|(other, _)| distance(*other, pixel) < PROBE_DISTANCE) {
            Some((_, indices)) => indices.push(index),
            None => places.push((pixel, vec![index])),
        }
    }
    places
}

/// Names some probes in the first of eight directions that has room, next to their marker or a little further.
fn label_probes(chart: &mut Chart, room: &mut Room, pixel: Pixel, indices: &[usize]) -> bool {
    let text = probe_names(indices);
    let directions =
        [0, 2, 6, 4, 1, 7, 3, 5].map(|k| (f64::from(k) * FRAC_PI_4).sin_cos()).map(|(y, x)| [x, -y]);
    let boxes = [TICK, PROBE_DISTANCE]
        .map(|gap| directions.map(|direction| box_beside(pixel, direction, gap, &text)));
    let Some(&label) = boxes.as_flattened().iter().find(|&&label| room.is_free(label)) else { return false };
    room.take_label(label);
    chart.canvas.text(label.at([0.5; 2]), Align::Middle, INK, &text);
    true
}

#[cfg(test)]
mod tests;
