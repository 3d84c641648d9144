//! What a problem file leaves open is refused, and the line in the message settles it.

use approx::assert_relative_eq;
use heatbem::assembly::Equation;
use heatbem_formats::{AnyProblemFile, Error, ProblemFile};

use crate::common::{assert_refused, stored};
use crate::measured::{counting, file_key};

const SQUARE: &str = "end_time = 60\ndomain.polygon = [[0, 0], [1, 0], [1, 1], [0, 1]]\n";
const CUBE: &str = "end_time = 60\ndomain.box = [[0, 0, 0], [1, 1, 1]]\n";
const STEEL: &str = "conductivity = 40\nheat_capacity = 4e6\n";

fn parse(content: &str) -> Result<ProblemFile, Error> {
    ProblemFile::parse("problem.toml", content)
}

/// The least and the greatest temperature of the data.
fn range(file: Result<ProblemFile, Error>) -> [f64; 2] {
    let file = file.unwrap_or_else(|error| panic!("{error}"));
    Equation::new(file.problem(), file.problem().mesh().unwrap().frame()).unwrap().survey().range
}

#[test]
fn a_hot_problem_needs_its_start_and_its_material() {
    let hot = ["373", "'20 + 3*t'", "'500*(37.3 < t < 37.31)'", "{ table = [[0, 20], [30, 151], [60, 20]] }"];
    for (domain, data) in [SQUARE, CUBE].into_iter().flat_map(|domain| hot.map(|data| (domain, data))) {
        let with =
            |more: &str| AnyProblemFile::parse("problem.toml", format!("{domain}dirichlet = {data}\n{more}"));
        assert_refused(with("diffusivity = 1"), Some(3), "`initial = 0`");
        assert_refused(with("initial = 0"), Some(3), "`diffusivity = 1`");
        with("initial = 0\ndiffusivity = 1").unwrap();
    }
    assert_refused(parse(&format!("{SQUARE}initial = '300*x'\nflux = 0")), Some(3), "no material");
    assert_refused(
        parse(&format!("{SQUARE}{STEEL}convection = {{ h = 5, ambient = 293 }}")),
        Some(5),
        "no `initial`",
    );
    assert_refused(
        parse(&format!("{SQUARE}{STEEL}radiation = {{ emissivity = 1, ambient = 3 }}")),
        Some(5),
        "no `initial`",
    );

    let region = format!("[[region]]\npolygon = [[0, 0], [1, 0], [1, 1], [0, 1]]\n{STEEL}initial = 293");
    assert!(parse(&format!("{SQUARE}dirichlet = 373\n{region}")).unwrap().defaults().is_empty());
    let half = region.replace("[1, 1], [0, 1]", "[1, 1]");
    assert_refused(parse(&format!("{SQUARE}{STEEL}flux = 0\n{half}")), Some(10), "no `initial`");
}

#[test]
fn elsewhere_the_papers_defaults_stay_and_are_told() {
    let file = parse(&format!("{SQUARE}dirichlet = {{ table = [[0, 150], [60, 150], [99, 900]] }}")).unwrap();
    assert_eq!((file.defaults(), file.problem().kappa()), (&["initial = 0", "diffusivity = 1"][..], 1.0));
    assert_eq!(parse(&format!("{SQUARE}{STEEL}flux = 1e4")).unwrap().defaults(), ["initial = 0"]);
}

#[test]
fn radiation_in_the_cold_needs_its_scale() {
    let with = |initial: f64, ambient: f64, more: &str| {
        parse(&format!(
            "{SQUARE}{STEEL}initial = {initial}\nradiation = {{ emissivity = 1, ambient = {ambient} }}\n{more}"
        ))
    };
    assert_refused(with(800.0, 20.0, ""), Some(6), "`celsius = false`");
    assert_refused(with(20.0, 800.0, ""), Some(5), "`celsius = true`");
    assert_refused(with(800.0, -280.0, "celsius = true"), Some(6), "below 0 K");
    assert_refused(with(800.0, -20.0, "celsius = false"), Some(6), "below 0 K");
    assert!(with(800.0, -20.0, "celsius = true").unwrap().problem().is_celsius());
    assert!(!with(800.0, 20.0, "celsius = false").unwrap().problem().is_celsius());
    assert!(!with(800.0, 293.0, "").unwrap().problem().is_celsius());
}

#[test]
fn temperatures_in_two_scales_are_converted_or_kept() {
    let air = file_key("t,Air (°F)\n0,212\n60,212");
    let water = file_key("t,water\ns,deg C\n0,30\n60,30");
    let both = |keys: &str| {
        let side = format!("[[boundary]]\nsides = [0]\ndirichlet = {{ {water} }}");
        parse(&format!("{SQUARE}{STEEL}initial = 30\ndirichlet = {{ {air}, {keys} }}\n{side}"))
    };
    assert_refused(both(""), Some(6), "`convert = \"F to C\"`");
    assert_refused(both("convert = 'F to K'"), Some(6), "is in kelvin, but the `dirichlet` on line 9");
    assert_relative_eq!(range(both("convert = 'F to C'"))[1], 100.0, epsilon = 1e-9);
    assert_relative_eq!(range(both("convert = 'none'"))[1], 212.0, epsilon = 1e-9);

    let sky = |top: &str, keys: &str| {
        parse(&format!(
            "{SQUARE}{STEEL}initial = 200\nradiation = {{ emissivity = 1, ambient = {{ {water}, {keys} }} }}\n{top}"
        ))
    };
    assert_refused(sky("", ""), Some(6), "`convert = \"C to K\"`");
    assert_relative_eq!(range(sky("", "convert = 'C to K'"))[..], [200.0, 303.15][..], epsilon = 1e-9);
    assert_eq!(range(sky("celsius = true", "")), [30.0, 200.0]);
    assert_refused(parse(&format!("{SQUARE}celsius = true\ndirichlet = {{ {air} }}")), Some(4), "°F");
    assert_refused(
        parse(&format!("{SQUARE}{STEEL}flux = {{ {air}, convert = 'F to C' }}")),
        Some(5),
        "is for temperatures",
    );
}

#[test]
fn dated_files_share_one_clock() {
    let early = file_key(&counting("t,u", &["17.05.2024 09:00", "17.05.2024 09:01", "17.05.2024 09:02"]));
    let with = |keys: &str, first: &str| {
        let other = file_key(&format!(
            "t,u\n{first},0\n2024-05-17 09:05{},0",
            if first.ends_with('Z') { "Z" } else { "" }
        ));
        parse(&format!(
            "{SQUARE}dirichlet = {{ {early}, {keys} }}\n[[boundary]]\nsides = [0]\ndirichlet = {{ {other} }}"
        ))
    };
    assert_refused(with("", "2024-05-17 09:01"), Some(3), "`start = \"2024-05-17 09:01\"`");
    assert_refused(with("start = '05-17 09:01'", "2024-05-17 09:00"), Some(6), "`start = \"first\"`");
    for (keys, first, greatest) in [
        ("start = '2024-05-17 09:01'", "2024-05-17 09:01", 3.0),
        ("start = 'first'", "2024-05-17 09:01", 2.0),
        ("", "2024-05-17T09:00Z", 2.0),
    ] {
        assert_relative_eq!(range(with(keys, first))[1], greatest, epsilon = 1e-3);
    }
}

#[test]
fn an_outline_in_other_units_needs_its_scale() {
    let cases = [
        ("X (mm),Y (mm)", 1e-3),
        ("x_cm,y_cm", 1e-2),
        ("x,y\nin,in", 0.0254),
        ("width [mm],height [mm]", 1e-3),
        ("# units: mm", 1e-3),
    ];
    for (header, scale) in cases {
        let file = file_key(&format!("{header}\n0,0\n100,0\n0,50"));
        let with = |more: &str| parse(&format!("end_time = 1\ndirichlet = 1\n[domain]\n{file}\n{more}"));
        assert_refused(with(""), Some(4), &format!("`scale = {scale}`"));
        for scale in [scale, 1.0] {
            assert_eq!(
                with(&format!("scale = {scale}")).unwrap().problem().boundary().side_length(0),
                100.0 * scale
            );
        }
    }
    let domain = |header: &str| {
        parse(&format!(
            "end_time = 1\ndirichlet = 1\ndomain.{}",
            file_key(&format!("{header}\n0,0\n1,0\n0,1"))
        ))
    };
    assert_eq!(domain("x [m],y [m]").unwrap().problem().boundary().side_length(0), 1.0);
    assert_refused(domain("x [m],y [mm]"), Some(2), "one unit for both");
    let obj = ProblemFile::parse(
        stored("problem.toml"),
        "end_time = 1\ndirichlet = 1\ndomain.file = 'v1-solid/step.obj'",
    );
    assert_refused(obj, Some(3), "`scale = 0.001`");
}

#[test]
fn scale_also_holds_for_the_regions_of_the_domains_file() {
    let text = std::fs::read_to_string(stored("v1-physics/surfaces.toml"))
        .unwrap()
        .replace("[domain]", "[domain]\nscale = 0.1");
    let file = ProblemFile::parse(stored("v1-physics/scaled.toml"), text).unwrap();
    assert_relative_eq!(file.problem().boundary().area(), 0.06, max_relative = 1e-12);
    assert_relative_eq!(file.problem().region_list()[0].shape().area(), 0.02, max_relative = 1e-12);
}

/// `tests/v1-settled` has the keys that were added for what a file leaves open.
#[test]
fn the_stored_sample_keeps_its_meaning() {
    let file = ProblemFile::read(stored("v1-settled/every-key.toml")).unwrap();
    let problem = file.problem();
    assert!(problem.is_celsius());
    assert_relative_eq!(problem.boundary().area(), 5e-3, max_relative = 1e-12);
    assert_relative_eq!(problem.region_list()[0].shape().area(), 2e-4, max_relative = 1e-12);
    let equation = Equation::new(problem, problem.mesh().unwrap().frame()).unwrap();
    assert_relative_eq!(equation.source_heat(6090.0).unwrap()[0], 3.0 * 4.8e-3, max_relative = 1e-9);
    // From the weather at 02:00 to the logger at 04:00, which is two hours after 01:00.
    assert_relative_eq!(equation.survey().range[..], [-6.0, 50.0][..], epsilon = 0.1);
}
