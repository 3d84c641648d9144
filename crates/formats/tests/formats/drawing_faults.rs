//! What is wrong with a DXF drawing is refused, with its place and the line that settles it.

use std::f64::consts::PI;

use heatbem_formats::{AnyProblemFile, Error, OutlineFile, Remark};

use crate::common::assert_refused;
use crate::dxf::{assert_area, binary, drawing, file, lines, problem, rectangle, with_blocks};

fn read(drawing: impl Into<Vec<u8>>) -> Result<OutlineFile, Error> {
    OutlineFile::parse("part.dxf", drawing)
}

fn plate() -> String {
    rectangle([0.0; 2], [10.0; 2])
}

/// What the message has in backticks, and starts with `key`.
fn advice<T>(result: Result<T, Error>, key: &str) -> Vec<String> {
    let message = result.err().expect("it is refused").to_string();
    message.split('`').filter(|part| part.starts_with(key)).map(String::from).collect()
}

#[track_caller]
fn assert_says<T>(result: Result<T, Error>, words: &str) {
    let message = result.err().expect("it is refused").to_string();
    assert!(message.contains(words), "`{words}` is not in: {message}");
}

#[test]
fn several_areas_are_refused_with_a_point_in_each() {
    let sheet =
        drawing(&(plate() + "0 CIRCLE 10 5 20 5 40 4.9 0 CIRCLE 10 5 20 5 40 2 0 CIRCLE 10 500 40 0.1"));
    let points = advice(problem("several", &sheet, "scale = 0.001"), "at = ");
    assert_eq!(points.len(), 3);
    for (at, area) in points.iter().zip([100.0 - 4.9 * 4.9 * PI, 4.0 * PI, 0.01 * PI]) {
        let file = problem("several", &sheet, &format!("scale = 0.001\n{at}")).unwrap();
        assert_area(file.problem().boundary(), 1e-6 * area);
    }
    assert_refused(problem("several", &sheet, "scale = 0.001\nat = [5, 5]"), None, "times `scale`");
    assert_refused(problem("several", &sheet, "at = [0, 1]"), None, "lies on a curve");
    assert_refused(problem("several", &sheet, "at = [1, 1, 1]"), Some(7), "[x, y]");
    let apart = "at = [5, 5]\n[[region]]\nat = [500, 0]\nconductivity = 1\nheat_capacity = 1";
    assert_refused(problem("several", &sheet, apart), None, "do not hang together");
}

#[test]
fn a_gap_is_named_and_never_leaves_a_hole_as_the_domain() {
    let open = lines(&[[0.0, 0.0], [10.0, 0.0], [10.0, 10.0], [0.0, 10.0], [0.0, 0.03]]);
    for (holes, area) in [("", 100.0), ("0 CIRCLE 10 5 20 5 40 1", 100.0 - PI)] {
        let sheet = drawing(&(open.clone() + holes));
        assert_refused(read(sheet.clone()), Some(6), "a gap of 0.03 between (0, 0) and (0, 0.03)");
        let gap = &advice(problem("gap", &sheet, "scale = 2"), "gap = ")[0];
        let closed = problem("gap", &sheet, &format!("scale = 2\n{gap}")).unwrap();
        approx::assert_relative_eq!(closed.problem().boundary().area(), 4.0 * area, max_relative = 2e-3);
    }
}

#[test]
fn a_hole_or_a_partition_with_a_gap_is_not_lost() {
    let overshooting = [[[1.9, 2.0], [4.1, 2.0]], [[4.0, 1.9], [4.0, 4.1]], [[4.1, 4.1], [1.9, 1.9]]];
    for open in [
        "0 ARC 10 5 20 5 40 1 50 1 51 359".into(),
        overshooting.map(|ends| lines(&ends)).concat(),
        lines(&[[5.0, 0.0], [5.0, 9.9]]),
    ] {
        let sheet = drawing(&(plate() + &open));
        assert_says(problem("open", &sheet, ""), "there is a gap of");
        let ignore = &advice(problem("open", &sheet, "at = [1, 9]"), "ignore = ")[0];
        assert_area(problem("open", &sheet, ignore).unwrap().problem().boundary(), 100.0);
    }
}

#[test]
fn a_crossing_is_named_where_it_concerns_the_area() {
    let bow_tie = lines(&[[0.0, 0.0], [4.0, 2.0], [4.0, 0.0], [0.0, 2.0], [0.0, 0.0]]);
    assert_says(read(drawing(&bow_tie)), "cross or touch at (2, 1)");
    for other in [
        rectangle([9.0, 3.0], [12.0, 20.0]),
        rectangle([3.0, 3.0], [10.5, 4.0]),
        rectangle([9.999, 3.0], [20.0, 4.0]),
    ] {
        let sheet = drawing(&(plate() + &other + "0 CIRCLE 10 -9 40 1"));
        assert_says(problem("crossing", &sheet, ""), "cross or touch at (");
        assert_says(problem("crossing", &sheet, "at = [1, 1]"), "cross or touch at (");
        assert_area(problem("crossing", &sheet, "at = [-9, 0]").unwrap().problem().boundary(), PI);
    }
    // A line from one closed curve to another divides the plate, but has the same face on both sides.
    let tie = rectangle([-3.0, 4.0], [-1.0, 6.0]) + &lines(&[[-1.0, 5.0], [10.0, 5.0]]);
    assert_says(problem("crossing", drawing(&(plate() + &tie)), "at = [1, 1]"), "cross or touch at (0, 5)");
    let holes = "0 CIRCLE 10 2 20 5 40 1 0 CIRCLE 8 B 10 3 20 5 40 1";
    assert_says(read(drawing(&(plate() + holes))), "cross or touch at (2.5, ");
}

#[test]
fn what_is_not_understood_is_named() {
    for (entity, why) in [
        ("0 REGION", "`REGION` on layer `X` is of a type that is not read"),
        ("0 AEC_WALL", "`AEC_WALL`"),
        ("0 CIRCLE 40 1 210 1 230 0", "not parallel to the xy plane"),
        ("0 POLYLINE 70 64", "is a mesh"),
        ("0 SPLINE 71 1 40 1 40 0 40 0 40 2 10 0 10 1", "knots that do not rise"),
        ("0 SPLINE 71 1 41 1 41 -1 10 0 10 1", "weights"),
        ("0 INSERT 2 elsewhere", "`elsewhere`, whose entities are not in this file"),
    ] {
        let sheet = drawing(&format!("{entity} 8 X {}", plate()));
        assert_refused(read(sheet.clone()), Some(6), why);
        for keys in ["layers = ['0']", &advice(read(sheet.clone()), "ignore = ")[0]] {
            assert_area(problem("unknown", &sheet, keys).unwrap().problem().boundary(), 100.0);
        }
    }
    let file = read(drawing(&(plate() + "0 SOLID 0 SOLID 0 LINE 31 1"))).unwrap();
    let remarks: Vec<_> = file.notes().iter().map(|note| note.remark.clone()).collect();
    assert_eq!(remarks, [Remark::UnreadEntities { kind: "SOLID".into(), count: 2 }, Remark::SeenFromAbove]);
}

#[test]
fn a_unit_other_than_metres_needs_a_scale() {
    let sheet = |unit: u8| file(&[("HEADER", &format!("9 $INSUNITS 70 {unit}")), ("ENTITIES", &plate())]);
    assert_refused(
        problem("unit", sheet(1), "at = [99, 99]"),
        Some(6),
        "inches; beside `file` add `scale = 0.0254`",
    );
    assert_refused(problem("unit", sheet(4), ""), Some(6), "`scale = 0.001`");
    for (unit, keys) in [(0, ""), (6, ""), (4, "scale = 1")] {
        assert_area(problem("unit", sheet(unit), keys).unwrap().problem().boundary(), 100.0);
    }
}

#[test]
fn files_without_an_outline_say_why() {
    let whole = drawing(&plate());
    assert_refused(read(&whole[..whole.len() - 15]), None, "ends too early");
    assert_refused(read(&binary(whole.as_bytes(), true)[..70]), None, "ends too early");
    for forgotten in ["0\nENDSEC\n", "0\nEOF\n"] {
        assert_eq!(read(whole.replace(forgotten, "")).unwrap().outlines()[0].side_count(), 4);
    }
    assert_refused(read(*b"AC1032\0\0\0\0"), None, "DWG");
    assert_refused(read(drawing("0 LINE 10 nan")), Some(8), "not a finite number");
    assert_refused(read(drawing("0 LINE ten 1")), Some(7), "expected a group code");
    assert_refused(read(drawing("0 TEXT 1 a")), None, "no lines, arcs");
    assert_refused(read(drawing("0 CIRCLE 67 1 40 1")), None, "paper space");
    assert_refused(read(drawing("0 LINE 10 1")), Some(6), "closes no outline");
    assert_refused(problem("layers", &whole, "layers = ['CUT']"), None, "those that have are `0`");
    assert_refused(problem("layers", &whole, "layers = []"), Some(7), "`layers` is empty");
}

#[test]
fn the_keys_of_a_drawing_are_refused_elsewhere() {
    assert_refused(problem("points", "0,0\n1,0\n0,1", "layers = ['A']"), Some(7), "a DXF drawing");
    for shape in ["circle = { center = [0, 0], radius = 1 }", "box = [[0, 0, 0], [1, 1, 1]]"] {
        let text = format!("end_time = 1\ndirichlet = 1\n[domain]\n{shape}\nat = [0, 0]");
        assert_refused(AnyProblemFile::parse("p.toml", text), Some(5), "a DXF drawing");
    }
}

#[test]
fn blocks_cannot_multiply_beyond_the_limits() {
    let insert = "0 INSERT 2 a 70 30000 71 30000";
    assert_says(read(with_blocks("0 BLOCK 2 a 0 INSERT 2 a 0 ENDBLK", insert)), "holds itself");
    assert_says(read(with_blocks("0 BLOCK 2 a 0 ENDBLK", insert)), "limit of 1000000");
    assert_says(read(with_blocks("0 BLOCK 2 a 0 CIRCLE 40 1 0 ENDBLK", insert)), "limit of 100000;");
}
