//! Runs in three dimensions.

use std::f64::consts::PI;

use heatbem::solid::Surface;
use heatbem_formats::results;

use crate::case::{CUBE, Case};

#[test]
fn a_cube_gives_the_fourier_series_and_all_files() {
    let case = Case::new("cube", CUBE);
    let ended = case.solve("--accuracy 0.01", 0);
    assert!(ended.printed.contains("du/dz"), "{}", ended.printed);
    let term = |k: f64| 4.0 / (k * PI) * (-k * k * PI * PI * 0.05).exp();
    let want = 1.0 - (term(1.0) - term(3.0) + term(5.0)).powi(3);
    let probe = results::read_probes::<Surface>(case.out("probes.csv")).unwrap()[0];
    assert!((probe.u - want).abs() < 0.01 && probe.error.unwrap() <= 0.01);
    // The mean of 1 − u is the cube of 8/π² exp(−π²t), to a hundred-thousandth.
    let flows = results::read_heat_flow(case.out("heat_flow.csv")).unwrap();
    let heat: f64 = flows.iter().filter(|row| row.t1 == 0.1).map(|row| row.total).sum();
    assert!((heat - 1.0 + (8.0 / (PI * PI) * (-0.1 * PI * PI).exp()).powi(3)).abs() < 0.02, "{heat}");
    let files = ["report.html", "surface.pvd", "temperature.pvd", "field/surface-0001.vtu"];
    assert!(files.iter().all(|name| case.out(name).is_file()));
    assert!(
        ["field/surface-0001.vtu", "field/temperature-0001.vtu"].iter().all(|name| case.has_errors(name))
    );

    case.solve("--until 1 --no-report", 0);
    assert!(files.iter().all(|name| !case.out(name).exists()));
}

#[test]
fn a_run_on_a_cube_goes_on_from_its_mesh_and_writes_its_matrix() {
    let case = Case::new("cube-again", CUBE);
    case.solve("--until 30 --no-report", 0);
    let before = results::solid::read_elements(case.out("elements.csv")).unwrap();
    case.solve("--until 1 --mesh out/elements.csv --matrix --no-report", 0);
    let after = results::solid::read_elements(case.out("elements.csv")).unwrap();
    assert!(before.iter().map(|row| row.prism).eq(after.iter().map(|row| row.prism)));
    // Each row of the matrix sees only what has begun before its element ends.
    let matrix = results::read_matrix(case.out("matrix.mtx")).unwrap();
    for (row, test) in matrix.iter().zip(&after) {
        assert!(row.iter().zip(&after).all(|(&entry, trial)| entry == 0.0 || trial.prism.t0 < test.prism.t1));
    }
    assert!(matrix.len() == after.len() && (0..after.len()).all(|k| matrix[k][k] > 0.0));
}
