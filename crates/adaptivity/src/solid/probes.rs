//! Points inside a body at which to watch the temperature.

use heatbem_assembly::solid::Problem;
use heatbem_mesh::solid::{Location, Point, Surface};

use crate::accuracy::probes::{PLACES, short};

/// Probes `[t, x, y, z]` for a problem that has none: under the six largest sides, as deep as the heat gets or the body
/// allows, at a quarter of the end time and at the end time.
pub fn default_probes(problem: &Problem) -> Vec<[f64; 4]> {
    under_sides(problem, 1.0, &[0.25, 1.0])
}

/// Probes that stand for the field: close to the surface, and early too.
pub(super) fn field_probes(problem: &Problem) -> Vec<[f64; 4]> {
    under_sides(problem, 0.1, &[0.05, 0.25, 1.0])
}

/// At a `share` of that depth, and at these fractions of the end time.
fn under_sides(problem: &Problem, share: f64, fractions: &[f64]) -> Vec<[f64; 4]> {
    let (surface, end_time) = (problem.surface(), problem.end_time());
    let depth = share * (problem.kappa() * end_time).sqrt().min(0.2 * surface.diameter());
    let mut sides: Vec<usize> = (0..surface.side_count()).collect();
    sides.sort_by(|&a, &b| surface.side_area(b).total_cmp(&surface.side_area(a)));
    let mut places: Vec<Point> = Vec::new();
    for x in sides.into_iter().take(PLACES).filter_map(|side| inside(surface, side, depth)) {
        if !places.contains(&x) {
            places.push(x);
        }
    }
    places
        .into_iter()
        .flat_map(|[x, y, z]| fractions.iter().map(move |own| [own * end_time, x, y, z]))
        .collect()
}

/// A point with short coordinates at `depth` under a side, or as deep as there is room.
fn inside(surface: &Surface, side: usize, depth: f64) -> Option<Point> {
    let foot = surface.side_point(side);
    let normal = surface.triangle(surface.nearest(foot).triangle).normal();
    // Forty halvings reach the thinnest domain that a surface may enclose.
    (0..40).map(|k| depth * 0.5f64.powi(k)).find_map(|depth| {
        let x = [0, 1, 2].map(|k| short(foot[k] - depth * normal[k], depth));
        (surface.locate(x) == Location::Inside && surface.nearest(x).distance > 0.7 * depth).then_some(x)
    })
}
