//! The surface at one time, as small triangles on which the temperature and the flux are linear.

use std::ops::Range;

use heatbem::Start;
use heatbem::mesh::solid::vector::between;
use heatbem::solid::{Mesh, Point, Problem, Solution, Triangle};

/// Data is taken this share of the way to an element's centre, since on an edge it may jump to that of the next side.
pub(super) const OFF_EDGE: f64 = 1e-6;
/// Elements of a higher degree are cut until their parts are at most the surface's diameter over this: ten pixels of a
/// picture.
const PARTS_ACROSS: f64 = 40.0;

/// Each element has points of its own, since the values jump from one to the next.
#[derive(Debug, Default)]
pub(crate) struct Skin {
    pub points: Vec<Point>,
    /// The parameters of each in the triangle of its element.
    pub parameters: Vec<[f64; 2]>,
    pub temperatures: Vec<f64>,
    /// Φ, which is ∂u/∂n with the direct method.
    pub densities: Vec<f64>,
    /// For each point, the region under the middle of its element, whose conductivity Φ goes with.
    pub regions: Vec<Option<usize>>,
    pub cells: Vec<[usize; 3]>,
    /// The element of each cell.
    pub owners: Vec<usize>,
    /// The elements, each with its points.
    pub elements: Vec<(usize, Range<usize>)>,
}

impl Skin {
    pub fn new(solution: &Solution, t: f64) -> Self {
        let mesh = solution.mesh();
        let problem = solution.problem();
        let is_initial = t == 0.0 && problem.starts_from() == Start::Given;
        let degree = solution.degree().space();
        let mut skin = Self::default();
        for element in Self::elements_at(mesh, t) {
            let triangle = mesh.prism(element).triangle;
            let by_size = (PARTS_ACROSS * triangle.diameter() / mesh.surface().diameter()).ceil() as usize;
            let parts = if degree == 0 { 1 } else { by_size.max(degree) };
            let first = skin.points.len();
            let region_at = |flat: Point| problem.region_under(mesh.lifted(element, flat));
            for at in lattice(parts) {
                let (temperature, phi) = traces_at(solution, element, t, at);
                skin.points.push(mesh.lifted(element, triangle.point(at)));
                skin.parameters.push(at);
                let initial = || {
                    problem.initial_value_of(region_at(between(
                        triangle.point(at),
                        triangle.centroid(),
                        OFF_EDGE,
                    )))
                };
                skin.temperatures.push(is_initial.then(initial).flatten().unwrap_or(temperature));
                skin.densities.push(phi);
            }
            skin.cells.extend(cells(parts).map(|cell| cell.map(|point| first + point)));
            skin.regions.resize(skin.points.len(), region_at(triangle.centroid()));
            skin.owners.resize(skin.cells.len(), element);
            skin.elements.push((element, first..skin.points.len()));
        }
        skin
    }

    /// The elements that tile the surface at a time. Between two of them in time it is the earlier.
    pub fn elements_at(mesh: &Mesh, t: f64) -> impl Iterator<Item = usize> {
        (0..mesh.len()).filter(move |&element| {
            let [start, end] = mesh.times(mesh.elements()[element]);
            (start < t || start == 0.0) && t <= end
        })
    }

    /// k Φ at each point, or Φ where only κ is known.
    pub fn fluxes(&self, problem: &Problem) -> Vec<f64> {
        self.densities
            .iter()
            .zip(&self.regions)
            .map(|(phi, &region)| problem.conductivity_of(region) * phi)
            .collect()
    }

    pub fn triangles(&self) -> impl Iterator<Item = Triangle> {
        self.cells.iter().map(|cell| Triangle(cell.map(|point| self.points[point])))
    }

    /// What the `values` at the points give at the parameters `[u, v]` of a cell.
    pub fn interpolate(&self, values: &[f64], cell: usize, [u, v]: [f64; 2]) -> f64 {
        let [a, b, c] = self.cells[cell].map(|point| values[point]);
        a + u * (b - a) + v * (c - a)
    }
}

/// The point of the surface that a `flat` one of an element stands for. On a contact it lies just beside it, towards the element.
pub(super) fn point_on(solution: &Solution, element: usize, flat: Point) -> Point {
    let (problem, mesh) = (solution.problem(), solution.mesh());
    let point = mesh.lifted(element, flat);
    if problem.check_off_contacts(point).is_ok() {
        return point;
    }
    let within = mesh.lifted(element, between(flat, mesh.prism(element).triangle.centroid(), OFF_EDGE));
    problem.off_contacts(problem.partition().subdomain_at(within), point)
}

/// The temperature and Φ of an element, at a time of it and the parameters `at` of its triangle.
pub(super) fn traces_at(solution: &Solution, element: usize, t: f64, at: [f64; 2]) -> (f64, f64) {
    let [start, end] = solution.mesh().times(solution.mesh().elements()[element]);
    let tau = if t == end { 1.0 } else { (t - start) / (end - start) };
    solution.traces(element, tau, at)
}

/// The parameters that cut each edge of a triangle into equal parts, row by row in v.
fn lattice(parts: usize) -> impl Iterator<Item = [f64; 2]> {
    (0..=parts).flat_map(move |j| (0..=parts - j).map(move |i| [i, j].map(|k| k as f64 / parts as f64)))
}

/// The triangles between those points, which turn as the whole does.
fn cells(parts: usize) -> impl Iterator<Item = [usize; 3]> {
    let point = move |i: usize, j: usize| j * (2 * parts + 3 - j) / 2 + i;
    (0..parts).flat_map(move |j| {
        let upright = (0..parts - j).map(move |i| [point(i, j), point(i + 1, j), point(i, j + 1)]);
        upright.chain((1..parts - j).map(move |i| [point(i, j), point(i, j + 1), point(i - 1, j + 1)]))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_cells_are_equal_and_turn_as_the_whole_does() {
        for parts in 1..6 {
            let points: Vec<_> = lattice(parts).map(|[u, v]| [u, v, 0.0]).collect();
            assert_eq!(cells(parts).count(), parts * parts);
            for triangle in cells(parts).map(|cell| Triangle(cell.map(|point| points[point]))) {
                assert!(
                    (triangle.area() * triangle.normal()[2] - 0.5 / (parts * parts) as f64).abs() < 1e-14
                );
            }
        }
    }
}
