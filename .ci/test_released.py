"""Tests of released.py."""

import unittest

from released import (
    Fault,
    complaints,
    programs_in,
    released_programs,
    upgrade_steps,
    upgraded,
)

PAGE = "Text.\n\n```rust\nlet text = String::from(\n    'a');\nlet n: usize = text.size();\n```\n"
PROGRAMS = {"page.md": programs_in("page.md", PAGE)}


def changelog(diff: str) -> str:
    indented = "".join(f"  {line}\n" for line in diff.splitlines())
    return f"# Changelog\n\n## Unreleased\n\n- A break.\n\n  ```diff\n{indented}  ```\n"


class Upgrades(unittest.TestCase):
    def test_a_break_fails_until_the_changelog_mends_it(self) -> None:
        self.assertIn("no method named `size`", complaints(PROGRAMS["page.md"][0], []) or "")
        steps = upgrade_steps(changelog("--- page.md\n- .size()\n+ .len()"))
        self.assertIsNone(complaints(upgraded(PROGRAMS, steps)["page.md"][0], []))

    def test_a_step_matches_whole_words_across_lines(self) -> None:
        steps = upgrade_steps(changelog("--- page.md\n- from('a')\n+ new()\n- size\n+ len"))
        self.assertIn("new();\nlet n: usize = text.len()", upgraded(PROGRAMS, steps)["page.md"][0])

    def test_a_program_can_be_withdrawn(self) -> None:
        self.assertEqual(upgraded(PROGRAMS, upgrade_steps(changelog("--- page.md\n+++ /dev/null"))), {})

    def test_a_step_that_does_not_fit_is_a_fault(self) -> None:
        for diff in ["--- other.md\n- size\n+ len", "--- page.md\n- width\n+ len", "--- page.md\n+ len"]:
            with self.subTest(diff), self.assertRaises(Fault):
                upgraded(PROGRAMS, upgrade_steps(changelog(diff)))

    def test_older_steps_and_those_without_a_file_are_passed_over(self) -> None:
        older = changelog("--- page.md\n- a\n+ b").replace("Unreleased", "Unreleased\n\n## 0.1.0")
        self.assertEqual(upgrade_steps(older), [])
        self.assertEqual(upgrade_steps(changelog("- a\n+ b")), [])

    def test_the_release_has_examples_and_pages(self) -> None:
        files = {"README.md", "docs/tutorial.md", "crates/report/README.md", "examples/paper.rs"}
        self.assertLessEqual(files, released_programs().keys())


if __name__ == "__main__":
    unittest.main()
