"""From a problem and the command's flags to a result."""

import os
import sys
from collections.abc import Iterable, Mapping
from typing import Any, Literal

from . import _native
from ._document import NAME, Document
from ._result import NotReached, Result


def solve(
    problem: str | os.PathLike[str] | Mapping[str, Any],
    *,
    accuracy: float | None = None,
    relative_accuracy: float | None = None,
    time: Literal["auto", "elements", "shifts"] | None = None,
    degree: int | tuple[int, int] | str | None = None,
    refine: Literal["anisotropic", "isotropic", "uniform"] | None = None,
    parabolic: bool = False,
    theta: float | None = None,
    until: float | None = None,
    tolerance: float | None = None,
    hh2: bool = False,
    mesh: str | os.PathLike[str] | None = None,
    matrix: bool = False,
    operator: Literal["auto", "dense", "fast"] | None = None,
    threads: int | None = None,
    memory: float | str | None = None,
    no_report: bool = False,
    svg: bool = False,
    out: str | os.PathLike[str] | None = None,
    progress: bool = True,
) -> Result:
    """Solves a problem, as `heatbem solve` does. The keywords are its flags.

    Other Python threads go on meanwhile, and Ctrl-C raises `KeyboardInterrupt`.

    Args:
        problem: The path of a problem file, or a dict with the keys of one. In a dict, arrays serve wherever
            lists do, `None` leaves a key out, and files are relative to the current folder.
        accuracy: The error that the temperature may have at the probes. Without it that of the problem
            holds, or else 0.1% of the range of temperatures, in three dimensions 1%.
        relative_accuracy: The same as a share of the largest change at each time.
        time: Whether time is treated by elements, or by solves in the Laplace domain (shifts).
        degree: The degree of the polynomials, or a pair for space and time.
        refine: How elements are split. Like the next five, it asks for the paper's algorithm, which
            refines by the estimator η and promises no accuracy.
        parabolic: Keeps κ h_t within a factor 2 of h_x².
        theta: The marking parameter, in (0, 1].
        until: The number of elements to stop at. With an accuracy it only bounds the size.
        tolerance: The η to stop at.
        hh2: Also computes the (h - h/2)-estimator.
        mesh: The file of the first mesh, such as an `elements.csv`.
        matrix: Adds the Galerkin matrix to the folder.
        operator: A dense matrix, or fast summation.
        threads: The number of threads; by default one for each core. The results do not depend on it.
        memory: The memory budget, in bytes or as text such as "4G".
        no_report: Refines for the probes and not for the pictures, which can be faster. The folder then gets
            neither VTK files nor the report.
        svg: Adds the report's pictures to the folder, as SVG files.
        out: A folder to write during the run, so that it keeps each finished step. Without it nothing is
            written until `Result.save`.
        progress: Whether a line shows what is being done, if standard error is a terminal.

    Raises:
        ValueError: For bad input, with the command's message. If that shows only after some steps, the
            exception has the last one as `result`.
        NotReached: If the run ends before it has done what was asked for. It carries the best result.
        RuntimeError: If not even the first step can be solved, as for lack of memory.

    Warns:
        AccuracyWarning: For each warning of the command.
        FileWarning: For each of its notes on the files.
    """
    values = {
        "accuracy": accuracy,
        "relative-accuracy": relative_accuracy,
        "time": time,
        "degree": degree,
        "refine": refine,
        "theta": theta,
        "until": until,
        "tolerance": tolerance,
        "mesh": mesh,
        "operator": operator,
        "threads": threads,
        "memory": memory,
        "out": out,
    }
    switches = {"parabolic": parabolic, "hh2": hh2, "matrix": matrix, "no-report": no_report, "svg": svg}
    flags = [f"--{name}={_spelled(value)}" for name, value in values.items() if value is not None]
    flags += [f"--{name}" for name, is_set in switches.items() if is_set]
    shows_progress = bool(progress) and _has_terminal()

    if isinstance(problem, Mapping):
        document = Document(problem)
        path, content, reword = NAME, document.text(), document.with_keys
    else:
        path, content, reword = os.fsdecode(problem), None, lambda message: message
    try:
        solved, file_notes = _native.solve(path, content, flags, out is not None, shows_progress)
    except UnicodeError:
        raise
    except ValueError as error:
        raise ValueError(reword(str(error))) from None

    result = Result(solved)
    result._warn(solved.warnings(), [reword(note) for note in file_notes])
    if failure := solved.failure():
        message, is_bad_input = failure
        exception: Any = ValueError(message) if is_bad_input else NotReached(message)
        exception.result = result
        raise exception
    return result


def _spelled(value: object) -> str:
    """The value of a flag, as it would be typed."""
    if isinstance(value, os.PathLike):
        return os.fsdecode(value)
    if isinstance(value, Iterable) and not isinstance(value, str) and getattr(value, "ndim", 1) > 0:
        return ",".join(map(str, value))
    return str(value)


def _has_terminal() -> bool:
    try:
        return sys.stderr.isatty()
    except (AttributeError, ValueError):
        # There is no standard error, or it is closed.
        return False
