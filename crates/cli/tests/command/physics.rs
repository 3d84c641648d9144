//! Regions, powers and the heat balance.

use std::fs;

use heatbem_formats::results;

use crate::case::{Case, Ended, SQUARE};

/// A heated strip on a cooled plate. The source gives 8 · 0.1 · 0.5 = 0.4.
const HEATER: &str = "
end_time = 0.5
conductivity = 2
heat_capacity = 3
flux = 0
domain.polygon = [[0, 0], [1, 0], [1, 0.5], [0, 0.5]]
boundary = [{ sides = [0], convection = { h = 10, ambient = 0 } }]
output.probes = [[0.5, 0.2, 0.5]]

[[region]]
name = 'heater'
polygon = [[0, 0.25], [0.4, 0.25], [0.4, 0.5], [0, 0.5]]
conductivity = 20
heat_capacity = 1
source = 8
";

#[test]
fn a_jump_between_sides_is_mentioned() {
    let case = Case::new("jump", &format!("{SQUARE}boundary = [{{ sides = [0], dirichlet = 5 }}]"));
    assert!(case.solve("--until 1 --no-report", 0).complaints.contains("weighted"));
}

#[test]
fn the_heat_flow_between_a_hot_and_a_cold_side_has_no_finite_error() {
    let sides = "boundary = [{ sides = [0], dirichlet = 5 }]";
    let case = Case::new("infinite", &format!("conductivity = 1\nheat_capacity = 1\n{SQUARE}{sides}"));
    case.solve("--until 20 --no-report", 0);
    for row in results::read_heat_flow(case.out("heat_flow.csv")).unwrap() {
        let errors = [row.energy_error.unwrap(), row.power_error.unwrap()];
        assert_eq!(errors.map(f64::is_finite), [row.side == 2; 2], "{row:?}");
    }
}

#[test]
fn results_go_without_errors_if_those_do_not_fit_in_memory() {
    let case = Case::new("unestimated", &format!("conductivity = 1\nheat_capacity = 1\n{SQUARE}"));
    assert!(case.solve("--until 1 --memory 100k", 0).complaints.contains("could not be estimated"));
    let rows = results::read_heat_flow(case.out("heat_flow.csv")).unwrap();
    assert_eq!(rows.len(), 4);
    assert!(
        rows.iter().all(|row| row.energy.unwrap() > 0.0 && row.energy_error.or(row.power_error).is_none())
    );
    assert!(!case.has_errors("field/temperature-0000.vtu"));
}

/// The value and the error in the last cell of the printed row that starts with `name`.
fn estimate(printed: &str, name: &str) -> [f64; 2] {
    let row = printed.lines().find(|line| line.trim_start().starts_with(name)).unwrap();
    let (value, error) = row.rsplit("  ").next().unwrap().split_once(" ± ").unwrap();
    [value, error].map(|text| text.parse().unwrap())
}

#[test]
fn regions_get_powers_and_a_balance_in_the_terminal_and_the_report() {
    let case = Case::new("heater", HEATER);
    let Ended { printed, complaints, .. } = case.solve("--accuracy 1e-3", 0);
    assert_eq!(complaints, "");
    assert!(
        printed.contains("4 sides, 1 region") && printed.contains("side 3") && !printed.contains("side 4")
    );
    let ([cooled, first], [stored, second]) = (estimate(&printed, "side 0"), estimate(&printed, "stored"));
    assert!(cooled < -0.1 && (0.4 + cooled - stored).abs() <= first + second && second < 0.004, "{printed}");

    assert!(case.has_errors("surface.vtu") && case.has_errors("field/temperature-0000.vtu"));
    let report = fs::read_to_string(case.out("report.html")).unwrap();
    assert!(report.contains("R1: heater") && report.contains("Source in R1"));
    let tables = printed.lines().skip_while(|line| !line.starts_with("Heat flow"));
    for row in tables.filter(|line| line.starts_with("  ")) {
        let cells = row.split("  ").map(str::trim).filter(|cell| !cell.is_empty());
        cells.for_each(|cell| assert!(report.contains(&format!(">{cell}</t")), "{cell}"));
    }
    assert!(case.solve("--matrix", 2).complaints.contains("--matrix"));
}

#[test]
fn a_contact_is_shown_and_holds_back_the_heat() {
    let loose =
        Case::new("loose", &format!("{HEATER}\n[[contact]]\nbetween = ['heater', 0]\nconductance = 1e-20"));
    let printed = loose.solve("--accuracy 1e-3", 0).printed;
    let ([cooled, first], [stored, second]) = (estimate(&printed, "side 0"), estimate(&printed, "stored"));
    assert!(cooled.abs() <= first && (stored - 0.4).abs() <= second.max(1e-9), "{printed}");
    let report = fs::read_to_string(loose.out("report.html")).unwrap();
    assert!(report.contains("between no region and R1, conductance 1e-20"));
}

#[test]
fn a_run_with_regions_goes_on_from_its_mesh() {
    let case = Case::new("heater-on", HEATER);
    let first = case.solve("--until 100 --no-report", 0);
    let (size, eta) = (case.element_count(), case.history().last().unwrap().eta);
    // All data is 0 but the source, so the span that the error is held against is that of the solution.
    assert!(first.complaints.contains("of its span"), "{}", first.complaints);
    case.solve("--mesh out/elements.csv --until 300 --no-report", 0);
    let history = case.history();
    assert!(history[0].elements == size && (history[0].eta / eta - 1.0).abs() < 0.01);
    assert!(history[history.len() - 1].eta < eta);
}

#[test]
fn a_balance_that_does_not_close_gets_a_warning() {
    // The spot lies between the points of the quadrature, which then sees its heat come from nowhere.
    let spot =
        "flux = 0\nconductivity = 1\nheat_capacity = 1\ninitial = 'step(4e-4 - (x - 0.5)^2 - (y - 0.5)^2)'";
    let case = Case::new("spot", &SQUARE.replace("dirichlet = 1", spot));
    assert!(case.solve("--accuracy 1e-5 --no-report", 0).complaints.contains("heat balance does not close"));
}
