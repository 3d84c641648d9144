//! Three dimensions: the files of surfaces, and problem files.

use approx::assert_relative_eq;
use heatbem::Method;
use heatbem::mesh::solid::Location;
use heatbem_formats::solid::{ProblemFile, SurfaceFile};
use heatbem_formats::{AnyProblemFile, OutlineFile, Remark};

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
        ("step.stl", 8, &[("Created by Gmsh", 9.0)][..]),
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
        // Version 2.2 does not show whether the surfaces of a cavity have been left out.
        let expected = if name == "skin-2.2-binary.msh" { &[Remark::OnlySurfaces][..] } else { &[] };
        assert!(file.notes().iter().map(|note| &note.remark).eq(expected), "{name}");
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
    assert_eq!(
        named_areas(&file),
        [("ends", 3.0), ("floor", 2.0), ("steel", 9.0), ("step", 9.0), ("upright", 3.0)]
    );
    assert_eq!((file.surface().side_count(), file.surface().side_name(1)), (7, Some("ends, upright")));

    let sole = text("step.obj").replace("g ends upright\n", "").replace("g\n", "");
    let sole = SurfaceFile::parse("step.obj", sole).unwrap();
    assert_eq!(sole.names().next(), Some(("floor", &[0, 1, 2, 3, 4, 5, 6, 7][..])));
}

#[test]
fn objects_and_materials_name_sides_and_keep_their_numbers() {
    let plain: String = text("step.obj")
        .lines()
        .filter(|line| !line.starts_with(['g', 'u']))
        .map(|line| format!("{line}\n"))
        .collect();
    let coloured = plain
        .replace("f 1/1/1", "usemtl hot plate\nf 1/1/1")
        .replace("f 3 4 5 6", "o upper\nusemtl wall\nf 3 4 5 6");
    let [plain, coloured] = [plain, coloured].map(|obj| SurfaceFile::parse("step.obj", obj).unwrap());
    assert_eq!(coloured.surface(), plain.surface());
    assert_eq!(named_areas(&coloured), [("hot plate", 2e6), ("step", 2e6), ("upper", 7e6), ("wall", 7e6)]);
}

#[test]
fn a_solid_that_is_a_part_of_a_side_cuts_it_once_it_is_used() {
    let stl = text("step.stl").replacen("Created by Gmsh", "spot", 1).replacen(
        "endfacet\n",
        "endfacet\nendsolid\nsolid rest\n",
        1,
    );
    let path = scratch("spot.stl", stl);
    let with = |more: &str| {
        ProblemFile::parse(&path, format!("end_time = 1\ndirichlet = 0\ndomain.file = 'spot.stl'\n{more}"))
    };
    assert_eq!(with("").unwrap().problem().surface(), read("step.stl").surface());
    assert_refused(with("[[boundary]]\nname = 'spots'\ndirichlet = 1"), Some(5), "are `rest`, `spot`");

    let file = with("[[boundary]]\nname = 'spot'\ndirichlet = 1").unwrap();
    let corners: Vec<_> = text("step.stl")
        .lines()
        .filter_map(|line| line.trim().strip_prefix("vertex ").map(String::from))
        .take(3)
        .collect();
    let corner =
        |k: usize| std::array::from_fn(|axis| corners[k].split(' ').nth(axis).unwrap().parse().unwrap());
    let want = heatbem::solid::Triangle([0, 1, 2].map(corner)).area();
    assert_relative_eq!(
        file.problem().surface().side_area(file.groups()[0].sides()[0]),
        want,
        max_relative = 1e-9
    );
    assert!(file.notes()[0].to_string().contains("numbered anew"));
}

#[test]
fn coarse_facets_get_a_note_with_their_cost() {
    let bar = |flats: usize| {
        let angle = |k: usize| std::f64::consts::TAU * k as f64 / flats as f64;
        let vertices =
            (0..flats).map(|k| format!("v {0} {1} 0\nv {0} {1} 3\n", angle(k).cos(), angle(k).sin()));
        let walls = (0..flats).map(|k| {
            format!(
                "f {} {} {} {}\n",
                2 * k + 1,
                2 * k + 2,
                2 * ((k + 1) % flats) + 2,
                2 * ((k + 1) % flats) + 1
            )
        });
        let ends = [1, 2]
            .map(|end| format!("f{}\n", (0..flats).map(|k| format!(" {}", 2 * k + end)).collect::<String>()));
        SurfaceFile::parse("bar.obj", vertices.chain(walls).chain(ends).collect::<String>()).unwrap()
    };
    for flats in [8, 12, 36] {
        let file = bar(flats);
        let Remark::Facets { degrees, share, .. } = file.notes()[0].remark else {
            panic!("{:?}", file.notes())
        };
        assert_relative_eq!(degrees, 360.0 / flats as f64, max_relative = 1e-6);
        assert_relative_eq!(
            share,
            3.0 * std::f64::consts::PI / file.surface().volume() - 1.0,
            max_relative = 0.05
        );
    }
    assert!(bar(6).notes().is_empty() && bar(72).notes().is_empty());
}

#[test]
fn stl_files_are_read_as_programs_write_them() {
    let (ascii, binary) = (text("step.stl"), sample("step-binary.stl"));
    let patched = |at: usize, bytes: &[u8]| [&binary[..at], bytes, &binary[at + bytes.len()..]].concat();
    let variants = [
        patched(0, b"solid step\nfacet normal"),
        patched(80, &[0; 4]),
        [&binary[..], b"\r\n"].concat(),
        [&binary[..], &[0; 340]].concat(),
        [&binary[..], b"endsolid", &[b' '; 72]].concat(),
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
    let doubled = [&sample("step-binary.stl")[..], &sample("step-binary.stl")[84..]].concat();
    assert_refused(SurfaceFile::parse("part.stl", doubled), None, "announces");
    assert_refused(parse("ISO-10303-21;\nHEADER;"), None, "the STEP file has no end");
    assert_refused(parse("0 0\n1 0\n0 1"), None, "no STEP, STL or OBJ file");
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
        ("source = 't'\n", "", 1, "needs `conductivity`"),
        ("baseline = 3\n", "", 1, "no `baseline`"),
        ("initial = 'z'\n", "", 1, "must be a constant"),
        ("", "[[region]]\nbox = [[0, 0, 0], [1, 1, 0.5]]", 5, "its own `conductivity`"),
        ("", "[[region]]\nname = 'core'", 6, "no physical volume is named `core`"),
        ("", "[[domain.holes]]\nsphere = { center = [0, 0], radius = 1 }", 6, "[x, y, z]"),
        ("", "[[domain.holes]]\nsphere = { center = [0, 0, 0], radius = -1 }", 6, "positive radius"),
        (
            material,
            "[[region]]\nbox = [[0, 0, 0], [1, 1, 2]]\nconductivity = 1\ndiffusivity = 1",
            7,
            "region 1 reaches outside",
        ),
        ("", "scale = 2", 5, "not for a `box`"),
        ("", "file = 'part.stl'", 3, "exactly one of `box`, `boxes`, `sphere`, `cylinder` and `file`"),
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
        ("scale = 2", 5, "is for a `file`"),
        ("[[domain.holes]]\nbox = [[0, 0, 0], [1, 1, 1]]", 6, "lies in the plane"),
        ("[[region]]\nbox = [[0, 0, 0], [1, 1, 1]]", 6, "lies in the plane"),
        ("[output]\nslices = []", 6, "lies in the plane"),
        ("[[boundary]]\nsides = [0]\ndirichlet = 'z'", 7, "unknown name `z`"),
    ] {
        assert_refused(AnyProblemFile::parse("disk.toml", format!("{disk}{after}")), Some(line), words);
    }
}
