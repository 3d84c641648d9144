//! The errors of the temperatures on the surface, which are polynomials and not the representation formula.
//!
//! Where the temperature is given, each point is compared with the data, which costs next to nothing. Elsewhere a place
//! costs a pass over all elements, so only the corners of an element and the middles of its edges are compared with the
//! best solution at hand. Neighbours share those, and a fitted polynomial is worst there. The largest of the six errors
//! stands for the whole element. By shifts the facets of a real part are far smaller than the panels, and their corners do.

use heatbem::mesh::solid::vector::between;
use heatbem::solid::{Errors, Point, Solution, Surface, Triangle};

use super::skin::{OFF_EDGE, Skin, point_on, traces_at};
use crate::error::Error;
use crate::search::{Gauge, Sample};

/// A narrow spot peaks between the samples. Under a laser the polynomial was up to 1.33 times further off there.
const BETWEEN: f64 = 1.5;

/// The parameters of the corners of a triangle, and of the middles of its edges.
const SAMPLES: [[f64; 2]; 6] = [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0], [0.5, 0.0], [0.5, 0.5], [0.0, 0.5]];

/// With more facets than these, a solution by shifts is checked at their corners alone.
const MANY: usize = 1500;

/// How many of the [`SAMPLES`] each element has.
fn samples_each(solution: &Solution) -> usize {
    let is_fine = solution.size().shifts.is_some() && solution.problem().surface().len() > MANY;
    if is_fine { 3 } else { SAMPLES.len() }
}

/// The temperature at the parameters `at` of an element whose temperature is not given, as a probe would have it.
pub(super) struct Check {
    pub element: usize,
    pub at: [f64; 2],
    pub sample: Sample<[f64; 4]>,
}

/// The checks at each time; none at the start. All times go into one sum, so that they share their places.
pub(super) fn checks(gauge: &Gauge<Surface>, times: &[f64]) -> Result<Vec<Vec<Check>>, Error> {
    let mesh = gauge.solution.mesh();
    let computed = |t: f64| {
        Skin::elements_at(mesh, t).filter(move |&element| t > 0.0 && !is_given(gauge.solution, element))
    };
    let each = samples_each(gauge.solution);
    let mut probes = Vec::new();
    for &t in times {
        let places = computed(t).flat_map(|element| {
            let points = sample_points(mesh.prism(element).triangle).into_iter().take(each);
            points.map(move |point| point_on(gauge.solution, element, point))
        });
        probes.extend(places.map(|[x, y, z]| [t, x, y, z]));
    }
    let mut samples = gauge.read(&probes)?.into_iter();
    let at_time = |&t: &f64| {
        let points = computed(t).flat_map(|element| SAMPLES[..each].iter().map(move |&at| (element, at)));
        points.zip(&mut samples).map(|((element, at), sample)| Check { element, at, sample }).collect()
    };
    Ok(times.iter().map(at_time).collect())
}

/// The error at each point of the `skin` at the time `t`, from the `checks` of that time.
pub(super) fn estimate(
    solution: &Solution,
    errors: &Errors,
    skin: &Skin,
    t: f64,
    checks: &[Check],
) -> Result<Vec<f64>, Error> {
    let mut result = vec![0.0; skin.points.len()];
    // At the start the skin has the initial temperature itself.
    if t > 0.0 {
        for (point, error) in of_given_points(solution, errors, skin, t)? {
            result[point] = error;
        }
        let error = |&Check { element, at, sample }: &Check| {
            BETWEEN * (traces_at(solution, element, t, at).0 - sample.reading.value).abs()
                + sample.reading.error
        };
        let computed = skin.elements.iter().filter(|(element, _)| !is_given(solution, *element));
        for ((_, points), own) in computed.zip(checks.chunks(samples_each(solution))) {
            result[points.clone()].fill(own.iter().map(error).fold(0.0, f64::max));
        }
    }
    Ok(result)
}

pub(super) fn is_given(solution: &Solution, element: usize) -> bool {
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
        let triangle = solution.mesh().prism(*element).triangle;
        let off_edge = |&at: &[f64; 2]| between(triangle.point(at), triangle.centroid(), OFF_EDGE);
        let inner =
            skin.parameters[points.clone()].iter().map(|at| point_on(solution, *element, off_edge(at)));
        probes.extend(inner.map(|[x, y, z]| [t, x, y, z]));
        indices.extend(points.clone());
    }
    let values: Vec<f64> = indices.iter().map(|&point| skin.temperatures[point]).collect();
    Ok(indices.into_iter().zip(errors.of_values(&probes, &values)?).collect())
}

/// The points of the [`SAMPLES`], with the same bits from both sides of an edge.
fn sample_points(Triangle([a, b, c]): Triangle) -> [Point; 6] {
    let middle = |p: Point, q: Point| [0, 1, 2].map(|axis| p[axis].midpoint(q[axis]));
    [a, b, c, middle(a, b), middle(b, c), middle(c, a)]
}
