//! `units` in `[output]`. The file in `tests/v1-units` never changes.

use heatbem_formats::ProblemFile;

use crate::common::{assert_refused, stored};

#[test]
fn only_si_can_be_stated() {
    let file = ProblemFile::read(stored("v1-units/problem.toml")).unwrap();
    assert!(file.output().is_si());
    assert_eq!(file.output().field_window(), Some([[0.5, -0.25], [1.0, 0.25]]));

    let text = std::fs::read_to_string(stored("v1-units/problem.toml")).unwrap();
    let parse = |text: String| ProblemFile::parse(stored("v1-units/problem.toml"), text);
    assert!(!parse(text.replace("units = \"SI\"", "")).unwrap().output().is_si());
    assert_refused(parse(text.replace("SI", "mm")), Some(10), "converts nothing");
}
