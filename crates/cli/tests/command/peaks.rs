//! The hottest and the coldest point.

use std::f64::consts::PI;
use std::fs;

use heatbem::Boundary;
use heatbem_formats::results;

use crate::case::Case;

/// The bottom takes in a flux of 1 until t = 0.01, too briefly for the top to matter.
const BLOCK: &str = "
end_time = 0.02
conductivity = 1
heat_capacity = 1
initial = 0
flux = 0
domain.polygon = [[0, 0], [1, 0], [1, 1], [0, 1]]
boundary = [{ sides = [0], flux = 'if(t < 0.01, 1, 0)' }]
output.extremes = [{ of = 'max' }, { of = 'min', boundary = 1, from = 0.015 }]
";

#[test]
fn extremes_come_last_in_the_file_and_first_on_the_screen() {
    let surface = |t: f64| 2.0 * (t.sqrt() - (t - 0.01).sqrt()) / PI.sqrt();
    let case = Case::new("peaks", &format!("{BLOCK}output.probes = [[0.005, 0.5, 0.1]]"));
    for flags in ["--accuracy 1e-5", "--accuracy 1e-3 --time elements --no-report", "--until 60 --no-report"]
    {
        let printed = case.solve(flags, 0).printed;
        assert!(printed.find("Extremes").unwrap() < printed.find("Probes").unwrap(), "{printed}");
        assert!(printed.contains("min on side 0 from t = 0.015"), "{printed}");
        let rows = results::read_probes::<Boundary>(case.out("probes.csv")).unwrap();
        assert_eq!((rows.len(), rows[0].t), (3, 0.005));
        for (row, t) in rows[1..].iter().zip([0.01, 0.02]) {
            let error = row.error.unwrap();
            assert!((row.u - surface(t)).abs() <= error && error < 0.02, "{flags}: {row:?}");
            assert!((row.t - t).abs() < 1e-3 && row.point[1] == 0.0, "{flags}: {row:?}");
        }
    }
}

#[test]
fn the_report_opens_with_them_and_no_probes_are_chosen() {
    let wire =
        "steady = true\nconductivity = 1\ndirichlet = 0\ndomain.circle = { center = [0, 0], radius = 1 }
region = [{ name = '<b>core', circle = { center = [0, 0], radius = 0.5 }, conductivity = 1, source = 16 }]
output.extremes = [{ of = 'max', region = 1 }]";
    let case = Case::new("peaks-steady", wire);
    assert_eq!(case.solve("--accuracy 1e-6", 0).complaints, "");
    let rows = results::read_probes::<Boundary>(case.out("probes.csv")).unwrap();
    let [row] = rows[..] else { panic!("{rows:?}") };
    assert!(row.t.is_nan() && (row.u - 1.0 - 2.0 * 2f64.ln()).abs() < 1e-6, "{row:?}");
    let report = fs::read_to_string(case.out("report.html")).unwrap();
    assert_eq!(report.find("<h2>"), report.find("<h2>Extremes"));
    assert!(report.contains("max in &lt;b&gt;core") && !report.contains("<b>core"));
}
