//! `[[contact]]`.

use heatbem_formats::{AnyProblemFile, ProblemFile};

use crate::common::assert_refused;

/// Seven lines, with two regions named "pin" and one without a name, none of which touch.
const PINS: &str =
    "steady = true\ndirichlet = 0\nconductivity = 1\ndomain.circle = { center = [0, 0], radius = 9 }
region = [{ name = 'pin', conductivity = 2, circle = { center = [0, 0], radius = 1 } },
  { name = 'pin', conductivity = 2, circle = { center = [3, 0], radius = 1 } },
  { conductivity = 2, circle = { center = [6, 0], radius = 1 } }]\n";

fn table(between: &str, conductance: &str) -> String {
    format!("[[contact]]\nbetween = {between}\nconductance = {conductance}\n")
}

#[test]
fn a_name_stands_for_all_its_regions() {
    let file = ProblemFile::parse("pins.toml", PINS.to_owned() + &table("['pin', 0]", "8")).unwrap();
    let pairs: Vec<_> = file.problem().contacts().iter().map(|contact| contact.between).collect();
    assert_eq!(pairs, [[None, Some(0)], [None, Some(1)]]);
}

#[test]
fn faults_are_named_with_their_lines() {
    for (tables, line, words) in [
        (table("['pin', 3]", "8"), 9, "and region 3: they do not touch"),
        (table("['peg', 0]", "8"), 9, "no region is named"),
        (table("[4, 0]", "8"), 9, "there is no region 4"),
        (table("[-1, 0]", "8"), 9, "there is no region -1"),
        (table("[0, 0]", "8"), 9, "two different regions"),
        (table("['pin', 2]", "8"), 9, "two different regions"),
        (table("[1, 2, 3]", "8"), 9, "takes two regions"),
        (table("['pin', 0]", "8") + &table("[0, 2]", "9"), 12, "has a contact already"),
        (table("[1, 0]", "0"), 10, "must be positive and finite"),
        (table("[1, 0]", "-3"), 10, "must be positive and finite"),
        (table("[1, 0]", "inf"), 10, "finite"),
        (table("[1, 0]", "nan"), 10, "finite"),
        ("[[contact]]\nbetween = [1, 0]".to_owned(), 8, "conductance"),
    ] {
        assert_refused(AnyProblemFile::parse("pins.toml", PINS.to_owned() + &tables), Some(line), words);
    }
}

#[test]
fn a_probe_on_a_contact_is_refused_also_if_it_is_rounded() {
    let with_probe = |probe: &str| format!("{PINS}{}[output]\nprobes = [{probe}]", table("[1, 0]", "8"));
    for probe in ["[1, 0]", "[0.707107, 0.707107]"] {
        let words = "lies on the contact between what lies in no region and region 1, where the temperature has two values; move it by 1e-4";
        assert_refused(AnyProblemFile::parse("pins.toml", with_probe(probe)), Some(12), words);
    }
    // Beside the contact, and on a perfect interface.
    assert!(AnyProblemFile::parse("pins.toml", with_probe("[1.0001, 0], [2, 0]")).is_ok());

    let layers = "steady = true\ndirichlet = 0\nconductivity = 1\ndomain.box = [[0, 0, 0], [1, 1, 1]]
        region = [{ conductivity = 2, box = [[0, 0, 0], [1, 1, 0.5]] }]
        contact = [{ between = [1, 0], conductance = 8 }]\noutput.points = [[0.3, 0.2, 0.5]]";
    assert_refused(AnyProblemFile::parse("layers.toml", layers), Some(7), "has two values");
}
