"""Lights by temperature, observers by age, and spectra that are saved."""

import numpy as np
import pytest

import metamerism as mm
from metamerism._io.sources import spectra_from
from optional import colour


def curves(name, role, nm):
    found = spectra_from(name, role)
    return found.values[np.searchsorted(found.wavelengths, nm)]


@pytest.mark.parametrize("kelvin", [1000, 2856, 6500, 20000])
def test_planck_against_colour_science(kelvin):
    nm = np.arange(380, 781, 20)
    theirs = colour.colorimetry.planck_law(nm * 1e-9, kelvin)
    ours = curves(f"{kelvin}k", "light", nm).ravel()
    assert ours == pytest.approx(100 * theirs / theirs[nm == 560], rel=1e-9)


@pytest.mark.parametrize("hundreds", [40, 69, 70, 93, 249])
def test_daylight_against_colour_science(hundreds):
    xy = colour.temperature.CCT_to_xy_CIE_D(100 * hundreds * 1.4388 / 1.4380)
    theirs = colour.sd_CIE_illuminant_D_series(xy)
    ours = curves(f"D{hundreds}", "light", theirs.wavelengths).ravel()
    assert ours == pytest.approx(theirs.values, abs=1e-9)


@pytest.mark.parametrize(("trade", "cie"), [("TL84", "FL11"), ("cwf", "FL2")])
def test_trade_names(trade, cie):
    assert np.array_equal(mm.ColourSystem(trade).matrix, mm.ColourSystem(cie).matrix)


@pytest.mark.parametrize("field", [2, 10])
def test_age_32_is_the_standard_observer(field):
    nm = np.arange(390, 831)
    theirs = colour.MSDS_CMFS[f"Stockman & Sharpe {field} Degree Cone Fundamentals"].values
    assert curves(f"lms-{field}@32", "observer", nm) == pytest.approx(theirs, abs=0.002)
    assert curves(f"cie2015-{field}@32", "observer", nm) == pytest.approx(
        curves(f"cie2015-{field}", "observer", nm), abs=0.005
    )


def test_an_older_lens_is_yellower_and_the_body_grows_with_the_gap():
    blues = [mm.ColourSystem("E", f"lms-2@{age}").matrix[30, 2] for age in (20, 40, 60, 80)]
    assert blues == sorted(blues, reverse=True)
    young = mm.ColourSystem("D65", "cie2015-2@20")
    drifts = [
        mm.Mismatch(young, mm.ColourSystem("D65", f"cie2015-2@{age}")).body(reflectance=0.5).delta_e
        for age in (20, 40, 80)
    ]
    assert drifts[0] < 1e-6 < drifts[1] < drifts[2]


@pytest.mark.parametrize(
    ("light", "observer", "cause"),
    [
        ("100K", "cie1931", "from 500K"),
        ("D6500", "cie1931", "hundreds of kelvin"),
        ("A", "lms-2@90", "ages from 20 to 80"),
        ("A", "cie2015-20@30", "1 to 10 degrees"),
    ],
)
def test_beyond_the_models(light, observer, cause):
    with pytest.raises(ValueError, match=cause):
        mm.ColourSystem(light, observer)


def test_a_bare_light_beside_another_observer():
    first = mm.ColourSystem("D65", "cie1964")
    with pytest.warns(UserWarning, match="observer='cie1964'"):
        changed = mm.Mismatch(first, "A")
    kept = mm.Mismatch(first, "A", observer="cie1964")
    assert changed.body(reflectance=0.5).volume == pytest.approx(526, rel=0.01)
    assert kept.body(reflectance=0.5).volume == pytest.approx(143, rel=0.01)


@pytest.mark.parametrize(
    "names", [["=1+1", "'=x", "grün, 2"], ["sd", "tile (%)", "400"], ['a"b', "two\nlines", " c "]]
)
def test_saved_spectra_read_back_the_same(tmp_path, names):
    spectra = mm.Spectra([400.25, 500, 600], np.random.default_rng(0).random((3, 3)), names)
    spectra.save(tmp_path / "s.csv")
    for read in (mm.read_spectra, mm.read_reflectances):
        back = read(tmp_path / "s.csv")
        assert back.names == spectra.names
        assert np.array_equal(back.wavelengths, spectra.wavelengths)
        assert np.array_equal(np.asarray(back), spectra.values)
    assert '"=' not in (tmp_path / "s.csv").read_text("utf-8")
    with pytest.raises(ValueError, match="would hold CSV"):
        spectra.save(tmp_path / "s.xlsx")


def test_american_spellings_get_a_hint(pair):
    with pytest.raises(TypeError, match="'colour'"):
        pair.body(color=[20, 20, 20])
    with pytest.raises(TypeError, match="'normalise'"):
        mm.ColourSystem("D65", normalize=False)
    with pytest.raises(AttributeError, match="'colour'"):
        pair.first.color(0.5)
    with pytest.raises(AttributeError, match="ColourSystem"):
        mm.ColorSystem("D65")
