"""Error against time for every method and baseline: python bench/accuracy.py PICTURE.png"""

import argparse
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import common  # isort: skip

from matplotlib.figure import Figure

import baselines
import metamerism as mm

PAIR = mm.Mismatch("D65", "A")
A, B = PAIR.first.matrix, PAIR.second.matrix
GREY = PAIR.first.white / 2
PUBLISHED = 192.4839571842997  # Forsythe and Funt, doi 10.5281/zenodo.22683533
FLOOR = 1e-7


def ours(kind: Callable[[Any], Any]) -> Callable[[Any], float]:
    return lambda size: mm.Mismatch(A, B).body(colour=GREY, method=kind(size), threads=1).volume


def proven(rtol: float) -> float:
    return mm.Mismatch(A, B).body(colour=GREY, method=mm.Adaptive(rtol), threads=1).volume_bounds[0]


def sliced(samples: int) -> float:
    return baselines.slice_volume(baselines.joint_solid(A, B, samples), GREY, B.sum(axis=0) / 2)


RTOLS = (0.1, 0.03, 0.01, 3e-3, 1e-3, 3e-4, 1e-4)
SERIES: dict[str, tuple[Callable[[Any], float], Sequence[float], str]] = {
    "Adaptive, lower bound": (proven, RTOLS, "C0o-"),
    "Adaptive, estimate": (ours(mm.Adaptive), RTOLS, "C0.:"),
    "Exact (off the scale)": (ours(lambda _: mm.Exact()), [0], "kv"),
    "LP": (ours(mm.LP), (10**2, 10**3, 10**4, 10**5), "C1o-"),
    "LP on HiGHS": (ours(partial(mm.LP, solver="highs")), (10**2, 10**3), "C4o-"),
    "LP on OSQP": (ours(partial(mm.LP, solver="osqp")), (30, 100), "C5o-"),
    "baseline: LP on highspy": (
        partial(baselines.lp_volume, A, B, GREY),
        (10**2, 10**3, 10**4),
        "C1x--",
    ),
    "HalfSpace": (ours(mm.HalfSpace), (10**4, 10**5, 10**6, 10**7), "C2o-"),
    "baseline: NumPy and SciPy": (sliced, (10**4, 10**5, 10**6), "C2x--"),
    "FiveTransition": (ours(mm.FiveTransition), (10**3, 10**4, 10**5), "C3o-"),
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("picture")
    picture = parser.parse_args().picture
    figure = Figure(figsize=(9, 5), layout="constrained")
    ax = figure.add_subplot(xscale="log", yscale="log")
    for name, (volume, sizes, style) in SERIES.items():
        times = common.best_times({str(size): partial(volume, size) for size in sizes}, rounds=2)
        errors = [max(abs(volume(size) / PUBLISHED - 1), FLOOR) for size in sizes]
        ax.plot(list(times.values()), errors, style, label=name)
    ax.set(xlabel="seconds, one thread", ylabel="relative error in volume")
    ax.set_title(f"D65 → A, 50% grey, 1 nm\n{common.machine()}", fontsize=10)
    ax.grid(alpha=0.3)
    figure.legend(loc="outside right center")
    figure.savefig(picture, dpi=100)


if __name__ == "__main__":
    main()
