//! Pictures as SVG documents, which need no scripts, no style sheet and no other file.
//!
//! `canvas`, `axis`, `chart`, `colour` and `raster` are the drawing tools; each other module draws one picture.

mod axis;
mod canvas;
mod chart;
mod colour;
mod contour;
pub(crate) mod convergence;
pub(crate) mod domain;
pub(crate) mod flow;
pub(crate) mod mesh;
mod raster;
pub(crate) mod temperature;

use colour::series_colour;
pub(crate) use temperature::range_text;

/// The least and the greatest of the finite values; zeros if there is none.
pub(crate) fn range_of(values: impl Iterator<Item = f64>) -> [f64; 2] {
    let ranges = values.filter(|value| value.is_finite()).map(|value| [value; 2]);
    ranges.reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])]).unwrap_or([0.0; 2])
}

/// Whether a range is a single value, up to rounding errors.
pub(crate) fn is_flat([low, high]: [f64; 2]) -> bool {
    high - low <= (1e-13 * low.abs().max(high.abs())).max(1e-290)
}
