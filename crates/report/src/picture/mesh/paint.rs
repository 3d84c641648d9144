//! The elements of a mesh picture, as paths or as an image.

use heatbem::Mesh;
use heatbem::mesh::Element;

use crate::picture::canvas::{GREY, Path, Pen, WHITE};
use crate::picture::chart::Chart;
use crate::picture::colour::ColourScale;
use crate::picture::raster::{Raster, Tile};

/// A rectangle of one colour, and its value.
pub(super) type Cell = (Tile, f64);

/// An element that is drawn.
pub(super) struct Placed {
    pub element: usize,
    pub tile: Tile,
    /// Whether its parameter runs from right to left.
    pub is_reversed: bool,
}

/// Larger meshes are drawn as an image: at some 25 bytes an element, paths would be the larger.
const MAX_VECTOR_ELEMENTS: usize = 3000;

/// The magnitude that the values exceed on half the area where they are not zero.
pub(super) fn median_magnitude(mesh: &Mesh, values: &[f64]) -> f64 {
    let area = |element: &Element| {
        let prism = mesh.frame().prism(*element);
        (prism.s1 - prism.s0) * mesh.boundary().side_length(prism.side) * (prism.t1 - prism.t0)
    };
    weighted_median(values.iter().copied().zip(mesh.elements().iter().map(area)))
}

/// The same of any values, each with its area.
pub(crate) fn weighted_median(values: impl Iterator<Item = (f64, f64)>) -> f64 {
    let weighted = values.map(|(value, area)| (value.abs(), area));
    let mut weighted: Vec<_> = weighted.filter(|&(magnitude, _)| magnitude > 0.0).collect();
    weighted.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    let mut rest = 0.5 * weighted.iter().map(|(_, area)| area).sum::<f64>();
    let median = weighted.into_iter().find(|(_, area)| {
        rest -= area;
        rest <= 0.0
    });
    median.map_or(0.0, |(magnitude, _)| magnitude)
}

pub(super) fn draw_edges(chart: &mut Chart, tiles: &[Placed]) {
    let (area, tiles) = (chart.area, tiles.iter().map(|placed| placed.tile));
    if tiles.len() > MAX_VECTOR_ELEMENTS {
        return chart.canvas.image(area, &Raster::covering(area).outlined(tiles));
    }
    let mut path = Path::default();
    tiles.for_each(|[low, high]| path.rectangle(area.at(low), area.at(high)));
    chart.canvas.draw(&path, Some(WHITE), Some(Pen::solid(GREY, 0.4)));
}

pub(super) fn draw_values(chart: &mut Chart, cells: &[Cell], scale: &ColourScale) {
    let area = chart.area;
    let banded = cells.iter().map(|&(tile, value)| (tile, scale.band(value)));
    if cells.len() > MAX_VECTOR_ELEMENTS {
        return chart.canvas.image(area, &Raster::covering(area).filled(banded, &scale.colours));
    }
    let mut paths: Vec<_> = scale.colours.iter().map(|_| Path::default()).collect();
    banded.for_each(|([low, high], band)| paths[band].rectangle(area.at(low), area.at(high)));
    for (path, &colour) in paths.iter().zip(&scale.colours) {
        // The pen closes the seams that antialiasing leaves between neighbours.
        chart.canvas.draw(path, Some(colour), Some(Pen::solid(colour, 0.6)));
    }
}
