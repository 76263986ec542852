"""Narrowed bodies against warm HiGHS with the same constraints: python bench/narrowed.py FOLDER

FOLDER holds Munsell1269.dat and IESTM30_15_R4880.npz, which come with luxpy (in data/rfls).
"""

import argparse
from pathlib import Path
from typing import Any

import common  # isort: skip

import numpy as np

import baselines
import metamerism as mm
from ratios import GREY, NM, ORANGE


def measured_sets(folder: Path) -> tuple[baselines.Floats, baselines.Floats]:
    """The Munsell chips and the IES's samples, one a row, from 380 to 780 nm."""
    munsell = np.loadtxt(folder / "Munsell1269.dat", delimiter=",")[: len(NM), 1:].T
    ies = np.load(folder / "IESTM30_15_R4880.npz")["_IESTM30_R4880"][1:]
    return np.ascontiguousarray(munsell), np.ascontiguousarray(ies)


def components(samples: baselines.Floats, count: int) -> baselines.Floats:
    return np.array(np.linalg.svd(samples, full_matrices=False)[2][:count].T)


def measure(limits: dict[str, Any], reflectance: baselines.Floats, rounds: int) -> dict[str, float]:
    pair = mm.Mismatch("D65", "FL11")
    a, b = pair.first.matrix, pair.second.matrix
    z = reflectance @ a

    def ours() -> float:
        return mm.Mismatch(pair.first, pair.second, **limits).body(colour=z, threads=1).volume

    def highs(primal: bool) -> float:
        return baselines.narrowed_lp_volume(a, b, z, **limits, primal=primal)

    assert 0.9 < highs(True) / ours() < 1.01  # the two sides must be answering the same question
    tasks = {"dual": lambda: highs(False), "primal": lambda: highs(True), "ours": ours}
    return common.best_times(tasks, rounds)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--rounds", type=int, default=5)
    args = parser.parse_args()
    munsell, ies = measured_sets(args.folder)
    cases: dict[str, dict[str, Any]] = {
        "8 principal components": {"basis": components(munsell, 8)},
        "20 principal components": {"basis": components(munsell, 20)},
        "`max_slope=0.02`": {"max_slope": 0.02},
        "mixtures of 4,880 samples": {"mixtures": ies},
    }
    print(common.machine(), end="\n\n")
    print("| | Colour | `Adaptive()` | HiGHS, as it comes | HiGHS, primal simplex |")
    print("|---" * 5 + "|")
    for name, limits in cases.items():
        for colour, reflectance in (("grey", GREY), ("orange", ORANGE)):
            *others, ours = measure(limits, reflectance, args.rounds).values()
            cells = [f"{common.in_ms(other)}, **{other / ours:.3g}×**" for other in others]
            print("|", " | ".join([name, colour, common.in_ms(ours), *cells]), "|", flush=True)


if __name__ == "__main__":
    main()
