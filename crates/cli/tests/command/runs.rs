//! Runs in the plane: their flags, their results and how they end.

use std::f64::consts::PI;
use std::fs;

use heatbem::Boundary;
use heatbem_formats::results::{self, State};

use crate::case::{Case, SQUARE};

#[test]
fn a_run_gives_the_fourier_series_and_all_files() {
    let case = Case::new("whole", SQUARE);
    let ended = case.solve("--until 300", 0);
    assert_eq!(ended.complaints, "");
    assert_eq!(case.status().state(), State::Finished);
    let sizes = case.sizes();
    assert!(sizes[0] == 4 && sizes[sizes.len() - 2] < 300 && case.element_count() >= 300);
    let column =
        ended.printed.lines().filter_map(|line| line.split_whitespace().nth(1)?.parse::<usize>().ok());
    assert_eq!(column.skip(1).collect::<Vec<_>>(), sizes);

    // In the middle of a slab, 1 − u is the sum of ±4/(kπ) exp(−k²π²t) over odd k; the square is a product.
    let term = |k: f64| 4.0 / (k * PI) * (-k * k * PI * PI * 0.05).exp();
    let want = 1.0 - (term(1.0) - term(3.0) + term(5.0)).powi(2);
    assert!((results::read_probes::<Boundary>(case.out("probes.csv")).unwrap()[0].u - want).abs() < 5e-3);
    // By t = 1 the square has taken up all the heat that it can.
    let flows = results::read_heat_flow(case.out("heat_flow.csv")).unwrap();
    assert!((flows.iter().filter(|row| row.t1 == 1.0).map(|row| row.total).sum::<f64>() - 1.0).abs() < 5e-3);
    for name in ["report.html", "surface.vtu", "temperature.pvd", "field/temperature-0000.vtu"] {
        assert!(case.out(name).is_file(), "{name}");
    }
}

#[test]
fn an_accuracy_comes_from_the_flag_or_the_file_and_any_stop_overrides_the_file() {
    let case = Case::new("accuracy", &format!("{SQUARE}output.accuracy = 1e-5"));
    let term = |k: f64| 4.0 / (k * PI) * (-k * k * PI * PI * 0.05).exp();
    let want = 1.0 - (term(1.0) - term(3.0) + term(5.0) - term(7.0)).powi(2);
    for (flags, allowed, most) in [
        ("", Some(1e-5), 1e-5),
        ("--accuracy 1e-2", Some(1e-2), 1e-2),
        ("--until 100 --degree 1,0", None, 0.1),
    ] {
        let ended = case.solve(flags, 0);
        let (probe, row) = (
            results::read_probes::<Boundary>(case.out("probes.csv")).unwrap()[0],
            case.history().pop().unwrap(),
        );
        let error = probe.error.unwrap();
        assert!((probe.u - want).abs() <= error && error <= most, "{flags}: {error:e}");
        let stated = ended.printed.split_once("allowed ").and_then(|(_, rest)| rest.split_once(')'));
        assert_eq!(stated.map(|(figure, _)| figure.parse().unwrap()), allowed, "{flags}");

        assert!(
            row.error == Some(error)
                && row.unknowns > row.elements
                && row.eta.is_nan() != flags.contains("until")
        );
        assert!(
            ended.printed.contains(" ± ") && ended.complaints.is_empty(),
            "{flags}: {}",
            ended.complaints
        );
        assert!(!fs::read_to_string(case.out("report.html")).unwrap().contains("NaN"));
        assert!(
            results::read_elements(case.out("elements.csv"))
                .unwrap()
                .iter()
                .all(|row| (row.u.unwrap() - 1.0).abs() < 1e-12)
        );
    }
    // Any run goes on from the mesh of any other.
    case.solve("--mesh out/elements.csv --no-report", 0);
    let size = case.element_count();
    case.solve("--mesh out/elements.csv --no-report", 0);
    assert_eq!(case.sizes(), [size]);
    case.solve("--mesh out/elements.csv --until 1 --no-report", 0);
    assert_eq!(case.sizes(), [size]);
}

#[test]
fn an_accuracy_that_is_not_reached_fails_with_its_results() {
    let case = Case::new("unreached", SQUARE);
    let ended = case.solve("--accuracy 1e-9 --until 1 --no-report", 1);
    assert!(
        ended.complaints.contains("the accuracy 1e-9 is not reached")
            && case.status().state() == State::Failed
    );
    assert!(results::read_probes::<Boundary>(case.out("probes.csv")).unwrap()[0].error > Some(1e-9));
    for (flags, cause) in [
        ("--accuracy 0", "positive"),
        ("--accuracy -1", "positive"),
        ("--degree 8", "at most 7"),
        ("--accuracy 1 --degree 7", "at most 6"),
    ] {
        assert!(case.solve(flags, 2).complaints.contains(cause), "{flags}");
    }
}

#[test]
fn a_large_error_is_told_with_its_remedy_and_missing_probes_are_chosen() {
    let case = Case::new("coarse", &SQUARE.replace("output.probes = [[0.05, 0.5, 0.5]]", ""));
    let ended = case.solve("--until 1", 0);
    assert!(
        ended.complaints.contains("--accuracy 0.001") && ended.printed.contains("Finished with a warning")
    );
    assert!(fs::read_to_string(case.out("report.html")).unwrap().contains("--accuracy 0.001"));
    assert!(case.solve("--accuracy 0.001 --no-report", 0).complaints.contains("no probes"));
    let probes = results::read_probes::<Boundary>(case.out("probes.csv")).unwrap();
    assert!(probes.len() > 3 && probes.iter().all(|row| row.error < Some(0.001)));
}

#[test]
fn flags_reach_the_solver() {
    let case = Case::new("flags", SQUARE);
    case.solve("--refine uniform --hh2 --matrix --until 16 --operator dense --no-report", 0);
    assert_eq!(case.sizes(), [4, 16]);
    assert!(case.history().iter().all(|row| row.hh2 > Some(0.0)));
    let matrix = results::read_matrix(case.out("matrix.mtx")).unwrap();
    let elements = results::read_elements(case.out("elements.csv")).unwrap();
    for (i, j) in (0..16).flat_map(|i| (0..16).map(move |j| (i, j))) {
        assert_eq!(matrix[i][j] > 0.0, elements[i].prism.t1 > elements[j].prism.t0, "causality at {i}, {j}");
    }

    case.solve("--refine uniform --parabolic --until 30 --no-report", 0);
    assert_eq!(case.sizes(), [4, 32]);
    case.solve("--refine isotropic --theta 1 --until 60 --no-report", 0);
    assert_eq!(case.sizes(), [4, 16, 64]);
    assert!(case.solve("--operator fast --until 1 --no-report", 0).printed.contains("fast"));
}

#[test]
fn the_number_of_threads_changes_no_bit() {
    let case = Case::new("threads", SQUARE);
    let elements = ["1", "3"].map(|threads| {
        case.solve(&format!("--until 200 --no-report --threads {threads}"), 0);
        fs::read(case.out("elements.csv")).unwrap()
    });
    assert!(elements[0] == elements[1]);
}

#[test]
fn a_tolerance_is_reached_or_the_run_fails() {
    let case = Case::new("tolerance", SQUARE);
    case.solve("--tolerance 0.2 --no-report", 0);
    let history = case.history();
    assert_eq!(history.iter().position(|row| row.eta <= 0.2), Some(history.len() - 1));

    let ended = case.solve("--tolerance 1e-9 --until 20", 1);
    assert!(ended.complaints.contains("not reached") && !ended.printed.contains("Finished"));
    assert_eq!(case.status().state(), State::Failed);
    assert!(fs::read_to_string(case.out("report.html")).unwrap().contains("is not reached"));
}

#[test]
fn data_that_is_not_resolved_is_never_called_exact() {
    let problem =
        "end_time = 1\ndirichlet = '0.3 < t < 0.3 + 1e-13'\ndomain.circle = { center = [0, 0], radius = 1 }";
    for flags in ["--no-report", "--until 2000 --no-report"] {
        assert!(Case::new("unresolved", problem).solve(flags, 1).complaints.contains("not resolved"));
    }
}

#[test]
fn zero_data_ends_at_once() {
    let case = Case::new("zero", &SQUARE.replace("dirichlet = 1", "dirichlet = 0"));
    case.solve("--tolerance 1e-30", 0);
    assert_eq!(case.sizes(), [4]);
}
