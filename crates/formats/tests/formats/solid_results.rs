//! The result files of three dimensions. Those in `tests/v1-solid-run` never change, and every release must read them so.

use heatbem::solid::{Problem, Surface};
use heatbem::{Adaptive, Degree, Material};
use heatbem_formats::results;
use heatbem_formats::solid::read_mesh;

use crate::common::{assert_refused, scratch, stored};

/// A cube whose faces are warmed, the more the greater x is.
fn problem() -> Problem {
    let problem = Problem::new(Surface::cuboid([0.0; 3], [1.0; 3]).unwrap(), 0.7).unwrap();
    problem.material(Material::new(3.0, 3.0).unwrap()).dirichlet(|t, [x, _, _]| t * (1.0 + x))
}

#[test]
fn a_run_is_read_back_as_it_was_written() {
    let problem = problem();
    let run = Adaptive::solid(&problem).degree(Degree::new(1, 1).unwrap()).until(20);
    let step = run.last().unwrap().unwrap();
    let mut text = Vec::new();
    results::solid::write_elements(&mut text, &step).unwrap();
    let file = scratch("solid-elements.csv", text);
    let rows = results::solid::read_elements(&file).unwrap();
    assert!(rows.iter().map(|row| row.prism).eq(step.mesh().prisms()));
    assert!(rows.iter().map(|row| row.eta_t).eq(step.indicators().unwrap().eta_t().iter().copied()));
    assert!(read_mesh(&file, &problem).unwrap().prisms().eq(step.mesh().prisms()));

    // The means of linear data are its values at the centres, and those of the flux add up to the energy.
    let flows = results::heat_flows(step.solution()).unwrap();
    let mut energies = [0.0; 6];
    for row in &rows {
        let (prism, centre) = (row.prism, row.prism.triangle.centroid());
        assert!((row.u - prism.t0.midpoint(prism.t1) * (1.0 + centre[0])).abs() < 1e-9);
        energies[prism.side] += 3.0 * row.phi * prism.triangle.area() * (prism.t1 - prism.t0);
    }
    let last: Vec<_> = flows.iter().filter(|row| row.t1 == 0.7).collect();
    assert_eq!(last.len(), 6);
    assert!(last.iter().all(|row| (row.energy.unwrap() - energies[row.side]).abs() < 1e-10));

    let (probes, mut text) = (results::probe(step.solution(), &[[0.5, 0.2, 0.3, 0.4]]).unwrap(), Vec::new());
    results::write_probes(&mut text, &probes).unwrap();
    assert!(text.starts_with(b"t,x,y,z,u,u_x,u_y,u_z,error\n0.5,0.2,0.3,0.4,"));
    assert_eq!(results::read_probes::<Surface>(scratch("solid-probes.csv", text)).unwrap(), probes);
}

#[test]
fn stored_results_keep_their_meaning() {
    let probes = results::read_probes::<Surface>(stored("v1-solid-run/probes.csv")).unwrap();
    assert_eq!((probes[0].t, probes[0].point, probes[0].u), (0.5, [0.2, 0.3, 0.4], 0.61));
    assert_eq!((probes[0].gradient, probes[0].error), (Some([0.1, -0.2, 0.3]), Some(0.002)));
    assert_eq!((probes[1].gradient, probes[1].error), (None, Some(0.0)));

    let file = stored("v1-solid-run/elements.csv");
    let (rows, mesh) = (results::solid::read_elements(&file).unwrap(), read_mesh(&file, &problem()).unwrap());
    assert!(rows.iter().map(|row| row.prism).eq(mesh.prisms()));
}

#[test]
fn a_mesh_with_a_fault_is_refused_at_its_line() {
    let text = std::fs::read_to_string(stored("v1-solid-run/elements.csv")).unwrap();
    let lines: Vec<_> = text.lines().collect();
    let read = |name: &str, lines: &[&str]| read_mesh(scratch(name, lines.join("\n")), &problem());
    let twice = [&lines[..], &lines[1..2]].concat();
    assert_refused(read("solid-twice.csv", &twice), Some(lines.len() + 1), "overlap");
    assert_refused(read("solid-gap.csv", &lines[..lines.len() - 1]), None, "side");
    assert_refused(read("solid-empty.csv", &lines[..1]), None, "no elements");
    assert!(read("solid-plane.csv", &["side,s0,s1,t0,t1", "0,0,1,0,0.7"]).is_err());
}
