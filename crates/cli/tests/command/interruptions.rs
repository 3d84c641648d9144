//! Runs that are killed or fail, and going on from them.

use std::fs;
use std::process::Command;

use heatbem_formats::results::State;

use crate::case::{Case, SQUARE, run};

#[test]
fn a_memory_budget_keeps_and_completes_the_last_step_that_fits() {
    let case = Case::new("memory", SQUARE);
    let ended = case.solve("--refine uniform --operator dense --memory 40M --until 1e6", 1);
    assert!(ended.complaints.contains("memory") && ended.printed.contains("--mesh"));
    assert!(case.status().state() == State::Failed && case.status().reason().contains("memory"));
    assert_eq!(case.sizes().last(), Some(&case.element_count()));
    assert!(["probes.csv", "heat_flow.csv", "report.html"].iter().all(|name| case.out(name).is_file()));
}

/// The step that the kill hits differs from run to run, so all of this must hold for any step.
#[test]
fn a_killed_run_leaves_a_step_of_an_undisturbed_one_and_goes_on_from_it() {
    let case = Case::new("kill", SQUARE);
    case.solve("--until 1 --matrix", 0);
    case.kill_at("", "4");
    assert_eq!(case.status().state(), State::Running);
    assert!(!case.out("report.html").exists() && !case.out("matrix.mtx").exists());
    let kept = case.element_count();
    let undisturbed = Case::new("undisturbed", SQUARE);
    undisturbed.solve(&format!("--until {kept} --no-report"), 0);
    assert!(case.snapshot()["elements.csv"] == undisturbed.snapshot()["elements.csv"], "{kept} elements");
    assert!(case.sizes().len() >= 5 && undisturbed.sizes().starts_with(&case.sizes()), "{:?}", case.sizes());

    case.solve(&format!("--mesh out/elements.csv --until {} --no-report", 2 * kept), 0);
    assert_eq!((case.status().state(), case.sizes()[0]), (State::Finished, kept));
    assert!(case.element_count() >= 2 * kept);
}

/// The two solves on one mesh differ by the solver's accuracy, a thousandth of η. That decides among the equal
/// indicators of a symmetric problem, so later meshes may differ in a few elements.
#[test]
fn going_on_from_any_step_converges_like_an_undisturbed_run() {
    let case = Case::new("going-on", SQUARE);
    case.solve("--until 1300 --no-report", 0);
    let undisturbed = case.history();
    assert!(undisturbed.len() > 15);
    for want in undisturbed.windows(3) {
        case.solve(&format!("--until {} --no-report", want[0].elements), 0);
        case.solve(&format!("--mesh out/elements.csv --until {} --no-report", want[1].elements * 11 / 10), 0);
        let got = case.history();
        assert_eq!((got.len(), got[0].elements), (3, want[0].elements));
        assert!((got[0].eta / want[0].eta - 1.0).abs() < 1e-3, "{:?} for {:?}", got[0], want[0]);
        for (got, want) in got.iter().zip(want) {
            let ratios = [got.elements as f64 / want.elements as f64, got.eta / want.eta];
            assert!(ratios.iter().all(|ratio| (ratio - 1.0).abs() < 0.02), "{got:?} for {want:?}");
        }
    }
}

#[test]
fn a_kill_in_the_first_step_leaves_the_mesh_that_it_started_from() {
    let case = Case::new("early-kill", SQUARE);
    case.solve("--until 300", 0);
    let kept = case.element_count();
    case.kill_at("--mesh out/elements.csv --hh2", "problem.toml:");
    assert_eq!(case.status().state(), State::Running);
    assert!(case.element_count() >= kept && !case.out("report.html").exists());
    case.solve("--mesh out/elements.csv --until 1", 0);
    assert!(!case.out("earlier-run").exists());
}

/// A limit on the size of files stands in for a full disk.
#[cfg(unix)]
#[test]
fn a_failed_write_keeps_the_last_whole_step() {
    let case = Case::new("full-disk", SQUARE);
    let script = "trap '' XFSZ; ulimit -f 16; exec \"$0\" solve problem.toml --out out --until 2000";
    let ended =
        run(Command::new("sh").current_dir(&case.0).args(["-c", script, env!("CARGO_BIN_EXE_heatbem")]));
    assert_eq!(ended.code, Some(1));
    assert!(ended.complaints.contains("error: cannot write out/elements.csv"), "{}", ended.complaints);
    assert_eq!(case.status().state(), State::Failed);
    assert_eq!(case.sizes().last(), Some(&case.element_count()));
    assert!(case.snapshot().keys().all(|name| !name.contains("partial")));
    let kept = case.element_count();
    // Small steps are written together, but the largest one that fits must be the one that is kept.
    case.solve(&format!("--mesh out/elements.csv --until {} --no-report", kept + 1), 0);
    assert!(case.sizes()[0] == kept && fs::metadata(case.out("elements.csv")).unwrap().len() > 16 * 512);
}

#[test]
fn a_failed_last_file_fails_the_run_and_its_report() {
    let case = Case::new("last-file", SQUARE);
    fs::create_dir_all(case.out("")).unwrap();
    fs::write(case.out("field"), "a file in the way of the folder").unwrap();
    assert!(case.solve("--until 1", 1).complaints.contains("field"));
    assert_eq!(case.status().state(), State::Failed);
    assert!(fs::read_to_string(case.out("report.html")).unwrap().contains("cannot create"));
}

#[test]
fn a_closed_pipe_does_not_end_the_run() {
    let case = Case::new("pipe", SQUARE);
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let ended = run(case.command("--until 300").stdout(writer));
    assert_eq!((ended.code, ended.complaints.as_str()), (Some(0), ""));
    assert_eq!(case.status().state(), State::Finished);
}
