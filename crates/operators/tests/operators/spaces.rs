//! The continuous space and the mass matrix.

use faer::{Mat, Side};
use heatbem_mesh::{Edge, Mesh, Split};
use heatbem_operators::{Degree, Layer, Mass, Space, Workspace};
use heatbem_quadrature::gauss_legendre;

use crate::common::*;

/// Meshes with hanging nodes. The second is not closed: one interval meets others of three lengths.
fn meshes() -> [Mesh; 2] {
    let mut open = Mesh::tensor(&pentagon(), &[(1, 0.3)], &[0.3, 1.0]).unwrap();
    (0..3).for_each(|_| drop(open.split_marked(&[(0, Split::Time)]).unwrap()));
    [random_mesh(&obstacles(), 1.0, 50, 2), open]
}

/// The columns are continuous, independent, and as many as the conditions of continuity leave.
#[test]
fn the_continuous_space_holds_exactly_the_continuous_functions() {
    for (mesh, [p, q]) in
        meshes().iter().flat_map(|mesh| [[1, 0], [1, 3], [4, 2]].map(|degree| (mesh, degree)))
    {
        let (space, degree) = (continuous(mesh, 1.0, [p, q]), Degree::new(p, q).unwrap());
        let (u, mut conditions) = (space.embed(&waves(space.len(), 1.7)).unwrap(), 0);
        let value = |element: usize, time: f64, sigma: f64| {
            let prism = mesh.prism(element);
            degree
                .value(&u[element * degree.functions()..], [(time - prism.t0) / (prism.t1 - prism.t0), sigma])
        };
        for (a, b) in (0..mesh.len()).flat_map(|a| mesh.neighbours(a, Edge::Forward).map(move |b| (a, b))) {
            let (start, end) =
                (mesh.prism(a).t0.max(mesh.prism(b).t0), mesh.prism(a).t1.min(mesh.prism(b).t1));
            for time in (0..=q).map(|k| start + (end - start) * (k as f64 + 0.3) / (q + 1) as f64) {
                assert!((value(a, time, 1.0) - value(b, time, 0.0)).abs() < 1e-12);
                conditions += 1;
            }
        }
        assert_eq!(space.len() + conditions, space.broken().len());
        let mut map = Mat::zeros(space.broken().len(), space.len());
        for (k, column) in space.columns().enumerate() {
            column.for_each(|(i, value)| map[(i, k)] = value);
        }
        let shifted = map.transpose() * &map - Mat::<f64>::identity(space.len(), space.len()) * 1e-6;
        assert!(shifted.llt(Side::Lower).is_ok());
    }
}

#[test]
fn restriction_is_the_transpose_of_embedding() {
    for mesh in meshes() {
        let space = continuous(&mesh, 1.0, [2, 1]);
        let (x, f) = (waves(space.len(), 0.7), waves(space.broken().len(), 1.9));
        let u = space.embed(&x).unwrap();
        assert!((dot(&u, &f) - dot(&x, &space.restrict(&f).unwrap())).abs() < 1e-12);
        let matrix = dense(Layer::Double, space.broken());
        let expected = space.restrict(&matrix.apply(&u).unwrap()).unwrap();
        assert!(distance(&matrix.restrict(&space).unwrap().apply(&x).unwrap(), &expected) < 1e-13);
    }
}

#[test]
fn the_mass_matrix_integrates_over_arc_length_and_scaled_time() {
    let (degrees, diffusivity) = ([Degree::new(1, 3).unwrap(), Degree::new(4, 2).unwrap()], 0.3);
    for mesh in meshes() {
        let workspace = Workspace::new(mesh.frame(), diffusivity).unwrap();
        let [test, trial] = degrees.map(|degree| Space::new(&workspace, &mesh, degree).unwrap());
        let (v, u, mut expected) = (waves(test.len(), 0.9), waves(trial.len(), 2.1), 0.0);
        for ((element, prism), (v, u)) in mesh.prisms().enumerate().zip(v.chunks(8).zip(u.chunks(15))) {
            for x in along(&mesh, element, 12) {
                let product = |tau| degrees[0].value(v, [tau, x.sigma]) * degrees[1].value(u, [tau, x.sigma]);
                expected += diffusivity
                    * (prism.t1 - prism.t0)
                    * x.length
                    * gauss_legendre(3).unwrap().integrate(product);
            }
        }
        let found = dot(&v, &Mass::new(&test, &trial).unwrap().apply(&u).unwrap());
        assert!((found / expected - 1.0).abs() < 1e-10, "{found}, not {expected}");
    }
}
