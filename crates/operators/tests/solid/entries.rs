//! Galerkin entries against products of Gaussians, and what is refused.

use heatbem_kernels::small_matrix::dot;
use heatbem_mesh::Split;
use heatbem_mesh::solid::{Mesh, Prism, Surface};
use heatbem_operators::solid::{ContinuousSpace, LayerOperator, Mass, Space, Workspace};
use heatbem_operators::{Degree, Error, Layer};
use heatbem_quadrature::cached::gauss;

use crate::common::waves;
use crate::faces::{OnFace, graded, integral};

const LAYERS: [Layer; 4] = [Layer::Single, Layer::Double, Layer::AdjointDouble, Layer::Hypersingular];

/// ⟨A trial, test⟩ on the box of this `size`; for D its weak form.
fn exact(layer: Layer, [test, trial]: [OnFace; 2], size: [f64; 3], end: f64) -> f64 {
    let (p, q) = (test.time, trial.time);
    let overlap = |q: i32, lag: f64| gauss(6).integrate_over([lag, end], |t| t.powi(p) * (t - lag).powi(q));
    let w = |lag| overlap(q, lag);
    match layer {
        Layer::AdjointDouble => integral(trial.factors(size), test, size, true, end, w),
        Layer::Hypersingular => {
            // −w′: the trial function jumps at t = 0 if it is constant.
            let rate = |lag: f64| if q == 0 { lag.powi(p) } else { f64::from(q) * overlap(q - 1, lag) };
            let cosine = f64::from(test.side / 2 == trial.side / 2) * test.sign() * trial.sign();
            let curls = (0..3).filter_map(|k| test.curl(k).zip(trial.curl(k)));
            let curls =
                curls.map(|((a, v), (b, u))| a * b * integral(v.factors(size), u, size, false, end, w));
            curls.sum::<f64>() + cosine * integral(test.factors(size), trial, size, false, end, rate)
        }
        _ => integral(test.factors(size), trial, size, layer == Layer::Double, end, w),
    }
}

/// For each layer, the largest error over all pairs of faces, against the largest value. Constants have no D.
fn error(size: [f64; 3], end: f64, degree: Degree, accuracy: f64) -> Vec<f64> {
    let mesh = graded(size, end, 0, 3);
    let space = Space::new(&Workspace::new(mesh.surface(), end, 1.0).unwrap(), &mesh, degree).unwrap();
    let (p, q) = (degree.space() as i32, degree.time() as i32);
    LAYERS[..if p == 0 { 3 } else { 4 }]
        .iter()
        .map(|&layer| {
            let matrix =
                LayerOperator::new(layer, &space, &space).unwrap().accuracy(accuracy).dense().unwrap();
            let (mut worst, mut largest) = (0.0f64, 0.0f64);
            for side in [0, 3, 4] {
                let trial = OnFace {
                    side,
                    time: q,
                    powers: if side == 0 { [0, p / 2, p - p / 2] } else { [p, 0, 0] },
                };
                let image = matrix.apply(&trial.coefficients(&mesh, degree)).unwrap();
                for side in 0..6 {
                    let test = OnFace { side, time: q.min(1), powers: [0, p, 0] };
                    let exact = exact(layer, [test, trial], size, end);
                    worst = worst.max((dot(&image, &test.coefficients(&mesh, degree)) - exact).abs());
                    largest = largest.max(exact.abs());
                }
            }
            worst / largest
        })
        .collect()
}

#[test]
fn sums_over_faces_are_products_of_gaussians() {
    let cases = [
        ([1.0, 0.7, 0.4], 1.0, [0, 0], 1e-7),
        ([1.0, 0.7, 0.4], 0.05, [2, 2], 1e-7),
        ([1.0, 0.7, 0.4], 1e-5, [1, 2], 1e-6),
        ([1.0, 0.7, 0.4], 0.3, [3, 1], 1e-4),
        ([1.0, 0.7, 0.4], 0.3, [1, 1], 1e-3),
        ([1e-3, 2e-3, 1e-4], 1e-3, [1, 0], 1e-5),
    ];
    for (size, end, [p, q], accuracy) in cases {
        let errors = error(size, end, Degree::new(p, q).unwrap(), accuracy);
        println!("{size:?} {end} {p},{q} {accuracy}: {errors:?}");
        assert!(errors.iter().all(|&error| error < accuracy), "{size:?}, {end}, {p}, {q}: {errors:?}");
    }
}

#[test]
fn a_very_short_time_leaves_the_double_layer_six_digits() {
    let errors = error([1.0, 0.7, 0.4], 1e-8, Degree::CONSTANT, 1e-7);
    assert!(errors[0] < 1e-7 && errors[1].max(errors[2]) < 1e-6, "{errors:?}");
}

/// Bubbles on two opposite faces are continuous, and between them the kernel −∂²G/∂n(x)∂n(y) is smooth.
#[test]
fn the_weak_form_is_that_of_the_kernel() {
    let (size, end, degree) = ([0.6, 1.0, 1.0], 0.2, Degree::new(4, 1).unwrap());
    let mesh = graded(size, end, 0, 1);
    // t y (1 − y) z (1 − z).
    let bubble = |side| {
        [([0, 1, 1], 1.0), ([0, 2, 1], -1.0), ([0, 1, 2], -1.0), ([0, 2, 2], 1.0)]
            .map(|(powers, sign)| (OnFace { side, time: 1, powers }, sign))
    };
    let space = Space::new(&Workspace::new(mesh.surface(), end, 1.0).unwrap(), &mesh, degree).unwrap();
    let matrix = LayerOperator::new(Layer::Hypersingular, &space, &space).unwrap().dense().unwrap();
    let w = |lag: f64| {
        gauss(2).integrate_over([lag, end], |t| t * (t - lag)) * (0.5 / lag - (0.5 * size[0] / lag).powi(2))
    };
    let (mut found, mut expected) = (0.0, 0.0);
    for (trial, b) in bubble(1) {
        let image = matrix.apply(&trial.coefficients(&mesh, degree)).unwrap();
        for (test, a) in bubble(0) {
            found += a * b * dot(&image, &test.coefficients(&mesh, degree));
            expected += a * b * integral(test.factors(size), trial, size, false, end, w);
        }
    }
    println!("weak form: {:e}", found / expected - 1.0);
    assert!((found / expected - 1.0).abs() < 1e-6, "{found}, not {expected}");
}

#[test]
fn the_adjoint_is_the_transpose_with_time_reversed() {
    let mut mesh = Mesh::new(&Surface::cuboid([0.0; 3], [1.0, 0.7, 0.4]).unwrap(), 0.5).unwrap();
    mesh.refine(&[(0, Split::Space), (5, Split::Space)]).unwrap();
    mesh.refine_uniformly(Split::Time).unwrap();
    let linear =
        Space::new(&Workspace::new(mesh.surface(), 0.5, 1.0).unwrap(), &mesh, Degree::new(1, 1).unwrap())
            .unwrap();
    let quadratic = linear.with_degree(Degree::new(2, 0).unwrap()).unwrap();
    // Both have six functions on an element. The last three of the linear ones are odd in time.
    let reversed = |values: &[f64], odd_from: usize| -> Vec<f64> {
        let mirror =
            |own: Prism| mesh.prisms().position(|other| other.triangle == own.triangle && other.t0 != own.t0);
        let of = |element: usize| {
            (0..6).map(move |k| values[6 * element + k] * if k < odd_from { 1.0 } else { -1.0 })
        };
        mesh.prisms().flat_map(|own| of(mirror(own).unwrap())).collect()
    };
    let (u, v) = (waves(linear.len(), 1.0), waves(quadratic.len(), 0.3));
    let double = LayerOperator::new(Layer::Double, &quadratic, &linear).unwrap().apply(&u).unwrap();
    let adjoint = LayerOperator::new(Layer::AdjointDouble, &linear, &quadratic)
        .unwrap()
        .apply(&reversed(&v, 6))
        .unwrap();
    let (found, expected) = (dot(&adjoint, &reversed(&u, 3)), dot(&double, &v));
    assert!((found / expected - 1.0).abs() < 1e-7, "{found}, not {expected}");
}

#[test]
fn between_two_degrees_the_hypersingular_operator_is_a_part_of_the_higher_one() {
    let mesh = graded([1.0, 0.7, 0.4], 0.5, 0, 1);
    let linear =
        Space::new(&Workspace::new(mesh.surface(), 0.5, 1.0).unwrap(), &mesh, Degree::new(1, 0).unwrap())
            .unwrap();
    let quadratic = linear.with_degree(Degree::new(2, 1).unwrap()).unwrap();
    let whole = LayerOperator::new(Layer::Hypersingular, &quadratic, &quadratic).unwrap().dense().unwrap();
    let part = LayerOperator::new(Layer::Hypersingular, &linear, &quadratic).unwrap();
    let vectors = [0.3, 0.7].map(|seed| waves(quadratic.len(), seed));
    for (found, vector) in part.apply_to_all(&[&vectors[0], &vectors[1]]).unwrap().iter().zip(&vectors) {
        let expected: Vec<f64> =
            whole.apply(vector).unwrap().chunks(12).flat_map(|own| own[..3].to_vec()).collect();
        let error: Vec<f64> = (0..linear.len()).map(|k| found[k] - expected[k]).collect();
        assert!(dot(&error, &error).sqrt() < 2e-7 * dot(&expected, &expected).sqrt());
    }
    assert_eq!(part.apply_to_all(&[]), Ok(Vec::new()));
}

#[test]
fn what_is_not_offered_is_refused() {
    let mesh = graded([1.0; 3], 1.0, 0, 0);
    let workspace = Workspace::new(mesh.surface(), 1.0, 1.0).unwrap();
    let space = Space::new(&workspace, &mesh, Degree::CONSTANT).unwrap();
    let linear = space.with_degree(Degree::new(1, 0).unwrap()).unwrap();
    let single = LayerOperator::new(Layer::Single, &space, &space).unwrap();
    assert_eq!(
        LayerOperator::new(Layer::Hypersingular, &linear, &space).unwrap_err(),
        Error::ConstantInSpace
    );
    assert_eq!(
        ContinuousSpace::new(&workspace, &mesh, Degree::CONSTANT).unwrap_err(),
        Error::ConstantInSpace
    );
    let hypersingular = LayerOperator::new(Layer::Hypersingular, &linear, &linear).unwrap();
    assert_eq!(hypersingular.apply(&[1.0; 12]), Err(Error::Length { expected: 36, found: 12 }));
    assert_eq!(
        hypersingular.fast().unwrap().apply_transposed(&[]),
        Err(Error::Length { expected: 36, found: 0 })
    );
    let needed = 8 * (36 * 36 + 12 * 12);
    assert!(hypersingular.memory(needed).dense().is_ok());
    assert_eq!(
        hypersingular.memory(needed - 1).dense().unwrap_err(),
        Error::OutOfMemory { needed, budget: needed - 1 }
    );
    assert!(matches!(hypersingular.memory(10).fast(), Err(Error::OutOfMemory { budget: 10, .. })));
    let finer = Space::new(&workspace, &graded([1.0; 3], 1.0, 0, 1), Degree::CONSTANT).unwrap();
    assert_eq!(Mass::new(&space, &finer).unwrap_err(), Error::DifferentElements);
    assert_eq!(
        Mass::new(&space, &linear).unwrap().apply(&[1.0]),
        Err(Error::Length { expected: 36, found: 1 })
    );
    assert_eq!(
        space.with_degree(Degree::new(7, 0).unwrap()).unwrap_err(),
        Error::Degree { value: 7, most: 6 }
    );
    assert_eq!(
        LayerOperator::new(Layer::Double, &linear, &space).unwrap().dense().unwrap_err(),
        Error::NotSquare
    );
    assert_eq!(single.apply(&[1.0]), Err(Error::Length { expected: 12, found: 1 }));
    assert!(matches!(single.accuracy(f64::NAN).dense(), Err(Error::Accuracy { .. })));
    assert!(matches!(single.memory(10).fast(), Err(Error::OutOfMemory { .. })));
    let later = graded([1.0; 3], 2.0, 0, 0);
    assert_eq!(Space::new(&workspace, &later, Degree::CONSTANT).unwrap_err(), Error::ForeignMesh);
}
