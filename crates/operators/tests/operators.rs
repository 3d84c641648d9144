//! Entries against quadrature, and the ways to hold an operator against each other.

use std::f64::consts::PI;

use heatbem_mesh::{Boundary, Mesh, Outline, Split};
use heatbem_operators::{Degree, Error, Layer, LayerOperator, Space, Workspace};
use heatbem_quadrature::gauss_legendre;

fn pentagon() -> Boundary {
    Boundary::polygon(&[[0.0, 0.0], [1.25, 0.125], [1.5, 1.0], [0.625, 0.625], [-0.125, 0.875]]).unwrap()
}

fn plate() -> Boundary {
    let rim = Outline::polygon(&[[0.0, 0.0], [0.0, 1.0], [2.0, 1.0], [2.0, 0.0]]).unwrap();
    Boundary::interior(rim, vec![Outline::circle([1.2, 0.5], 0.25).unwrap()]).unwrap()
}

/// A mesh that is refined so many times towards t = 0 and towards the start of side 0.
fn graded(boundary: &Boundary, end_time: f64, uniform: usize, levels: usize) -> Mesh {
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

fn space(mesh: &Mesh, [in_space, in_time]: [usize; 2]) -> Space {
    Space::new(&Workspace::new(mesh.frame(), 1.0).unwrap(), mesh, Degree::new(in_space, in_time).unwrap())
        .unwrap()
}

/// Coefficients that fall with the degree by the factor `decay`, as those of a smooth function do.
fn density(space: &Space, [p, _]: [usize; 2], seed: f64, decay: f64) -> Vec<f64> {
    let n = space.len() / space.elements().len();
    (0..space.len())
        .map(|k| (seed * (k + 1) as f64).sin() * decay.powi((k % n / (p + 1) + k % n % (p + 1)) as i32))
        .collect()
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

fn distance(a: &[f64], b: &[f64]) -> f64 {
    let difference: Vec<f64> = a.iter().zip(b).map(|(a, b)| a - b).collect();
    (dot(&difference, &difference) / dot(b, b)).sqrt()
}

/// Gauss rules on panels that shrink towards 0 by halves.
fn graded_rule(panels: i32, points: usize) -> Vec<(f64, f64)> {
    let (rule, end) =
        (gauss_legendre(points).unwrap(), |k: i32| if k == panels { 0.0 } else { 0.5f64.powi(k) });
    let on_panel = |k| {
        rule.iter().map(move |(x, w)| (end(k + 1) + x * (end(k) - end(k + 1)), w * (end(k) - end(k + 1))))
    };
    (0..panels).flat_map(on_panel).collect()
}

/// The fourfold integrals of linear functions on two different sides, by the definition of the kernel.
#[test]
fn entries_of_both_layers_match_plain_quadrature() {
    let (boundary, end_time) = (pentagon(), 0.3);
    let mesh = Mesh::new(&boundary, end_time).unwrap();
    let space = space(&mesh, [1, 1]);
    let matrices = [Layer::Single, Layer::Double]
        .map(|layer| LayerOperator::new(layer, &space, &space).unwrap().dense().unwrap());
    let (legendre, short) = (|x: f64| [1.0, 2.0 * x - 1.0], gauss_legendre(2).unwrap());
    // A convex corner, a reentrant one, and sides that face each other. The test side begins where the other ends.
    for (test, trial) in [(1, 0), (3, 2), (2, 0)] {
        let (mut expected, along) = ([[0.0; 16]; 2], graded_rule(21, 6));
        let (normal, lengths) =
            (boundary.normal(trial, 0.5), boundary.side_length(test) * boundary.side_length(trial));
        let ends = [test, trial].map(|side| [0.0, 1.0].map(|s| boundary.point(side, s)));
        let point = |[a, b]: &[[f64; 2]; 2], s: f64| [0, 1].map(|k| a[k] + s * (b[k] - a[k]));
        for (lag, lag_weight) in graded_rule(46, 6) {
            let (tau, mut in_space) = (lag * end_time, [[0.0; 4]; 2]);
            for (&(x, a), &(y, b)) in along.iter().flat_map(|x| along.iter().map(move |y| (x, y))) {
                let (p, q) = (point(&ends[0], x), point(&ends[1], 1.0 - y));
                let r = [p[0] - q[0], p[1] - q[1]];
                let heat = a * b * lengths * (-dot(&r, &r) / (4.0 * tau)).exp() / (4.0 * PI * tau);
                for k in 0..4 {
                    let product = heat * legendre(x)[k / 2] * legendre(1.0 - y)[k % 2];
                    in_space[0][k] += product;
                    in_space[1][k] += product * dot(&r, &normal) / (2.0 * tau);
                }
            }
            for (s, weight) in short.iter().map(|(s, w)| (s * (1.0 - lag), w * (1.0 - lag))) {
                for (layer, k) in (0..2).flat_map(|layer| (0..16).map(move |k| (layer, k))) {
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
            ([0, 4], Layer::Single),
            ([2, 0], Layer::Single),
        ] {
            let mut mesh = Mesh::new(&boundary, end_time).unwrap();
            let coarse = space(&mesh, degree);
            let lineage = mesh.refine_uniformly(Split::Both).unwrap();
            let (fine, [u, v]) =
                (space(&mesh, degree), [1.0, 2.3].map(|seed| density(&coarse, degree, seed, 0.5)));
            let apply = |layer, space: &Space, u: &[f64]| {
                LayerOperator::new(layer, space, space).unwrap().dense().unwrap().apply(u).unwrap()
            };
            let [fine_u, fine_v] = [&u, &v].map(|values| coarse.prolong(values, &lineage, &mesh).unwrap());
            let (whole, parts) = (apply(layer, &coarse, &u), apply(layer, &fine, &fine_u));
            let error =
                (dot(&whole, &v) - dot(&parts, &fine_v)).abs() / (dot(&whole, &whole) * dot(&v, &v)).sqrt();
            assert!(error < 1e-9, "{degree:?}, {layer:?}, {end_time}: {error:e}");
        }
    }
}

#[test]
fn the_fast_operator_and_a_single_sum_match_the_dense_one() {
    for (degree, layer) in
        [([0, 0], Layer::Double), ([2, 2], Layer::Single), ([1, 3], Layer::Double), ([2, 0], Layer::Single)]
    {
        let space = space(&graded(&plate(), 0.5, 2, 5), degree);
        let (operator, u) =
            (LayerOperator::new(layer, &space, &space).unwrap(), density(&space, degree, 0.01, 1.0));
        let (expected, operator) = (operator.dense().unwrap().apply(&u).unwrap(), operator.accuracy(1e-6));
        let fast = operator.fast().unwrap();
        assert!(fast.far_pairs() > 0 || degree == [0, 0], "{degree:?}");
        for found in [fast.apply(&u).unwrap(), operator.apply_to_all(&[&expected, &u]).unwrap().remove(1)] {
            assert!(
                distance(&found, &expected) < 2e-6,
                "{degree:?}, {layer:?}: {:e}",
                distance(&found, &expected)
            );
        }
    }
}

#[test]
fn solves_invert_the_operator_its_transpose_and_its_part() {
    let degree = [3, 3];
    let space = space(&graded(&plate(), 0.5, 1, 4), degree);
    let operator = LayerOperator::new(Layer::Single, &space, &space).unwrap();
    let (matrix, u) = (operator.dense().unwrap(), density(&space, degree, 1.0, 0.7));
    let transposed: Vec<f64> =
        (0..u.len()).map(|j| (0..u.len()).map(|i| matrix.get(i, j) * u[i]).sum()).collect();

    let mirrored = |values: &[f64]| -> Vec<f64> {
        (0..u.len()).map(|k| if k / 4 % 2 == 1 { -values[k] } else { values[k] }).collect()
    };
    assert!(
        distance(&mirrored(&operator.fast_reversed().unwrap().apply(&mirrored(&u)).unwrap()), &transposed)
            < 1e-8
    );

    let kept = |k: usize| k % 4 < 3 && k % 16 < 12;
    let part: Vec<f64> = (0..u.len()).map(|k| if kept(k) { u[k] } else { 0.0 }).collect();
    assert!(distance(&matrix.solve_within(kept, &matrix.apply(&part).unwrap()).unwrap()[0], &part) < 1e-8);

    let (load, factors) = (matrix.apply(&u).unwrap(), matrix.factorize());
    assert!(distance(&factors.solve_all(&[&u, &load]).unwrap()[1], &u) < 1e-8);
    assert!(distance(&factors.solve_transposed(&[&u, &transposed]).unwrap()[1], &u) < 1e-8);
}

#[test]
fn bad_arguments_name_their_cause() {
    let mesh = Mesh::new(&pentagon(), 1.0).unwrap();
    let (one, other) = (space(&mesh, [0, 0]), Mesh::new(&plate(), 1.0).unwrap());
    let linear = Space::new(one.workspace(), &mesh, Degree::new(1, 1).unwrap()).unwrap();
    assert_eq!(Degree::new(1, 8), Err(Error::Degree { value: 8, most: 7 }));
    assert!(matches!(Workspace::new(mesh.frame(), f64::NAN), Err(Error::Diffusivity { .. })));
    assert!(matches!(Space::new(one.workspace(), &other, Degree::CONSTANT), Err(Error::ForeignMesh)));
    assert!(matches!(
        LayerOperator::new(Layer::Single, &one, &space(&other, [0, 0])),
        Err(Error::ForeignMesh)
    ));
    let [square, wide] = [&one, &linear].map(|trial| LayerOperator::new(Layer::Single, &one, trial).unwrap());
    assert!(matches!(wide.dense(), Err(Error::NotSquare)));
    assert_eq!(wide.apply(&[1.0; 5]), Err(Error::Length { expected: 20, found: 5 }));
    assert!(matches!(square.accuracy(0.0).fast(), Err(Error::Accuracy { .. })));
    assert!(matches!(square.memory(100).dense(), Err(Error::OutOfMemory { needed: 200, .. })));
}
