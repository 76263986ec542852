"""Each method's speed as a ratio to its baseline in the same run: python bench/ratios.py"""

import argparse

import common  # isort: skip

import numpy as np

import baselines
import metamerism as mm

NM = np.arange(380.0, 781.0)
GREY = np.full(len(NM), 0.5)
ORANGE = 0.06 + 0.6 / (1 + np.exp((575 - NM) / 15))
BLUE = 0.06 + 0.35 * np.exp(-(((NM - 455) / 45) ** 2))
CASES = {
    "D65 → A, grey": ("D65", "A", GREY),
    "D65 → A, orange": ("D65", "A", ORANGE),
    "D65 → A, blue": ("D65", "A", BLUE),
    "D65 → FL11, grey": ("D65", "FL11", GREY),
    "FL11 → D65, orange": ("FL11", "D65", ORANGE),
}
BASELINE_OF = {
    "LP(1000)": "HiGHS",
    "Adaptive()": "HiGHS",
    "Exact(), one thread": "HiGHS",
    "Exact(), two threads": "HiGHS",
    "HalfSpace(10**6), from nothing": "NumPy and SciPy",
    "HalfSpace(10**6), each further colour": "SciPy's intersection",
}


def measure(
    first: str, second: str, reflectance: baselines.Floats, rounds: int
) -> dict[str, float]:
    pair = mm.Mismatch(first, second)
    a, b = pair.first.matrix, pair.second.matrix
    z, inside = reflectance @ a, reflectance @ b
    solid = baselines.joint_solid(a, b)

    def fresh(method: str, threads: int = 1) -> float:
        return mm.Mismatch(a, b).body(colour=z, method=method, threads=threads).volume

    # The two sides must be answering the same question.
    assert abs(baselines.lp_volume(a, b, z) / fresh("lp") - 1) < 0.02
    assert abs(baselines.slice_volume(solid, z, inside) / fresh("halfspace") - 1) < 0.1
    tasks = {
        "HiGHS": lambda: baselines.lp_volume(a, b, z),
        "LP(1000)": lambda: fresh("lp"),
        "Adaptive()": lambda: fresh("adaptive"),
        "Exact(), one thread": lambda: fresh("exact"),
        "Exact(), two threads": lambda: fresh("exact", 2),
        "NumPy and SciPy": lambda: baselines.slice_volume(baselines.joint_solid(a, b), z, inside),
        "HalfSpace(10**6), from nothing": lambda: fresh("halfspace"),
        "SciPy's intersection": lambda: baselines.slice_volume(solid, z, inside),
        "HalfSpace(10**6), each further colour": lambda: pair.body(
            colour=z, method="halfspace", threads=1
        ),
    }
    return common.best_times(tasks, rounds)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=7)
    parser.add_argument("--cases", type=int, default=len(CASES), help="only the first so many")
    args = parser.parse_args()
    times = {name: measure(*case, args.rounds) for name, case in list(CASES.items())[: args.cases]}
    print(common.machine(), end="\n\n")
    print("| |", " | ".join(times), "|")
    print("|---" * (len(times) + 1) + "|")
    for task in next(iter(times.values())):
        cells = [common.in_ms(case[task]) for case in times.values()]
        if task in BASELINE_OF:
            ratios = [case[BASELINE_OF[task]] / case[task] for case in times.values()]
            cells = [f"{cell}, **{ratio:.3g}×**" for cell, ratio in zip(cells, ratios, strict=True)]
        print("|", task if task in BASELINE_OF else f"*{task}*", "|", " | ".join(cells), "|")


if __name__ == "__main__":
    main()
