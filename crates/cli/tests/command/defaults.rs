//! Runs without flags, and what the last lines and the files show of their results.

use std::f64::consts::PI;
use std::fs;

use heatbem::Boundary;
use heatbem::solid::Surface;
use heatbem_formats::results::{self, State};

use crate::case::{CUBE, Case, SQUARE};

/// 1 − u in the middle of a slab, at t = 0.05. The square and the cube are products of slabs.
fn slab() -> f64 {
    let term = |k: f64| 4.0 / (k * PI) * (-k * k * PI * PI * 0.05).exp();
    term(1.0) - term(3.0) + term(5.0)
}

#[test]
fn without_flags_a_run_goes_to_a_thousandth_of_the_range() {
    let case = Case::new("default", "");
    for (method, flags) in
        [("direct", ""), ("indirect", "--no-report"), ("direct", "--degree 1 --matrix --no-report")]
    {
        case.pose(&format!(
            "method = '{method}'\ninitial = 20\n{}",
            SQUARE.replace("dirichlet = 1", "dirichlet = 100")
        ));
        let printed = case.solve(flags, 0).printed;
        assert!(
            printed.contains("to an accuracy of 0.1% of the range") && printed.contains("allowed 0.08"),
            "{printed}"
        );
        let probe = results::read_probes::<Boundary>(case.out("probes.csv")).unwrap()[0];
        let error = probe.error.unwrap();
        assert!((probe.u - (100.0 - 80.0 * slab().powi(2))).abs() <= error && error <= 0.08, "{probe:?}");
    }
    let size = case.element_count();
    case.solve("--degree 1 --mesh out/elements.csv --no-report", 0);
    assert_eq!(case.sizes(), [size]);
}

#[test]
fn in_three_dimensions_it_goes_to_a_hundredth() {
    let case = Case::new("default-solid", CUBE);
    assert!(case.solve("--no-report", 0).printed.contains("to an accuracy of 1% of the range"));
    let probe = results::read_probes::<Surface>(case.out("probes.csv")).unwrap()[0];
    let error = probe.error.unwrap();
    assert!((probe.u - (1.0 - slab().powi(3))).abs() <= error && error <= 0.01, "{probe:?}");
}

#[test]
fn each_flag_of_a_run_by_eta_asks_for_one_even_with_its_default_value() {
    let case = Case::new("by-eta", &SQUARE.replace("dirichlet = 1", "dirichlet = 0"));
    for flags in
        ["--until 2000", "--tolerance 1", "--refine anisotropic", "--parabolic", "--theta 0.9", "--hh2"]
    {
        let printed = case.solve(&format!("{flags} --no-report"), 0).printed;
        assert!(printed.contains("theta = 0.9") && !printed.contains("to an accuracy"), "{printed}");
    }
    assert!(case.solve("--no-report", 0).printed.contains("the accuracy is reached"));
    assert!(case.solve("--degree 7", 2).complaints.contains("add --until 2000"));
}

#[test]
fn a_default_accuracy_that_is_missed_fails_the_run() {
    // No side is held, so the rounding of the sums adds up like a leak, over a million million times the time of diffusion.
    let problem = "end_time = 1e12\nconductivity = 1\nheat_capacity = 1\ninitial = 0\nflux = 'x'\n\
                   domain.circle = { center = [0, 0], radius = 1 }";
    let case = Case::new("default-missed", problem);
    let complaints = case.solve("--no-report", 1).complaints;
    assert!(
        complaints.contains("the default accuracy") && complaints.contains("say so by --accuracy"),
        "{complaints}"
    );
    assert_eq!(case.status().state(), State::Failed);
}

#[test]
fn a_probe_does_not_fall_below_the_water_that_cools_it() {
    let problem = "end_time = 3600\nconductivity = 1.4\nheat_capacity = 2e6\ninitial = 800\n\
                   convection = { h = 5000, ambient = 20 }\ndomain.polygon = [[0, 0], [0.1, 0], [0.1, 0.04], [0, 0.04]]\n\
                   output = { probes = [[3600, 0.05, 0.02]], units = 'SI', field_window = [[0, 0], [0.01, 0.01]] }";
    let case = Case::new("quench", problem);
    case.solve("--accuracy 1", 0);
    // The series gives 20.00003.
    assert!((20.0..20.01).contains(&results::read_probes::<Boundary>(case.out("probes.csv")).unwrap()[0].u));
    assert!(fs::read_to_string(case.out("report.html")).unwrap().contains("t = 60 min"));
}

#[test]
fn on_a_corner_between_a_hot_and_a_cold_side_gradient_and_power_are_undetermined() {
    let hot_side = "output.probes = [[1, 0, 0], [1, 0.5, 0.5]]\n[[boundary]]\nsides = [0]\ndirichlet = 2";
    let case = Case::new("corner", &SQUARE.replace("output.probes = [[0.05, 0.5, 0.5]]", hot_side));
    let printed = case.solve("", 0).printed;
    let undetermined = |start: [&str; 2]| {
        let line = printed.lines().rfind(|line| line.split_whitespace().take(2).eq(start)).unwrap();
        line.matches("undetermined").count()
    };
    assert_eq!([["1", "0"], ["1", "0.5"], ["side", "0"]].map(undetermined), [2, 0, 2], "{printed}");
    let probes = results::read_probes::<Boundary>(case.out("probes.csv")).unwrap();
    assert!(probes[0].gradient.is_none() && probes[1].gradient.is_some());
    let report = fs::read_to_string(case.out("report.html")).unwrap();
    assert!(report.contains("<td>undetermined</td>") && report.contains("undetermined are left out"));
}
