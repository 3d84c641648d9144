//! Whole adaptive runs against independently known temperatures.

use std::f64::consts::PI;

use heatbem::{Adaptive, Boundary, Condition, Method, Operator, Outline, Problem, Solver, Step, Stop};

fn run(problem: &Problem, until: usize) -> Step {
    Adaptive::new(problem).until(until).last().unwrap().unwrap()
}

fn rectangle(width: f64, height: f64) -> Boundary {
    Boundary::polygon(&[[0.0, 0.0], [width, 0.0], [width, height], [0.0, height]]).unwrap()
}

/// The Fourier series of a rod of unit length that starts at 1 with its ends at 0.
fn rod(t: f64, x: f64) -> f64 {
    (0..200).map(|k| PI * f64::from(2 * k + 1)).map(|w| 4.0 / w * (w * x).sin() * (-w * w * t).exp()).sum()
}

#[test]
fn a_millikelvin_on_a_chip_follows_the_fourier_series_by_every_route() {
    let (size, kappa) = (1e-5, 9e-5);
    let time = size * size / kappa;
    let problem = Problem::new(rectangle(size, size), 0.1 * time)
        .unwrap()
        .diffusivity(kappa)
        .initial_value(297.0)
        .dirichlet_value(297.001);
    for (method, operator) in [
        (Method::Direct, Operator::Dense),
        (Method::Direct, Operator::Fast),
        (Method::Indirect, Operator::Auto),
    ] {
        let run = Adaptive::new(&problem.clone().method(method))
            .solver(Solver::new().operator(operator))
            .until(1000);
        let found = run
            .last()
            .unwrap()
            .unwrap()
            .solution()
            .temperature(0.05 * time, [0.3 * size, 0.5 * size])
            .unwrap();
        assert!(
            ((297.001 - found) / 1e-3 - rod(0.05, 0.3) * rod(0.05, 0.5)).abs() < 1e-3,
            "{method:?} {operator:?}: {found}"
        );
    }
}

#[test]
fn data_that_is_switched_on_late_needs_no_hint() {
    let step =
        run(&Problem::new(rectangle(1.0, 1.0), 1.0).unwrap().dirichlet(|t, _| f64::from(t > 0.3)), 2000);
    assert!(step.solution().temperature(0.29, [0.5, 0.1]).unwrap().abs() < 1e-3);
    assert!(
        (step.solution().temperature(0.35, [0.2, 0.7]).unwrap() - 1.0 + rod(0.05, 0.2) * rod(0.05, 0.7))
            .abs()
            < 1e-3
    );
}

/// By symmetry, one hot side gives the centre a quarter of what four do.
#[test]
fn data_that_jumps_at_corners_converges() {
    let problem = Problem::new(rectangle(1.0, 1.0), 0.125)
        .unwrap()
        .dirichlet_value(0.0)
        .condition([0], Condition::temperature(4.0));
    let (coarse, fine) = (run(&problem, 200), run(&problem, 2000));
    assert!(fine.eta() < 0.35 * coarse.eta(), "{} {}", coarse.eta(), fine.eta());
    assert!(
        (fine.solution().temperature(0.1, [0.5, 0.5]).unwrap() - 1.0 + rod(0.1, 0.5).powi(2)).abs() < 5e-4
    );
}

/// The values come from the Bessel series of the disk and, outside it, from inverting the Laplace transform.
#[test]
fn a_circle_heats_its_inside_and_its_outside() {
    let circle = || Outline::circle([0.0, 0.0], 1.0).unwrap();
    let inside =
        Problem::new(Boundary::interior(circle(), Vec::new()).unwrap(), 1.0).unwrap().dirichlet_value(1.0);
    assert!(
        (run(&inside, 300).solution().temperature(0.1, [0.0, 0.0]).unwrap() - 0.151644886675).abs() < 1e-4
    );
    let outside =
        Problem::new(Boundary::exterior(vec![circle()]).unwrap(), 10.0).unwrap().dirichlet_value(1.0);
    for method in [Method::Direct, Method::Indirect] {
        let step = run(&outside.clone().method(method), 300);
        assert!((step.solution().temperature(3.0, [2.0, 2.0]).unwrap() - 0.290068112023).abs() < 1e-4);
    }
}

/// The kinks lie inside elements, and the arcs next to them are bent far more than the shortest lags reach.
#[test]
fn a_curve_with_kinks_is_solved() {
    let curve =
        |s: f64| [(2.0 * PI * s).cos(), (2.0 * PI * s).sin() + 0.6 * ((2.0 * PI * s).cos() - 0.2).abs()];
    let boundary = Boundary::interior(Outline::curve(curve).unwrap(), Vec::new()).unwrap();
    let exact = |t: f64, [x, y]: [f64; 2]| (x + t).exp() - y;
    let step =
        run(&Problem::new(boundary, 0.2).unwrap().initial(move |x| exact(0.0, x)).dirichlet(exact), 60);
    assert!((step.solution().temperature(0.2, [0.1, 0.2]).unwrap() - exact(0.2, [0.1, 0.2])).abs() < 1e-3);
}

/// The flux of x² + y² + 4t is constant on each straight side, so the first mesh has it.
#[test]
fn a_run_stops_when_only_noise_is_left() {
    let exact = |t: f64, [x, y]: [f64; 2]| x * x + y * y + 4.0 * t;
    let triangle = Boundary::polygon(&[[0.1, 0.2], [1.0, 0.0], [0.4, 0.9]]).unwrap();
    let problem = Problem::new(triangle, 0.3).unwrap().initial(move |x| exact(0.0, x)).dirichlet(exact);
    let step = run(&problem, 4000);
    assert_eq!((step.index(), step.stop()), (0, Some(Stop::Exact)));
    assert!((step.solution().temperature(0.2, [0.5, 0.4]).unwrap() - exact(0.2, [0.5, 0.4])).abs() < 1e-7);
    let stop = Adaptive::new(&problem).tolerance(1e-30).last().unwrap().unwrap().stop().unwrap();
    assert!(stop == Stop::Noise && !stop.is_success());
}

/// The values come from the kernel as a product of Gaussians on a line, with a block Toeplitz solve in time.
#[test]
fn hh2_on_uniform_meshes_has_its_known_values() {
    let problem = Problem::new(rectangle(1.0, 1.0), 1.0)
        .unwrap()
        .method(Method::Indirect)
        .initial(|[x, y]| (PI * x).sin() * (PI * y).sin());
    let steps = Adaptive::new(&problem).refinement(heatbem::Refinement::Uniform).hh2(true).until(4096);
    let found: Vec<f64> = steps.map(|step| step.unwrap().hh2().unwrap()).collect();
    let expected = [0.198819, 0.206075, 0.171892, 0.106251, 0.0494271, 0.0199501];
    assert!(
        found.len() == 6 && found.iter().zip(expected).all(|(a, b)| (a / b - 1.0).abs() < 2e-5),
        "{found:?}"
    );
}

#[test]
fn a_jump_in_time_is_found_in_a_run_a_thousand_times_longer_than_its_effect() {
    let step = run(
        &Problem::new(rectangle(1.0, 1.0), 1000.0)
            .unwrap()
            .dirichlet(|t, x| f64::from(t > 370.0) * (1.0 + x[0])),
        1300,
    );
    // By symmetry the centre sees the mean of the data, 1.5.
    let found = step.solution().temperature(370.05, [0.5, 0.5]).unwrap();
    assert!((found - 1.5 * (1.0 - rod(0.05, 0.5).powi(2))).abs() < 3e-3, "{found}");
}

#[test]
fn a_tall_spike_is_not_taken_for_the_size_of_the_data() {
    let problem = Problem::new(rectangle(1.0, 1.0), 1.0).unwrap().dirichlet(|t, _| 1.0 / t);
    assert_eq!(run(&problem, 50).stop(), Some(Stop::Size));
}
