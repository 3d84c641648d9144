//! A canvas with a title, two axes and a legend. Plotters lays out the axes; the data is drawn on the canvas,
//! since plotters rounds to whole pixels.

use std::ops::Range;

use plotters::coord::ranged1d::{KeyPointHint, NoDefaultFormatting, Ranged, ValueFormatter};
use plotters::prelude::{ChartBuilder, IntoDrawingArea, IntoFont, RGBColor, SVGBackend};

use super::axis::Axis;
use super::canvas::{Align, Area, Canvas, FONT, FONT_SIZE, GREY, INK, PALE, Path, Pen, Pixel, text_width};
use crate::text::{shortened, significant};

/// The size of a chart that stands alone.
pub(super) const SIZE: [u32; 2] = [500, 370];
/// The size of a chart in the report. It is as wide as a telephone, where its text must not shrink; a larger
/// screen enlarges it.
pub(crate) const PAGE_SIZE: [u32; 2] = [400, 310];

/// Pixels over the axes, for the title.
const TOP: f64 = 34.0;
/// Pixels under the axes, for a line of labels and a line of title.
const BOTTOM: f64 = 46.0;
/// One and a half times the size of the font.
const LEGEND_ROW: f64 = 18.0;

pub(super) struct Chart {
    pub canvas: Canvas,
    /// The rectangle within the axes.
    pub area: Area,
    pub x: Axis,
    pub y: Axis,
}

/// The size of a chart and what surrounds its axes.
pub(super) struct Layout<'a> {
    pub title: &'a str,
    pub size: [u32; 2],
    /// Room on the right, for a colour bar or the last label.
    pub right: f64,
    /// The legend, which goes under the axes and adds to the height.
    pub legend: &'a [(&'a str, Pen)],
}

impl Layout<'_> {
    /// The rectangle within the axes, for labels of this width on the vertical one.
    pub fn area(&self, label_width: f64) -> Area {
        let [width, height] = self.size.map(f64::from);
        // 36 pixels hold the title of the axis; the floor lines up charts whose labels are short.
        let left = (label_width + 36.0).max(64.0).ceil();
        Area { left, top: TOP, right: (width - self.right).floor(), bottom: height - BOTTOM }
    }
}

/// The room on the right of a time axis, beyond whose end the last label reaches by half its width.
pub(super) fn room_after(end_time: f64) -> f64 {
    (0.5 * text_width(&significant(end_time, 1))).max(20.0)
}

impl Chart {
    pub fn new(layout: &Layout, x: Axis, y: Axis) -> Self {
        Self::with_remarks(layout, x, y, &[])
    }

    /// A chart with some lines of text under its legend.
    pub fn with_remarks(layout: &Layout, x: Axis, y: Axis, remarks: &[String]) -> Self {
        Self::build(layout, layout.area(y.label_width()), x, y, remarks)
    }

    pub fn within(layout: &Layout, area: Area, x: Axis, y: Axis) -> Self {
        Self::build(layout, area, x, y, &[])
    }

    fn build(layout: &Layout, area: Area, x: Axis, y: Axis, remarks: &[String]) -> Self {
        let [width, height] = layout.size;
        let entries = flow_legend(layout, area.left);
        let bottom = entries.last().map_or(f64::from(height), |(_, [_, y])| y + 14.0);
        let row = |index: usize| bottom + LEGEND_ROW * index as f64;
        let mut canvas = Canvas::new([width, row(remarks.len()) as u32], layout.title);
        for (index, remark) in remarks.iter().enumerate() {
            canvas.text([area.left, row(index) + 6.0], Align::Start, GREY, remark);
        }
        canvas.markup(&axes(layout.size, area, &x, &y));
        canvas.heading([area.left, 16.0], Align::Start, &shortened(layout.title, 64));
        canvas.text([area.at([0.5; 2])[0], area.bottom + 34.0], Align::Middle, INK, &x.title);
        canvas.upright_text([14.0, area.at([0.5; 2])[1]], &y.title);
        for ((label, [x, y]), (_, pen)) in entries.into_iter().zip(layout.legend) {
            canvas.stroke(&Path::through([[x, y], [x + 22.0, y]]), Pen { width: pen.width.max(2.2), ..*pen });
            canvas.text([x + 28.0, y], Align::Start, INK, &label);
        }
        Chart { canvas, area, x, y }
    }

    pub fn pixel(&self, [x, y]: [f64; 2]) -> Pixel {
        self.area.at([self.x.fraction(x), self.y.fraction(y)])
    }

    /// The coordinates of a pixel.
    pub fn point(&self, [x, y]: Pixel) -> [f64; 2] {
        let area = self.area;
        [self.x.at((x - area.left) / area.width()), self.y.at((area.bottom - y) / area.height())]
    }

    pub fn finish(mut self) -> String {
        self.canvas.border(self.area);
        self.canvas.finish()
    }
}

/// Sets the entries of the legend in rows, like words.
fn flow_legend(layout: &Layout, left: f64) -> Vec<(String, Pixel)> {
    let [width, height] = layout.size.map(f64::from);
    let mut next = [left, height + 8.0];
    let place = |(label, _): &(&str, Pen)| {
        let label = shortened(label, 32);
        let room = 28.0 + text_width(&label);
        if next[0] > left && next[0] + room > width {
            next = [left, next[1] + LEGEND_ROW];
        }
        let pixel = next;
        next[0] += room + 12.0;
        (label, pixel)
    };
    layout.legend.iter().map(place).collect()
}

/// The grid, ticks and tick labels, as an SVG element of the chart's size.
fn axes([width, height]: [u32; 2], area: Area, x: &Axis, y: &Axis) -> String {
    const INFALLIBLE: &str = "drawing into a string cannot fail";
    let rgb = |colour: colorous::Color| RGBColor(colour.r, colour.g, colour.b);
    let mut svg = String::new();
    {
        let root = SVGBackend::with_string(&mut svg, (width, height)).into_drawing_area();
        let mut chart = ChartBuilder::on(&root)
            .margin_top(area.top)
            .margin_right(f64::from(width) - area.right - 1.0)
            .x_label_area_size(f64::from(height) - area.bottom - 1.0)
            .y_label_area_size(area.left)
            .build_cartesian_2d(x.clone(), y.clone())
            .expect(INFALLIBLE);
        // The SVG backend divides font sizes by 1.24.
        let font = (FONT, 1.24 * FONT_SIZE).into_font().color(&rgb(GREY));
        let mut mesh = chart.configure_mesh();
        mesh.bold_line_style(rgb(PALE)).axis_style(rgb(PALE)).set_all_tick_mark_size(4).label_style(font);
        mesh.draw().expect(INFALLIBLE);
    }
    svg
}

impl Ranged for Axis {
    type FormatOption = NoDefaultFormatting;
    type ValueType = f64;

    fn map(&self, value: &f64, (first, last): (i32, i32)) -> i32 {
        first + (self.fraction(*value) * f64::from(last - first)).round() as i32
    }

    fn key_points<Hint: KeyPointHint>(&self, hint: Hint) -> Vec<f64> {
        if hint.weight().allow_light_points() {
            Vec::new()
        } else {
            self.ticks.iter().map(|tick| tick.0).collect()
        }
    }

    fn range(&self) -> Range<f64> {
        self.range[0]..self.range[1]
    }
}

impl ValueFormatter<f64> for Axis {
    fn format_ext(&self, value: &f64) -> String {
        self.ticks.iter().find(|tick| tick.0 == *value).map(|tick| tick.1.clone()).unwrap_or_default()
    }
}
