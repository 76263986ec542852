"""Where work is left out, the answer is that of doing it all."""

import numpy as np
import pytest

import metamerism as mm
from narrowed_cases import KINDS, Program, cosines, random_case
from oracles import DIRECTIONS, any_scale

NM = np.arange(380.0, 781)


@any_scale
@pytest.mark.parametrize("seed", range(2 * len(KINDS)))
def test_many_targets_are_judged_as_each_alone(seed):
    """Only a batch is given certificates. Its targets run from the middle to beyond the surface."""
    case, rng = random_case(seed), np.random.default_rng(seed)
    pair, m = case.pair, case.pair.second.matrix.shape[1]
    ends = case.extremes(rng.normal(size=(8, m)))
    middle = ends.mean(axis=0)
    shares = np.array([0, 0.3, 0.7, 0.99, 1.01, 1.5, 4, 100])[:, None, None]
    targets = case.reflectance @ pair.second.matrix + middle + shares * (ends - middle)
    found = pair.contains(case.colour, targets)
    assert found.ravel().tolist() == [pair.contains(case.colour, t) for t in targets.reshape(-1, m)]
    if np.ptp(ends, axis=0).min() > 1e-3:
        assert found[:4].all()
        assert not found[4:].any()


@pytest.mark.parametrize("bounds", [(0, 1), (0.03, 0.8)])
@pytest.mark.parametrize("slope", [0.003, 0.025])
def test_a_slope_is_kept_at_every_pixel(slope, bounds):
    """The targets lie just inside and just outside the ends of each pixel's own range of X."""
    pair = mm.Mismatch("D65", "FL11", max_slope=slope, bounds=bounds)
    greys = np.repeat(np.geomspace(0.04, 0.7, 8), 2)
    colours = np.outer(greys, pair.first.white)
    steps = np.diff(np.eye(len(NM)), axis=0)
    rows, second = np.vstack([np.eye(len(NM)), steps, pair.first.matrix.T]), pair.second.matrix
    ends = []
    for sign, colour in zip([1, -1] * 8, colours, strict=True):
        low = np.r_[bounds[0] + 0 * NM, np.full(len(steps), -slope), colour]
        high = np.r_[bounds[1] + 0 * NM, np.full(len(steps), slope), colour]
        ends.append(Program(rows, low, high).best(sign * second[:, 0]) @ second)
    flat = np.outer(greys, pair.second.white)
    targets = flat + np.array([0.2, 0.6, 0.999, 1.001, 1.2])[:, None, None] * (ends - flat)
    assert pair.contains(colours, targets).sum(axis=1).tolist() == [16, 16, 16, 0, 0]


@any_scale
@pytest.mark.parametrize("limits", [{}, {"tolerance": 0.5, "bounds": (0.02, 0.9)}])
@pytest.mark.parametrize("lamp", ["A", "FL11"])
def test_ranges_that_start_from_their_neighbours(lamp, limits):
    pair, rng = mm.Mismatch("D65", lamp, **limits), np.random.default_rng(0)
    colours = 100 * rng.random((5000, 1)) ** 3 * rng.uniform(0.3, 1, (5000, 3))
    colours[::7] = colours[0]
    found = pair.ranges(colours)
    assert 0.01 < np.isnan(found[:, 0, 0]).mean() < 0.9
    alone = [pair.ranges(colour) for colour in colours[::50]]
    assert found[::50] == pytest.approx(np.array(alone), abs=1e-9, nan_ok=True)
    assert np.array_equal(found, pair.ranges(colours, threads=1), equal_nan=True)
    (lower, upper), tolerance = limits.get("bounds", (0, 1)), limits.get("tolerance", 0)
    rows, y = np.vstack([np.eye(len(NM)), pair.first.matrix.T]), pair.second.matrix[:, 1]
    for i in np.flatnonzero(found[:, 1, 1] > 5)[:5]:
        low = np.r_[lower + 0 * NM, colours[i] - tolerance]
        program = Program(rows, low, np.r_[upper + 0 * NM, colours[i] + tolerance])
        assert found[i, 1, 1] == pytest.approx(program.best(y) @ y, abs=1e-6)


@pytest.mark.parametrize("limits", [{}, {"max_slope": 0.02}])
@pytest.mark.parametrize("grey", [0.02, 0.5])
def test_a_basis_on_a_grid_that_is_thinned_first(grey, limits):
    nm = np.linspace(380, 780, 2001)
    basis = cosines(len(nm), 12)
    pair = mm.Mismatch(mm.ColourSystem("D65", wavelengths=nm), "FL11", basis=basis, **limits)
    colour, second = grey * pair.first.white, basis.T @ pair.second.matrix
    step = np.full(len(nm) - 1, limits.get("max_slope", 5) * (nm[1] - nm[0]))
    rows = np.vstack([basis, np.diff(basis, axis=0), pair.first.matrix.T @ basis])
    program = Program(rows, np.r_[0 * nm, -step, colour], np.r_[1 + 0 * nm, step, colour])
    most = [program.best(k) @ k for k in second.T]
    assert pair.ranges(colour)[:, 1] == pytest.approx(most, abs=1e-6)

    body = pair.body(colour=colour)
    for k in DIRECTIONS[:3, :3]:
        reach = body.vertices @ k
        assert -1e-6 < program.best(second @ k) @ second @ k - reach.max() < 0.01 * np.ptp(reach)
    assert body.reflectances() @ pair.first.matrix == pytest.approx(
        np.tile(colour, (len(body.vertices), 1)), abs=1e-9
    )


@any_scale
@pytest.mark.parametrize("kind", ["mixtures", "basis", "max_slope"])
def test_surfaces_that_vary_only_where_a_channel_is_all_but_blind(kind):
    nm = NM[20:321:10]
    peaks = np.exp(-(((nm[:, None] - [450, 550, 650]) / 10) ** 2))
    first = mm.ColourSystem("E", mm.Spectra(nm, peaks), wavelengths=nm)
    red = 0.2 * (nm >= 600)
    limits = {
        "mixtures": {"mixtures": [0 * red, red]},
        "basis": {"basis": np.column_stack([red, red * (nm - 650) / 50]), "bounds": (0, red)},
        "max_slope": {"max_slope": 0.1, "bounds": (0, red)},
    }
    pair = mm.Mismatch(first, "A", **limits[kind])
    targets = np.tile([[0.5], [2]], (20, 1)) * (red @ pair.second.matrix)
    assert pair.contains(red / 2 @ first.matrix, targets).tolist() == [True, False] * 20


def test_a_small_basis_gives_no_target_off_its_span(pair):
    flat = mm.Mismatch(pair.first, pair.second, basis=cosines(len(NM), 4))
    greys = np.linspace(0.2, 0.8, 40)[:, None]
    assert flat.contains(greys * pair.first.white, greys * pair.second.white).all()
    assert not flat.contains(greys * pair.first.white, greys * pair.second.white + 1e-3).any()


@pytest.mark.parametrize(("channels", "walks"), [(3, True), (12, False)])
def test_the_walk_takes_over_later_with_more_channels(channels, walks):
    nm = NM[::4]
    first = np.exp(-(((nm[:, None] - np.linspace(420, 680, channels)) * channels / 300) ** 2))
    pair = mm.Mismatch(first, mm.ColourSystem("A", wavelengths=nm))
    lower, upper = pair.body(reflectance=0.5, method=mm.Adaptive(9e-5)).volume_bounds
    assert (upper / lower - 1 < 1e-8) == walks


def test_mixtures_in_any_memory_order(pair):
    samples = np.random.default_rng(0).random((70, 2 * len(NM)))[::-1, ::2]
    colour = samples.mean(axis=0) @ pair.first.matrix
    bodies = [
        mm.Mismatch(pair.first, pair.second, mixtures=one).body(colour=colour)
        for one in (samples, np.asfortranarray(samples), np.ascontiguousarray(samples))
    ]
    assert bodies[0].volume == bodies[1].volume == bodies[2].volume > 0
    greys = np.broadcast_to([[0.2], [0.6]], (2, len(NM)))
    body = mm.Mismatch(pair.first, pair.second, mixtures=greys).body(reflectance=0.5)
    assert body.centroid == pytest.approx(pair.second.white / 2)


@pytest.mark.parametrize("limits", [{}, {"max_slope": 0.025}, {"basis": cosines(401, 10)}])
@pytest.mark.parametrize("lamp", ["A", "FL11"])
def test_delta_e_needs_no_fine_volume(lamp, limits):
    pair = mm.Mismatch("D65", lamp, **limits)
    samples = 0.3 + 0.05 * np.random.default_rng(0).normal(size=(6, 4)) @ cosines(401, 4).T
    rough, fine, sampled = (
        pair.measure(reflectance=samples, method=method).delta_e
        for method in (mm.Adaptive(0.5), mm.Adaptive(), mm.LP(20))  # the last keeps no outline
    )
    assert rough == pytest.approx(fine, rel=5e-3)
    assert rough == pytest.approx(sampled, rel=5e-3)
