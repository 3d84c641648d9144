//! The traces u and φ of an exact solution: Vφ = (½ + K) u and Du = (½ − K′) φ.

use heatbem_kernels::polynomial::Polynomials;
use heatbem_mesh::{Boundary, Mesh, Outline, Point, Split};
use heatbem_operators::{ContinuousSpace, Layer, LayerOperator, Mass};
use heatbem_quadrature::gauss_legendre;

use crate::common::*;

const DIFFUSIVITY: f64 = 0.5;

/// u = ∫₀ᵗ (t − τ)² G(τ, r) dτ and ∂u/∂n, for a point source that is turned up smoothly. The heat kernel itself rises
/// too sharply for meshes this small to show their rate.
fn exact(time: f64, r: [f64; 2], normal: [f64; 2], rule: &[(f64, f64)]) -> [f64; 2] {
    rule.iter().fold([0.0; 2], |[u, flux], &(lag, weight)| {
        let part = weight * time.powi(3) * (1.0 - lag).powi(2) * heat_kernel(lag * time, r);
        [u + part, flux - part * dot(&r, &normal) / (2.0 * lag * time)]
    })
}

/// The L² projections of the traces of that solution, with its source outside the domain.
struct Traces {
    space: ContinuousSpace,
    mass: Mass,
    /// In the continuous and in the broken space.
    temperature: Vec<f64>,
    flux: Vec<f64>,
}

impl Traces {
    fn new(mesh: &Mesh, [p, q]: [usize; 2], source: Point) -> Self {
        let (space, in_time) = (continuous(mesh, DIFFUSIVITY, [p, q]), gauss_legendre(q + 3).unwrap());
        let (n, bases, lags) = ((p + 1) * (q + 1), Polynomials::Legendre(8), graded_rule(5, 6));
        let mut loads = [0, 1].map(|_| vec![0.0; space.broken().len()]);
        for (element, prism) in mesh.prisms().enumerate() {
            let duration = DIFFUSIVITY * (prism.t1 - prism.t0);
            for x in along(mesh, element, p + 3) {
                let r = [x.point[0] - source[0], x.point[1] - source[1]];
                for (tau, weight) in in_time.iter() {
                    let time = DIFFUSIVITY * prism.t0 + tau * duration;
                    let (traces, tests) =
                        (exact(time, r, x.normal, &lags), [bases.at(tau), bases.at(x.sigma)]);
                    for k in 0..n {
                        let part =
                            weight * duration * x.length * tests[0][k / (p + 1)] * tests[1][k % (p + 1)];
                        loads[0][element * n + k] += part * traces[0];
                        loads[1][element * n + k] += part * traces[1];
                    }
                }
            }
        }
        let mass = Mass::new(space.broken(), space.broken()).unwrap();
        let continuous_mass =
            |u: &[f64]| space.restrict(&mass.apply(&space.embed(u).unwrap()).unwrap()).unwrap();
        let temperature = conjugate_gradients(continuous_mass, space.restrict(&loads[0]).unwrap());
        let flux = conjugate_gradients(|flux| mass.apply(flux).unwrap(), loads[1].clone());
        Self { space, mass, temperature, flux }
    }

    /// ½ u + `sign` A u, for the layer A.
    fn half_plus(&self, sign: f64, layer: Layer, u: &[f64]) -> Vec<f64> {
        let space = self.space.broken();
        let product = LayerOperator::new(layer, space, space).unwrap().apply(u).unwrap();
        self.mass.apply(u).unwrap().iter().zip(product).map(|(u, product)| 0.5 * u + sign * product).collect()
    }

    /// The residuals of the two identities, in the norms dual to those of V and of D, over the norms of φ and u.
    fn residuals(&self) -> [f64; 2] {
        let Self { space, temperature, flux, .. } = self;
        let first = self.half_plus(1.0, Layer::Double, &space.embed(temperature).unwrap());
        let second = space.restrict(&self.half_plus(-1.0, Layer::AdjointDouble, flux)).unwrap();
        let hypersingular = dense(Layer::Hypersingular, space.broken()).restrict(space).unwrap();
        [(dense(Layer::Single, space.broken()), flux, first), (hypersingular, temperature, second)].map(
            |(matrix, trace, load)| {
                let product = matrix.apply(trace).unwrap();
                let residual: Vec<f64> = load.iter().zip(&product).map(|(a, b)| a - b).collect();
                (dot(&residual, &matrix.factorize().solve(&residual).unwrap()) / dot(&product, trace)).sqrt()
            },
        )
    }
}

fn conjugate_gradients(matrix: impl Fn(&[f64]) -> Vec<f64>, mut residual: Vec<f64>) -> Vec<f64> {
    let (mut solution, mut direction) = (vec![0.0; residual.len()], residual.clone());
    let (first, mut square) = (dot(&residual, &residual), dot(&residual, &residual));
    while square > 1e-22 * first {
        let product = matrix(&direction);
        let (step, before) = (square / dot(&direction, &product), square);
        solution.iter_mut().zip(&direction).for_each(|(x, d)| *x += step * d);
        residual.iter_mut().zip(&product).for_each(|(r, product)| *r -= step * product);
        square = dot(&residual, &residual);
        direction.iter_mut().zip(&residual).for_each(|(d, r)| *d = r + square / before * *d);
    }
    solution
}

/// The projection of u errs by h^(p + ½) in the energy norm, and that of φ by less.
#[test]
fn the_identities_hold_up_to_the_error_of_the_projection() {
    for (boundary, end_time, source, p) in [
        (pentagon(), 0.4, [0.5, -1.0], 1),
        (Boundary::interior(ellipse(), Vec::new()).unwrap(), 0.4, [0.3, 1.5], 1),
        (Boundary::exterior(vec![Outline::circle([0.0, 0.0], 1.0).unwrap()]).unwrap(), 0.4, [0.1, 0.0], 2),
    ] {
        let mut mesh = Mesh::new(&boundary, end_time).unwrap();
        mesh.refine_uniformly(Split::Both).unwrap();
        let [coarse, fine] = [0, 1].map(|_| {
            mesh.refine_uniformly(Split::Both).unwrap();
            Traces::new(&mesh, [p, p], source).residuals()
        });
        let rates = [0, 1].map(|k| (coarse[k] / fine[k]).log2());
        assert!(rates.iter().all(|&rate| rate > p as f64 + 0.5), "{p}: {coarse:?}, {fine:?}");
    }
}

#[test]
fn a_neumann_problem_is_solved_on_a_mesh_with_hanging_nodes() {
    let mut mesh = random_mesh(&pentagon(), 0.4, 20, 5);
    let error = |mesh: &Mesh| {
        let traces = Traces::new(mesh, [3, 3], [0.5, -1.0]);
        let space = &traces.space;
        let load = space.restrict(&traces.half_plus(-1.0, Layer::AdjointDouble, &traces.flux)).unwrap();
        let factors = dense(Layer::Hypersingular, space.broken()).restrict(space).unwrap().factorize();
        distance(&factors.solve(&load).unwrap(), &traces.temperature)
    };
    let coarse = error(&mesh);
    mesh.refine_uniformly(Split::Both).unwrap();
    let fine = error(&mesh);
    assert!(fine < 5e-3 && fine < coarse / 6.0, "{coarse:e}, {fine:e}");
}
