//! The problem files in `examples/problems`.

use std::collections::BTreeMap;
use std::f64::consts::PI;
use std::fs;
use std::path::Path;
use std::process::Command;

use heatbem::Boundary;
use heatbem::solid::Surface;
use heatbem_formats::AnyProblemFile;
use heatbem_formats::results::{self, ProbeRow, State};

use crate::case::{Case, run};

/// An estimate is no bound, but no error is twice as large.
const SLACK: f64 = 2.0;

#[derive(Clone, Copy, Debug)]
struct Estimate {
    value: f64,
    error: f64,
}

/// The temperature at each probe of the `problem`.
fn solve(case: &Case, problem: &Path, flags: &str) -> Vec<Estimate> {
    fn estimates<X>(rows: Vec<ProbeRow<X>>, probes: usize) -> Vec<Estimate> {
        assert_eq!(rows.len(), probes);
        rows.iter().map(|row| Estimate { value: row.u, error: row.error.unwrap() }).collect()
    }
    let mut command = Command::new(env!("CARGO_BIN_EXE_heatbem"));
    command.arg("solve").arg(problem).arg("--out").arg(case.out(""));
    let ended = run(command.args(["--memory", "2G"]).args(flags.split_whitespace()));
    assert_eq!(ended.code, Some(0), "{}: {}", problem.display(), ended.complaints);
    assert_eq!(case.status().state(), State::Finished);
    let table = case.out("probes.csv");
    match AnyProblemFile::read(problem).unwrap() {
        AnyProblemFile::Plane(file) => {
            estimates(results::read_probes::<Boundary>(table).unwrap(), file.output().probes().len())
        }
        AnyProblemFile::Solid(file) => {
            estimates(results::read_probes::<Surface>(table).unwrap(), file.output().probes().len())
        }
    }
}

/// The temperature at the one probe of each problem whose solution is known.
fn exact_temperatures() -> BTreeMap<&'static str, f64> {
    let term = |k: f64| 4.0 / (k * PI) * (-k * k * PI * PI * 0.05).exp();
    BTreeMap::from([
        ("singular", 1.0 - (term(1.0) - term(3.0) + term(5.0)).powi(2)),
        ("smooth", (-2.0 * PI * PI * 0.05).exp()),
        ("star", (-1.0f64).exp() * 0.5f64.sin()),
    ])
}

#[test]
fn every_example_problem_converges_within_its_errors() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/problems");
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let case = Case::new("examples", "");
    let mut exact = exact_temperatures();
    for problem in paths.filter(|path| path.extension() == Some("toml".as_ref())) {
        let name = problem.file_stem().unwrap().to_str().unwrap();
        let coarse = solve(&case, &problem, "--until 1");
        assert!(case.out("report.html").is_file(), "{name}");
        let fine = solve(&case, &problem, "--until 100 --degree 1 --no-report");
        for (coarse, fine) in coarse.iter().zip(&fine) {
            let agree = (coarse.value - fine.value).abs() <= SLACK * (coarse.error + fine.error);
            assert!(agree && fine.error < coarse.error, "{name}: {coarse:?}, then {fine:?}");
        }
        if let Some(exact) = exact.remove(name) {
            let Estimate { value, error } = fine[0];
            assert!((value - exact).abs() <= SLACK * error && error < 0.01, "{name}: {value} ± {error}");
        }
        if name == "cube" {
            // It has no probes. By t = 1 it has taken up all the heat that it can.
            let flows = results::read_heat_flow(case.out("heat_flow.csv")).unwrap();
            let heat: f64 = flows.iter().filter(|row| row.t1 == 1.0).map(|row| row.total).sum();
            assert!((heat - 1.0).abs() < 0.01, "{heat}");
        } else {
            assert!(!fine.is_empty(), "{name} has no probe to judge it by");
        }
    }
    assert!(exact.is_empty(), "not found: {exact:?}");
}
