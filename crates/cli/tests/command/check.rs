//! `heatbem check`.

use std::process::Command;

use crate::case::{Case, SQUARE, run};

#[test]
fn check_lists_the_sides() {
    let case = Case::new("check", &format!("{SQUARE}boundary = [{{ sides = [2], dirichlet = '5*t' }}]"));
    let ended =
        run(Command::new(env!("CARGO_BIN_EXE_heatbem")).current_dir(&case.0).args(["check", "problem.toml"]));
    let words = ended.printed.split_whitespace().collect::<Vec<_>>().join(" ");
    assert_eq!(ended.code, Some(0));
    assert!(
        words.contains("dirichlet = 5*t on side 2")
            && words.contains("2 (1, 1) (0, 1) [0.5, 1] 1 straight side 2"),
        "{words}"
    );
}

#[test]
fn check_lists_the_sides_of_a_box() {
    let problem = "end_time = 1\ndirichlet = 'z'\ndomain.box = [[0, 0, 0], [1, 2, 3]]\nboundary = [{ sides = [5], flux = 0 }]";
    let case = Case::new("check-box", problem);
    let ended =
        run(Command::new(env!("CARGO_BIN_EXE_heatbem")).current_dir(&case.0).args(["check", "problem.toml"]));
    let words = ended.printed.split_whitespace().collect::<Vec<_>>().join(" ");
    assert_eq!(ended.code, Some(0));
    assert!(
        words.contains("area 22, volume 6") && words.contains("5 2 [0.5, 1, 3] 2 side 5 insulated"),
        "{words}"
    );
}

#[test]
fn the_first_line_states_the_defaults() {
    let printed = Case::new("defaults", SQUARE).solve("--until 1 --no-report", 0).printed;
    assert!(
        printed.lines().next().unwrap().contains("by default initial = 0 and diffusivity = 1"),
        "{printed}"
    );
}
