//! How closely the patches keep to the surface: as loosely as the accuracy allows, since that takes the fewest.

use heatbem_assembly::solid::Problem;
use heatbem_mesh::solid::vector::{angle, distance, sub};
use heatbem_mesh::solid::{Beyond, Deviation, Partition, Patch};

use crate::panels::Vector;
use crate::shape::{Misfit, Shape};

/// The first tolerance, over the depth of the thinnest body: so many times the share that the shape may take, and at most so much.
/// Few patches come near it, and those are small.
const BOLD: f64 = 100.0;
const LOOSEST: f64 = 0.04;
/// Each further attempt has a tolerance that is so many times smaller, and the last has none.
const TIGHTER: f64 = 4.0;
const ATTEMPTS: usize = 5;
/// A flat patch is off only along its rim, where its neighbour counts already.
const OF_FLAT: f64 = 0.1;

/// The partition whose shape takes no more than this `share` of the temperatures. Its misfits count from the `origin`.
pub(super) fn fitted(problem: &Problem, share: f64, origin: Vector) -> (Partition, Shape) {
    let depths = depths(problem);
    let mut tolerance = (BOLD * share).min(LOOSEST) * depths.iter().copied().fold(f64::INFINITY, f64::min);
    for _ in 0..ATTEMPTS {
        let partition = problem.partition().simplified(tolerance);
        let shape = shape_of(&partition, &depths, problem.surface().side_count(), origin);
        // Cells that are less sure than that gain nothing from a closer fit.
        if shape.overall.of_fit <= share.max(2.0 * shape.overall.of_cells) {
            return (partition, shape);
        }
        tolerance /= TIGHTER.max(shape.overall.of_fit / share);
    }
    let partition =
        problem.partition().simplified(if problem.surface().is_curved() { tolerance } else { 0.0 });
    let shape = shape_of(&partition, &depths, problem.surface().side_count(), origin);
    (partition, shape)
}

/// For each body its volume over its area. Outside, that of a ball with the same area stands in.
fn depths(problem: &Problem) -> Vec<f64> {
    problem.bulks().map(|bulk| (bulk.volume / bulk.wall).min(0.1 * bulk.wall.sqrt())).collect()
}

fn shape_of(partition: &Partition, depths: &[f64], sides: usize, origin: Vector) -> Shape {
    let patches = partition.patches();
    if patches.iter().all(|patch| patch.deviation == Deviation::default()) {
        return Shape::default();
    }
    let misfit = |patch: &Patch| {
        let beyond = if let Beyond::Subdomain(body) = patch.beyond { depths[body] } else { f64::INFINITY };
        let depth = depths[patch.subdomain].min(beyond);
        let curvature = curvature(patch);
        let factor = if curvature * depth < 1e-6 { OF_FLAT } else { 1.0 };
        Misfit {
            centre: sub(patch.chart.point([0.5; 2]), origin),
            area: patch.chart.area(),
            side: patch.side(),
            deviation: Deviation {
                of_fit: factor * patch.deviation.of_fit,
                of_cells: factor * patch.deviation.of_cells,
            },
            length: depth.min(curvature.recip()),
        }
    };
    let walls = |body: usize| {
        (0..patches.len()).filter(|&patch| patches[patch].orientation(body).is_some()).collect()
    };
    Shape::new(&patches.iter().map(misfit).collect::<Vec<_>>(), (0..depths.len()).map(walls), sides)
}

/// The larger of those along the two lines through its middle.
fn curvature(patch: &Patch) -> f64 {
    let between = |from: [f64; 2], to: [f64; 2]| {
        let chart = &patch.chart;
        angle(chart.normal(from), chart.normal(to)) / distance(chart.point(from), chart.point(to))
    };
    between([0.2, 0.5], [0.8, 0.5]).max(between([0.5, 0.2], [0.5, 0.8]))
}
