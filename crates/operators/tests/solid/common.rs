//! Functions on meshes, for several of the tests.

use heatbem_kernels::polynomial::{Dubiner, Polynomials};
use heatbem_mesh::solid::{Mesh, Prism};
use heatbem_operators::Degree;
use heatbem_quadrature::cached::{gauss, triangle};

/// The basis of an element at the parameters `tau` in time and `at` in space.
pub fn basis(degree: Degree, tau: f64, at: [f64; 2]) -> impl Iterator<Item = f64> {
    let (in_time, in_space) = (Polynomials::Legendre(8).at(tau), Dubiner(degree.space()).at(at));
    let n = Dubiner(degree.space()).len();
    (0..(degree.time() + 1) * n).map(move |k| in_time[k / n] * in_space[k % n])
}

/// The L² projection of a function of the element, the time and the parameters on the triangle.
pub fn project(mesh: &Mesh, degree: Degree, function: impl Fn(&Prism, f64, [f64; 2]) -> f64) -> Vec<f64> {
    let n = Dubiner(degree.space()).len();
    let on = |prism: Prism| {
        let mut sums = vec![0.0; (degree.time() + 1) * n];
        for (tau, in_time) in gauss(6).iter() {
            for (at, in_space) in triangle(5).iter() {
                let part = in_time * in_space * function(&prism, prism.t0 + tau * (prism.t1 - prism.t0), at);
                basis(degree, tau, at)
                    .enumerate()
                    .for_each(|(k, own)| sums[k] += (4 * (k / n) + 2) as f64 * part * own);
            }
        }
        sums
    };
    mesh.prisms().flat_map(on).collect()
}

/// Values without a pattern.
pub fn waves(len: usize, seed: f64) -> Vec<f64> {
    (0..len).map(|i| 0.3 + (seed * (i * i) as f64).sin()).collect()
}
