"""The programs of the guide, of the README and of the example."""

import re
import runpy
from pathlib import Path

import numpy as np
import pytest
from conftest import ROOT, in_disk, on_axis

EXAMPLE = ROOT / "examples/fit_h.py"


def run_blocks(page):
    """Runs the Python blocks of a page one after the other, as a reader would, and gives their names."""
    names = {}
    for block in re.findall(
        r"^```python\n(.*?)^```", (ROOT / page).read_text("utf-8"), re.MULTILINE | re.DOTALL
    ):
        exec(block, names)  # noqa: S102
    return names


def test_the_guide():
    Path("examples").symlink_to(ROOT / "examples")
    names = run_blocks("docs/python.md")
    assert Path("out/report.html").is_file() and Path("curves.svg").is_file()
    assert np.isnan(names["field"]).any() and 298 <= np.nanmin(names["field"]) < np.nanmax(names["field"])
    assert names["fit"].x[0] == pytest.approx(850, rel=0.005)


def test_the_readme():
    probes = run_blocks("crates/python/README.md")["result"].probes
    assert abs(probes["u"][0] - in_disk(0.2, 0)) <= probes["error"][0] <= 1e-4


def test_the_fit_finds_the_h_of_the_bessel_series():
    names = runpy.run_path(str(EXAMPLE))
    exact = 30 + 820 * on_axis(30 / 4.7e6 * names["times"] / 0.02**2, 850 * 0.02 / 30)
    assert names["measured"].tolist() == exact.round().tolist()
    assert names["fit"].x[0] == pytest.approx(850, rel=0.005)
