//! Error estimates and runs to an accuracy, against known solutions.

mod by_shifts;
mod estimates;
mod hard;
mod peaks;
mod solids;
mod study;

use std::f64::consts::PI;

use heatbem::assembly::Equation;
use heatbem::{
    Adaptive, Boundary, Condition, Datum, Degree, Mesh, Method, Operator, Outline, Problem, Solver, Step,
    Stop, Time,
};
use rayon::prelude::*;

fn rectangle(width: f64, height: f64) -> Boundary {
    Boundary::polygon(&[[0.0, 0.0], [width, 0.0], [width, height], [0.0, height]]).unwrap()
}

/// With elements in time.
fn last(adaptive: Adaptive) -> Step {
    adaptive.time(Time::Elements).last().unwrap().unwrap()
}

/// Asserts that the estimates cover the errors at the step's probes, and gives the largest.
#[track_caller]
fn covered(step: &Step, expected: &[f64]) -> f64 {
    let found = step.solution().temperatures_at(step.probes()).unwrap();
    let estimates = step.errors().unwrap().temperatures_at(step.probes()).unwrap();
    assert_eq!(found.len(), expected.len());
    for ((found, estimate), expected) in found.iter().zip(&estimates).zip(expected) {
        assert!((found - expected).abs() <= *estimate, "{found} ± {estimate:e}, not {expected}");
    }
    estimates.into_iter().fold(0.0, f64::max)
}

/// Both as the run chooses and with elements in time, whose step it gives.
#[track_caller]
fn reaches(problem: &Problem, probes: &[[f64; 3]], accuracy: f64, expected: &[f64]) -> Step {
    let run = |time: Time| {
        let adaptive = Adaptive::new(problem).probes(probes.to_vec()).field(false).accuracy(accuracy);
        let step = adaptive.time(time).last().unwrap().unwrap();
        assert_eq!(step.stop(), Some(Stop::Accuracy));
        let largest = covered(&step, expected);
        assert!(largest <= accuracy && step.eta().is_nan());
        assert_eq!(step.error(), Some(largest));
        step
    };
    let chosen = run(Time::Auto);
    if chosen.solution().size().shifts.is_some() { run(Time::Elements) } else { chosen }
}

/// The unit square with its bottom at 1 from the time `on` to `off`.
fn hot_spell([on, off]: [f64; 2], [t, x, y]: [f64; 3]) -> (Problem, f64) {
    let spell = Condition::temperature(
        Datum::function(move |t, _| f64::from(on < t && t < off)).sample_at_times([on, off]),
    );
    let since = |start: f64| {
        if t > start { study::given::hot_bottom([1.0; 2], (t - start).min(3.0), [x, y]) } else { 0.0 }
    };
    (
        Problem::new(rectangle(1.0, 1.0), 100.0).unwrap().dirichlet_value(0.0).condition([0], spell),
        since(on) - since(off),
    )
}

/// Problem 8 of the SIAM 100-digit challenge: the centre reaches 1 at the time 0.4240113870336884.
#[test]
fn the_hot_plate_has_nine_digits_and_no_more_than_the_sums_allow() {
    let plate = Problem::new(rectangle(2.0, 2.0), 0.5)
        .unwrap()
        .dirichlet_value(0.0)
        .condition([0], Condition::temperature(5.0));
    let probes = [[0.424_011_387_033_688_4, 1.0, 1.0]];
    reaches(&plate, &probes, 1e-9, &[1.0]);
    let beyond = last(Adaptive::new(&plate).probes(probes).field(false).accuracy(1e-15));
    assert_eq!(beyond.stop(), Some(Stop::Noise));
    assert!(covered(&beyond, &[1.0]) < 1e-10);
}

#[test]
fn the_fast_operator_reaches_an_accuracy_too() {
    let (problem, probe) =
        (Problem::new(rectangle(1.0, 0.5), 0.1).unwrap().initial_value(1.0), [0.02, 0.1, 0.2]);
    let solver = Solver::new().operator(Operator::Fast);
    let step = last(Adaptive::new(&problem).solver(solver).probes([probe]).accuracy(1e-4));
    assert_eq!(step.solution().operator(), Operator::Fast);
    assert!(
        covered(&step, &[study::walls::wall(1.0, 0.02, 0.1) * study::walls::wall(0.5, 0.02, 0.2)]) <= 1e-4
    );
}

#[test]
fn a_pulse_and_a_spell_in_a_long_run_are_found_by_both_loops() {
    for (times, probe) in [([37.3, 37.31], [37.32, 0.5, 0.1]), ([30.0, 35.0], [35.0, 0.5, 0.5])] {
        let (problem, expected) = hot_spell(times, probe);
        reaches(&problem, &[probe], 1e-4, &[expected]);
        let steps: Vec<_> = Adaptive::new(&problem).probes([probe]).until(1500).map(Result::unwrap).collect();
        let (end, peak) = (&steps[steps.len() - 1], steps.iter().map(Step::eta).fold(0.0, f64::max));
        assert!(end.stop() == Some(Stop::Size) && end.eta() < 0.25 * peak && steps[0].eta() > 0.25 * peak);
        assert!(covered(end, &[expected]) < 0.01);
    }
}

/// Next to the middle of a side, a fast cycle is the wave exp(−ky) sin(ωt − ky) of a half plane.
#[test]
fn many_cycles_are_not_averaged_away() {
    let problem = Problem::new(rectangle(1.0, 1.0), 100.0)
        .unwrap()
        .diffusivity(0.004)
        .dirichlet(|t, _| (2.0 * PI * t).sin());
    let (probe, depth) = ([99.25, 0.5, 0.02], 0.02 * (PI / 0.004).sqrt());
    let expected = (-depth).exp() * depth.cos();
    let step = last(Adaptive::new(&problem).probes([probe]).field(false).accuracy(0.01));
    assert!((step.solution().temperature(99.25, [0.5, 0.02]).unwrap() - expected).abs() < 0.01);
    // Constants are far off, and say so.
    assert!(covered(&last(Adaptive::new(&problem).probes([probe]).until(200)), &[expected]) > 0.05);
}

#[test]
fn an_early_probe_in_a_long_run_is_within_its_estimate() {
    let problem = Problem::new(rectangle(1.0, 1.0), 1e4)
        .unwrap()
        .dirichlet_value(0.0)
        .condition([0], Condition::temperature(1.0));
    let (probe, expected) = ([0.05, 0.5, 0.5], study::given::hot_bottom([1.0; 2], 0.05, [0.5, 0.5]));
    covered(&last(Adaptive::new(&problem).probes([probe]).until(300)), &[expected]);
    reaches(&problem, &[probe], 1e-5, &[expected]);
}

#[test]
fn many_sides_and_many_holes_are_refined_only_where_it_matters() {
    let wave =
        |t: f64, [x, _]: [f64; 2]| if t > 0.0 { libm::erfc((x + 1.01) / (2.0 * t.sqrt())) } else { 0.0 };
    let corners: Vec<_> = (0..130).map(|k| f64::from(k) * PI / 65.0).map(|a| [a.cos(), a.sin()]).collect();
    let holes = (0..30).map(|k| {
        Outline::circle([0.25 * f64::from(k % 6) - 0.8, 0.3 * f64::from(k / 6) - 0.6], 0.03).unwrap()
    });
    let rim = Outline::polygon(&[[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]]).unwrap();
    for boundary in [Boundary::polygon(&corners).unwrap(), Boundary::interior(rim, holes.collect()).unwrap()]
    {
        let problem = Problem::new(boundary, 0.01).unwrap().dirichlet(wave);
        let step = reaches(&problem, &[[0.001, -0.97, 0.01]], 1e-3, &[wave(0.001, [-0.97, 0.01])]);
        assert!(step.mesh().len() < 800, "{}", step.mesh().len());
    }
}

/// Each face of a wall of width 1 passes 4 Σ exp(−k²π²t) over odd k, and the ends take a little off.
#[test]
fn the_errors_of_the_heat_flow_of_a_thin_strip_hold_its_series() {
    let (length, t) = (1000.0, 0.5);
    let odd = |term: &dyn Fn(f64) -> f64| (0..50).map(|k| term(f64::from(2 * k + 1) * PI)).sum::<f64>();
    let (across, along) = (odd(&|w| 8.0 / (w * w) * (-w * w * t).exp()), length - 4.0 * (t / PI).sqrt());
    let rate = odd(&|w| 8.0 * (-w * w * t).exp()) * along + across * 2.0 / (PI * t).sqrt();
    let problem = Problem::new(rectangle(length, 1.0), t).unwrap().dirichlet_value(1.0);
    assert!((rate - 57.45).abs() < 0.01);
    for adaptive in [Adaptive::new(&problem).until(500), Adaptive::new(&problem).accuracy(1e-4)] {
        let step = last(adaptive);
        let flows: Vec<_> = (0..4).map(|side| step.solution().heat_flow(side).unwrap()).collect();
        let errors = step.errors().unwrap().heat_flows().unwrap();
        let (last_rate, total) =
            (0..4).fold((0.0, 0.0), |sum, k| (sum.0 + flows[k].last_rate(), sum.1 + flows[k].total()));
        assert!((last_rate - rate).abs() <= errors.iter().map(|own| own.last_rate).sum());
        assert!((total - (length - across * along)).abs() <= errors.iter().map(|own| own.total).sum());
        assert!(step.indicators().is_some() || errors.iter().all(|own| own.total < 0.01 * flows[0].total()));
    }
}

#[test]
fn any_point_and_its_gradient_have_an_estimate() {
    let exact = |t: f64, x: f64, y: f64| study::walls::wall(1.0, t, x) * study::walls::wall(0.5, t, y);
    let step = last(
        Adaptive::new(&Problem::new(rectangle(1.0, 0.5), 0.1).unwrap().initial_value(1.0)).accuracy(1e-3),
    );
    let points: Vec<_> = (0..300)
        .map(|k| {
            [0.1, 1.0, 0.5f64].map(|size| size * ((f64::from(k) + 1.0) * (3.0 + size).sqrt().ln()).fract())
        })
        .collect();
    let (errors, solution) = (step.errors().unwrap(), step.solution());
    let (found, estimates) =
        (solution.temperatures_at(&points).unwrap(), errors.temperatures_at(&points).unwrap());
    let (slopes, slope_estimates) =
        (solution.gradients_at(&points).unwrap(), errors.gradients_at(&points).unwrap());
    let mut missed = [0; 2];
    for (k, &[t, x, y]) in points.iter().enumerate() {
        let slope = (exact(t, x + 1e-6, y) - exact(t, x - 1e-6, y)) / 2e-6;
        missed[0] += usize::from((found[k] - exact(t, x, y)).abs() > estimates[k]);
        missed[1] += usize::from((slopes[k][0] - slope).abs() > slope_estimates[k][0]);
    }
    assert!(
        missed.iter().all(|&count| count <= 15) && estimates.iter().all(|&error| error < 0.01),
        "{missed:?}"
    );
    assert_eq!(errors.temperatures_at(&[[0.0, 0.3, 0.3], [0.05, 0.0, 0.3]]).unwrap(), [0.0; 2]);
}

#[test]
fn a_jump_of_the_initial_temperature_is_in_the_estimate() {
    let problem = Problem::new(rectangle(1.0, 1.0), 1e-3).unwrap().initial(|[x, _]| f64::from(x < 0.4137));
    let step = last(Adaptive::new(&problem).probes([[1e-3, 0.42, 0.5]]).field(false).accuracy(1e-10));
    assert_eq!(step.stop(), Some(Stop::Noise));
    assert!(covered(&step, &[0.5 * libm::erfc(0.0063 / (2.0 * 1e-3f64.sqrt()))]) < 1e-7);
}

/// The flux of u = x³ + 6xt is of degree 1 in time and constant along the sides of a square; on a circle it is smooth.
#[test]
fn polynomials_reproduce_a_polynomial_flux_and_converge_on_a_curve() {
    let u = |t: f64, [x, _]: [f64; 2]| x.powi(3) + 6.0 * x * t;
    for (boundary, degree) in
        [(rectangle(1.0, 1.0), [0, 1]), (Boundary::circle([0.5, 0.5], 0.5).unwrap(), [7, 2])]
    {
        let problem = Problem::new(boundary, 2.0).unwrap().initial(move |x| u(0.0, x)).dirichlet(u);
        let step = last(
            Adaptive::new(&problem).degree(Degree::new(degree[0], degree[1]).unwrap()).until(1).hh2(true),
        );
        let (mesh, solution) = (step.mesh(), step.solution());
        for (i, prism) in mesh.prisms().enumerate() {
            let s = prism.s0 + 0.3 * (prism.s1 - prism.s0);
            let ([x, _], normal) =
                (mesh.boundary().point(prism.side, s), mesh.boundary().normal(prism.side, s));
            assert!((solution.density_at(i, [0.25, 0.3]) - (3.0 * x * x + 3.0) * normal[0]).abs() < 1e-4);
        }
        assert!(step.eta() < 1e-3 && step.hh2().unwrap() < 1e-3, "{} {:?}", step.eta(), step.hh2());
    }
}

/// The rates of equation (2.15) of arXiv:2108.03055, which anisotropic refinement comes down to from above.
#[test]
fn polynomials_converge_at_their_rates_and_eta_follows_h_h2() {
    let problem = Problem::new(rectangle(1.0, 1.0), 1.0)
        .unwrap()
        .method(Method::Indirect)
        .initial(|[x, y]| (PI * x).sin() * (PI * y).sin());
    for (p, rate, until) in [(1, 1.184, 1200), (2, 1.685, 1000)] {
        let degree = Degree::new(p, p).unwrap();
        let steps: Vec<_> = Adaptive::new(&problem).degree(degree).until(until).map(Result::unwrap).collect();
        let end = &steps[steps.len() - 1];
        let first = steps.iter().rfind(|step| 10 * step.mesh().len() <= end.mesh().len()).unwrap();
        let found =
            (first.eta() / end.eta()).ln() / (end.mesh().len() as f64 / first.mesh().len() as f64).ln();
        assert!(found > rate - 0.08, "{p}: {found}");
        let ratio = first.eta() / heatbem::estimators::hh2(first.solution(), &Solver::new()).unwrap();
        assert!((1.5..10.0).contains(&ratio), "{p}: {ratio}");
    }
}

#[test]
fn the_number_of_threads_changes_no_bit_of_a_run_to_an_accuracy() {
    let plate = Boundary::interior(
        Outline::polygon(&[[0.0, 0.0], [2.0, 0.0], [2.0, 1.0], [0.0, 1.0]]).unwrap(),
        vec![Outline::circle([1.2, 0.5], 0.25).unwrap()],
    );
    let problem = Problem::new(plate.unwrap(), 0.3).unwrap().dirichlet(|t, [x, _]| t.sqrt() * x);
    let [one, three] = [1, 3].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let step = pool.install(|| last(Adaptive::new(&problem).accuracy(1e-4)));
        (step.solution().coefficients().to_vec(), step.error())
    });
    assert!(one == three);
}

/// A restart evaluates the old solution, on the same pool, inside u₀.
#[test]
fn an_initial_temperature_may_use_the_pool() {
    let u0 = |[x, y]: [f64; 2]| {
        (0..4).into_par_iter().map(|_| 0.25 * (PI * x).sin() * (PI * y).sin()).sum::<f64>()
    };
    let problem = Problem::new(rectangle(1.0, 1.0), 0.1).unwrap().initial(u0);
    let (mesh, solver) =
        (Mesh::new(problem.boundary(), 0.1).unwrap(), Solver::new().degree(Degree::new(4, 4).unwrap()));
    let pool = rayon::ThreadPoolBuilder::new().num_threads(6).build().unwrap();
    let solution =
        pool.install(|| Equation::new(&problem, mesh.frame()).unwrap().solve(&mesh, &solver)).unwrap();
    assert!((solution.temperature(0.1, [0.5, 0.5]).unwrap() - (-0.2 * PI * PI).exp()).abs() < 1e-5);
}
