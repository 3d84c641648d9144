//! The errors of the temperatures on the surface, which are polynomials and not the representation formula.
//!
//! Where the temperature is given, each point is compared with the data, which costs next to nothing. Elsewhere a place
//! costs a pass over all elements, so only the corners of an element and the middles of its edges are compared with the
//! best solution at hand. Neighbours share those, and a fitted polynomial is worst there. The largest of the six errors
//! stands for the whole element.

use heatbem::mesh::solid::vector::between;
use heatbem::solid::{Errors, Point, Solution, Triangle};

use super::skin::{Skin, traces_at};
use crate::error::Error;

/// Data is taken this share of the way to an element's centre, since on an edge it may jump to that of the next side.
const OFF_EDGE: f64 = 1e-6;

/// The parameters of the corners of a triangle, and of the middles of its edges.
const SAMPLES: [[f64; 2]; 6] = [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0], [0.5, 0.0], [0.5, 0.5], [0.0, 0.5]];

/// For each time, the error at each point of its [`Skin`].
pub(super) fn estimate(solution: &Solution, errors: &Errors, times: &[f64]) -> Result<Vec<Vec<f64>>, Error> {
    let of_elements = of_computed_elements(solution, errors, times)?;
    let mut of_elements = of_elements.into_iter();
    let mut snapshots = Vec::new();
    for &t in times {
        let skin = Skin::new(solution, t);
        let mut snapshot = vec![0.0; skin.points.len()];
        // At the start the skin has the initial temperature itself.
        if t > 0.0 {
            for (point, error) in of_given_points(solution, errors, &skin, t)? {
                snapshot[point] = error;
            }
            let computed = skin.elements.iter().filter(|(element, _)| !is_given(solution, *element));
            for ((_, points), error) in computed.zip(&mut of_elements) {
                snapshot[points.clone()].fill(error);
            }
        }
        snapshots.push(snapshot);
    }
    Ok(snapshots)
}

fn is_given(solution: &Solution, element: usize) -> bool {
    solution.problem().condition_of(solution.mesh().prism(element).side).is_dirichlet()
}

/// The points of the skin at which the temperature is given, each with its error.
fn of_given_points(
    solution: &Solution,
    errors: &Errors,
    skin: &Skin,
    t: f64,
) -> Result<Vec<(usize, f64)>, Error> {
    let mut indices = Vec::new();
    let mut probes = Vec::new();
    for (element, points) in skin.elements.iter().filter(|(element, _)| is_given(solution, *element)) {
        let centre = solution.mesh().prism(*element).triangle.centroid();
        let inner = skin.points[points.clone()].iter().map(|&point| between(point, centre, OFF_EDGE));
        probes.extend(inner.map(|[x, y, z]| [t, x, y, z]));
        indices.extend(points.clone());
    }
    let values: Vec<f64> = indices.iter().map(|&point| skin.temperatures[point]).collect();
    Ok(indices.into_iter().zip(errors.of_values(&probes, &values)?).collect())
}

/// For each time after the start in turn, the error on each of its elements whose temperature is not given. All times go
/// into one sum, so that they share their places.
fn of_computed_elements(solution: &Solution, errors: &Errors, times: &[f64]) -> Result<Vec<f64>, Error> {
    let mut probes = Vec::new();
    let mut values = Vec::new();
    for &t in times.iter().filter(|&&t| t > 0.0) {
        for element in Skin::elements_at(solution.mesh(), t).filter(|&element| !is_given(solution, element)) {
            let places = sample_points(solution.mesh().prism(element).triangle);
            probes.extend(places.map(|[x, y, z]| [t, x, y, z]));
            values.extend(SAMPLES.map(|at| traces_at(solution, element, t, at).0));
        }
    }
    let at_samples = errors.of_values(&probes, &values)?;
    Ok(at_samples.chunks(SAMPLES.len()).map(|six| six.iter().copied().fold(0.0, f64::max)).collect())
}

/// The points of the [`SAMPLES`], with the same bits from both sides of an edge.
fn sample_points(Triangle([a, b, c]): Triangle) -> [Point; 6] {
    let middle = |p: Point, q: Point| [0, 1, 2].map(|axis| p[axis].midpoint(q[axis]));
    [a, b, c, middle(a, b), middle(b, c), middle(c, a)]
}
