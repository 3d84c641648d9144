//! The estimators of Galerkin solutions against reference values.
//!
//! Each file in `data` holds a mesh, with the solution and the indicators on it. They come from the
//! residual in closed form, integrated on graded grids of over a thousand points an element.

mod common;

use std::f64::consts::PI;

use heatbem_assembly::{Equation, Method, Problem, Solver};
use heatbem_estimators::{Error, faermann};
use heatbem_mesh::{Boundary, MAX_LEVEL, Mesh, Point, Prism, Split};

const SQUARE: [Point; 4] = [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]];

fn problem(corners: &[Point], end_time: f64) -> Problem {
    Problem::new(Boundary::polygon(corners).unwrap(), end_time).unwrap().method(Method::Indirect)
}

fn norm(values: impl Iterator<Item = f64>) -> f64 {
    values.map(|value| value * value).sum::<f64>().sqrt()
}

fn check(problem: Problem, table: &str, hh2: f64) {
    let parse = |line: &str| line.split(',').map(|field| field.parse().unwrap()).collect();
    let rows: Vec<Vec<f64>> = table.lines().skip(1).map(parse).collect();
    let prisms: Vec<_> = rows.iter().map(|r| Prism::new(r[0] as usize, [r[1], r[2]], [r[3], r[4]])).collect();
    let mesh = Mesh::from_prisms(problem.boundary(), problem.end_time(), &prisms).unwrap();
    let row_of = |i| &rows[prisms.iter().position(|prism| *prism == mesh.prism(i)).unwrap()];
    let solver = Solver::default();
    let solution = Equation::new(&problem, mesh.frame()).unwrap().solve(&mesh, &solver).unwrap();

    let density = |i| row_of(i)[5];
    let error = norm((0..mesh.len()).map(|i| solution.density()[i] - density(i)));
    assert!(error < 1e-5 * norm((0..mesh.len()).map(density)), "the density is off by {error}");
    for (kind, computed) in common::vectors(&faermann(&solution).unwrap()).into_iter().enumerate() {
        let expected = |i| row_of(i)[6 + kind];
        let error =
            norm((0..mesh.len()).map(|i| computed[i] - expected(i))) / norm((0..mesh.len()).map(expected));
        assert!(error < 0.005, "indicator {kind} is off by {error}");
    }
    approx::assert_relative_eq!(
        heatbem_estimators::hh2(&solution, &solver).unwrap(),
        hh2,
        max_relative = 1e-5
    );
}

#[test]
fn singular() {
    check(problem(&SQUARE, 1.0).dirichlet_value(1.0), include_str!("data/singular.csv"), 0.428077214);
}

#[test]
fn mildly_singular() {
    check(problem(&SQUARE, 1.0).dirichlet(|t, _| t * t), include_str!("data/mild.csv"), 0.0532105111);
}

#[test]
fn smooth() {
    let problem = problem(&SQUARE, 1.0).initial(|[x, y]| (PI * x).sin() * (PI * y).sin());
    check(problem, include_str!("data/smooth.csv"), 0.0257321589);
}

#[test]
fn l_shape() {
    let corners =
        [[0, 0], [0, -1], [1, -1], [1, 0], [1, 1], [0, 1], [-1, 1], [-1, 0]].map(|p| p.map(f64::from));
    check(problem(&corners, 1.0).initial_value(1.0), include_str!("data/lshape.csv"), 0.511692832);
}

#[test]
fn pentagon() {
    let corners = [[0.0, 0.0], [1.25, 0.125], [1.5, 1.0], [0.625, 0.625], [-0.125, 0.875]];
    let problem = problem(&corners, 0.5).initial_value(1.0).dirichlet(|t, [x, y]| t * (1.0 + x) + y);
    check(problem, include_str!("data/pentagon.csv"), 0.220591492);
}

#[test]
fn h_h2_copes_with_elements_at_the_deepest_level() {
    let problem = problem(&SQUARE, 1.0).dirichlet(|t, _| t);
    let estimate = |levels| {
        let mut mesh = Mesh::new(problem.boundary(), 1.0).unwrap();
        for _ in 0..levels {
            let first = (0..mesh.len()).filter(|&i| mesh.prism(i).t0 == 0.0);
            mesh.refine(&first.map(|i| (i, Split::Time)).collect::<Vec<_>>()).unwrap();
        }
        let solution =
            Equation::new(&problem, mesh.frame()).unwrap().solve(&mesh, &Solver::default()).unwrap();
        heatbem_estimators::hh2(&solution, &Solver::default()).unwrap()
    };
    // The data vanishes at t = 0, so the last levels change nothing.
    approx::assert_relative_eq!(estimate(MAX_LEVEL), estimate(30), max_relative = 1e-5);
}

#[test]
fn h_h2_respects_the_memory_budget() {
    let problem = problem(&SQUARE, 1.0).dirichlet_value(1.0);
    let mesh = Mesh::new(problem.boundary(), 1.0).unwrap();
    let solution = Equation::new(&problem, mesh.frame()).unwrap().solve(&mesh, &Solver::default()).unwrap();
    let result = heatbem_estimators::hh2(&solution, &Solver::default().memory(100));
    assert!(
        matches!(result, Err(Error::Assembly(heatbem_assembly::Error::OutOfMemory { .. }))),
        "{result:?}"
    );
}
