//! Time and memory of whole adaptive runs against their size, as a table and as `out/scaling-*.svg`.
//!
//!     cargo bench --bench scaling                       # five problems to 100,000 elements
//!     cargo bench --bench scaling -- singular 1000000
//!
//! The peak memory is that of the process, so each problem runs in a process of its own. Only Linux reports it.

use std::process::{Command, Stdio};
use std::{env, fs};

use heatbem::Adaptive;
use heatbem_benches::{PROBLEMS, peak_bytes, problem};
use heatbem_report::{ConvergencePlot, decay_rate};

struct Row {
    elements: usize,
    eta: f64,
    seconds: f64,
    bytes: f64,
}

/// Prints a line for each step, for the parent process, and the progress for the user.
fn measure(name: &str, until: usize) {
    for step in Adaptive::new(&problem(name)).until(until).map(Result::unwrap) {
        let (elements, bytes) = (step.mesh().len(), peak_bytes().unwrap_or(f64::NAN));
        println!("{elements} {} {} {bytes}", step.eta(), step.seconds());
        if elements >= 1000 {
            let iterations = step.solution().iterations().unwrap_or(0);
            eprintln!(
                "{name:<9} {elements:>8} {:>10.3e} {iterations:>6} {:>9.2} {:>7.0}",
                step.eta(),
                step.seconds(),
                bytes / 1e6
            );
        }
    }
}

fn rows_of(name: &str, until: usize) -> Vec<Row> {
    let mut command = Command::new(env::current_exe().unwrap());
    let output =
        command.args(["measure", name, &until.to_string()]).stderr(Stdio::inherit()).output().unwrap();
    assert!(output.status.success(), "the run of {name} failed");
    let row = |line: &str| {
        let numbers: Vec<f64> = line.split(' ').map(|number| number.parse().unwrap()).collect();
        Row { elements: numbers[0] as usize, eta: numbers[1], seconds: numbers[2], bytes: numbers[3] }
    };
    String::from_utf8(output.stdout).unwrap().lines().map(row).filter(|row| row.elements >= 500).collect()
}

fn main() {
    let arguments: Vec<String> = env::args().skip(1).filter(|argument| argument != "--bench").collect();
    let until = arguments.iter().find_map(|argument| argument.parse().ok()).unwrap_or(100_000);
    let mut names: Vec<&str> =
        PROBLEMS.into_iter().filter(|name| arguments.iter().any(|argument| argument == name)).collect();
    if arguments.first().is_some_and(|first| first == "measure") {
        return measure(names[0], until);
    } else if names.is_empty() {
        names = PROBLEMS.to_vec();
    }
    eprintln!("problem   elements        eta  GMRES   seconds      MB");
    let runs: Vec<_> = names.iter().map(|name| (name, rows_of(name, until))).collect();

    println!(
        "\nOver the last tenfold growth:\nproblem   elements  seconds  time ~ N^  kB/element  rate of eta"
    );
    let (mut time, mut memory) =
        (ConvergencePlot::new("Time of the whole run"), ConvergencePlot::new("Peak memory"));
    for (name, rows) in &runs {
        let curve = |value: fn(&Row) -> f64| rows.iter().map(move |row| (row.elements, value(row)));
        let (rate, Some(last)) = (|value| decay_rate(curve(value)).unwrap_or(f64::NAN), rows.last()) else {
            continue;
        };
        let (growth, each) = (-rate(|row| row.seconds), last.bytes / last.elements as f64 / 1e3);
        println!(
            "{name:<9} {:>8} {:>8.1} {growth:>10.2} {each:>11.1} {:>12.3}",
            last.elements,
            last.seconds,
            rate(|row| row.eta)
        );
        time = time.curve(name, curve(|row| row.seconds));
        memory = memory.curve(name, curve(|row| row.bytes / 1e6));
    }
    let out = concat!(env!("CARGO_MANIFEST_DIR"), "/../out");
    fs::create_dir_all(out).unwrap();
    fs::write(format!("{out}/scaling-time.svg"), time.quantity("seconds").slope(-1.0).svg()).unwrap();
    fs::write(format!("{out}/scaling-memory.svg"), memory.quantity("MB").slope(-1.0).svg()).unwrap();
}
