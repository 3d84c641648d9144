//! The edges across which a given temperature jumps, and the times at which any data does.

use heatbem_mesh::solid::vector::{between, distance, nearest_on_segment};
use heatbem_mesh::solid::{Mesh, Point, Surface};
use rayon::prelude::*;

use crate::change::{self, Change};
use crate::plane::data::{Tiling, jumps};
use crate::problem::{Datum, Problem, SideLaw};
use crate::range::widened;

/// The data is compared at these shares of an edge, and at so many times. None is round, as the data's own are.
const PLACES: [f64; 3] = [0.11, 0.48, 0.87];
const TIMES: u32 = 16;
/// It is read this share of the way from the edge to the centroid, where one formula for both sides tells them apart.
const INSIDE: f64 = 1e-8;
/// Functions are searched for jumps in time on so many sides at most, each of which takes about a millisecond.
const SEARCHED_SIDES: usize = 16;
/// A point within this share of the diameter from an edge was meant to lie on it.
const ON_EDGE: f64 = 1e-9;

/// An edge of the surface's triangles across which the given temperature jumps.
#[derive(Debug, PartialEq)]
pub(super) struct Edge {
    ends: [Point; 2],
    pub sides: [usize; 2],
}

impl Edge {
    pub fn distance(&self, x: Point) -> f64 {
        distance(x, between(self.ends[0], self.ends[1], nearest_on_segment(x, self.ends)))
    }
}

/// Whether a point lies on one of the `edges`, or within a `slack` of it.
pub(super) fn is_on(edges: &[Edge], surface: &Surface, x: Point, slack: f64) -> bool {
    if edges.is_empty() {
        return false;
    }
    // The edges are those of the triangles, which may stand for curved faces.
    let nearest = surface.nearest(x);
    let tolerance = slack + ON_EDGE * surface.diameter();
    let is_lifted = surface.is_curved() && nearest.distance <= tolerance;
    let x = if is_lifted { surface.triangle(nearest.triangle).point(nearest.at) } else { x };
    edges.iter().any(|edge| edge.distance(x) <= tolerance)
}

pub(super) fn edges(problem: &Problem<Surface>, mesh: &Mesh) -> Vec<Edge> {
    let given = |facet| problem.condition_of(mesh.side(facet)).given_temperature();
    let mut range = [problem.initial_temperature(); 2];
    let mut steps = Vec::new();
    for facet in 0..mesh.surface().len() as u32 {
        for edge in 0..3 {
            let beyond = mesh.across(facet, edge);
            let Some((near, far)) = given(facet).zip(given(beyond)).filter(|_| facet < beyond) else {
                continue;
            };
            let ends = [edge, (edge + 1) % 3].map(|k| mesh.triangle(facet).0[k]);
            let mut step = 0.0_f64;
            for x in PLACES.map(|share| between(ends[0], ends[1], share)) {
                let [here, there] =
                    [facet, beyond].map(|facet| between(x, mesh.triangle(facet).centroid(), INSIDE));
                for t in (0..TIMES).map(|k| problem.end_time() * (f64::from(k) + 0.47) / f64::from(TIMES)) {
                    // A value that is not finite is for the solve to report.
                    if let (Ok(a), Ok(b)) = (near.at_point(t, here), far.at_point(t, there)) {
                        range = widened(range, [a, b]);
                        step = step.max((a - b).abs());
                    }
                }
            }
            steps.push((step, Edge { ends, sides: [facet, beyond].map(|facet| mesh.side(facet)) }));
        }
    }
    let least = jumps::LEAST_JUMP * (range[1] - range[0]);
    steps.into_iter().filter(|(step, _)| *step > least).map(|(_, edge)| edge).collect()
}

/// For each element √((distance to the nearest edge + diameter) / `length`), but at most 1.
pub(super) fn weights(edges: &[Edge], mesh: &Mesh, length: f64) -> Vec<f64> {
    let weight = |facet: u32| {
        let triangle = mesh.triangle(facet);
        let centroid = triangle.centroid();
        let nearest = edges.iter().map(|edge| edge.distance(centroid)).fold(f64::INFINITY, f64::min);
        ((nearest + triangle.diameter()) / length).sqrt().min(1.0)
    };
    let weights: Vec<f64> = (0..mesh.facet_count() as u32).into_par_iter().map(weight).collect();
    mesh.elements().iter().map(|element| weights[element.facet() as usize]).collect()
}

/// Where the data is rough in time.
#[derive(Debug, Default)]
pub(super) struct InTime {
    /// Ascending.
    pub jumps: Vec<f64>,
    pub changes: Vec<Change>,
}

/// That of the series, and of the functions in the middle of their sides.
pub(super) fn in_time(problem: &Problem<Surface>, laws: &[SideLaw]) -> InTime {
    let end_time = problem.end_time();
    let data = || laws.iter().flat_map(SideLaw::data);
    let mut jumps: Vec<f64> = data().flat_map(Datum::jumps).collect();
    let mut changes: Vec<Change> = data().flat_map(Datum::changes).collect();
    let with_functions: Vec<_> = laws.iter().filter(|law| law.data().any(Datum::is_function)).collect();
    for law in with_functions.iter().step_by(with_functions.len().div_ceil(SEARCHED_SIDES).max(1)) {
        let x = problem.surface().side_point(law.side);
        for datum in law.data().filter(|datum| datum.is_function()) {
            // A value that is not finite is for the solve to report.
            let at = |t| Ok(datum.at_point(t, x).unwrap_or_default());
            if let Ok(tiles) = Tiling::in_time(&at, datum.features.at_point(x), end_time) {
                jumps.extend(tiles.time_jumps(jumps::least(&tiles)));
                changes.extend(tiles.changes());
            }
        }
    }
    jumps.retain(|&time| 0.0 < time && time < end_time);
    jumps.sort_by(f64::total_cmp);
    jumps.dedup();
    InTime { jumps, changes: change::within(changes, end_time) }
}

#[cfg(test)]
mod tests {
    use heatbem_mesh::Split;

    use super::*;
    use crate::Condition;

    fn cube() -> Problem<Surface> {
        Problem::new(Surface::cuboid([0.0; 3], [1.0; 3]).unwrap(), 1.0).unwrap()
    }

    #[test]
    fn only_the_rim_of_a_hot_side_is_a_jump() {
        let mut mesh = cube().mesh().unwrap();
        (0..4).for_each(|_| drop(mesh.refine_uniformly(Split::Space).unwrap()));
        let smooth = cube().dirichlet(|t, [x, y, z]| t + x * y - z).condition([3], Condition::insulated());
        assert_eq!(edges(&smooth, &mesh), []);

        let by_side = edges(&cube().dirichlet_value(0.0).condition([0], Condition::temperature(1.0)), &mesh);
        assert_eq!(by_side.len(), 4);
        assert_eq!(by_side, edges(&cube().dirichlet(|_, [x, ..]| f64::from(x == 0.0)), &mesh));
        let weights = weights(&by_side, &mesh, 0.25 * 3f64.sqrt());
        assert!(mesh.prisms().zip(&weights).all(|(prism, &weight)| prism.side != 1 || weight == 1.0));
        assert!(weights.iter().any(|&weight| weight < 0.55));
    }

    #[test]
    fn a_function_that_is_switched_off_jumps_then() {
        let problem = cube().dirichlet(|t, [x, ..]| f64::from(t < 0.3) + x * t);
        let found = in_time(&problem, &[problem.law_of(0), problem.law_of(1)]).jumps;
        assert!(matches!(found[..], [time] if (time - 0.3).abs() < 1e-11), "{found:?}");
    }
}
