//! The command, run as a user runs it.

use std::collections::BTreeMap;
use std::f64::consts::PI;
use std::fs;
use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use heatbem::Record;
use heatbem_formats::results::{self, State, Status};

const SQUARE: &str = "
end_time = 1
dirichlet = 1
domain.polygon = [[0, 0], [1, 0], [1, 1], [0, 1]]
output.probes = [[0.05, 0.5, 0.5]]
";

/// A heated strip on a cooled plate. The source gives 8 · 0.1 · 0.5 = 0.4.
const HEATER: &str = "
end_time = 0.5
conductivity = 2
heat_capacity = 3
flux = 0
domain.polygon = [[0, 0], [1, 0], [1, 0.5], [0, 0.5]]
boundary = [{ sides = [0], convection = { h = 10, ambient = 0 } }]
output.probes = [[0.5, 0.2, 0.5]]

[[region]]
name = 'heater'
polygon = [[0, 0.25], [0.4, 0.25], [0.4, 0.5], [0, 0.5]]
conductivity = 20
heat_capacity = 1
source = 8
";

/// A folder with a `problem.toml`, in which the command runs with `--out out`.
struct Case(PathBuf);

struct Ended {
    code: Option<i32>,
    printed: String,
    complaints: String,
}

impl Case {
    fn new(name: &str, problem: &str) -> Self {
        let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("command").join(name);
        let _ = fs::remove_dir_all(&folder);
        fs::create_dir_all(&folder).unwrap();
        fs::write(folder.join("problem.toml"), problem).unwrap();
        Self(folder)
    }

    fn command(&self, flags: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_heatbem"));
        command
            .current_dir(&self.0)
            .args(["solve", "problem.toml", "--out", "out"])
            .args(flags.split_whitespace());
        command
    }

    #[track_caller]
    fn solve(&self, flags: &str, code: i32) -> Ended {
        let ended = run(&mut self.command(flags));
        assert_eq!(ended.code, Some(code), "{flags}: {}", ended.complaints);
        ended
    }

    fn out(&self, name: &str) -> PathBuf {
        self.0.join("out").join(name)
    }

    fn status(&self) -> Status {
        Status::read(self.out("status.toml")).unwrap()
    }

    fn history(&self) -> Vec<Record> {
        results::read_history(self.out("history.csv")).unwrap()
    }

    fn sizes(&self) -> Vec<usize> {
        self.history().iter().map(|row| row.elements).collect()
    }

    fn element_count(&self) -> usize {
        results::read_elements(self.out("elements.csv")).unwrap().len()
    }

    /// Every file below `out`, with its content.
    fn snapshot(&self) -> BTreeMap<String, Vec<u8>> {
        let (mut files, mut folders) = (BTreeMap::new(), vec![self.out("")]);
        while let Some(folder) = folders.pop() {
            for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
                match fs::read(&path) {
                    Ok(bytes) => drop(
                        files.insert(path.strip_prefix(self.out("")).unwrap().display().to_string(), bytes),
                    ),
                    Err(_) => folders.push(path),
                }
            }
        }
        files
    }

    /// Starts a run without an end, and kills it once it has printed a line that starts with `word`.
    fn kill_at(&self, flags: &str, word: &str) {
        let mut child = self.command(&format!("--until 1e9 {flags}")).stdout(Stdio::piped()).spawn().unwrap();
        let mut lines = BufReader::new(child.stdout.take().unwrap()).lines();
        let seen = lines.any(|line| line.unwrap().split_whitespace().next() == Some(word));
        child.kill().unwrap();
        assert!(!child.wait().unwrap().success() && seen);
    }
}

fn run(command: &mut Command) -> Ended {
    let output = command.output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Ended { code: output.status.code(), printed: text(output.stdout), complaints: text(output.stderr) }
}

#[test]
fn a_run_gives_the_fourier_series_and_all_files() {
    let case = Case::new("whole", SQUARE);
    let ended = case.solve("--until 300", 0);
    assert_eq!(ended.complaints, "");
    assert_eq!(case.status().state(), State::Finished);
    let sizes = case.sizes();
    assert!(sizes[0] == 4 && sizes[sizes.len() - 2] < 300 && case.element_count() >= 300);
    let column =
        ended.printed.lines().filter_map(|line| line.split_whitespace().nth(1)?.parse::<usize>().ok());
    assert_eq!(column.skip(1).collect::<Vec<_>>(), sizes);

    // In the middle of a slab, 1 − u is the sum of ±4/(kπ) exp(−k²π²t) over odd k; the square is a product.
    let term = |k: f64| 4.0 / (k * PI) * (-k * k * PI * PI * 0.05).exp();
    let want = 1.0 - (term(1.0) - term(3.0) + term(5.0)).powi(2);
    assert!((results::read_probes(case.out("probes.csv")).unwrap()[0].u - want).abs() < 5e-3);
    // By t = 1 the square has taken up all the heat that it can.
    let flows = results::read_heat_flow(case.out("heat_flow.csv")).unwrap();
    assert!((flows.iter().filter(|row| row.t1 == 1.0).map(|row| row.total).sum::<f64>() - 1.0).abs() < 5e-3);
    for name in ["report.html", "surface.vtu", "temperature.pvd", "field/temperature-0000.vtu"] {
        assert!(case.out(name).is_file(), "{name}");
    }
}

#[test]
fn an_accuracy_comes_from_the_flag_or_the_file_and_any_stop_overrides_the_file() {
    let case = Case::new("accuracy", &format!("{SQUARE}output.accuracy = 1e-5"));
    let term = |k: f64| 4.0 / (k * PI) * (-k * k * PI * PI * 0.05).exp();
    let want = 1.0 - (term(1.0) - term(3.0) + term(5.0) - term(7.0)).powi(2);
    for (flags, least, most) in
        [("", 0.0, 1e-5), ("--accuracy 1e-2", 1e-5, 1e-2), ("--until 100 --degree 1,0", 1e-5, 0.1)]
    {
        let ended = case.solve(flags, 0);
        let (probe, row) =
            (results::read_probes(case.out("probes.csv")).unwrap()[0], case.history().pop().unwrap());
        let error = probe.error.unwrap();
        assert!((probe.u - want).abs() <= error && least < error && error <= most, "{flags}: {error:e}");
        assert!(
            row.error == Some(error)
                && row.unknowns > row.elements
                && row.eta.is_nan() != flags.contains("until")
        );
        assert!(
            ended.printed.contains(" ± ") && ended.complaints.is_empty(),
            "{flags}: {}",
            ended.complaints
        );
        assert!(!fs::read_to_string(case.out("report.html")).unwrap().contains("NaN"));
        assert!(
            results::read_elements(case.out("elements.csv"))
                .unwrap()
                .iter()
                .all(|row| (row.u.unwrap() - 1.0).abs() < 1e-12)
        );
    }
    // Any run goes on from the mesh of any other.
    case.solve("--mesh out/elements.csv --no-report", 0);
    let size = case.element_count();
    case.solve("--mesh out/elements.csv --no-report", 0);
    assert_eq!(case.sizes(), [size]);
    case.solve("--mesh out/elements.csv --until 1 --no-report", 0);
    assert_eq!(case.sizes(), [size]);
}

#[test]
fn an_accuracy_that_is_not_reached_fails_with_its_results() {
    let case = Case::new("unreached", SQUARE);
    let ended = case.solve("--accuracy 1e-9 --until 1 --no-report", 1);
    assert!(
        ended.complaints.contains("the accuracy 1e-9 is not reached")
            && case.status().state() == State::Failed
    );
    assert!(results::read_probes(case.out("probes.csv")).unwrap()[0].error > Some(1e-9));
    for (flags, cause) in [
        ("--accuracy 0", "positive"),
        ("--accuracy -1", "positive"),
        ("--degree 8", "at most 7"),
        ("--accuracy 1 --degree 7", "at most 6"),
    ] {
        assert!(case.solve(flags, 2).complaints.contains(cause), "{flags}");
    }
}

#[test]
fn a_large_error_is_told_with_its_remedy_and_missing_probes_are_chosen() {
    let case = Case::new("coarse", &SQUARE.replace("output.probes = [[0.05, 0.5, 0.5]]", ""));
    let ended = case.solve("--until 1", 0);
    assert!(
        ended.complaints.contains("--accuracy 0.001") && ended.printed.contains("Finished with a warning")
    );
    assert!(fs::read_to_string(case.out("report.html")).unwrap().contains("--accuracy 0.001"));
    assert!(case.solve("--accuracy 0.001 --no-report", 0).complaints.contains("no probes"));
    let probes = results::read_probes(case.out("probes.csv")).unwrap();
    assert!(probes.len() > 3 && probes.iter().all(|row| row.error < Some(0.001)));
}

#[test]
fn flags_reach_the_solver() {
    let case = Case::new("flags", SQUARE);
    case.solve("--refine uniform --hh2 --matrix --until 16 --operator dense --no-report", 0);
    assert_eq!(case.sizes(), [4, 16]);
    assert!(case.history().iter().all(|row| row.hh2 > Some(0.0)));
    let matrix = results::read_matrix(case.out("matrix.mtx")).unwrap();
    let elements = results::read_elements(case.out("elements.csv")).unwrap();
    for (i, j) in (0..16).flat_map(|i| (0..16).map(move |j| (i, j))) {
        assert_eq!(matrix[i][j] > 0.0, elements[i].prism.t1 > elements[j].prism.t0, "causality at {i}, {j}");
    }

    case.solve("--refine uniform --parabolic --until 30 --no-report", 0);
    assert_eq!(case.sizes(), [4, 32]);
    case.solve("--refine isotropic --theta 1 --until 60 --no-report", 0);
    assert_eq!(case.sizes(), [4, 16, 64]);
    assert!(case.solve("--operator fast --until 1 --no-report", 0).printed.contains("fast"));
}

#[test]
fn the_number_of_threads_changes_no_bit() {
    let case = Case::new("threads", SQUARE);
    let elements = ["1", "3"].map(|threads| {
        case.solve(&format!("--until 200 --no-report --threads {threads}"), 0);
        fs::read(case.out("elements.csv")).unwrap()
    });
    assert!(elements[0] == elements[1]);
}

#[test]
fn a_tolerance_is_reached_or_the_run_fails() {
    let case = Case::new("tolerance", SQUARE);
    case.solve("--tolerance 0.2 --no-report", 0);
    let history = case.history();
    assert_eq!(history.iter().position(|row| row.eta <= 0.2), Some(history.len() - 1));

    let ended = case.solve("--tolerance 1e-9 --until 20", 1);
    assert!(ended.complaints.contains("not reached") && !ended.printed.contains("Finished"));
    assert_eq!(case.status().state(), State::Failed);
    assert!(fs::read_to_string(case.out("report.html")).unwrap().contains("is not reached"));
}

#[test]
fn a_memory_budget_keeps_and_completes_the_last_step_that_fits() {
    let case = Case::new("memory", SQUARE);
    let ended = case.solve("--refine uniform --operator dense --memory 40M --until 1e6", 1);
    assert!(ended.complaints.contains("memory") && ended.printed.contains("--mesh"));
    assert!(case.status().state() == State::Failed && case.status().reason().contains("memory"));
    assert_eq!(case.sizes().last(), Some(&case.element_count()));
    assert!(["probes.csv", "heat_flow.csv", "report.html"].iter().all(|name| case.out(name).is_file()));
}

/// The step that the kill hits differs from run to run, so all of this must hold for any step.
#[test]
fn a_killed_run_leaves_a_step_of_an_undisturbed_one_and_goes_on_from_it() {
    let case = Case::new("kill", SQUARE);
    case.solve("--until 1 --matrix", 0);
    case.kill_at("", "4");
    assert_eq!(case.status().state(), State::Running);
    assert!(!case.out("report.html").exists() && !case.out("matrix.mtx").exists());
    let kept = case.element_count();
    let undisturbed = Case::new("undisturbed", SQUARE);
    undisturbed.solve(&format!("--until {kept} --no-report"), 0);
    assert!(case.snapshot()["elements.csv"] == undisturbed.snapshot()["elements.csv"], "{kept} elements");
    assert!(case.sizes().len() >= 5 && undisturbed.sizes().starts_with(&case.sizes()), "{:?}", case.sizes());

    case.solve(&format!("--mesh out/elements.csv --until {} --no-report", 2 * kept), 0);
    assert_eq!((case.status().state(), case.sizes()[0]), (State::Finished, kept));
    assert!(case.element_count() >= 2 * kept);
}

/// The two solves on one mesh differ by the solver's accuracy, a thousandth of η. That decides among the equal
/// indicators of a symmetric problem, so later meshes may differ in a few elements.
#[test]
fn going_on_from_any_step_converges_like_an_undisturbed_run() {
    let case = Case::new("going-on", SQUARE);
    case.solve("--until 1300 --no-report", 0);
    let undisturbed = case.history();
    assert!(undisturbed.len() > 15);
    for want in undisturbed.windows(3) {
        case.solve(&format!("--until {} --no-report", want[0].elements), 0);
        case.solve(&format!("--mesh out/elements.csv --until {} --no-report", want[1].elements * 11 / 10), 0);
        let got = case.history();
        assert_eq!((got.len(), got[0].elements), (3, want[0].elements));
        assert!((got[0].eta / want[0].eta - 1.0).abs() < 1e-3, "{:?} for {:?}", got[0], want[0]);
        for (got, want) in got.iter().zip(want) {
            let ratios = [got.elements as f64 / want.elements as f64, got.eta / want.eta];
            assert!(ratios.iter().all(|ratio| (ratio - 1.0).abs() < 0.02), "{got:?} for {want:?}");
        }
    }
}

#[test]
fn a_kill_in_the_first_step_leaves_the_mesh_that_it_started_from() {
    let case = Case::new("early-kill", SQUARE);
    case.solve("--until 300", 0);
    let kept = case.element_count();
    case.kill_at("--mesh out/elements.csv --hh2", "problem.toml:");
    assert_eq!(case.status().state(), State::Running);
    assert!(case.element_count() >= kept && !case.out("report.html").exists());
    case.solve("--mesh out/elements.csv --until 1", 0);
    assert!(!case.out("earlier-run").exists());
}

#[test]
fn stale_results_go_and_the_users_files_stay() {
    let case = Case::new("stale", SQUARE);
    case.solve("--until 10 --matrix", 0);
    for name in ["notes.txt", "field/mine.vtu", ".elements.csv.1.heatbem-partial"] {
        fs::write(case.out(name), "text").unwrap();
    }
    fs::write(case.0.join("problem.toml"), format!("method = 'indirect'{SQUARE}")).unwrap();
    case.solve("--until 1 --no-report", 0);
    let names: Vec<String> = case.snapshot().into_keys().map(|name| name.replace('\\', "/")).collect();
    assert_eq!(
        names,
        ["elements.csv", "field/mine.vtu", "history.csv", "notes.txt", "probes.csv", "status.toml"]
    );
}

#[test]
fn bad_input_exits_with_2_and_destroys_nothing() {
    let cases = [
        ("dirichlet = 1", "dirichlett = 1", "", "line 3: unknown key `dirichlett`"),
        ("dirichlet = 1", "dirichlet = 'sqrt(x - 0.5)'", "", "must be finite"),
        ("dirichlet = 1", "dirichlet = 'sqrt(x - 0.5)'", "--mesh out/elements.csv", "must be finite"),
        ("[1, 0], [1, 1]", "[1, 1], [1, 0]", "", "cross"),
        ("end_time = 1", "end_time = 1\noutput.field_vertices = 0", "", "[output]"),
        ("end_time = 1", "end_time = 3", "--mesh out/elements.csv", "elements.csv, line"),
        ("", "", "--mesh absent.csv", "absent.csv"),
        ("", "", "--theta 1.5", "(0, 1]"),
        ("", "", "--tolerance -1", "positive"),
        ("", "", "--until 0", "from 1 on"),
        ("", "", "--out problem.toml", "is a file"),
    ];
    let case = Case::new("bad-input", SQUARE);
    case.solve("--until 10", 0);
    let before = case.snapshot();
    for (old, new, flags, words) in cases {
        fs::write(case.0.join("problem.toml"), SQUARE.replace(old, new)).unwrap();
        let complaints = case.solve(flags, 2).complaints;
        assert!(complaints.contains(words), "`{words}` is not in: {complaints}");
        assert!(case.snapshot() == before, "{new} {flags}");
    }
    let fresh = Case::new("no-folder", &SQUARE.replace("dirichlet = 1", "dirichlet = 'sqrt(x - 0.5)'"));
    fresh.solve("", 2);
    assert!(!fresh.out("").exists());
}

/// A limit on the size of files stands in for a full disk.
#[cfg(unix)]
#[test]
fn a_failed_write_keeps_the_last_whole_step() {
    let case = Case::new("full-disk", SQUARE);
    let script = "trap '' XFSZ; ulimit -f 16; exec \"$0\" solve problem.toml --out out";
    let ended =
        run(Command::new("sh").current_dir(&case.0).args(["-c", script, env!("CARGO_BIN_EXE_heatbem")]));
    assert_eq!(ended.code, Some(1));
    assert!(ended.complaints.contains("error: cannot write out/elements.csv"), "{}", ended.complaints);
    assert_eq!(case.status().state(), State::Failed);
    assert_eq!(case.sizes().last(), Some(&case.element_count()));
    assert!(case.snapshot().keys().all(|name| !name.contains("partial")));
    let kept = case.element_count();
    // Small steps are written together, but the largest one that fits must be the one that is kept.
    case.solve(&format!("--mesh out/elements.csv --until {} --no-report", kept + 1), 0);
    assert!(case.sizes()[0] == kept && fs::metadata(case.out("elements.csv")).unwrap().len() > 16 * 512);
}

#[test]
fn data_that_is_not_resolved_is_never_called_exact() {
    let problem =
        "end_time = 1\ndirichlet = '0.3 < t < 0.3 + 1e-13'\ndomain.circle = { center = [0, 0], radius = 1 }";
    assert!(Case::new("unresolved", problem).solve("--no-report", 1).complaints.contains("not resolved"));
}

#[test]
fn a_failed_last_file_fails_the_run_and_its_report() {
    let case = Case::new("last-file", SQUARE);
    fs::create_dir_all(case.out("")).unwrap();
    fs::write(case.out("field"), "a file in the way of the folder").unwrap();
    assert!(case.solve("--until 1", 1).complaints.contains("field"));
    assert_eq!(case.status().state(), State::Failed);
    assert!(fs::read_to_string(case.out("report.html")).unwrap().contains("cannot create"));
}

/// A folder of a file's name stands in for a program that has the file open: both make a rename fail.
#[test]
fn results_that_stay_locked_are_kept_under_other_names() {
    let free = Case::new("not-locked", SQUARE);
    free.solve("--until 100", 0);
    let case = Case::new("locked", SQUARE);
    let locked = ["history.csv", "elements.csv", "probes.csv", "report.html", "field/temperature-0001.vtu"];
    locked.iter().for_each(|name| fs::create_dir_all(case.out(name)).unwrap());
    let complaints = case.solve("--until 100", 0).complaints;
    assert!(complaints.contains("read history.new-1.csv in its place"), "{complaints}");
    assert!(case.status().state() == State::Finished && case.status().reason().contains("history.new-1.csv"));
    assert_eq!(results::read_history(case.out("history.new-1.csv")).unwrap().len(), free.history().len());
    for name in ["elements.csv", "probes.csv", "field/temperature-0001.vtu"] {
        assert!(case.snapshot()[&name.replace('.', ".new-1.")] == free.snapshot()[name], "{name}");
    }
    assert!(fs::read_to_string(case.out("temperature.pvd")).unwrap().contains("temperature-0001.new-1.vtu"));

    locked.iter().for_each(|name| fs::remove_dir(case.out(name)).unwrap());
    assert_eq!(case.solve("--mesh out/elements.new-1.csv --until 1", 0).complaints, "");
    assert_eq!(case.sizes(), [free.element_count()]);
    assert!(case.snapshot().keys().eq(free.snapshot().keys()));
}

#[test]
fn a_file_that_becomes_free_catches_up_during_the_run() {
    let case = Case::new("unlocked", SQUARE);
    fs::create_dir_all(case.out("history.csv")).unwrap();
    let mut child = case.command("--until 1e9").stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines().map(Result::unwrap);
    let was_kept = lines.any(|line| line.starts_with("step")) && case.out("history.new-1.csv").is_file();
    fs::remove_dir(case.out("history.csv")).unwrap();
    let caught_up = lines.take(20).any(|_| !case.out("history.new-1.csv").exists());
    child.kill().unwrap();
    child.wait().unwrap();
    assert!(was_kept && caught_up && case.sizes()[0] == 4);
}

#[test]
fn earlier_results_that_cannot_be_moved_aside_do_not_stop_a_run() {
    let case = Case::new("locked-earlier", SQUARE);
    case.solve("--until 30 --matrix --no-report", 0);
    for name in ["history.csv", "matrix.mtx"] {
        fs::create_dir_all(case.out("earlier-run").join(name)).unwrap();
    }
    assert!(case.solve("--until 1 --no-report", 0).complaints.contains("cannot move"));
    assert!(case.sizes() == [4] && !case.out("matrix.mtx").exists());
}

#[test]
fn a_closed_pipe_does_not_end_the_run() {
    let case = Case::new("pipe", SQUARE);
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let ended = run(case.command("--until 300").stdout(writer));
    assert_eq!((ended.code, ended.complaints.as_str()), (Some(0), ""));
    assert_eq!(case.status().state(), State::Finished);
}

#[test]
fn a_jump_between_sides_is_mentioned() {
    let case = Case::new("jump", &format!("{SQUARE}boundary = [{{ sides = [0], dirichlet = 5 }}]"));
    assert!(case.solve("--until 1 --no-report", 0).complaints.contains("weighted"));
}

/// The value and the error in the last cell of the printed row that starts with `name`.
fn estimate(printed: &str, name: &str) -> [f64; 2] {
    let row = printed.lines().find(|line| line.trim_start().starts_with(name)).unwrap();
    let (value, error) = row.rsplit("  ").next().unwrap().split_once(" ± ").unwrap();
    [value, error].map(|own| own.parse().unwrap())
}

#[test]
fn regions_get_powers_and_a_balance_in_the_terminal_and_the_report() {
    let case = Case::new("heater", HEATER);
    let Ended { printed, complaints, .. } = case.solve("--accuracy 1e-3", 0);
    assert_eq!(complaints, "");
    assert!(
        printed.contains("4 sides, 1 region") && printed.contains("side 3") && !printed.contains("side 4")
    );
    let ([cooled, first], [stored, second]) = (estimate(&printed, "side 0"), estimate(&printed, "stored"));
    assert!(cooled < -0.1 && (0.4 + cooled - stored).abs() <= first + second && second < 0.004, "{printed}");

    let report = fs::read_to_string(case.out("report.html")).unwrap();
    assert!(report.contains("R1: heater") && report.contains("Source in R1"));
    let tables = printed.lines().skip_while(|line| !line.starts_with("Heat flow"));
    for row in tables.filter(|line| line.starts_with("  ")) {
        let cells = row.split("  ").map(str::trim).filter(|cell| !cell.is_empty());
        cells.for_each(|cell| assert!(report.contains(&format!(">{cell}</t")), "{cell}"));
    }
    assert!(case.solve("--matrix", 2).complaints.contains("--matrix"));
}

#[test]
fn a_run_with_regions_goes_on_from_its_mesh() {
    let case = Case::new("heater-on", HEATER);
    let first = case.solve("--until 100 --no-report", 0);
    let (size, eta) = (case.element_count(), case.history().last().unwrap().eta);
    // All data is 0 but the source, so the span that the error is held against is that of the solution.
    assert!(first.complaints.contains("of its span"), "{}", first.complaints);
    case.solve("--mesh out/elements.csv --until 300 --no-report", 0);
    let history = case.history();
    assert!(history[0].elements == size && (history[0].eta / eta - 1.0).abs() < 0.01);
    assert!(history[history.len() - 1].eta < eta);
}

#[test]
fn a_balance_that_does_not_close_gets_a_warning() {
    // The spot lies between the points of the quadrature, which then sees its heat come from nowhere.
    let spot =
        "flux = 0\nconductivity = 1\nheat_capacity = 1\ninitial = 'step(4e-4 - (x - 0.5)^2 - (y - 0.5)^2)'";
    let case = Case::new("spot", &SQUARE.replace("dirichlet = 1", spot));
    assert!(case.solve("--accuracy 1e-5 --no-report", 0).complaints.contains("heat balance does not close"));
}

#[test]
fn zero_data_ends_at_once() {
    let case = Case::new("zero", &SQUARE.replace("dirichlet = 1", "dirichlet = 0"));
    case.solve("--tolerance 1e-30", 0);
    assert_eq!(case.sizes(), [4]);
}

#[test]
fn check_lists_the_sides() {
    let case = Case::new("check", &format!("{SQUARE}boundary = [{{ sides = [2], dirichlet = '5*t' }}]"));
    let ended =
        run(Command::new(env!("CARGO_BIN_EXE_heatbem")).current_dir(&case.0).args(["check", "problem.toml"]));
    let words = ended.printed.split_whitespace().collect::<Vec<_>>().join(" ");
    assert_eq!(ended.code, Some(0));
    assert!(
        words.contains("dirichlet = 5*t on side 2") && words.contains("2 (1, 1) (0, 1) 1 straight side 2"),
        "{words}"
    );
}

#[test]
fn check_lists_the_sides_of_a_box() {
    let problem = "end_time = 1\ndirichlet = 'z'\ndomain.box = [[0, 0, 0], [1, 2, 3]]\nboundary = [{ sides = [5], flux = 0 }]";
    let case = Case::new("check-box", problem);
    let ended =
        run(Command::new(env!("CARGO_BIN_EXE_heatbem")).current_dir(&case.0).args(["check", "problem.toml"]));
    let words = ended.printed.split_whitespace().collect::<Vec<_>>().join(" ");
    assert_eq!(ended.code, Some(0));
    assert!(
        words.contains("area 22, volume 6") && words.contains("5 2 (0.5, 1, 3) 2 side 5 insulated"),
        "{words}"
    );
}

#[test]
fn every_example_problem_solves() {
    let examples = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/problems");
    let case = Case::new("examples", "");
    let paths = fs::read_dir(examples).unwrap().map(|entry| entry.unwrap().path());
    let problems: Vec<PathBuf> = paths.filter(|path| path.extension() == Some("toml".as_ref())).collect();
    assert!(problems.len() >= 4);
    for problem in problems {
        let mut command = Command::new(env!("CARGO_BIN_EXE_heatbem"));
        let ended =
            run(command.arg("solve").arg(&problem).arg("--out").arg(case.out("")).args(["--until", "1"]));
        assert_eq!(ended.code, Some(0), "{}: {}", problem.display(), ended.complaints);
    }
}

const CUBE: &str = "
end_time = 0.1
dirichlet = 1
domain.box = [[0, 0, 0], [1, 1, 1]]
output = { probes = [[0.05, 0.5, 0.5, 0.5]], field_time_count = 2, field_vertices = 40 }
";

#[test]
fn a_cube_gives_the_fourier_series_and_all_files() {
    let case = Case::new("cube", CUBE);
    let ended = case.solve("--accuracy 0.01", 0);
    assert!(ended.printed.contains("du/dz"), "{}", ended.printed);
    let term = |k: f64| 4.0 / (k * PI) * (-k * k * PI * PI * 0.05).exp();
    let want = 1.0 - (term(1.0) - term(3.0) + term(5.0)).powi(3);
    let probe = results::solid::read_probes(case.out("probes.csv")).unwrap()[0];
    assert!((probe.u - want).abs() < 0.01 && probe.error.unwrap() <= 0.01);
    // The mean of 1 − u is the cube of 8/π² exp(−π²t), to a hundred-thousandth.
    let flows = results::read_heat_flow(case.out("heat_flow.csv")).unwrap();
    let heat: f64 = flows.iter().filter(|row| row.t1 == 0.1).map(|row| row.total).sum();
    assert!((heat - 1.0 + (8.0 / (PI * PI) * (-0.1 * PI * PI).exp()).powi(3)).abs() < 0.02, "{heat}");
    let files = ["report.html", "surface.pvd", "temperature.pvd", "field/surface-0001.vtu"];
    assert!(files.iter().all(|name| case.out(name).is_file()));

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
