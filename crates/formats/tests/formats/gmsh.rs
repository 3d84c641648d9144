//! Boundaries of Gmsh meshes.

use std::f64::consts::{PI, TAU};

use crate::common::{assert_refused, stored};
use approx::assert_relative_eq;
use heatbem::{Boundary, Point};
use heatbem_formats::{OutlineFile, ProblemFile};

fn boundary(file: &OutlineFile) -> Boundary {
    Boundary::interior(file.outlines()[0].clone(), file.outlines()[1..].to_vec()).unwrap()
}

fn frame(version: &str) -> String {
    std::fs::read_to_string(stored(&format!("v1/frame-{version}.msh"))).unwrap()
}

/// A file of version 2.2. Each cell is a type, a physical group, and its nodes counted from 1.
fn mesh(
    nodes: &[Point],
    cells: &[(usize, usize, Vec<usize>)],
) -> Result<OutlineFile, heatbem_formats::Error> {
    let mut text = format!("$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n{}\n", nodes.len());
    for (k, [x, y]) in nodes.iter().enumerate() {
        text += &format!("{} {x} {y} 0\n", k + 1);
    }
    text += &format!("$EndNodes\n$Elements\n{}\n", cells.len());
    for (k, (kind, group, tags)) in cells.iter().enumerate() {
        let tags: Vec<String> = tags.iter().map(usize::to_string).collect();
        text += &format!("{} {kind} 2 {group} 1 {}\n", k + 1, tags.join(" "));
    }
    OutlineFile::parse("mesh.msh", text + "$EndElements\n")
}

#[test]
fn both_versions_give_the_documented_sides_and_names() {
    let corners = [[0, 0], [3, 0], [3, 3], [0, 3], [1, 1], [2, 1], [2, 2], [1, 2]].map(|p| p.map(f64::from));
    for text in [frame("2.2"), frame("4.1"), format!("\u{FEFF}{}", frame("4.1").replace('\n', " \r\n\r\n"))] {
        let file = OutlineFile::parse("frame.msh", text).unwrap();
        let boundary = boundary(&file);
        assert_eq!(
            (0..boundary.side_count()).map(|side| boundary.point(side, 0.0)).collect::<Vec<_>>(),
            corners
        );
        let names: Vec<(&str, &[usize])> = file.names().collect();
        assert_eq!(names, [("9", &[7][..]), ("hot side", &[0]), ("window", &[4, 5, 6, 7])]);
    }
}

#[test]
fn a_change_of_name_starts_a_side() {
    let file =
        OutlineFile::parse("frame.msh", frame("2.2").replace("3 1 2 1 1 4 20", "3 1 2 0 1 4 20")).unwrap();
    assert_eq!(boundary(&file).side_count(), 9);
    assert_relative_eq!(boundary(&file).side_length(0), 1.5);
}

#[test]
fn one_curved_cell_of_any_order_gives_the_exact_disk() {
    // Type, corners, order and nodes, as Gmsh's API reports them.
    #[rustfmt::skip]
    let types = [
        (9, 3, 2, 6), (20, 3, 3, 9), (21, 3, 3, 10), (22, 3, 4, 12), (25, 3, 5, 21), (42, 3, 6, 28), (56, 3, 10, 30),
        (10, 4, 2, 9), (16, 4, 2, 8), (36, 4, 3, 16), (38, 4, 5, 36), (40, 4, 4, 16), (47, 4, 6, 49), (61, 4, 10, 40),
    ];
    for (kind, corners, order, count) in types {
        let on_rim = |k: usize| {
            let (sin, cos) = (TAU * k as f64 / (corners * order) as f64).sin_cos();
            [1000.0 + 2.0 * cos, -2.0 * sin]
        };
        let inner = (0..corners * order).filter(|k| k % order != 0);
        let mut nodes: Vec<Point> = (0..corners).map(|k| k * order).chain(inner).map(on_rim).collect();
        nodes.resize(count, [1000.0, 0.0]);
        let disk = boundary(&mesh(&nodes, &[(kind, 0, (1..=count).collect())]).unwrap());
        assert!(disk.side_count() <= 3, "type {kind}");
        let length: f64 = (0..disk.side_count()).map(|side| disk.side_length(side)).sum();
        assert_relative_eq!(length, 4.0 * PI, max_relative = 1e-11);
    }
}

#[test]
fn a_tangent_arc_does_not_join_a_straight_side() {
    let r = 0.5f64.sqrt();
    let nodes =
        [[-1.0, 0.0], [1.0, 0.0], [0.0, 1.0], [-1.0, 1.0], [0.0, 0.0], [r, r], [-0.5, 1.0], [-1.0, 0.5]];
    let shape = boundary(&mesh(&nodes, &[(16, 0, (1..=8).collect())]).unwrap());
    assert_eq!([0, 1, 2, 3].map(|side| shape.is_straight(side)), [true, false, true, true]);
    assert_relative_eq!(shape.side_length(1), PI / 2.0, max_relative = 1e-12);
}

#[test]
fn lines_alone_serve_if_they_close() {
    let nodes = [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]];
    let lines = [(1, 4, vec![1, 2]), (1, 4, vec![3, 2]), (1, 5, vec![3, 1])];
    assert_eq!(mesh(&nodes, &lines).unwrap().names().collect::<Vec<_>>(), [("4", &[0, 1][..]), ("5", &[2])]);
    assert_refused(mesh(&nodes, &lines[..2]), Some(12), "Physical Surface");
}

#[test]
fn faulty_meshes_are_refused_with_their_line() {
    let cases = [
        ("2.2 0 8", "2.2 1 8", 2, "binary"),
        ("2.2 0 8", "4 0 8", 2, "save the mesh as 2.2 or 4.1"),
        ("$Nodes\n9", "$Nodes\n8", 21, "is a count wrong"),
        ("$Nodes\n9", "$Nodes\n99999999999999", 22, "expected a node's tag"),
        ("3 0 0 0", "3 0,0 0 0", 15, "expected x"),
        ("3 0 0 0", "3 nan 0 0", 15, "not finite"),
        ("1 3 3 0", "1 3 3 1", 37, "constant z"),
        ("1 3 3 0", "7 3 3 0", 37, "node 1 is not defined"),
        ("1 15 2 0 1 3", "1 4 2 0 1 1 2 3 4", 25, "two-dimensional"),
        ("$EndElements\n", "", 40, "ends in the middle"),
    ];
    for (old, new, line, words) in cases {
        assert_refused(OutlineFile::parse("frame.msh", frame("2.2").replace(old, new)), Some(line), words);
    }
    let bow_tie = [[0.0, 0.0], [1.0, 1.0], [1.0, -1.0], [-1.0, 1.0], [-1.0, -1.0]];
    assert_refused(
        mesh(&bow_tie, &[(2, 0, vec![1, 2, 3]), (2, 0, vec![1, 4, 5])]),
        Some(14),
        "touches itself",
    );
    assert_refused(mesh(&bow_tie, &[]), None, "no cells");
}

fn written_by_gmsh(name: &str) -> Vec<u8> {
    std::fs::read(stored(&format!("gmsh/{name}.msh"))).unwrap()
}

fn problem(mesh: &str, more: &str) -> Result<ProblemFile, heatbem_formats::Error> {
    let text = format!("end_time = 1\ndirichlet = 0\n[domain]\nfile = '{mesh}.msh'\n{more}");
    ProblemFile::parse(stored("gmsh/problem.toml"), text)
}

#[test]
fn binary_files_give_the_plate_with_its_bore() {
    for name in
        ["curved-2.2", "curved-2.2-binary", "curved-4.1-binary", "quads-2.2-binary", "quads-4.1-binary"]
    {
        let file = OutlineFile::parse(name, written_by_gmsh(name)).unwrap();
        let (plate, names) = (boundary(&file), file.names().collect::<Vec<_>>());
        assert_eq!([0, 1, 2, 3].map(|side| plate.side_length(side)), [2.0, 1.0, 2.0, 1.0], "{name}");
        assert_eq!(names, [("bore", &(4..plate.side_count()).collect::<Vec<_>>()[..])], "{name}");
        let length: f64 = names[0].1.iter().map(|&side| plate.side_length(side)).sum();
        assert_relative_eq!(length, 0.2 * TAU, max_relative = 1e-9);
        assert!(file.notes().is_empty(), "{name}");
    }
}

/// Gmsh writes these on other machines: most significant byte first, and counts of four bytes.
#[test]
fn byte_order_and_the_size_of_counts_are_the_files_own() {
    let integers = |values: &[i32]| values.iter().flat_map(|value| value.to_be_bytes()).collect::<Vec<u8>>();
    let bytes = [
        &b"$MeshFormat\n4.1 1 4\n\0\0\0\x01\n$EndMeshFormat\n$Nodes\n"[..],
        &integers(&[1, 3, 1, 3, 2, 1, 0, 3, 1, 2, 3]),
        &[0.0, 0.0, 0.0, 3.0, 0.0, 0.0, 0.0, 4.0, 0.0].map(f64::to_be_bytes).concat(),
        b"\n$EndNodes\n$Elements\n",
        &integers(&[1, 1, 1, 1, 2, 1, 2, 1, 1, 1, 2, 3]),
        b"\n$EndElements\n",
    ];
    let triangle = boundary(&OutlineFile::parse("triangle.msh", bytes.concat()).unwrap());
    assert_eq!([0, 1, 2].map(|side| triangle.side_length(side)), [3.0, 5.0, 4.0]);
}

#[test]
fn a_binary_file_that_is_cut_short_or_converted_is_refused() {
    let bytes = written_by_gmsh("curved-4.1-binary");
    assert_refused(OutlineFile::parse("plate.msh", &bytes[..bytes.len() / 2]), None, "ends in the middle");
    let converted = bytes.split(|&byte| byte == b'\n').collect::<Vec<_>>().join(&b"\r\n"[..]);
    assert_refused(OutlineFile::parse("plate.msh", converted), Some(2), "as if it were text");
}

#[test]
fn slips_give_their_cause_and_remedy() {
    let bore = "[[boundary]]\nname = 'bore'\ndirichlet = 1\n[output]\nprobes = [[1, 1.5, 0.5]]";
    let cases = [
        ("no-surface-2.2", bore, "only lines", "Physical Surface"),
        ("no-surface-4.1", "", "lacks curve", "Physical Surface"),
        ("save-all", bore, "SaveAll", "save as 4.1"),
        ("disk-on-plate", "", "the surfaces overlap", "BooleanDifference"),
        ("crossing", "", "the surfaces overlap", "BooleanFragments"),
        ("two-layers", "", "the surfaces overlap", "BooleanDifference"),
        ("unmerged", "", "duplicate nodes", "Coherence"),
        ("unmerged-core", "", "duplicate nodes", "BooleanFragments"),
        ("two-bodies", "", "2 separate bodies", "a file of its own"),
        ("island", "", "2 separate bodies", "a file of its own"),
    ];
    for (name, more, cause, remedy) in cases {
        let message = problem(name, more).expect_err(name).to_string();
        assert!(message.contains(cause) && message.contains(remedy), "{message}");
    }
}

#[test]
fn what_may_be_meant_is_taken_with_a_note() {
    let all_named = "[[boundary]]\nname = 'bore'\ndirichlet = 1";
    let cases = [
        ("no-surface-2.2", "", "Physical Surface"),
        ("no-surface-2.2", all_named, "line 2: this `dirichlet` applies to no side"),
        ("save-all", "", "SaveAll"),
    ];
    for (name, more, words) in cases {
        assert!(
            problem(name, more).unwrap().notes().iter().any(|note| note.to_string().contains(words)),
            "{name}"
        );
    }
    let obstacles = problem("two-bodies", "exterior = true").unwrap();
    assert!(obstacles.notes().is_empty() && obstacles.problem().boundary().side_count() == 8);
}
