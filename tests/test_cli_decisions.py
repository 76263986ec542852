"""The commands that end in a decision: lamps, match, camera and forecast."""

import csv
import io
import json
import warnings

import numpy as np
import pytest

import metamerism as mm
from metamerism._cli import main
from metamerism._show.charts import figure_of_match
from optional import colour

NM = np.arange(400, 721, 10)


def rows_in(text):
    return list(csv.DictReader(io.StringIO(text)))


def test_lamps(run, tmp_path):
    rows = json.loads(run("lamps A CWF lamps.csv --json -o out.csv --plot out.png"))
    assert [list(row) for row in rows] == [["lamp", "forecast", "delta_e"]] * 4
    assert [row["lamp"] for row in rows] == ["lamps.csv:cool", "lamps.csv:warm", "CWF", "A"]
    pair = mm.Mismatch("D65", "A")
    assert rows[3]["forecast"] == pytest.approx(pair.forecast(reflectance="ces99").delta_e.mean())
    assert rows[3]["delta_e"] == pytest.approx(
        pair.measure(reflectance="ces99").delta_e.mean(), 2e-3
    )
    saved = rows_in((tmp_path / "out.csv").read_text())
    assert [float(row["forecast"]) for row in saved] == [row["forecast"] for row in rows]
    assert (tmp_path / "out.png").stat().st_size > 10_000
    line = "lamps D65 --first A --observer cie1964 --chart ces99:1,2 --surfaces rawtoaces190 --json"
    real = mm.Mismatch("A", "D65", observer="cie1964").forecast(
        reflectance=mm.read_reflectances("ces99")[:2], surfaces="rawtoaces190"
    )
    assert json.loads(run(line))[0]["forecast"] == pytest.approx(real.delta_e.mean())
    assert "needs CIE XYZ" in run("lamps A --observer lms-2@30", 2)
    assert "is also an input" in run("lamps A --chart chips.csv -o chips.csv", 2)


def test_a_lamp_with_no_blue(run):
    mm.Spectra([380, 659, 660, 780], [0, 0, 1, 1]).save("red.csv")
    assert "white is 0 in a channel under red.csv" in run("lamps A red.csv", 2)
    ranks = run("compare D65 red.csv A").splitlines()[-3:]
    assert [line.split()[1:3] for line in ranks] == [
        ["lamp", "delta_e"],
        ["A", "22.5"],
        ["red.csv", "-"],
    ]


def test_a_narrowed_body_is_not_said_to_hold_any_surface(run):
    said = run("body D65 TL84 --max-slope 0.001")
    assert "any surface" not in said
    assert "real surfaces do, allowed or not" in said


def test_compare_points_to_lamps_only_if_the_orders_differ(run):
    assert "metamerism lamps" in run("compare D65 A CWF")
    assert "metamerism lamps" not in run("compare D65 LED-B3 TL84")
    rows = json.loads(run("compare D65 CWF A --json"))
    assert [row["lamp"] for row in rows] == ["A", "CWF"]
    assert rows[0]["forecast"] == mm.Mismatch("D65", "A").forecast(reflectance=0.5).delta_e


@pytest.mark.parametrize("observer", ["cie1931", "cie1964"])
def test_match_against_colour_science(run, tmp_path, observer):
    standard = 0.3 + 0.2 * np.sin(NM / 50)
    batches = standard[:, None] * [1.02, 0.97] + 0.03 * np.sin(NM[:, None] / [11, 17])
    mm.Spectra(NM, standard).save(tmp_path / "std.csv")
    mm.Spectra(NM, batches, ["=lot 1", "lot $2$"]).save(tmp_path / "lots.csv")
    line = f"match std.csv lots.csv std.csv --observer {observer} --json -o m.csv --plot m.svg"
    rows = json.loads(run(line))
    assert [(row["batch"], row["light"]) for row in rows] == [
        (batch, light)
        for batch in ("=lot 1", "lot $2$", "std.csv")
        for light in ("D65", "A", "TL84", "LED-B3")
    ]
    assert rows_in((tmp_path / "m.csv").read_text())[0]["batch"] == "'=lot 1"
    spectra = mm.Spectra(NM, np.c_[standard, batches, standard])
    before = mm.ColourSystem("D65", observer).colour(spectra) / 100
    for number, row in enumerate(rows):
        system, batch = mm.ColourSystem(row["light"], observer), 1 + number // 4
        after, white = system.colour(spectra) / 100, colour.XYZ_to_xy(system.white)
        index = colour.difference.XYZ_to_metamerism_index(
            after[batch], after[0], before[batch], before[0], "Multiplicative", illuminant=white
        )
        difference = colour.delta_E(*colour.XYZ_to_Lab(after[[0, batch]], white))
        assert [row["metamerism_index"], row["difference"]] == pytest.approx(
            [index, difference], abs=1e-6
        )
        pair = mm.Mismatch("D65", row["light"], observer=observer)
        limits = (ask(reflectance=spectra[0]).delta_e[0] for ask in (pair.forecast, pair.measure))
        assert [row["forecast"], row["delta_e"]] == pytest.approx(list(limits), rel=3e-3, abs=1e-6)


def test_match_shows_a_black_that_passes_for_fractions(run, tmp_path, capsys):
    for name, top in (("black", 0.9), ("lot", 2.2)):
        mm.Spectra(NM, np.linspace(0.8, top, len(NM))).save(tmp_path / f"{name}.csv")
    line = "match black.csv lot.csv --lights A"
    with warnings.catch_warnings():
        warnings.simplefilter("always")
        assert main(line.split()) == 0
    out, err = capsys.readouterr()
    assert "black.csv, L*a*b* 93." in out
    assert "times as light as the other; if both files are in percent" in err
    assert "black.csv, L*a*b* 7." in run(f"{line} --scale percent")


def test_the_chart_of_a_match_has_each_difference_and_index():
    flat = {"flat": mm.Spectra(NM, np.full(len(NM), 0.5))}
    rows = [
        {"light": light, "difference": d, "metamerism_index": i, "forecast": 4, "delta_e": 9}
        for light, d, i in (("D65", 1, 0), ("A", 3, 2))
    ]
    lines = figure_of_match(flat, flat, rows, 0.95).axes[1].lines
    drawn = {one.get_marker(): list(one.get_ydata()) for one in lines if len(one.get_ydata())}
    assert drawn == {"o": [1, 3], "x": [0, 2]}


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("match --lights A TL84 chips.csv chips.csv", "--lights takes all the words that follow"),
        ("body --colour 20 20 20 D65 A", "--colour takes all the words that follow"),
        ("body D65 A --reflectence chips.csv", "did you mean '--reflectance'"),
        ("lamps A --lab 70 5 15", "see metamerism lamps --help"),
        ("body D65 A --lab 50 120 0", "for L*a*b* 50 120 0, no reflectance gives"),
        ("body D65 A --reflectance ces99:CES7", "did you mean 'CES07'"),
    ],
)
def test_a_slip_is_named(run, line, cause):
    assert cause in run(line, 2)


def test_an_image_is_summed_up_with_its_missing_pixels(run):
    cube = np.full((2, 4, len(NM)), 0.25)
    cube[0, 0], cube[1, 1] = np.nan, 0.75
    np.savez("cube.npz", cube=cube, wavelengths=NM)
    assert "8, of which 1 are missing" in run("forecast D65 A cube.npz -o out.csv")
    said = run("spectra cube.npz")
    assert "values     0.25 to 0.75" in said
    assert "missing    1 of the 8 pixels" in said


def test_a_camspec_file_is_many_cameras(run, tmp_path):
    cameras = {
        name: np.exp(-(((NM[:, None] - peaks) / 40) ** 2))
        for name, peaks in (("Odd 1", [640, 510, 430]), ("Fair 2", [595, 550, 450]))
    }
    lines = [
        line
        for name, curves in cameras.items()
        for line in (name, *(" ".join(map(str, curve)) for curve in curves.T))
    ]
    (tmp_path / "camspec.txt").write_text("\n".join(lines) + "\n")
    rows = json.loads(
        run("camera camspec.txt --wavelengths 400:720:10 --json --plot c.png -o c.csv")
    )
    assert [row["camera"] for row in rows] == ["Fair 2", "Odd 1"]
    for row in rows:
        sensors = mm.Spectra(NM, cameras[row["camera"]])
        real = mm.Mismatch(mm.ColourSystem("D65", sensors), "D65").forecast(reflectance="ces99")
        assert row["camera_index"] == pytest.approx(mm.camera_index(sensors))
        assert row["forecast"] == pytest.approx(real.delta_e.mean())
    eye = json.loads(run("camera cie1964 --observer cie1964 --json"))
    assert eye == pytest.approx({"camera_index": 0, "forecast": 0}, abs=1e-6)


def test_forecast(run, tmp_path):
    pair = mm.Mismatch("D65", "TL84", tolerance=0.2)
    rows = rows_in(run("forecast D65 TL84 chips.csv --tolerance 0.2 --share 0.8"))
    real = pair.forecast(reflectance=tmp_path / "chips.csv", share=0.8)
    np.testing.assert_array_equal([float(row["forecast"]) for row in rows], real.delta_e)
    assert "delta_e" not in rows[0]
    image = pair.first.colour("ces99").reshape(9, 11, 3)
    np.save("image.npy", image)
    said = run("forecast D65 TL84 image.npy --tolerance 0.2 -o out.npz --plot maps.png")
    assert "forecast   median" in said
    assert np.array_equal(np.load("out.npz")["forecast"], pair.forecast(colour=image).delta_e)


def test_body_gives_both_scales_and_the_size_of_a_tolerance(run, capsys):
    said = run("body D65 TL84 --grey 0.19 --tolerance 1 --plot both.svg")
    system = mm.ColourSystem("D65")
    size = max(
        system.delta_e(0.19 * system.white, 0.19 * system.white + [s, -s, t])
        for s in (1, -1)
        for t in (1, -1)
    )
    assert f"1 in XYZ, which is up to ΔE {size:.1f}" in said
    assert "(what real surfaces do" in said
    assert "(what any surface can do" in said
    assert json.loads(run("body D65 A --observer lms-2@30 --json"))["forecast"] is None
    with pytest.raises(SystemExit):
        main(["body", "--help"])
    assert "not in delta E" in " ".join(capsys.readouterr().out.split())


def test_the_lights_of_stores():
    for name in ("TL83", "u30"):
        assert np.array_equal(mm.ColourSystem(name).matrix, mm.ColourSystem("FL12").matrix)
    with pytest.raises(ValueError, match="3500 K, for which the CIE has no table"):
        mm.ColourSystem("U35")


def test_colour_sciences_charts(pair):
    chart = colour.SDS_COLOURCHECKERS["ColorChecker N Ohta"]
    expected = [pair.first.colour(one) for one in chart.values()]
    for given in (chart, dict(chart), list(chart.values()), chart.values()):
        table = pair.forecast(reflectance=given)
        assert table.colour == pytest.approx(np.array(expected))
        assert table.names[0] == "dark skin"
    lights = [colour.SDS_ILLUMINANTS[name] for name in ("D65", "A")]
    assert len(mm.Mismatch(lights, "FL2").first.white) == 6


def test_differences_between_colours(pair):
    first, second = 10 + 80 * np.random.default_rng(0).random((2, 4, 3))
    second[0] = np.nan
    found = pair.second.delta_e(first[:, None], second)
    lab = pair.second.lab
    assert found[:, 1:] == pytest.approx(colour.delta_E(lab(first)[:, None], lab(second[1:])))
    assert np.isnan(found[:, 0]).all()


def test_what_a_repr_shows():
    pair = mm.Mismatch("D65", "A", bounds=(0.1, 0.9), max_slope=0.01, tolerance=0.5)
    assert repr(pair).endswith("samples, bounds=(0.1, 0.9), max_slope=0.01, tolerance=0.5>")
    assert "mixtures of 99" in repr(mm.Mismatch("D65", "A", mixtures="ces99"))
    body = pair.body(reflectance=0.5)
    assert repr(body).endswith(f"delta_e {body.delta_e:.1f}>")
    assert "delta_e" not in repr(pair.first.solid())
