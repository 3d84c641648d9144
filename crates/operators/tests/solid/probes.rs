//! Projections, and the potentials of projected traces inside.

use heatbem_kernels::small_matrix::dot;
use heatbem_mesh::Split;
use heatbem_mesh::solid::{Mesh, Point, Surface};
use heatbem_operators::solid::{ContinuousSpace, Probes, Space, Workspace};
use heatbem_operators::{BoundaryPoint, Degree, Error};

use crate::faces::{OnFace, graded};

#[test]
fn a_polynomial_on_one_side_is_kept() {
    let (mesh, degree) = (graded([1.0, 0.7, 0.4], 2.0, 0, 2), Degree::new(2, 2).unwrap());
    let space = Space::new(&Workspace::new(mesh.surface(), 2.0, 0.3).unwrap(), &mesh, degree).unwrap();
    let found = space.project(|at| f64::from(at.side == 4) * at.t * at.t * at.x[0] * at.x[1]).unwrap();
    let exact = OnFace { side: 4, time: 2, powers: [1, 1, 0] }.coefficients(&mesh, degree);
    assert!(found.len() == exact.len() && found.iter().zip(exact).all(|(a, b)| (a - b).abs() < 1e-12));
}

#[test]
fn a_continuous_polynomial_is_kept_at_hanging_nodes() {
    let mesh = graded([1.0, 0.7, 0.4], 2.0, 0, 4);
    let workspace = Workspace::new(mesh.surface(), 2.0, 0.3).unwrap();
    for p in [1, 3, 6] {
        let space = ContinuousSpace::new(&workspace, &mesh, Degree::new(p, 1).unwrap()).unwrap();
        let function =
            |BoundaryPoint { t, x, .. }| (1.0 + t) * (1.0 - dot(&x, &[0.5, 0.3, 0.9])).powi(p as i32);
        let found = space.embed(&space.project(function).unwrap()).unwrap();
        let exact = space.broken().project(function).unwrap();
        assert!(found.iter().zip(exact).all(|(a, b)| (a - b).abs() < 1e-10), "{p}");
    }
}

#[test]
fn the_traces_of_a_point_source_give_it_back() {
    let (cube, diffusivity) = (Surface::cuboid([0.0; 3], [1.0; 3]).unwrap(), 0.5);
    let from_source = |[x, y, z]: Point| [x - 2.5, y - 0.4, z - 0.3];
    let exact = |t: f64, x: Point| {
        let spread = 4.0 * diffusivity * t;
        (-dot(&from_source(x), &from_source(x)) / spread).exp() / spread.powf(1.5)
    };
    let mut mesh = Mesh::new(&cube, 1.0).unwrap();
    for split in [Split::Both, Split::Time] {
        mesh.refine_uniformly(split).unwrap();
    }
    let workspace = Workspace::new(&cube, 1.0, diffusivity).unwrap();
    let [lower, higher] = [3, 4].map(|p| Space::new(&workspace, &mesh, Degree::new(p, 6).unwrap()).unwrap());
    let trace = higher.project(|at| exact(at.t, at.x)).unwrap();
    let flux = lower
        .project(|at| -dot(&from_source(at.x), &at.normal) / (2.0 * diffusivity * at.t) * exact(at.t, at.x));

    let probes = [
        [1.0, 0.5, 0.5, 0.5],
        [0.6, 1.0 - 1e-9, 0.3, 0.4],
        [0.8, 0.1, 0.9, 0.2],
        [0.0, 0.5, 0.5, 0.5],
        [1e-300, 0.5, 0.5, 0.5],
    ];
    let found =
        Probes::new(&workspace, &probes).unwrap().temperatures((&lower, &flux.unwrap()), (&higher, &trace));
    for ([t, x, y, z], found) in probes.into_iter().zip(found.unwrap()) {
        let exact = if t < 1e-9 { 0.0 } else { exact(t, [x, y, z]) };
        assert!((found - exact).abs() <= 1e-4 * exact, "{t}, {x}: {found} for {exact}");
    }
}

#[test]
fn bad_arguments_are_refused() {
    let on = |surface: &Surface| {
        let workspace = Workspace::new(surface, 1.0, 1.0).unwrap();
        (Space::new(&workspace, &Mesh::new(surface, 1.0).unwrap(), Degree::CONSTANT).unwrap(), workspace)
    };
    let cube = Surface::cuboid([0.0; 3], [1.0; 3]).unwrap();
    let (space, workspace) = on(&cube);
    let with = |probe| Probes::new(&workspace, &[[0.5; 4], probe]);
    assert!(matches!(with([0.5, 0.5, 0.5, 1.1]), Err(Error::OutsideDomain { probe: 1, .. })));
    assert!(matches!(Probes::new(&on(&cube.complement()).1, &[[0.5; 4]]), Err(Error::OutsideDomain { .. })));
    for z in [0.0, 3e-12] {
        assert!(matches!(with([0.5, 0.5, 0.5, z]), Err(Error::OnBoundary { probe: 1, .. })));
    }
    assert!(matches!(with([1.5, 0.5, 0.5, 0.5]), Err(Error::OutsideTime { probe: 1, .. })));

    let probes = with([1.0, 0.2, 0.2, 0.2]).unwrap();
    assert_eq!(probes.double_layer(&space, &[1.0]), Err(Error::Length { expected: 12, found: 1 }));
    assert!(matches!(probes.single_layer(&space, &[f64::NAN; 12]), Err(Error::NotFinite { .. })));
    assert_eq!(probes.single_layer(&on(&cube).0, &[1.0; 12]), Err(Error::ForeignMesh));
    assert!(matches!(space.project(|at| 1.0 / at.normal[0]), Err(Error::FunctionNotFinite { .. })));

    let (round, workspace) = on(&Surface::sphere([0.0; 3], 1.0).unwrap());
    assert_eq!(round.project(|_| 1.0), Err(Error::CurvedSurface));
    assert!(matches!(Probes::new(&workspace, &[]), Err(Error::CurvedSurface)));
}
