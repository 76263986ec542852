"""Exact bodies for 4 observers and 38 second lights, on the CIE's tables: python tests/sweep.py

Each must close and lie within Adaptive's bounds, and greys g and 1 - g must agree.
"""

import itertools
import sys

import numpy as np

import metamerism as mm
import published

PAIRS = list(itertools.product(published.OBSERVERS, published.LIGHTS))


def check(pair, seed, greys=(0.5, 0.2, 0.01), colours=2):
    """Returns the number of bodies and the largest disagreement between mirrored greys."""
    rng, q = np.random.default_rng(seed), len(pair.first.matrix)
    chips = [np.interp(range(q), np.linspace(0, q, 7), rng.random(7) ** 2) for _ in range(colours)]
    levels = sorted({*greys, *(1 - grey for grey in greys)})
    reflectances = np.vstack([np.outer(levels, np.ones(q)), *chips])
    exact = pair.measure(reflectance=reflectances, method="exact").volume
    lower, upper = pair.measure(reflectance=reflectances, method=mm.Adaptive(2e-3)).volume_bounds.T
    assert ((lower <= exact) & (exact <= upper)).all()
    disagreement = np.abs(exact[: len(levels)] / exact[: len(levels)][::-1] - 1).max()
    assert disagreement < 1e-9
    return len(exact), disagreement


def pair_of(observer, light):
    return mm.Mismatch(published.system(observer, "D65"), published.system(observer, light))


if __name__ == "__main__":
    if not published.CIE.is_dir():
        sys.exit("Set METAMERISM_REFERENCE to the folder of the CIE's tables; see published.py.")
    results = []
    for seed, case in enumerate(PAIRS):
        results.append(check(pair_of(*case), seed))
        print(*case, f"{results[-1][1]:.1e}", flush=True)
    counts, disagreements = zip(*results, strict=True)
    print(f"{sum(counts)} bodies; mirrored greys agree to {max(disagreements):.1e}")
