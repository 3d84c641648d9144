//! Materials, conditions, sources and regions in problem files.

use approx::assert_relative_eq;
use heatbem::assembly::Equation;
use heatbem::mesh::Partition;
use heatbem_formats::Remark;
use heatbem_formats::{Error, ProblemFile};

use crate::common::{assert_refused, stored};

/// Two lines.
const STEEL: &str = "conductivity = 40\nheat_capacity = 4e6\n";
const SQUARE: &str = "end_time = 1\ndomain.polygon = [[0, 0], [1, 0], [1, 1], [0, 1]]\n";

fn parse(content: &str) -> Result<ProblemFile, Error> {
    ProblemFile::parse(stored("v1-physics/problem.toml"), content)
}

/// A table of four lines, with `more` after the third.
fn disk(x: f64, radius: f64, more: &str) -> String {
    let material = STEEL.replacen('\n', &format!("\n{more}"), 1);
    format!("[[region]]\ncircle = {{ center = [{x}, 0.5], radius = {radius} }}\n{material}")
}

#[test]
fn any_two_constants_give_the_material() {
    let spellings = [
        "conductivity = 6\nheat_capacity = 2",
        "conductivity = 6\ndiffusivity = 3",
        "density = 4\nspecific_heat = 0.5\ndiffusivity = 3",
        "conductivity = 6\nheat_capacity = 2\ndensity = 4\nspecific_heat = 0.5\ndiffusivity = 3",
    ];
    for keys in spellings {
        let material =
            parse(&format!("{SQUARE}flux = 1\n{keys}")).unwrap().problem().material_of(None).unwrap();
        assert_eq!((material.conductivity(), material.heat_capacity()), (6.0, 2.0), "{keys}");
    }
    let insulated = parse(&format!("{SQUARE}flux = 0\nsource = 0\ndiffusivity = 3")).unwrap();
    assert!(insulated.problem().kappa() == 3.0 && !insulated.problem().has_conductivity());
}

#[test]
fn faults_in_materials_name_their_line() {
    let cases = [
        ("conductivity = -1\nheat_capacity = 1", 4, "`conductivity` must be positive"),
        ("conductivity = 1", 4, "needs `heat_capacity`"),
        ("heat_capacity = 1", 4, "needs `conductivity`"),
        ("conductivity = 1\ndensity = 1", 5, "go together"),
        ("conductivity = 1\nheat_capacity = 2\ndiffusivity = 0.51", 6, "contradicts"),
        ("density = 1\nspecific_heat = 2\nheat_capacity = 3", 6, "contradicts"),
        ("conductivity = 1e200\ndiffusivity = 1e-200", 4, "between 1e-100 and 1e100"),
        ("diffusivity = 1\nsource = 5", 5, "`source` needs `conductivity`"),
        ("[[boundary]]\nsides = [0]\nflux = 't'", 6, "`flux` needs `conductivity`"),
        (&disk(0.5, 0.1, ""), 4, "no [[region]] needs `conductivity`"),
    ];
    for (keys, line, words) in cases {
        assert_refused(parse(&format!("{SQUARE}dirichlet = 1\n{keys}")), Some(line), words);
    }
}

#[test]
fn faults_in_conditions_name_their_line() {
    let radiant = "radiation = { emissivity = 1, ambient = 300 }";
    let cases = [
        ("convection = { h = -5, ambient = 0 }", 5, "cannot be negative"),
        ("convection = { h = '0.5 - t*x', ambient = 0 }", 5, "cannot be negative"),
        ("convection.ambient = 0\nconvection.h.table = [[0, 1],\n[1, -1]]", 7, "cannot be negative"),
        ("convection = { h = 5 }", 5, "missing key `ambient`"),
        ("radiation = { emissivity = 1.1, ambient = 0 }", 5, "between 0 and 1"),
        ("radiation = { emissivity = 1, ambient = -5 }\ninitial = 300", 5, "below 0 K"),
        (&format!("{radiant}\ninitial = -5"), 6, "below 0 K"),
        (&format!("initial = 300\n{radiant}\n{}", disk(0.5, 0.1, "initial = 'x - 0.5'\n")), 10, "below 0 K"),
        (&format!("dirichlet = -5\ninitial = 300\n[[boundary]]\nsides = [0]\n{radiant}"), 5, "below 0 K"),
        ("dirichlet = 1\nflux = 0", 6, "together with the `dirichlet` on line 5"),
        ("flux = 0\nsource = 't*x'", 6, "may depend on t"),
        ("dirichlet = 0\nsource = 1\ndomain.exterior = true", 6, "exterior"),
        ("method = 'indirect'\nflux = 0", 6, "the indirect method"),
        ("method = 'indirect'\ndirichlet = 0\nsource = 1", 7, "the indirect method"),
        (&format!("method = 'indirect'\ndirichlet = 0\n{}", disk(0.5, 0.1, "")), 7, "the indirect method"),
    ];
    for (keys, line, words) in cases {
        assert_refused(parse(&format!("{SQUARE}{STEEL}{keys}")), Some(line), words);
    }
}

#[test]
fn faults_in_regions_name_them_as_the_user_does() {
    let cases = [
        (disk(0.4, 0.2, "") + &disk(0.6, 0.2, ""), 10, "regions 1 (line 6) and 2 overlap"),
        (
            disk(0.4, 0.2, "name = 'pin'\n") + &disk(0.4, 0.2, ""),
            11,
            "regions `pin` (line 6) and 2 are identical",
        ),
        (disk(0.2, 0.1, "") + &disk(0.9, 0.2, ""), 10, "region 2 reaches outside"),
        (disk(0.5, 0.1, "").replace(STEEL, "diffusivity = 1"), 6, "needs its own `conductivity`"),
        (disk(0.5, 0.1, "flux = 1\n"), 9, "unknown key `flux`"),
        (format!("[[region]]\n{STEEL}"), 6, "give one of"),
        (format!("[[region]]\nname = 'pin'\n{STEEL}"), 7, "not a Gmsh file"),
        (disk(0.5, 0.1, "").repeat(Partition::MAX_REGIONS + 1), 4006, "limit of 1000"),
    ];
    for (tables, line, words) in cases {
        assert_refused(parse(&format!("{SQUARE}{STEEL}flux = 0\n{tables}")), Some(line), words);
    }
    let misnamed =
        std::fs::read_to_string(stored("v1-physics/surfaces.toml")).unwrap().replace("resin", "glue");
    assert_refused(
        parse(&misnamed),
        Some(8),
        "named `glue`; those of the domain's file are `copper`, `resin`",
    );
}

#[test]
fn physical_surfaces_keep_their_holes_and_arcs_in_every_format() {
    for name in ["curved-2.2", "curved-2.2-binary", "curved-4.1-binary", "quads-4.1-binary"] {
        let text = format!(
            "end_time = 1\nflux = 0\ndomain.file = '../gmsh/{name}.msh'\n[[region]]\nname = 'plate'\n{STEEL}"
        );
        let area = parse(&text).unwrap().problem().region_list()[0].shape().area();
        assert_relative_eq!(area, 2.0 - 0.04 * std::f64::consts::PI, max_relative = 1e-9);
    }
}

#[test]
fn a_name_picks_a_surface_of_the_regions_own_file_or_else_is_a_label() {
    let area = |name: &str| {
        let region = format!("[[region]]\nfile = 'strip.msh'\nname = '{name}'\n{STEEL}");
        let file = parse(&format!("{}{STEEL}flux = 0\n{region}", SQUARE.replace("[1,", "[9,"))).unwrap();
        file.problem().region_list()[0].shape().area()
    };
    assert_relative_eq!([area("resin"), area("board")][..], [2.0, 6.0][..], max_relative = 1e-12);
}

#[test]
fn keys_without_effect_get_a_note() {
    let cover = format!("[[region]]\npolygon = [[0, 0], [1, 0], [1, 1], [0, 1]]\n{STEEL}");
    let file = parse(&format!("{SQUARE}source = 1\nflux = 0\n{cover}")).unwrap();
    let [source] = file.notes() else { panic!("{:?}", file.notes()) };
    assert_eq!(source.remark, Remark::UnusedSource);
    assert!(source.to_string().contains("line 3: this `source` applies nowhere"));
}

#[test]
fn a_short_pulse_of_a_source_is_found() {
    let file = parse(&format!("{SQUARE}{STEEL}flux = 0\nsource = '1e6*(0.3731 < t < 0.373101)'")).unwrap();
    let equation = Equation::new(file.problem(), file.problem().mesh().unwrap().frame()).unwrap();
    assert_relative_eq!(equation.source_heat(1.0).unwrap()[1], 1.0, max_relative = 1e-5);
}
