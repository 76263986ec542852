"""The flags for realistic surfaces give what the keywords give."""

import csv
import io
import json

import numpy as np
import pytest

import metamerism as mm
from metamerism._cli import main

CES99 = mm.read_reflectances("ces99")
COLOUR = [35, 37, 30]


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, values in (("chips", 100 * CES99.values), ("floor", np.linspace(0.1, 0.2, 401))):
        np.savetxt(f"{name}.csv", np.c_[CES99.wavelengths, values], delimiter=",")
    return lambda line: (main(line.split()), *capsys.readouterr())


def components(count):
    return np.linalg.eigh(CES99.values @ CES99.values.T)[1][:, -count:]


@pytest.mark.parametrize(
    ("flags", "limits"),
    [
        ("--bounds 0.1 0.9", {"bounds": (0.1, 0.9)}),
        ("--bounds floor.csv 0.9", {"bounds": (np.linspace(0.1, 0.2, 401), 0.9)}),
        ("--max-slope 0.01", {"max_slope": 0.01}),
        ("--basis ces99 --components 7", {"basis": components(7)}),
        (
            "--basis chips.csv --components 8 --max-slope 0.01",
            {"basis": components(8), "max_slope": 0.01},
        ),
        (
            "--basis chips.csv:1,20,30,40,50,60,80",
            {"basis": CES99.values[:, [0, 19, 29, 39, 49, 59, 79]]},
        ),
        ("--mixtures ces99 --method exact", {"mixtures": "ces99"}),
        ("--mixtures chips.csv --scale percent", {"mixtures": "ces99"}),
        ("--tolerance 0.5", {"tolerance": 0.5}),
        ("--mixtures CES99 --tolerance 0.5 0 1", {"mixtures": "ces99", "tolerance": [0.5, 0, 1]}),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_flags(run, flags, limits):
    status, out, err = run(f"body D65 A --colour 35 37 30 --json {flags}")
    assert (status, err) == (0, "")
    lower, upper = json.loads(out)["volume_bounds"]
    expected = mm.Mismatch("D65", "A", **limits).body(colour=COLOUR).volume_bounds
    assert 0 < lower <= expected[1]
    assert expected[0] <= upper


def test_ces99_wherever_reflectances_are_wanted(run):
    assert CES99.values.shape == (401, 99)
    status, out, err = run("measure D65 A ces99 --mixtures ces99 --tolerance 0.1")
    rows = list(csv.DictReader(io.StringIO(out)))
    assert (status, err) == (0, "")
    assert [row["name"] for row in rows] == [f"CES{number:02}" for number in range(1, 100)]
    volume = json.loads(run("body D65 A --reflectance ces99:15 --json")[1])["volume"]
    assert volume == mm.Mismatch("D65", "A").measure(reflectance="ces99").volume[14]
    assert "ces99" in run("spectra")[1]
    assert "CES01" in run("spectra ces99")[1]


@pytest.mark.filterwarnings("default")
def test_warnings_are_printed_once(run):
    status, _, err = run("body D65 A --mixtures ces99")
    assert (status, err.count("not itself allowed")) == (0, 1)


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("body D65 A --components 8", "needs the spectra of --basis"),
        ("body D65 A --basis ces99 --components 100", "from 1 to 81"),
        ("body D65 A --basis ces99 --components 0", "from 1 to 81"),
        ("body D65 A --mixtures ces99 --max-slope 0.1", "cannot be combined"),
        ("body D65 A --bounds 10 90", "0 <= lower <= upper <= 1"),
        ("body D65 A --tolerance 1 2", "or 3 of them"),
        ("body D65 A --mixtures ces99 --grey 0.99", "among the mixtures"),
        ("body ces99 A", "built-in reflectances, but the light was wanted"),
        ("measure D65 A ces99 --mixtures chips.csv -o chips.csv", "also an input"),
        ("measure D65 A ces99 --bounds floor.csv 1 -o floor.csv", "also an input"),
    ],
)
def test_errors(run, line, words):
    status, _, err = run(line)
    assert status == 2
    assert words in err
