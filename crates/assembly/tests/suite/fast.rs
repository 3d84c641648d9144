//! The fast operator against the dense matrix.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::matrix_free::LinOp;
use faer::{Mat, Par};
use heatbem_assembly::{DenseMatrix, Equation, Error, FastOperator, Method, Operator, Problem, Solver};
use heatbem_mesh::{Boundary, Mesh, Split};
use proptest::prelude::*;

use crate::common::*;

fn boundaries() -> impl Strategy<Value = Boundary> {
    let star = prop::collection::vec(0.2..1.0f64, 3..40).prop_map(|radii| {
        let angle = |k: usize| std::f64::consts::TAU * k as f64 / radii.len() as f64;
        Boundary::polygon(
            &(0..radii.len())
                .map(|k| [radii[k] * angle(k).cos(), radii[k] * angle(k).sin()])
                .collect::<Vec<_>>(),
        )
        .unwrap()
    });
    prop_oneof![
        star,
        prop::sample::select(vec![square(), disk(), wedge(), plate(), quarter_disk(), flower(), gear(120)])
    ]
}

/// Meshes of some thousand elements: wide at one time, tall at one place, and rough at random.
fn meshes() -> impl Strategy<Value = Mesh> {
    let time = prop_oneof![Just(0.0), 0.0..1.0];
    let place = prop_oneof![Just(0.0), 0.0..1.0];
    (boundaries(), -4..=1, any::<bool>(), time, place, 1..1000u32).prop_map(
        |(boundary, decade, slabs, time, place, seed)| {
            let end_time = 10f64.powi(decade);
            let times = if slabs {
                vec![0.0, 0.1 * end_time, 0.45 * end_time, end_time]
            } else {
                vec![0.0, end_time]
            };
            let mut mesh = Mesh::tensor(&boundary, &[(0, 0.2), (0, 0.4), (0, 0.7)], &times).unwrap();
            while mesh.len() < 250 {
                mesh.refine_uniformly(Split::Both).unwrap();
            }
            for _ in 0..30 {
                let fits = usize::from(mesh.len() < 1500);
                grade(&mut mesh, Split::Time, fits, |p| {
                    p.side < 3 && (p.t0..p.t1).contains(&(time * end_time))
                });
                grade(&mut mesh, Split::Space, fits, |p| {
                    p.side == 0 && (p.s0..p.s1).contains(&place) && p.t1 > 0.7 * end_time
                });
            }
            grade(&mut mesh, Split::Both, 1, |p| {
                (f64::from(seed) * (7.0 * p.s0 + 13.0 * p.t1 / end_time)).sin() > 0.95
            });
            mesh
        },
    )
}

proptest! {
    #![proptest_config(cases(16))]

    #[test]
    fn the_product_is_within_the_accuracy(mesh in meshes(), digits in 4..=11, frequency in 0.0..3.0f64) {
        let accuracy = 0.1f64.powi(digits);
        let dense = DenseMatrix::assemble(&mesh, 1.0, &Solver::new()).unwrap();
        let fast = FastOperator::new(&mesh, 1.0, accuracy).unwrap();
        let sizes: Vec<f64> = (0..mesh.len()).map(|i| dense.get(i, i).sqrt()).collect();
        let norm = |values: &mut dyn Iterator<Item = f64>| values.zip(&sizes).map(|(v, size)| (v / size).powi(2)).sum::<f64>().sqrt();
        let rough = sizes.iter().enumerate().map(|(i, size)| (frequency * i as f64).cos() / size).collect();
        for density in [vec![1.0; mesh.len()], rough] {
            let (found, expected) = (fast.apply(&density).unwrap(), dense.apply(&density).unwrap());
            let bound = dense.apply(&density.iter().map(|x| x.abs()).collect::<Vec<_>>()).unwrap();
            let error = norm(&mut found.iter().zip(expected).map(|(a, b)| a - b)) / norm(&mut bound.into_iter());
            prop_assert!(error <= accuracy, "{error:e} at {accuracy:e}");
}
        // The bound means nothing unless the far field took part.
        prop_assert!(digits > 6 || fast.far_pairs() > mesh.len() as u64, "{} far pairs at {accuracy:e}", fast.far_pairs());
    }
}

proptest! {
    #![proptest_config(cases(5))]

    #[test]
    fn the_solution_and_its_residual_match_the_dense_ones(mesh in meshes()) {
        let end_time = mesh.end_time();
        let data = move |t: f64, x: [f64; 2]| 1.0 + x[0] * t / end_time;
        let problem = Problem::new(mesh.boundary().clone(), end_time).unwrap().dirichlet(data);
        let equation = Equation::new(&problem, mesh.frame()).unwrap();
        let dense = equation.solve(&mesh, &Solver::new().operator(Operator::Dense)).unwrap();
        let fast = equation.solve(&mesh, &Solver::new().operator(Operator::Fast).accuracy(1e-8)).unwrap();
        let distance = equation.solve_from(&mesh, &Solver::new().operator(Operator::Dense), &fast.as_guess()).unwrap().correction();
        prop_assert!(distance < 1e-6 * dense.energy(), "{distance:e} of {:e}", dense.energy());
        // The same density, which needs no iteration, leaves only the summation to compare.
        let solver = Solver::new().operator(Operator::Fast).accuracy(1e-6);
        let same = equation.solve_from(&mesh, &solver, &dense.as_guess()).unwrap();
        prop_assert_eq!(same.iterations(), Some(0));
        let difference = largest_difference(&same.residual(&grid(&mesh)).unwrap(), &dense.residual(&grid(&mesh)).unwrap());
        prop_assert!(difference < 1e-5, "{difference:e}");
    }
}

fn heated(boundary: &Boundary) -> Problem {
    Problem::new(boundary.clone(), 1.0).unwrap().dirichlet_value(1.0).method(Method::Indirect)
}

#[test]
fn iterations_grow_by_a_few_for_each_level() {
    let solver = Solver::new().operator(Operator::Fast).accuracy(1e-5);
    let counts = [4, 5, 6].map(|steps| {
        let mesh = uniform(&square(), 1.0, steps);
        Equation::new(&heated(&square()), mesh.frame())
            .unwrap()
            .solve(&mesh, &solver)
            .unwrap()
            .iterations()
            .unwrap()
    });
    assert!(counts[0] > 3 && counts.windows(2).all(|pair| pair[1] <= pair[0] + 4), "{counts:?}");
}

/// As in an adaptive mesh, the elements get narrower and taller towards a corner.
#[test]
fn iterations_hardly_grow_with_the_depth_of_a_corner() {
    let problem = heated(&square()).dirichlet(|t, _| (40.0 * t).sin());
    let counts = [8, 32].map(|depth| {
        let mut mesh = uniform(&square(), 1.0, 1);
        grade(&mut mesh, Split::Space, depth, |p| p.side == 0 && p.s0 < 16.0 * (p.s1 - p.s0));
        for quarter in (0..4).rev() {
            let distance = 0.5f64.powi((quarter * depth / 4 + 2) as i32);
            grade(&mut mesh, Split::Time, 1, |p| p.side < 3 && (p.side > 0 || p.s0 >= distance));
        }
        let solver = Solver::new().operator(Operator::Fast).accuracy(1e-6);
        Equation::new(&problem, mesh.frame()).unwrap().solve(&mesh, &solver).unwrap().iterations().unwrap()
    });
    assert!(counts[0] > 10 && counts[1] <= counts[0] + 8, "{counts:?}");
}

#[test]
fn the_dense_matrix_takes_over_from_a_solve_that_stops_short_if_it_fits() {
    let mesh = uniform(&square(), 1.0, 4);
    let (equation, solver) =
        (Equation::new(&heated(&square()), mesh.frame()).unwrap(), Solver::new().accuracy(1e-5));
    let [fast, dense] =
        [1000, 2].map(|limit| equation.solve(&mesh, &solver.clone().max_iterations(limit)).unwrap());
    assert_eq!([fast.operator(), dense.operator()], [Operator::Fast, Operator::Dense]);
    assert!((fast.energy() / dense.energy() - 1.0).abs() < 1e-4);
    let tight = solver.max_iterations(2).memory(10_000_000);
    assert!(matches!(equation.solve(&mesh, &tight), Err(Error::NotConverged { .. })));
}

#[test]
fn a_solve_that_stops_short_reports_its_residual() {
    let mesh = uniform(&square(), 1.0, 3);
    let solver = Solver::new().operator(Operator::Fast).max_iterations(2);
    match Equation::new(&heated(&square()), mesh.frame()).unwrap().solve(&mesh, &solver) {
        Err(Error::NotConverged { iterations: 2, residual, .. }) => {
            assert!(1e-3 < residual && residual < 1.0)
        }
        other => panic!("{other:?}"),
    }
}

#[test]
fn faer_applies_the_operator_to_columns() {
    let mesh = uniform(&pentagon(), 1.0, 2);
    let operator = FastOperator::new(&mesh, 1.0, 1e-8).unwrap();
    let columns = Mat::from_fn(mesh.len(), 2, |i, j| (i * (j + 1)) as f64);
    let (mut product, mut buffer) =
        (Mat::zeros(mesh.len(), 2), MemBuffer::new(operator.apply_scratch(2, Par::Seq)));
    LinOp::apply(&operator, product.as_mut(), columns.as_ref(), Par::Seq, MemStack::new(&mut buffer));
    assert_eq!(product.col_as_slice(1), operator.apply(columns.col_as_slice(1)).unwrap());
}

#[test]
fn no_bit_depends_on_the_number_of_threads() {
    let mut mesh = uniform(&plate(), 0.1, 3);
    grade(&mut mesh, Split::Space, 3, |p| p.t1 == 0.1);
    for operator in [Operator::Dense, Operator::Fast] {
        let [one, three] = [1, 3].map(|threads| {
            rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| {
                let equation = Equation::new(&blob_problem(&plate(), 0.1), mesh.frame()).unwrap();
                let solution =
                    equation.solve(&mesh, &Solver::new().operator(operator).accuracy(1e-6)).unwrap();
                (solution.density().to_vec(), solution.residual(&grid(&mesh)).unwrap())
            })
        });
        assert!(one == three, "{operator:?}");
    }
}
