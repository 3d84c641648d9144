#!/usr/bin/env python3
"""Fails unless the programs that the last release showed its users compile, after the changelog's upgrade steps.

    python3 .ci/released.py

The programs are the examples, and the Rust blocks of the READMEs and the docs. They come from `released.tar.gz`,
since a shallow clone lacks the release's commit. docs/development.md says how the changelog lists a break.
"""

import json
import os
import re
import subprocess
import sys
import tarfile
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
EDITION = "2024"

# What the text around a page's fragments supplies.
CONTEXT = {
    "docs/accuracy.md": "use heatbem::{Adaptive, Problem}; let problem: Problem = given();",
    "docs/tutorial.md": """
        use heatbem::{Adaptive, Boundary, Condition, Material, Problem, Region, TimeSeries};
        let part: Boundary = given();
        let die: Boundary = given();""",
    "docs/tutorial-stl.md": """
        use heatbem::{Adaptive, Condition, Material};
        use heatbem_formats::solid::SurfaceFile;""",
    "crates/report/README.md": """
        use heatbem_report::{Field, Report, Sampling, vtk};
        use std::fs::File;
        let history: Vec<heatbem::Record> = given();
        let last: heatbem::Step = given();""",
}

FRAGMENT = """fn given<T>() -> T {{ unimplemented!() }}
fn main() -> Result<(), Box<dyn std::error::Error>> {{
{context}
{block}
Ok(())
}}
"""

# For each file of the release, the programs in it.
Programs = dict[str, list[str]]


class Fault(Exception):
    """An upgrade step that cannot be applied."""


@dataclass(frozen=True)
class Replacement:
    file: str
    old: str
    new: str


@dataclass(frozen=True)
class Withdrawal:
    """The file's programs use something that is gone and has no successor."""

    file: str


def fenced(page: str, language: str) -> list[str]:
    """The blocks of code in a language, without the indentation of their fences."""
    blocks = re.finditer(rf"^( *)```{language}\b[^\n]*\n(.*?)^\1```", page, re.MULTILINE | re.DOTALL)
    return [re.sub(rf"(?m)^{block[1]}", "", block[2]) for block in blocks]


def programs_in(file: str, text: str) -> list[str]:
    if file.endswith(".rs"):
        return [text] if "fn main(" in text else []
    context = CONTEXT.get(file, "")
    return [
        block if "fn main(" in block else FRAGMENT.format(context=context, block=block)
        for block in fenced(text, "rust")
    ]


def released_programs() -> Programs:
    programs = {}
    with tarfile.open(ROOT / ".ci/released.tar.gz") as archive:
        for member in archive:
            content = archive.extractfile(member)
            if content and (found := programs_in(member.name, content.read().decode())):
                programs[member.name] = found
    return programs


def upgrade_steps(changelog: str) -> list[Replacement | Withdrawal]:
    """Those under the first heading of a version. A diff that names no file is for the reader alone."""
    unreleased = "".join(re.split(r"(?m)^## ", changelog)[1:2])
    steps: list[Replacement | Withdrawal] = []
    for diff in fenced(unreleased, "diff"):
        for part in re.split(r"(?m)^--- ", diff)[1:]:
            file, _, changes = part.partition("\n")
            if changes.strip() == "+++ /dev/null":
                steps.append(Withdrawal(file))
                continue
            if not re.fullmatch(r"((-.*\n)+(\+.*\n)*\n*)+", changes):
                raise Fault(f"the diff for {file} must be lines with `-`, each group followed by its `+`")
            for old, new in re.findall(r"((?:-.*\n)+)((?:\+.*\n)*)", changes):
                steps.append(Replacement(file, unsigned(old), unsigned(new)))
    return steps


def unsigned(lines: str) -> str:
    return "\n".join(line[1:] for line in lines.splitlines()).strip()


def pattern(code: str) -> re.Pattern[str]:
    """Matches `code` with any spacing between its words and signs, but not as a part of a longer word."""
    tokens = re.findall(r"\w+|\S", code)
    return re.compile(
        r"\s*".join(rf"\b{token}\b" if token.isidentifier() else re.escape(token) for token in tokens)
    )


def upgraded(programs: Programs, steps: list[Replacement | Withdrawal]) -> Programs:
    programs = dict(programs)
    for step in steps:
        if step.file not in programs:
            raise Fault(f"the release has no program in {step.file}")
        if isinstance(step, Withdrawal):
            del programs[step.file]
            continue
        old = pattern(step.old)
        if not step.old or not any(old.search(program) for program in programs[step.file]):
            raise Fault(f"`{step.old}` is not in the release's {step.file}")
        programs[step.file] = [step.new.join(old.split(program)) for program in programs[step.file]]
    return programs


def library_flags() -> list[str]:
    """The flags that give rustc today's libraries. `.ci/run` has made the same check, so nothing is built."""
    command = ["cargo", "check", "--workspace", "--all-targets", "--message-format=json-render-diagnostics"]
    done = subprocess.run(command, check=False, cwd=ROOT, stdout=subprocess.PIPE, encoding="utf-8")
    if done.returncode != 0:
        sys.exit("error: the workspace does not compile")
    flags = set()
    for message in map(json.loads, done.stdout.splitlines()):
        if message["reason"] != "compiler-artifact" or message["profile"]["test"]:
            continue
        target = message["target"]
        for file in map(Path, message["filenames"]):
            if target["kind"] in (["lib"], ["proc-macro"]):
                flags.add(f"-Ldependency={file.parent}")
            if target["kind"] == ["lib"] and target["name"].startswith("heatbem"):
                flags.add(f"--extern={target['name']}={file}")
    return sorted(flags)


def complaints(program: str, flags: list[str]) -> str | None:
    """What rustc says of a program that does not compile."""
    with tempfile.TemporaryDirectory() as folder:
        command = ["rustc", "-", f"--edition={EDITION}", "--emit=metadata", "-Awarnings", "--out-dir", folder]
        environment = os.environ | {"CARGO_MANIFEST_DIR": str(ROOT / "examples")}
        done = subprocess.run(
            command + flags,
            check=False,
            input=program,
            cwd=ROOT,
            env=environment,
            capture_output=True,
            encoding="utf-8",
        )
    return None if done.returncode == 0 else done.stderr


def main() -> int:
    try:
        steps = upgrade_steps((ROOT / "CHANGELOG.md").read_text("utf-8"))
        programs = upgraded(released_programs(), steps)
    except Fault as fault:
        sys.exit(f"error: CHANGELOG.md: {fault}")
    flags = library_flags()
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        checks = [
            (file, pool.submit(complaints, program, flags)) for file in programs for program in programs[file]
        ]
    if not checks:
        sys.exit("error: found no program of the release")
    failures = [(file, check.result()) for file, check in checks if check.result() is not None]
    for file, said in failures:
        print(f"error: the release's {file} no longer compiles:\n{said}", file=sys.stderr)
    if failures:
        print("Undo the break, or give its upgrade step in CHANGELOG.md.", file=sys.stderr)
        return 1
    print(f"{len(checks)} programs of the release compile, after {len(steps)} upgrade steps.")
    return 0


if __name__ == "__main__":
    sys.exit(main())
