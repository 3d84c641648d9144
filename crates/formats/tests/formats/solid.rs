//! Three dimensions: the files of surfaces, and problem files.

use approx::assert_relative_eq;
use heatbem::Method;
use heatbem::mesh::solid::Location;
use heatbem_formats::solid::{ProblemFile, SurfaceFile};
use heatbem_formats::{AnyProblemFile, OutlineFile};

use crate::common::{assert_refused, scratch, stored};

const CUBE: &str = "end_time = 1\ndirichlet = 1\n[domain]\nbox = [[0, 0, 0], [1, 1, 1]]\n";

fn sample(name: &str) -> Vec<u8> {
    std::fs::read(stored(&format!("v1-solid/{name}"))).unwrap()
}

fn text(name: &str) -> String {
    String::from_utf8(sample(name)).unwrap()
}

fn read(name: &str) -> SurfaceFile {
    SurfaceFile::parse(name, sample(name)).unwrap()
}

fn named_areas(file: &SurfaceFile) -> Vec<(&str, f64)> {
    let area = |sides: &[usize]| sides.iter().map(|&side| file.surface().side_area(side)).sum::<f64>();
    file.names().map(|(name, sides)| (name, (area(sides) * 1e9).round() / 1e9)).collect()
}

#[test]
fn every_format_gives_the_same_step() {
    let (floor, skin) = ([("floor", 2.0)], [("floor", 2.0), ("skin", 9.0)]);
    for (name, sides, names) in [
        ("step.stl", 8, &[][..]),
        ("step-binary.stl", 8, &[]),
        ("tetrahedra-2.2.msh", 8, &floor),
        ("tetrahedra-4.1-binary.msh", 8, &floor),
        ("skin-2.2-binary.msh", 2, &skin),
        ("skin-4.1.msh", 2, &skin),
    ] {
        let file = read(name);
        let surface = file.surface();
        assert_relative_eq!(surface.volume(), 1.5, max_relative = 1e-12);
        assert_relative_eq!(surface.area(), 9.0, max_relative = 1e-12);
        assert_eq!(
            (surface.len(), surface.side_count(), &named_areas(&file)[..]),
            (20, sides, names),
            "{name}"
        );
        assert_eq!(
            [0.25, 0.75].map(|z| surface.locate([1.5, 0.5, z])),
            [Location::Inside, Location::Outside]
        );
        assert_eq!(file.notes().len(), usize::from(name == "tetrahedra-4.1-binary.msh"));
    }
    for name in ["hexahedra.msh", "prisms.msh"] {
        assert_eq!(read(name).surface().len(), 12);
        assert_relative_eq!(read(name).surface().volume(), 1.0, max_relative = 1e-12);
    }
}

/// Problem files name sides by these numbers, so they must never change.
#[test]
fn patches_are_numbered_by_their_centres() {
    let file = read("step.stl");
    let areas: Vec<_> = (0..8).map(|side| file.surface().side_area(side)).collect();
    assert_eq!(areas, [1.0, 1.0, 1.5, 1.5, 2.0, 0.5, 1.0, 0.5]);
    assert_eq!([2, 3].map(|side| file.surface().side_point(side)[1]), [0.0, 1.0]);
}

#[test]
fn obj_files_have_groups_and_concave_faces() {
    let file = SurfaceFile::read_scaled(stored("v1-solid/step.obj"), 1e-3).unwrap();
    assert_relative_eq!(file.surface().volume(), 1.5, max_relative = 1e-12);
    assert_eq!(named_areas(&file), [("ends", 3.0), ("floor", 2.0), ("upright", 3.0)]);
    assert_eq!((file.surface().side_count(), file.surface().side_name(1)), (7, Some("ends, upright")));

    let sole = text("step.obj").replace("g ends upright\n", "").replace("g\n", "");
    let sole = SurfaceFile::parse("step.obj", sole).unwrap();
    assert!(sole.names().eq([("floor", &[0, 1, 2, 3, 4, 5, 6, 7][..])]));
}

#[test]
fn stl_files_are_read_as_programs_write_them() {
    let (ascii, binary) = (text("step.stl"), sample("step-binary.stl"));
    let patched = |at: usize, bytes: &[u8]| [&binary[..at], bytes, &binary[at + bytes.len()..]].concat();
    let variants = [
        patched(0, b"solid step\nfacet normal"),
        patched(80, &[0; 4]),
        [&binary[..], b"\r\n"].concat(),
        ascii.to_uppercase().replace('\n', "\r\n").into(),
        ascii.replace('.', ",").into(),
        ascii.replace("normal 0", "normal -1.#IND").into(),
        ascii.replacen("endfacet\n", "endfacet\nendsolid a\nsolid b\n", 1).into(),
        format!("\u{FEFF}{ascii}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
    ];
    for (k, bytes) in variants.into_iter().enumerate() {
        assert_eq!(
            SurfaceFile::parse("step.STL", bytes).unwrap().surface(),
            read("step.stl").surface(),
            "{k}"
        );
    }
}

#[test]
fn faults_of_surface_files_are_named() {
    let (obj, stl) = (text("step.obj"), text("step.stl"));
    let parse = |content: &str| SurfaceFile::parse("part", content);
    assert_refused(parse(&obj.replace("f 3 4 10 9", "f 3 4 10 13")), Some(27), "`13` is no vertex");
    assert_refused(parse(&obj.replace("f 3 4 10 9", "f 3 4")), Some(27), "but has 2");
    assert_refused(parse(&obj.replace("v 0 0 0", "v 0 0")), Some(4), "three coordinates");
    assert_refused(parse(&obj.replace("f 3 4 10 9", "")), None, "open: 4 edges");
    assert_refused(
        parse(&stl.replacen("vertex", "vertex nan", 1)),
        Some(4),
        "finite number, but found `nan`",
    );
    assert_refused(parse(&stl[..stl.find("endloop").unwrap()]), Some(2), "middle of this facet");
    assert_refused(SurfaceFile::parse("part.stl", &sample("step-binary.stl")[..500]), None, "has room for 8");
    assert_refused(parse("ISO-10303-21;\nHEADER;"), None, "export the part as STL");
    assert_refused(parse("0 0\n1 0\n0 1"), None, "no STL or OBJ file");
    assert_refused(OutlineFile::parse("part", sample("prisms.msh")), None, "two-dimensional");
}

#[test]
fn stored_problems_keep_their_meaning() {
    let file = ProblemFile::read(stored("v1-solid/every-key.toml")).unwrap();
    let (problem, output) = (file.problem(), file.output());
    assert_relative_eq!(problem.surface().volume(), 1.375, max_relative = 1e-12);
    assert_eq!((problem.conductivity(), problem.heat_capacity()), (Some(45.0), Some(7800.0 * 460.0)));
    assert_eq!((problem.initial_temperature(), problem.end_time()), (293.0, 60.0));
    let groups: Vec<_> = file.groups().iter().map(|group| group.sides()).collect();
    assert_eq!(groups, [&[0][..], &[7, 8, 9, 10, 11, 12], &[1], &[2, 3, 4, 5, 6]]);
    assert!(problem.condition_of(0).is_dirichlet() && problem.condition_of(1).is_insulated());
    assert_eq!(problem.mesh().unwrap().len(), 2 * problem.surface().len());
    assert_eq!(output.probes(), [[60.0, 1.5, 0.5, 0.25], [30.0, 0.5, 0.5, 1.0]]);
    let slices: Vec<_> =
        output.slices().unwrap().iter().map(|slice| (slice.axis(), slice.position())).collect();
    assert_eq!(slices, [(1, 0.5), (2, 0.3)]);
    assert_eq!(
        (output.accuracy(), output.field_times(), output.field_vertices()),
        (Some(0.5), Some(&[30.0, 60.0][..]), Some(500))
    );
    assert!(file.notes().is_empty());

    let file = ProblemFile::read(stored("v1-solid/exterior.toml")).unwrap();
    let surface = file.problem().surface();
    assert_eq!(
        (surface.is_exterior(), surface.side_count(), file.problem().formulation()),
        (true, 14, Method::Indirect)
    );
    assert_eq!(
        [0.5, 2.5, 3.5].map(|x| surface.locate([x, 0.5, 0.2]) == Location::Inside),
        [false, true, false]
    );
    assert_eq!(file.output().field_window(), Some([[-2.0; 3], [6.0, 3.0, 3.0]]));
    assert_eq!(file.output().field_time_count(), Some(4));
}

#[test]
fn the_geometry_decides_the_dimension() {
    for (name, is_solid) in
        [("v1/frame-4.1.msh", false), ("v1/foil.dat", false), ("v1-solid/skin-4.1.msh", true)]
    {
        let content = format!("end_time = 1\ndirichlet = 1\ndomain.file = '{name}'");
        let file = AnyProblemFile::parse(stored("problem.toml"), content.clone()).unwrap();
        assert_eq!(matches!(file, AnyProblemFile::Solid(_)), is_solid);
        assert_eq!(ProblemFile::parse(stored("problem.toml"), content).is_ok(), is_solid);
    }
    assert_refused(heatbem_formats::ProblemFile::parse("cube.toml", CUBE), None, "three dimensions");
    // Airfoil tables have free titles.
    let foil = scratch("solid-foil.dat", "solid wing\nfacet 1\n0 0\n1 0\n0 1\n");
    let file = AnyProblemFile::parse(foil, "end_time = 1\ndirichlet = 1\ndomain.file = 'solid-foil.dat'");
    assert!(matches!(file, Ok(AnyProblemFile::Plane(_))));
}

#[test]
fn a_probe_that_misses_by_rounding_is_moved_onto_the_surface() {
    let file =
        ProblemFile::parse("cube.toml", format!("{CUBE}[output]\nprobes = [[1, 0.5, 0.25, 1.0000001]]"))
            .unwrap();
    assert_eq!(file.output().probes(), [[1.0, 0.5, 0.25, 1.0]]);
    assert!(file.notes()[0].to_string().contains("1.0e-7"));
}

#[test]
fn what_is_wrong_or_not_offered_is_refused() {
    let material = "conductivity = 1\nheat_capacity = 1\n";
    for (before, after, line, words) in [
        ("source = 't'\n", "", 1, "no `source`"),
        ("baseline = 3\n", "", 1, "no `baseline`"),
        ("initial = 'z'\n", "", 1, "must be a constant"),
        ("", "[[region]]\nbox = [[0, 0, 0], [1, 1, 0.5]]", 5, "one material"),
        ("", "scale = 2", 5, "not for a `box`"),
        ("", "file = 'part.stl'", 3, "exactly one of `box` and `file`"),
        ("", "[[domain.holes]]\ncircle = { center = [0, 0], radius = 1 }", 5, "for the plane"),
        ("", "[[domain.holes]]\nbox = [[0, 0], [1, 1]]", 6, "[[x, y, z], [x, y, z]]"),
        ("", "[[domain.holes]]\nbox = [[0.5, 0.5, 0.5], [0.6, 0.4, 0.6]]", 6, "lowest corner"),
        ("", "[[domain.holes]]\nbox = [[2, 2, 2], [3, 3, 3]]", 3, "within the domain"),
        ("", "[[domain.holes]]\nbox = [[0.5, 0.6, 0.7], [3, 3, 3]]", 3, "crosses"),
        ("", "[[boundary]]\nsides = [6]\nflux = 0", 6, "no side 6"),
        ("", "[[boundary]]\nname = 'top'\nflux = 0", 6, "OBJ groups"),
        ("", "[[boundary]]\nsides = [5]\nflux = 1", 7, "needs `conductivity`"),
        (material, "[[boundary]]\nsides = [5]\nconvection = { h = '0.5 - z', ambient = 0 }", 9, "z = 1, but"),
        ("", "[output]\nprobes = [[1, 0.5, 0.5]]", 6, "a probe [t, x, y, z]"),
        ("", "[output]\nprobes = [[1, 0.5, 0.5, 1.5]]", 6, "z = 1.5 is outside the domain, 5.0e-1 from"),
        ("", "[output]\nslices = [{ x = 0.5, y = 0.5 }]", 6, "exactly one of `x`"),
        ("", "[output]\nslices = [{ z = 2 }]", 6, "between 0 and 1"),
    ] {
        assert_refused(
            AnyProblemFile::parse("cube.toml", format!("{before}{CUBE}{after}")),
            Some(line),
            words,
        );
    }
    let disk = "end_time = 1\ndirichlet = 1\n[domain]\ncircle = { center = [0, 0], radius = 1 }\n";
    for (after, line, words) in [
        ("scale = 2", 5, "three dimensions"),
        ("[[domain.holes]]\nbox = [[0, 0, 0], [1, 1, 1]]", 6, "lies in the plane"),
        ("[[region]]\nbox = [[0, 0, 0], [1, 1, 1]]", 5, "lies in the plane"),
        ("[output]\nslices = []", 6, "lies in the plane"),
        ("[[boundary]]\nsides = [0]\ndirichlet = 'z'", 7, "unknown name `z`"),
    ] {
        assert_refused(AnyProblemFile::parse("disk.toml", format!("{disk}{after}")), Some(line), words);
    }
}
