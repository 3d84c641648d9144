//! The files in `tests/v1` are format version 1. They never change, and every release must read them so.

use std::f64::consts::PI;

use approx::assert_relative_eq;
use heatbem::assembly::{Equation, Place};
use heatbem::mesh::Prism;
use heatbem::{Boundary, Extreme, Material, Method, Region, Start};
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

/// What `write` gives is the stored table, with more `columns` in its header and more `cells` in each row.
fn assert_widens(
    name: &str,
    columns: &str,
    cells: &str,
    write: impl FnOnce(&mut Vec<u8>) -> std::io::Result<()>,
) {
    let mut written = Vec::new();
    write(&mut written).unwrap();
    let old = std::fs::read_to_string(stored(name)).unwrap().replace('\r', "");
    let (header, rows) = old.split_once('\n').unwrap();
    let rows = rows.replace('\n', &format!("{cells}\n"));
    assert_eq!(String::from_utf8(written).unwrap(), format!("{header}{columns}\n{rows}"));
}

#[test]
fn other_results_are_read_and_written_back() {
    let history = results::read_history(stored("v1/run/history.csv")).unwrap();
    assert_eq!(
        (history[0].hh2, history[1].hh2, history[1].elements, history[1].zeta_t),
        (None, Some(1e-7), 4, 0.06)
    );
    assert_widens("v1/run/history.csv", ",unknowns,error", ",0,", |out| {
        results::write_history(out, &history)
    });

    let probes = results::read_probes::<Boundary>(stored("v1/run/probes.csv")).unwrap();
    assert_eq!((probes[0].u, probes[0].gradient, probes[1].gradient), (0.97, Some([-0.01, -0.02]), None));
    assert_widens("v1/run/probes.csv", ",error", ",", |out| results::write_probes(out, &probes));

    let flows = results::read_heat_flow(stored("v1/run/heat_flow.csv")).unwrap();
    assert_eq!((flows[2].side, flows[2].t0, flows[2].rate, flows[2].total), (1, 1.0, 0.4, 0.5));
    assert_widens(
        "v1/run/heat_flow.csv",
        ",power,energy,energy_error,power_error,boundary",
        ",,,,,",
        |out| results::write_heat_flow(out, &flows),
    );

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
    assert_eq!((row.boundary_side, row.region, row.middle), (Some(0), 0, None));

    let history = results::read_history(stored("v1-accuracy/history.csv")).unwrap();
    assert_eq!((history[0].error, history[1].error, history[1].unknowns), (None, Some(0.0004), 72));
    assert_writes("v1-accuracy/history.csv", |out| results::write_history(out, &history));
    let probes = results::read_probes::<Boundary>(stored("v1-accuracy/probes.csv")).unwrap();
    assert_eq!(probes[0].error, Some(0.0004));
    assert_writes("v1-accuracy/probes.csv", |out| results::write_probes(out, &probes));

    let negative = std::fs::read_to_string(stored("v1-accuracy/problem.toml")).unwrap().replace("1e-3", "-1");
    assert_refused(ProblemFile::read(scratch("negative.toml", negative)), Some(8), "must be positive");
}

/// `tests/v1-physics` has the keys and the columns that were added for materials, regions and heat exchange.
#[test]
fn problems_with_physics() {
    let regions = |file: &ProblemFile| {
        let row = |region: &Region| {
            [region.shape().area(), region.material().conductivity(), region.material().heat_capacity()]
        };
        file.problem().region_list().iter().flat_map(row).collect::<Vec<_>>()
    };
    let file = ProblemFile::read(stored("v1-physics/every-key.toml")).unwrap();
    assert_eq!(file.problem().material_of(None), Material::new(45.0, 3.6e6).ok());
    assert_relative_eq!(
        regions(&file)[..],
        [PI / 4.0, 400.0, 3.2e6, 3.0, 2.0, 2e6][..],
        max_relative = 1e-12
    );
    assert_eq!(file.region_names(), [Some("heater".into()), None]);
    let sources = [None, Some(0), Some(1)].map(|region| file.source_of(region));
    assert_eq!(sources, [Some("1e3*step(t - 60)"), Some("a table of 2 rows"), None]);
    let roof = "flux = 2e2*x, convection = { h = 10, ambient = column `air` of air.csv }, \
                radiation = { emissivity = 0.8, ambient = 280 }";
    let data: Vec<_> = file.groups().iter().map(|group| group.data()).collect();
    assert_eq!(
        data,
        ["dirichlet = a table of 4 rows", roof, "flux = 0", "convection = { h = 25, ambient = 293 }"]
    );
    assert!(file.problem().condition_of(0).is_dirichlet() && file.problem().condition_of(3).is_insulated());
    // From the last row of air.csv to the jump in the table.
    let equation = Equation::new(file.problem(), file.problem().mesh().unwrap().frame()).unwrap();
    assert_relative_eq!(equation.span(), 350.0 - 279.0, max_relative = 1e-3);

    let file = ProblemFile::read(stored("v1-physics/surfaces.toml")).unwrap();
    let want = [2.0, 0.5, 2.0, 1.0, 400.0, 4.0, 3.0, 400.0, 4.0];
    assert_relative_eq!(regions(&file)[..], want[..], max_relative = 1e-12);
    assert_eq!(file.region_names(), ["resin", "copper", "copper"].map(|name| Some(name.into())));
}

#[test]
fn results_with_regions() {
    let file = ProblemFile::read(stored("v1-physics/run.toml")).unwrap();
    let mesh = read_mesh(stored("v1-physics/elements.csv"), file.problem()).unwrap();
    let rows = results::read_elements(stored("v1-physics/elements.csv")).unwrap();
    // The sides of the skeleton must keep their numbers and directions.
    for (i, row) in rows.iter().enumerate() {
        let Prism { side, s0, s1, .. } = mesh.prism(i);
        assert_eq!(row.middle, Some(mesh.boundary().point(side, (s0 + s1) / 2.0)));
        assert_eq!(row.boundary_side, file.problem().partition().outer_side(side));
    }
    let faces: Vec<_> = rows.iter().filter_map(|row| Some((row.region, row.neighbour?))).collect();
    assert_eq!(faces, [(0, 1), (1, 0)]);

    let flows = results::read_heat_flow(stored("v1-physics/heat_flow.csv")).unwrap();
    assert_eq!((flows[1].power, flows[1].energy), (Some(1.0), Some(2.0)));
    assert_widens("v1-physics/heat_flow.csv", ",energy_error,power_error,boundary", ",,,", |out| {
        results::write_heat_flow(out, &flows)
    });
}

#[test]
fn the_errors_of_heat_flows_are_finite_infinite_or_unknown() {
    let flows = results::read_heat_flow(stored("v1-errors/heat_flow.csv")).unwrap();
    let errors: Vec<_> = flows.iter().map(|row| row.energy_error.zip(row.power_error)).collect();
    assert_eq!(
        errors,
        [Some((f64::INFINITY, f64::INFINITY)), Some((0.001, 0.002)), Some((0.004, 3e-7)), None]
    );
    assert_widens("v1-errors/heat_flow.csv", ",boundary", ",", |out| results::write_heat_flow(out, &flows));

    let infinite_rate = scratch("infinite.csv", "side,t0,t1,rate,total\n0,0,1,1,1\n0,1,2,inf,1\n");
    assert_refused(results::read_heat_flow(infinite_rate), Some(3), "inf");
}

#[test]
fn curves_and_steady_states() {
    let curves = ProblemFile::read(stored("v1-curves/curves.toml")).unwrap();
    assert_eq!(
        (curves.problem().starts_from(), curves.output().relative_accuracy()),
        (Start::Periodic, Some(0.01))
    );
    let expected = [[0.2, 0.1, 0.1], [0.5, 0.5, 0.5], [1.0, 0.5, 0.5], [0.5, 1.0, 0.0], [1.0, 1.0, 0.0]];
    assert_eq!(curves.output().probes(), expected);
    let decades = ProblemFile::read(stored("v1-curves/decades.toml")).unwrap();
    let times: Vec<f64> = decades.output().probes().iter().map(|probe| probe[0]).collect();
    assert_relative_eq!(times[..], [0.1, 0.1f64.sqrt(), 1.0][..], max_relative = 1e-15);
    assert_eq!(decades.problem().starts_from(), Start::Steady);

    let steady = ProblemFile::read(stored("v1-curves/steady.toml")).unwrap();
    assert!(steady.problem().is_steady() && steady.output().probes() == [[1.0, 0.25, 0.5]]);
    assert_eq!(steady.tables_of_sides(), [0, 2, 0, 1]);
    let probes = results::read_probes::<Boundary>(stored("v1-curves/probes.csv")).unwrap();
    assert!(probes[0].t.is_nan() && probes[0].u == 0.75);
    assert_writes("v1-curves/probes.csv", |out| results::write_probes(out, &probes));
    let flows = results::read_heat_flow(stored("v1-curves/heat_flow.csv")).unwrap();
    assert_eq!((flows[3].boundary, flows[3].power, flows[3].energy), (Some(1), Some(2.0), None));
    assert_writes("v1-curves/heat_flow.csv", |out| results::write_heat_flow(out, &flows));
}

#[test]
fn the_temperature_far_from_a_body() {
    let buried = heatbem_formats::solid::ProblemFile::read(stored("v1-curves/buried.toml")).unwrap();
    assert!(buried.problem().is_steady() && buried.problem().initial_temperature() == 283.0);

    let text = std::fs::read_to_string(stored("v1-curves/buried.toml")).unwrap();
    let read = |name: &str, text: String| heatbem_formats::solid::ProblemFile::read(scratch(name, &text));
    assert_refused(
        read("unsaid.toml", text.replace("far_temperature = 283", "")),
        Some(4),
        "`far_temperature = 0`",
    );
    assert_refused(read("inside.toml", text.replace("exterior = true", "")), Some(3), "outside a body");
}

#[test]
fn extremes() {
    let file = ProblemFile::read(stored("v1-peaks/problem.toml")).unwrap();
    let read: Vec<_> =
        file.output().extremes().iter().map(|named| (named.label(), named.extreme().clone())).collect();
    let expected = [
        ("max", Extreme::max()),
        ("min on sides 0, 2", Extreme::min().on_sides([0, 2])),
        ("max on pipe", Extreme::max().on_sides([4])),
        ("min on pipe", Extreme::min().on_sides([4])),
        ("max in core from t = 3600", Extreme::max().in_regions([1]).from_time(3600.0)),
        ("min in region 1", Extreme::min().in_regions([0])),
    ];
    assert_eq!(read, expected);
}

#[test]
fn later_versions_are_refused_but_further_columns_are_not() {
    assert_refused(
        Status::read(scratch("later.toml", "version = 2\nstate = 'paused'")),
        Some(1),
        "version 2",
    );
    let wider = scratch("wider.csv", "t,x,y,u,error,u_x,u_y\n1,2,3,4,5,6,7\n");
    assert_eq!(results::read_probes::<Boundary>(wider).unwrap()[0].gradient, Some([6.0, 7.0]));
    assert_refused(results::read_history(stored("v1/run/probes.csv")), Some(2), "expected step, n");
}

#[test]
fn laws_in_the_temperature() {
    let file = ProblemFile::read(stored("v1-laws/quench.toml")).unwrap();
    assert_eq!(file.tables_of_sides(), [1, 3, 2, 0]);
    // At t = 5, x = 0.02 and u = 250.
    let flux = |side| file.problem().plain_law(side).influx(5.0, Place::of(&[0.02, 0.0]), 250.0).unwrap();
    let boiling = 300.0 + 3000.0 * (-(250.0f64 / 120.0).powi(2)).exp();
    let expected = [-1875.0 * 200.0, -7500.0, 1e5 * 0.875 * 1.02, -boiling * 200.0];
    assert_relative_eq!([0, 1, 2, 3].map(flux)[..], expected[..], max_relative = 1e-12);
}

#[test]
fn boxes_and_sides_by_place() {
    let file = heatbem_formats::solid::ProblemFile::read(stored("v1-places/bracket.toml")).unwrap();
    let surface = file.problem().surface();
    assert_relative_eq!(surface.volume(), 32e-6 - 2.5e-6, max_relative = 1e-12);
    let sides: Vec<&[usize]> = file.groups().iter().map(|group| group.sides()).collect();
    assert_eq!(sides[..2], [&[1, 7][..], &[8, 9, 10, 11, 12, 13]]);
    let flux = file.problem().plain_law(0).influx(0.0, Place::of(&[0.0, 0.0, 1.0]), 36.0).unwrap();
    assert_relative_eq!(flux, -9.0 * 16.0, max_relative = 1e-12);
}

#[test]
fn round_shapes_and_regions_in_space() {
    let file = heatbem_formats::solid::ProblemFile::read(stored("v1-parts/probe.toml")).unwrap();
    let problem = file.problem();
    let ball = |radius: f64| 4.0 / 3.0 * std::f64::consts::PI * radius.powi(3);
    let rest = std::f64::consts::PI * 4e-5 - ball(0.005) - ball(0.01) - 1e-6;
    let volumes: Vec<f64> = problem.partition().subdomains().iter().map(|part| part.volume()).collect();
    assert_relative_eq!(volumes[..], [rest, ball(0.01), 4e-7, 6e-7][..], max_relative = 1e-10);
    assert_eq!(problem.initial_temperatures().collect::<Vec<_>>(), [20.0, 60.0, 20.0, 20.0]);
    assert_eq!(
        [None, Some(0), Some(1)].map(|region| file.source_of(region)),
        [Some("1000"), Some("5000000"), None]
    );
    assert_eq!(problem.kappa_of(Some(2)), 24.0 / 3.1e6);
}

#[test]
fn contacts() {
    let file = ProblemFile::read(stored("v1-contacts/module.toml")).unwrap();
    let contacts = file.problem().contacts().iter().map(|contact| (contact.between, contact.conductance));
    assert_eq!(contacts.collect::<Vec<_>>(), [([Some(0), Some(1)], 5000.0), ([None, Some(0)], 40.0)]);
    assert_eq!(file.output().probes().len(), 3);
}

/// A rod of 5 mm radius in three parts of 2, 6 and 4 mm, with cells of the order 2.
#[test]
fn curved_cells_and_volumes_as_regions() {
    let file = heatbem_formats::solid::ProblemFile::read(stored("v1-volumes/problem.toml")).unwrap();
    let volumes: Vec<f64> =
        file.problem().partition().subdomains().iter().map(|part| part.volume()).collect();
    let exact = [6.0, 4.0, 2.0].map(|length| 25e-9 * std::f64::consts::PI * length);
    assert_relative_eq!(volumes[..], exact[..], max_relative = 3e-3);

    let text = std::fs::read_to_string(stored("v1-volumes/problem.toml")).unwrap().replace("tip", "top");
    let refused = heatbem_formats::solid::ProblemFile::parse(stored("v1-volumes/problem.toml"), text);
    crate::common::assert_refused(refused, Some(12), "those of the domain's file are `rest`, `tip`");
}
