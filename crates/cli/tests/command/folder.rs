//! What a run may replace in the output folder, and what it keeps.

use std::fs;
use std::path::Path;

use heatbem_formats::results::State;

use crate::case::{Case, SQUARE, files_in};

#[test]
fn stale_results_go_and_the_users_files_stay() {
    let case = Case::new("stale", SQUARE);
    case.solve("--until 10 --matrix", 0);
    for name in ["notes.txt", "field/mine.vtu", ".elements.csv.1.heatbem-partial"] {
        fs::write(case.out(name), "text").unwrap();
    }
    fs::write(case.0.join("problem.toml"), format!("method = 'indirect'{SQUARE}")).unwrap();
    case.solve("--until 1 --no-report", 0);
    let names: Vec<String> = case.snapshot().into_keys().map(|name| name.replace('\\', "/")).collect();
    assert_eq!(
        names,
        ["elements.csv", "field/mine.vtu", "history.csv", "notes.txt", "probes.csv", "status.toml"]
    );
}

#[test]
fn bad_input_exits_with_2_and_destroys_nothing() {
    let cases = [
        ("dirichlet = 1", "dirichlett = 1", "", "line 3: unknown key `dirichlett`"),
        ("dirichlet = 1", "dirichlet = 'sqrt(x - 0.5)'", "", "must be finite"),
        ("dirichlet = 1", "dirichlet = 'sqrt(x - 0.5)'", "--mesh out/elements.csv", "must be finite"),
        ("[1, 0], [1, 1]", "[1, 1], [1, 0]", "", "cross"),
        ("end_time = 1", "end_time = 1\noutput.field_vertices = 0", "", "[output]"),
        ("end_time = 1", "end_time = 3", "--mesh out/elements.csv", "elements.csv, line"),
        ("", "", "--mesh absent.csv", "absent.csv"),
        ("", "", "--theta 1.5", "(0, 1]"),
        ("", "", "--tolerance -1", "positive"),
        ("", "", "--until 0", "from 1 on"),
        ("", "", "--out problem.toml", "is a file"),
    ];
    let case = Case::new("bad-input", SQUARE);
    case.solve("--until 10", 0);
    let before = case.snapshot();
    for (old, new, flags, words) in cases {
        fs::write(case.0.join("problem.toml"), SQUARE.replace(old, new)).unwrap();
        let complaints = case.solve(flags, 2).complaints;
        assert!(complaints.contains(words), "`{words}` is not in: {complaints}");
        assert!(case.snapshot() == before, "{new} {flags}");
    }
    let fresh = Case::new("no-folder", &SQUARE.replace("dirichlet = 1", "dirichlet = 'sqrt(x - 0.5)'"));
    fresh.solve("", 2);
    assert!(!fresh.out("").exists());
}

const SERIES: &str = "t,value\n0,0\n1,1\n";

/// The square, with its temperature from the file `name`.
fn square_reading(name: &str, column: &str) -> String {
    SQUARE.replace(
        "dirichlet = 1",
        &format!("dirichlet = {{ file = '{name}', time = 't', value = '{column}' }}"),
    )
}

#[track_caller]
fn assert_refused(case: &Case, flags: &str, name: &str, reason: &str) {
    let before = case.snapshot();
    let complaints = case.solve(flags, 2).complaints.replace('\\', "/");
    assert!(complaints.contains(&format!("would replace out/{name}, {reason}")), "{complaints}");
    assert!(case.snapshot() == before, "{name}");
}

#[test]
fn a_run_does_not_replace_what_it_reads() {
    let case = Case::new("own-series", &square_reading("out/../out/history.csv", "value"));
    case.put("history.csv", SERIES);
    assert_refused(&case, "--until 1", "history.csv", "which it reads");

    let drawn = "domain.polygon = [[0, 0], [1, 0], [1, 1], [0, 1]]";
    let hole =
        "domain.polygon = [[-1, -1], [2, -1], [2, 2], [-1, 2]]\n[[domain.holes]]\nfile = 'out/probes.csv'";
    let case = Case::new("own-hole", &format!("{}{hole}", SQUARE.replace(drawn, "")));
    case.put("probes.csv", "x,y\n1,1\n1.5,1\n1,1.5\n");
    assert_refused(&case, "--until 1", "probes.csv", "which it reads");
}

#[test]
fn an_earlier_result_that_is_read_as_a_series_stays() {
    let case = Case::new("chained", &SQUARE.replace("[[0.05, 0.5, 0.5]]", "[[0, 0.5, 0.5], [1, 0.5, 0.5]]"));
    case.solve("--until 1 --no-report", 0);
    case.pose(&square_reading("out/probes.csv", "u"));
    assert_refused(&case, "--until 1", "probes.csv", "which it reads");
}

#[test]
fn the_users_file_with_the_name_of_a_result_is_never_replaced() {
    let names = [
        "status.toml",
        "history.csv",
        "elements.csv",
        "probes.csv",
        "heat_flow.csv",
        "matrix.mtx",
        "report.html",
        "surface.vtu",
        "temperature.pvd",
        "field/temperature-0001.vtu",
    ];
    let flags = "--until 1 --matrix";
    let used = Case::new("foreign-among-results", SQUARE);
    used.solve(flags, 0);
    for name in names {
        let fresh = Case::new("foreign-alone", SQUARE);
        let result = fs::read_to_string(used.out(name)).unwrap();
        for case in [&fresh, &used] {
            case.put(name, SERIES);
            assert_refused(case, flags, name, "which is not the result");
        }
        used.put(name, &result);
    }
    used.put("earlier-run/history.csv", SERIES);
    assert_refused(&used, flags, "earlier-run/history.csv", "which is not the result");
}

#[test]
fn the_users_file_that_is_not_in_the_way_stays() {
    let matrix = "%%MatrixMarket matrix array real general\n1 1\n5\n";
    let names = ["matrix.mtx", "report.html", "history.new-1.csv", "earlier-run/matrix.mtx"];
    let case = Case::new("beside", SQUARE);
    names.iter().for_each(|name| case.put(name, matrix));
    case.solve("--until 1 --no-report", 0);
    // With the history locked, the run looks for a substitute.
    fs::remove_file(case.out("history.csv")).unwrap();
    fs::create_dir(case.out("history.csv")).unwrap();
    case.solve("--until 1 --no-report", 0);
    assert!(case.out("history.new-2.csv").is_file());
    for name in names {
        assert_eq!(fs::read_to_string(case.out(name)).unwrap(), matrix, "{name}");
    }
}

#[test]
fn a_mesh_is_replaced_only_if_a_run_wrote_it() {
    let earlier = Case::new("mesh-source", SQUARE);
    earlier.solve("--until 10 --no-report", 0);
    let elements = fs::read_to_string(earlier.out("elements.csv")).unwrap();
    let case = Case::new("mesh-copy", SQUARE);
    let flags = "--mesh out/elements.csv --until 30 --no-report";

    let by_hand = "side,s0,s1,t0,t1\n0,0,1,0,1\n1,0,1,0,1\n2,0,1,0,1\n3,0,1,0,1\n";
    case.put("elements.csv", by_hand);
    assert_refused(&case, flags, "elements.csv", "which is not the result");

    case.put("elements.csv", &elements.replace(',', ";"));
    case.solve(flags, 0);
    assert!(case.sizes()[0] == earlier.element_count() && case.element_count() >= 30);
}

#[test]
fn a_finished_run_is_kept_until_another_succeeds() {
    let case = Case::new("kept", SQUARE);
    case.solve("--until 10 --matrix", 0);
    let finished = case.snapshot();
    let failing = "--tolerance 1e-9 --no-report";
    for (start, size) in [("--mesh out/elements.csv", 30), ("", 60)] {
        let complaints = case.solve(&format!("{failing} {start} --until {size}"), 1).complaints;
        assert!(complaints.contains("the last run that succeeded is kept in"), "{complaints}");
        assert!(case.status().state() == State::Failed && case.element_count() >= size);
        assert!(!case.out("report.html").exists() && !case.out("unfinished-run").exists());
        assert!(files_in(&case.out("earlier-run")) == finished);
    }

    let both = case.snapshot();
    case.pose(&SQUARE.replace("dirichlet = 1", "dirichlet = 'sqrt(x - 0.5)'"));
    case.solve("", 2);
    assert!(case.snapshot() == both);

    case.pose(SQUARE);
    case.kill_at("", "2");
    assert!(files_in(&case.out("earlier-run")) == finished);
    case.solve("--until 10 --matrix", 0);
    assert!(case.snapshot().keys().eq(finished.keys()) && !case.out("earlier-run").exists());
}

/// `tests/run-0.1.0` is what that release wrote. It never changes.
#[test]
fn a_folder_of_the_first_release_is_an_earlier_run() {
    let stored = files_in(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/run-0.1.0"));
    let case = Case::new("released", SQUARE);
    stored.iter().for_each(|(name, bytes)| case.put(name, str::from_utf8(bytes).unwrap()));
    assert_eq!(stored.len(), 10);
    case.solve("--mesh out/elements.csv --until 10 --no-report", 0);
    assert!(case.snapshot().keys().eq([
        "elements.csv",
        "heat_flow.csv",
        "history.csv",
        "probes.csv",
        "status.toml"
    ]));
}
