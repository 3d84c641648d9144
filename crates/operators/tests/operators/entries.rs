//! Entries against quadrature, and against those on other meshes.

use std::f64::consts::PI;

use heatbem_mesh::{Boundary, Mesh, Outline, Split};
use heatbem_operators::{Layer, Space};
use heatbem_quadrature::gauss_legendre;

use crate::common::*;

/// The fourfold integrals of linear functions on two different sides, by the definition of the kernel.
#[test]
fn entries_of_the_layers_match_plain_quadrature() {
    let (boundary, end_time) = (pentagon(), 0.3);
    let mesh = Mesh::new(&boundary, end_time).unwrap();
    let space = space(&mesh, [1, 1]);
    let matrices = [Layer::Single, Layer::Double, Layer::AdjointDouble].map(|layer| dense(layer, &space));
    let (legendre, short) = (|x: f64| [1.0, 2.0 * x - 1.0], gauss_legendre(2).unwrap());
    // A convex corner, a reentrant one, and sides that face each other. The test side begins where the other ends.
    for (test, trial) in [(1, 0), (3, 2), (2, 0)] {
        let (mut expected, along) = ([[0.0; 16]; 3], graded_rule(21, 6));
        let normals = [test, trial].map(|side| boundary.normal(side, 0.5));
        let lengths = boundary.side_length(test) * boundary.side_length(trial);
        let ends = [test, trial].map(|side| [0.0, 1.0].map(|s| boundary.point(side, s)));
        let point = |[a, b]: &[[f64; 2]; 2], s: f64| [0, 1].map(|k| a[k] + s * (b[k] - a[k]));
        for (lag, lag_weight) in graded_rule(46, 6) {
            let (tau, mut in_space) = (lag * end_time, [[0.0; 4]; 3]);
            for (&(x, a), &(y, b)) in along.iter().flat_map(|x| along.iter().map(move |y| (x, y))) {
                let (p, q) = (point(&ends[0], x), point(&ends[1], 1.0 - y));
                let r = [p[0] - q[0], p[1] - q[1]];
                let heat = a * b * lengths * (-dot(&r, &r) / (4.0 * tau)).exp() / (4.0 * PI * tau);
                for k in 0..4 {
                    let product = heat * legendre(x)[k / 2] * legendre(1.0 - y)[k % 2];
                    in_space[0][k] += product;
                    in_space[1][k] += product * dot(&r, &normals[1]) / (2.0 * tau);
                    in_space[2][k] -= product * dot(&r, &normals[0]) / (2.0 * tau);
                }
            }
            for (s, weight) in short.iter().map(|(s, w)| (s * (1.0 - lag), w * (1.0 - lag))) {
                for (layer, k) in (0..3).flat_map(|layer| (0..16).map(move |k| (layer, k))) {
                    let in_time = legendre(s + lag)[k / 8] * legendre(s)[k % 4 / 2];
                    expected[layer][k] += lag_weight
                        * weight
                        * end_time
                        * end_time
                        * in_time
                        * in_space[layer][k / 4 % 2 * 2 + k % 2];
                }
            }
        }
        for (matrix, expected) in matrices.iter().zip(expected) {
            let found: Vec<f64> = (0..16).map(|k| matrix.get(4 * test + k / 4, 4 * trial + k % 4)).collect();
            assert!(distance(&found, &expected) < 2e-7, "{test}, {trial}: {found:?}, not {expected:?}");
        }
    }
}

/// A polynomial is the same function on a finer mesh, where other rules, bands and series integrate it.
#[test]
fn the_form_of_two_functions_does_not_depend_on_the_mesh() {
    for (boundary, end_time) in [(pentagon(), 1.0), (pentagon(), 1e-4), (plate(), 30.0), (plate(), 1e-2)] {
        for (degree, layer) in [
            ([7, 7], Layer::Single),
            ([3, 2], Layer::Double),
            ([2, 3], Layer::AdjointDouble),
            ([2, 7], Layer::Hypersingular),
            ([0, 4], Layer::Single),
            ([2, 0], Layer::Single),
        ] {
            let mut mesh = Mesh::new(&boundary, end_time).unwrap();
            let coarse = space(&mesh, degree);
            let lineage = mesh.refine_uniformly(Split::Both).unwrap();
            let (fine, [u, v]) =
                (space(&mesh, degree), [1.0, 2.3].map(|seed| density(&coarse, degree, seed, 0.5)));
            let apply = |layer, space: &Space, u: &[f64]| dense(layer, space).apply(u).unwrap();
            let [fine_u, fine_v] = [&u, &v].map(|values| coarse.prolong(values, &lineage, &mesh).unwrap());
            let (whole, parts) = (apply(layer, &coarse, &u), apply(layer, &fine, &fine_u));
            let error =
                (dot(&whole, &v) - dot(&parts, &fine_v)).abs() / (dot(&whole, &whole) * dot(&v, &v)).sqrt();
            assert!(error < 1e-9, "{degree:?}, {layer:?}, {end_time}: {error:e}");
        }
    }
}

/// A curve is one panel, although its straight parts lie on several lines.
#[test]
fn a_square_has_the_same_entries_as_a_curve_and_as_a_polygon() {
    let corners = [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0], [0.0, 0.0]];
    let curve = Outline::curve(|s| {
        let side = ((4.0 * s) as usize).min(3);
        [0, 1].map(|k| corners[side][k] + (4.0 * s - side as f64) * (corners[side + 1][k] - corners[side][k]))
    });
    let meshes = [curve, Outline::polygon(&corners[..4])]
        .map(|outline| Mesh::new(&Boundary::interior(outline.unwrap(), Vec::new()).unwrap(), 0.5).unwrap());
    for (layer, degree) in [
        (Layer::Single, [0, 0]),
        (Layer::Single, [2, 1]),
        (Layer::Double, [1, 1]),
        (Layer::Hypersingular, [2, 0]),
    ] {
        let [found, expected] = meshes.each_ref().map(|mesh| {
            let space = space(mesh, degree);
            dense(layer, &space).apply(&waves(space.len(), 1.0)).unwrap()
        });
        assert!(distance(&found, &expected) < 1e-10, "{layer:?}: {found:?}, not {expected:?}");
    }
}
