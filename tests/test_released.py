"""A program written against a release keeps working: its names, parameters, flags and outputs stay.

Add to these tables at each release. Never change or remove an entry.
"""

import inspect
import json
import operator

import pytest

import metamerism as mm
from metamerism._cli import main

RUNNING = "method='adaptive', threads=None, progress=False"
CALLS = {
    "Adaptive": "rtol=0.01",
    "Exact": "",
    "LP": "samples=1000, orthonormal=True, seed=0, solver='native'",
    "HalfSpace": "samples=10**6, orthonormal=True, seed=0",
    "FiveTransition": "samples=10**4, seed=0",
    "Spectra": "wavelengths, values, names=None",
    "read_spectra": "path, wavelengths=None",
    "read_reflectances": "path, wavelengths=None",
    "camera_index": "camera, illuminant='D65'",
    "ColourSystem": "illuminant, observer='cie1931', *, wavelengths=None, normalise=True",
    "ColourSystem.colour": "self, reflectance",
    "ColourSystem.contains": "self, colours, *, threads=None",
    "ColourSystem.optimal_spectra": "self, directions",
    "ColourSystem.solid": "self, method='adaptive', *, threads=None, progress=False",
    "Mismatch": "first, second, *, bounds=(0, 1), basis=None, max_slope=None",
    "Mismatch.body": f"self, *, colour=None, reflectance=None, {RUNNING}",
    "Mismatch.measure": f"self, *, colour=None, reflectance=None, {RUNNING}, executor=None",
    "Mismatch.halfspaces": "self, method=mm.HalfSpace()",
    "Body.contains": "self, points",
    "Body.reflectances": "self, indices=None",
    "Body.max_delta_e": "self, reference=None",
    "Body.plot": "self, ax=None, *, colour=None, alpha=1, label=None",
    "Body.plot_reflectances": "self, indices, ax=None",
    "Body.save": "self, path",
    "Measurements.to_pandas": "self",
}
CALLS_OF_0_3 = {
    "Interpolated": "rtol=0.05",
    "Cube": "wavelengths, pixels",
    "plot": "bodies, space='xyz', ax=None",
    "view": "bodies, space='xyz'",
    "read_spectra": "path, wavelengths=None, *, select=None, layout=None",
    "read_reflectances": "path, wavelengths=None, *, select=None, layout=None, scale=None",
    "camera_index": "camera, illuminant='D65', observer='cie1931'",
    "Mismatch": (
        "first, second, *, bounds=(0, 1), basis=None, max_slope=None, mixtures=None, "
        "tolerance=0, observer=None"
    ),
    "Mismatch.body": (
        "self, *, colour=None, lab=None, reflectance=None, method='adaptive', threads=None, "
        "progress=False"
    ),
    "Mismatch.measure": (
        "self, *, colour=None, lab=None, reflectance=None, method='adaptive', threads=None, "
        "progress=False, executor=None"
    ),
    "Mismatch.forecast": (
        "self, *, colour=None, lab=None, reflectance=None, target=None, surfaces=None, "
        "share=0.95, threads=None, progress=False"
    ),
    "Mismatch.contains": "self, colours, targets, *, threads=None, progress=False",
    "Mismatch.ranges": "self, colours, *, threads=None, progress=False",
    "Mismatch.metamer": "self, colours, targets=None, *, threads=None, progress=False",
    "ColourSystem.lab": "self, colours",
    "ColourSystem.from_lab": "self, lab",
    "ColourSystem.delta_e": "self, colours, others",
    "ColourSystem.solid": (
        "self, method='adaptive', *, luminance=None, threads=None, progress=False"
    ),
    "Body.worst_pair": "self",
    "Body.plot": ("self, ax=None, *, space='xyz', colour=None, alpha=1, label=None, color=None"),
    "Forecast.contains": "self, targets",
    "Forecast.to_pandas": "self",
    "Spectra.save": "self, path",
}
KEYS_OF_0_3 = {
    "body D65 A": "volume volume_bounds dimension centroid index delta_e forecast",
    "compare D65 A E": "lamp volume volume_bounds dimension centroid index delta_e forecast",
    "lamps A --chart tile.csv": "lamp forecast delta_e",
    "match tile.csv tile.csv": "batch light difference metamerism_index forecast delta_e",
    "camera cie1964 judd-vos": "camera camera_index forecast",
}
COLUMNS_OF_0_3 = {
    "measure": (
        "name,colour_1,colour_2,colour_3,inside,volume,volume_lower,volume_upper,index,centroid"
        "_1,centroid_2,centroid_3,delta_e"
    ),
    "forecast": (
        "name,colour_1,colour_2,colour_3,inside,centre_1,centre_2,centre_3,volume,forecast"
    ),
}
ATTRIBUTES = {
    "Spectra": "wavelengths values names",
    "ColourSystem": "wavelengths matrix white",
    "Mismatch": "first second",
    "Body": "volume volume_bounds dimension centroid vertices faces equations transitions index",
    "Measurements": "colour inside volume volume_bounds centroid index names",
    "Adaptive": "rtol",
    "LP": "samples orthonormal seed solver",
    "HalfSpace": "samples orthonormal seed",
    "FiveTransition": "samples seed",
}
BODY_KEYS = {"volume", "volume_bounds", "dimension", "centroid", "index"}
COLUMNS = (
    "name,colour_1,colour_2,colour_3,inside,volume,volume_lower,volume_upper,index,"
    "centroid_1,centroid_2,centroid_3"
)
PAIR = "D65 A --observer cie1964 --second-observer cie1931"
FILES = "--plot a.svg --mesh a.ply"


@pytest.mark.parametrize(("name", "call"), [*CALLS.items(), *CALLS_OF_0_3.items()])
def test_parameters(name, call):
    """A later release may add parameters that have defaults, after the positional ones."""
    released = inspect.signature(eval(f"lambda {call}: None")).parameters
    now = inspect.signature(operator.attrgetter(name)(mm)).parameters
    assert name.partition(".")[0] in mm.__all__
    for place, (key, parameter) in enumerate(released.items()):
        assert (now[key].kind, now[key].default) == (parameter.kind, parameter.default)
        assert parameter.kind == parameter.KEYWORD_ONLY or list(now)[place] == key
    assert [key for key in now if key not in released and now[key].default is now[key].empty] == []


def test_attributes(coarse):
    objects = [mm.read_spectra("A"), coarse.first, coarse, coarse.body(reflectance=0.5)]
    objects += [coarse.measure(reflectance=0.5), mm.Adaptive(), mm.LP(), mm.HalfSpace()]
    for item, (kind, names) in zip(
        [*objects, mm.FiveTransition()], ATTRIBUTES.items(), strict=True
    ):
        assert isinstance(item, getattr(mm, kind))
        assert [name for name in names.split() if not hasattr(item, name)] == []


def test_errors_and_names_of_methods(coarse):
    assert issubclass(mm.OutsideSolidError, ValueError)
    assert issubclass(mm.NumericalError, RuntimeError)
    for name in ("adaptive", "exact", "lp", "halfspace", "five-transition"):
        assert coarse.body(reflectance=0, method=name).dimension == 0


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "tile.csv").write_text("nm,tile\n380,0.2\n580,0.3\n780,0.4\n")

    def run(line):
        assert main(line.split()) == 0
        return capsys.readouterr().out

    return run


@pytest.mark.parametrize(
    "line",
    [
        f"body {PAIR} --grey 0.3 --method adaptive --rtol 0.1 --threads 1 {FILES}",
        f"body {PAIR} --colour 20 20 20 --method lp --samples 20",
        f"body {PAIR} --reflectance tile.csv:tile",
        f"solid D65 --observer cie1964 --method adaptive --rtol 0.1 --threads 1 {FILES}",
        "solid D65 --method lp --samples 20",
    ],
)
def test_flags_and_json_keys_of_bodies(run, line):
    assert json.loads(run(f"{line} --json")).keys() >= BODY_KEYS


@pytest.mark.parametrize("line", KEYS_OF_0_3)
def test_json_keys_of_0_3(run, line):
    found = json.loads(run(f"{line} --json"))
    assert (found[0] if isinstance(found, list) else found).keys() >= set(KEYS_OF_0_3[line].split())


@pytest.mark.parametrize("command", COLUMNS_OF_0_3)
def test_csv_columns_of_0_3(run, command):
    assert run(f"{command} D65 A tile.csv").startswith(COLUMNS_OF_0_3[command])


def test_the_json_key_of_a_camera(run):
    assert json.loads(run("camera cie1931 --illuminant A --json"))["camera_index"] == 0


@pytest.mark.parametrize(
    "flags", ["--rtol 0.1 --threads 1 -o", "--method lp --samples 20 --output"]
)
def test_csv_columns(run, tmp_path, flags):
    """New columns go last."""
    run(f"measure {PAIR} tile.csv {flags} out.csv")
    header = (tmp_path / "out.csv").read_text().splitlines()[0].split(",")
    released = COLUMNS.split(",")
    assert header[: len(released)] == released
    frame = mm.Mismatch("D65", "A").measure(reflectance="tile.csv").to_pandas()
    assert list(frame)[: len(released)] == released


@pytest.mark.parametrize(
    ("line", "labels"),
    [
        ("body D65 A", "volume bounds dimension centroid index"),
        ("solid D65", "volume bounds dimension centroid"),
        ("camera cie1931", "camera"),
        ("spectra", "lights observers"),
        ("spectra tile.csv", "format range step spectra names values scale"),
    ],
)
def test_printed_labels(run, line, labels):
    assert {row.split()[0] for row in run(line).splitlines() if row} >= set(labels.split())


def test_version_flag(capsys):
    with pytest.raises(SystemExit):
        main(["--version"])
    assert capsys.readouterr().out == f"metamerism {mm.__version__}\n"
