//! Meshes, densities and norms for all tests.

use heatbem_mesh::geometry::Segment;
use heatbem_mesh::{Boundary, Mesh, Outline, Split};
use heatbem_operators::{ContinuousSpace, Degree, DenseLayer, Layer, LayerOperator, Space, Workspace};
use heatbem_quadrature::gauss_legendre;

pub fn pentagon() -> Boundary {
    Boundary::polygon(&[[0.0, 0.0], [1.25, 0.125], [1.5, 1.0], [0.625, 0.625], [-0.125, 0.875]]).unwrap()
}

pub fn plate() -> Boundary {
    let rim = Outline::polygon(&[[0.0, 0.0], [0.0, 1.0], [2.0, 1.0], [2.0, 0.0]]).unwrap();
    Boundary::interior(rim, vec![Outline::circle([1.2, 0.5], 0.25).unwrap()]).unwrap()
}

/// A mesh that is refined so many times towards t = 0 and towards the start of side 0.
pub fn graded(boundary: &Boundary, end_time: f64, uniform: usize, levels: usize) -> Mesh {
    let mut mesh = Mesh::new(boundary, end_time).unwrap();
    (0..uniform).for_each(|_| drop(mesh.refine_uniformly(Split::Both).unwrap()));
    for _ in 0..levels {
        let mark = |i| match mesh.prism(i) {
            p if p.t0 == 0.0 => Some((i, Split::Time)),
            p => (p.side == 0 && p.s0 == 0.0).then_some((i, Split::Space)),
        };
        let marks: Vec<_> = (0..mesh.len()).filter_map(mark).collect();
        mesh.refine(&marks).unwrap();
    }
    mesh
}

pub fn space(mesh: &Mesh, [in_space, in_time]: [usize; 2]) -> Space {
    Space::new(&Workspace::new(mesh.frame(), 1.0).unwrap(), mesh, Degree::new(in_space, in_time).unwrap())
        .unwrap()
}

/// Coefficients that fall with the degree by the factor `decay`, as those of a smooth function do.
pub fn density(space: &Space, [p, _]: [usize; 2], seed: f64, decay: f64) -> Vec<f64> {
    let n = space.len() / space.elements().len();
    (0..space.len())
        .map(|k| (seed * (k + 1) as f64).sin() * decay.powi((k % n / (p + 1) + k % n % (p + 1)) as i32))
        .collect()
}

pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

pub fn distance(a: &[f64], b: &[f64]) -> f64 {
    let difference: Vec<f64> = a.iter().zip(b).map(|(a, b)| a - b).collect();
    (dot(&difference, &difference) / dot(b, b)).sqrt()
}

/// Gauss rules on panels that shrink towards 0 by halves.
pub fn graded_rule(panels: i32, points: usize) -> Vec<(f64, f64)> {
    let (rule, end) =
        (gauss_legendre(points).unwrap(), |k: i32| if k == panels { 0.0 } else { 0.5f64.powi(k) });
    let on_panel = |k| {
        rule.iter().map(move |(x, w)| (end(k + 1) + x * (end(k) - end(k + 1)), w * (end(k) - end(k + 1))))
    };
    (0..panels).flat_map(on_panel).collect()
}

/// An ellipse whose parameter is far from its arc length.
pub fn ellipse() -> Outline {
    let point = |s: f64| (std::f64::consts::TAU * s).sin_cos();
    Outline::curve(|s| [0.8 * point(s).1, 0.5 * point(s).0]).unwrap()
}

/// The outside of an ellipse and of a triangle that runs the other way round.
pub fn obstacles() -> Boundary {
    let triangle = Outline::polygon(&[[1.0, 0.0], [1.25, 0.75], [1.75, -0.25]]).unwrap();
    Boundary::exterior(vec![ellipse(), triangle]).unwrap()
}

/// A mesh of at least `size` elements, refined in random directions, mostly where it was refined last.
pub fn random_mesh(boundary: &Boundary, end_time: f64, size: usize, seed: u64) -> Mesh {
    let mut state = seed;
    // Knuth's linear congruential generator, of which the high bits are good.
    let mut below = |n: usize| {
        state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (state >> 33) as usize % n
    };
    let mut mesh = Mesh::new(boundary, end_time).unwrap();
    while mesh.len() < size {
        let (mut element, split) = (below(mesh.len()), [Split::Space, Split::Time, Split::Both][below(3)]);
        for _ in 0..=below(6) {
            let lineage = mesh.refine(&[(element, split)]).unwrap();
            let children: Vec<usize> = (0..mesh.len()).filter(|&i| lineage.parent(i) == element).collect();
            element = children[below(children.len())];
        }
    }
    mesh
}

pub fn dense(layer: Layer, space: &Space) -> DenseLayer {
    LayerOperator::new(layer, space, space).unwrap().dense().unwrap()
}

pub fn transposed_product(matrix: &DenseLayer, u: &[f64]) -> Vec<f64> {
    (0..u.len()).map(|j| (0..u.len()).map(|i| matrix.get(i, j) * u[i]).sum()).collect()
}

/// The coefficients of the same function with time running backwards on each element.
pub fn mirrored(values: &[f64], [p, q]: [usize; 2]) -> Vec<f64> {
    let is_odd = |k: usize| k / (p + 1) % (q + 1) % 2 == 1;
    values.iter().enumerate().map(|(k, &value)| if is_odd(k) { -value } else { value }).collect()
}

pub fn continuous(mesh: &Mesh, diffusivity: f64, [p, q]: [usize; 2]) -> ContinuousSpace {
    let workspace = Workspace::new(mesh.frame(), diffusivity).unwrap();
    ContinuousSpace::new(&workspace, mesh, Degree::new(p, q).unwrap()).unwrap()
}

/// Values without a pattern that a mesh could share.
pub fn waves(len: usize, seed: f64) -> Vec<f64> {
    (1..=len).map(|k| (seed * k as f64).sin()).collect()
}

pub fn heat_kernel(time: f64, r: [f64; 2]) -> f64 {
    (-dot(&r, &r) / (4.0 * time)).exp() / (4.0 * std::f64::consts::PI * time)
}

/// A point of a rule along an element, with its share of the arc length.
#[derive(Clone, Copy)]
pub struct Sample {
    pub sigma: f64,
    pub length: f64,
    pub point: [f64; 2],
    pub normal: [f64; 2],
}

pub fn along(mesh: &Mesh, element: usize, order: usize) -> Vec<Sample> {
    let (prism, boundary) = (mesh.prism(element), mesh.boundary());
    let sample = |(sigma, length)| {
        let s = prism.s0 + sigma * (prism.s1 - prism.s0);
        Sample { sigma, length, point: boundary.point(prism.side, s), normal: boundary.normal(prism.side, s) }
    };
    Segment::new(mesh.frame(), mesh.elements()[element].space()).rule([0.0, 1.0], order).map(sample).collect()
}
