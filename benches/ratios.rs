//! The ratios that docs/benchmarks.md quotes. The two sides of each take turns, and the best time of each counts,
//! so that a noisy machine treats them alike.

use std::hint::black_box;

use heatbem::adaptivity::Strategy;
use heatbem::estimators::faermann;
use heatbem::{Adaptive, Operator, Refinement, Solver, Step};
use heatbem_benches::{compare, problem, singular_step};

fn run(name: &str, operator: Operator) {
    black_box(
        Adaptive::new(&problem(name))
            .solver(Solver::new().operator(operator))
            .until(4000)
            .last()
            .unwrap()
            .unwrap(),
    );
}

/// A whole step after `last`: marking, refinement, the solve and the estimator. Returns the new size.
fn step_after(last: &Step, operator: Operator) -> usize {
    let (solution, mut mesh) = (last.solution(), last.mesh().clone());
    let lineage =
        Strategy::new(Refinement::Anisotropic).refine(&mut mesh, last.indicators().unwrap()).unwrap();
    let guess = solution.prolong(&lineage, &mesh).unwrap();
    let solver = Solver::new().operator(operator).relative_error(last.eta() / solution.energy());
    black_box(faermann(&solution.equation().solve_from(&mesh, &solver, &guess).unwrap()).unwrap());
    mesh.len()
}

fn main() {
    compare(
        "smooth over singular problem, to 4,000 elements",
        9,
        [&|| run("smooth", Operator::Auto), &|| run("singular", Operator::Auto)],
    );
    let [one, two] =
        [1, 2].map(|threads| rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap());
    for operator in [Operator::Auto, Operator::Dense] {
        let on = |pool: &rayon::ThreadPool| pool.install(|| run("singular", operator));
        compare(
            &format!("one thread over two, to 4,000 elements, {operator:?}"),
            9,
            [&|| on(&one), &|| on(&two)],
        );
    }
    for last in [50, 100, 200, 400, 1600, 4000, 16_000].map(singular_step) {
        let title = format!("dense over fast, a step to {} elements", step_after(&last, Operator::Fast));
        let step = |operator| _ = step_after(&last, operator);
        let rounds = if last.mesh().len() < 2000 { 25 } else { 3 };
        compare(&title, rounds, [&|| step(Operator::Dense), &|| step(Operator::Fast)]);
    }
    for step in [400, 800, 1600, 3000].map(singular_step) {
        let title = format!("dense over fast, a first step on {} elements", step.mesh().len());
        let first = |operator| {
            let solution = step.solution().equation().solve(step.mesh(), &Solver::new().operator(operator));
            black_box(faermann(&solution.unwrap()).unwrap());
        };
        compare(&title, 9, [&|| first(Operator::Dense), &|| first(Operator::Fast)]);
    }
}
