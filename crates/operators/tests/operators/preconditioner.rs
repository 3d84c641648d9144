//! The steps of an iteration with the preconditioned hypersingular operator.

use heatbem_kernels::small_matrix::add_scaled;
use heatbem_mesh::{Mesh, Split};
use heatbem_operators::{Error, HypersingularPreconditioner, Layer, LayerOperator};

use crate::common::*;

/// The steps that GMRES takes to reduce the preconditioned residual of a rough solution by 1e-8; at most 200.
///
/// With the Hessenberg matrix H of Arnoldi's process, that residual is 1/|z| for the z with zᵀ H = 0 and z₀ = 1.
fn steps(mesh: &Mesh, degree: [usize; 2]) -> usize {
    let space = continuous(mesh, 1.0, degree);
    let matrix =
        LayerOperator::new(Layer::Hypersingular, space.broken(), space.broken()).unwrap().fast().unwrap();
    let preconditioner = HypersingularPreconditioner::new(&space).unwrap();
    let apply = |u: &[f64]| {
        preconditioner
            .apply(&space.restrict(&matrix.apply(&space.embed(u).unwrap()).unwrap()).unwrap())
            .unwrap()
    };
    let unit = |u: Vec<f64>| {
        let length = dot(&u, &u).sqrt();
        (u.iter().map(|value| value / length).collect::<Vec<_>>(), length)
    };
    let rough: Vec<f64> = waves(space.len(), 1.7).iter().map(|value| 0.5 + value).collect();
    let (mut basis, mut z) = (vec![unit(apply(&rough)).0], vec![1.0]);
    while dot(&z, &z) < 1e16 && z.len() <= 200 {
        let (mut next, mut sum) = (apply(&basis[basis.len() - 1]), 0.0);
        for (known, z) in basis.iter().zip(&z).chain(basis.iter().zip(&z)) {
            let entry = dot(&next, known);
            add_scaled(&mut next, -entry, known);
            sum += z * entry;
        }
        let (next, length) = unit(next);
        basis.push(next);
        z.push(-sum / length);
    }
    assert!(!dot(&z, &z).is_nan());
    z.len() - 1
}

/// The end times range from a thin layer to a body that is at one temperature, where V alone would not do.
#[test]
fn uniform_refinement_adds_a_few_steps_at_any_end_time() {
    for boundary in [pentagon(), plate(), obstacles()] {
        for end_time in [1e-6, 1.0, 1e6] {
            let [coarse, fine] = [1, 2].map(|levels| steps(&graded(&boundary, end_time, levels, 0), [1, 1]));
            assert!(coarse <= 14 && fine <= coarse + 4, "{end_time:e}: {coarse}, {fine}");
        }
    }
}

#[test]
fn many_long_steps_in_time_cost_nothing() {
    let mut mesh = graded(&plate(), 1e6, 1, 0);
    (0..4).for_each(|_| drop(mesh.refine_uniformly(Split::Time).unwrap()));
    for degree in [[1, 0], [2, 1], [1, 3]] {
        let steps = steps(&mesh, degree);
        assert!(steps <= 12, "{degree:?}: {steps}");
    }
}

#[test]
fn grading_hanging_nodes_and_the_degree_cost_little() {
    for (mesh, degree) in [
        (graded(&pentagon(), 1.0, 1, 32), [1, 1]),
        (random_mesh(&pentagon(), 1.0, 200, 5), [1, 1]),
        (graded(&pentagon(), 1.0, 0, 2), [7, 7]),
    ] {
        let steps = steps(&mesh, degree);
        assert!(steps <= 20, "{} elements of {degree:?}: {steps}", mesh.len());
    }
}

#[test]
fn bad_residuals_are_refused() {
    let space = continuous(&Mesh::new(&pentagon(), 1.0).unwrap(), 1.0, [1, 0]);
    let preconditioner = HypersingularPreconditioner::new(&space).unwrap();
    assert_eq!(preconditioner.apply(&[1.0; 10]), Err(Error::Length { expected: 5, found: 10 }));
    assert!(matches!(preconditioner.apply(&[f64::NAN; 5]), Err(Error::NotFinite { .. })));
    assert_eq!(preconditioner.apply(&[0.0; 5]), Ok(vec![0.0; 5]));
}
