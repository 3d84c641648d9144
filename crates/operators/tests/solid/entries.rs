//! Galerkin entries against products of Gaussians, and what is refused.

use heatbem_kernels::small_matrix::dot;
use heatbem_operators::solid::{LayerOperator, Space, Workspace};
use heatbem_operators::{Degree, Error, Layer};
use heatbem_quadrature::cached::gauss;

use crate::faces::{OnFace, graded, integral};

/// The largest error over all pairs of faces, against the largest single layer.
fn error(size: [f64; 3], end: f64, degree: Degree, accuracy: f64) -> [f64; 2] {
    let mesh = graded(size, end, 0, 3);
    let space = Space::new(&Workspace::new(mesh.surface(), end, 1.0).unwrap(), &mesh, degree).unwrap();
    let (p, q) = (degree.space() as i32, degree.time() as i32);
    [Layer::Single, Layer::Double].map(|layer| {
        let matrix = LayerOperator::new(layer, &space, &space).unwrap().accuracy(accuracy).dense().unwrap();
        let (mut worst, mut largest) = (0.0f64, 0.0f64);
        for side in [0, 3, 4] {
            let trial =
                OnFace { side, time: q, powers: if side == 0 { [0, p / 2, p - p / 2] } else { [p, 0, 0] } };
            let image = matrix.apply(&trial.coefficients(&mesh, degree)).unwrap();
            for side in 0..6 {
                let test = OnFace { side, time: q.min(1), powers: [0, p, 0] };
                let w = |lag| gauss(6).integrate_over([lag, end], |t| t.powi(test.time) * (t - lag).powi(q));
                let exact = integral(test.factors(size), trial, size, layer == Layer::Double, end, w);
                worst = worst.max((dot(&image, &test.coefficients(&mesh, degree)) - exact).abs());
                largest = largest.max(exact.abs());
            }
        }
        worst / largest
    })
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
    let [single, double] = error([1.0, 0.7, 0.4], 1e-8, Degree::CONSTANT, 1e-7);
    assert!(single < 1e-7 && double < 1e-6, "{single}, {double}");
}

#[test]
fn what_is_not_offered_is_refused() {
    let mesh = graded([1.0; 3], 1.0, 0, 0);
    let workspace = Workspace::new(mesh.surface(), 1.0, 1.0).unwrap();
    let space = Space::new(&workspace, &mesh, Degree::CONSTANT).unwrap();
    let linear = space.with_degree(Degree::new(1, 0).unwrap()).unwrap();
    let single = LayerOperator::new(Layer::Single, &space, &space).unwrap();
    assert_eq!(LayerOperator::new(Layer::Hypersingular, &space, &space).unwrap_err(), Error::OnlyInPlane);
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
