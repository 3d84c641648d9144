//! Projections of functions.

use heatbem_mesh::{Boundary, Grid, Mesh, Split};
use heatbem_operators::{BoundaryPoint, Degree, Error, Mass, Space};

use crate::common::*;

/// The largest difference from `function`, at one point of each element.
fn misfit(
    mesh: &Mesh,
    [p, q]: [usize; 2],
    coefficients: &[f64],
    function: impl Fn(f64, [f64; 2]) -> f64,
) -> f64 {
    let (degree, frame) = (Degree::new(p, q).unwrap(), mesh.frame());
    let misfits =
        mesh.elements().iter().zip(coefficients.chunks(degree.functions())).map(|(element, own)| {
            let exact = function(frame.time(element.time(), 0.3), frame.point(element.space(), 0.9));
            (degree.value(own, [0.3, 0.9]) - exact).abs()
        });
    misfits.fold(0.0, f64::max)
}

#[test]
fn polynomials_are_kept_on_the_smallest_elements_and_at_any_size() {
    let meshes = [random_mesh(&pentagon(), 2.0, 200, 3), graded(&pentagon(), 2.0, 0, 45)];
    for (mesh, [p, q]) in meshes.iter().flat_map(|mesh| [[1, 0], [2, 3], [7, 7]].map(|degree| (mesh, degree)))
    {
        let space = continuous(mesh, 0.3, [p, q]);
        for size in [1.0, 1e-200, 1e200] {
            let function = |t: f64, [x, y]: [f64; 2]| {
                size * (1.0 - 0.5 * t).powi(q as i32) * (1.0 - x + 0.3 * y).powi(p as i32)
            };
            let joined = space.embed(&space.project(|at| function(at.t, at.x)).unwrap()).unwrap();
            for found in [joined, space.broken().project(|at| function(at.t, at.x)).unwrap()] {
                let error = misfit(mesh, [p, q], &found, function) / size;
                assert!(error < 1e-10, "{p}, {q}, {size:e}: {error:e}");
            }
        }
    }
}

#[test]
fn what_a_continuous_projection_misses_is_orthogonal_to_it() {
    let space = continuous(&random_mesh(&obstacles(), 1.0, 100, 7), 1.0, [2, 1]);
    let (broken, step) = (space.broken(), |at: BoundaryPoint<2>| at.side as f64 + at.t);
    let load = |u: &[f64]| space.restrict(&Mass::new(broken, broken).unwrap().apply(u).unwrap()).unwrap();
    let (joined, exact) =
        (space.embed(&space.project(step).unwrap()).unwrap(), broken.project(step).unwrap());
    assert!(distance(&joined, &exact) > 1e-2 && distance(&load(&joined), &load(&exact)) < 1e-12);
}

/// ∮ x · n is twice the area of the domain, or minus twice that of the obstacles.
#[test]
fn normals_point_out_of_the_domain() {
    let pi = std::f64::consts::PI;
    for (boundary, area) in [(plate(), 2.0 - pi / 16.0), (obstacles(), -0.4 * pi - 0.3125)] {
        let space = space(&Mesh::new(&boundary, 1.0).unwrap(), [2, 0]);
        let found = space.project(|at| dot(&at.x, &at.normal)).unwrap();
        let load = Mass::new(&space, &space).unwrap().apply(&found).unwrap();
        let integral: f64 = load.iter().step_by(3).sum();
        assert!((integral - 2.0 * area).abs() < 1e-8, "{integral} for twice {area}");
    }
}

#[test]
fn on_a_curve_the_error_falls_with_the_order_of_the_degree() {
    let mut mesh = graded(&Boundary::interior(ellipse(), Vec::new()).unwrap(), 1.0, 1, 0);
    let function = |t: f64, [x, y]: [f64; 2]| (t + x - 2.0 * y).sin();
    let [coarse, fine] = [0, 1].map(|_| {
        mesh.refine_uniformly(Split::Both).unwrap();
        misfit(&mesh, [3, 3], &space(&mesh, [3, 3]).project(|at| function(at.t, at.x)).unwrap(), function)
    });
    assert!((12.0..20.0).contains(&(coarse / fine)), "{coarse:e}, {fine:e}");
}

#[test]
fn bad_functions_and_spaces_are_refused() {
    let mesh = Mesh::new(&pentagon(), 1.0).unwrap();
    let space = continuous(&mesh, 1.0, [1, 1]);
    let root = |at: BoundaryPoint<2>| (0.5 - at.t).sqrt();
    for found in [space.project(root), space.broken().project(root)] {
        assert!(matches!(found, Err(Error::FunctionNotFinite { t, .. }) if t > 0.5));
    }
    assert_eq!(space.project(|_| 0.0), Ok(vec![0.0; space.len()]));
    let grid = Grid::new(mesh.elements().to_vec(), vec![0.5], vec![0.5]).unwrap();
    let grid = Space::of_grid(space.broken().workspace(), &grid).unwrap();
    assert_eq!(grid.project(|_| 1.0), Err(Error::NoPolynomials));
}
