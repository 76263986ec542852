"""Indices, other channel counts and realistic surfaces."""

import itertools

import numpy as np
import pytest
import scipy.linalg
from scipy.spatial import ConvexHull, HalfspaceIntersection

import metamerism as mm
from metamerism._sources import colour_science
from oracles import METHODS, assert_metamers, name_of, reach

colour = colour_science()
DIRECTIONS = np.random.default_rng(0).normal(size=(6, 4))


def cosines(q, count):
    return np.cos(np.outer(np.linspace(0, np.pi, q), range(count)))


def assert_reach(pair, z, body, share, **constraints):
    """The body is inside the true one, and falls short by at most this share of its width."""
    for k in DIRECTIONS[:, : len(body.centroid)]:
        extents = body.vertices @ k
        shortfall = (
            reach(pair.first.matrix, pair.second.matrix, z, k, **constraints) - extents.max()
        )
        assert -1e-6 < shortfall < share * np.ptp(extents) + 1e-6


def test_index(pair):
    assert pair.body(reflectance=0.5, method="exact").index == pytest.approx(1.211928e-3, rel=1e-6)
    assert mm.Mismatch("D65", pair.second.matrix[:, [0, 0]]).body(reflectance=0.5).index == 0


@pytest.mark.parametrize("m", [1, 2, 3, 4])
def test_index_divides_by_the_sum_of_determinants(m):
    rows = np.random.default_rng(m).integers(-2, 3, size=(12, m + 1)).astype(float)
    solid = sum(abs(np.linalg.det(some)) for some in itertools.combinations(rows[:, 1:], m))
    body = mm.Mismatch(rows[:, :1], rows[:, 1:]).body(reflectance=0.5)
    assert body.index == pytest.approx(body.volume / solid)


def test_max_delta_e(pair):
    body, white = pair.body(reflectance=0.5), pair.second.white

    def lab(xyz):
        x, y, z = np.cbrt(xyz / white).T
        return np.stack([116 * y - 16, 500 * (x - y), 200 * (y - z)], axis=-1)

    for reference in (None, np.array([40.0, 45, 20])):
        centre = body.centroid if reference is None else reference
        expected = colour.delta_E(lab(centre), lab(body.vertices), "CIE 2000").max()
        with colour.domain_range_scale("100"):
            assert body.max_delta_e(reference) == pytest.approx(expected)
    raw = mm.Mismatch(
        "D65", mm.ColourSystem("A", "CIE 1931 2 Degree Standard Observer", normalise=False)
    )
    assert raw.body(reflectance=0.5).max_delta_e() == pytest.approx(body.max_delta_e(), rel=0.01)


@pytest.mark.parametrize(
    "observer", ["Nikon 5100 (NPL)", "Stockman & Sharpe 2 Degree Cone Fundamentals", None]
)
def test_max_delta_e_needs_xyz(pair, observer):
    second = mm.ColourSystem("A", observer) if observer else pair.second.matrix
    with pytest.raises(ValueError, match="needs CIE XYZ"):
        mm.Mismatch("D65", second).body(reflectance=0.5).max_delta_e()


def test_camera_index():
    assert mm.camera_index("Nikon 5100 (NPL)") == pytest.approx(0.2306, abs=1e-4)
    eye = mm.read_spectra("cie1931")
    assert (
        mm.camera_index(
            mm.Spectra(eye.wavelengths, eye.values @ [[1, 0, 2], [1, 1, 0], [0, 0.2, 1]])
        )
        == 0
    )


@pytest.mark.parametrize("channels", [[1], [0, 1]])
def test_flat_bodies_score_their_spread(channels):
    """Against covariances from random points."""
    eye, human = mm.read_spectra("cie1931")[channels], mm.ColourSystem("D65")
    body = mm.Mismatch(mm.ColourSystem("D65", eye), human).body(reflectance=0.5)
    points = np.random.default_rng(0).random((20_000, 3)) * human.white
    solid = np.cov(points[human.contains(points)].T)
    points[:, channels] = human.white[channels] / 2
    spreads = scipy.linalg.eigvalsh(np.cov(points[body.contains(points)].T), solid)
    assert mm.camera_index(eye) == pytest.approx(np.sqrt(spreads.clip(0)).mean(), rel=0.02)


def test_a_match_under_two_lights(pair):
    both = mm.Mismatch(["D65", mm.ColourSystem("FL2")], "A")
    assert np.array_equal(both.first.matrix[:, :3], pair.first.matrix)
    body = both.body(reflectance=0.5)
    assert body.volume_bounds[1] < pair.body(reflectance=0.5).volume_bounds[0]
    assert_reach(both, both.first.white / 2, body, 0.02)


@pytest.mark.parametrize(("n", "m"), [(12, 3), (8, 4), (3, 4), (3, 2), (3, 1)])
def test_other_channel_counts(n, m):
    nm = np.arange(400.0, 701, 5)
    first, second = (
        mm.ColourSystem(
            light,
            mm.Spectra(nm, np.exp(-(((nm[:, None] - np.linspace(430, 660, k)) / width) ** 2))),
            wavelengths=nm,
        )
        for light, k, width in (("D65", n, 25), ("FL2", m, 45))
    )
    pair, z = mm.Mismatch(first, second), first.colour(np.linspace(0.2, 0.6, len(nm)))
    body = pair.body(colour=z, method=mm.Adaptive(0.05))
    assert body.dimension == m
    assert_reach(pair, z, body, 0.05)
    assert_metamers(pair, z, body)
    lower, upper = body.volume_bounds
    assert (ConvexHull(body.vertices).volume if m > 1 else np.ptp(body.vertices)) == pytest.approx(
        lower
    )
    assert pair.body(colour=z, method="lp").volume <= upper
    assert pair.body(colour=z, method=mm.HalfSpace(20_000)).volume >= lower


@pytest.mark.parametrize("method", METHODS, ids=name_of)
def test_bounds_scale_the_grey_body(coarse, method):
    bounded = mm.Mismatch(coarse.first, coarse.second, bounds=(0.1, 0.9))
    body = bounded.body(reflectance=0.5, method=method)
    plain = coarse.body(reflectance=0.5, method=method)
    assert body.volume == pytest.approx(
        0.8**3 * plain.volume, rel=1e-9 if method == mm.Exact() else 0.05
    )
    assert body.contains(coarse.second.white / 2)
    assert (
        bounded.measure(reflectance=0.5, method=method).centroid.tolist() == body.centroid.tolist()
    )
    if not isinstance(method, mm.HalfSpace):
        assert_metamers(bounded, coarse.first.white / 2, body)
        assert (body.reflectances().min(), body.reflectances().max()) == pytest.approx((0.1, 0.9))
    assert bounded.body(reflectance=0.9, method=method).dimension == 0
    with pytest.raises(mm.OutsideSolidError, match=r"within the bounds gives the colour \(4"):
        bounded.body(reflectance=0.05, method=method)


def test_the_ends_of_narrow_bounds():
    pair = mm.Mismatch("D65", "A", bounds=(0.5, 0.50001))
    assert [pair.body(reflectance=grey).dimension for grey in (0.5, 0.500005, 0.50001)] == [0, 3, 0]


def test_ramps_right_at_max_slope_are_allowed():
    nm = np.arange(380, 781, 2)
    pair = mm.Mismatch(mm.ColourSystem("D65", wavelengths=nm), "A", max_slope=0.01)
    ramps = np.clip(0.5 + np.outer([1, -1], (nm - np.arange(440, 720, 10)[:, None]) * 0.01), 0, 1)
    assert pair.measure(reflectance=ramps.reshape(-1, len(nm)), method=mm.LP(4)).inside.all()


def test_a_very_dark_grey_with_a_basis():
    assert mm.Mismatch("D65", "A", basis=cosines(401, 5)).body(reflectance=1e-7).volume == 0


def test_bounds_as_spectra(coarse):
    lower, upper = np.linspace(0, 0.3, 41), np.linspace(0.6, 1, 41)
    pair = mm.Mismatch(
        coarse.first, coarse.second, bounds=(lower, mm.Spectra([380, 780], [0.6, 1]))
    )
    z = 0.4 * pair.first.white
    body = pair.body(colour=z, method="exact")
    assert_reach(pair, z, body, 0, bounds=np.column_stack([lower, upper]))
    normals, offsets = pair.halfspaces(mm.HalfSpace(20))
    products = normals @ np.hstack([pair.first.matrix, pair.second.matrix]).T
    assert offsets == pytest.approx(np.maximum(products * lower, products * upper).sum(axis=1))


@pytest.mark.parametrize("count", [3, 4, 5, 6, 7])
def test_a_basis_against_its_metamer_polytope(coarse, count):
    basis, r = cosines(41, count), 0.4 + 0.1 * cosines(41, 3)[:, 2]
    pair = mm.Mismatch(coarse.first, coarse.second, basis=basis, bounds=(0.05, 0.9))
    body = pair.body(reflectance=r)
    assert body.dimension == min(3, count - 3)
    assert body.contains(r @ pair.second.matrix)
    assert_metamers(pair, r @ pair.first.matrix, body)
    spectra = body.reflectances()
    assert spectra == pytest.approx(spectra @ basis @ np.linalg.pinv(basis), abs=1e-8)
    if count >= 6:
        blacks = basis @ scipy.linalg.null_space(pair.first.matrix.T @ basis)
        halfspaces = np.block([[blacks, r[:, None] - 0.9], [-blacks, 0.05 - r[:, None]]])
        corners = HalfspaceIntersection(halfspaces, np.zeros(count - 3)).intersections
        volume = ConvexHull(corners @ blacks.T @ pair.second.matrix).volume
        assert (
            body.volume_bounds[0] <= volume <= body.volume_bounds[1] <= 1.01 * body.volume_bounds[0]
        )
        assert (
            0.9 * volume < pair.body(reflectance=r, method=mm.LP(300)).volume <= volume * (1 + 1e-9)
        )


def test_max_slope(coarse):
    pair = mm.Mismatch(coarse.first, coarse.second, max_slope=0.01)
    z, steps = 0.3 * pair.first.white, np.diff(np.eye(41), axis=0)
    body = pair.body(colour=z, method=mm.Adaptive(0.03))
    assert np.abs(np.diff(body.reflectances())).max() == pytest.approx(0.1)
    assert_reach(pair, z, body, 0.03, A_ub=np.vstack([steps, -steps]), b_ub=np.full(80, 0.1))

    loose = mm.Mismatch(coarse.first, coarse.second, max_slope=1).body(
        colour=z, method=mm.Adaptive(0.03)
    )
    assert (
        loose.volume_bounds[0]
        < coarse.body(colour=z, method="exact").volume
        < loose.volume_bounds[1]
    )

    greys = mm.Mismatch(coarse.first, coarse.second, max_slope=0)
    table = greys.measure(colour=[z, [30, 20, 10]])
    assert table.inside.tolist() == [True, False]
    assert table.centroid[0] == pytest.approx(0.3 * pair.second.white)


@pytest.mark.parametrize("method", ["exact", "halfspace", "five-transition", mm.LP(solver="osqp")])
def test_other_methods_refuse_general_limits(method):
    with pytest.raises(ValueError, match="work with Adaptive and LP"):
        mm.Mismatch("D65", "A", max_slope=0.01).body(reflectance=0.5, method=method)
