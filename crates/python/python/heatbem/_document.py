"""Spells a dict as a problem file, so that one reader serves both."""

import datetime
import json
import numbers
import os
import re
from collections.abc import Mapping, Sequence
from typing import Any

# What the reader's messages and the report call a problem that has no file.
NAME = "problem"

# No key of a problem lies half as deep. A dict that holds itself would go on for ever.
MAX_DEPTH = 16

BARE_KEY = re.compile(r"[A-Za-z0-9_-]+")
# How the reader's messages refer to a line of the problem, and to none of a file that it names.
LINE = re.compile(rf"(?:^|(?<= )){NAME}, line (\d+)|(?<=on )line (\d+)|(?<=\()line (\d+)(?=\))")


class Document:
    """The TOML text of a problem, with one key on each line. A key whose value is `None` is left out."""

    def __init__(self, problem: Mapping[str, Any]) -> None:
        self._lines: list[str] = []
        # For each line, the Python expression that gives its value.
        self._places: list[str] = []
        tables = {key: value for key, value in problem.items() if _is_table(value) or _is_tables(value)}
        self._add_keys(NAME, {key: value for key, value in problem.items() if key not in tables})
        for key, value in tables.items():
            place = f"{NAME}[{key!r}]"
            if _is_table(value):
                self._add(place, f"[{_key(key, NAME)}]")
                self._add_keys(place, value)
                continue
            for index, table in enumerate(value):
                self._add(f"{place}[{index}]", f"[[{_key(key, NAME)}]]")
                self._add_keys(f"{place}[{index}]", table)

    def text(self) -> str:
        return "\n".join(self._lines)

    def with_keys(self, message: str) -> str:
        """Names keys in place of the lines that a message of the reader refers to."""

        def place(match: re.Match[str]) -> str:
            line = int(match[1] or match[2] or match[3])
            return self._places[line - 1] if 0 < line <= len(self._places) else match[0]

        is_about_problem = message.startswith(f"{NAME}, line ") or f" in {NAME}, line " in message
        return LINE.sub(place, message) if is_about_problem else message

    def _add_keys(self, place: str, table: Mapping[str, Any]) -> None:
        for key, value in table.items():
            if value is not None:
                inner = f"{place}[{key!r}]"
                self._add(inner, f"{_key(key, place)} = {_value(value, inner, 0)}")

    def _add(self, place: str, line: str) -> None:
        self._places.append(place)
        self._lines.append(line)


def _is_table(value: object) -> bool:
    return isinstance(value, Mapping)


def _is_tables(value: object) -> bool:
    return isinstance(value, list | tuple) and len(value) > 0 and all(map(_is_table, value))


def _key(key: object, place: str) -> str:
    if not isinstance(key, str):
        raise ValueError(f"{place}: the key {key!r} is no string")
    return key if BARE_KEY.fullmatch(key) else _string(key)


def _string(text: str) -> str:
    """JSON escapes what TOML does, but for the character DEL."""
    return json.dumps(text, ensure_ascii=False).replace("\x7f", r"\u007f")


def _value(value: Any, place: str, depth: int) -> str:
    if depth > MAX_DEPTH:
        raise ValueError(f"{place}: lists and dicts are nested more than {MAX_DEPTH} deep")
    if isinstance(value, float):
        return repr(float(value))
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, str):
        return _string(value)
    if isinstance(value, Mapping):
        keys = [(_key(key, place), inner) for key, inner in value.items() if inner is not None]
        return "{" + ", ".join(f"{key} = {_value(inner, place, depth + 1)}" for key, inner in keys) + "}"
    if isinstance(value, Sequence) and not isinstance(value, bytes | bytearray):
        return "[" + ", ".join([_value(item, place, depth + 1) for item in value]) + "]"
    if hasattr(value, "__array__"):
        return _value(_lists(value, place), place, depth + 1)
    if isinstance(value, int) and abs(value) < 2**63:
        return str(int(value))
    if isinstance(value, numbers.Real):
        try:
            return repr(float(value))
        except OverflowError:
            return "inf"
    if isinstance(value, os.PathLike):
        return _string(os.fsdecode(value))
    if isinstance(value, datetime.date | datetime.time):
        return value.isoformat()
    if callable(value):
        raise ValueError(f'{place}: a function cannot be used; give a formula such as "20 + t", or a table')
    raise ValueError(f"{place}: expected numbers, text, lists, arrays or dicts, but found {value!r:.70}")


def _lists(value: object, place: str) -> object:
    """An array, a scalar of NumPy or a table of pandas in Python's own types. A masked entry becomes `None`."""
    import numpy as np

    array = np.asanyarray(value)
    if array.dtype.kind in "mM":
        # They would become counts of nanoseconds.
        raise ValueError(f"{place}: give times as numbers, not as {array.dtype}")
    return (array.astype(float) if array.dtype.kind == "f" else array).tolist()
