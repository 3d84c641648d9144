//! The whole loop, on small runs.

use std::sync::{Arc, Mutex};

use heatbem_adaptivity::{Adaptive, Error, Phase, Refinement, Step, Stop};
use heatbem_assembly::{Condition, Degree, Method, Operator, Problem, Solver};
use heatbem_mesh::{Boundary, MAX_LEVEL, Mesh, Split};

fn square(side: f64) -> Boundary {
    Boundary::polygon(&[[0.0, 0.0], [side, 0.0], [side, side], [0.0, side]]).unwrap()
}

fn zero_data() -> Problem {
    Problem::new(square(1.0), 1.0).unwrap().method(Method::Indirect)
}

fn singular() -> Problem {
    zero_data().dirichlet_value(1.0)
}

fn run(adaptive: Adaptive) -> Vec<Step> {
    adaptive.collect::<Result<_, _>>().unwrap()
}

/// The rate of η over the last tenfold growth of the mesh.
fn rate(steps: &[Step]) -> f64 {
    let last = &steps[steps.len() - 1];
    let first = steps.iter().rfind(|step| 10 * step.mesh().len() <= last.mesh().len()).unwrap();
    (first.eta() / last.eta()).ln() / (last.mesh().len() as f64 / first.mesh().len() as f64).ln()
}

/// The rates are those of Section 4.5 of arXiv:2108.03055.
#[test]
fn the_singular_problem_converges_at_the_published_rates() {
    // No two of these ranges overlap, so that no strategy can pass for another.
    for (refinement, parabolic, expected, tolerance) in [
        (Refinement::Uniform, false, 0.125, 0.025),
        (Refinement::Isotropic, false, 0.25, 0.04),
        (Refinement::Anisotropic, false, 15.0 / 22.0, 0.08),
        (Refinement::Uniform, true, 0.18, 0.025),
        (Refinement::Isotropic, true, 0.4, 0.08),
    ] {
        let rate =
            rate(&run(Adaptive::new(&singular()).refinement(refinement).parabolic(parabolic).until(2000)));
        assert!((rate - expected).abs() < tolerance, "{refinement:?}, parabolic: {parabolic}: {rate}");
    }
}

#[test]
fn eta_follows_h_h2() {
    for step in run(Adaptive::new(&zero_data().dirichlet(|t, _| t * t)).hh2(true).until(150)) {
        let ratio = step.eta() / step.hh2().unwrap();
        assert!((1.5..6.0).contains(&ratio), "{ratio} at {} elements", step.mesh().len());
    }
}

#[test]
fn eta_falls_where_the_data_jumps_along_the_boundary() {
    let problem = Problem::new(square(1.0), 1.0)
        .unwrap()
        .dirichlet_value(0.0)
        .condition([0], Condition::temperature(1.0));
    let rate = rate(&run(Adaptive::new(&problem).until(1000)));
    assert!((0.4..0.9).contains(&rate), "{rate}");
}

#[test]
fn the_number_of_threads_changes_no_mesh() {
    for operator in [Operator::Dense, Operator::Fast] {
        let [one, two, three] = [1, 2, 3].map(|threads| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            let adaptive = Adaptive::new(&singular()).solver(Solver::default().operator(operator)).until(600);
            let steps = pool.install(|| run(adaptive));
            steps.iter().map(|step| (step.mesh().elements().to_vec(), step.eta())).collect::<Vec<_>>()
        });
        assert!(one == two && one == three, "{operator:?}");
    }
}

#[test]
fn the_first_step_that_meets_a_stop_is_the_last() {
    let adaptive = || Adaptive::new(&singular());
    let steps = run(adaptive().until(50).tolerance(1e-9));
    let (last, others) = steps.split_last().unwrap();
    assert!(last.stop() == Some(Stop::Size) && last.mesh().len() >= 50 && last.hh2().is_none());
    assert!(others.iter().all(|step| step.stop().is_none() && step.mesh().len() < 50));
    assert!(
        steps.iter().enumerate().all(|(k, step)| step.index() == k) && steps.is_sorted_by_key(Step::seconds)
    );

    let stops = |adaptive| run(adaptive).iter().map(Step::stop).collect::<Vec<_>>();
    assert_eq!(stops(adaptive().tolerance(last.eta()))[others.len()..], [Some(Stop::Tolerance)]);
    assert_eq!(stops(adaptive().until(1)), [Some(Stop::Size)]);
    assert_eq!(stops(Adaptive::new(&zero_data())), [Some(Stop::Exact)]);
    let constant = Problem::new(square(1.0), 1.0).unwrap().initial_value(297.0).dirichlet_value(297.0);
    assert_eq!(stops(Adaptive::new(&constant)), [Some(Stop::Exact)]);
    assert_eq!(stops(Adaptive::new(&constant).accuracy(1e-6)), [Some(Stop::Accuracy)]);
    // A tolerance that is met comes before the size, and η = 0 before both.
    assert_eq!(stops(adaptive().tolerance(1e9).until(1)), [Some(Stop::Tolerance)]);
    assert_eq!(stops(Adaptive::new(&zero_data()).tolerance(1.0).until(1)), [Some(Stop::Exact)]);
}

#[test]
fn a_run_that_cannot_refine_further_says_so() {
    // Over so long a time, the deepest level does not resolve the moments in which all happens.
    let problem = Problem::new(square(1.0), 1e14).unwrap().dirichlet_value(1.0);
    let mut mesh = Mesh::new(problem.boundary(), 1e14).unwrap();
    for _ in 0..MAX_LEVEL {
        let first = (0..mesh.len()).filter(|&i| mesh.prism(i).t0 == 0.0);
        mesh.refine(&first.map(|i| (i, Split::Time)).collect::<Vec<_>>()).unwrap();
    }
    let steps = run(Adaptive::new(&problem).mesh(mesh));
    assert_eq!(steps[steps.len() - 1].stop(), Some(Stop::Stalled));
}

#[test]
fn a_run_goes_on_from_its_last_mesh() {
    let whole = run(Adaptive::new(&singular().dirichlet(|t, [x, y]| t + x + 0.3 * y)).until(100));
    let middle = &whole[whole.len() / 2];
    let rest =
        run(Adaptive::new(middle.solution().equation().problem()).mesh(middle.mesh().clone()).until(100));
    assert_eq!(rest[rest.len() - 1].mesh().elements(), whole[whole.len() - 1].mesh().elements());
}

#[test]
fn only_the_default_mesh_is_made_parabolic() {
    let problem = singular().diffusivity(16.0);
    let adaptive = || Adaptive::new(&problem).parabolic(true).until(1);
    assert_eq!(run(adaptive())[0].mesh().len(), 32);
    assert_eq!(run(adaptive().mesh(Mesh::new(&square(1.0), 1.0).unwrap()))[0].mesh().len(), 4);
}

#[test]
fn the_memory_budget_ends_the_run_after_the_last_step_that_fits() {
    let solver = Solver::default().operator(Operator::Dense).memory(4 << 20);
    for (hh2, factor) in [(false, 1), (true, 4)] {
        let mut results: Vec<_> =
            Adaptive::new(&singular()).solver(solver.clone()).hh2(hh2).until(99_999).collect();
        let error = results.pop().unwrap().unwrap_err();
        assert!(error.is_out_of_memory() && !error.is_bad_input(), "{error}");
        let last = results.pop().unwrap().unwrap();
        let size = factor * last.mesh().len();
        assert!(
            last.stop().is_none()
                && size <= solver.max_elements::<Boundary>()
                && 2 * size > solver.max_elements::<Boundary>()
        );
    }
}

#[test]
fn a_large_mesh_is_solved_again_within_the_budget_that_made_it() {
    let adaptive = || Adaptive::new(&singular()).solver(Solver::new().memory(50_000_000));
    let last = adaptive().until(99_999).map_while(Result::ok).last().unwrap();
    assert!((5001..10_000).contains(&last.mesh().len()), "{}", last.mesh().len());
    let again = run(adaptive().mesh(last.mesh().clone()).until(1)).remove(0);
    assert!((again.eta() / last.eta() - 1.0).abs() < 1e-3);
    let full_accuracy = last.solution().equation().solve(last.mesh(), &Solver::new().memory(50_000_000));
    assert!(matches!(full_accuracy, Err(heatbem_assembly::Error::OutOfMemory { .. })));
}

#[test]
fn an_earlier_result_saves_the_rough_solve_and_a_wrong_one_does_no_harm() {
    let start = run(Adaptive::new(&singular()).until(5001)).pop().unwrap();
    let again = |factor: f64| {
        let density = start.solution().density().iter().map(|value| factor * value).collect();
        let adaptive = Adaptive::new(&singular()).mesh(start.mesh().clone()).until(1);
        run(adaptive.earlier_result(density, factor * start.eta())).remove(0)
    };
    let [same, other] = [1.0, 1e4].map(again);
    assert!(same.solution().iterations() < Some(5), "{:?}", same.solution().iterations());
    assert!([same, other].iter().all(|step| (step.eta() / start.eta() - 1.0).abs() < 1e-3));
}

#[test]
fn a_large_mesh_is_factorized_once() {
    let start = run(Adaptive::new(&singular()).until(5001)).pop().unwrap();
    let dense = Adaptive::new(&singular()).solver(Solver::new().operator(Operator::Dense));
    let step = run(dense.mesh(start.mesh().clone()).until(1)).remove(0);
    // The correction is the distance from the guess, which is zero unless there was an earlier solve.
    assert!((step.solution().correction() / step.solution().energy() - 1.0).abs() < 1e-9);
    assert!((step.eta() / start.eta() - 1.0).abs() < 1e-3);
}

#[test]
fn bad_options_are_the_first_and_only_item() {
    let error = |mut adaptive: Adaptive| {
        let error = adaptive.next().unwrap().unwrap_err();
        assert!(error.is_bad_input() && adaptive.next().is_none());
        error
    };
    let adaptive = || Adaptive::new(&singular());
    let mesh = |side, end_time| Mesh::new(&square(side), end_time).unwrap();
    assert!(matches!(error(adaptive().theta(1.5).until(1)), Error::Theta(_)));
    assert!(matches!(error(adaptive().tolerance(f64::NAN)), Error::Tolerance(_)));
    assert!(matches!(error(adaptive().tolerance(0.0)), Error::Tolerance(_)));
    for accuracy in [0.0, -1.0, f64::NAN, f64::INFINITY] {
        assert!(matches!(error(adaptive().accuracy(accuracy)), Error::Accuracy(_)));
    }
    assert!(matches!(error(adaptive().accuracy(0.1).hh2(true)), Error::NeedsEta(_)));
    assert!(matches!(
        error(adaptive().accuracy(0.1).degree(Degree::new(7, 1).unwrap())),
        Error::DegreeOfAccuracy(6)
    ));
    assert!(matches!(error(adaptive().accuracy(0.1).probes([[0.5, 2.0, 0.5]])), Error::Assembly(_)));
    assert!(matches!(error(adaptive().accuracy(0.1).probes([[f64::NAN; 3]])), Error::Assembly(_)));
    assert!(matches!(error(adaptive().until(0)), Error::UntilZero));
    assert!(matches!(error(adaptive().mesh(mesh(2.0, 1.0))), Error::OtherBoundary));
    assert!(matches!(error(adaptive().mesh(mesh(1.0, 2.0))), Error::OtherEndTime { .. }));
    assert!(matches!(error(Adaptive::new(&zero_data().dirichlet(|_, _| f64::NAN))), Error::Assembly(_)));
}

#[test]
fn progress_names_each_phase() {
    let seen = Arc::new(Mutex::new(Vec::new()));
    let log = Arc::clone(&seen);
    let adaptive = Adaptive::new(&singular()).refinement(Refinement::Uniform).hh2(true).until(16);
    run(adaptive.progress(move |p| log.lock().unwrap().push((p.step(), p.elements(), p.phase()))));
    let first = [Phase::Prepare, Phase::Solve, Phase::Estimate, Phase::Hh2].map(|phase| (0, 4, phase));
    let second = [Phase::Solve, Phase::Estimate, Phase::Hh2].map(|phase| (1, 16, phase));
    assert_eq!(*seen.lock().unwrap(), [&first[..], &[(1, 4, Phase::Refine)], &second].concat());
}
