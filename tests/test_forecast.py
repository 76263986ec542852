"""The forecast, against its formulas in NumPy, simulated surfaces and the body."""

import pickle

import numpy as np
import pandas as pd
import pytest
from scipy.stats import chi2

import metamerism as mm
from dense_search import their_delta_e
from narrowed_cases import cosines

NM = np.arange(380, 781, 5)
DAYLIGHT = mm.ColourSystem("D65", wavelengths=NM)
PAIR = mm.Mismatch(DAYLIGHT, "FL11")
far_off = pytest.mark.filterwarnings("ignore:.*far from that of any")


def simulated(count, seed=0, spread=0.07):
    """Gaussian about mid grey, with less and less of each finer ripple."""
    sizes = spread / np.arange(1, 25) ** 0.7
    return (
        0.4 + np.random.default_rng(seed).normal(size=(count, 24)) * sizes @ cosines(len(NM), 24).T
    )


def by_the_formulas(pair, surfaces, z, tolerance=0):
    white, n = np.r_[pair.first.white, pair.second.white], len(z)
    x = np.hstack([pair.first.colour(surfaces), pair.second.colour(surfaces)])
    level = (z / white[:n]).mean()
    scale, anchor = min(1, level / 0.04, (1 - level) / 0.15), white * (level > 0.5)
    z = anchor[:n] + (z - anchor[:n]) / scale
    shares, own = x[:, :n] / white[:n], z / white[:n]
    apart = np.cbrt(shares) - np.cbrt(own)
    d = (apart @ np.linalg.inv(np.atleast_2d(np.cov(np.cbrt(shares).T))) * apart).sum(axis=1)
    u = np.exp(-(d - d.min()) / (2 * 0.7**2)) + 0.02
    scaled = x * np.sqrt((own.mean() + 0.01) / (shares.mean(axis=1) + 0.01))[:, None]
    mean, c = np.average(scaled, axis=0, weights=u), np.cov(scaled.T, aweights=u, ddof=0)
    slopes = np.linalg.solve(c[:n, :n] + tolerance**2 / 3 * np.eye(n), c[:n, n:])
    centre = mean[n:] + (z - mean[:n]) @ slopes
    return anchor[n:] + scale * (centre - anchor[n:]), scale**2 * (c[n:, n:] - c[n:, :n] @ slopes)


def built_in(system):
    sets = map(mm.read_reflectances, ("ces99", "rawtoaces190"))
    rows = [np.interp(system.wavelengths, s.wavelengths, one) for s in sets for one in s.values.T]
    return np.array(rows)


@pytest.mark.parametrize("lamp", ["A", "FL11", "LED-B3"])
@pytest.mark.parametrize("tolerance", [0, 0.4])
def test_the_formulas(lamp, tolerance):
    pair = mm.Mismatch("D65", lamp, tolerance=tolerance, max_slope=0.001)
    surfaces = built_in(pair.first)
    lab = [[76, 0, 0], [50, 40, 30], [40, 5, -35], [85, -5, 60]]
    lab += [[12, 2, -1], [97, 0, 2]] * (tolerance == 0)
    real = pair.forecast(lab=lab)
    for one in real:
        centre, covariance = by_the_formulas(pair, surfaces, one.colour, tolerance)
        assert one.centre == pytest.approx(centre, abs=1e-4)
        assert one.covariance == pytest.approx(covariance, abs=1e-4 * covariance.max())
        volume = 4 / 3 * np.pi * np.sqrt(chi2.ppf(0.95, 3) ** 3 * np.linalg.det(covariance))
        assert one.volume == pytest.approx(volume, rel=1e-3)


@pytest.mark.parametrize("share", [0.05, 0.5, 0.75, 0.95, 0.99])
@pytest.mark.parametrize("offset", [None, [0.3, 0, 0.5], [3, 1, -2], [-12, 4, 9]])
def test_delta_e_against_random_points(share, offset):
    lab = [[76, 0, 0], [50, 40, 30], [60, 5, -35]]
    centres = PAIR.forecast(lab=lab).centre
    targets = None if offset is None else centres + offset
    real = PAIR.forecast(lab=lab, target=targets, share=share)
    for one, start in zip(real, centres if offset is None else targets, strict=True):
        points = np.random.default_rng(0).multivariate_normal(one.centre, one.covariance, 30_000)
        expected = np.quantile(their_delta_e(start, points, PAIR.second.white), share)
        assert one.delta_e == pytest.approx(expected, rel=0.045 if share > 0.1 else 0.08)


@far_off
@pytest.mark.parametrize("share", [0.5, 0.8, 0.95])
def test_the_share_of_simulated_surfaces(share):
    unseen = simulated(4000, seed=1)
    real = PAIR.forecast(colour=PAIR.first.colour(unseen), surfaces=simulated(3000), share=share)
    landed = PAIR.second.colour(unseen)
    assert share - 0.03 < real.contains(landed).mean() < share + 0.07
    within = their_delta_e(real.centre, landed, PAIR.second.white) <= real.delta_e
    assert share - 0.03 < within.mean() < share + 0.07


@far_off
@pytest.mark.parametrize("copies", [1, 4])
def test_a_small_set_gives_a_wider_region(copies):
    unseen, held = simulated(500, seed=99), []
    for seed in range(30):
        few = simulated(25, seed).repeat(copies, axis=0)
        few += np.random.default_rng(seed).normal(0, 1e-3, few.shape)
        real = PAIR.forecast(reflectance=unseen, surfaces=few)
        held.append(real.contains(PAIR.second.colour(unseen)).mean())
    assert np.mean(held) > 0.93


@pytest.mark.parametrize(
    ("surfaces", "message"),
    [
        (simulated(12), "at least 20 different surfaces, but was given 12"),
        (simulated(5).repeat(20, axis=0), "but was given 5"),
        (np.empty((0, 81)), "but was given 0"),
        (np.linspace(0.05, 0.9, 60)[:, None] * np.ones(81), "too alike"),
        (
            np.linspace(0.05, 0.9, 60)[:, None]
            + np.random.default_rng(0).normal(0, 2e-3, (60, 81)),
            "alike",
        ),
        (100 * simulated(50), "divide percent by 100"),
        (simulated(50) * np.nan, "NaN"),
        (simulated(50).T, r"the shape \(k, 81\)"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_surfaces_that_will_not_do(surfaces, message):
    with pytest.raises(ValueError, match=message):
        PAIR.forecast(reflectance=0.4, surfaces=surfaces)


def test_what_lies_far_from_the_surfaces():
    with pytest.warns(UserWarning, match="the colour lies far from"):
        PAIR.forecast(lab=[40, 20, -60], surfaces=simulated(200, spread=0.03))
    nm = np.arange(400, 1001, 10)
    camera = mm.Spectra(nm, np.exp(-(((nm[:, None] - [450, 600, 850]) / 50) ** 2)))
    with pytest.warns(UserWarning, match="the surfaces cover only 380 to 780 nm"):
        mm.Mismatch(
            mm.ColourSystem("E", camera, wavelengths=nm), "3000K", observer=camera
        ).forecast(reflectance=0.5)
    with pytest.raises(ValueError, match="needs surfaces="):
        mm.Mismatch(PAIR.first.matrix, PAIR.second.matrix).forecast(reflectance=0.5)
    for share in (0, 1, 95, np.nan, "most"):
        with pytest.raises(ValueError, match="share must be"):
            PAIR.forecast(reflectance=0.5, share=share)


@far_off
@pytest.mark.parametrize("lamp", ["A", "FL11", "D50"])
def test_it_never_contradicts_the_body(lamp):
    pair, rng = mm.Mismatch(DAYLIGHT, lamp), np.random.default_rng(0)
    optimal = DAYLIGHT.optimal_spectra(rng.normal(size=(300, 3)))
    spectra = optimal + 10 ** rng.uniform(-4, 0, (300, 1)) * (rng.random((300, 1)) - optimal)
    spectra = np.vstack([spectra, optimal[:20], spectra[:40] * 1e-3])
    for given in ({"colour": pair.first.colour(spectra)}, {"reflectance": spectra}):
        real, bodies = pair.forecast(**given), pair.measure(**given)
        assert pair.contains(real.colour, real.centre).all()
        assert real.contains(real.centre).all()
        assert (real.delta_e <= bodies.delta_e + 1e-6).all()
        assert 0.05 < (real.delta_e > 0.9 * bodies.delta_e).mean() < 0.9  # so the limit does bind
    targets = real.centre + rng.normal(size=(10, *real.centre.shape)) * 0.05
    possible = pair.contains(real.colour, targets)
    assert not possible.all()
    assert not real.contains(targets)[~possible].any()


def test_black_and_white_do_not_drift_and_other_colours_are_nan():
    white = PAIR.first.white
    real = PAIR.forecast(colour=[0 * white, white, white / 2, [90, 5, 0], [np.nan, 1, 1]])
    assert real.inside.tolist() == [True, True, True, False, False]
    assert real.centre[:2] == pytest.approx(np.outer([0, 1], PAIR.second.white))
    assert [*real.delta_e[:2], *real.volume[:2]] == pytest.approx([0] * 4, abs=1e-6)
    assert np.isnan([*real.delta_e[3:], *real.volume[3:], *real.covariance[3:].flat]).all()
    assert real.contains(real.centre).tolist() == real.inside.tolist()


@far_off
@pytest.mark.parametrize(("n", "m"), [(1, 1), (1, 3), (2, 2), (3, 4), (6, 3), (12, 4)])
def test_any_channels(n, m):
    first = np.exp(-(((NM[:, None] - np.linspace(420, 680, n)) / 40) ** 2))
    second = np.exp(-(((NM[:, None] - np.linspace(450, 650, m)) / 15) ** 2))
    pair, unseen = mm.Mismatch(first, second), simulated(1500, seed=1)
    real = pair.forecast(reflectance=unseen, surfaces=simulated(1000))
    assert real.covariance.shape == (1500, m, m)
    assert np.isnan(real.delta_e).all()
    assert 0.92 < real.contains(pair.second.colour(unseen)).mean() < 0.99


def test_dependent_channels_and_flat_bodies():
    a, z = DAYLIGHT.matrix, np.array([30.0, 25, 20])
    plain = PAIR.forecast(colour=z)
    doubled = mm.Mismatch(np.c_[a, a.sum(axis=1)], PAIR.second).forecast(colour=[*z, z.sum()])
    assert [*doubled.centre, doubled.delta_e] == pytest.approx([*plain.centre, plain.delta_e], 1e-2)
    same = mm.Mismatch(DAYLIGHT, DAYLIGHT).forecast(colour=z)
    assert [*same.centre, same.delta_e, same.volume] == pytest.approx([*z, 0, 0], abs=1e-9)
    assert same.contains([z, z + 0.01]).tolist() == [True, False]
    line = mm.Mismatch(a[:, 1:], DAYLIGHT).forecast(colour=z[1:])
    reach = np.sqrt(chi2.ppf(0.95, 1) * line.covariance[0, 0])
    steps = np.array([[0.99 * reach, 0, 0], [1.01 * reach, 0, 0], [0, 0.01, 0]])
    assert line.contains(line.centre + steps).tolist() == [True, False, False]
    assert line.volume == 0 < line.delta_e


def test_shapes_targets_and_threads():
    spectra = simulated(1200).reshape(30, 40, -1)
    real = PAIR.forecast(reflectance=mm.Cube(NM, spectra), threads=1)
    assert (real.centre.shape, real[3:5, 7].delta_e.shape, len(real)) == ((30, 40, 3), (2,), 30)
    aimed = PAIR.forecast(colour=real.colour, target=PAIR.second.colour(spectra), threads=3)
    np.testing.assert_allclose(aimed.delta_e, real.delta_e, rtol=1e-4)
    assert np.array_equal(aimed.covariance, real.covariance)
    assert PAIR.forecast(colour=real.colour[4, 5]).centre.tolist() == real.centre[4, 5].tolist()
    many = PAIR.forecast(reflectance=0.4, target=[[40, 40, 26], [np.nan] * 3])
    assert np.isnan(many.delta_e).tolist() == [False, True]
    assert PAIR.forecast(colour=np.empty((0, 3))).contains([9, 9, 9]).shape == (0,)


def test_names_pandas_and_pickles():
    real = PAIR.forecast(reflectance="ces99")
    copy = pickle.loads(pickle.dumps(real))
    assert copy["CES15"].delta_e == real.delta_e[14] == real.to_pandas()["delta_e"][14]
    assert np.array_equal(copy.contains(real.centre + 0.4), real.contains(real.centre + 0.4))
    assert repr(copy[14]) == f"<Forecast: 95% within delta_e {real.delta_e[14]:.1f}>"
    for index in (
        pd.Index(["olive", "sky"], name="paint"),
        pd.MultiIndex.from_tuples([("a", 1), ("b", 7)], names=["maker", "lot"]),
    ):
        frame = pd.DataFrame([[50, -5, 30], [70, -5, -20]], index, ["L", "a", "b"])
        for table in (PAIR.forecast(lab=frame), PAIR.measure(colour=frame.abs() / 9 + 20)):
            assert pickle.loads(pickle.dumps(table)).to_pandas().index.equals(index)
            assert table[1].to_pandas().index.equals(index[1:])
    assert PAIR.forecast(lab=frame.set_axis(["olive", "sky"]))["sky"].colour[2] > 50


def test_surfaces_that_miss_part_of_a_channel(pair):
    chart = mm.read_reflectances("ces99")
    pair.forecast(reflectance=0.5, surfaces=mm.Spectra(chart.wavelengths[20:], chart.values[20:]))
    with pytest.warns(UserWarning, match=r"cover only 430 to 780 nm, and 1\d%"):
        pair.forecast(
            reflectance=0.5, surfaces=mm.Spectra(chart.wavelengths[50:], chart.values[50:])
        )
