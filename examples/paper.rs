//! The experiments of Section 4 of Gantner and van Venetië, *Adaptive space-time BEM for the heat equation*
//! (arXiv:2108.03055): four problems, each with every refinement strategy that the paper tries on it.
//!
//!     cargo run --release --example paper                  # to 4,000 elements
//!     cargo run --release --example paper -- --full        # to 16,000 elements
//!     cargo run --release --example paper -- --until 500
//!
//! It prints the decay rates of η, ζ and h − h/2 over the last tenfold growth of the mesh beside the paper's
//! rate, which is asymptotic, and writes the plots and the adaptive mesh as SVG into `out/paper`.

use std::error::Error;
use std::f64::consts::PI;
use std::path::Path;
use std::process::ExitCode;
use std::{env, fs};

use heatbem::{Adaptive, Boundary, Method, Problem, Record, Refinement};
use heatbem_report::{ConvergencePlot, MeshPicture, TimeAxis, decay_rate};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

const OUT: &str = "out/paper";
const THETA: f64 = 0.9;

/// The size of the mesh that the paper shows for the singular problem.
const PICTURED_ELEMENTS: usize = 1391;

struct Strategy {
    name: &'static str,
    refinement: Refinement,
    /// Whether h_t is kept within a factor 2 of h_x².
    parabolic: bool,
}

const STRATEGIES: [Strategy; 5] = [
    Strategy { name: "uniform", refinement: Refinement::Uniform, parabolic: false },
    Strategy { name: "isotropic", refinement: Refinement::Isotropic, parabolic: false },
    Strategy { name: "anisotropic", refinement: Refinement::Anisotropic, parabolic: false },
    Strategy { name: "parabolic-uniform", refinement: Refinement::Uniform, parabolic: true },
    Strategy { name: "parabolic-adaptive", refinement: Refinement::Isotropic, parabolic: true },
];

struct Experiment {
    name: &'static str,
    problem: Problem,
    /// The paper's rates, in the order of `STRATEGIES`, for as many of them as it tries.
    rates: &'static [f64],
}

fn experiments() -> Result<[Experiment; 4]> {
    let on = |corners: &[[f64; 2]]| -> Result<Problem> {
        Ok(Problem::new(Boundary::polygon(corners)?, 1.0)?.method(Method::Indirect))
    };
    let square = on(&[[0., 0.], [1., 0.], [1., 1.], [0., 1.]])?;
    // The long sides are halved, so that the first mesh has eight elements of length 1.
    let l_shape = on(&[[0., 0.], [0., -1.], [1., -1.], [1., 0.], [1., 1.], [0., 1.], [-1., 1.], [-1., 0.]])?;
    const OPTIMAL: f64 = 15.0 / 22.0;
    Ok([
        Experiment {
            name: "smooth",
            problem: square.clone().initial(|[x, y]| (PI * x).sin() * (PI * y).sin()),
            rates: &[5.0 / 8.0, 5.0 / 8.0, OPTIMAL],
        },
        Experiment {
            name: "mild",
            problem: square.clone().dirichlet(|t, _| t * t),
            rates: &[1.0 / 3.0, 1.0 / 2.0, OPTIMAL],
        },
        Experiment {
            name: "singular",
            problem: square.dirichlet_value(1.0),
            rates: &[1.0 / 8.0, 1.0 / 4.0, OPTIMAL, 0.18, 0.4],
        },
        Experiment {
            name: "lshape",
            problem: l_shape.initial_value(1.0),
            rates: &[1.0 / 8.0, 1.0 / 4.0, OPTIMAL, 0.18, 0.45],
        },
    ])
}

/// Runs one strategy, prints its row of the table and writes its plot.
fn run(experiment: &Experiment, strategy: &Strategy, paper_rate: f64, until: usize) -> Result<()> {
    let adaptive = Adaptive::new(&experiment.problem)
        .refinement(strategy.refinement)
        .parabolic(strategy.parabolic)
        .theta(THETA)
        .hh2(true)
        .until(until);
    let (mut history, mut seconds) = (Vec::new(), 0.0);
    for step in adaptive {
        let step = step?;
        history.push(Record::from(&step));
        seconds = step.seconds();
    }

    let rate = |estimator: fn(&Record) -> Option<f64>| {
        let rate = decay_rate(history.iter().filter_map(|row| Some((row.elements, estimator(row)?))));
        rate.map_or("-".to_owned(), |rate| format!("{rate:.3}"))
    };
    println!(
        "{:<9} {:<19} {:>7} {paper_rate:>7.3} {:>7} {:>7} {:>7} {seconds:>8.1}",
        experiment.name,
        strategy.name,
        history.last().map_or(0, |row| row.elements),
        rate(|row| Some(row.eta)),
        rate(|row| row.hh2),
        rate(|row| Some(row.zeta)),
    );

    let title = format!("{} problem, {} refinement", experiment.name, strategy.name.replace('-', " "));
    let plot = ConvergencePlot::new(&title).history(&history).slope(paper_rate);
    save(&format!("{}-{}.svg", experiment.name, strategy.name), &plot.svg())
}

/// Draws the anisotropic mesh whose size is nearest to that in the paper's picture.
fn draw_mesh(problem: &Problem, until: usize) -> Result<()> {
    let adaptive = Adaptive::new(problem).theta(THETA).until(until.min(PICTURED_ELEMENTS));
    let steps = adaptive.collect::<std::result::Result<Vec<_>, _>>()?;
    let meshes = steps.iter().map(|step| step.mesh());
    let mesh =
        meshes.min_by_key(|mesh| mesh.len().abs_diff(PICTURED_ELEMENTS)).ok_or("the run had no step")?;
    save("singular-mesh.svg", &MeshPicture::new(mesh).svg()?)?;
    save("singular-mesh-log.svg", &MeshPicture::new(mesh).time_axis(TimeAxis::Logarithmic).svg()?)
}

fn save(name: &str, svg: &str) -> Result<()> {
    let path = Path::new(OUT).join(name);
    let written = fs::create_dir_all(OUT).and_then(|()| fs::write(&path, svg));
    Ok(written.map_err(|error| format!("cannot write {}: {error}", path.display()))?)
}

/// The number of elements at which each run stops, from the command line.
fn size() -> Option<usize> {
    let arguments: Vec<_> = env::args().skip(1).collect();
    match arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        [] => Some(4000),
        ["--full"] => Some(16_000),
        ["--until", count] => count.parse().ok().filter(|&count| count > 0),
        _ => None,
    }
}

fn run_all(until: usize) -> Result<()> {
    println!("Rates r of N^-r over the last tenfold growth of N, with theta = {THETA}\n");
    println!("problem   refinement                N   paper     eta   h-h/2    zeta  seconds");
    for experiment in experiments()? {
        for (strategy, &rate) in STRATEGIES.iter().zip(experiment.rates) {
            run(&experiment, strategy, rate, until)?;
        }
        if experiment.name == "singular" {
            draw_mesh(&experiment.problem, until)?;
        }
    }
    println!("\nAs in the paper, zeta need not fall on the last two problems without parabolic scaling.");
    println!("The plots and the mesh are in {OUT}.");
    Ok(())
}

fn main() -> ExitCode {
    let Some(until) = size() else {
        eprintln!("usage: paper [--full | --until ELEMENTS]");
        return ExitCode::from(2);
    };
    if let Err(error) = run_all(until) {
        eprintln!("error: {error}");
        return ExitCode::FAILURE;
    }
    ExitCode::SUCCESS
}
