//! No pulse or patch of a formula is missed. The indirect method's load is the integral of the data, which is
//! compared with its closed form.

use std::f64::consts::PI;

use heatbem::assembly::Equation;
use heatbem::{Mesh, Solver};
use heatbem_formats::ProblemFile;

const SQUARE: &str = "polygon = [[0, 0], [1, 0], [1, 1], [0, 1]]";
const DISK: &str = "circle = { center = [0, 0], radius = 1 }";

/// The integral of `formula` over side 0 up to t = 100, and the error that the equation owns up to.
fn integral(domain: &str, formula: &str) -> (f64, f64) {
    let text = format!(
        "end_time = 100\ninitial = 0\ndiffusivity = 1\ndirichlet = 0\nmethod = 'indirect'\nbaseline = 0\ndomain.{domain}\n\
         [[boundary]]\nsides = [0]\ndirichlet = '{formula}'"
    );
    let file = ProblemFile::parse("pulse.toml", text).unwrap();
    let mesh = Mesh::new(file.problem().boundary(), 100.0).unwrap();
    let equation = Equation::new(file.problem(), mesh.frame()).unwrap();
    (equation.load(&mesh).unwrap().iter().sum(), equation.data_error())
}

#[track_caller]
fn assert_resolved(domain: &str, cases: &[(&str, f64)]) {
    for &(formula, expected) in cases {
        let (found, error) = integral(domain, formula);
        assert!((found / expected - 1.0).abs() < 1e-5, "{formula}: {found:e}, not {expected:e}");
        assert!(error < 1e-6, "{formula}: {error:e}");
    }
}

#[test]
fn pulses_of_every_spelling_are_found() {
    let (w, root) = (1e-4, PI.sqrt());
    let cases = [
        ("37.3 < t < 37.31", 0.01),
        ("step(t - 37.3) - step(t - 37.3001)", w),
        ("if(abs(t - 50) < 5e-5, x - 0.25, 0)", 0.25 * w),
        ("not (t < 61.7 or t > 61.7001)", w),
        ("floor(t*1e4) == 123456", w),
        ("max(0, 1 - abs(t - 71.3)/1e-4)", w),
        ("clamp(1e4*(t - 9.1), 0, 1) - clamp(1e4*(t - 9.1001), 0, 1)", w),
        ("exp(-((t - 37.3)/1e-4)^2)", w * root),
        ("2^(-abs(t - 37.3)/1e-4)", 2.0 * w / 2f64.ln()),
        ("1/cosh((t - 37.3)/1e-4)", w * PI),
        ("1/(1 + ((t - 37.3)/1e-4)^2)^2", w * PI / 2.0),
        ("erf((t - 3.3)/1e-5) - tanh((t - 3.3001)/1e-5)", 2.0 * w),
        ("sin(pi*t/100 + 0.3)^1e8 * (t < 80)", 100.0 * (2e-8 / PI).sqrt()),
        ("mod(t, 10) > 9.9999", 10.0 * w),
        ("sin(t/10) + 1e4*(37.3 < t < 37.3001)", 11.0 - 10.0 * 10f64.cos()),
    ];
    assert_resolved(SQUARE, &cases);
}

#[test]
fn patches_are_found_on_straight_and_curved_sides() {
    let cases = [
        ("abs(x - 0.377) < 1e-6", 2e-4),
        ("(0.61 < x < 0.6101) * (37.3 < t < 37.31)", 1e-6),
        ("exp(-((x - 0.3)/1e-5)^2 - ((t - 20)/1e-3)^2)", 1e-8 * PI),
    ];
    assert_resolved(SQUARE, &cases);
    assert_resolved(DISK, &[("abs(atan2(y, x) - 2) < 1e-6", 2e-4), ("hypot(x - 0.6, y + 0.8) < 1e-6", 2e-4)]);
}

#[test]
fn a_spot_that_crosses_a_side_in_an_instant_is_found() {
    assert_resolved(SQUARE, &[("exp(-((x - 1e4*(t - 37.3))/0.2)^2)", 0.2e-4 * PI.sqrt())]);
}

#[test]
fn years_of_daily_cycles_are_resolved() {
    assert_resolved(SQUARE, &[("sin(2*pi*20*t)^2", 50.0), ("mod(3.65*t, 1) < 0.3", 30.0)]);
}

#[test]
fn what_cannot_be_resolved_is_reported() {
    for formula in ["abs(x - t/100) < 1e-7", "37.3 < t < 37.3 + 5e-12", "t - t > 0"] {
        assert!(integral(SQUARE, formula).1 > 0.1, "{formula}");
    }
}

#[test]
fn singularities_and_jumps_that_hide_nothing_raise_no_doubt() {
    let cases = [
        ("(t > 50) * (x > 0.5)", 25.0),
        ("t > 0 and y <= 0", 100.0),
        ("if(t < 30, t, 30)", 2550.0),
        ("sin(t - 37.3)/(t - 37.3) * (t - 37.3)", 37.3f64.cos() - 62.7f64.cos()),
        ("exp(-(1 + x)/t) * (1 + x)/t^2", 100.0 * ((-0.01f64).exp() - (-0.02f64).exp())),
    ];
    assert_resolved(SQUARE, &cases);
}

/// Before heat reaches the boundary, a small spot spreads as the heat kernel does, and a thin stripe as that of a line.
#[test]
fn spots_and_stripes_in_the_initial_temperature_are_found() {
    let t = 1e-3;
    let cases = [
        ("exp(-((x - 0.47)^2 + (y - 0.52)^2)/1e-12)", 1e-12 / (4.0 * t), 1e-4),
        ("hypot(x - 0.47, y - 0.52) < 1e-5", 1e-10 / (4.0 * t), 1e-2),
        ("exp(-((x - 0.47)/1e-4)^2)", 1e-4 / (4.0 * t + 1e-8f64).sqrt(), 1e-2),
    ];
    for (formula, expected, tolerance) in cases {
        let text = format!("end_time = {t}\ndirichlet = 0\ninitial = '{formula}'\ndomain.{SQUARE}");
        let file = ProblemFile::parse("spot.toml", text).unwrap();
        let mesh = Mesh::new(file.problem().boundary(), t).unwrap();
        let solution =
            Equation::new(file.problem(), mesh.frame()).unwrap().solve(&mesh, &Solver::new()).unwrap();
        let found = solution.temperature(t, [0.47, 0.52]).unwrap();
        assert!((found / expected - 1.0).abs() < tolerance, "{formula}: {found:e}, not {expected:e}");
    }
}
