//! No input panics: each reader gives a result, or an error with a line that the file has.

use crate::common::{scratch, seeded, stored};
use crate::dxf;
use heatbem::Boundary;
use heatbem_formats::solid::SurfaceFile;
use heatbem_formats::{
    AnyProblemFile, DrawingOptions, Error, Formula, OutlineFile, ProblemFile, read_mesh, results,
};
use proptest::prelude::*;
use proptest::sample::{Index, select};

#[rustfmt::skip]
const PIECES: &[&str] = &[
    "0", "1", "2", "-1", "0.5", "1e308", "-1e308", "1e-320", "18446744073709551615", "-9223372036854775808", "nan",
    "inf", " ", "\n", "\r", "\t", ",", ";", "\"", "'", "#", "=", "[", "]", "{", "}", "(", ")", "^", "*", "/", "-",
    "<", "?", ":", ".", "e", "x", "y", "t", "min(", "if(", "$", "$End", "$Nodes\n", "π", "²", "\u{FEFF}", "\0", "\\",
];

fn soup() -> impl Strategy<Value = String> {
    prop::collection::vec(select(PIECES), 0..30).prop_map(|pieces| pieces.concat())
}

/// A stored file with a few words replaced, lines repeated or dropped, bytes changed, or its end cut off.
fn damaged(names: &'static [&'static str]) -> impl Strategy<Value = Vec<u8>> {
    let edit = (0..10, any::<Index>(), select(PIECES), any::<u8>());
    (select(names), prop::collection::vec(edit, 1..4)).prop_map(|(name, edits)| {
        let mut bytes = std::fs::read(stored(&format!("v1/{name}"))).unwrap();
        for (kind, place, piece, byte) in edits {
            let at = place.index(bytes.len() + 1);
            let around = |stops: &[u8]| {
                let start = bytes[..at].iter().rposition(|b| stops.contains(b)).map_or(0, |k| k + 1);
                start..bytes[at..].iter().position(|b| stops.contains(b)).map_or(bytes.len(), |k| at + k)
            };
            let (word, line) = (around(b" ,\n[]\""), around(b"\n"));
            let (range, new) = match kind {
                0 => (at..bytes.len(), vec![]),
                1 => (at..at, vec![byte]),
                2 => (line, vec![]),
                3 => (line.start..line.start, [&bytes[line], b"\n"].concat()),
                _ => (word, piece.into()),
            };
            bytes.splice(range, new);
        }
        bytes
    })
}

fn inputs(names: &'static [&'static str]) -> impl Strategy<Value = Vec<u8>> {
    prop_oneof![6 => damaged(names), 2 => soup().prop_map(String::into_bytes), 1 => any::<Vec<u8>>()]
}

/// A binary mesh with a few bytes changed, numbers replaced by extreme ones, or stretches cut out.
fn corrupted(folder: &'static str, names: &'static [&'static str]) -> impl Strategy<Value = Vec<u8>> {
    let extremes = [0, 1, u64::MAX, i32::MAX as u64, 1 << 31, f64::MAX.to_bits(), 1e-300f64.to_bits()];
    let edit = (0..4, any::<Index>(), select(extremes.to_vec()), any::<u8>());
    (select(names), prop::collection::vec(edit, 1..4)).prop_map(move |(name, edits)| {
        let mut bytes = std::fs::read(stored(&format!("{folder}/{name}"))).unwrap();
        for (kind, place, extreme, byte) in edits {
            let (at, extreme) = (place.index(bytes.len()), extreme.to_le_bytes());
            let (length, new) = match kind {
                0 => (usize::from(byte), &[][..]),
                1 => (1, &[byte][..]),
                2 => (4, &extreme[..4]),
                _ => (8, &extreme[..]),
            };
            bytes.splice(at..bytes.len().min(at + length), new.iter().copied());
        }
        bytes
    })
}

fn check<T>(result: Result<T, Error>, bytes: &[u8]) {
    if let Err(error) = result {
        let lines = 1 + bytes.iter().filter(|b| b"\r\n".contains(b)).count();
        assert!(
            error.is_bad_input() && error.line().is_none_or(|line| (1..=lines).contains(&line)),
            "{error}"
        );
        assert!(!error.to_string().contains(char::is_control), "{error:?}");
    }
}

/// Reads `sheet.dxf` as its problem file does, so that damage gets as far as the outlines.
fn check_drawing(name: &str, bytes: &[u8]) {
    let mut options = DrawingOptions::default();
    (options.at, options.gap, options.ignore) = (Some([40.0, 10.0]), Some(0.1), vec!["REGION".into()]);
    check(OutlineFile::read_drawing(scratch(name, bytes), &options), bytes);
}

/// An entity whose numbers come from so few that curves often coincide, touch, cross or have no length.
fn entity() -> impl Strategy<Value = String> {
    const FORMS: &[&str] = &[
        "0 LINE 10 # 20 # 11 # 21 #",
        "0 CIRCLE 10 # 20 # 40 # 230 #",
        "0 ARC 10 # 20 # 40 # 50 # 51 180",
        "0 ELLIPSE 10 # 20 # 11 # 21 # 40 # 41 # 42 #",
        "0 LWPOLYLINE 70 1 10 # 20 # 42 # 10 # 20 # 10 # 20 #",
        "0 LWPOLYLINE 70 1 10 0 20 0 10 2 20 0 10 2 20 2 10 # 20 2",
        "0 SPLINE 71 3 10 0 20 0 10 # 20 # 10 # 20 # 10 # 20 # 10 0 20 0",
        "0 SPLINE 71 2 41 # 41 1 41 # 10 # 20 # 10 # 20 # 10 # 20 #",
        "0 SPLINE 70 # 11 # 21 # 11 # 21 # 11 # 21 #",
        "0 INSERT 2 b 10 # 41 # 42 # 50 # 70 2 44 #",
    ];
    let common = select(&["0", "1", "2", "-1", "0.5"][..]);
    let rare = select(&["1.000001", "1e-5", "1e-9", "1e-300", "1e9", "1e40", "-1e308"][..]);
    (select(FORMS), prop::collection::vec(prop_oneof![20 => common, 1 => rare], 8)).prop_map(
        |(form, numbers)| numbers.iter().fold(form.to_owned(), |form, number| form.replacen('#', number, 1)),
    )
}

proptest! {
    #![proptest_config(seeded(2000))]

    #[test]
    fn formulas(text in prop_oneof![soup(), any::<String>()]) {
        check(Formula::parse(&text, ["t", "x", "y"]).map(|formula| formula.evaluate([0.0, 1.0, -2.0]) + formula.hidden_height([[-1.0, 2.0]; 3])), b"");
    }

    #[test]
    fn outlines(bytes in inputs(&["wedge.csv", "foil.dat", "frame-2.2.msh", "frame-4.1.msh"])) {
        check(OutlineFile::parse("outline", bytes.clone()), &bytes);
    }

    #[test]
    fn drawings(bytes in inputs(&["../v1-drawing/sheet.dxf"])) {
        check_drawing("damaged.dxf", &bytes);
    }

    #[test]
    fn binary_drawings(edits in prop::collection::vec(any::<(Index, u8)>(), 1..4), wide: bool) {
        let mut bytes = dxf::binary(&std::fs::read(stored("v1-drawing/sheet.dxf")).unwrap(), wide);
        for (place, byte) in edits {
            *place.get_mut(&mut bytes) = byte;
        }
        check_drawing("damaged-binary.dxf", &bytes);
    }

    #[test]
    fn tangled_drawings(entities in prop::collection::vec(entity(), 1..7), at: Option<[bool; 2]>) {
        let (block, rest) = entities.split_at(entities.len() / 3);
        let bytes = dxf::with_blocks(&format!("0 BLOCK 2 b {} 0 ENDBLK", block.join(" ")), &rest.join(" "));
        let mut options = DrawingOptions::default();
        options.at = at.map(|at| at.map(|is_far| if is_far { 1.4 } else { 0.3 }));
        check(OutlineFile::read_drawing(scratch("tangled.dxf", &bytes), &options), bytes.as_bytes());
    }

    #[test]
    fn binary_meshes(bytes in corrupted("gmsh", &[
        "curved-2.2-binary.msh", "curved-4.1-binary.msh", "quads-2.2-binary.msh", "quads-4.1-binary.msh", "save-all.msh",
    ])) {
        check(OutlineFile::parse("outline", bytes.clone()), &bytes);
    }

    #[test]
    fn surfaces(bytes in inputs(&[
        "../v1-solid/step.stl", "../v1-solid/step.obj", "../v1-solid/skin-4.1.msh", "../v1-solid/tetrahedra-2.2.msh",
    ])) {
        check(SurfaceFile::parse("part.stl", bytes.clone()), &bytes);
    }

    #[test]
    fn binary_surfaces(bytes in corrupted("v1-solid", &[
        "step-binary.stl", "tetrahedra-4.1-binary.msh", "skin-2.2-binary.msh", "hexahedra.msh", "prisms.msh",
    ])) {
        check(SurfaceFile::parse("part.stl", bytes.clone()), &bytes);
    }

    #[test]
    fn problems_in_space(bytes in inputs(&["../v1-solid/every-key.toml", "../v1-solid/exterior.toml"])) {
        check(AnyProblemFile::parse(stored("v1-solid/problem.toml"), bytes.clone()), &bytes);
    }

    #[test]
    fn problems(bytes in inputs(&["every-key.toml", "exterior.toml"])) {
        check(ProblemFile::parse(stored("v1/problem.toml"), bytes.clone()), &bytes);
    }

    #[test]
    fn problems_with_physics(bytes in inputs(&["../v1-physics/every-key.toml", "../v1-physics/surfaces.toml"])) {
        // A fault may be laid to one of the lines of a file that it names.
        check(ProblemFile::parse(stored("v1-physics/problem.toml"), bytes.clone()), &[&bytes[..], &[b'\n'; 5]].concat());
    }

    #[test]
    fn physical_surfaces(bytes in inputs(&["../v1-physics/strip.msh"])) {
        let problem = std::fs::read(stored("v1-physics/surfaces.toml")).unwrap();
        check(ProblemFile::parse(scratch("strip.msh", &bytes).with_extension("toml"), problem.clone()), &[bytes, problem].concat());
    }

    #[test]
    fn measured_data(
        bytes in prop_oneof![inputs(&["../v1-physics/air.csv"]), "date time air\n([0-9:T/.+Z -]{0,24}(PM|May)? [0-9]\n){1,3}".prop_map(String::into_bytes)],
        keys in select(&["time = ['date', 'time'], value = 'air'", "time = 'date', value = 'air'", "time = 2, value = 4", "date_order = 'mdy'"][..]),
    ) {
        let problem = format!("end_time = 1\ndirichlet = {{ file = 'air.csv', {keys} }}\ndomain.polygon = [[0, 0], [1, 0], [0, 1]]");
        check(ProblemFile::parse(scratch("air.csv", &bytes).with_extension("toml"), problem), &bytes);
    }

    #[test]
    fn problems_that_settle_their_files(bytes in inputs(&["../v1-settled/every-key.toml"])) {
        check(ProblemFile::parse(stored("v1-settled/damaged.toml"), bytes.clone()), &[bytes, vec![b'\n'; 20]].concat());
    }

    #[test]
    fn loggers_and_weather(
        bytes in inputs(&["../v1-settled/logger.csv", "../v1-settled/weather.epw"]),
        keys in select(&[
            "value = 'dry_bulb', missing = 'drop', period = 86400",
            "time = 2, value = 3, time_format = '%d.%m.%Y %H.%M', summer_time = true, missing = 'drop'",
            "time = [1, 2, 3, 4], value = 7, start = '03-31 02:00'",
            "time = 1, value = 3, start = 'first', time_unit = 'h', period = 7200",
        ][..]),
    ) {
        let data = scratch("damaged-logger.csv", &bytes);
        let text = format!(
            "end_time = 3600\ndirichlet = {{ file = 'damaged-logger.csv', {keys} }}\ndomain.polygon = [[0, 0], [1, 0], [0, 1]]"
        );
        check(ProblemFile::parse(data.with_file_name("problem.toml"), text), &[bytes, vec![b'\n'; 2]].concat());
    }

    #[test]
    fn meshes_and_results(
        bytes in inputs(&["run/elements.csv", "run/history.csv", "run/probes.csv", "run/matrix.mtx", "run/status.toml", "../v1-physics/elements.csv"])
    ) {
        let (path, file) = (scratch("table", &bytes), ProblemFile::read(stored("v1/run/problem.toml")).unwrap());
        check(read_mesh(&path, file.problem()), &bytes);
        check(results::read_elements(&path), &bytes);
        check(results::read_history(&path), &bytes);
        check(results::read_probes::<Boundary>(&path), &bytes);
        check(results::read_heat_flow(&path), &bytes);
        check(results::read_matrix(&path), &bytes);
        check(results::Status::read(&path), &bytes);
    }
}
