"""Random narrowed problems, and their bodies by HiGHS and SciPy's Qhull alone.

python tests/narrowed_cases.py FIRST LAST runs those seeds, for more than the tests have time for.
"""

import sys
import traceback
from dataclasses import dataclass

import highspy
import numpy as np
from scipy.optimize import nnls
from scipy.sparse import csr_array
from scipy.spatial import ConvexHull

import metamerism as mm

KINDS = [
    (*sets, *extras)
    for sets in [("basis",), ("slope",), ("basis", "slope"), ("mixtures",), ()]
    for extras in [(), ("tolerance",), ("bounds",), ("bounds", "tolerance")]
    if sets + extras and not ("mixtures" in sets and "bounds" in extras)
]
LIGHTS = ["D65", "A", "FL2", "FL7", "FL11", "LED-B3", "LED-V1", "LED-RGB1"]
DEPTHS = [1, 1, 1e-2, 1e-4, 1e-6, 0]  # how far a colour is from the edge, towards the middle


def cosines(q, count):
    return np.cos(np.outer(np.linspace(0, np.pi, q), range(count)))


def tents(q, count):
    knots = np.linspace(0, q - 1, count)
    return np.column_stack([np.interp(range(q), knots, top) for top in np.eye(count)])


def powers(q, count):
    return np.vander(np.linspace(-1, 1, q), count)


class Program:
    """Maximise over low <= rows @ x <= high."""

    def __init__(self, rows, low, high):
        self.model, count = highspy.Highs(), rows.shape[1]
        self.model.setOptionValue("output_flag", False)
        self.model.setOptionValue("small_matrix_value", 1e-12)
        for kind in ("primal", "dual"):
            self.model.setOptionValue(f"{kind}_feasibility_tolerance", 1e-10)
        self.model.addVars(count, np.full(count, -np.inf), np.full(count, np.inf))
        rows = csr_array(rows)
        self.model.addRows(len(low), low, high, rows.nnz, rows.indptr, rows.indices, rows.data)

    def best(self, cost):
        self.model.changeColsCost(len(cost), np.arange(len(cost)), -cost / np.abs(cost).max())
        for strategy in (1, 4, 1):
            self.model.setOptionValue("simplex_strategy", strategy)
            self.model.run()
            if self.model.getModelStatus() == highspy.HighsModelStatus.kOptimal:
                return np.array(self.model.getSolution().col_value)
            self.model.clearSolver()
        raise AssertionError("HiGHS failed")


@dataclass
class Case:
    """The reflectances are spectra @ x, for low <= rows @ x <= high. `x` is one of them."""

    pair: mm.Mismatch
    limits: dict
    spectra: np.ndarray
    rows: np.ndarray
    low: np.ndarray
    high: np.ndarray
    x: np.ndarray
    depth: float

    @property
    def reflectance(self):
        return self.spectra @ self.x

    @property
    def colour(self):
        return self.reflectance @ self.pair.first.matrix

    def extremes(self, directions):
        """Less the second colour of `x`. Working from there keeps a tiny body's digits."""
        zoom = max(self.depth, np.max(self.limits.get("tolerance", 0)) / 100) or 1
        first = self.pair.first.matrix.T @ self.spectra
        second = self.pair.second.matrix.T @ self.spectra
        tolerance, values = self.limits.get("tolerance", 0) + 0 * self.colour, self.rows @ self.x
        low, high = np.minimum(self.low - values, 0), np.maximum(self.high - values, 0)
        fixed = self.low == self.high
        program = Program(
            np.vstack([self.rows, first]),
            np.concatenate([np.where(fixed, 0, low), -tolerance]) / zoom,
            np.concatenate([np.where(fixed, 0, high), tolerance]) / zoom,
        )
        return zoom * np.array([second @ program.best(k @ second) for k in directions])


def random_case(seed):
    rng = np.random.default_rng(seed)
    kind = KINDS[seed % len(KINDS)]
    nm = np.arange(390, 781, rng.choice([10, 10, 15, 30]))
    q, observer = len(nm), rng.choice(["cie1931", "cie1964"])
    lights = rng.permutation(LIGHTS)
    first, other, second = (mm.ColourSystem(x, observer, wavelengths=nm) for x in lights[:3])
    sides = [first, first, first, first.matrix[:, 1:], np.c_[first.matrix, other.matrix[:, 0]]]
    first = sides[rng.integers(len(sides))]
    if isinstance(first, mm.ColourSystem) and rng.random() < 0.3:
        first, second = first, second.matrix[:, : rng.integers(1, 3)]

    limits, spectra, middle = {}, np.eye(q), np.full(q, 0.4)
    lower, upper = np.zeros(q), np.ones(q)
    if "bounds" in kind:
        lower, upper = (
            rng.uniform(0, 0.3, (q, 1))[:, 0] * rng.integers(2),
            rng.uniform(0.5, 1) * upper,
        )
        limits["bounds"] = lower, upper
    if "basis" in kind:
        shape = [cosines, tents, powers][rng.integers(3)]
        limits["basis"] = shape(q, rng.integers(7, 11))
        spectra = np.linalg.qr(limits["basis"])[0]
        middle = middle @ spectra
    rows, low, high = spectra, lower, upper
    if "slope" in kind:
        limits["max_slope"] = 10 ** rng.uniform(-5, -1.5)
        steps = limits["max_slope"] * np.diff(nm)
        rows, low, high = (
            np.r_[rows, np.diff(spectra, axis=0)],
            np.r_[low, -steps],
            np.r_[high, steps],
        )
    if "mixtures" in kind:
        count = rng.choice([9, 30, 150])
        knots = (
            rng.integers(3, size=(count, 9)) / 2 if rng.random() < 0.3 else rng.random((count, 9))
        )
        limits["mixtures"] = knots @ tents(q, 9).T
        spectra, middle = limits["mixtures"].T, np.full(count, 1 / count)
        rows = np.r_[np.eye(count), np.ones((1, count))]
        low, high = np.r_[np.zeros(count), 1], np.ones(count + 1)
    if "tolerance" in kind:
        n = len(mm.Mismatch(first, second).first.white)
        limits["tolerance"] = 10 ** rng.uniform(-5, 0.5) * (rng.random(n) < 0.8)

    pair = mm.Mismatch(first, second, **limits)
    outward = pair.first.matrix @ rng.normal(size=len(pair.first.white))
    edge, depth = Program(rows, low, high).best(outward @ spectra), rng.choice(DEPTHS)
    share = depth * rng.uniform(0.3, 1)
    return Case(pair, limits, spectra, rows, low, high, edge + share * (middle - edge), depth)


def assert_allowed(case, body, miss=1e-11):
    """Each vertex has a reflectance within the limits, which gives the colour and the vertex."""
    limits, pair = case.limits, case.pair
    chosen = np.arange(len(body.vertices))[:: 1 + len(body.vertices) // 100]
    r = body.reflectances(chosen)
    lower, upper = limits.get("bounds", (0, 1))
    assert (np.maximum(lower - r, r - upper) <= miss).all()
    if "max_slope" in limits:
        assert (
            np.abs(np.diff(r)) <= limits["max_slope"] * np.diff(pair.first.wavelengths) + miss
        ).all()
    if "basis" in limits:
        assert np.abs(r @ case.spectra @ case.spectra.T - r).max() <= miss
    if "mixtures" in limits:
        columns = np.vstack([case.spectra, np.ones(case.spectra.shape[1])])
        assert max(nnls(columns, np.append(one, 1))[1] for one in r[:5]) <= 1e-9
    off = np.abs(r @ pair.first.matrix - case.colour)
    assert (off <= limits.get("tolerance", 0) + 100 * miss).all()
    assert np.abs(r @ pair.second.matrix - body.vertices[chosen]).max() <= 1000 * miss


def check(seed):
    """The bounds hold what HiGHS finds along the normals of the faces, from within and without."""
    case = random_case(seed)
    pair, own = case.pair, case.reflectance @ case.pair.second.matrix
    m = len(own)
    body = pair.body(colour=case.colour, method=mm.Adaptive(0.02))
    assert_allowed(case, body)
    assert body.contains(body.vertices).all()
    if body.dimension < m:
        directions = np.r_[np.eye(m), -np.eye(m), body.equations[-6:, :-1]]
        found = (case.extremes(directions) * directions).sum(axis=1)
        ours = ((body.vertices - own) @ directions.T).max(axis=0)
        size = np.ptp(body.vertices, axis=0).max()
        assert np.abs(found - ours).max() <= 1e-6 + 1e-3 * size  # HiGHS is rough at the very edge
        return body
    lower, upper = body.volume_bounds
    assert 0 < lower <= body.volume <= upper <= 1.02 * lower
    if case.depth == 0 and "tolerance" not in case.limits:
        return body

    vertices, normals = body.vertices - own, body.equations[:, :-1]
    points = case.extremes(normals)
    gaps = (points * normals).sum(axis=1) - (vertices[body.faces[:, 0]] * normals).sum(axis=1)
    heights = ((vertices[body.faces[:, 0]] - (body.centroid - own)) * normals).sum(axis=1)
    # The vertices themselves are rounded to about 1e-14, however thin the body.
    rounding = 1e-6 + 1e-12 / heights.min()
    assert (gaps / heights).min() > -10 * rounding
    axes = np.linalg.svd(vertices - vertices.mean(axis=0), full_matrices=False)
    rounded = np.vstack([points, vertices]) @ axes[2].T / axes[1]
    inner = (ConvexHull(rounded, qhull_options="QJ").volume if m > 1 else np.ptp(rounded)) * axes[
        1
    ].prod()
    assert lower * (1 - rounding) <= inner <= upper * (1 + rounding)

    sampled = pair.body(colour=case.colour, method=mm.LP(30))
    assert_allowed(case, sampled)
    assert sampled.volume_bounds[0] <= upper
    if "basis" not in case.limits and "max_slope" not in case.limits:
        assert lower <= pair.body(colour=case.colour, method="exact").volume <= upper
    return body


if __name__ == "__main__":
    failed = 0
    for number in range(int(sys.argv[1]), int(sys.argv[2])):
        try:
            check(number)
        except (AssertionError, ValueError, RuntimeError) as error:
            where = traceback.extract_tb(error.__traceback__)[1].line
            print(
                number,
                KINDS[number % len(KINDS)],
                random_case(number).depth,
                where,
                error,
                flush=True,
            )
            failed += 1
    sys.exit(f"{failed} failed" if failed else None)
