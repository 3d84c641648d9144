//! Points inside a domain at which to watch the temperature.

use heatbem_assembly::Problem;
use heatbem_mesh::{Boundary, Location, Point};

use crate::places::{PLACES, under};

/// The sides whose places stand for the field.
const FIELD_SIDES: usize = 8;

/// Probes `[t, x, y]` for a problem that has none: at up to six places along the boundary, as deep as the heat gets or
/// the domain allows, at a quarter of the end time and at the end time.
pub(super) fn default_probes(problem: &Problem) -> Vec<[f64; 3]> {
    let (boundary, end_time) = (problem.partition().skeleton(), problem.end_time());
    let depth = |side| (problem.kappa_on(side) * end_time).sqrt().min(0.2 * boundary.diameter());
    // With few sides, each gets several places.
    let each = (PLACES / boundary.side_count()).max(1);
    let along = |side| (0..each).map(move |k| (side, (k as f64 + 0.4) / each as f64));
    let places = sides(boundary, PLACES)
        .flat_map(along)
        .filter_map(|(side, s)| inside(boundary, side, s, depth(side)));
    places.flat_map(|[x, y]| [[0.25 * end_time, x, y], [end_time, x, y]]).collect()
}

/// Probes where the error of the whole field is largest: close to the boundary, next to the corners, and early.
pub(super) fn field_probes(problem: &Problem) -> Vec<[f64; 3]> {
    let (boundary, end_time) = (problem.partition().skeleton(), problem.end_time());
    let depth = |side| 0.1 * (problem.kappa_on(side) * end_time).sqrt().min(0.1 * boundary.diameter());
    let along = |side| {
        let margin = (2.0 * depth(side) / boundary.side_length(side)).min(0.25);
        [(side, margin), (side, 0.45), (side, 1.0 - margin)]
    };
    let places = sides(boundary, FIELD_SIDES)
        .flat_map(along)
        .filter_map(|(side, s)| inside(boundary, side, s, depth(side)));
    places
        .flat_map(|[x, y]| [1.0 / 400.0, 0.01, 0.05, 0.25, 1.0].map(|fraction| [fraction * end_time, x, y]))
        .collect()
}

/// At most `count` sides, evenly spread over their numbers.
fn sides(boundary: &Boundary, count: usize) -> impl Iterator<Item = usize> {
    let (all, count) = (boundary.side_count(), count.min(boundary.side_count()));
    (0..count).map(move |k| k * all / count)
}

/// A point at `depth` from the parameter `s` of a side, or as deep as there is room.
fn inside(boundary: &Boundary, side: usize, s: f64, depth: f64) -> Option<Point> {
    let depth_of = |x| (boundary.locate(x) == Location::Inside).then(|| boundary.nearest(x).distance);
    under(boundary.point(side, s), boundary.normal(side, s), depth, depth_of)
}
