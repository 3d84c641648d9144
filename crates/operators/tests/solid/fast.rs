//! The fast operator against the dense one.

use heatbem_operators::solid::{LayerOperator, Space, Workspace};
use heatbem_operators::{Degree, Layer};

use crate::faces::graded;

/// The largest mean over an element.
fn largest_mean(product: &[f64], masses: &[f64]) -> f64 {
    product.iter().zip(masses).map(|(value, mass)| value.abs() / mass).fold(0.0, f64::max)
}

/// The largest error of a mean over an element, over the largest such mean.
fn error(found: &[f64], exact: &[f64], masses: &[f64]) -> f64 {
    let difference: Vec<f64> = found.iter().zip(exact).map(|(found, exact)| found - exact).collect();
    largest_mean(&difference, masses) / largest_mean(exact, masses)
}

#[test]
fn fast_products_and_their_transposes_are_the_dense_ones() {
    for (degree, uniform, end) in [([0, 0], 2, 1.0), ([1, 1], 1, 2.0)] {
        let mesh = graded([1.0, 0.7, 0.4], end, uniform, 3);
        let degree = Degree::new(degree[0], degree[1]).unwrap();
        let space = Space::new(&Workspace::new(mesh.surface(), end, 1.0).unwrap(), &mesh, degree).unwrap();
        let (values, masses): (Vec<f64>, _) =
            ((0..space.len()).map(|i| 0.3 + ((i * i) as f64).sin()).collect(), space.masses());
        let hypersingular = (degree.space() > 0).then_some(Layer::Hypersingular);
        for layer in [Layer::Single, Layer::Double, Layer::AdjointDouble].into_iter().chain(hypersingular) {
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
                // The comparison says something of the far field only if that carries far more than the tolerance.
                let far = largest_mean(&fast.apply_far(&values).unwrap(), &masses);
                let far_share = far / largest_mean(&exact[0], &masses);
                println!("{degree} {layer:?} {accuracy}: {errors:?}, far share {far_share}");
                assert!(far_share > 20.0 * accuracy, "{degree}, {layer:?}, {accuracy}: {far_share:e} is far");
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
            assert!(fast.apply_far(&values).unwrap().iter().any(|&far| far != 0.0), "there is no far field");
            [fast.apply(&values).unwrap(), fast.apply_transposed(&values).unwrap()]
        })
    });
    assert_eq!(one, three);
}
