//! Points inside a domain at which to watch the temperature.

use heatbem_assembly::Problem;
use heatbem_mesh::{Boundary, Location, Point};

/// The places of the default probes, and of those that stand for the field. Each costs a little in every step.
pub(crate) const PLACES: usize = 6;
const FIELD_SIDES: usize = 8;

/// Probes `[t, x, y]` for a problem that has none: at up to six places along the boundary, as deep as the heat gets or
/// the domain allows, at a quarter of the end time and at the end time.
pub fn default_probes(problem: &Problem) -> Vec<[f64; 3]> {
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

/// A point with short coordinates at `depth` from the parameter `s` of a side, or as deep as there is room.
fn inside(boundary: &Boundary, side: usize, s: f64, depth: f64) -> Option<Point> {
    let (foot, normal) = (boundary.point(side, s), boundary.normal(side, s));
    // Forty halvings reach the thinnest domain that a boundary may enclose.
    (0..40).map(|k| depth * 0.5f64.powi(k)).find_map(|depth| {
        let x = [0, 1].map(|k| short(foot[k] - depth * normal[k], depth));
        (matches!(boundary.locate(x), Location::Inside) && boundary.nearest(x).distance > 0.7 * depth)
            .then_some(x)
    })
}

/// `x`, rounded to the second digit of `depth`.
pub(crate) fn short(x: f64, depth: f64) -> f64 {
    let decimals = 1 - depth.log10().floor() as i32;
    format!("{:.0}e{}", x * 10f64.powi(decimals), -decimals).parse().unwrap_or(x) + 0.0
}
