//! Curves over time, steady states, and the two ways of time.

use std::fs;

use heatbem::Boundary;
use heatbem_formats::results;

use crate::case::{CUBE, Case, SQUARE};

const WALL: &str = "
steady = true
conductivity = 2
flux = 0
domain.polygon = [[0, 0], [1, 0], [1, 1], [0, 1]]
boundary = [{ sides = [3], dirichlet = 100 }, { sides = [1], convection = { h = 2, ambient = 20 } }]
output.points = [[0.25, 0.5]]
";

#[test]
fn a_steady_state_has_no_times_and_one_row_for_each_side() {
    let case = Case::new("steady", WALL);
    let ended = case.solve("--accuracy 1e-6", 0);
    assert!(ended.printed.contains("steady state") && !ended.printed.contains("energy"), "{}", ended.printed);
    assert_eq!(ended.complaints, "");
    let probe = results::read_probes::<Boundary>(case.out("probes.csv")).unwrap()[0];
    assert!(probe.t.is_nan() && (probe.u - 90.0).abs() < 1e-6);
    let flows = results::read_heat_flow(case.out("heat_flow.csv")).unwrap();
    assert_eq!(flows.iter().map(|row| row.boundary.unwrap()).collect::<Vec<_>>(), [0, 2, 0, 1]);
    assert!(flows.iter().all(|row| row.t1.is_nan() && row.energy.is_none()));
    assert!((flows[3].power.unwrap() - 80.0).abs() <= flows[3].power_error.unwrap());
    assert!(case.element_count() >= 4);
    let report = fs::read_to_string(case.out("report.html")).unwrap();
    assert!(report.contains("steady state") && !report.contains("End time") && !report.contains("ρc = "));
}

#[test]
fn points_at_times_follow_the_probes_with_either_way_of_time() {
    let case = Case::new(
        "curves",
        &format!("{SQUARE}output.points = [[0.5, 0.5], [0.1, 0.2]]\noutput.times = {{ every = 0.1 }}"),
    );
    let [shifts, elements] = ["shifts", "elements"].map(|time| {
        let ended = case.solve(&format!("--relative-accuracy 1e-3 --no-report --time {time}"), 0);
        assert_eq!(ended.printed.contains(" shifts\n"), time == "shifts");
        results::read_probes::<Boundary>(case.out("probes.csv")).unwrap()
    });
    assert_eq!((shifts.len(), shifts[0].t, shifts[10].t, shifts[11].point), (21, 0.05, 1.0, [0.1, 0.2]));
    for (a, b) in shifts.iter().zip(&elements) {
        assert!(
            (a.u - b.u).abs() <= 1.5 * (a.error.unwrap() + b.error.unwrap()) && a.error.unwrap() <= 1e-3,
            "{a:?} {b:?}"
        );
    }
}

#[test]
fn a_source_that_ends_at_the_start_leaves_a_cooling_curve() {
    let problem = "
end_time = 1
conductivity = 1
heat_capacity = 1
initial = 'steady'
source = { table = [[0, 4], [0, 0], [1, 0]] }
dirichlet = 0
domain.circle = { center = [0, 0], radius = 1 }
output = { points = [[0, 0]], times = [0, 0.01] }
";
    let case = Case::new("cooling-curve", problem);
    assert_eq!(case.solve("--accuracy 1e-6", 0).complaints, "");
    // u = 1 − r² at first, and the centre falls at the rate of the source until it feels the rim.
    let probes = results::read_probes::<Boundary>(case.out("probes.csv")).unwrap();
    assert!((probes[0].u - 1.0).abs() < 1e-6 && (probes[1].u - 0.96).abs() < 1e-6, "{probes:?}");
}

#[test]
fn the_examples_of_shifts_give_what_their_physics_says() {
    let solve = |name: &str| {
        let file = format!("{}/tests/problems/shifts/{name}.toml", env!("CARGO_MANIFEST_DIR"));
        let case = Case::new(name, &fs::read_to_string(file).unwrap());
        case.solve("--no-report", 0);
        results::read_probes::<Boundary>(case.out("probes.csv")).unwrap()
    };
    // At first the chip keeps its heat.
    let first = solve("zth")[0];
    assert!((first.u / (first.t * 1000.0 / (0.008 * 0.0003 * 1.65e6)) - 1.0).abs() < 1e-3, "{first:?}");
    // Far from the floor the wall is one of layers, and the corner is colder.
    let [corner, wall] = solve("bridge")[..] else { panic!("the bridge has two probes") };
    let resistance = 1.0 / 7.7 + 0.2 / 2.3 + 0.15 / 0.035 + 1.0 / 25.0;
    assert!(
        (wall.u - (20.0 - 25.0 / 7.7 / resistance)).abs() < 0.3 && corner.u < wall.u - 2.0,
        "{corner:?} {wall:?}"
    );
}

#[test]
fn a_run_goes_on_from_the_mesh_of_shifts() {
    let case = Case::new("after-shifts", SQUARE);
    case.solve("--no-report", 0);
    let elements = case.element_count();
    case.solve("--no-report --mesh out/elements.csv --until 1", 0);
    assert_eq!(case.sizes(), [elements]);
}

#[test]
fn what_cannot_be_meant_is_refused_with_its_cause() {
    let curve = |times: &str| format!("{SQUARE}output.points = [[0.5, 0.5]]\n{times}");
    let cases = [
        (curve(""), "", "`points` needs `times`"),
        (curve("output.times = { every = 1e-9 }"), "", "the limit of 100000"),
        (curve("output.times = { every = 2 }"), "", "no time up to the end time"),
        (curve("output.times = { from = 0, per_decade = 2 }"), "", "with positive numbers"),
        (curve("output.times = [0.5, 3]"), "", "the time 3 is outside"),
        (format!("{SQUARE}output.relative_accuracy = 1"), "", "for 1%, write 0.01"),
        (format!("end_time = 5{WALL}"), "", "leave out `end_time`"),
        (format!("initial = 5{WALL}"), "", "leave out this `initial`"),
        (format!("{WALL}output.times = [1]"), "", "leave out `times`"),
        (WALL.replace("100", "'100 + t'"), "", "does not depend on time"),
        (WALL.replace("dirichlet", "flux").replace("h = 2", "h = 0"), "", "no steady or periodic state"),
        (WALL.into(), "--until 100", "cannot take a run by eta"),
        (
            SQUARE.replace("dirichlet = 1", "initial = 'periodic'\ndirichlet = 't'"),
            "",
            "the data does not repeat",
        ),
        (format!("method = 'indirect'{CUBE}"), "--time shifts", "the indirect one"),
        (format!("far_temperature = 5{CUBE}"), "", "outside a body"),
    ];
    let case = Case::new("curves-refused", "");
    for (problem, flags, cause) in cases {
        case.pose(&problem);
        let complaints = case.solve(flags, 2).complaints;
        assert!(complaints.contains(cause), "{complaints}");
    }
}
