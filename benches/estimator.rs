//! The estimator and the marking, on adaptive meshes of the singular problem.
//!
//! `indicators` is the estimator's own work, from the mesh to η and ζ, with the residual's values at
//! hand. `with_residual` includes computing them.

use std::convert::Infallible;

use criterion::{BatchSize, BenchmarkId, Criterion, Throughput, criterion_group, criterion_main};
use heatbem::Refinement;
use heatbem::adaptivity::Strategy;
use heatbem::estimators::{Faermann, faermann};
use heatbem_benches::singular_step;

fn estimator(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("estimator");
    group.sample_size(10);
    for elements in [400, 4000] {
        let step = singular_step(elements);
        let (mesh, solution) = (step.mesh(), step.solution());
        let id = |name| BenchmarkId::new(name, mesh.len());
        let sample = |grid| solution.residual(grid).unwrap();
        let layout = Faermann::new(mesh, 1.0).unwrap();
        let samples: Vec<_> = layout.grids().iter().map(sample).collect();
        group.throughput(Throughput::Elements(mesh.len() as u64));

        group.bench_function(id("indicators"), |bencher| {
            let estimate = |mut samples: std::vec::IntoIter<_>| {
                Faermann::new(mesh, 1.0)
                    .unwrap()
                    .estimate(|_| Ok::<_, Infallible>(samples.next().unwrap()))
                    .unwrap()
            };
            bencher.iter_batched(|| samples.clone().into_iter(), estimate, BatchSize::LargeInput);
        });
        group.bench_function(id("with_residual"), |bencher| bencher.iter(|| faermann(solution).unwrap()));
        group.bench_function(id("mark_and_refine"), |bencher| {
            bencher.iter(|| {
                Strategy::new(Refinement::Anisotropic)
                    .refine(&mut mesh.clone(), step.indicators().unwrap())
                    .unwrap()
            });
        });
    }
    group.finish();
}

criterion_group!(benches, estimator);
criterion_main!(benches);
