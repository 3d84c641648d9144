//! Checking a large polygon, and refining and reading a mesh of a million elements.

use std::f64::consts::TAU;

use criterion::{Criterion, criterion_group, criterion_main};
use heatbem_mesh::{Boundary, Mesh, Point, Split};

fn star(vertices: u32) -> Vec<Point> {
    let vertex = |k: u32| {
        let (sin, cos) = (TAU * f64::from(k) / f64::from(vertices)).sin_cos();
        [cos, sin].map(|x| x * f64::from(1 + k % 2))
    };
    (0..vertices).map(vertex).collect()
}

fn mesh(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("mesh");
    group.sample_size(10);

    let vertices = star(100_000);
    group.bench_function("polygon of 1e5 vertices", |b| b.iter(|| Boundary::polygon(&vertices).unwrap()));

    let square = Boundary::polygon(&[[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]]).unwrap();
    let mut mesh = Mesh::new(&square, 1.0).unwrap();
    while mesh.len() < 1_000_000 {
        mesh.refine_uniformly(Split::Both).unwrap();
    }
    group.bench_function("clone 1e6 and split in four", |b| {
        b.iter(|| mesh.clone().refine_uniformly(Split::Both).unwrap())
    });
    let prisms: Vec<_> = mesh.prisms().collect();
    group.bench_function("from 1e6 prisms", |b| b.iter(|| Mesh::from_prisms(&square, 1.0, &prisms).unwrap()));
    group.finish();
}

criterion_group!(benches, mesh);
criterion_main!(benches);
