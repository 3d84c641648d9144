//! What a higher degree gains: the rates of equation (2.15) of Gantner and van Venetië (arXiv:2108.03055) beside
//! those of the constants, and the error of a temperature against the time that it takes.
//!
//!     cargo run --release --example degrees
//!
//! It solves the paper's smooth problem, u = exp(−2π²t) sin πx sin πy on the unit square, and writes two plots into
//! `out/degrees`.

use std::error::Error;
use std::f64::consts::PI;
use std::fs;

use heatbem::{Adaptive, Boundary, Degree, Method, Problem, Step};
use heatbem_report::{ConvergencePlot, decay_rate};

const PROBES: [[f64; 3]; 3] = [[0.02, 0.3, 0.1], [0.05, 0.5, 0.4], [0.1, 0.8, 0.7]];

fn exact([t, x, y]: [f64; 3]) -> f64 {
    (-2.0 * PI * PI * t).exp() * (PI * x).sin() * (PI * y).sin()
}

/// The milliseconds up to the end of a step, and its largest true error at the probes.
fn time_and_error(step: &Step) -> Result<(usize, f64), Box<dyn Error>> {
    let errors = step
        .solution()
        .temperatures_at(&PROBES)?
        .into_iter()
        .zip(PROBES)
        .map(|(u, at)| (u - exact(at)).abs());
    Ok(((1e3 * step.seconds()).ceil() as usize, errors.fold(0.0, f64::max)))
}

/// The best rate of the error in the energy norm on anisotropic meshes, with the degree p in space and in time.
fn best_rate(p: f64) -> f64 {
    (p + 1.5) * (p + 1.25) / (2.0 * p + 2.75)
}

fn main() -> Result<(), Box<dyn Error>> {
    let square = Boundary::polygon(&[[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]])?;
    let problem = Problem::new(square, 1.0)?.method(Method::Indirect).initial(|[x, y]| exact([0.0, x, y]));
    let mut rates = ConvergencePlot::new("η against the elements");
    let mut times =
        ConvergencePlot::new("The error at three probes").against("milliseconds").quantity("true error");

    println!("degree  elements  rate of eta  best rate  error at the probes  seconds");
    for (p, until) in [(0, 20_000), (1, 4000), (2, 1500)] {
        let run = Adaptive::new(&problem).degree(Degree::new(p, p)?).until(until);
        let steps = run.collect::<Result<Vec<_>, _>>()?;
        let etas: Vec<_> = steps.iter().map(|step| (step.mesh().len(), step.eta())).collect();
        let errors = steps.iter().map(time_and_error).collect::<Result<Vec<_>, _>>()?;
        let (rate, best) = (decay_rate(etas.clone()).ok_or("too few steps for a rate")?, best_rate(p as f64));
        let (elements, (time, error)) = (etas[etas.len() - 1].0, errors[errors.len() - 1]);
        println!("{p:>6} {elements:>9} {rate:>12.3} {best:>10.3} {error:>20.1e} {:>8.2}", time as f64 / 1e3);
        rates = rates.curve(&format!("degree {p}"), etas).slope(best);
        times = times.curve(&format!("degree {p}"), errors);
    }

    // Each point is a run of its own, which refines for the probes and chooses its degree.
    let mut runs = Vec::new();
    for accuracy in [1e-3, 1e-5, 1e-7] {
        let last = Adaptive::new(&problem).probes(PROBES).field(false).accuracy(accuracy).last();
        let (time, error) = time_and_error(&last.ok_or("the run had no step")??)?;
        println!("to an accuracy of {accuracy:e}: {error:>28.1e} {:>8.2}", time as f64 / 1e3);
        runs.push((time, error));
    }
    runs.sort_by_key(|run| run.0);

    fs::create_dir_all("out/degrees")?;
    fs::write("out/degrees/rates.svg", rates.svg())?;
    fs::write("out/degrees/times.svg", times.curve("to an accuracy", runs).svg())?;
    println!("\nThe plots are in out/degrees.");
    Ok(())
}
