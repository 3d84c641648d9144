//! The snapshots of a field side by side, as filled contours with one colour bar.

use heatbem::Point;

use super::canvas::{Align, Area, Canvas, GREY, INK, Path, Pen};
use super::colour::ColourScale;
use super::contour::loops_above;
use crate::field::Field;
use crate::range::{extent_of, range_of};
use crate::text::{exact, range_text};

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

impl Field {
    /// Filled contours of the snapshots side by side, with one colour bar, as an SVG document.
    ///
    /// Of more than twelve snapshots it shows twelve, evenly spread, with the first and the last.
    pub fn svg(&self) -> String {
        side_by_side(self)
    }
}

fn side_by_side(field: &Field) -> String {
    let snapshots = shown_snapshots(field.times().len());
    let range = range_of(snapshots.iter().flat_map(|&snapshot| field.temperatures(snapshot)).copied());
    let scale = ColourScale::temperature("temperature u", range);
    let extent = extent_of(field.triangulation().vertices().iter().copied());
    let panels = panels(snapshots.len(), extent.map(|[low, high]| high - low), WIDTH - scale.bar_width());

    let bottom = panels[panels.len() - 1].bottom.max(CAPTION + MIN_BAR_HEIGHT);
    let mut canvas = Canvas::new([WIDTH as u32, (bottom + GAP) as u32], "Temperature in the domain");
    for (&snapshot, &panel) in snapshots.iter().zip(&panels) {
        let pixel =
            |x: Point| panel.at([0, 1].map(|k| (x[k] - extent[k][0]) / (extent[k][1] - extent[k][0])));
        draw_contours(&mut canvas, field, snapshot, &scale, pixel);
        let middle = panel.at([0.5; 2])[0];
        canvas.heading(
            [middle, panel.top - 29.0],
            Align::Middle,
            &format!("t = {}", exact(field.times()[snapshot])),
        );
        let own = range_of(field.temperatures(snapshot).iter().copied());
        canvas.text([middle, panel.top - 13.0], Align::Middle, GREY, &range_text(own, range));
    }
    let right = panels.iter().map(|panel| panel.right).fold(0.0, f64::max) + 0.5 * GAP;
    scale.draw_bar(&mut canvas, Area { left: 0.0, top: CAPTION, right, bottom: bottom.min(CAPTION + 460.0) });
    canvas.finish()
}

fn shown_snapshots(count: usize) -> Vec<usize> {
    let shown = count.min(MAX_SNAPSHOTS);
    (0..shown).map(|k| k * (count - 1) / (shown - 1).max(1)).collect()
}

/// Rows of panels in the proportions of the domain, centred in `width`: more to a row for a tall domain.
fn panels(count: usize, size: [f64; 2], width: f64) -> Vec<Area> {
    let columns = match size[0] / size[1] {
        ..0.5 => 6,
        ..1.4 if count > 9 => 4,
        ..3.0 => 3,
        _ => 2,
    };
    let columns = count.div_ceil(count.div_ceil(columns));
    let cell = width / columns as f64;
    let zoom = ((cell - GAP) / size[0]).min(MAX_PANEL_HEIGHT / size[1]);
    let [panel_width, panel_height] = size.map(|length| zoom * length);
    let panel = |index: usize| {
        let left = (index % columns) as f64 * cell + 0.5 * (cell - panel_width);
        let top = CAPTION + (index / columns) as f64 * (panel_height + CAPTION + 0.5 * GAP);
        Area { left, top, right: left + panel_width, bottom: top + panel_height }
    };
    (0..count).map(panel).collect()
}

/// Paints the region above each threshold over the one before, and then the outline.
fn draw_contours(
    canvas: &mut Canvas,
    field: &Field,
    snapshot: usize,
    scale: &ColourScale,
    pixel: impl Fn(Point) -> [f64; 2],
) {
    let values = field.temperatures(snapshot);
    let region = |level| {
        let mut path = Path::default();
        for points in loops_above(field.triangulation(), values, level) {
            path.polygon(points.into_iter().map(&pixel));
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
