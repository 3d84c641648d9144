"""The values of a result, against closed forms and against the command."""

import csv
import html
import pickle
import re
from pathlib import Path
from xml.etree import ElementTree

import heatbem
import numpy as np
import pytest
from conftest import PROBLEMS, command, disk, in_disk, said


def files_in(folder):
    return {str(file.relative_to(folder)): file for file in Path(folder).rglob("*") if file.is_file()}


def table_in(file):
    with open(file, newline="") as text:
        names, *rows = csv.reader(text)
    return {name: np.array([float(row[k] or "nan") for row in rows]) for k, name in enumerate(names)}


@pytest.mark.filterwarnings("ignore::heatbem.AccuracyWarning")
@pytest.mark.parametrize(
    ("problem", "keywords", "flags"),
    [
        ("square.toml", {"accuracy": 0.01, "svg": True}, "--accuracy 0.01 --svg"),
        ("square.toml", {"until": 20, "degree": (1, 0), "matrix": True}, "--until 20 --degree 1,0 --matrix"),
        (PROBLEMS / "shifts/bridge.toml", {"accuracy": 0.1, "no_report": True}, "--accuracy 0.1 --no-report"),
    ],
)
def test_tables_and_folders_are_the_commands(problem, keywords, flags):
    assert command("solve", problem, "--out", "command", *flags.split()).returncode == 0
    result = heatbem.solve(problem, **keywords)
    assert sorted(path.name for path in Path().iterdir()) == ["command", "square.toml"]
    result.save("saved")
    heatbem.solve(problem, out="streamed", **keywords)

    expected = files_in("command")
    for folder in map(files_in, ["saved", "streamed"]):
        assert folder.keys() == expected.keys()
        # Those two have the seconds that the run took.
        for name in expected.keys() - {"history.csv", "report.html"}:
            assert folder[name].read_bytes() == expected[name].read_bytes(), name
    for name in ["probes", "heat_flow", "history", "elements"]:
        table, columns = getattr(result, name), table_in(f"command/{name}.csv")
        assert list(table) == list(columns)
        for column in columns.keys() - {"seconds"}:
            np.testing.assert_array_equal(table[column], columns[column])
    assert result.heat_flow["side"].dtype == np.int64 and result.probes["x"].dtype == np.float64


@pytest.mark.parametrize("keywords", [{"time": "shifts"}, {"time": "elements"}])
def test_temperatures_broadcast_and_lie_within_their_errors(keywords):
    result = heatbem.solve(disk(), accuracy=1e-4, **keywords)
    # From the first probe on: long before that the estimate may be too small.
    times = np.linspace(0.1, 0.2, 4)[:, None, None]
    points = np.random.default_rng(1).uniform(-0.7, 0.7, (5, 6, 2))
    u, error = result.temperature(times, points)
    assert u.shape == error.shape == (4, 5, 6)
    assert np.all(abs(u - in_disk(times, np.linalg.norm(points, axis=-1))) <= error) and error.max() < 0.01

    probes = result.probes
    at_probes = result.temperature(probes["t"], np.column_stack([probes["x"], probes["y"]]))
    np.testing.assert_array_equal(at_probes, [probes["u"], probes["error"]])
    assert all(isinstance(value, float) for value in result.temperature(0.1, (0, 0)))
    assert result.temperature([], [0, 0])[0].shape == (0,)


def test_values_keep_their_order_across_batches():
    result = heatbem.solve(disk(), accuracy=1e-3, no_report=True)
    times, radii = np.linspace(0.05, 0.2, 20_000)[:, None], np.array([0.6, 0, 0.3])
    u, _ = result.temperature(times, radii[:, None] * [1, 0])
    assert abs(u - in_disk(times, radii)).max() < 1e-3


@pytest.mark.filterwarnings("ignore:the heat totals")
def test_a_steady_state_in_space_needs_no_time():
    ball = {"steady": True, "dirichlet": "1 + z", "domain": {"sphere": {"center": np.zeros(3), "radius": 1}}}
    result = heatbem.solve(ball | {"output": {"probes": [[0, 0, 0.5]]}}, no_report=True)
    assert np.isnan(result.probes["t"][0]) and result.probes["u_z"][0] == pytest.approx(1, abs=0.02)
    u, error = result.temperature(None, [[0, 0, 0.5], [0.2, 0.1, -0.3]])
    assert np.all(abs(u - [1.5, 0.7]) <= error) and error.max() < 0.05
    assert result.contains([[0, 0, 0.9], [0, 0.8, 0.8], [np.nan, 0, 0]]).tolist() == [True, False, False]


@pytest.mark.parametrize(
    ("times", "points", "words"),
    [
        (0.1, [2, 0], "outside"),
        (0.3, [0, 0], "0.2"),
        (-1, [0, 0], "-1"),
        (None, [0, 0], "finite"),
        (0.1, [np.inf, 0], "finite"),
        (np.ma.masked_all(1), [0, 0], "finite"),
        (0.1, [0, 0, 0], "2 coordinates"),
        (0.1, 0, "2 coordinates"),
        ([0.1, 0.2], np.zeros((3, 2)), "do not broadcast"),
        (np.timedelta64(0, "s"), [0, 0], "real numbers"),
    ],
)
def test_no_temperature_is_made_up(times, points, words):
    with pytest.raises(ValueError, match=words):
        heatbem.solve(disk(), no_report=True).temperature(times, points)


def test_warnings_are_the_commands_and_come_once_from_the_callers_line():
    expected = said(command("solve", "square.toml", "--out", "out", "--until", "1"), "warning")
    with pytest.warns(heatbem.AccuracyWarning) as caught:
        result = heatbem.solve("square.toml", until=1)
    assert [(str(warning.message), warning.filename) for warning in caught] == [(expected[0], __file__)]
    result.save("out")


def test_an_accuracy_that_is_missed_gives_the_best_result():
    ended = command("solve", "square.toml", "--out", "out", "--accuracy=1e-9", "--until=1", "--no-report")
    with pytest.raises(heatbem.NotReached) as caught:
        heatbem.solve("square.toml", accuracy=1e-9, until=1, no_report=True)
    assert [str(caught.value)] == said(ended, "error") and ended.returncode == 1
    result = caught.value.result
    assert 1e-9 < result.probes["error"][0] < 0.1 and "not finished" in repr(result)
    result.save("saved")
    assert Path("saved/status.toml").read_text() == Path("out/status.toml").read_text()
    assert str(pickle.loads(pickle.dumps(caught.value))) == str(caught.value)


@pytest.mark.filterwarnings("ignore::heatbem.AccuracyWarning")
def test_a_memory_budget_keeps_the_last_step_that_fits():
    with pytest.raises(heatbem.NotReached, match="memory") as caught:
        heatbem.solve("square.toml", refine="uniform", operator="dense", memory="40M", until=1e6)
    assert len(caught.value.result.elements["phi"]) == caught.value.result.history["n"][-1] > 4
    with pytest.raises(RuntimeError, match="memory"):
        heatbem.solve("square.toml", memory=1000)


def test_saving_spares_the_users_files_and_tells_what_it_cannot_write():
    result = heatbem.solve(disk())
    Path("out").mkdir()
    Path("out/probes.csv").write_text("mine")
    with pytest.raises(ValueError, match="would replace"):
        result.save("out")
    assert Path("out/probes.csv").read_text() == "mine"
    Path("blocked").mkdir()
    Path("blocked/field").write_text("in the way")
    with pytest.raises(OSError, match="field"):
        result.save("blocked")


def test_a_notebook_gets_the_report_and_a_paper_its_pictures():
    problem = disk(dirichlet=None, boundary=[{"name": '"><script>', "dirichlet": 1}])
    problem["domain"]["name"] = '"><script>'
    result = heatbem.solve(problem)
    frame = re.fullmatch(r'<iframe [^>]*srcdoc="([^"]*)"[^>]*></iframe>', result._repr_html_())
    assert html.unescape(frame[1]) == result.report() and "<script" not in result.report()
    assert "Probes" in str(result)

    pictures = result.pictures()
    assert {"domain", "temperature", "probes", "probes-log", "heat-flow", "convergence"} <= pictures.keys()
    result.save("out", svg=True)
    for name, picture in pictures.items():
        assert ElementTree.fromstring(picture._repr_svg_()).tag == "{http://www.w3.org/2000/svg}svg"
        picture.save("picture.svg")
        assert Path("picture.svg").read_bytes() == Path(f"out/pictures/{name}.svg").read_bytes()
    with pytest.raises(ValueError, match=r"\.svg"):
        pictures["probes"].save("picture.png")
