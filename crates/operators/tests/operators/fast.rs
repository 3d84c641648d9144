//! The ways to hold an operator, against each other.

use heatbem_operators::{Layer, LayerOperator};

use crate::common::*;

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
fn fast_double_layers_match_the_dense_ones_and_their_transposes() {
    for (p, boundary, end_time, size, accuracy) in [
        (0, obstacles(), 0.5, 400, 1e-6),
        (1, plate(), 4.0, 150, 1e-9),
        (2, pentagon(), 0.1, 150, 1e-5),
        (3, plate(), 2.0, 60, 1e-7),
        (4, pentagon(), 0.5, 60, 1e-6),
    ] {
        let space = space(&random_mesh(&boundary, end_time, size, p as u64), [p, p]);
        let u = density(&space, [p, p], 0.01, 1.0);
        for (layer, adjoint) in [(Layer::Double, Layer::AdjointDouble), (Layer::AdjointDouble, Layer::Double)]
        {
            let [operator, adjoint] = [layer, adjoint]
                .map(|layer| LayerOperator::new(layer, &space, &space).unwrap().accuracy(accuracy));
            let (matrix, fast) = (dense(layer, &space), operator.fast().unwrap());
            assert!(fast.far_pairs() > 0, "{p}, {layer:?}");
            let (expected, backwards) = (matrix.apply(&u).unwrap(), adjoint.fast_reversed().unwrap());
            let transposed = mirrored(&backwards.apply(&mirrored(&u, [p, p])).unwrap(), [p, p]);
            let errors = [
                distance(&fast.apply(&u).unwrap(), &expected),
                distance(&operator.apply(&u).unwrap(), &expected),
                distance(&transposed, &transposed_product(&matrix, &u)),
            ];
            // The accuracy refers to the entries of constants, and this density has as much of the highest degree.
            assert!(errors.iter().all(|&error| error < 10.0 * accuracy), "{p}, {layer:?}: {errors:?}");
        }
    }
}

/// The error is measured as in the bound of `FastLayer`, so that small elements count as much as large ones.
#[test]
fn the_fast_hypersingular_operator_matches_the_dense_one_and_its_transpose() {
    for (mesh, degree, accuracy) in [
        (random_mesh(&obstacles(), 0.5, 150, 1), [1, 0], 1e-4),
        (random_mesh(&pentagon(), 20.0, 250, 2), [1, 1], 1e-9),
        (random_mesh(&plate(), 0.1, 80, 3), [2, 2], 1e-6),
        (graded(&pentagon(), 1.0, 0, 12), [2, 1], 1e-7),
    ] {
        let space = space(&mesh, degree);
        let operator = LayerOperator::new(Layer::Hypersingular, &space, &space).unwrap().accuracy(accuracy);
        let (matrix, fast) = (dense(Layer::Hypersingular, &space), operator.fast().unwrap());
        assert!(fast.far_pairs() > 0, "{degree:?}");
        let scaled = |values: &[f64]| -> Vec<f64> {
            values.iter().enumerate().map(|(k, value)| value / matrix.get(k, k).sqrt()).collect()
        };
        let u = scaled(&waves(space.len(), 0.01));
        let backwards = operator.fast_reversed().unwrap().apply(&mirrored(&u, degree)).unwrap();
        let errors = [
            (fast.apply(&u).unwrap(), matrix.apply(&u).unwrap()),
            (operator.apply(&u).unwrap(), matrix.apply(&u).unwrap()),
            (mirrored(&backwards, degree), transposed_product(&matrix, &u)),
        ]
        .map(|(found, expected)| distance(&scaled(&found), &scaled(&expected)));
        assert!(errors.iter().all(|&error| error < 10.0 * accuracy), "{degree:?}: {errors:?}");
    }
}
