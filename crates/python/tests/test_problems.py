"""Dicts, keywords, and what is said of bad ones."""

import inspect
import re
from fractions import Fraction
from pathlib import Path

import heatbem
import numpy as np
import pytest
import tomllib
from conftest import PROBLEMS, SQUARE, command, disk, said


def test_a_dict_gives_the_bits_of_its_file():
    file = PROBLEMS / "shifts/bridge.toml"
    problem = tomllib.loads(file.read_text())
    problem["domain"]["polygon"] = np.array(problem["domain"]["polygon"])
    problem["boundary"][0]["sides"] = np.array([1, 2, 4, 5], dtype=np.uint8)
    problem["boundary"][1]["sides"] = range(7, 8)
    problem["boundary"][1]["convection"] = {"h": np.float32(25), "ambient": Fraction(-5)}
    problem["region"] = tuple(problem["region"])
    problem |= {"steady": np.True_, "conductivity": np.array(2.3), "end_time": None}
    of_file, of_dict = (heatbem.solve(given, accuracy=0.1, no_report=True) for given in [file, problem])
    assert of_file.probes["u"].tolist() == of_dict.probes["u"].tolist()


def test_files_lie_beside_a_problem_file_and_for_a_dict_in_the_current_folder():
    Path("Größe").mkdir()
    Path("Größe/ramp.csv").write_text("t,u\n0,0\n1,1\n")
    Path("Größe/p.toml").write_text(SQUARE.replace("dirichlet = 1", "dirichlet = { file = 'ramp.csv' }"))
    square = tomllib.loads(SQUARE)
    problems = [
        "Größe/p.toml",
        square | {"dirichlet": {"file": Path("Größe/ramp.csv")}},
        square | {"dirichlet": {"table": np.column_stack([[0.0, 1.0], [0.0, 1.0]])}},
    ]
    assert len({heatbem.solve(problem, no_report=True).probes["u"][0] for problem in problems}) == 1


@pytest.mark.parametrize(
    ("old", "new", "keywords"),
    [
        ("dirichlet", "dirichlett", {}),
        ("dirichlet = 1", "dirichlet = 'sqrt(x - 0.5)'", {}),
        ("", "", {"theta": 1.5}),
        ("", "", {"accuracy": -1}),
        ("", "", {"accuracy": float("nan")}),
        ("", "", {"threads": 0}),
        ("", "", {"mesh": "absent.csv"}),
        ("", "", {"accuracy": 0.1, "tolerance": 1}),
    ],
)
def test_bad_input_has_the_commands_message(old, new, keywords):
    Path("p.toml").write_text(SQUARE.replace(old, new))
    ended = command(
        "solve", "p.toml", "--out", "out", *(f"--{key}={value}" for key, value in keywords.items())
    )
    with pytest.raises(ValueError) as caught:
        heatbem.solve("p.toml", **keywords)
    assert [str(caught.value)] == said(ended, "error") and ended.returncode == 2


ENDLESS = []
ENDLESS.append(ENDLESS)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"dirichlett": 1}, "problem['dirichlett']: unknown key `dirichlett`"),
        ({"end_time": -1}, "problem['end_time']: `end_time` must be positive"),
        ({"end_time": np.nan}, "problem['end_time']: the number is not finite"),
        ({"end_time": 10**400}, "problem['end_time']: the number is not finite"),
        ({"boundary": [{"sides": [0], "flux": "2 *"}]}, "problem['boundary'][0]['flux']: in the formula"),
        ({"boundary": [{"sides": [0], "flux": 0}, {"sides": [0], "flux": 1}]}, "on problem['boundary'][0]"),
        ({"output": {"probes": np.array([[0.1, 3, 0]])}}, "problem['output']['probes']: "),
        ({"output": {"times": np.array([1], dtype="m8[ns]")}}, "give times as numbers"),
        ({"output": {"times": np.ma.masked_all(2)}}, "found None"),
        ({"output": {"times": ENDLESS}}, "nested"),
        ({"dirichlet": np.sin}, "problem['dirichlet']: a function cannot be used"),
        ({"dirichlet": 1j}, "found 1j"),
        ({"dirichlet": '1"\ninitial = "5'}, "problem['dirichlet']: in the formula"),
        ({"initial = 5\n#": 1}, "unknown key"),
        ({"dirichlet": {"file": "absent.csv"}}, "problem['dirichlet']['file']: cannot read absent.csv"),
        ({3: 1}, "the key 3 is no string"),
        ({"domain": None}, "[domain] is missing"),
    ],
)
def test_a_fault_in_a_dict_is_named_by_its_key(changes, words):
    with pytest.raises(ValueError, match=re.escape(words)):
        heatbem.solve(disk() | changes)


def test_a_note_on_the_problem_is_a_warning():
    square = tomllib.loads(SQUARE)
    square["domain"]["polygon"].insert(1, [0, 0])
    with pytest.warns(heatbem.FileWarning, match="repeated points"):
        result = heatbem.solve(square | {"output": None}, no_report=True)
    assert "no probes" in result.notes[0]


def test_each_flag_is_a_keyword_and_is_described():
    flags = set(re.findall(r"^ +--([a-z0-9-]+)", command("solve", "--help").stdout, re.MULTILINE))
    keywords = inspect.signature(heatbem.solve).parameters.keys()
    assert {flag.replace("-", "_") for flag in flags} == keywords - {"problem", "progress"}
    assert all(f" {keyword}: " in heatbem.solve.__doc__ for keyword in keywords)
