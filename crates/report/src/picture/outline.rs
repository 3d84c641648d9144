//! The outline of a domain on a chart.

use heatbem::Boundary;

use super::chart::Chart;
use crate::polyline::Flatness;

/// The colour of its inside.
pub(super) const SHADE: colorous::Color = colorous::Color { r: 0xdd, g: 0xe4, b: 0xee };

/// A polyline for each side.
pub(super) fn side_pixels(chart: &Chart, boundary: &Boundary) -> Vec<Vec<[f64; 2]>> {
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
