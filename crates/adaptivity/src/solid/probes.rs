//! Points inside a body at which to watch the temperature.

use heatbem_assembly::solid::Problem;
use heatbem_mesh::solid::{Location, Point};

use crate::places::{self, PLACES};

/// The places that stand for the field. Six miss the rims of real parts; each costs a pass over the elements.
const FIELD_PLACES: usize = 192;

/// Probes `[t, x, y, z]` for a problem that has none: under the six largest sides, as deep as the heat gets or the body
/// allows, at a quarter of the end time and at the end time.
pub(super) fn default_probes(problem: &Problem) -> Vec<[f64; 4]> {
    let surface = problem.surface();
    let mut sides: Vec<usize> = (0..surface.side_count()).collect();
    sides.sort_by(|&a, &b| surface.side_area(b).total_cmp(&surface.side_area(a)));
    under(problem, sides.into_iter().take(PLACES).map(|side| surface.side_point(side)), 1.0, &[0.25, 1.0])
}

/// Probes that stand for the field: close under the middles and the corners of triangles all over the surface, and from
/// the first time that a report shows.
pub(super) fn field_probes(problem: &Problem) -> Vec<[f64; 4]> {
    const WITHIN: [[f64; 2]; 4] = [[1.0 / 3.0; 2], [0.1, 0.1], [0.8, 0.1], [0.1, 0.8]];
    let (surface, count) = (problem.surface(), FIELD_PLACES.min(4 * problem.surface().len()));
    let feet = (0..count).map(|k| surface.point(k * surface.len() / count, WITHIN[k % 4]));
    under(problem, feet, 0.1, &[1.0 / 36.0, 0.25, 1.0])
}

/// Under these points of the surface at a `share` of that depth, and at these fractions of the end time.
fn under(
    problem: &Problem,
    feet: impl Iterator<Item = Point>,
    share: f64,
    fractions: &[f64],
) -> Vec<[f64; 4]> {
    let surface = problem.surface();
    let end_time = problem.end_time();
    let slowest = problem.bulks().map(|bulk| problem.kappa_of(bulk.region)).fold(f64::INFINITY, f64::min);
    let depth = share * (slowest * end_time).sqrt().min(0.2 * surface.diameter());
    let mut places: Vec<Point> = Vec::new();
    for x in feet.filter_map(|foot| inside(problem, foot, depth)) {
        if !places.contains(&x) {
            places.push(x);
        }
    }
    places
        .into_iter()
        .flat_map(|[x, y, z]| fractions.iter().map(move |fraction| [fraction * end_time, x, y, z]))
        .collect()
}

/// A point at `depth` under a point of the surface, or as deep as there is room. It lies on no contact.
fn inside(problem: &Problem, foot: Point, depth: f64) -> Option<Point> {
    let surface = problem.surface();
    let is_inside = |x| surface.locate(x) == Location::Inside && problem.check_off_contacts(x).is_ok();
    let depth_of = |x| is_inside(x).then(|| surface.nearest(x).distance);
    let nearest = surface.nearest(foot);
    places::under(foot, surface.normal(nearest.triangle, nearest.at), depth, depth_of)
}
