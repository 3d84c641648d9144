//! The fast operator against the dense one.

use heatbem_operators::solid::{LayerOperator, Space, Workspace};
use heatbem_operators::{Degree, Layer};

use crate::faces::graded;

/// The largest error of a mean over an element, over the largest such mean.
fn error(found: &[f64], exact: &[f64], masses: &[f64]) -> f64 {
    let largest = |value: &dyn Fn(usize) -> f64| {
        (0..exact.len()).map(|i| value(i).abs() / masses[i]).fold(0.0, f64::max)
    };
    largest(&|i| found[i] - exact[i]) / largest(&|i| exact[i])
}

#[test]
fn fast_products_and_their_transposes_are_the_dense_ones() {
    for (degree, uniform, end) in [([0, 0], 2, 1.0), ([1, 1], 1, 2.0)] {
        let mesh = graded([1.0, 0.7, 0.4], end, uniform, 3);
        let degree = Degree::new(degree[0], degree[1]).unwrap();
        let space = Space::new(&Workspace::new(mesh.surface(), end, 1.0).unwrap(), &mesh, degree).unwrap();
        let (values, masses): (Vec<f64>, _) =
            ((0..space.len()).map(|i| 0.3 + ((i * i) as f64).sin()).collect(), space.masses());
        for layer in [Layer::Single, Layer::Double] {
            let operator = LayerOperator::new(layer, &space, &space).unwrap();
            let dense = operator.dense().unwrap();
            let exact = [dense.apply(&values).unwrap(), dense.apply_transposed(&values).unwrap()];
            for accuracy in [1e-3, 1e-4, 1e-5, 1e-6] {
                let (operator, fast) =
                    (operator.accuracy(accuracy), operator.accuracy(accuracy).fast().unwrap());
                let errors = [
                    error(&operator.apply(&values).unwrap(), &exact[0], &masses),
                    error(&fast.apply(&values).unwrap(), &exact[0], &masses),
                    error(&fast.apply_transposed(&values).unwrap(), &exact[1], &masses),
                ];
                println!("{degree} {layer:?} {accuracy}: {errors:?}");
                assert!(
                    errors.iter().all(|&own| own < 2.0 * accuracy),
                    "{degree}, {layer:?}, {accuracy}: {errors:?}"
                );
            }
        }
    }
}

#[test]
fn products_do_not_depend_on_the_number_of_threads() {
    let mesh = graded([1.0, 0.7, 0.4], 1.0, 1, 3);
    let [one, three] = [1, 3].map(|threads| {
        rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| {
            let space =
                Space::new(&Workspace::new(mesh.surface(), 1.0, 1.0).unwrap(), &mesh, Degree::CONSTANT)
                    .unwrap();
            let fast =
                LayerOperator::new(Layer::Double, &space, &space).unwrap().accuracy(1e-4).fast().unwrap();
            let values: Vec<f64> = (0..space.len()).map(|i| (i as f64).sin()).collect();
            [fast.apply(&values).unwrap(), fast.apply_transposed(&values).unwrap()]
        })
    });
    assert_eq!(one, three);
}
