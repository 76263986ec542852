"""Realistic surfaces: bounds, a basis, a slope, mixtures and a tolerance."""

import itertools
import pickle
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import pytest
import scipy.linalg
from scipy.spatial import ConvexHull, HalfspaceIntersection

import metamerism as mm
import narrowed_cases
from narrowed_cases import KINDS, cosines, tents
from oracles import METHODS, any_scale, assert_metamers, assert_support, hull_of, name_of

NM = np.arange(380.0, 781.0)


def pair_on(nm, first, second, observer="cie1931", **limits):
    sides = (mm.ColourSystem(light, observer, wavelengths=nm) for light in (first, second))
    return mm.Mismatch(*sides, **limits)


def every_set(q):
    samples = np.random.default_rng(0).random((40, 9)) @ tents(q, 9).T
    return [
        {"basis": cosines(q, 8)},
        {"max_slope": 0.01},
        {"basis": cosines(q, 8), "max_slope": 0.003, "bounds": (0.1, 0.9), "tolerance": 0.1},
        {"max_slope": 0.01, "bounds": (0.1, 0.9), "tolerance": [0.5, 0, 0.1]},
        {"mixtures": samples},
        {"mixtures": samples, "tolerance": 0.3},
        {"bounds": (0.1, 0.9), "tolerance": 0.3},
    ]


each_set = pytest.mark.parametrize("limits", every_set(41), ids="+".join)


@pytest.mark.parametrize("kind", range(len(KINDS)), ids=map("+".join, KINDS))
@any_scale
def test_random_bodies_against_highs(kind):
    dimensions = {narrowed_cases.check(kind + len(KINDS) * i).dimension for i in range(12)}
    assert 3 in dimensions


@each_set
def test_highs_finds_the_same_vertices(coarse, limits):
    pair = mm.Mismatch(coarse.first, coarse.second, **limits)
    z = pair.first.white / 2
    own, other = (pair.body(colour=z, method=mm.LP(40, solver=s)) for s in ("native", "highs"))
    assert other.volume == pytest.approx(own.volume, rel=1e-6)
    assert other.reflectances() @ pair.second.matrix == pytest.approx(other.vertices, abs=1e-7)
    assert np.abs(own.vertices[:, None] - other.vertices).max(axis=2).min(axis=1).max() < 1e-5


@each_set
def test_threads_batches_and_pickles_change_nothing(coarse, limits):
    pair = mm.Mismatch(coarse.first, coarse.second, **limits)
    colours = np.outer([0.5, 0.45, 3], pair.first.white)
    bodies = [pair.body(colour=z, threads=1) for z in colours[:2]]
    assert pair.body(colour=colours[0], threads=3).vertices.tolist() == bodies[0].vertices.tolist()
    table = pickle.loads(pickle.dumps(pair)).measure(colour=colours, threads=3)
    assert table.inside.tolist() == [True, True, False]
    assert table.volume[:2].tolist() == [body.volume for body in bodies]
    stored = pickle.loads(pickle.dumps(bodies[0]))
    assert stored.reflectances().tolist() == bodies[0].reflectances().tolist()


@pytest.mark.slow
def test_an_executor_gives_the_same(coarse):
    colours = np.outer([0.5, 0.45, 3], coarse.first.white)
    with ProcessPoolExecutor(2) as executor:
        for limits in every_set(41):
            pair = mm.Mismatch(coarse.first, coarse.second, **limits)
            sent = pair.measure(colour=colours, executor=executor).volume
            assert np.array_equal(sent, pair.measure(colour=colours).volume, equal_nan=True)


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
    assert_support(pair, z, body, 0, bounds=np.column_stack([lower, upper]))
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
    assert_support(pair, z, body, 0.03, A_ub=np.vstack([steps, -steps]), b_ub=np.full(80, 0.1))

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


def test_a_tight_slope_is_not_widened():
    pair = pair_on(NM[::10], "D65", "A", basis=cosines(41, 6), max_slope=1e-4)
    truth = 6.09013667821e-07
    lower, upper = pair.body(reflectance=0.5, method=mm.Adaptive(1e-7)).volume_bounds
    assert lower <= truth <= upper
    for solver in ("native", "highs"):
        assert 0.9 * truth < pair.body(reflectance=0.5, method=mm.LP(solver=solver)).volume <= truth


@pytest.mark.parametrize("light", ["D65", "FL11", "FL2"])
@pytest.mark.parametrize("slope", [1e-6, 1e-4, 1e-3, 0.01, -0.01])
@pytest.mark.parametrize("step", [1, 10])
def test_a_ramp_at_the_limit_is_a_point(light, slope, step):
    nm = NM[::step]
    ramp = np.clip(0.5 + slope * (nm - 540), 0, 1)
    pair = pair_on(nm, light, "A", max_slope=abs(slope))
    body = pair.body(reflectance=ramp)
    assert (body.dimension, body.volume_bounds) == (0, (0, 0))
    assert body.centroid == pytest.approx(ramp @ pair.second.matrix, abs=1e-3)


@pytest.mark.parametrize("slope", [1e-4, 1e-3, 0.01, -0.01])
def test_a_ramp_is_free_only_where_the_light_is_dark(slope):
    pair = mm.Mismatch("LED-B3", "A", max_slope=abs(slope))
    body = pair.body(reflectance=np.clip(0.5 + slope * (NM - 540), 0, 1))
    dark = ~pair.first.matrix.any(axis=1)
    assert body.volume == 0
    assert (np.ptp(body.vertices, axis=0) <= pair.second.matrix[dark].sum(axis=0)).all()


def test_a_straight_ramp_in_a_basis_is_a_point():
    pair = pair_on(NM, "D65", "A", basis=narrowed_cases.powers(401, 8), max_slope=1e-3)
    assert pair.body(reflectance=0.3 + 1e-3 * (NM - 380)).dimension == 0


def test_a_thin_body_of_tents():
    nm = NM[10::10]
    pair = pair_on(nm, "FL7", "LED-V1", "cie1964", basis=tents(len(nm), 9))
    z = pair.first.colour(np.clip(0.5 + 0.01 * (nm - 450), 0, 1))
    assert pair.body(colour=z).volume_bounds == pytest.approx((9.654590e-09,) * 2, rel=1e-6, abs=0)


@pytest.mark.parametrize("method", METHODS[:4], ids=name_of)
@pytest.mark.parametrize("lights", [("FL2", "FL11"), ("D65", "A"), ("LED-V1", "FL7")], ids=str)
def test_thin_bodies_contain_their_vertices_and_no_more(lights, method):
    nm = NM[::10]
    pair = pair_on(nm, *lights, "cie1964")
    for edge, width, sign in itertools.product((450, 600, 630, 660), (2, 4, 8), (1, -1)):
        body = pair.body(reflectance=0.9 / (1 + np.exp(sign * (edge - nm) / width)), method=method)
        assert body.contains(body.vertices).all()
        if body.volume > 1e-12:
            assert not body.contains(1.01 * body.vertices - 0.01 * body.centroid).any()


def test_bodies_near_black_scale_with_the_grey():
    """There the upper bound plays no part."""
    pair = mm.Mismatch("D65", "A", basis=cosines(401, 7))
    volumes = [pair.body(reflectance=grey).volume / grey**3 for grey in (1e-3, 1e-7, 1e-11)]
    assert volumes == pytest.approx([volumes[0]] * 3, rel=0.01)


def test_a_body_in_doubt_is_refused_or_nan():
    pair = mm.Mismatch("D65", "A", basis=cosines(401, 7))
    colours, method = np.outer([0.5, 1 - 1e-7, 2, 1 - 2e-7], pair.first.white), mm.Adaptive(1e-6)
    with pytest.raises(mm.NumericalError, match="raise rtol"):
        pair.body(colour=colours[1], method=method)
    with pytest.warns(RuntimeWarning, match="2 of the 4 colours.* index 1") as caught:
        table = pair.measure(colour=colours, method=method)
    assert len(caught) == 1
    assert table.inside.tolist() == [True, True, False, True]
    assert np.isnan(table.volume).tolist() == [False, True, True, True]
    with pytest.warns(RuntimeWarning, match="1 of the 1 colours"):
        assert np.isnan(pair.measure(colour=colours[1], method=method, threads=3).volume)


def test_a_failure_of_another_solver_is_nan(coarse, monkeypatch):
    def fail(self, cost):
        raise mm.NumericalError("no")

    monkeypatch.setattr("metamerism._engine.highs.Highs.maximise", fail)
    with pytest.warns(RuntimeWarning, match="1 of the 2 colours"):
        table = coarse.measure(reflectance=[[0.5] * 41, [0] * 41], method=mm.LP(solver="highs"))
    assert np.array_equal(table.volume, [np.nan, 0], equal_nan=True)


@pytest.mark.parametrize(("light", "volume"), [("A", 0.06005908), ("FL11", 1.8945487)])
def test_mixtures_of_ces99(light, volume):
    pair = mm.Mismatch("D65", light, mixtures="ces99")
    body = pair.body(colour=pair.first.white / 2, method="exact")
    assert body.volume_bounds == (body.volume, body.volume)
    assert body.volume == pytest.approx(volume, rel=1e-7)
    assert_metamers(pair, pair.first.white / 2, body)


def test_mixtures_against_brute_force(coarse):
    """A vertex mixes four samples at most."""
    samples = mm.read_reflectances("ces99").values[::10, ::7].T
    pair = mm.Mismatch(coarse.first, coarse.second, mixtures=samples)
    first, second = np.c_[samples @ pair.first.matrix, np.ones(15)], samples @ pair.second.matrix
    points = []
    for four in map(list, itertools.combinations(range(15), 4)):
        weights = np.linalg.solve(first[four].T, first.mean(axis=0))
        points += [weights @ second[four]] if weights.min() >= 0 else []
    _, volume, corners = hull_of(np.array(points))
    body = pair.body(reflectance=samples.mean(axis=0), method="exact")
    assert (body.volume, len(body.vertices)) == pytest.approx((volume, len(corners)), rel=1e-8)


@pytest.mark.parametrize(("count", "dimension"), [(1, 0), (2, 0), (4, 0), (5, 1), (6, 2), (7, 3)])
def test_few_and_repeated_samples(count, dimension):
    samples = mm.read_reflectances("ces99").values[:, : 13 * count : 13].T
    pair = mm.Mismatch("D65", "A", mixtures=np.tile(samples, (3, 1)))
    assert pair.body(reflectance=samples.mean(axis=0)).dimension == dimension


def test_the_most_mixtures(coarse):
    samples = np.random.default_rng(0).random((200_001, 41))
    with pytest.raises(ValueError, match="at most 200000"):
        mm.Mismatch(coarse.first, coarse.second, mixtures=samples)
    pair = mm.Mismatch(coarse.first, coarse.second, mixtures=samples[1:])
    assert pair.body(reflectance=samples[-1], method=mm.LP(9)).dimension == 3


@pytest.mark.parametrize("kind", ["mixtures", "basis"])
def test_samples_that_cover_little_of_the_range_warn(kind):
    infrared = mm.Spectra([700, 850, 1000], [[0.1, 0.5], [0.2, 0.4], [0.3, 0.3]])
    with pytest.warns(UserWarning, match="covers only 700 to 1000 nm"):
        mm.Mismatch("D65", "A", **{kind: infrared})


def test_mixtures_are_copied(coarse):
    samples = np.random.default_rng(0).random((30, 41))
    pair = mm.Mismatch(coarse.first, coarse.second, mixtures=samples)
    z = samples.mean(axis=0) @ pair.first.matrix
    samples[:] = 0
    assert_metamers(pair, z, pickle.loads(pickle.dumps(pair)).body(colour=z))


def test_tolerance():
    pair = mm.Mismatch("D65", "A", tolerance=0.5)
    lower, upper = pair.body(reflectance=0.5, method=mm.Adaptive(2e-4)).volume_bounds
    assert 363.68 < lower < upper < 363.97
    assert pair.body(colour=[95.047, 100, 108.883]).dimension == 3  # just outside the solid


@pytest.mark.parametrize("method", [*METHODS[:3], METHODS[5]], ids=name_of)
def test_a_tolerance_under_the_same_light_is_a_box(coarse, method):
    pair = mm.Mismatch(coarse.first, coarse.first, tolerance=[0.5, 1, 1.5])
    body = pair.body(reflectance=0.5, method=method)
    assert body.volume == pytest.approx(6)
    assert body.reflectances() @ pair.second.matrix == pytest.approx(body.vertices)
    assert pair.body(reflectance=0.5, method=mm.HalfSpace(20_000)).contains(body.vertices).all()


def test_halfspaces_take_in_the_tolerance(coarse):
    pair = mm.Mismatch(coarse.first, coarse.second, tolerance=2)
    normals, offsets = pair.halfspaces(mm.HalfSpace(20))
    solid = np.maximum(normals @ np.c_[pair.first.matrix, pair.second.matrix].T, 0).sum(axis=1)
    assert offsets == pytest.approx(solid + 2 * np.abs(normals[:, :3]).sum(axis=1))


def test_a_narrowed_solid_has_no_halfspaces():
    with pytest.raises(ValueError, match="no half-spaces in closed form"):
        mm.Mismatch("D65", "A", mixtures="ces99").halfspaces()


def test_a_basis_that_narrows_nothing_warns(coarse):
    samples = np.random.default_rng(0).random((41, 50))
    with pytest.warns(UserWarning, match="narrows nothing") as caught:
        pair = mm.Mismatch(coarse.first, coarse.second, basis=samples)
    assert caught[0].filename == __file__
    assert pair.body(reflectance=0.5).volume == coarse.body(reflectance=0.5).volume
    with pytest.warns(UserWarning, match="every reflectance on 41 wavelengths"):
        mm.Mismatch("D65", "A", basis=mm.Spectra(NM[::10], samples))
    with pytest.warns(UserWarning, match="every reflectance on 81 wavelengths"):
        mm.Mismatch("D65", "A", basis="ces99")
    mm.Mismatch(coarse.first, coarse.second, basis=np.tile(samples[:, :9], 6))


@pytest.mark.parametrize(
    ("limits", "fine"),
    [
        ({"bounds": (0.3, 0.7)}, np.full(401, 0.3)),
        ({"max_slope": 0.01}, np.clip(0.3 + 0.01 * (NM - 500), 0.3, 0.6)),
        ({"basis": cosines(401, 8)}, 0.5 + 0.2 * cosines(401, 8)[:, 7]),
        ({"mixtures": "ces99"}, None),
    ],
    ids=lambda value: "+".join(value) if isinstance(value, dict) else "",
)
def test_a_reflectance_that_is_not_allowed_warns(limits, fine):
    pair, method = mm.Mismatch("D65", "A", **limits), mm.LP(5)
    fine = mm.read_reflectances("ces99").values.mean(axis=1) if fine is None else fine
    spiky = np.where(NM == 381, 1, fine)
    pair.body(reflectance=fine, method=method)
    pair.body(colour=pair.first.colour(spiky), method=method)
    with pytest.warns(UserWarning, match=f"not itself allowed by {next(iter(limits))}") as caught:
        pair.body(reflectance=spiky, method=method)
    assert caught[0].filename == __file__
    spectra = mm.Spectra(NM, np.c_[fine, spiky, spiky], ["a", "b", "c"])
    with pytest.warns(UserWarning, match="the first is 'b'") as caught:
        pair.measure(reflectance=spectra, method=method)
    assert len(caught) == 1


def test_any_mean_of_the_samples_is_allowed():
    samples, rng = mm.read_reflectances("ces99").values.T, np.random.default_rng(0)
    pair = mm.Mismatch("D65", "A", mixtures=samples)
    weights = rng.random((30, 99)) ** np.repeat([1, 10, 100], 10)[:, None]
    means = weights @ samples / weights.sum(axis=1, keepdims=True)
    assert pair.measure(reflectance=np.r_[means, samples], method=mm.LP(5)).inside.all()
    with pytest.warns(UserWarning, match="not itself allowed"):
        pair.body(reflectance=means[0] + 1e-4 * np.sin(NM), method=mm.LP(5))


@pytest.mark.parametrize(
    ("limits", "words"),
    [
        ({"bounds": (0.2, 0.8)}, "within the bounds"),
        ({"max_slope": 1e-3}, "within max_slope"),
        ({"basis": cosines(401, 3), "bounds": (0, 0.9)}, "within the bounds and the basis"),
        ({"mixtures": "ces99", "tolerance": 0.1}, "among the mixtures"),
    ],
)
def test_an_error_says_whether_the_narrowing_is_the_cause(limits, words):
    pair = mm.Mismatch("D65", "A", **limits)
    green = pair.first.colour(np.where(np.abs(NM - 530) < 25, 0.95, 0.01))
    with pytest.raises(mm.OutsideSolidError, match=f"{words} gives the colour .* though other"):
        pair.body(colour=green)
    with pytest.raises(mm.OutsideSolidError, match="outside the first system's colour solid"):
        pair.body(colour=2 * pair.first.white)


def test_bounds_that_the_slope_cannot_follow_allow_nothing():
    bounds = np.where(NM == 500, 0.9, 0), np.where(NM == 510, 0.1, 1)
    for basis in (None, cosines(401, 30)):
        pair = mm.Mismatch("D65", "A", bounds=bounds, max_slope=0.01, basis=basis)
        assert not pair.measure(colour=pair.first.white / 2).inside


GREYS = np.full((3, 401), 0.5)


@pytest.mark.parametrize(
    ("limits", "method", "words"),
    [
        ({"mixtures": GREYS, "max_slope": 1}, "lp", "cannot be combined"),
        ({"mixtures": GREYS, "bounds": (0, 0.9)}, "lp", "cannot be combined"),
        ({"mixtures": GREYS, "basis": GREYS.T}, "lp", "cannot be combined"),
        ({"mixtures": GREYS.T}, "lp", r"shape \(k, 401\)"),
        ({"mixtures": GREYS[:0]}, "lp", r"shape \(k, 401\)"),
        ({"mixtures": 100 * GREYS}, "lp", "divide percent by 100"),
        ({"mixtures": np.where(NM == 780, np.nan, GREYS)}, "lp", "NaN or infinity"),
        ({"mixtures": GREYS}, "halfspace", "work with Adaptive, LP and Exact"),
        ({"mixtures": GREYS}, mm.LP(solver="osqp"), "not with OSQP"),
        ({"tolerance": -1}, "lp", "tolerance must be a number from 0 up"),
        ({"tolerance": [1, 2]}, "lp", "or 3 of them"),
        ({"tolerance": np.inf}, "lp", "must be finite"),
        ({"tolerance": 1}, "five-transition", "takes no tolerance"),
    ],
)
def test_bad_limits(limits, method, words):
    with pytest.raises(ValueError, match=words):
        mm.Mismatch("D65", "A", **limits).body(reflectance=0.5, method=method)


def test_a_slope_on_an_uneven_grid():
    nm = np.r_[400:550:5, 550:701:15]
    pair = mm.Mismatch(mm.ColourSystem("D65", wavelengths=nm), "A", max_slope=0.004)
    slopes = np.abs(np.diff(pair.body(reflectance=0.5).reflectances())) / np.diff(nm)
    assert slopes.max(axis=0) == pytest.approx(0.004)
