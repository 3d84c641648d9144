import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from scipy import optimize, special

ROOT = Path(__file__).resolve().parents[3]
PROBLEMS = ROOT / "examples/problems"

SQUARE = """end_time = 1
dirichlet = 1
domain.polygon = [[0, 0], [1, 0], [1, 1], [0, 1]]
output = { probes = [[0.05, 0.5, 0.5]], field_time_count = 2, field_vertices = 100 }
"""


@pytest.fixture(autouse=True)
def in_a_folder_with_a_square(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("square.toml").write_text(SQUARE)


def disk(**changes):
    """The unit disk at 0, whose rim is brought to 1."""
    output = {"probes": [[0.2, 0, 0], [0.1, 0.5, 0]], "field_time_count": 2, "field_vertices": 100}
    domain = {"circle": {"center": [0, 0], "radius": 1}}
    return {"end_time": 0.2, "dirichlet": 1, "domain": domain, "output": output} | changes


def in_disk(t, r):
    """The Bessel series of that problem."""
    roots = special.jn_zeros(0, 60)
    t, r = np.asarray(t)[..., None], np.asarray(r)[..., None]
    return 1 - np.sum(2 * special.j0(roots * r) / (roots * special.j1(roots)) * np.exp(-(roots**2) * t), -1)


def on_axis(fourier, biot):
    """The share of its initial excess temperature that the axis of a long cylinder still has."""
    ends = zip([0, *special.jn_zeros(1, 19)], special.jn_zeros(0, 20), strict=True)
    roots = np.array([optimize.brentq(lambda z: z * special.j1(z) - biot * special.j0(z), *e) for e in ends])
    weights = 2 * special.j1(roots) / (roots * (special.j0(roots) ** 2 + special.j1(roots) ** 2))
    return np.exp(-np.outer(fourier, roots**2)) @ weights


def command(*arguments):
    return subprocess.run(
        [sys.executable, "-m", "heatbem", *map(os.fspath, arguments)],
        capture_output=True,
        text=True,
        check=False,
    )


def said(ended, kind):
    """The command's lines that begin with `error`, `warning` or `note`."""
    return [
        line.removeprefix(f"{kind}: ") for line in ended.stderr.splitlines() if line.startswith(f"{kind}: ")
    ]
