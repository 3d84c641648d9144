//! The traces u and φ of a heat kernel with its source outside: Vφ = (½ + K) u and Du = (½ − K′) φ.

use heatbem_kernels::small_matrix::dot;
use heatbem_kernels::solid::{heat_kernel, normal_derivative};
use heatbem_mesh::Split;
use heatbem_mesh::solid::{Mesh, Point, Prism, Surface, vector};
use heatbem_operators::solid::{ContinuousSpace, LayerOperator, Mass, Space, Workspace};
use heatbem_operators::{Degree, DenseLayer, Layer};

use crate::common::project;

const DIFFUSIVITY: f64 = 2.0;
const END: f64 = 0.5;
const SIZE: Point = [1.0, 0.7, 0.8];
/// So far away that small meshes resolve the rise of the kernel, which peaks at κt = r²/6.
const SOURCE: Point = [1.5, -2.5, 1.5];

fn temperature(t: f64, x: Point) -> f64 {
    heat_kernel(DIFFUSIVITY * t, vector::distance(x, SOURCE).powi(2))
}

fn flux(prism: &Prism, t: f64, at: [f64; 2]) -> f64 {
    let way = vector::sub(SOURCE, prism.triangle.point(at));
    normal_derivative(DIFFUSIVITY * t, vector::dot(way, way), vector::dot(way, prism.triangle.normal()))
}

/// Lagrange's interpolant of the temperature on a triangle. Without hanging nodes it is continuous.
fn interpolant(prism: &Prism, p: usize, t: f64, [u, v]: [f64; 2]) -> f64 {
    let factor = |steps: usize, share: f64| {
        (0..steps).map(|k| (p as f64 * share - k as f64) / (steps - k) as f64).product::<f64>()
    };
    let term = |[i, j]: [usize; 2]| {
        let node = prism.triangle.point([i, j].map(|steps| steps as f64 / p as f64));
        temperature(t, node) * factor(i, u) * factor(j, v) * factor(p - i - j, 1.0 - u - v)
    };
    (0..=p).flat_map(|i| (0..=p - i).map(move |j| [i, j])).map(term).sum()
}

/// The continuous space of the temperature, and the broken one of the flux, which has one degree less in space.
fn spaces(mesh: &Mesh, [p, q]: [usize; 2]) -> (ContinuousSpace, Space) {
    let workspace = Workspace::new(mesh.surface(), mesh.end_time(), DIFFUSIVITY).unwrap();
    let fluxes = Space::new(&workspace, mesh, Degree::new(p - 1, q).unwrap()).unwrap();
    (ContinuousSpace::new(&workspace, mesh, Degree::new(p, q).unwrap()).unwrap(), fluxes)
}

fn operator<'a>(layer: Layer, test: &'a Space, trial: &'a Space) -> LayerOperator<'a> {
    LayerOperator::new(layer, test, trial).unwrap().accuracy(1e-6)
}

/// ½ u + `sign` A u, for the layer A.
fn half_plus(sign: f64, layer: Layer, [test, trial]: [&Space; 2], u: &[f64]) -> Vec<f64> {
    let mass = Mass::new(test, trial).unwrap().apply(u).unwrap();
    mass.iter()
        .zip(operator(layer, test, trial).apply(u).unwrap())
        .map(|(u, product)| 0.5 * u + sign * product)
        .collect()
}

/// The norm of `left` − `right` that is dual to that of a positive `matrix`, over the same norm of `left`.
fn dual_distance(matrix: DenseLayer, left: &[f64], right: &[f64]) -> f64 {
    let factors = matrix.factorize();
    let residual: Vec<f64> = left.iter().zip(right).map(|(a, b)| a - b).collect();
    let norm = |load: &[f64]| dot(load, &factors.solve(load).unwrap()).sqrt();
    norm(&residual) / norm(left)
}

/// The residuals of the two identities.
fn residuals(mesh: &Mesh, degree: [usize; 2]) -> [f64; 2] {
    let (continuous, fluxes) = spaces(mesh, degree);
    let broken = continuous.broken();
    let u = project(mesh, broken.degree(), |prism, t, at| interpolant(prism, degree[0], t, at));
    let phi = project(mesh, fluxes.degree(), flux);

    let single = operator(Layer::Single, &fluxes, &fluxes).dense().unwrap();
    let first = [single.apply(&phi).unwrap(), half_plus(1.0, Layer::Double, [&fluxes, broken], &u)];
    let hypersingular = operator(Layer::Hypersingular, broken, broken).dense().unwrap();
    let second =
        [hypersingular.apply(&u).unwrap(), half_plus(-1.0, Layer::AdjointDouble, [broken, &fluxes], &phi)]
            .map(|load| continuous.restrict(&load).unwrap());
    [
        dual_distance(single, &first[0], &first[1]),
        dual_distance(hypersingular.restrict(&continuous).unwrap(), &second[0], &second[1]),
    ]
}

/// Both traces err by h^(p + ½) in their energy norms.
#[test]
fn the_identities_hold_up_to_the_error_of_the_traces() {
    for (degree, first) in [([1, 1], Split::Both), ([2, 2], Split::Time)] {
        let mut mesh = Mesh::new(&Surface::cuboid([0.0; 3], SIZE).unwrap(), END).unwrap();
        mesh.refine_uniformly(Split::Time).unwrap();
        mesh.refine_uniformly(first).unwrap();
        let coarse = residuals(&mesh, degree);
        mesh.refine_uniformly(Split::Both).unwrap();
        let fine = residuals(&mesh, degree);
        let rates = [0, 1].map(|k| (coarse[k] / fine[k]).log2());
        println!("{degree:?}: {coarse:?}, {fine:?}, rates {rates:?}");
        let expected = degree[0] as f64 + 0.5;
        assert!(rates.iter().all(|rate| (-0.2..0.5).contains(&(rate - expected))), "{degree:?}: {rates:?}");
    }
}

#[test]
fn a_neumann_problem_is_solved_on_a_mesh_with_hanging_nodes() {
    let mut mesh = Mesh::with_slabs(&Surface::cuboid([0.0; 3], SIZE).unwrap(), &[0.4 * END, END]).unwrap();
    mesh.refine(&[(0, Split::Space), (1, Split::Time), (14, Split::Both)]).unwrap();
    let errors = [[1, 1], [2, 3], [3, 5]].map(|degree| {
        let (continuous, fluxes) = spaces(&mesh, degree);
        let broken = continuous.broken();
        let load =
            half_plus(-1.0, Layer::AdjointDouble, [broken, &fluxes], &project(&mesh, fluxes.degree(), flux));
        let matrix =
            operator(Layer::Hypersingular, broken, broken).dense().unwrap().restrict(&continuous).unwrap();
        let found = continuous
            .embed(&matrix.factorize().solve(&continuous.restrict(&load).unwrap()).unwrap())
            .unwrap();
        let exact = project(&mesh, broken.degree(), |prism, t, at| temperature(t, prism.triangle.point(at)));
        let error: Vec<f64> = found.iter().zip(&exact).map(|(a, b)| a - b).collect();
        let norm = |u: &[f64]| dot(u, &Mass::new(broken, broken).unwrap().apply(u).unwrap()).sqrt();
        norm(&error) / norm(&exact)
    });
    println!("Neumann: {errors:?} on {}", mesh.len());
    assert!(errors[1] < errors[0] / 4.0 && errors[2] < errors[1] / 4.0 && errors[2] < 5e-3, "{errors:?}");
}
