"""What Python adds to a solve, and what 10⁵ temperatures cost.

    pip install ./crates/python
    cargo build --release
    python benches/from_python.py target/release/heatbem

Each figure is the least wall time of some runs, which take turns. The command's time includes its start.
"""

import argparse
import subprocess
import tempfile
import time
import warnings
from collections.abc import Callable
from pathlib import Path

import heatbem
import numpy as np

PROBLEMS = Path(__file__).resolve().parent.parent / "examples/problems"
SOLVED = ["heat-sink.toml", "chip.toml", "shifts/bridge.toml", "cube.toml"]
VALUES = 100_000


def seconds(work: Callable[..., object], *arguments: object) -> float:
    start = time.perf_counter()
    work(*arguments)
    return time.perf_counter() - start


def compare(command: str, problem: Path, no_report: bool, runs: int) -> None:
    """With a report both write the whole folder. Without one, Python gives the tables as arrays."""

    def by_command(out: str) -> None:
        flags = ["--no-report"] if no_report else []
        subprocess.run([command, "solve", problem, "--out", out, *flags], check=True, capture_output=True)

    def by_python(out: str) -> object:
        result = heatbem.solve(problem, no_report=no_report, progress=False)
        if not no_report:
            result.save(out)
        return result.probes, result.heat_flow, result.history, result.elements

    times: dict[Callable[[str], object], list[float]] = {by_command: [], by_python: []}
    for _ in range(runs):
        for way, taken in times.items():
            with tempfile.TemporaryDirectory() as out:
                taken.append(seconds(way, out))
    of_command, of_python = map(min, times.values())
    files = "tables" if no_report else "folder"
    print(f"{problem.name:16}{files:8}{of_command:9.3f}{of_python:9.3f}{of_python / of_command:7.2f}")


def evaluate(problem: Path, time_count: int) -> None:
    """At points all over the domain, each at so many times. A new solve has no values at hand."""
    result = heatbem.solve(problem, progress=False)
    # A square that holds the domain of either problem.
    size = 3 * max(result.probes["x"].max(), result.probes["y"].max())
    points = np.random.default_rng(0).uniform(0, size, (20 * VALUES // time_count, 2))
    points = points[result.contains(points)][: VALUES // time_count]
    times = np.linspace(0, result.probes["t"].max(), time_count + 1)[1:, None]
    taken = seconds(result.temperature, times, points)
    print(f"{problem.name:16}{len(points):8}{time_count:7}{taken:9.2f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("command", help="the heatbem command, from a release build")
    parser.add_argument("--runs", type=int, default=5)
    arguments = parser.parse_args()
    warnings.simplefilter("ignore", heatbem.AccuracyWarning)

    print(f"{'problem':16}{'gives':8}{'command':>9}{'Python':>9}{'ratio':>7}")
    for name in SOLVED:
        for no_report in [True, False]:
            compare(arguments.command, PROBLEMS / name, no_report, arguments.runs)
    print(f"\n{'problem':16}{'points':>8}{'times':>7}{'seconds':>9}")
    for name in SOLVED[:2]:
        for time_count in [100, 1]:
            evaluate(PROBLEMS / name, time_count)


if __name__ == "__main__":
    main()
