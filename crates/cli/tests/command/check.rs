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

#[test]
fn the_points_that_check_lists_choose_their_sides() {
    let check = |name: &str, problem: &str| {
        let case = Case::new(name, problem);
        run(Command::new(env!("CARGO_BIN_EXE_heatbem")).current_dir(&case.0).args(["check", "problem.toml"]))
            .printed
    };
    // Seven digits do not tell the faces of the first apart. The centre of the second's front is its inner corner.
    let sliver = "polygon = [[0, 0], [1, 0], [1, 3e-7], [0, 3e-7]]";
    let bracket = "boxes = [[[0, 0, 0], [2.618033988749895, 1, 1]], [[0, 0, 0], [1, 1, 2.618033988749895]]]";
    for (domain, count) in [(sliver, 4), (bracket, 8)] {
        let problem = format!("end_time = 1\ndirichlet = 0\ndomain.{domain}\n");
        let listed = check("check-points", &problem);
        let points: Vec<&str> =
            listed.lines().filter_map(|line| Some(&line[line.find('[')?..=line.find(']')?])).collect();
        assert_eq!(points.len(), count, "{listed}");
        let table = |(side, point)| format!("[[boundary]]\nat = [{point}]\ndirichlet = {side}\n");
        let chosen = check(
            "check-pasted",
            &(problem + &points.into_iter().enumerate().map(table).collect::<String>()),
        );
        assert!(
            (0..count).all(|side| chosen.contains(&format!("dirichlet = {side} on side {side}\n"))),
            "{chosen}"
        );
    }
}
