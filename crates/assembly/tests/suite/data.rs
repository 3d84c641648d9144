//! The right-hand side: Dirichlet data that is rough, and the initial potential.

use std::f64::consts::PI;

use heatbem_assembly::{Condition, Datum, Equation, Method, Problem};
use heatbem_mesh::{Boundary, Location, Mesh, Split};
use libm::erf;

use crate::common::*;

fn indirect(boundary: &Boundary, end_time: f64) -> Problem {
    Problem::new(boundary.clone(), end_time).unwrap().method(Method::Indirect).baseline(0.0)
}

fn load(problem: &Problem, mesh: &Mesh) -> Vec<f64> {
    Equation::new(problem, mesh.frame()).unwrap().load(mesh).unwrap()
}

/// The mean of f on each element.
fn means(problem: &Problem, mesh: &Mesh) -> Vec<f64> {
    let areas =
        mesh.elements().iter().map(|e| mesh.frame().length(e.space()) * mesh.frame().duration(e.time()));
    load(problem, mesh).into_iter().zip(areas).map(|(load, area)| load / area).collect()
}

#[test]
fn jumps_pulses_and_roots_are_integrated_exactly() {
    let mesh = uniform(&square(), 1.0, 1);
    let total = |data: fn(f64, [f64; 2]) -> f64| {
        load(&indirect(&square(), 1.0).dirichlet(data), &mesh).iter().sum::<f64>()
    };
    assert!((total(|t, _| f64::from(t > 0.3)) - 2.8).abs() < 1e-10);
    assert!((total(|t, _| f64::from(t >= 0.5)) - 2.0).abs() < 1e-14);
    assert!((total(|_, x| f64::from(x[0] < 0.123)) - 1.246).abs() < 1e-10);
    assert!((total(|t, _| f64::from((0.617..0.6175).contains(&t))) - 0.002).abs() < 1e-10);
    assert!((total(|t, x| f64::from(t > 0.7 && (x[1] - 0.41).abs() < 0.002)) - 0.0024).abs() < 1e-10);
    // A spike a billion times the rest leaves the rest its accuracy.
    assert!(
        (total(|t, _| (9.0 * t).cos() + 1e9 * f64::from(t < 0.5f64.powi(30)))
            - 4.0 * (9f64.sin() / 9.0 + 1e9 * 0.5f64.powi(30)))
        .abs()
            < 1e-8
    );
    assert!((total(|t, _| t.sqrt()) - 8.0 / 3.0).abs() < 1e-9);
    assert!((total(|t, _| (10.0 * t).min(1.0)) - 3.8).abs() < 1e-9);
}

#[test]
fn named_times_and_points_are_sampled() {
    let mesh = uniform(&square(), 1.0, 1);
    let check = |datum: Datum, expected: f64| {
        let total: f64 = load(
            &indirect(&square(), 1.0).dirichlet_value(0.0).condition([0], Condition::temperature(datum)),
            &mesh,
        )
        .iter()
        .sum();
        assert!((total / expected - 1.0).abs() < 1e-5, "{total:e}, not {expected:e}");
    };
    let brief = |t: f64| f64::from(0.3 < t && t < 0.300001);
    let narrow = |x: f64| f64::from((x - 0.7).abs() < 1e-6);
    check(Datum::function(move |t, _| brief(t)).sample_at_times([0.300001, 7.0, f64::NAN, 0.3]), 1e-6);
    let bell = Datum::function(|t, _| (-1e12 * (t - 0.3).powi(2)).exp());
    check(bell.sample_at_times([0.3]), 1e-6 * PI.sqrt());
    check(Datum::function(move |_, x| narrow(x[0])).sample_at_points([[0.7, 1e-9]]), 2e-6);
    let both = Datum::function(move |t, x| brief(t) * narrow(x[0]));
    check(both.sample_at_times([0.3, 0.300001]).sample_at_points([[0.7, 0.0]]), 2e-12);
}

#[test]
fn a_moving_jump_is_followed_and_reported() {
    let mesh = uniform(&square(), 1.0, 1);
    let equation =
        Equation::new(&indirect(&square(), 1.0).dirichlet(|t, x| f64::from(x[0] < 0.9 * t)), mesh.frame())
            .unwrap();
    assert!((equation.load(&mesh).unwrap().iter().sum::<f64>() - 1.9).abs() < 1e-5);
    assert!(equation.data_error() > 0.01);
    assert!(equation.jump_weights(&mesh).is_none());
}

#[test]
fn only_jumps_in_space_weight_the_indicators() {
    let mesh = uniform(&square(), 1.0, 5);
    let weights = |problem: Problem| Equation::new(&problem, mesh.frame()).unwrap().jump_weights(&mesh);
    assert!(
        weights(indirect(&square(), 1.0).dirichlet(|t, x| f64::from(t > 0.3) * (3.0 * x[0]).sin())).is_none()
    );
    let within_a_side = indirect(&square(), 1.0).dirichlet(|_, x| f64::from(x[0] > 0.3) * x[1]);
    let at_corners =
        indirect(&square(), 1.0).dirichlet_value(0.0).condition([0], Condition::temperature(5.0));
    for (problem, jumps) in [(within_a_side, vec![[0.3, 1.0]]), (at_corners, vec![[0.0, 0.0], [1.0, 0.0]])] {
        for (prism, weight) in mesh.prisms().zip(weights(problem).unwrap()) {
            let x = square().point(prism.side, prism.s0);
            let distance =
                jumps.iter().map(|y| (x[0] - y[0]).hypot(x[1] - y[1])).fold(f64::INFINITY, f64::min);
            assert!(if distance < 0.04 { weight < 0.5 } else { distance < 0.4 || weight == 1.0 });
        }
    }
}

/// The one goes through squares and strips, the other through the double layer.
#[test]
fn a_constant_given_as_a_function_has_the_same_initial_potential() {
    for boundary in [pentagon(), wedge(), plate(), quarter_disk(), flower(), gear(24)] {
        let mut mesh = uniform(&boundary, 0.2, 1);
        grade(&mut mesh, Split::Time, 6, |p| p.t0 == 0.0);
        let inside = boundary.clone();
        let one = move |x| if matches!(inside.locate(x), Location::Outside) { f64::NAN } else { 1.0 };
        let (function, constant) =
            (indirect(&boundary, 0.2).initial(one), indirect(&boundary, 0.2).initial_value(1.0));
        let difference = largest_difference(&means(&function, &mesh), &means(&constant, &mesh));
        assert!(difference < 2e-7, "{difference:e}");
        let [a, b] =
            [function, constant].map(|problem| solve(&problem, &mesh).residual(&grid(&mesh)).unwrap());
        assert!(largest_difference(&a, &b) < 2e-6, "{:e}", largest_difference(&a, &b));
    }
}

/// On a rectangle M₀ of a product is a product of integrals on a line, which for a step are differences of erf.
#[test]
fn the_initial_potential_of_a_hot_patch_is_a_product_of_error_functions() {
    let line = |t: f64, x: f64, [a, b]: [f64; 2]| {
        0.5 * (erf((b - x) / (2.0 * t.sqrt())) - erf((a - x) / (2.0 * t.sqrt())))
    };
    let problem = indirect(&square(), 0.1).initial(|x| f64::from((0.2..0.57).contains(&x[0]) && x[1] < 0.31));
    let mesh = uniform(&square(), 0.1, 2);
    // The same right-hand side, once as initial data and once as Dirichlet data, leaves the same residual.
    let solution = solve(&problem, &mesh);
    let exact = move |t: f64, x: [f64; 2]| line(t, x[0], [0.2, 0.57]) * line(t, x[1], [0.0, 0.31]);
    let as_data = solve(&indirect(&square(), 0.1).dirichlet(move |t, x| -exact(t, x)), &mesh);
    let points = points_of(&mesh, &grid(&mesh));
    let [a, b] = [solution, as_data].map(|solution| solution.residual(&grid(&mesh)).unwrap());
    assert!((0..points.len()).all(|i| points[i].0 == 0.0 || (a[i] - b[i]).abs() < 1e-3));
    assert!(a.iter().any(|value| value.abs() > 0.05));
}

/// For u₀ = 1 on a disk, M₀u₀ on the rim is (1 − e^(−z) I₀(z))/2 with z = R²/2t, whose expansion is known.
#[test]
fn the_initial_potential_on_a_circle_has_its_early_expansion() {
    let mesh = Mesh::new(&disk(), 1e-6).unwrap();
    let expected = -0.5 + (1e-6 / PI).sqrt() / 0.5 * (1.0 / 3.0 + 1e-6 / (20.0 * 0.25));
    for problem in [indirect(&disk(), 1e-6).initial(|_| 1.0), indirect(&disk(), 1e-6).initial_value(1.0)] {
        assert!(largest_difference(&means(&problem, &mesh), &vec![expected; mesh.len()]) < 2e-8);
    }
}
