//! The files in `tests/v1` are format version 1. They never change, and every release must read them so.

use std::f64::consts::PI;

use approx::assert_relative_eq;
use heatbem::Method;
use heatbem::mesh::Prism;
use heatbem_formats::results::{self, State, Status};
use heatbem_formats::{ProblemFile, read_mesh};

use crate::common::{assert_refused, scratch, stored};

#[test]
fn problem_files() {
    let file = ProblemFile::read(stored("v1/every-key.toml")).unwrap();
    let (problem, boundary) = (file.problem(), file.problem().boundary());
    assert_eq!(
        (problem.end_time(), problem.kappa(), problem.formulation()),
        (60.0, 1.1e-5, Method::Indirect)
    );
    assert_eq!(boundary.outlines().collect::<Vec<_>>(), [0..4, 4..5, 5..6, 6..9]);
    assert_relative_eq!(boundary.point(1, 0.5)[..], [12.0, 2.0][..], epsilon = 1e-12);
    assert_relative_eq!(boundary.side_length(4), PI, max_relative = 1e-12);
    assert_relative_eq!(boundary.point(5, 0.25)[..], [4.0, 1.5][..], epsilon = 1e-10);
    assert_eq!(boundary.point(7, 0.0), [7.5, 2.0]);
    let groups: Vec<_> = file.groups().iter().map(|group| (group.sides(), group.data())).collect();
    let rest = (&[1, 3, 5, 6, 7, 8][..], "dirichlet = 293 + 80*min(t/10, 1)");
    assert_eq!(groups, [(&[0, 2][..], "dirichlet = 373"), (&[4], "dirichlet = 293 + t"), rest]);
    assert_eq!(file.initial(), "293 + 10*exp(-x^2)");
    assert_eq!(file.output().probes(), [[10.0, 0.0, 0.0], [60.0, 0.5, 1.0]]);
    assert_eq!(
        (file.output().field_times(), file.output().field_vertices()),
        (Some(&[1.0, 60.0][..]), Some(500))
    );

    let file = ProblemFile::read(stored("v1/exterior.toml")).unwrap();
    assert!(file.problem().boundary().is_exterior() && file.problem().formulation() == Method::Direct);
    assert_eq!(file.output().field_time_count(), Some(4));
    assert_eq!(file.output().field_window(), Some([[4.0, 0.0], [10.0, 5.0]]));
}

#[test]
fn mesh_and_elements() {
    let file = ProblemFile::read(stored("v1/run/problem.toml")).unwrap();
    let mesh = read_mesh(stored("v1/run/elements.csv"), file.problem()).unwrap();
    let rows = results::read_elements(stored("v1/run/elements.csv")).unwrap();
    assert!(rows.iter().map(|row| row.prism).eq((0..4).map(|i| mesh.prism(i))));
    let row = rows[2];
    assert_eq!(row.prism, Prism::new(1, [0.0, 1.0], [1.0, 2.0]));
    assert_eq!([row.phi, row.eta_x, row.eta_t, row.zeta_x, row.zeta_t], [0.1 + 0.2, 0.09, 0.1, 0.11, 0.12]);
}

/// What `write` gives is the stored file, byte for byte.
fn assert_writes(name: &str, write: impl FnOnce(&mut Vec<u8>) -> std::io::Result<()>) {
    let mut written = Vec::new();
    write(&mut written).unwrap();
    let want = std::fs::read_to_string(stored(name)).unwrap().replace('\r', "");
    assert_eq!(String::from_utf8(written).unwrap(), want);
}

#[test]
fn other_results_are_read_and_written_back() {
    let history = results::read_history(stored("v1/run/history.csv")).unwrap();
    assert_eq!(
        (history[0].hh2, history[1].hh2, history[1].elements, history[1].zeta_t),
        (None, Some(1e-7), 4, 0.06)
    );
    assert_writes("v1/run/history.csv", |out| results::write_history(out, &history));

    let probes = results::read_probes(stored("v1/run/probes.csv")).unwrap();
    assert_eq!((probes[0].u, probes[0].gradient, probes[1].gradient), (0.97, Some([-0.01, -0.02]), None));
    assert_writes("v1/run/probes.csv", |out| results::write_probes(out, &probes));

    let flows = results::read_heat_flow(stored("v1/run/heat_flow.csv")).unwrap();
    assert_eq!((flows[2].side, flows[2].t0, flows[2].rate, flows[2].total), (1, 1.0, 0.4, 0.5));
    assert_writes("v1/run/heat_flow.csv", |out| results::write_heat_flow(out, &flows));

    let matrix = results::read_matrix(stored("v1/run/matrix.mtx")).unwrap();
    assert_eq!(matrix, [[1.0, 0.0], [0.25, 2e-20]]);
    assert_writes("v1/run/matrix.mtx", |out| results::write_matrix(out, 2, |i, j| matrix[i][j]));

    let status = Status::read(stored("v1/run/status.toml")).unwrap();
    assert_eq!(status, Status::new(State::Failed, "the tolerance 1e-3 is not reached"));
    assert_writes("v1/run/status.toml", |out| status.write(out));
}

/// `tests/v1-accuracy` has the key and the columns that were added for errors in the user's units.
#[test]
fn files_with_an_accuracy() {
    let file = ProblemFile::read(stored("v1-accuracy/problem.toml")).unwrap();
    assert_eq!(file.output().accuracy(), Some(1e-3));
    assert_eq!(read_mesh(stored("v1-accuracy/elements.csv"), file.problem()).unwrap().len(), 4);
    let row = results::read_elements(stored("v1-accuracy/elements.csv")).unwrap()[3];
    assert!(row.phi == 0.25 && row.u == Some(1.0) && row.eta_x.is_nan());

    let history = results::read_history(stored("v1-accuracy/history.csv")).unwrap();
    assert_eq!((history[0].error, history[1].error, history[1].unknowns), (None, Some(0.0004), 72));
    assert_writes("v1-accuracy/history.csv", |out| results::write_history(out, &history));
    let probes = results::read_probes(stored("v1-accuracy/probes.csv")).unwrap();
    assert_eq!(probes[0].error, Some(0.0004));
    assert_writes("v1-accuracy/probes.csv", |out| results::write_probes(out, &probes));

    let negative = std::fs::read_to_string(stored("v1-accuracy/problem.toml")).unwrap().replace("1e-3", "-1");
    assert_refused(ProblemFile::read(scratch("negative.toml", negative)), Some(8), "must be positive");
}

#[test]
fn later_versions_are_refused_but_further_columns_are_not() {
    assert_refused(
        Status::read(scratch("later.toml", "version = 2\nstate = 'paused'")),
        Some(1),
        "version 2",
    );
    let wider = scratch("wider.csv", "t,x,y,u,error,u_x,u_y\n1,2,3,4,5,6,7\n");
    assert_eq!(results::read_probes(wider).unwrap()[0].gradient, Some([6.0, 7.0]));
    assert_refused(results::read_history(stored("v1/run/probes.csv")), Some(2), "expected step, n");
}
