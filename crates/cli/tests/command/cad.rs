//! STEP files and curved meshes. Those tests that need Gmsh run with `cargo test --workspace --tests -- --ignored gmsh`.

use std::f64::consts::PI;
use std::fs;
use std::path::Path;
use std::process::Command;

use heatbem::solid::Surface;
use heatbem_formats::results::{self, ProbeRow};
use heatbem_formats::solid::{ProblemFile, SurfaceFile};

use crate::case::{Case, Ended, run};

/// A steel body of a Biot number of 1, if it is a ball of 10 mm. Lengths in a script are millimetres.
const COOLED: &str = "
end_time = 5
conductivity = 40
heat_capacity = 4e6
initial = 1
convection = { h = 4000, ambient = 0 }
domain.file = 'part.step'
";

fn cooled_ball(t: f64, r: f64) -> f64 {
    let (t, r) = (0.1 * t, (100.0 * r).max(1e-9));
    let term = |mu: f64| 2.0 * mu.sin() / mu * (mu * r).sin() / (mu * r) * (-mu * mu * t).exp();
    (0..40).map(|k| term((f64::from(k) + 0.5) * PI)).sum()
}

/// Lets Gmsh make a `file` in the folder of a case from a `script`.
fn make(case: &Case, script: &str, file: &str) {
    let mesh = if file.ends_with("msh") { "Mesh 3;" } else { "" };
    fs::write(
        case.0.join("make.geo"),
        format!("SetFactory(\"OpenCASCADE\");\n{script}\n{mesh}\nSave \"{file}\";\n"),
    )
    .unwrap();
    let program = std::env::var_os("HEATBEM_GMSH").unwrap_or_else(|| "gmsh".into());
    let ended = run(Command::new(program).args(["make.geo", "-"]).current_dir(&case.0));
    assert!(case.0.join(file).is_file(), "{}{}", ended.printed, ended.complaints);
}

fn probes(case: &Case) -> Vec<ProbeRow<[f64; 3]>> {
    results::read_probes::<Surface>(case.out("probes.csv")).unwrap()
}

#[track_caller]
fn assert_is_the_ball(case: &Case, accuracy: f64) {
    case.solve(&format!("--accuracy {accuracy} --no-report"), 0);
    for probe in probes(case) {
        let [x, y, z] = probe.point;
        let off = (probe.u - cooled_ball(probe.t, x.hypot(y).hypot(z))).abs();
        assert!(
            off <= probe.error.unwrap() && probe.error.unwrap() <= accuracy,
            "{probe:?} is off by {off:e}"
        );
    }
}

#[track_caller]
fn assert_says(ended: &Ended, words: &[&str]) {
    assert_eq!(ended.code, Some(2), "{}", ended.complaints);
    assert!(words.iter().all(|words| ended.complaints.contains(words)), "{words:?}: {}", ended.complaints);
}

const ON_AND_IN: &str = "output.probes = [[1, 0, 0, 0], [1, 0.006, 0, 0.008], [5, 0, -0.005, -0.005]]\n";

#[test]
#[ignore = "needs Gmsh"]
fn gmsh_a_ball_from_a_step_file_has_its_series_whatever_its_name_and_its_neighbours() {
    let name = "a \"ball\"; SystemCall \"touch ran\".stp";
    let case = Case::new("step-ball", &format!("{}{ON_AND_IN}", COOLED.replace("part.step", name)));
    make(&case, "Sphere(1) = {0, 0, 0, 10};", "part.step");
    fs::rename(case.0.join("part.step"), case.0.join(name)).unwrap();
    fs::write(case.0.join(format!("{name}.opt")), "SystemCall \"touch ran\";").unwrap();
    assert_is_the_ball(&case, 3e-4);
    assert!(!case.0.join("ran").exists());
}

#[test]
#[ignore = "needs Gmsh"]
fn gmsh_solids_that_touch_are_joined_and_may_be_regions() {
    let halves = "Sphere(1) = {0, 0, 0, 10, 0, Pi/2}; Sphere(2) = {0, 0, 0, 10, -Pi/2, 0};";
    let case = Case::new("step-halves", &format!("{COOLED}{ON_AND_IN}"));
    make(&case, halves, "part.step");
    assert_is_the_ball(&case, 1e-3);

    let region = |at: &str| {
        format!("{COOLED}{ON_AND_IN}[[region]]\nat = {at}\nconductivity = 40\nheat_capacity = 4e6\n")
    };
    case.pose(&region("[0, 0, 0.005]"));
    assert_is_the_ball(&case, 1e-3);
    for (at, words) in [("[0, 0, 0.02]", "no solid holds"), ("[0.001, 0.002, 0]", "between two solids")] {
        case.pose(&region(at));
        assert_says(&run(&mut case.command("")), &[words, "line 10"]);
    }
}

#[test]
#[ignore = "needs Gmsh"]
fn gmsh_the_faces_of_a_model_are_its_sides_in_metres() {
    let case = Case::new("step-faces", "");
    let script = "Box(1) = {0, 0, 0, 30, 20, 10}; Cylinder(2) = {10, 10, 0, 0, 0, 10, 4};
        BooleanDifference{ Volume{1}; Delete; }{ Volume{2}; Delete; }";
    make(&case, script, "part.step");
    let volume = 1e-9 * (6000.0 - 160.0 * PI);
    let file = SurfaceFile::read(case.0.join("part.step")).unwrap();
    assert!(file.surface().side_count() == 7 && (file.surface().volume() / volume - 1.0).abs() < 1e-5);

    // The same numbers in another unit, as Windows saves them.
    let text = fs::read_to_string(case.0.join("part.step")).unwrap().replace(".MILLI.", ".CENTI.");
    let file = SurfaceFile::parse("part.stp", format!("\u{feff}{}", text.replace('\n', "\r\n"))).unwrap();
    assert!((file.surface().volume() / volume - 1e3).abs() < 1e-2);
}

#[test]
#[ignore = "needs Gmsh"]
fn gmsh_overlapping_solids_and_an_open_shell_are_refused_with_their_place() {
    let case = Case::new("step-faults", COOLED);
    make(&case, "Box(1) = {0, 0, 0, 10, 10, 10}; Box(2) = {8, 0, 0, 10, 10, 10};", "part.step");
    assert_says(&run(&mut case.command("")), &["part.step", "solids overlap", "x = 9.0000e-3"]);
    make(&case, "Box(1) = {0, 0, 0, 10, 10, 10}; Delete { Volume{1}; } Delete { Surface{6}; }", "part.step");
    assert_says(&run(&mut case.command("")), &["open shell", "z = 1.0000e-2"]);
    fs::write(
        case.0.join("part.step"),
        "ISO-10303-21;\nDATA;\n#1 = NOTHING();\nENDSEC;\nEND-ISO-10303-21;\n",
    )
    .unwrap();
    assert_says(&run(&mut case.command("")), &["part.step", "Gmsh"]);
}

/// Gmsh lists the nodes of each kind of cell in a way of its own.
#[test]
#[ignore = "needs Gmsh"]
fn gmsh_cells_of_every_shape_and_order_keep_their_curved_faces() {
    let case = Case::new("curved-cells", "");
    let tetrahedra = "Cylinder(1) = {0, 0, 0, 0, 0, 1, 1};";
    let prisms = "Disk(1) = {0, 0, 0, 1}; Extrude {0, 0, 1} { Surface{1}; Layers{2}; Recombine; }";
    let hexahedra = format!("Mesh.RecombineAll = 1; {prisms}");
    let incomplete = format!("Mesh.SecondOrderIncomplete = 1; {hexahedra}");
    let skin = "Cylinder(1) = {0, 0, 0, 0, 0, 1, 1}; Physical Surface(1) = {1:3};";
    let all = [(tetrahedra, 5), (prisms, 2), (&hexahedra, 4), (&incomplete, 2), (skin, 6)];
    for (script, order) in
        all.into_iter().flat_map(|(script, most)| (2..=most).map(move |order| (script, order)))
    {
        make(
            &case,
            &format!("{script} Mesh.CharacteristicLengthMax = 0.4; Mesh.ElementOrder = {order};"),
            "part.msh",
        );
        let file = SurfaceFile::read(case.0.join("part.msh")).unwrap();
        // Flat faces would miss 2%.
        let missed = [file.surface().volume() / PI - 1.0, file.surface().area() / (4.0 * PI) - 1.0];
        assert!(missed.iter().all(|share| share.abs() < 3e-4), "{script} of order {order}: {missed:?}");
    }
}

#[test]
#[ignore = "needs Gmsh"]
fn gmsh_the_part_of_the_tutorial_has_its_peak() {
    let problem = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/problems/cad/holder.toml");
    let case = Case::new("holder", &fs::read_to_string(&problem).unwrap());
    fs::copy(problem.with_file_name("holder.step"), case.0.join("holder.step")).unwrap();
    let ended = case.solve("--no-report", 0);
    let rows = probes(&case);
    let (peak, curves) = rows.split_last().unwrap();
    // It comes as the power goes off, and is no less than any point of the curves.
    assert!(
        (peak.t - 20.0).abs() < 0.1 && curves.iter().all(|row| row.u <= peak.u + 0.25),
        "{}",
        ended.printed
    );
    assert!((peak.u - PEAK_OF_HOLDER).abs() <= peak.error.unwrap() + 0.005, "{peak:?}");
}

/// By finite elements of order 5 on curved tetrahedra, graded towards the rim of the seat. Order 4 is 0.005 lower.
const PEAK_OF_HOLDER: f64 = 68.216;

const STEP: &str =
    "ISO-10303-21;\nDATA;\n#1 = ADVANCED_FACE('', (#2), #3, .T.);\nENDSEC;\nEND-ISO-10303-21;\n";

#[test]
fn without_the_mesher_the_error_says_how_to_get_it() {
    let case = Case::new("no-mesher", COOLED);
    fs::write(case.0.join("part.step"), STEP).unwrap();
    let ended = run(case.command("").env("PATH", &case.0).env_remove("HEATBEM_GMSH"));
    assert_says(&ended, &["needs the program Gmsh", "apt install gmsh", "pip install gmsh", "HEATBEM_GMSH"]);
    assert_says(
        &run(case.command("").env("HEATBEM_GMSH", "nowhere/mesher")),
        &["nowhere/mesher", "HEATBEM_GMSH"],
    );
}

#[test]
fn a_model_that_cannot_do_is_refused_before_any_mesher_runs() {
    let case = Case::new("bad-models", COOLED);
    let faces = "#1 = ADVANCED_FACE('', (#2), #3, .T.);\n".repeat(2001);
    let models = [
        (STEP[..50].to_owned(), "cut off"),
        (STEP.replace("ENDSEC", "#4 = DOCUMENT_FILE('/etc/other.step');\nENDSEC"), "other files"),
        (STEP.replace("ENDSEC", &format!("{faces}ENDSEC")), "2002 faces, and the limit is 2000"),
    ];
    for (model, words) in models {
        fs::write(case.0.join("part.step"), model).unwrap();
        assert_says(&run(case.command("").env("HEATBEM_GMSH", "nowhere/mesher")), &[words]);
    }
}

#[cfg(unix)]
#[test]
fn a_mesher_that_fails_or_never_ends_gets_a_clear_error() {
    use std::os::unix::fs::PermissionsExt;

    let case = Case::new("bad-meshers", COOLED);
    fs::write(case.0.join("part.step"), STEP).unwrap();
    let meshers = [
        ("exec sleep 100", "has not ended within 1 s"),
        ("kill -9 $$", "has ended without a mesh"),
        ("echo 'Error   : no such luck'; exit 1", "says `no such luck`"),
        ("echo nonsense > part.msh", "has not measured its solids"),
        ("echo nonsense > part.msh; echo 0 0 0 0 0 0 0 0 > bulks.txt", "no mesh that can be read"),
    ];
    for (script, words) in meshers {
        // A file that this process has just written may still be open in a child of another test.
        let status = Command::new("sh")
            .args(["-c", "printf '#!/bin/sh\\n%s\\n' \"$0\" > mesher", script])
            .current_dir(&case.0)
            .status();
        assert!(status.unwrap().success());
        fs::set_permissions(case.0.join("mesher"), fs::Permissions::from_mode(0o755)).unwrap();
        let seconds = if script.contains("sleep") { "1" } else { "100" };
        assert_says(
            &run(case.command("").env("HEATBEM_GMSH", "./mesher").env("HEATBEM_GMSH_SECONDS", seconds)),
            &[words],
        );
    }
}

#[test]
fn a_run_by_eta_takes_curved_cells_as_flat_and_says_so() {
    let mesh = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/ball.msh");
    let case = Case::new(
        "flat-cells",
        &format!("{}output.probes = [[5, 0, 0, 0]]\n", COOLED.replace("part.step", "ball.msh")),
    );
    fs::copy(mesh, case.0.join("ball.msh")).unwrap();
    assert!(ProblemFile::read(case.0.join("problem.toml")).unwrap().problem().surface().is_curved());
    assert_is_the_ball(&case, 5e-3);
    let ended = case.solve("--until 1 --no-report", 0);
    assert!(ended.complaints.contains("taken as flat"), "{}", ended.complaints);
}
