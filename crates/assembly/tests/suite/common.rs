//! Geometries and meshes that several tests use.

use std::f64::consts::PI;

use heatbem_assembly::{Equation, Problem, Solution, Solver};
use heatbem_mesh::{Boundary, Grid, Mesh, Outline, Point, Prism, Split};
use proptest::test_runner::{Config, RngSeed};

pub fn square() -> Boundary {
    Boundary::polygon(&[[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]]).unwrap()
}

pub fn pentagon() -> Boundary {
    Boundary::polygon(&[[0.0, 0.0], [1.25, 0.125], [1.5, 1.0], [0.625, 0.625], [-0.125, 0.875]]).unwrap()
}

pub fn disk() -> Boundary {
    Boundary::circle([0.5, 0.5], 0.5).unwrap()
}

pub fn wedge() -> Boundary {
    Boundary::polygon(&[[0.0, 0.0], [1.0, 0.0], [1.0, 4f64.to_radians().tan()]]).unwrap()
}

pub fn plate() -> Boundary {
    let rim = Outline::polygon(&[[0.0, 0.0], [0.0, 1.0], [2.0, 1.0], [2.0, 0.0]]).unwrap();
    Boundary::interior(rim, vec![Outline::circle([1.2, 0.5], 0.25).unwrap()]).unwrap()
}

pub fn quarter_disk() -> Boundary {
    let outline = Outline::with_arcs(&[[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]], &[0.0, 0.5 * PI, 0.0]).unwrap();
    Boundary::interior(outline, Vec::new()).unwrap()
}

pub fn flower() -> Boundary {
    let point = |s: f64| {
        let radius = 0.5 + 0.12 * (6.0 * PI * s).cos();
        [0.5 + radius * (2.0 * PI * s).cos(), 0.5 - radius * (2.0 * PI * s).sin()]
    };
    Boundary::interior(Outline::curve(point).unwrap(), Vec::new()).unwrap()
}

pub fn gear(sides: usize) -> Boundary {
    let vertex = |k: usize| {
        let (radius, angle) = (if k % 4 < 2 { 0.5 } else { 0.42 }, 2.0 * PI * k as f64 / sides as f64);
        [0.5 + radius * angle.cos(), 0.5 + radius * angle.sin()]
    };
    Boundary::polygon(&(0..sides).map(vertex).collect::<Vec<_>>()).unwrap()
}

pub fn uniform(boundary: &Boundary, end_time: f64, steps: usize) -> Mesh {
    let mut mesh = Mesh::new(boundary, end_time).unwrap();
    for _ in 0..steps {
        mesh.refine_uniformly(Split::Both).unwrap();
    }
    mesh
}

/// Splits the elements that `chosen` picks, so many times over.
pub fn grade(mesh: &mut Mesh, split: Split, times: usize, chosen: impl Fn(&Prism) -> bool) {
    for _ in 0..times {
        let marks: Vec<_> = (0..mesh.len()).filter(|&i| chosen(&mesh.prism(i))).map(|i| (i, split)).collect();
        mesh.refine(&marks).unwrap();
    }
}

pub fn largest_difference(a: &[f64], b: &[f64]) -> f64 {
    assert_eq!(a.len(), b.len());
    a.iter()
        .zip(b)
        .map(|(a, b)| (a - b).abs())
        .fold(0.0, |most: f64, next| if next <= most || most.is_nan() { most } else { next })
}

/// A seeded configuration of so many cases.
pub fn cases(cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(7),
        failure_persistence: None,
        max_shrink_iters: 0,
        ..Config::default()
    }
}

pub fn solve(problem: &Problem, mesh: &Mesh) -> Solution {
    Equation::new(problem, mesh.frame()).unwrap().solve(mesh, &Solver::new()).unwrap()
}

/// A solution of the heat equation: a Gaussian that spreads from (0.3, 0.4).
pub fn blob(t: f64, x: Point) -> f64 {
    (-((x[0] - 0.3).powi(2) + (x[1] - 0.4).powi(2)) / (4.0 * (t + 0.05))).exp() / (1.0 + 20.0 * t)
}

pub fn blob_gradient(t: f64, x: Point) -> [f64; 2] {
    [x[0] - 0.3, x[1] - 0.4].map(|r| -r / (2.0 * (t + 0.05)) * blob(t, x))
}

pub fn blob_problem(boundary: &Boundary, end_time: f64) -> Problem {
    Problem::new(boundary.clone(), end_time).unwrap().initial(|x| blob(0.0, x)).dirichlet(blob)
}

/// Nodes that come close to the edges, and lie on them.
pub fn grid(mesh: &Mesh) -> Grid {
    Grid::new(mesh.elements().to_vec(), vec![0.0, 0.01, 0.4, 1.0], vec![0.0, 0.02, 0.5, 0.9, 1.0]).unwrap()
}

/// The time, the side and its parameter at each point of `grid`.
pub fn points_of(mesh: &Mesh, grid: &Grid) -> Vec<(f64, usize, f64)> {
    let mut points = Vec::new();
    for prism in grid.cells().iter().map(|&cell| mesh.frame().prism(cell)) {
        for t in grid.time_nodes().iter().map(|u| prism.t0 + u * (prism.t1 - prism.t0)) {
            points.extend(
                grid.space_nodes().iter().map(|v| (t, prism.side, prism.s0 + v * (prism.s1 - prism.s0))),
            );
        }
    }
    points
}
