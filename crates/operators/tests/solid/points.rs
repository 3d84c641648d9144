//! Potentials at points against products of Gaussians.

use heatbem_kernels::small_matrix::dot;
use heatbem_operators::Degree;
use heatbem_operators::solid::internal::Points;
use heatbem_operators::solid::{Space, Workspace};

use crate::faces::{Factor, OnFace, graded, integral};

const SIZE: [f64; 3] = [1.0, 0.7, 0.4];
const TRIAL: OnFace = OnFace { side: 4, time: 2, powers: [1, 1, 0] };

fn exact((t, x): (f64, [f64; 3]), double: bool) -> f64 {
    integral(x.map(|x| Factor::At(x, 0)), TRIAL, SIZE, double, t, |lag| (t - lag).powi(TRIAL.time))
}

fn space_and_density() -> (Space, Vec<f64>) {
    let (mesh, degree) = (graded(SIZE, 1.0, 0, 2), Degree::new(2, 2).unwrap());
    let space = Space::new(&Workspace::new(mesh.surface(), 1.0, 1.0).unwrap(), &mesh, degree).unwrap();
    (space, TRIAL.coefficients(&mesh, degree))
}

#[test]
fn potentials_hold_inside_next_to_and_on_the_surface() {
    let (space, density) = space_and_density();
    let places = [
        [0.3, 0.2, 0.2],
        [0.6, 0.3, 1e-6],
        [0.6, 0.3, 0.0],
        [0.5, 0.35, 0.0],
        [1.0, 0.7, 0.0],
        [1.0, 0.3, 0.1],
    ];
    let points: Vec<_> = places.iter().flat_map(|&x| [0.0, 0.01, 0.5, 1.0].map(|t| (t, x))).collect();
    let (zero, at) = (vec![0.0; space.len()], Points::new(&space, &points, 1e-7).unwrap());
    let found = at.potentials(&[[&density, &zero], [&zero, &density]]).unwrap();
    let functional = at.functional(&vec![1.0; points.len()]).unwrap();
    for kind in 0..2 {
        for (&point, found) in points.iter().zip(&found[kind]) {
            let exact = if point.0 == 0.0 { 0.0 } else { exact(point, kind == 1) };
            assert!((found - exact).abs() < 2e-8, "{point:?}, {kind}: {found} for {exact}");
        }
        assert!((dot(&functional[kind], &density) - found[kind].iter().sum::<f64>()).abs() < 1e-12);
    }
}

#[test]
fn gradients_are_difference_quotients() {
    let (space, density) = space_and_density();
    let (points, zero) = ([(1.0, [0.3, 0.2, 0.2]), (0.7, [0.6, 0.3, 0.01])], vec![0.0; space.len()]);
    let found = Points::new(&space, &points, 1e-7)
        .unwrap()
        .gradients(&[[&density, &zero], [&zero, &density]])
        .unwrap();
    for (kind, (k, &(t, x))) in (0..2).flat_map(|kind| points.iter().enumerate().map(move |own| (kind, own)))
    {
        for axis in 0..3 {
            let at = |step: f64| {
                exact((t, [0, 1, 2].map(|i| x[i] + if i == axis { step } else { 0.0 })), kind == 1)
            };
            let (quotient, found) = ((at(1e-4) - at(-1e-4)) / 2e-4, found[kind][k][axis]);
            assert!((found - quotient).abs() < 1e-5, "{x:?}, {kind}, {axis}: {found} for {quotient}");
        }
    }
}
