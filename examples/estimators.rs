//! The three estimators of one Galerkin solution, and where its error lies.
//!
//!     cargo run --release --example estimators

use heatbem::assembly::Equation;
use heatbem::estimators::{faermann, hh2};
use heatbem::mesh::Split;
use heatbem::{Boundary, Mesh, Method, Problem, Solver};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    // A cold square whose boundary is set to 1 at t = 0.
    let square = Boundary::polygon(&[[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]])?;
    let mut mesh = Mesh::new(&square, 1.0)?;
    let problem = Problem::new(square, 1.0)?.dirichlet_value(1.0).method(Method::Indirect);
    for _ in 0..3 {
        mesh.refine_uniformly(Split::Both)?;
    }
    let solver = Solver::default();
    let solution = Equation::new(&problem, mesh.frame())?.solve(&mesh, &solver)?;

    let indicators = faermann(&solution)?;
    let totals = indicators.totals();
    println!("{} elements", mesh.len());
    println!("eta     {:.4}  (space {:.4}, time {:.4})", totals.eta(), totals.eta_x(), totals.eta_t());
    println!("zeta    {:.4}  (space {:.4}, time {:.4})", totals.zeta(), totals.zeta_x(), totals.zeta_t());
    println!("h - h/2 {:.4}", hh2(&solution, &solver)?);

    let early = mesh.prisms().zip(indicators.eta_t()).filter(|(prism, _)| prism.t1 <= 0.25);
    let share = early.map(|(_, eta)| eta * eta).sum::<f64>() / totals.eta_t().powi(2);
    println!("{:.1}% of eta_t squared lies before t = 1/4: refine there, in time", 100.0 * share);
    Ok(())
}
