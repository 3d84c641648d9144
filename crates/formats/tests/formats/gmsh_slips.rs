//! Files of Gmsh that are well formed, and describe another domain than was meant.

use approx::assert_relative_eq;
use heatbem_formats::solid::SurfaceFile;
use heatbem_formats::{AnyProblemFile, Error, OutlineFile, ProblemFile, Remark};

use crate::common::{assert_refused, stored};

fn problem(mesh: &str, more: &str) -> Result<AnyProblemFile, Error> {
    let text = format!("end_time = 1\ndirichlet = 0\n[domain]\nfile = '{mesh}.msh'\n{more}");
    AnyProblemFile::parse(stored("gmsh/problem.toml"), text)
}

/// The area or the volume.
fn size(file: Result<AnyProblemFile, Error>) -> f64 {
    match file.unwrap_or_else(|error| panic!("{error}")) {
        AnyProblemFile::Plane(file) => file.problem().boundary().area(),
        AnyProblemFile::Solid(file) => file.problem().surface().volume(),
    }
}

#[test]
fn what_has_no_cells_is_left_out_only_on_request() {
    let cases = [
        ("one-of-two", "surface 2 of the geometry has no cells", 2.0),
        ("one-of-two-volumes", "Physical Volume", 1.0),
        ("stray-curve", "Physical Surface", 2.0),
        ("stray-surface", "Physical Volume", 1.0),
        ("unsaved-cavity", "those of cavities too", 1.0),
        ("nested-skins", "may pass for a cavity", 0.875),
    ];
    for (name, words, saved) in cases {
        assert_refused(problem(name, ""), Some(4), words);
        assert_refused(problem(name, ""), Some(4), "`partial = true`");
        assert_relative_eq!(size(problem(name, "partial = true")), saved, max_relative = 1e-9);
    }
}

#[test]
fn volumes_that_overlap_are_no_cavity() {
    for name in ["nested-volumes", "crossing-volumes"] {
        assert_refused(problem(name, ""), None, "the volumes overlap");
    }
    assert_relative_eq!(size(problem("hollow", "")), 0.875, max_relative = 1e-9);
}

#[test]
fn a_volume_in_two_groups_counts_once_whatever_its_sign() {
    let file = SurfaceFile::read(stored("gmsh/signed-volume.msh")).unwrap();
    assert_relative_eq!(file.surface().volume(), 2.0, max_relative = 1e-9);
}

#[test]
fn a_condition_cannot_hold_inside_the_domain() {
    let on = |sides: &str| format!("[[boundary]]\n{sides}\ndirichlet = 1");
    for (name, whole) in [("inner-curve", 3.0), ("inner-surface", 2.0)] {
        assert_refused(problem(name, &on("name = 'heater'")), Some(6), "runs inside the domain");
        assert_refused(problem(name, &on("name = 'heater'")), Some(6), "`sides = [0]`");
        assert_relative_eq!(size(problem(name, &on("sides = [0]"))), whole, max_relative = 1e-9);
    }
    assert_refused(problem("inner-curve", &on("name = 'seam'")), Some(6), "cut a hole");
}

#[test]
fn a_circle_of_first_order_gets_a_note_with_its_cost() {
    let file = OutlineFile::read(stored("gmsh/heptagon.msh")).unwrap();
    let Remark::Facets { degrees, share, .. } = file.notes()[0].remark else { panic!("{:?}", file.notes()) };
    let angle = std::f64::consts::TAU / 7.0;
    assert_relative_eq!(degrees, angle.to_degrees(), max_relative = 1e-6);
    assert_relative_eq!(share, 1.0 - angle.sin() / angle, max_relative = 0.05);

    let steel = "conductivity = 1\nheat_capacity = 1";
    let text = format!(
        "end_time = 1\nflux = 0\n{steel}\ndomain.circle = {{ center = [0, 0], radius = 2 }}\n\
         [[region]]\nfile = 'heptagon.msh'\nname = '1'\n{steel}"
    );
    let with_region = ProblemFile::parse(stored("gmsh/problem.toml"), text).unwrap();
    assert_eq!(with_region.notes()[0].remark, file.notes()[0].remark);
}
