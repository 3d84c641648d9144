//! A formulation of your own, with `heatbem-mesh` and `heatbem-operators` alone: a Neumann problem by the hypersingular
//! operator, solved by an iteration of your own.
//!
//!     cargo run --release --example own_formulation
//!
//! The flux φ = ∂u/∂n is given on an L-shape. The temperature w on its boundary solves D w = (½ − K′) φ, and inside
//! u = Vφ − Kw. The exact u is the heat kernel of a source in the notch.

use std::error::Error;
use std::f64::consts::PI;

use heatbem_mesh::{Boundary, Mesh, Point, Split};
use heatbem_operators::{
    BoundaryPoint, ContinuousSpace, Degree, HypersingularPreconditioner, Layer, LayerOperator, Mass, Probes,
    Workspace,
};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

const DIFFUSIVITY: f64 = 0.5;
const END_TIME: f64 = 1.0;
const SOURCE: Point = [1.75, 1.75];
/// Each `[t, x, y]`. The last is a millionth from a side.
const PROBES: [[f64; 3]; 4] = [[0.4, 0.9, 0.9], [1.0, 0.5, 0.5], [0.7, 1.5, 0.5], [0.6, 0.999_999, 1.6]];
/// The accuracy of the operators, and the factor by which the iteration reduces its residual.
const ACCURACY: f64 = 1e-8;

fn exact(t: f64, [x, y]: Point) -> f64 {
    let spread = 4.0 * DIFFUSIVITY * t;
    (-((x - SOURCE[0]).powi(2) + (y - SOURCE[1]).powi(2)) / spread).exp() / (PI * spread)
}

fn exact_flux(BoundaryPoint { t, x, normal, .. }: BoundaryPoint<2>) -> f64 {
    let along_normal = (x[0] - SOURCE[0]) * normal[0] + (x[1] - SOURCE[1]) * normal[1];
    -along_normal / (2.0 * DIFFUSIVITY * t) * exact(t, x)
}

#[derive(Debug)]
struct Outcome {
    unknowns: usize,
    iterations: usize,
    /// The largest relative error at the probes.
    error: f64,
}

fn solve(mesh: &Mesh) -> Result<Outcome> {
    let workspace = Workspace::new(mesh.frame(), DIFFUSIVITY)?;
    let space = ContinuousSpace::new(&workspace, mesh, Degree::new(1, 1)?)?;
    let broken = space.broken();
    let operator = |layer| LayerOperator::new(layer, broken, broken).map(|own| own.accuracy(ACCURACY));

    // (½ − K′) φ.
    let flux = broken.project(exact_flux)?;
    let mut load = scaled(0.5, &Mass::new(broken, broken)?.apply(&flux)?);
    add_scaled(&mut load, -1.0, &operator(Layer::AdjointDouble)?.apply(&flux)?);

    // P D w = P (½ − K′) φ among the continuous functions.
    let hypersingular = operator(Layer::Hypersingular)?.fast()?;
    let preconditioner = HypersingularPreconditioner::new(&space)?;
    let precondition = |load: &[f64]| Ok(preconditioner.apply(&space.restrict(load)?)?);
    let matrix = |w: &[f64]| precondition(&hypersingular.apply(&space.embed(w)?)?);
    let (trace, iterations) = conjugate_residuals(matrix, precondition(&load)?)?;

    // Vφ − Kw.
    let inside =
        Probes::new(&workspace, &PROBES)?.temperatures((broken, &flux), (broken, &space.embed(&trace)?))?;
    let errors = PROBES.iter().zip(inside).map(|(&[t, x, y], u)| (u / exact(t, [x, y]) - 1.0).abs());
    Ok(Outcome { unknowns: space.len(), iterations, error: errors.fold(0.0, f64::max) })
}

/// The generalized conjugate residual method: the x with `matrix`(x) = `load`, and the number of steps.
fn conjugate_residuals(
    matrix: impl Fn(&[f64]) -> Result<Vec<f64>>,
    load: Vec<f64>,
) -> Result<(Vec<f64>, usize)> {
    let goal = ACCURACY * norm(&load);
    let (mut solution, mut residual) = (vec![0.0; load.len()], load);
    // Directions with their images, which are orthonormal.
    let mut known: Vec<(Vec<f64>, Vec<f64>)> = Vec::new();
    for steps in 0..100 {
        if norm(&residual) <= goal {
            return Ok((solution, steps));
        }
        let (mut direction, mut image) = (residual.clone(), matrix(&residual)?);
        for (earlier, earlier_image) in &known {
            let share = dot(&image, earlier_image);
            add_scaled(&mut direction, -share, earlier);
            add_scaled(&mut image, -share, earlier_image);
        }
        let factor = norm(&image).recip();
        let (direction, image) = (scaled(factor, &direction), scaled(factor, &image));
        let step = dot(&residual, &image);
        add_scaled(&mut solution, step, &direction);
        add_scaled(&mut residual, -step, &image);
        known.push((direction, image));
    }
    Err("the iteration has not converged".into())
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

fn norm(a: &[f64]) -> f64 {
    dot(a, a).sqrt()
}

fn scaled(factor: f64, values: &[f64]) -> Vec<f64> {
    values.iter().map(|value| factor * value).collect()
}

fn add_scaled(sum: &mut [f64], factor: f64, values: &[f64]) {
    sum.iter_mut().zip(values).for_each(|(sum, value)| *sum += factor * value);
}

/// Solves on uniformly refined meshes, until one has at least so many `unknowns`.
fn study(unknowns: usize) -> Result<Vec<Outcome>> {
    // Its eight sides have the same length.
    let corners = [[0, 0], [1, 0], [2, 0], [2, 1], [1, 1], [1, 2], [0, 2], [0, 1]];
    let mut mesh = Mesh::new(&Boundary::polygon(&corners.map(|x| x.map(f64::from)))?, END_TIME)?;
    let mut outcomes: Vec<Outcome> = Vec::new();
    println!("{:>8} {:>10} {:>12}", "unknowns", "iterations", "error inside");
    while outcomes.last().is_none_or(|last| last.unknowns < unknowns) {
        mesh.refine_uniformly(Split::Both)?;
        let outcome = solve(&mesh)?;
        println!("{:>8} {:>10} {:>12.1e}", outcome.unknowns, outcome.iterations, outcome.error);
        outcomes.push(outcome);
    }
    Ok(outcomes)
}

fn main() -> Result<()> {
    study(50_000).map(drop)
}

#[test]
fn the_error_falls_and_the_iterations_grow_at_most_logarithmically() {
    let outcomes = study(4000).unwrap();
    // Each mesh has four times the unknowns of the one before.
    for pair in outcomes.windows(2) {
        assert!(pair[1].iterations <= pair[0].iterations + 2, "{outcomes:?}");
        assert!(pair[1].error < 0.5 * pair[0].error, "{outcomes:?}");
    }
    let last = &outcomes[outcomes.len() - 1];
    assert!(outcomes.len() == 4 && last.iterations <= 20 && last.error < 1e-3, "{outcomes:?}");
}
