//! The snapshots of a field side by side, as filled contours with one colour bar.

use colorous::Color;
use heatbem::Point;

use super::canvas::{Align, Area, Canvas, GREY, INK, Path, Pen, WHITE};
use super::chart::PAGE_SIZE;
use super::colour::{ColourScale, LEVEL_BAR_HEIGHT};
use super::contour::loops_above;
use crate::extremes::Extremes;
use crate::field::Field;
use crate::range::{extent_of, range_of};
use crate::units::Units;

const STEADY: &str = "steady state";
pub(super) const QUANTITY: &str = "temperature u";
/// As many as the default sampling gives at most; they fill rows of 2, 3, 4 or 6.
const MAX_SNAPSHOTS: usize = 12;
/// In pixels, as are the lengths below: what a laptop shows without scaling.
const WIDTH: f64 = 1000.0;
const GAP: f64 = 16.0;
/// Room over each panel, for its time and its range.
const CAPTION: f64 = 42.0;
/// Two rows of panels fit on a screen.
const MAX_PANEL_HEIGHT: f64 = 340.0;
/// Room for the labels of the colour bar, however flat the domain.
const MIN_BAR_HEIGHT: f64 = 200.0;
/// A blue green, which is none of the colours of temperatures.
const FRAME: Color = Color { r: 0x2e, g: 0xc4, b: 0xc9 };

impl Field {
    /// Filled contours of the snapshots side by side, with one colour bar, as an SVG document.
    ///
    /// Of more than twelve snapshots it shows twelve, evenly spread, with the first and the last.
    pub fn svg(&self) -> String {
        side_by_side(self)
    }

    /// The same snapshots as pictures of their own without text, which a page can set in rows of any length.
    pub(crate) fn gallery(&self, units: Units) -> Gallery {
        self.gallery_within(overview(self).1, units)
    }

    /// The same with the colours of a wider `range`.
    pub(crate) fn gallery_within(&self, range: [f64; 2], units: Units) -> Gallery {
        let (scale, extent) = (ColourScale::temperature(QUANTITY, range), overview(self).2);
        gallery(self.times(), units, range, extent, &scale, |canvas, panel, snapshot| {
            draw_contours(canvas, self, snapshot, &scale, panel, extent);
            self.extremes(snapshot)
        })
        .timeless_if(self.is_steady)
    }
}

/// Panels in the proportions of `extent`. `draw` fills that of a snapshot, and gives its extremes.
pub(super) fn gallery(
    times: &[f64],
    units: Units,
    range: [f64; 2],
    extent: [[f64; 2]; 2],
    scale: &ColourScale,
    draw: impl Fn(&mut Canvas, Area, usize) -> Option<Extremes>,
) -> Gallery {
    let (snapshots, size) = (shown_snapshots(times.len()), extent.map(|[low, high]| high - low));
    let columns = column_count(snapshots.len(), size);
    let cell = WIDTH / columns as f64;
    let [width, height] = panel_size(size, cell);
    let panel =
        Area { left: 0.5 * (cell - width), top: 1.0, right: 0.5 * (cell + width), bottom: 1.0 + height };
    let pixels = [cell as u32, height as u32 + 3];
    let picture = |&snapshot: &usize| {
        let time = time_text(times[snapshot], units);
        let mut canvas = Canvas::new(pixels, &format!("Temperature at {time}"));
        let values = range_text(draw(&mut canvas, panel, snapshot), range);
        Snapshot { time, values, svg: canvas.finish() }
    };
    Gallery {
        columns,
        pixels,
        snapshots: snapshots.iter().map(picture).collect(),
        bar: scale.level_bar(PAGE_SIZE[0]),
    }
}

/// Snapshots and their colour bar.
pub(crate) struct Gallery {
    /// How many fit side by side on a wide screen.
    pub columns: usize,
    /// The width and the height of each snapshot.
    pixels: [u32; 2],
    pub snapshots: Vec<Snapshot>,
    pub bar: String,
}

impl Gallery {
    /// The snapshot of a steady state has no time.
    pub fn timeless_if(mut self, is_steady: bool) -> Self {
        if is_steady {
            self.snapshots.iter_mut().for_each(|snapshot| snapshot.time = STEADY.into());
        }
        self
    }

    /// All of it as one document: the snapshots under their captions, and the bar below.
    pub fn svg(&self) -> String {
        let [cell, height] = self.pixels.map(f64::from);
        let row = CAPTION + height + 0.5 * GAP;
        let bar_top = row * self.snapshots.len().div_ceil(self.columns) as f64;
        let mut canvas = Canvas::new([WIDTH as u32, bar_top as u32 + LEVEL_BAR_HEIGHT], "Temperature");
        for (index, Snapshot { time, values, svg }) in self.snapshots.iter().enumerate() {
            let left = (index % self.columns) as f64 * cell;
            let top = CAPTION + (index / self.columns) as f64 * row;
            canvas.inset([left, top], svg);
            write_caption(&mut canvas, [left + 0.5 * cell, top], time, values);
        }
        canvas.inset([0.5 * (WIDTH - f64::from(PAGE_SIZE[0])), bar_top], &self.bar);
        canvas.finish()
    }
}

/// Writes a snapshot's time and its range of values over the middle of its upper edge.
fn write_caption(canvas: &mut Canvas, [middle, top]: [f64; 2], time: &str, values: &str) {
    canvas.heading([middle, top - 29.0], Align::Middle, time);
    canvas.text([middle, top - 13.0], Align::Middle, GREY, values);
}

/// The picture of a snapshot, with its time and its range of values in words.
pub(crate) struct Snapshot {
    pub time: String,
    pub values: String,
    pub svg: String,
}

/// The snapshots that are shown, their range of values, and the ranges of x and y.
fn overview(field: &Field) -> (Vec<usize>, [f64; 2], [[f64; 2]; 2]) {
    let snapshots = shown_snapshots(field.times().len());
    let extremes = snapshots.iter().filter_map(|&snapshot| field.extremes(snapshot)).reduce(Extremes::with);
    let range = extremes.map_or([0.0; 2], Extremes::range);
    (snapshots, range, extent_of(field.triangulation().vertices().iter().copied()))
}

fn caption(field: &Field, snapshot: usize, range: [f64; 2]) -> [String; 2] {
    let time =
        if field.is_steady { STEADY.into() } else { time_text(field.times()[snapshot], Units::Unstated) };
    [time, range_text(field.extremes(snapshot), range)]
}

fn time_text(t: f64, units: Units) -> String {
    format!("t = {}", units.time(t))
}

fn range_text(own: Option<Extremes>, all: [f64; 2]) -> String {
    own.map(|own| own.text(all)).unwrap_or_default()
}

fn side_by_side(field: &Field) -> String {
    let (snapshots, range, extent) = overview(field);
    let scale = ColourScale::temperature(QUANTITY, range);
    let panels = panels(snapshots.len(), extent.map(|[low, high]| high - low), WIDTH - scale.bar_width());

    let bottom = panels[panels.len() - 1].bottom.max(CAPTION + MIN_BAR_HEIGHT);
    let mut canvas = Canvas::new([WIDTH as u32, (bottom + GAP) as u32], "Temperature in the domain");
    for (&snapshot, &panel) in snapshots.iter().zip(&panels) {
        draw_contours(&mut canvas, field, snapshot, &scale, panel, extent);
        let (middle, [time, values]) = (panel.at([0.5; 2])[0], caption(field, snapshot, range));
        write_caption(&mut canvas, [middle, panel.top], &time, &values);
    }
    let right = panels.iter().map(|panel| panel.right).fold(0.0, f64::max) + 0.5 * GAP;
    scale.draw_bar(&mut canvas, Area { left: 0.0, top: CAPTION, right, bottom: bottom.min(CAPTION + 460.0) });
    canvas.finish()
}

fn shown_snapshots(count: usize) -> Vec<usize> {
    let shown = count.min(MAX_SNAPSHOTS);
    (0..shown).map(|k| k * (count - 1) / (shown - 1).max(1)).collect()
}

/// The panels to a row: more for a tall domain.
fn column_count(count: usize, size: [f64; 2]) -> usize {
    let columns = match size[0] / size[1] {
        ..0.5 => 6,
        ..1.4 if count > 9 => 4,
        ..3.0 => 3,
        _ => 2,
    };
    count.div_ceil(count.div_ceil(columns))
}

/// A panel in the proportions of the domain that fits in a cell of this width.
fn panel_size(size: [f64; 2], cell: f64) -> [f64; 2] {
    let zoom = ((cell - GAP) / size[0]).min(MAX_PANEL_HEIGHT / size[1]);
    size.map(|length| zoom * length)
}

/// Rows of panels, centred in `width`.
fn panels(count: usize, size: [f64; 2], width: f64) -> Vec<Area> {
    let columns = column_count(count, size);
    let cell = width / columns as f64;
    let [panel_width, panel_height] = panel_size(size, cell);
    let panel = |index: usize| {
        let left = (index % columns) as f64 * cell + 0.5 * (cell - panel_width);
        let top = CAPTION + (index / columns) as f64 * (panel_height + CAPTION + 0.5 * GAP);
        Area { left, top, right: left + panel_width, bottom: top + panel_height }
    };
    (0..count).map(panel).collect()
}

/// Paints the region above each threshold over the one before, and then the outline, the interfaces and the frames of
/// the details.
fn draw_contours(
    canvas: &mut Canvas,
    field: &Field,
    snapshot: usize,
    scale: &ColourScale,
    panel: Area,
    extent: [[f64; 2]; 2],
) {
    let pixel = |x: Point| panel.at([0, 1].map(|k| (x[k] - extent[k][0]) / (extent[k][1] - extent[k][0])));
    let values = field.temperatures(snapshot);
    let region = |level| {
        let mut path = Path::default();
        for points in loops_above(field.triangulation(), values, level) {
            path.polygon(points.into_iter().map(pixel));
        }
        path
    };
    let [lowest, highest] = range_of(values.iter().copied()).map(|value| scale.band(value));
    let domain = region(f64::NEG_INFINITY);
    canvas.fill(&domain, scale.colours[lowest]);
    for band in lowest + 1..=highest {
        canvas.fill(&region(scale.threshold(band)), scale.colours[band]);
    }
    canvas.stroke(&domain, Pen::solid(INK, 0.8));
    // White within the dark line, so that they show on the coldest and on the hottest colour.
    let mut interfaces = Path::default();
    for points in field.triangulation().interfaces() {
        interfaces.line(points.iter().copied().map(pixel));
    }
    canvas.stroke(&interfaces, Pen::solid(WHITE, 0.6));
    let mut frames = Path::default();
    for detail in field.details() {
        frames.rectangle(pixel(detail.window[0]), pixel(detail.window[1]));
    }
    canvas.stroke(&frames, Pen::solid(FRAME, 0.8));
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn many_snapshots_are_thinned_to_twelve_with_both_ends() {
        assert_eq!(shown_snapshots(1), [0]);
        assert_eq!(shown_snapshots(3), [0, 1, 2]);
        assert_eq!(shown_snapshots(23), [0, 2, 4, 6, 8, 10, 12, 14, 16, 18, 20, 22]);
    }
}
