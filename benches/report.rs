//! What the results of a run cost after its last step: the temperature field and its errors, the VTK files and the page.

use std::io::sink;

use criterion::{Criterion, criterion_group, criterion_main};
use heatbem::{Adaptive, Boundary, Method, Problem, Record};
use heatbem_report::{Field, Report, Sampling, vtk};

fn results(criterion: &mut Criterion) {
    let square = Boundary::polygon(&[[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]]).unwrap();
    let singular = Problem::new(square, 1.0).unwrap().dirichlet_value(1.0).method(Method::Indirect);
    for size in [400, 4000] {
        let steps: Vec<_> = Adaptive::new(&singular).until(size).map(Result::unwrap).collect();
        let history: Vec<_> = steps.iter().map(Record::from).collect();
        let last = &steps[steps.len() - 1];
        let new_field = || Field::new(last.solution(), &Sampling::new()).unwrap();
        let field = new_field();
        let errors = last.errors().unwrap();

        let mut group = criterion.benchmark_group(format!("results/{}", last.mesh().len()));
        group.sample_size(10);
        group.bench_function("field", |bencher| bencher.iter(new_field));
        group.bench_function("field_errors", |bencher| {
            bencher.iter(|| field.clone().estimate(&errors).unwrap())
        });
        group.bench_function("vtk", |bencher| {
            bencher.iter(|| {
                vtk::write_surface(sink(), last).unwrap();
                (0..field.times().len())
                    .for_each(|snapshot| vtk::write_field(sink(), &field, snapshot).unwrap());
            });
        });
        group.bench_function("page", |bencher| {
            bencher.iter(|| Report::new("singular", &history, last).field(&field).write(sink()).unwrap());
        });
        group.finish();
    }
}

criterion_group!(benches, results);
criterion_main!(benches);
