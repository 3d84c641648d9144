//! How closely the patches keep to the surface: as loosely as the accuracy allows, since that takes the fewest.

use heatbem_assembly::solid::Problem;
use heatbem_mesh::solid::bounds::Bounds;
use heatbem_mesh::solid::vector::{angle, distance, midpoint, sub};
use heatbem_mesh::solid::{Beyond, Deviation, Partition, Patch, Subdomain, Surface};

use crate::panels::Vector;
use crate::shape::{Misfit, Shape};

/// The first tolerance, over the depth of the thinnest body: so many times the share that the shape may take, and at most so much.
/// Few patches come near it, and those are small.
const BOLD: f64 = 100.0;
const LOOSEST: f64 = 0.04;
/// Each further attempt has a tolerance that is so many times smaller, and the last has none.
const TIGHTER: f64 = 2.0;
const ATTEMPTS: usize = 8;
/// A flat patch is off only along its rim, where its neighbour counts already.
const OF_FLAT: f64 = 0.1;

/// The partition whose shape takes no more than this `share` of the temperatures. Its misfits count from the `origin`.
pub(super) fn fitted(problem: &Problem, share: f64, origin: Vector) -> (Partition, Shape) {
    let depths = depths(problem);
    let mut tolerance = (BOLD * share).min(LOOSEST) * depths.iter().copied().fold(f64::INFINITY, f64::min);
    for _ in 0..ATTEMPTS {
        let partition = problem.partition().simplified(tolerance);
        let shape = shape_of(&partition, &depths, problem.surface(), origin);
        // Cells that are less sure than that gain nothing from a closer fit.
        if shape.overall.of_fit <= share.max(shape.overall.of_cells) {
            return (partition, shape);
        }
        tolerance /= TIGHTER.max(shape.overall.of_fit / share);
    }
    let partition =
        problem.partition().simplified(if problem.surface().is_curved() { tolerance } else { 0.0 });
    let shape = shape_of(&partition, &depths, problem.surface(), origin);
    (partition, shape)
}

/// For each body its volume over its area. Outside, that of a ball with the same area stands in.
fn depths(problem: &Problem) -> Vec<f64> {
    problem.bulks().map(|bulk| (bulk.volume / bulk.wall).min(0.1 * bulk.wall.sqrt())).collect()
}

fn shape_of(partition: &Partition, depths: &[f64], surface: &Surface, origin: Vector) -> Shape {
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
    let misfits: Vec<Misfit> = patches.iter().map(misfit).collect();
    let body = |(body, subdomain): (usize, &Subdomain)| {
        let walls: Vec<usize> =
            (0..patches.len()).filter(|&patch| patches[patch].orientation(body).is_some()).collect();
        let area: f64 = walls.iter().map(|&patch| misfits[patch].area).sum();
        let missed_volume = (volume(patches, &walls, body) / subdomain.volume() - 1.0).abs();
        let missed = (area / subdomain.area() - 1.0).abs()
            + if subdomain.volume().is_finite() { missed_volume } else { 0.0 };
        (walls, missed)
    };
    let mut areas = vec![0.0; surface.side_count()];
    misfits
        .iter()
        .filter_map(|patch| Some((patch.side?, patch.area)))
        .for_each(|(side, area)| areas[side] += area);
    let sides: Vec<f64> =
        areas.iter().enumerate().map(|(side, area)| (area / surface.side_area(side) - 1.0).abs()).collect();
    Shape::new(&misfits, partition.subdomains().iter().enumerate().map(body), &sides)
}

/// What the `walls` of a `body` enclose. The apex lies in their middle, so that the gaps between them count least.
fn volume(patches: &[Patch], walls: &[usize], body: usize) -> f64 {
    let bounds = Bounds::of(walls.iter().flat_map(|&patch| patches[patch].chart.chord().corners()));
    let cone = |patch: &Patch| {
        patch.orientation(body).unwrap_or(0.0) * patch.chart.cone_volume(midpoint(bounds.low, bounds.high))
    };
    walls.iter().map(|&patch| cone(&patches[patch])).sum()
}

/// The larger of those along the two lines through its middle.
fn curvature(patch: &Patch) -> f64 {
    let between = |from: [f64; 2], to: [f64; 2]| {
        let chart = &patch.chart;
        angle(chart.normal(from), chart.normal(to)) / distance(chart.point(from), chart.point(to))
    };
    between([0.2, 0.5], [0.8, 0.5]).max(between([0.5, 0.2], [0.5, 0.8]))
}
