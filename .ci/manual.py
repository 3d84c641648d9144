#!/usr/bin/env python3
"""Follows the README and the tutorials as a reader would, and checks the links of all pages.

    python3 .ci/manual.py [PAGE]...

Each page is followed in an empty folder that has the examples. docs/development.md says what its blocks mean.
"""

import json
import os
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import unquote

ROOT = Path(__file__).resolve().parent.parent
TUTORIALS = ["README.md", "docs/tutorial*.md", "docs/paper.md"]
PAGES = ["*.md", "docs/*.md", "crates/*/README.md"]
# Where `.ci/python` leaves its interpreter and the package.
PYTHON = ROOT / "target/python"

# Commands that install or test. Each is run by the script that is named, in the line that is quoted.
RUN_ELSEWHERE = {
    "cargo test --workspace": (".ci/run", "step cargo test --workspace\n"),
    "apt-get install gmsh": (".ci/run", "--no-install-recommends gmsh"),
    "cargo install --path crates/cli": (".ci/packages", '--config "$patches" --path . '),
    "pip install ./crates/python": (".ci/packages", '"$work/wheels" "$repository/crates/python"\n'),
    "cargo add --git URL heatbem": (".ci/packages", 'cargo add --git "file://$repository" heatbem\n'),
}

FENCED = re.compile(r"^( *)```([^\n]*)\n(.*?)^\1```", re.MULTILINE | re.DOTALL)
NUMBER = r"-?\d+(?:\.\d+)?(?:e-?\d+)?"
# The command writes a small value with its error as (-1 ± 5)e-4.
ESTIMATE = re.compile(rf"(\()?({NUMBER}) ± ({NUMBER})(?(1)\)e(-?\d+))")


class Fault(Exception):
    """What a reader of a page would run into."""


@dataclass(frozen=True)
class Block:
    line: int
    label: list[str]
    text: str


@dataclass(frozen=True)
class Build:
    """The command and the examples by their names, and the flags that give rustc the libraries."""

    programs: dict[str, str]
    flags: list[str]


def blocks_of(page: str) -> list[Block]:
    if indented := re.search(r"\n\n {4}(\S.*)", FENCED.sub("", page)):
        raise Fault(f"`{indented[1]}` is indented; put it in a fenced block, so that it is run")
    return [
        Block(page.count("\n", 0, block.start()) + 1, block[2].split(), block[3])
        for block in FENCED.finditer(page)
    ]


def words(line: str) -> str:
    """A line without its figures and its alignment."""
    return " ".join(re.sub(NUMBER, "#", ESTIMATE.sub("±", line)).split())


def estimates(line: str) -> list[tuple[float, float]]:
    return [
        (float(value) * 10 ** int(power or 0), float(error) * 10 ** int(power or 0))
        for _, value, error, power in ESTIMATE.findall(line)
    ]


def agrees(shown: str, printed: str) -> bool:
    """Whether two lines have the same words up to a `…`, and each `value ± error` overlaps the other."""
    start, cut, _ = words(shown).partition("…")
    same_words = words(printed).startswith(start) if cut else words(printed) == start
    pairs = zip(estimates(shown), estimates(printed), strict=False)
    return same_words and all(abs(a - b) <= error_a + error_b for (a, error_a), (b, error_b) in pairs)


def compare(shown: str, printed: str) -> None:
    """Fails unless the lines that a page shows were printed, in their order."""
    remaining = iter(printed.splitlines())
    for line in shown.splitlines():
        if line.strip(" …") and not any(agrees(line, other) for other in remaining):
            raise Fault(f"nothing like this was printed:\n{line}\n\nThe output was:\n{printed}")


def build() -> Build:
    """With the examples, cargo takes the features of `cargo test --workspace`, and reuses its work."""
    targets = ["--workspace", "--bins", "--examples"]
    command = ["cargo", "build", *targets, "--message-format=json-render-diagnostics"]
    done = subprocess.run(command, check=True, cwd=ROOT, stdout=subprocess.PIPE, encoding="utf-8")
    programs, flags = {}, set()
    for message in map(json.loads, done.stdout.splitlines()):
        if message["reason"] != "compiler-artifact":
            continue
        name = message["target"]["name"]
        if message["executable"]:
            programs[name] = message["executable"]
        for file in map(Path, message["filenames"]):
            if file.suffix == ".rlib":
                flags.add(f"-Ldependency={file.parent}")
                if name.startswith("heatbem"):
                    flags.add(f"--extern={name}={file}")
    return Build(programs, sorted(flags))


@dataclass
class Reader:
    """Does what the blocks of one page say, in `folder`."""

    built: Build
    folder: Path
    printed: str = ""

    def follow(self, block: Block, next_block: Block | None) -> None:
        shows_refusal = next_block is not None and next_block.text.startswith("error:")
        match block.label:
            case ["sh"]:
                for command in block.text.splitlines():
                    self.shell(command, status=2 if shows_refusal else 0)
            case ["rust"]:
                self.rust(block.text)
            case ["python"]:
                self.python(block.text)
            case ["text"]:
                compare(block.text, self.printed)
            case [_, "from", path]:
                if block.text not in (ROOT / path).read_text("utf-8"):
                    raise Fault(f"this is not in {path}")
            case [_, "write" | "append" as verb, path]:
                with open(self.folder / path, "w" if verb == "write" else "a", encoding="utf-8") as file:
                    file.write(block.text)
            case _:
                raise Fault(f"nothing checks a block that is labelled `{' '.join(block.label)}`")

    def shell(self, command: str, status: int) -> None:
        if command in RUN_ELSEWHERE:
            script, line = RUN_ELSEWHERE[command]
            if line not in (ROOT / script).read_text("utf-8"):
                raise Fault(f"{script} no longer runs `{command}`")
            return
        match shlex.split(command):
            case ["heatbem", *arguments] | ["cargo", "run", "--release", "--", *arguments]:
                self.run([self.built.programs["heatbem"], *arguments], status)
            case ["cargo", "run", "--release", "--example", name, *rest] if name in self.built.programs:
                self.run([self.built.programs[name], *rest[1:]], status)
            case ["cp", source, copy]:
                shutil.copy(self.folder / source, self.folder / copy)
            case _:
                raise Fault(f"nothing runs `{command}`")

    def rust(self, body: str) -> None:
        program = f"fn main() -> Result<(), Box<dyn std::error::Error>> {{\n{body}Ok(())\n}}\n"
        (self.folder / "main.rs").write_text(program, "utf-8")
        self.run(["rustc", "main.rs", "--edition=2024", "-Dwarnings", *self.built.flags], status=0)
        self.run([str(self.folder / "main")], status=0)

    def python(self, program: str) -> None:
        if not (PYTHON / "staged").is_dir():
            raise Fault("the Python package is not built: run `bash .ci/python` first")
        command = ["env", f"PYTHONPATH={PYTHON / 'staged'}", str(PYTHON / "bin/python"), "-B", "-c", program]
        self.run(command, status=0)

    def run(self, command: list[str], status: int) -> None:
        done = subprocess.run(command, check=False, cwd=self.folder, capture_output=True, encoding="utf-8")
        self.printed = done.stdout + done.stderr
        if done.returncode != status:
            raise Fault(f"{Path(command[0]).name} ended with the status {done.returncode}:\n{self.printed}")


def follow(page: Path, built: Build) -> list[str]:
    """The first fault of a tutorial, if it has one. Later blocks build on the earlier ones."""
    line = 1
    with tempfile.TemporaryDirectory() as folder:
        shutil.copytree(ROOT / "examples", Path(folder, "examples"))
        reader = Reader(built, Path(folder))
        try:
            blocks = blocks_of(page.read_text("utf-8"))
            for block, next_block in zip(blocks, [*blocks[1:], None], strict=False):
                line = block.line
                reader.follow(block, next_block)
        except Fault as fault:
            return [f"{os.path.relpath(page)}, line {line}: {fault}"]
    return []


def anchors(page: str) -> set[str]:
    """Those that GitHub gives the headings."""
    headings = re.findall(r"(?m)^#+ (.*)", FENCED.sub("", page))
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


def dead_links(page: Path) -> list[str]:
    prose = re.sub(r"`[^`\n]*`", "", FENCED.sub("", page.read_text("utf-8")))
    dead = []
    for link in re.findall(r"\]\((?!https?:)([^)\s]+)\)", prose):
        path, _, anchor = unquote(link).partition("#")
        target = page.parent / path if path else page
        if not target.exists() or (anchor and anchor not in anchors(target.read_text("utf-8"))):
            dead.append(f"{os.path.relpath(page)}: the link {link} leads nowhere")
    return dead


def matching(patterns: list[str]) -> list[Path]:
    return [page for pattern in patterns for page in sorted(ROOT.glob(pattern))]


def main() -> int:
    faults = [fault for page in matching(PAGES) for fault in dead_links(page)]
    built = build()
    for page in [Path(name) for name in sys.argv[1:]] or matching(TUTORIALS):
        print(f"Following {os.path.relpath(page)}", flush=True)
        faults += follow(page, built)
    for fault in faults:
        print(f"error: {fault}", file=sys.stderr)
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
