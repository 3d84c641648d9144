#!/usr/bin/env python3
"""Fails if modules of one crate import each other in a circle.

    python3 .ci/circles.py [CRATE]...

A module imports the module that defines an item which it names, through however many re-exports. A `mod x;` and a
`pub use` only pass names on, so they count only where the module's own code uses the name. Comments, strings and
what stands under `#[cfg(test)]` do not count. CRATE is a folder of `crates`; without any, all are checked.
"""

import re
import sys
from collections import deque
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path

# The segments of a path in Rust. Those of a module start from the crate's root, which has none.
Name = tuple[str, ...]
# For each module, those that it imports, with the items that it takes from them.
Imports = dict[Name, dict[Name, set[str]]]

TOKEN = re.compile(
    r"""(?P<skipped>\s+|//[^\n]*
        |[bc]?r(?P<hashes>\#*)".*?"(?P=hashes)
        |[bc]?"(?:\\.|[^"\\])*"
        |b?'(?:\\.[^']*|[^'\\])')
    |/\*|::|\.\.|\w+|.""",
    re.VERBOSE | re.DOTALL,
)
COMMENT_MARK = re.compile(r"/\*|\*/")
FOR_TESTS = ["#", "[", "cfg", "(", "test", ")", "]"]
DEFINING = {"const", "enum", "fn", "static", "struct", "trait", "type", "union"}
CLOSING = {"(": ")", "[": "]", "{": "}"}


def tokenize(text: str) -> list[str]:
    """The words and signs of Rust source, without its comments, strings and characters."""
    tokens = []
    position = 0
    while match := TOKEN.match(text, position):
        position = match.end()
        if match[0] == "/*":
            position = end_of_comment(text, position)
        elif not match["skipped"]:
            tokens.append(match[0])
    return tokens


def end_of_comment(text: str, position: int) -> int:
    """Block comments nest in Rust."""
    depth = 1
    for mark in COMMENT_MARK.finditer(text, position):
        depth += 1 if mark[0] == "/*" else -1
        if depth == 0:
            return mark.end()
    return len(text)


class Tokens(deque[str]):
    def next_is(self, *expected: str) -> bool:
        return len(self) >= len(expected) and all(self[k] == token for k, token in enumerate(expected))

    def take(self, *expected: str) -> bool:
        """Drops the `expected` tokens, if they come next."""
        if not self.next_is(*expected):
            return False
        for _ in expected:
            self.popleft()
        return True

    def group(self) -> "Tokens":
        """Takes a bracket, and returns what stands in it."""
        opening = self.popleft()
        inner = Tokens()
        depth = 1
        while True:
            token = self.popleft()
            if token == opening:
                depth += 1
            elif token == CLOSING[opening]:
                depth -= 1
            if depth == 0:
                return inner
            inner.append(token)

    def skip_item(self) -> None:
        while self and not self.take(";") and not self.next_is("}"):
            if self.next_is("{"):
                self.group()
                return
            if self[0] in CLOSING:
                self.group()
            else:
                self.popleft()

    def use_tree(self, prefix: Name = ()) -> Iterator[tuple[str, Name]]:
        """Takes what follows `use`, and yields each name that it binds with its path. That of a glob is `*`."""
        self.take("$")
        self.take("::")
        if self.next_is("{"):
            branches = self.group()
            while branches:
                yield from branches.use_tree(prefix)
                branches.take(",")
            return
        segment = self.popleft()
        if self.take("::"):
            yield from self.use_tree((*prefix, segment))
        elif segment == "*":
            yield "*", prefix
        else:
            path = prefix if segment == "self" else (*prefix, segment)
            yield (self.popleft() if self.take("as") else path[-1]), path


@dataclass
class Module:
    defined: set[str] = field(default_factory=set)
    bindings: dict[str, Name] = field(default_factory=dict)
    globs: list[Name] = field(default_factory=list)
    # The paths in its code and in its private `use` declarations.
    named: set[Name] = field(default_factory=set)


class Crate:
    def __init__(self, files: Mapping[str, str]) -> None:
        """`files` has the text of each file under `src`."""
        self.files = files
        self.modules: dict[Name, Module] = {}
        self.read((), self.source("lib.rs", "main.rs"))

    def source(self, *candidates: str) -> Tokens:
        for file in candidates:
            if file in self.files:
                return Tokens(tokenize(self.files[file]))
        sys.exit(f"error: found neither {' nor '.join(candidates)}")

    def read(self, name: Name, tokens: Tokens) -> None:
        module = self.modules[name] = Module()
        previous = ""
        depth = 0
        while tokens:
            if tokens.take(*FOR_TESTS):
                tokens.skip_item()
                continue
            token = tokens.popleft()
            if token == "{":
                depth += 1
            elif token == "}":
                depth -= 1
            elif token == "!" and depth == 0 and previous.isidentifier() and tokens[0] in CLOSING:
                # A macro may define the types that it is given.
                module.defined.update(word for word in Tokens(tokens).group() if word[0].isupper())
            elif token == "pub" and tokens.next_is("("):
                if tokens[1] in ("crate", "super", "self", "in"):
                    tokens.group()
            elif token == "mod":
                child = (*name, tokens.popleft())
                stem = "/".join(child)
                is_inline = tokens.next_is("{")
                self.read(child, tokens.group() if is_inline else self.source(f"{stem}.rs", f"{stem}/mod.rs"))
            elif token == "use" and not tokens.next_is("<"):
                for bound, path in tokens.use_tree():
                    if bound == "*":
                        module.globs.append(path)
                    else:
                        module.bindings[bound] = path
                    if previous != "pub":
                        module.named.add((*path, "*") if bound == "*" else path)
            elif previous in DEFINING and token not in DEFINING and not tokens.next_is("::"):
                if depth == 0:
                    module.defined.add(token)
            elif token.isidentifier() and previous not in (".", "::") and not tokens.next_is(":"):
                path = (token,)
                while tokens.next_is("::") and tokens[1].isidentifier():
                    tokens.popleft()
                    path = (*path, tokens.popleft())
                module.named.add(path)
            # The `static` of a lifetime defines nothing.
            previous = "" if previous == "'" else token

    def home(self, start: Name, path: Name, seen: frozenset[tuple[Name, str]] = frozenset()) -> Name | None:
        """The module that defines what `path` means in the module `start`.

        It is `None` for a module, and for what the crate does not define.
        """
        if not path:
            return None
        first = path[0]
        rest = path[1:]
        if first == "*":
            return start
        module = self.modules[start]
        inner = {"crate": (), "self": start, "super": start[:-1]}.get(first, (*start, first))
        # A function may have the name of a module.
        if inner in self.modules and (rest or first not in module.bindings.keys() | module.defined):
            return self.home(inner, rest, seen)
        if (start, first) in seen:
            return None
        seen |= {(start, first)}
        # `use name;` passes on a macro that is defined here.
        if module.bindings.get(first, (first,)) != (first,):
            return self.home(start, (*module.bindings[first], *rest), seen)
        if first in module.defined or first in module.bindings:
            return start
        found = (self.home(start, (*glob, *path), seen) for glob in module.globs)
        return next((home for home in found if home is not None), None)

    def imports(self) -> Imports:
        imports: Imports = {name: {} for name in self.modules}
        for name, module in self.modules.items():
            for path in module.named:
                home = self.home(name, path)
                if home is not None and home != name:
                    imports[name].setdefault(home, set()).add("::".join(path))
        return imports


def shortest_circle(imports: Imports, start: Name) -> list[Name]:
    """The modules on the shortest way from `start` back to it. There are none if there is no way."""
    ways = deque([[start]])
    reached = set()
    while ways:
        way = ways.popleft()
        for module in sorted(imports[way[-1]]):
            if module == start:
                return way
            if module not in reached:
                reached.add(module)
                ways.append([*way, module])
    return []


def circles(imports: Imports) -> list[list[Name]]:
    """The shortest circle through each module, once each, and starting from its first module by name."""
    found = set()
    for module in imports:
        if circle := shortest_circle(imports, module):
            first = circle.index(min(circle))
            found.add((*circle[first:], *circle[:first]))
    return [list(circle) for circle in sorted(found, key=lambda circle: (len(circle), circle))]


def spelled(module: Name) -> str:
    return "::".join(module) or "crate"


def describe(circle: list[Name], imports: Imports) -> str:
    lines = [" -> ".join(map(spelled, [*circle, circle[0]]))]
    for module, imported in zip(circle, [*circle[1:], circle[0]]):
        paths = imports[module][imported]
        items = {
            next((s for s in path.split("::") if s[0].isupper()), path.split("::")[-1]) for path in paths
        }
        lines.append(f"    {spelled(module)} takes {', '.join(sorted(items))} from {spelled(imported)}")
    return "\n".join(lines)


def main() -> int:
    folder = Path(__file__).resolve().parent.parent / "crates"
    names = sys.argv[1:] or sorted(manifest.parent.name for manifest in folder.glob("*/Cargo.toml"))
    faults = []
    for name in names:
        source = folder / name / "src"
        files = {
            file.relative_to(source).as_posix(): file.read_text("utf-8") for file in source.rglob("*.rs")
        }
        imports = Crate(files).imports()
        faults += [
            f"a circle of imports in {name}: {describe(circle, imports)}" for circle in circles(imports)
        ]
    for fault in faults:
        print(f"error: {fault}", file=sys.stderr)
    if not faults:
        print(f"No modules import each other in a circle, in {len(names)} crates.")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
