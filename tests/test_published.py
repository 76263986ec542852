"""Against the volumes of Forsythe and Funt, doi 10.5281/zenodo.22683533."""

import pytest

import metamerism as mm
import published
import sweep

GREY = 192.4839571842997
D65_TO_A = [  # observer, band in nm, grey, volume
    ("cie1931", 10, 0.5, 161.97295874217),
    ("cie1931", 5, 0.5, 185.9594079970465),
    ("cie1931", 2, 0.5, 191.7008166616067),
    ("cie1931", 1, 0.5, GREY),
    ("cie1931", 1, 0.1, 14.62929711612967),
    ("cie1931", 1, 0.3, 124.3960535941767),
    ("cie1931", 1, 0.7, 124.3960535941731),
    ("cie1931", 1, 0.9, 14.62929711610691),
    ("cie1964", 1, 0.5, 142.7530997197775),
    ("cie1964", 1, 0.2, 50.1206166206341),
    ("cie2015-2", 10, 0.5, 156.1990661469283),
    ("cie2015-2", 1, 0.5, 180.2240764163954),
    ("cie2015-10", 1, 0.5, 148.5289635226385),
]


def check(pair, grey, volume):
    body = pair.body(reflectance=grey)
    lower, upper = body.volume_bounds
    assert lower <= volume <= upper <= 1.01 * lower
    assert body.volume == pytest.approx(volume, rel=2e-3)
    exact = pair.body(reflectance=grey, method="exact")
    assert exact.volume == pytest.approx(volume, rel=1e-9)
    assert exact.volume_bounds == (exact.volume, exact.volume)


@pytest.mark.parametrize(("observer", "band", "grey", "volume"), D65_TO_A)
def test_built_in_tables(observer, band, grey, volume):
    sides = (
        published.banded(mm.ColourSystem(light, observer).matrix, band) for light in ("D65", "A")
    )
    check(mm.Mismatch(*sides), grey, volume)


@pytest.mark.parametrize(("observer", "light", "band", "grey", "volume"), published.cases())
def test_cie_tables(observer, light, band, grey, volume):
    check(
        mm.Mismatch(*(published.system(observer, name, band) for name in ("D65", light))),
        grey,
        volume,
    )


def test_sampling_methods_come_close(pair):
    inner = pair.body(reflectance=0.5, method=mm.LP(1000))
    outer = pair.body(reflectance=0.5, method=mm.HalfSpace(10**6))
    assert 0.975 * GREY < inner.volume < GREY < outer.volume < 1.04 * GREY
    assert inner.volume_bounds == (inner.volume, float("inf"))
    assert outer.volume_bounds == (0, outer.volume)


@pytest.mark.parametrize("seed", range(3, len(sweep.PAIRS), 29))
@pytest.mark.slow
def test_a_sample_of_the_sweep(seed):
    if published.CIE.is_dir():
        pair = sweep.pair_of(*sweep.PAIRS[seed])
    else:
        pair = mm.Mismatch("D65", f"FL{1 + seed % 12}")
    assert sweep.check(pair, seed, greys=[0.2], colours=1)[0] == 3
