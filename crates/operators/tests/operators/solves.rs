//! Solves with the dense single layer.

use heatbem_operators::{Layer, LayerOperator};

use crate::common::*;

#[test]
fn solves_invert_the_operator_its_transpose_and_its_part() {
    let degree = [3, 3];
    let space = space(&graded(&plate(), 0.5, 1, 4), degree);
    let operator = LayerOperator::new(Layer::Single, &space, &space).unwrap();
    let (matrix, u) = (operator.dense().unwrap(), density(&space, degree, 1.0, 0.7));
    let transposed = transposed_product(&matrix, &u);

    let backwards = operator.fast_reversed().unwrap().apply(&mirrored(&u, degree)).unwrap();
    assert!(distance(&mirrored(&backwards, degree), &transposed) < 1e-8);

    let kept = |k: usize| k % 4 < 3 && k % 16 < 12;
    let part: Vec<f64> = (0..u.len()).map(|k| if kept(k) { u[k] } else { 0.0 }).collect();
    assert!(distance(&matrix.solve_within(kept, &matrix.apply(&part).unwrap()).unwrap()[0], &part) < 1e-8);

    let (load, factors) = (matrix.apply(&u).unwrap(), matrix.factorize());
    assert!(distance(&factors.solve_all(&[&u, &load]).unwrap()[1], &u) < 1e-8);
    assert!(distance(&factors.solve_transposed(&[&u, &transposed]).unwrap()[1], &u) < 1e-8);
}
