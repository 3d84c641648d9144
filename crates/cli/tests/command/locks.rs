//! Result files that another program has open.

use std::fs;
use std::io::{BufRead, BufReader};
use std::process::Stdio;

use heatbem_formats::results::{self, State};

use crate::case::{Case, SQUARE};

/// A folder of a file's name stands in for a program that has the file open: both make a rename fail.
#[test]
fn results_that_stay_locked_are_kept_under_other_names() {
    let free = Case::new("not-locked", SQUARE);
    free.solve("--until 100", 0);
    let case = Case::new("locked", SQUARE);
    let locked = ["history.csv", "elements.csv", "probes.csv", "report.html", "field/temperature-0001.vtu"];
    locked.iter().for_each(|name| fs::create_dir_all(case.out(name)).unwrap());
    let complaints = case.solve("--until 100", 0).complaints;
    assert!(complaints.contains("read history.new-1.csv in its place"), "{complaints}");
    assert!(case.status().state() == State::Finished && case.status().reason().contains("history.new-1.csv"));
    assert_eq!(results::read_history(case.out("history.new-1.csv")).unwrap().len(), free.history().len());
    for name in ["elements.csv", "probes.csv", "field/temperature-0001.vtu"] {
        assert!(case.snapshot()[&name.replace('.', ".new-1.")] == free.snapshot()[name], "{name}");
    }
    assert!(fs::read_to_string(case.out("temperature.pvd")).unwrap().contains("temperature-0001.new-1.vtu"));

    locked.iter().for_each(|name| fs::remove_dir(case.out(name)).unwrap());
    assert_eq!(case.solve("--mesh out/elements.new-1.csv --until 1", 0).complaints, "");
    assert_eq!(case.sizes(), [free.element_count()]);
    assert!(case.snapshot().keys().eq(free.snapshot().keys()));
}

#[test]
fn a_file_that_becomes_free_catches_up_during_the_run() {
    let case = Case::new("unlocked", SQUARE);
    fs::create_dir_all(case.out("history.csv")).unwrap();
    let mut child = case.command("--until 1e9").stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines().map(Result::unwrap);
    let was_kept = lines.any(|line| line.starts_with("step")) && case.out("history.new-1.csv").is_file();
    fs::remove_dir(case.out("history.csv")).unwrap();
    let caught_up = lines.take(20).any(|_| !case.out("history.new-1.csv").exists());
    child.kill().unwrap();
    child.wait().unwrap();
    assert!(was_kept && caught_up && case.sizes()[0] == 4);
}

#[test]
fn earlier_results_that_cannot_be_moved_aside_do_not_stop_a_run() {
    let case = Case::new("locked-earlier", SQUARE);
    case.solve("--until 30 --matrix --no-report", 0);
    for name in ["history.csv", "matrix.mtx"] {
        fs::create_dir_all(case.out("earlier-run").join(name)).unwrap();
    }
    assert!(case.solve("--until 1 --no-report", 0).complaints.contains("cannot move"));
    assert!(case.sizes() == [4] && !case.out("matrix.mtx").exists());
}
