//! Assembly, the solve, and the whole adaptive loop, on the singular problem.

use criterion::{BatchSize, BenchmarkId, Criterion, criterion_group, criterion_main};
use heatbem::assembly::{DenseMatrix, FastOperator};
use heatbem::{Adaptive, Operator, Solver};
use heatbem_benches::{problem, singular_step};

fn assembly_and_solve(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("operator");
    group.sample_size(10);
    for step in [400, 4000].map(singular_step) {
        let (mesh, equation) = (step.mesh(), step.solution().equation());
        let id = |name| BenchmarkId::new(name, mesh.len());
        let assemble = || DenseMatrix::assemble(mesh, 1.0, &Solver::new()).unwrap();
        let compress = || FastOperator::new(mesh, 1.0, 1e-5).unwrap();
        let (matrix, operator, load) = (assemble(), compress(), equation.load(mesh).unwrap());
        let iterative = Solver::new().operator(Operator::Fast).accuracy(1e-5);

        group.bench_function(id("assemble_dense"), |bencher| bencher.iter(assemble));
        group.bench_function(id("assemble_fast"), |bencher| bencher.iter(compress));
        group.bench_function(id("apply_dense"), |bencher| bencher.iter(|| matrix.apply(&load).unwrap()));
        group.bench_function(id("apply_fast"), |bencher| bencher.iter(|| operator.apply(&load).unwrap()));
        group.bench_function(id("solve_dense"), |bencher| {
            bencher.iter_batched(
                || matrix.clone(),
                |matrix| matrix.solve(&load).unwrap(),
                BatchSize::PerIteration,
            );
        });
        group.bench_function(id("assemble_and_solve_fast"), |bencher| {
            bencher.iter(|| equation.solve(mesh, &iterative).unwrap())
        });
    }
}

fn whole_loop(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("loop");
    group.sample_size(10);
    for (name, until, hh2) in
        [("singular", 387, true), ("singular", 4000, false), ("smooth", 4000, false), ("plate", 4000, false)]
    {
        let run = || Adaptive::new(&problem(name)).until(until).hh2(hh2).last().unwrap().unwrap();
        group.bench_function(BenchmarkId::new(name, until), |bencher| bencher.iter(run));
    }
}

criterion_group!(benches, assembly_and_solve, whole_loop);
criterion_main!(benches);
