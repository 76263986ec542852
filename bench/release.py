"""Speed beside an earlier release, turn about: python bench/release.py FOLDER SETS

FOLDER holds that release, as `pip install --no-deps --target FOLDER ITS_CLONE` leaves it. SETS is
the folder that narrowed.py takes. Set METAMERISM_KERNEL to compare them in one instruction set.
"""

import argparse
import json
import subprocess
import sys
import time
import warnings
from collections.abc import Callable
from functools import cache, partial
from pathlib import Path
from typing import Any

import common  # isort: skip

import numpy as np
from scipy.interpolate import CubicSpline

CASES = [("A", "grey"), ("A", "orange"), ("FL11", "grey"), ("FL11", "orange")]


PIXELS = 20_000


def tasks(mm: Any, sets: Path, lamp: str, surface: str) -> dict[str, Callable[[], object]]:
    """The calls that are timed. Where a call is for an image, `surface` plays no part."""
    from images import scattered, scene
    from narrowed import components, measured_sets
    from ratios import GREY, NM, ORANGE

    pair = mm.Mismatch("D65", lamp)
    colour = (GREY if surface == "grey" else ORANGE) @ pair.first.matrix
    colours, samples = scene(pair, PIXELS)
    targets = scattered(pair, colours, samples)
    munsell, ies = measured_sets(sets)
    few, many, fortran = components(munsell, 8), components(munsell, 20), np.asfortranarray(ies)
    fine_nm = np.linspace(380, 780, 4001)
    fine = mm.Mismatch(mm.ColourSystem("D65", wavelengths=fine_nm), lamp)
    fine_basis = CubicSpline(NM, many)(fine_nm)
    cosines = np.cos(np.outer(np.linspace(0, np.pi, len(fine_nm)), np.arange(20)))
    lines = sum(np.exp(-0.5 * ((NM - peak) / 3) ** 2) for peak in (450, 540, 610))
    under_lines = mm.Mismatch("D65", mm.Spectra(NM, lines))
    twelve = mm.Mismatch(
        np.exp(-(((NM[:, None] - np.linspace(400, 700, 12)) / 25) ** 2)), pair.second
    )
    coarse = mm.Adaptive(0.5) if hasattr(mm, "Forecast") else mm.Adaptive()

    def new(of: Any = pair, **limits: Any) -> Any:
        return mm.Mismatch(of.first, of.second, **limits)

    def body(of: Any, method: object = "adaptive", threads: int = 1) -> Any:
        return of.body(colour=colour, method=method, threads=threads)

    def contains(**limits: Any) -> Any:
        return new(**limits).contains(colours[:5000], targets[:5000], threads=1)

    return {
        "`HalfSpace(10**6)` from nothing": lambda: body(new(), mm.HalfSpace(10**6)),
        "`HalfSpace(10**6)`, a further colour": lambda: body(pair, mm.HalfSpace(10**6)),
        "`HalfSpace(10**8)`": lambda: body(new(), mm.HalfSpace(10**8)),
        "ΔE of 99 samples with a slope": lambda: new(max_slope=0.025).measure(
            reflectance="ces99", method=coarse, threads=1
        ),
        "`contains` with a slope": lambda: contains(max_slope=0.025),
        "`contains` with a basis of 8": lambda: contains(basis=few),
        "`contains` with a basis of 20": lambda: contains(basis=many),
        "`contains` with mixtures": lambda: contains(mixtures=ies),
        "`ranges`": lambda: pair.ranges(colours, threads=1),
        "`metamer` with a tolerance and targets": lambda: new(tolerance=0.5).metamer(
            colours[:2000], samples[:2000], threads=1
        ),
        "A basis of 20, at 4,001 wavelengths": lambda: body(new(fine, basis=fine_basis)),
        "20 cosines, at 4,001 wavelengths": lambda: body(new(fine, basis=cosines)),
        "A basis of 20, at 401": lambda: body(new(basis=many)),
        "A basis of 8, at 401": lambda: body(new(basis=few)),
        "4,880 mixtures, C order": lambda: body(new(mixtures=ies)),
        "4,880 mixtures, Fortran order": lambda: body(new(mixtures=fortran)),
        "`Adaptive()`": lambda: body(pair),
        "`Adaptive()` with its ΔE": lambda: body(pair).delta_e,
        "`Adaptive()` for 99 samples": lambda: pair.measure(reflectance="ces99", threads=1),
        "`Exact()` with its mesh, two threads": lambda: body(pair, "exact", 2).faces,
        "`Exact()` under three lines": lambda: body(under_lines, "exact"),
        "12 first channels, `rtol=4.9e-5`": lambda: twelve.body(
            reflectance=0.5, method=mm.Adaptive(4.9e-5), threads=1
        ),
    }


def serve(folder: str, sets: Path) -> None:
    """Times each task that standard input names. A call that takes seconds is timed once."""
    if folder:
        sys.meta_path[:] = [one for one in sys.meta_path if "editable" not in type(one).__module__]
        sys.path.insert(0, folder)
    import metamerism as mm

    assert not folder or Path(folder).resolve() in Path(mm.__file__).resolve().parents
    prepared = cache(partial(tasks, mm, sets))
    warnings.simplefilter("ignore")  # some samples are steeper than the slope
    for line in sys.stdin:
        name, case = json.loads(line)
        task = prepared(*case)[name]
        best, until = np.inf, time.perf_counter() + 0.3
        while time.perf_counter() < until:
            start = time.perf_counter()
            task()
            best = min(best, time.perf_counter() - start)
        print(best, flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder")
    parser.add_argument("sets", type=Path)
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument(
        "--only", default=[""], nargs="+", help="the tasks whose names hold one of these"
    )
    parser.add_argument("--cases", type=int, nargs="+", default=range(len(CASES)))
    parser.add_argument("--serve", action="store_true", help=argparse.SUPPRESS)
    args = parser.parse_args()
    if args.serve:
        serve(args.folder, args.sets)
        return
    import metamerism as mm

    servers = [
        subprocess.Popen(
            [sys.executable, __file__, folder, str(args.sets), "--serve"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
        )
        for folder in (args.folder, "")
    ]

    def ask(server: "subprocess.Popen[str]", name: str, case: tuple[str, str]) -> float:
        assert server.stdin and server.stdout  # noqa: PT018
        print(json.dumps([name, case]), file=server.stdin, flush=True)
        return float(server.stdout.readline())

    cases = [CASES[i] for i in args.cases]
    print(common.machine(), end="\n\n")
    print("| |", " | ".join(f"D65 → {lamp}, {surface}" for lamp, surface in cases), "|")
    print("|---" * (len(cases) + 1) + "|")
    for name in tasks(mm, args.sets, *CASES[0]):
        if any(word in name for word in args.only):
            times = [
                [[ask(one, name, case) for one in servers] for _ in range(args.rounds)]
                for case in cases
            ]
            cells = (f"{common.in_ms(new)}, {old / new:.3g}×" for old, new in np.min(times, axis=1))
            print(f"| {name} |", " | ".join(cells), "|", flush=True)
    for server in servers:
        server.communicate()


if __name__ == "__main__":
    main()
