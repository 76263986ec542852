import pickle

import numpy as np
import pandas as pd
import pytest

import metamerism as mm
import published
from optional import colour, needs_colour

FLAT = mm.Spectra([300, 900], [1, 1])


def sampled(light, **options):
    """A light as a system sees it, times the width of each band."""
    system = mm.ColourSystem(light, FLAT, normalise=False, **options)
    return system.wavelengths, system.matrix[:, 0]


@pytest.mark.parametrize(
    ("light", "xy"),  # CIE 015
    [
        ("a", (0.44758, 0.40745)),
        ("D50", (0.34567, 0.35851)),
        ("d65", (0.31272, 0.32903)),
        ("E", (1 / 3, 1 / 3)),
        ("F2", (0.3721, 0.3751)),
        ("fl11", (0.3805, 0.3769)),
        ("led-b3", (0.3756, 0.3723)),
        ("LED-V2", (0.3781, 0.3775)),
    ],
)
def test_white_points(light, xy):
    white = mm.ColourSystem(light).white
    assert white[1] == pytest.approx(100)
    assert white[:2] / white.sum() == pytest.approx(xy, abs=2e-4)


@pytest.mark.skipif(not published.CIE.is_dir(), reason="needs the CIE's tables")
def test_tables_match_the_cie():
    for name, (stem, column) in published.LIGHTS.items():
        if not name.startswith("FL3."):
            assert sampled(name)[1] == pytest.approx(published.table(stem)[:, column], abs=0.00501)


def test_on_a_1_nm_grid_a_colour_is_a_plain_sum():
    light, sensors = mm.read_spectra("A"), mm.read_spectra("cie1931")
    system = mm.ColourSystem("A", normalise=False)
    assert np.array_equal(system.matrix, (light.values * sensors.values)[20:421])
    assert system.wavelengths.tolist() == list(range(380, 781))


def test_a_spiky_lamp_stays_positive():
    nm = np.array([380, 400, 404, 405, 406.5, 430, 436, 437, 500, 780.0])
    power = np.array([0, 0, 0, 90, 0, 0, 100, 0, 0, 0.0])
    assert sampled(mm.Spectra(nm, power))[1].min() == 0


@pytest.mark.parametrize("step", [1, 5, 3.33])
@pytest.mark.parametrize("even", [True, False])
def test_a_line_between_grid_points_is_kept(step, even):
    nm = np.arange(3800, 7801) / 10 if even else np.array([380, 546.3, 546.4, 546.5, 780])
    grid, power = sampled(
        mm.Spectra(nm, np.isclose(nm, 546.4) * 50.0), wavelengths=np.arange(380, 780, step)
    )
    assert power.sum() == pytest.approx(5)
    assert abs(grid[power.argmax()] - 546.4) <= step / 2


def test_a_coarse_table_is_interpolated():
    nm = np.arange(400, 701, 10)
    grid, power = sampled(mm.Spectra(nm, nm**2.0))
    assert power == pytest.approx(np.interp(grid, nm, nm**2.0))


def test_fractional_grids_line_up():
    lamp = mm.Spectra(np.cumsum(np.full(4001, 0.1)) + 379.9, np.ones(4001))  # ends at 779.99999...
    assert sampled(lamp)[1] == pytest.approx(np.ones(401))
    odd = mm.ColourSystem("D65", wavelengths=np.linspace(380.5, 730.5, 106))
    pair = mm.Mismatch(odd, mm.ColourSystem("A", wavelengths=np.arange(382, 760, 5)))
    assert np.array_equal(pair.first.wavelengths, odd.wavelengths[1:])
    assert np.array_equal(pair.second.wavelengths, odd.wavelengths[1:])


def test_uneven_grids_are_weighted():
    nm = np.concatenate([np.arange(380, 500, 1.0), np.arange(500, 781, 4.0)])
    assert mm.ColourSystem("D65", wavelengths=nm).white == pytest.approx(
        mm.ColourSystem("D65").white, rel=2e-3
    )


def test_a_short_camera_is_neither_padded_nor_extrapolated():
    camera = mm.Spectra([400, 560, 720], np.eye(3) + 0.1)
    pair = mm.Mismatch(mm.ColourSystem("D65", camera), "D65")
    assert pair.second.wavelengths[[0, -1]].tolist() == [400, 720]
    assert pair.second.white[1] == pytest.approx(100)
    with pytest.raises(ValueError, match="never extrapolated"):
        mm.ColourSystem("D65", camera, wavelengths=range(380, 781))


def test_a_deep_cut_warns():
    with pytest.warns(UserWarning, match=r"450 to 650 nm, removes \d+") as caught:
        mm.Mismatch(mm.ColourSystem("D65", wavelengths=range(450, 651)), "A")
    assert caught[0].filename == __file__


def test_reflectances_keep_their_end_values(pair):
    ramp = mm.Spectra([500, 600], [0.2, 0.8])
    assert pair.first.colour(ramp) == pytest.approx(
        np.interp(range(380, 781), [500, 600], [0.2, 0.8]) @ pair.first.matrix
    )


def test_measured_reflectances_may_stray(pair):
    r = np.clip(np.linspace(-1, 2, 401), -0.01, 1.03) * 0.5 + np.repeat([0, 0.51], [380, 21])
    r[100:150] = 0.3
    assert r.min() < 0 < 1 < r.max()
    assert pair.body(reflectance=r).volume == pair.body(colour=r @ pair.first.matrix).volume > 0


@needs_colour
def test_colour_science_objects_and_names():
    by_name = mm.ColourSystem("hp1", "nikon 5100 (NPL)")
    by_object = mm.ColourSystem(
        colour.SDS_ILLUMINANTS["HP1"], colour.MSDS_CAMERA_SENSITIVITIES["Nikon 5100 (NPL)"]
    )
    assert np.array_equal(by_name.matrix, by_object.matrix)
    patch = colour.SDS_COLOURCHECKERS["ColorChecker N Ohta"]["dark skin"]
    assert mm.ColourSystem("D65").colour(patch) == pytest.approx([10.97, 9.70, 6.06], abs=0.03)


def test_pandas_tables():
    table = pd.DataFrame({"a": [np.nan, 40, 60], "b": [10, 20, 30]}, index=[700, 550, 400])
    for source in (table, table.T):
        spectra = mm.read_reflectances(source)
        assert spectra.names == ("a", "b")
        assert spectra.values.tolist() == [[0.6, 0.3], [0.4, 0.2], [0, 0.1]]
    assert sampled(table["b"])[1][[0, -1]].tolist() == [30, 10]


def test_selecting():
    spectra = mm.Spectra([400, 500], [[1, 2, 3], [4, 5, 6]], ["a", "b", "c"])
    assert spectra["b"].values.tolist() == spectra[1].values.tolist() == [[2], [5]]
    assert spectra[["c", 0]].names == ("c", "a")
    assert [one.names[0] for one in spectra[1:]] == ["b", "c"]
    with pytest.raises(KeyError, match="did you mean 'b'"):
        spectra["B"]
    with pytest.raises(IndexError):
        spectra[3]


def test_objects_are_immutable_and_pickle(coarse):
    body = coarse.body(reflectance=0.5)
    table = coarse.measure(colour=[[20, 20, 20]])
    arrays = {
        coarse.first: ["matrix", "white", "wavelengths"],
        mm.read_spectra("A"): ["values", "wavelengths"],
        body: ["vertices", "faces", "equations", "centroid", "transitions"],
        table: ["colour", "inside", "volume", "volume_bounds", "index", "centroid"],
        coarse: [],
    }
    for original, names in arrays.items():
        copy = pickle.loads(pickle.dumps(original))
        assert repr(copy) == repr(original)
        assert len(repr(original)) < 100
        with pytest.raises(AttributeError):
            copy.volume = 1
        for name in names:
            assert np.array_equal(getattr(copy, name), getattr(original, name))
            assert not getattr(copy, name).flags.writeable
            assert not getattr(original, name).flags.writeable
    assert np.array_equal(pickle.loads(pickle.dumps(body)).reflectances(), body.reflectances())
    assert pickle.loads(pickle.dumps(coarse)).body(reflectance=0.5).volume == body.volume


def test_inputs_are_copied():
    first, second = np.ones((4, 1)), np.eye(4)[:, :2]
    pair = mm.Mismatch(first, second)
    first[:] = 7
    assert pair.body(colour=[1]).volume == pytest.approx(0.5)
    assert pair.first.white.tolist() == [4]


def test_the_cut_to_the_overlap_that_gives_a_warning():
    daylight = mm.ColourSystem("D65")
    mm.Mismatch(daylight, mm.Spectra([400, 700], [1, 1]))
    with pytest.warns(UserWarning, match=r"removes [1-4]\.\d%"):
        mm.Mismatch(daylight, mm.Spectra([415, 700], [1, 1]))
