//! Formulas in u, and `table_in_u`.

use heatbem_formats::{Error, ProblemFile};

use crate::common::assert_refused;

/// The `condition` starts on line 5.
fn read(condition: &str) -> Result<ProblemFile, Error> {
    let head =
        "end_time = 1\nconductivity = 1\ndiffusivity = 1\ndomain.circle = { center = [0, 0], radius = 1 }";
    ProblemFile::parse("disk.toml", format!("{head}\n{condition}"))
}

#[test]
fn only_a_formula_with_u_is_a_law() {
    let is_law = |condition| read(condition).unwrap().problem().condition_of(0).has_law_in_u();
    assert!(is_law("flux = '-u'") && is_law("convection = { h = 'u*t', ambient = 0 }"));
    assert!(!is_law("flux = '-t'") && !is_law("convection = { h = 5, ambient = 0 }"));
    assert!(is_law("flux = '1 > 0 ? 5 : u'"));
}

#[test]
fn mistakes_are_named() {
    for (condition, line, words) in [
        ("dirichlet = 'u'", 5, "may depend on t, x, y"),
        ("convection = { h = 1, ambient = 'u' }", 5, "may depend on t, x, y"),
        ("flux = 'theta'", 5, "may depend on u, t, x, y"),
        ("dirichlet = { table_in_u = [[0, 1], [1, 2]] }", 5, "`table_in_u` is for `h` and `flux`"),
        ("flux = 0\nsource = { table_in_u = [[0, 1], [1, 2]] }", 6, "`table_in_u` is for `h` and `flux`"),
        ("flux = { table_in_u = [[0, 1]] }", 5, "from 2 to"),
        ("flux = { table_in_u = [[0, 1], [1, 2, 3]] }", 5, "[temperature, value]"),
        ("flux.table_in_u = [[2, 1],\n[1, 2]]", 6, "a higher temperature"),
        ("flux = { table_in_u = [[0, 1], [1, 2]], period = 1 }", 5, "`period` is for data in time"),
    ] {
        assert_refused(read(condition), Some(line), words);
    }
}
