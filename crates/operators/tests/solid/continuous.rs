//! The continuous space against the conditions of continuity, which are found from coordinates alone.

use heatbem_kernels::small_matrix::{add_scaled, dot};
use heatbem_mesh::Split;
use heatbem_mesh::solid::{Mesh, Prism, Surface, Triangle};
use heatbem_operators::solid::{ContinuousSpace, LayerOperator, Workspace};
use heatbem_operators::{Degree, Layer};

use crate::common::{basis, waves};

/// A tetrahedron in two slabs, with scattered splits in space and in time. Without closure, levels differ by any amount.
fn scattered(splits: usize, seed: f64, with_closure: bool) -> Mesh {
    let [o, x, y, z] = [[0.0; 3], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];
    let surface =
        Surface::from_triangles([[o, x, y], [o, x, z], [o, y, z], [x, y, z]].map(Triangle)).unwrap();
    let mut mesh = Mesh::with_slabs(&surface, &[0.25, 1.0]).unwrap();
    for (k, wave) in waves(splits, seed).into_iter().enumerate() {
        let marks =
            [((1e6 * wave.abs()) as usize % mesh.len(), [Split::Space, Split::Time, Split::Time][k % 3])];
        if with_closure { mesh.refine(&marks) } else { mesh.split_marked(&marks) }.unwrap();
    }
    mesh
}

fn continuous(mesh: &Mesh, [p, q]: [usize; 2]) -> ContinuousSpace {
    ContinuousSpace::new(&Workspace::new(mesh.surface(), 1.0, 1.0).unwrap(), mesh, Degree::new(p, q).unwrap())
        .unwrap()
}

/// The functionals that give the jump between two elements, at enough points of all edges.
fn jumps(mesh: &Mesh, degree: Degree) -> Vec<Vec<(usize, f64)>> {
    let (p, q, mut all) = (degree.space(), degree.time(), Vec::new());
    let steps = (0..p).map(|k| k as f64 / p as f64);
    let on_edges: Vec<[f64; 2]> = steps.flat_map(|s| [[s, 0.0], [1.0 - s, s], [0.0, 1.0 - s]]).collect();
    let value = |element: usize, t: f64, x, sign: f64| {
        let Prism { triangle, t0, t1, .. } = mesh.prism(element);
        let values: Vec<f64> = basis(degree, (t - t0) / (t1 - t0), triangle.nearest(x)).collect();
        (element * values.len()..).zip(values.into_iter().map(move |own| sign * own))
    };
    for (i, own) in mesh.prisms().enumerate() {
        for (j, other) in mesh.prisms().enumerate() {
            let (start, end) = (own.t0.max(other.t0), own.t1.min(other.t1));
            let points = on_edges.iter().map(|&at| own.triangle.point(at));
            for x in points.filter(|&x| i != j && start < end && other.triangle.distance(x) < 1e-12) {
                let times = (0..=q).map(|k| start + (end - start) * k as f64 / q.max(1) as f64);
                all.extend(
                    times.map(|t| value(i, t, x, 1.0).chain(value(j, t, x, -1.0)).collect::<Vec<_>>()),
                );
            }
        }
    }
    all
}

/// By Gram and Schmidt.
fn rank(vectors: impl Iterator<Item = impl IntoIterator<Item = (usize, f64)>>, len: usize) -> usize {
    let mut found: Vec<Vec<f64>> = Vec::new();
    for entries in vectors {
        let mut vector = vec![0.0; len];
        entries.into_iter().for_each(|(i, value)| vector[i] += value);
        for earlier in found.iter().chain(&found) {
            let share = dot(earlier, &vector);
            add_scaled(&mut vector, -share, earlier);
        }
        let norm = dot(&vector, &vector).sqrt();
        if norm > 1e-7 {
            found.push(vector.iter().map(|value| value / norm).collect());
        }
    }
    found.len()
}

#[test]
fn its_functions_do_not_jump() {
    for (seed, degree) in [[1, 0], [1, 3], [2, 1], [3, 2], [4, 0], [6, 7]].into_iter().enumerate() {
        let mesh = scattered(150 / degree[0], 1.0 + seed as f64, seed % 2 == 0);
        let space = continuous(&mesh, degree);
        let function = space.embed(&waves(space.len(), 0.7)).unwrap();
        for jump in jumps(&mesh, space.broken().degree()) {
            let size: f64 = jump.iter().map(|&(i, factor)| factor * function[i]).sum();
            assert!(size.abs() < 1e-9, "{degree:?}: {size:e}");
        }
    }
}

#[test]
fn they_are_a_basis_of_all_that_do_not() {
    for (seed, (splits, degree)) in
        [(45, [1, 0]), (15, [1, 1]), (20, [2, 0]), (12, [3, 0])].repeat(3).into_iter().enumerate()
    {
        let mesh = scattered(splits, 0.5 + seed as f64, seed % 3 == 0);
        let space = continuous(&mesh, degree);
        let len = space.broken().len();
        assert_eq!(rank(space.columns(), len), space.len(), "{seed}");
        assert_eq!(rank(jumps(&mesh, space.broken().degree()).into_iter(), len), len - space.len(), "{seed}");
    }
}

/// Cholesky's factorization of D + Dᵀ goes through.
#[test]
fn the_hypersingular_operator_is_positive_on_them() {
    let space = continuous(&scattered(20, 2.0, true), [2, 1]);
    let operator = LayerOperator::new(Layer::Hypersingular, space.broken(), space.broken()).unwrap();
    let matrix = operator.dense().unwrap().restrict(&space).unwrap();
    let mut factor: Vec<Vec<f64>> = Vec::new();
    for i in 0..space.len() {
        let mut row = Vec::new();
        for (j, earlier) in factor.iter().enumerate() {
            row.push((matrix.get(i, j) + matrix.get(j, i) - dot(&row, earlier)) / earlier[j]);
        }
        let pivot = 2.0 * matrix.get(i, i) - dot(&row, &row);
        assert!(pivot > 0.0, "{i}: {pivot:e}");
        row.push(pivot.sqrt());
        factor.push(row);
    }
}
