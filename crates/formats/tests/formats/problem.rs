//! Problem files: what is taken, and what is refused before solving.

use crate::common::{assert_refused, stored};
use heatbem_formats::{Error, ProblemFile};

const SQUARE: &str = "end_time = 1\ndirichlet = 1\n[domain]\npolygon = [[0, 0], [1, 0], [1, 1], [0, 1]]\n";

fn parse(content: impl Into<Vec<u8>>) -> Result<ProblemFile, Error> {
    ProblemFile::parse(stored("v1/problem.toml"), content)
}

fn groups(file: &ProblemFile) -> Vec<(&str, &[usize], &str)> {
    file.groups().iter().map(|group| (group.label(), group.sides(), group.data())).collect()
}

#[test]
fn faults_in_values_name_their_line() {
    let cases = [
        ("dirichlet", "dirichlett", Some(2), "unknown key `dirichlett`"),
        ("dirichlet = 1", "dirichlet = \"sine(t)\"", Some(2), "`sine`"),
        ("dirichlet = 1", "dirichlet = \"1/0\"", Some(2), "not finite"),
        ("dirichlet = 1", "dirichlet = nan", Some(2), "not finite"),
        ("dirichlet = 1", "dirichlet = t*x", Some(2), "go in quotes"),
        ("dirichlet = 1", "dirichlet = “t”", Some(2), "straight quotes"),
        ("dirichlet = 1", "dirichlet = true", Some(2), "a number, or a formula"),
        ("dirichlet = 1", "dirichlet = 1\ndirichlet = 2", Some(3), "duplicate"),
        ("dirichlet = 1", "initial = \"t\"", Some(2), "may depend on x, y"),
        ("dirichlet = 1", "", None, "no boundary data on sides 0-3"),
        ("dirichlet = 1", "method = \"fem\"", Some(2), "\"direct\" or \"indirect\""),
        ("dirichlet = 1", "diffusivity = -1", Some(2), "`diffusivity` must be positive"),
        ("dirichlet = 1", "neumann = 1\nversion = 2", Some(3), "format version 2"),
        ("dirichlet = 1", "version = 0", Some(2), "must be 1"),
        ("end_time = 1", "end_time = 0", Some(1), "`end_time` must be positive"),
        ("end_time = 1", "end_time = 0,5", Some(1), "decimal point"),
        ("end_time = 1", "end_time = .5", Some(1), "digit on both sides"),
        ("end_time = 1", "", None, "`end_time` is missing"),
        ("[1, 1]", "[1, 1, 0]", Some(4), "a point [x, y]"),
        ("[1, 0], [1, 1]", "[1, 1], [1, 0]", Some(4), "cross"),
        ("[domain]", "initial = \"x\"\n[domain]\nexterior = true", Some(3), "must be a constant"),
        ("polygon = [[0, 0], [1, 0], [1, 1], [0, 1]]", "file = \"absent.csv\"", Some(4), "absent.csv"),
        (
            "polygon = [[0, 0], [1, 0], [1, 1], [0, 1]]",
            "curve = { x = \"s\", y = \"s^2\" }",
            Some(4),
            "not closed",
        ),
    ];
    for (old, new, line, words) in cases {
        assert_refused(parse(SQUARE.replace(old, new)), line, words);
    }
}

#[test]
fn faults_in_tables_name_their_line() {
    let cases = [
        ("method = \"direct\"", 5, "above the first [table]"),
        ("circle = { center = [0, 0], radius = 1 }", 3, "exactly one of"),
        ("arcs = [{ side = 4, degrees = 90 }]", 5, "no side 4"),
        ("arcs = [{ side = 1, degrees = 9 },\n{ side = 1, degrees = 9 }]", 6, "twice"),
        ("[[domain.holes]]\ncircle = { centre = [0.5, 0.5], radius = 0.1 }", 6, "unknown key `centre`"),
        ("[[domain.holes]]\nfile = \"wedge.csv\"\nexterior = true", 5, "not to a hole"),
        ("[[domain.holes]]\nfile = \"wedge.csv\"", 3, "outside"),
        ("[boundary]\nsides = [0]\ndirichlet = 2", 5, "double brackets"),
        ("[[boundary]]\nsides = [4]\ndirichlet = 2", 6, "no side 4"),
        ("[[boundary]]\nsides = [-1]\ndirichlet = 2", 6, "whole number"),
        ("[[boundary]]\nsides = []\ndirichlet = 2", 6, "empty"),
        ("[[boundary]]\nsides = [0]", 5, "missing key `dirichlet`"),
        ("[[boundary]]\ndirichlet = 2", 5, "exactly one of `sides`, `name`, `at` and `within`"),
        ("[[boundary]]\nname = \"top\"\ndirichlet = 2", 6, "no side is named `top`"),
        (
            "[[boundary]]\nsides = [1]\ndirichlet = 2\n[[boundary]]\nsides = [0, 1]\ndirichlet = 3",
            8,
            "on line 5",
        ),
        ("[output]\nprobes = [[1, 1, 1],\n[1, 1.001, 0.5]]", 7, "outside the domain"),
        ("[output]\nprobes = [[0, 0, 0],\n[1.5, 0.5, 0.5]]", 7, "outside the time interval"),
        ("[output]\nprobes = [[0.5, 0.5]]", 6, "a probe [t, x, y]"),
        ("[output]\nprobe = []", 6, "unknown key `probe`"),
        ("[output]\nfield_times = [2]", 6, "times in [0, 1]"),
        ("[output]\nfield_times = [1]\nfield_time_count = 2", 7, "only one of"),
    ];
    for (more, line, words) in cases {
        assert_refused(parse(format!("{SQUARE}{more}\n")), Some(line), words);
    }
}

#[test]
fn a_key_in_braces_is_not_sent_to_the_top() {
    for keys in
        ["convection = { h = 1, ambient = 0, flux = 2 }", "convection = {\nflux = 2, h = 1, ambient = 0 }"]
    {
        let message = parse(SQUARE.replace("dirichlet = 1", keys)).unwrap_err().to_string();
        assert!(message.contains("unknown key `flux`") && !message.contains("belongs above"), "{message}");
    }
}

#[test]
fn a_date_without_quotes_is_called_that() {
    for keys in [
        "dirichlet = 2024-05-17",
        "dirichlet.table = [[09:00:00, 1]]",
        "dirichlet = { file = 'a', time = 09:00:00 }",
    ] {
        assert_refused(parse(SQUARE.replace("dirichlet = 1", keys)), Some(2), "is a date or clock time");
    }
}

#[test]
fn a_probe_that_misses_a_rim_by_rounding_is_moved_onto_it() {
    let with = |x: f64| {
        parse(format!(
            "end_time = 1\ndirichlet = 1\ndomain.circle = {{ center = [0, 0], radius = 1 }}\noutput.probes = [[1, {x}, {x}]]"
        ))
    };
    let file = with(0.707_106_79).unwrap();
    let [_, x, y] = file.output().probes()[0];
    assert!((x.hypot(y) - 1.0).abs() < 1e-12 && (x - y).abs() < 1e-9, "{x}, {y}");
    assert!(file.notes()[0].to_string().contains("moved onto its boundary"));
    assert_refused(with(0.707_2), Some(4), "1.3e-4 from its boundary");
}

#[test]
fn gmsh_names_pick_sides_and_the_rest_needs_data() {
    let tables = "[domain]\nfile = 'frame-4.1.msh'\n[[boundary]]\nname = 'window'\ndirichlet = 't'\n";
    let file = parse(format!("end_time = 1\ndirichlet = 5\n{tables}")).unwrap();
    let want =
        [("window", &[4, 5, 6, 7][..], "dirichlet = t"), ("other sides", &[0, 1, 2, 3], "dirichlet = 5")];
    assert_eq!(groups(&file), want);
    assert_refused(parse(format!("end_time = 1\n{tables}")), None, "no boundary data on sides 0-3");
    let misnamed = format!("end_time = 1\n{}", tables.replace("window", "steel"));
    assert_refused(parse(misnamed), Some(5), "are `9`, `hot side`, `window`");
}

#[test]
fn repeated_vertices_are_dropped_unless_they_leave_a_number_in_doubt() {
    let with_side = |polygon: &str, side: usize| {
        parse(format!(
            "{}[[boundary]]\nsides = [{side}]\ndirichlet = 2",
            SQUARE.replace("[1, 1], [0, 1]", polygon)
        ))
    };
    assert_eq!(with_side("[1, 1], [0, 1], [0, 0]", 3).unwrap().problem().boundary().side_count(), 4);
    let file = with_side("[1, 1], [1, 1], [0, 1]", 1).unwrap();
    assert_eq!((file.problem().boundary().side_count(), file.notes().len()), (4, 1));
    assert_refused(with_side("[1, 1], [1, 1], [0, 1]", 2), Some(6), "ambiguous");
}

#[test]
fn a_file_from_windows_reads_the_same() {
    let text = format!("\u{FEFF}# 20 °C\n{}", SQUARE.replace("= 1\n[", "=\u{A0}\"\u{2212}t\"\n["))
        .replace('\n', "\r\n");
    let legacy = [b"# 20 \xB0C\r\n", SQUARE.replace("= 1\n[", "= '-t'\n[").as_bytes()].concat();
    for bytes in [text.clone().into_bytes(), text.encode_utf16().flat_map(u16::to_le_bytes).collect(), legacy]
    {
        assert_eq!(groups(&parse(bytes).unwrap()), [("all sides", &[0, 1, 2, 3][..], "dirichlet = -t")]);
    }
    let path = parse("end_time = 1\ndirichlet = 1\ndomain.file = '..\\v1\\wedge.csv'").unwrap();
    assert_eq!(path.problem().boundary().side_count(), 3);
}
