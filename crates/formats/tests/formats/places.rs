//! `at`, `within` and `boxes`.

use heatbem_formats::AnyProblemFile;

use crate::common::assert_refused;

const HEAD: &str = "end_time = 1\ndirichlet = 0\n";

#[test]
fn a_choice_that_finds_nothing_is_named() {
    for (choice, line, words) in [
        (
            "at = [[0.5, 0.1]]",
            6,
            "no side passes through [0.5, 0.1]; the nearest is side 0, 1.0e-1 away at [0.5, 0]",
        ),
        ("at = [[1, 0]]", 6, "may mean side 0 or side 1"),
        ("at = []", 6, "`at` is empty"),
        ("at = [0.5, 0]", 6, "a list of points"),
        ("at = [[0.5, 0, 0]]", 6, "[x, y], but found a list of length 3"),
        ("within = [[0, 0], [0.9, 0.1]]", 6, "side 0, which fills [[0, 0], [1, 0]]"),
        ("within = [[1, 1], [0, 0]]", 6, "from its lowest corner"),
        ("within = [[1, 1]]", 6, "[[x, y], [x, y]]"),
        ("at = [[0.5, 0]]\nsides = [0]", 4, "exactly one of"),
    ] {
        let domain = "domain.polygon = [[0, 0], [1, 0], [1, 1], [0, 1]]";
        let text = format!("{HEAD}{domain}\n[[boundary]]\ndirichlet = 1\n{choice}");
        assert_refused(AnyProblemFile::parse("square.toml", text), Some(line), words);
    }
}

#[test]
fn faults_of_boxes_are_named() {
    for (domain, line, words) in [
        ("boxes = []", 4, "from 1 to"),
        ("boxes = [[[0, 0, 0], [1, 1, 1]],\n[[0, 0], [1, 1]]]", 5, "each of `boxes`"),
        ("boxes = [[[0, 0, 0], [1, 1, 1]],\n[[2, 0, 0], [1, 1, 1]]]", 5, "from its lowest corner"),
        ("boxes = [[[0, 0, 0], [1, 1, 1]], [[1, 1, 0], [2, 2, 1]]]", 4, "or in a corner, at (1.0, 1.0, 0.5)"),
        ("boxes = [[[0, 0, 0], [1, 1, 1]]]\nbox = [[0, 0, 0], [1, 1, 1]]", 3, "exactly one of"),
        ("circle = { center = [0, 0], radius = 9 }\nholes = [{ boxes = [] }]", 5, "in the plane"),
    ] {
        assert_refused(
            AnyProblemFile::parse("boxes.toml", format!("{HEAD}[domain]\n{domain}")),
            Some(line),
            words,
        );
    }
}
