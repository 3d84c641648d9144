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
        (0, obstacles(), 0.5, 1500, 1e-6),
        (1, plate(), 4.0, 500, 1e-9),
        (2, pentagon(), 0.1, 300, 1e-5),
        (3, obstacles(), 2.0, 150, 1e-8),
        (4, plate(), 0.5, 100, 1e-6),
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
