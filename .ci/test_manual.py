"""Tests of manual.py: each of its checks can fail."""

import shutil
import tempfile
import unittest
from pathlib import Path

from manual import Build, Fault, compare, dead_links, follow

PRINTED = "Probes\n  t  u\n  1  300.12 ± 0.05  (-1 ± 5)e-4\n  2  310.0 ± 0.1  0 ± 3\n"


class Manual(unittest.TestCase):
    def setUp(self) -> None:
        self.page = Path(self.enterContext(tempfile.TemporaryDirectory()), "page.md")

    def faults(self, text: str, command: str = "echo") -> str:
        self.page.write_text(text, "utf-8")
        return "".join(follow(self.page, Build({"heatbem": shutil.which(command) or ""}, [])))

    def test_output_agrees_within_its_errors_and_in_its_order(self) -> None:
        compare("Pro…\n…\n1 300.2 ± 0.1 0 ± 0.001\n\n2 310 ± 1 1 ± 1", PRINTED)
        for shown in ["1 300.3 ± 0.1 0 ± 1", "1 300.1 ± 0.1 0.01 ± 0.001", "Extremes", "t u\nProbes", "Ex…"]:
            with self.assertRaises(Fault):
                compare(shown, PRINTED)

    def test_blocks_are_run_in_turn(self) -> None:
        page = (
            "```toml write a\none\n```\n```toml append a\ntwo\n```\n```sh\nheatbem a\n```\n```text\n{}\n```\n"
        )
        self.assertEqual(self.faults(page.format("one\ntwo"), "cat"), "")
        self.assertIn("line 10: nothing like this", self.faults(page.format("three"), "cat"))

    def test_what_fails_or_is_not_run_is_a_fault(self) -> None:
        self.assertIn("status 1", self.faults("```sh\nheatbem\n```\n", "false"))
        self.assertIn("status 0", self.faults("```sh\nheatbem error:\n```\n```text\nerror:\n```\n"))
        self.assertIn("status 101", self.faults("```rust\nassert!(std::env::args().len() > 1);\n```\n"))
        self.assertIn("nothing runs", self.faults("```sh\nmake\n```\n"))
        self.assertIn("nothing checks", self.faults("```toml\nend_time = 1\n```\n"))
        self.assertIn("is indented", self.faults("Run\n\n    heatbem check\n"))
        self.assertIn("not in LICENSE", self.faults("```toml from LICENSE\nend_time = 1\n```\n"))

    def test_links_need_their_file_and_their_heading(self) -> None:
        self.page.write_text("## A run, by `η`\n[a](#a-run-by-η) [b](page.md#a-run) [c](other.md)", "utf-8")
        self.assertEqual(
            [fault.split()[-3] for fault in dead_links(self.page)], ["page.md#a-run", "other.md"]
        )


if __name__ == "__main__":
    unittest.main()
