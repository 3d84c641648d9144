//! Results of a real solve, on their way to the disk and back.

use std::io::{self, Write};

use approx::assert_abs_diff_eq;
use heatbem::Adaptive;
use heatbem_formats::results::{self, State, Status};
use heatbem_formats::{AtomicFile, ProblemFile, read_mesh};
use proptest::prelude::*;

use crate::common::{scratch, seeded, stored};

/// The solution is u = x² + 2y² + 3t, and each side is given in a form that holds on it alone.
const PROBLEM: &str = r#"
end_time = 0.3
diffusivity = 0.5
initial = "x^2 + 2*y^2"
dirichlet = "x^2 + 2*y^2 + 3*t"
domain.polygon = [[0, 0], [0, 1], [1, 1], [1, 0]]
boundary = [{ sides = [0], dirichlet = "2*y^2 + 3*t" }, { sides = [1], dirichlet = "x^2 + 2 + 3*t" }]
output.probes = [[0.3, 0.5, 0.25], [0.1, 0.5, 0.25], [0.2, 0.7, 0.6], [0.1, 0.2, 0.8], [0.3, 0.2, 0.8]]
"#;

#[test]
fn a_solved_file_gives_the_exact_solution_and_survives_the_disk() {
    let file = ProblemFile::parse("exact.toml", PROBLEM).unwrap();
    let step = Adaptive::new(file.problem()).until(100).last().unwrap().unwrap();

    let probes = results::probe(step.solution(), file.output().probes()).unwrap();
    for (row, &[t, x, y]) in probes.iter().zip(file.output().probes()) {
        assert_eq!((row.t, row.point), (t, [x, y]));
        assert_abs_diff_eq!(row.u, x * x + 2.0 * y * y + 3.0 * t, epsilon = 1e-4);
        assert_abs_diff_eq!(row.gradient.unwrap()[..], [2.0 * x, 4.0 * y][..], epsilon = 1e-3);
    }
    let flows = results::heat_flows(step.solution()).unwrap();
    for (side, slope) in [0.0, 4.0, 2.0, 0.0].into_iter().enumerate() {
        let last = flows.iter().rfind(|row| row.side == side).unwrap();
        assert_eq!((last.t1, last.power, last.energy), (0.3, None, None));
        assert_abs_diff_eq!(last.total, 0.3 * slope, epsilon = 1e-3);
    }

    let path = scratch("elements.csv", "");
    AtomicFile::prepare(&path, |out| results::write_elements(out, &step)).unwrap().commit().unwrap();
    let rows = results::read_elements(&path).unwrap();
    assert!(rows.iter().map(|row| &row.phi).eq(step.solution().density()));
    assert!(rows.iter().map(|row| &row.zeta_x).eq(step.indicators().unwrap().zeta_x()));
    assert_eq!(read_mesh(&path, file.problem()).unwrap().elements(), step.mesh().elements());
}

#[test]
fn each_row_of_a_heat_flow_is_within_its_errors() {
    // u = exp(x + t) has the power 2 exp(1 + t) through the side x = 1.
    let text = "end_time = 1\nconductivity = 2\nheat_capacity = 2\ninitial = 'exp(x)'\ndirichlet = 'exp(x + t)'\n\
                domain.polygon = [[0, 0], [1, 0], [1, 1], [0, 1]]";
    let file = ProblemFile::parse("growth.toml", text).unwrap();
    let energy = |t: f64| 2.0 * ((1.0 + t).exp() - 1f64.exp());
    for run in [Adaptive::new(file.problem()).until(100), Adaptive::new(file.problem()).accuracy(1e-4)] {
        let errors = run.last().unwrap().unwrap().errors().unwrap();
        let mut rows = results::heat_flows_with_errors(&errors).unwrap();
        rows.retain(|row| row.side == 1);
        assert_eq!([rows[0].t0, rows[rows.len() - 1].t1], [0.0, 1.0]);
        for row in rows {
            let power = (energy(row.t1) - energy(row.t0)) / (row.t1 - row.t0);
            assert!((row.power.unwrap() - power).abs() <= row.power_error.unwrap(), "{row:?}, not {power}");
            assert!((row.energy.unwrap() - energy(row.t1)).abs() <= row.energy_error.unwrap(), "{row:?}");
            assert!(
                row.power_error.unwrap() < 0.05 * power && row.energy_error.unwrap() < 0.01 * energy(1.0),
                "{row:?}"
            );
        }
    }
}

#[test]
fn a_run_with_regions_gives_powers_and_a_mesh_to_go_on_from() {
    let file = ProblemFile::read(stored("v1-physics/run.toml")).unwrap();
    let step = Adaptive::new(file.problem()).until(30).last().unwrap().unwrap();
    let flows = results::heat_flows(step.solution()).unwrap();
    assert_eq!(flows.last().unwrap().side, 3);
    // A unit flux enters through conductivities of 2 on the left and 4 on the right.
    for (side, (length, slope)) in [(2.0, 0.75), (1.0, 0.25), (2.0, 0.75), (1.0, 0.5)].into_iter().enumerate()
    {
        let last = flows.iter().rfind(|row| row.side == side).unwrap();
        let found = [last.power.unwrap(), last.energy.unwrap(), last.rate];
        assert_abs_diff_eq!(found[..], [length, 2.0 * length, slope][..], epsilon = 1e-6);
    }

    let path = scratch("skeleton.csv", "");
    AtomicFile::prepare(&path, |out| results::write_elements(out, &step)).unwrap().commit().unwrap();
    assert_eq!(read_mesh(&path, file.problem()).unwrap().elements(), step.mesh().elements());
    for row in results::read_elements(&path).unwrap() {
        let [x, y] = row.middle.unwrap();
        assert_eq!(
            row.boundary_side,
            [y == 0.0, x == 2.0, y == 1.0, x == 0.0].iter().position(|&is_on| is_on)
        );
        assert_eq!(row.neighbour, (x == 1.0).then(|| 1 - row.region));
        assert!(x == 1.0 || row.region == usize::from(x > 1.0));
    }
}

#[test]
fn a_failed_write_leaves_the_old_file_and_nothing_else() {
    let path = scratch("kept.txt", "old");
    let error =
        AtomicFile::prepare(&path, |out| out.write_all(b"half").and(Err(io::ErrorKind::StorageFull.into())));
    assert!(error.is_err_and(|error| !error.is_bad_input() && error.to_string().contains("kept.txt")));
    drop(AtomicFile::prepare(&path, |out| out.write_all(b"never committed")).unwrap());
    assert_eq!(std::fs::read(&path).unwrap(), b"old");
    let names = std::fs::read_dir(path.parent().unwrap()).unwrap().map(|entry| entry.unwrap().file_name());
    assert_eq!(names.filter(|name| name.to_string_lossy().contains("kept.txt")).count(), 1);
}

proptest! {
    #![proptest_config(seeded(50))]

    #[test]
    fn numbers_read_back_bit_for_bit(entries in prop::collection::vec(any::<u64>(), 6400)) {
        let entry = |i: usize, j: usize| Some(f64::from_bits(entries[80 * i + j])).filter(|x| x.is_finite()).unwrap_or(0.0);
        let mut text = Vec::new();
        results::write_matrix(&mut text, 80, entry).unwrap();
        let matrix = results::read_matrix(scratch("bits.mtx", text)).unwrap();
        prop_assert!((0..6400).all(|k| matrix[k / 80][k % 80].to_bits() == entry(k / 80, k % 80).to_bits()));
    }

    #[test]
    fn any_reason_stays_text(reason in "[ -~\n\té]{0,40}") {
        let (status, mut text) = (Status::new(State::Failed, reason), Vec::new());
        status.write(&mut text).unwrap();
        prop_assert_eq!(Status::read(scratch("reason.toml", text)).unwrap(), status);
    }
}
