//! The single-layer operator on its own, dense and matrix-free, and the flux on a fixed mesh.
//!
//!     cargo run --release --example assembly

use heatbem::assembly::{DenseMatrix, Equation, FastOperator, Problem, Solver};
use heatbem::mesh::{Boundary, Mesh, Split};

const END_TIME: f64 = 0.5;

fn largest(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().map(f64::abs).fold(0.0, f64::max)
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    // u = |x|² + 4t solves the heat equation, and has the flux 2 on the unit circle.
    let disk = Boundary::circle([0.0, 0.0], 1.0)?;
    let exact = |t: f64, [x, y]: [f64; 2]| x * x + y * y + 4.0 * t;
    let mut mesh = Mesh::new(&disk, END_TIME)?;
    for _ in 0..4 {
        mesh.refine_uniformly(Split::Both)?;
    }
    let problem = Problem::new(disk, END_TIME)?.initial(move |x| exact(0.0, x)).dirichlet(exact);

    let load = Equation::new(&problem, mesh.frame())?.load(&mesh)?;
    let flux = DenseMatrix::assemble(&mesh, 1.0, &Solver::new())?.solve(&load)?;
    let error = largest(flux.iter().map(|flux| flux - 2.0));
    println!("{} elements; the flux is within {error:.1e} of 2\n", mesh.len());
    assert!(error < 1e-4, "a constant flux should be found but for the error of the load");

    println!("accuracy  relative residual of that flux under the fast operator");
    for accuracy in [1e-3, 1e-6, 1e-9] {
        let product = FastOperator::new(&mesh, 1.0, accuracy)?.apply(&flux)?;
        let residual = largest(product.iter().zip(&load).map(|(a, b)| a - b)) / largest(load.iter().copied());
        println!("{accuracy:>8.0e}  {residual:.1e}");
    }
    Ok(())
}
