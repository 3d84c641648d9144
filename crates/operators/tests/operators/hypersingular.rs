//! The hypersingular operator against its kernel, a closed form, and its own properties.

use std::f64::consts::PI;

use faer::{Mat, Side};
use heatbem_kernels::polynomial::{Lagrange, Polynomials};
use heatbem_mesh::{Mesh, Split};
use heatbem_operators::{Degree, Layer, LayerOperator, Space};

use crate::common::*;

/// Between two outlines the kernel −∂²G/∂n(x)∂n(y) is smooth, and needs no weak form.
#[test]
fn the_weak_form_is_that_of_the_kernel() {
    let (mut mesh, degree) = (Mesh::new(&obstacles(), 0.4).unwrap(), [2, 1]);
    mesh.refine_uniformly(Split::Space).unwrap();
    let space = continuous(&mesh, 0.5, degree);
    // Continuous functions on the triangle and on the ellipse.
    let [v, u] = [false, true].map(|on_ellipse| {
        let mut values = space.embed(&waves(space.len(), 1.3)).unwrap();
        for (prism, own) in mesh.prisms().zip(values.chunks_mut(6)) {
            own.iter_mut().for_each(|value| *value *= f64::from((prism.side == 0) == on_ellipse));
        }
        values
    });
    // For each point of a rule, the function's weighted coefficients of P₀ and P₁ in time.
    let samples = |values: &[f64]| -> Vec<(Sample, [f64; 2])> {
        let elements = values.chunks(6).enumerate().filter(|(_, own)| own[0] != 0.0);
        let on_element = |(element, own): (usize, &[f64])| {
            let in_time = |x: &Sample| {
                [0, 3].map(|k| x.length * dot(&own[k..][..3], &Polynomials::Legendre(3).at(x.sigma)))
            };
            along(&mesh, element, 10).into_iter().map(|x| (x, in_time(&x))).collect::<Vec<_>>()
        };
        elements.flat_map(on_element).collect()
    };
    let (tests, trials, scale, mut expected) = (samples(&v), samples(&u), 0.2, 0.0);
    for (lag, weight) in graded_rule(10, 8) {
        // ∫ Pₐ(2t − 1) P_b(2(t − lag) − 1) dt over the times from `lag` to 1.
        let (rest, tau) = (1.0 - lag, lag * scale);
        let overlap = [[rest, -lag * rest], [lag * rest, rest * (rest * rest / 3.0 - lag * lag)]];
        for ((x, v), (y, u)) in tests.iter().flat_map(|x| trials.iter().map(move |y| (x, y))) {
            let r = [x.point[0] - y.point[0], x.point[1] - y.point[1]];
            let factor = dot(&r, &x.normal) * dot(&r, &y.normal) / (2.0 * tau) - dot(&x.normal, &y.normal);
            let in_time = v[0] * dot(&overlap[0], u) + v[1] * dot(&overlap[1], u);
            expected += weight * scale * scale * in_time * heat_kernel(tau, r) * factor / (2.0 * tau);
        }
    }
    let found = dot(&v, &dense(Layer::Hypersingular, space.broken()).apply(&u).unwrap());
    assert!((found / expected - 1.0).abs() < 1e-8, "{found}, not {expected}");
}

/// While heat does not cross a side of length L, ⟨∂ₜV 1, 1⟩ on it is L √(T/π) − T/π.
#[test]
fn the_entry_of_a_constant_has_its_closed_form() {
    for end_time in [1e-3, 1e-14] {
        let mesh = Mesh::new(&pentagon(), end_time).unwrap();
        let expected = pentagon().side_length(0) * (end_time / PI).sqrt() - end_time / PI;
        for degree in [[1, 0], [3, 4]] {
            let found = dense(Layer::Hypersingular, &space(&mesh, degree)).get(0, 0);
            assert!((found / expected - 1.0).abs() < 1e-11, "{degree:?}: {found}, not {expected}");
        }
    }
}

#[test]
fn the_symmetric_part_is_positive_definite() {
    for (boundary, end_time, degree) in
        [(plate(), 100.0, [1, 0]), (obstacles(), 1e-3, [2, 1]), (pentagon(), 1.0, [3, 2])]
    {
        let space = continuous(&random_mesh(&boundary, end_time, 40, 7), 1.0, degree);
        let matrix = dense(Layer::Hypersingular, space.broken()).restrict(&space).unwrap();
        let sum = Mat::from_fn(space.len(), space.len(), |i, j| matrix.get(i, j) + matrix.get(j, i));
        assert!(sum.llt(Side::Lower).is_ok(), "{degree:?}");
    }
}

/// Nodal polynomials of another degree hold the same function, as they do for tabulated data.
#[test]
fn the_trial_basis_does_not_matter() {
    let (mesh, degree) = (random_mesh(&plate(), 1.0, 60, 1), [2, 1]);
    let (legendre, nodal) = (space(&mesh, degree), Polynomials::Nodal(4));
    let tiles = Space::of_tiles(legendre.workspace(), mesh.elements().to_vec(), [nodal; 2]);
    let (u, nodes) = (density(&legendre, degree, 0.3, 1.0), Lagrange::chebyshev(4).nodes());
    let value = |own: &[f64], k: usize| Degree::new(2, 1).unwrap().value(own, [nodes[k / 4], nodes[k % 4]]);
    let values: Vec<f64> = u.chunks(6).flat_map(|own| (0..16).map(move |k| value(own, k))).collect();
    let found = LayerOperator::new(Layer::Hypersingular, &legendre, &tiles).unwrap().apply(&values).unwrap();
    let error = distance(&found, &dense(Layer::Hypersingular, &legendre).apply(&u).unwrap());
    assert!(error < 1e-8, "{error:e}");
}
