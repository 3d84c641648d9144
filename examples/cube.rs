//! The smooth and the singular experiment of Gantner and van Venetië (arXiv:2108.03055, Section 4), on the unit cube.
//!
//!     cargo run --release --example cube                   # to 20,000 elements, in two minutes
//!     cargo run --release --example cube -- 50000
//!
//! The smooth solution is the heat kernel of a point outside the cube; the singular one has u_D = 1 and u₀ = 0.
//! It prints the decay rates of η over the last tenfold growth of the mesh beside the asymptotic ones, and writes a
//! plot of each experiment as SVG into `out/cube`. On the singular problem η rises at first: the residual's polynomials
//! miss its layer at t = 0 while the first interval is far longer than the cube takes to warm up.

use std::error::Error;
use std::process::ExitCode;
use std::{env, fs};

use heatbem::kernels::solid::heat_kernel;
use heatbem::solid::{Problem, Surface};
use heatbem::{Adaptive, Record, Refinement};
use heatbem_report::{ConvergencePlot, decay_rate};

const OUT: &str = "out/cube";

/// Equation (2.15) for constants in three dimensions, with the best scaling h_t = h_x^(6/5).
const OPTIMAL: f64 = 15.0 / 32.0;

const REFINEMENTS: [(&str, Refinement); 3] = [
    ("uniform", Refinement::Uniform),
    ("isotropic", Refinement::Isotropic),
    ("anisotropic", Refinement::Anisotropic),
];

/// Runs each refinement, for which `rates` has the asymptotic rate.
fn experiment(name: &str, problem: &Problem, rates: [f64; 3], until: usize) -> Result<(), Box<dyn Error>> {
    let mut plot = ConvergencePlot::new(&format!("{name} problem on the cube")).slope(OPTIMAL);
    for ((label, refinement), expected) in REFINEMENTS.into_iter().zip(rates) {
        let steps = Adaptive::solid(problem).refinement(refinement).until(until);
        let history =
            steps.map(|step| Ok(Record::from(&step?))).collect::<Result<Vec<_>, Box<dyn Error>>>()?;
        let points = || history.iter().map(|row| (row.elements, row.eta));
        let rate = decay_rate(points()).map_or("-".to_owned(), |rate| format!("{rate:.3}"));
        let Record { elements, eta, seconds, .. } = history.last().ok_or("the run had no step")?;
        println!("{name:<9} {label:<12} {elements:>7} {eta:>9.2e} {rate:>7} {expected:>7.3} {seconds:>8.1}");
        plot = plot.curve(label, points());
    }
    let written = fs::create_dir_all(OUT).and_then(|()| fs::write(format!("{OUT}/{name}.svg"), plot.svg()));
    Ok(written.map_err(|error| format!("cannot write into {OUT}: {error}"))?)
}

fn run(until: usize) -> Result<(), Box<dyn Error>> {
    let cube = Problem::new(Surface::cuboid([0.0; 3], [1.0; 3])?, 1.0)?;
    let smooth = cube.clone().dirichlet(|t, x| heat_kernel(t, x.iter().map(|x| (x - 2.0).powi(2)).sum()));
    println!("problem   refinement         N       eta    rate   limit  seconds");
    // With h_t = h_x the error goes like h^(5/4), and N like 1/h³.
    experiment("smooth", &smooth, [5.0 / 12.0, 5.0 / 12.0, OPTIMAL], until)?;
    // The flux is like 1/√t, which leaves an error of h_t^(1/4). One layer of isotropic elements has N = 1/h².
    experiment("singular", &cube.dirichlet_value(1.0), [1.0 / 12.0, 1.0 / 8.0, OPTIMAL], until)?;
    println!("\nThe plots are in {OUT}.");
    Ok(())
}

fn main() -> ExitCode {
    let Ok(until) = env::args().nth(1).map_or(Ok(20_000), |count| count.parse()) else {
        eprintln!("usage: cube [ELEMENTS]");
        return ExitCode::from(2);
    };
    if let Err(error) = run(until) {
        eprintln!("error: {error}");
        return ExitCode::FAILURE;
    }
    ExitCode::SUCCESS
}
