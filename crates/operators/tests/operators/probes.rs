//! Potentials at points of the domain.

use heatbem_mesh::{Boundary, Mesh, Outline};
use heatbem_operators::{Degree, Error, Probes, Space, Workspace};

use crate::common::*;

#[test]
fn the_traces_of_a_point_source_give_it_back() {
    let (diffusivity, end_time) = (0.25, 2.0);
    let disc = Boundary::exterior(vec![Outline::circle([0.0, 0.0], 1.0).unwrap()]).unwrap();
    let within =
        (1..30).map(|k| [0.04 * f64::from(k), 0.2 + 0.1 * f64::from(k % 4)]).chain([[0.5, 0.05 + 1e-9]]);
    let around = [[1.0 + 1e-9, 0.0], [-1.5, 0.5], [0.0, 1e6]];
    for (boundary, source, points) in
        [(pentagon(), [0.5, -1.0], within.collect()), (disc, [0.1, 0.0], around.to_vec())]
    {
        let exact = |t: f64, [x, y]: [f64; 2]| heat_kernel(diffusivity * t, [x - source[0], y - source[1]]);
        let mesh = graded(&boundary, end_time, 2, 3);
        let workspace = Workspace::new(mesh.frame(), diffusivity).unwrap();
        let [lower, higher] =
            [6, 7].map(|p| Space::new(&workspace, &mesh, Degree::new(p, 7).unwrap()).unwrap());
        let trace = higher.project(|at| exact(at.t, at.x)).unwrap();
        let slope = |x: [f64; 2], normal: [f64; 2]| dot(&[source[0] - x[0], source[1] - x[1]], &normal);
        let flux = lower
            .project(|at| slope(at.x, at.normal) / (2.0 * diffusivity * at.t) * exact(at.t, at.x))
            .unwrap();

        let times = [2.0, 0.0, 0.7, 1e-300, 1e-20, 1.0];
        let probes: Vec<[f64; 3]> = points.iter().flat_map(|&[x, y]| times.map(|t| [t, x, y])).collect();
        let found =
            Probes::new(&workspace, &probes).unwrap().temperatures((&lower, &flux), (&higher, &trace));
        for (&[t, x, y], found) in probes.iter().zip(found.unwrap()) {
            let exact = if t == 0.0 { 0.0 } else { exact(t, [x, y]) };
            assert!((found - exact).abs() < 1e-6, "{t}, {x}, {y}: {found} for {exact}");
        }
    }
}

#[test]
fn bad_probes_and_densities_are_refused() {
    let mesh = Mesh::new(&plate(), 1.0).unwrap();
    let own = space(&mesh, [0, 0]);
    let with = |probe| Probes::new(own.workspace(), &[[0.5, 0.5, 0.5], probe]);
    for outside in [[0.5, 1.2, 0.5], [0.5, -1e-9, 0.5], [0.0, 3.0, 0.5], [0.5, f64::NAN, 0.5]] {
        assert!(matches!(with(outside), Err(Error::OutsideDomain { probe: 1, .. })));
    }
    assert!(matches!(with([0.5, 1.45, 0.5]), Err(Error::OnBoundary { probe: 1, .. })));
    for t in [-1e-9, 1.1, f64::NAN] {
        assert!(matches!(with([t, 0.5, 0.5]), Err(Error::OutsideTime { probe: 1, .. })));
    }

    let (probes, ones) = (with([1.0, 0.2, 0.2]).unwrap(), vec![1.0; own.len()]);
    let short = Err(Error::Length { expected: own.len(), found: 1 });
    assert_eq!(probes.temperatures((&own, &ones), (&own, &[1.0])), short);
    assert!(matches!(
        probes.single_layer(&own, &vec![f64::INFINITY; own.len()]),
        Err(Error::NotFinite { .. })
    ));
    assert_eq!(probes.double_layer(&space(&mesh, [0, 0]), &ones), Err(Error::ForeignMesh));
    assert!(matches!(probes.accuracy(2.0).single_layer(&own, &ones), Err(Error::Accuracy { .. })));
    assert_eq!(Probes::new(own.workspace(), &[]).unwrap().single_layer(&own, &ones), Ok(Vec::new()));
}
