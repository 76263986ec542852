"""Time and peak memory at the usual sizes and at ten times them: python bench/scale.py

Each row runs in a process of its own, on Linux.
"""

import subprocess
import sys
import tempfile
from pathlib import Path

import common  # isort: skip

import numpy as np

import metamerism as mm

PROGRAM = """
import re, time
import numpy as np, metamerism as mm
pair = mm.Mismatch(mm.ColourSystem("D65", wavelengths=np.linspace(380, 780, {q})), "A")
colours = np.linspace(0.1, 0.9, 10**4)[:, None] * pair.first.white
def body(method):
    return pair.body(reflectance=0.5, method=method, threads=1)
start = time.perf_counter()
{call}
print(time.perf_counter() - start, re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1])
"""
ROWS = [
    (
        "`Adaptive()`, 401 and 4,001 wavelengths",
        (401, "body('adaptive')"),
        (4001, "body('adaptive')"),
    ),
    ("`LP(1000)`, 401 and 4,001 wavelengths", (401, "body('lp')"), (4001, "body('lp')")),
    (
        "`HalfSpace()`, 401 and 4,001 wavelengths",
        (401, "body('halfspace')"),
        (4001, "body('halfspace')"),
    ),
    (
        "`Exact()`, 401 and 2,000 wavelengths (its limit)",
        (401, "body('exact')"),
        (2000, "body('exact')"),
    ),
    (
        "`Exact()` and its mesh, 401 and 801 wavelengths",
        *[(q, "body('exact').faces") for q in (401, 801)],
    ),
    ("`LP`, 10³ and 10⁴ samples", (401, "body('lp')"), (401, "body(mm.LP(10**4))")),
    ("`HalfSpace`, 10⁶ and 10⁷ samples", *[(401, f"body(mm.HalfSpace(10**{p}))") for p in (6, 7)]),
    ("`HalfSpace`, 10⁸ and 10⁹ samples", *[(401, f"body(mm.HalfSpace(10**{p}))") for p in (8, 9)]),
    (
        "`measure`, 10³ and 10⁴ colours",
        *[(401, f"pair.measure(colour=colours[::{k}], threads=1)") for k in (10, 1)],
    ),
    (
        "`contains`, 10⁵ and 10⁶ colours",
        *[
            (401, f"pair.first.contains(100 * np.random.rand(10**{p}, 3), threads=1)")
            for p in (5, 6)
        ],
    ),
]
FIRST_BODY = """
import time
start = time.perf_counter()
import metamerism as mm
mm.Mismatch("D65", "A").body(reflectance=0.5)
print(time.perf_counter() - start)
"""


def run(program: str) -> list[float]:
    output = subprocess.run([sys.executable, "-c", program], check=True, capture_output=True)
    return [float(word) for word in output.stdout.split()]


def cell(q: int, call: str) -> str:
    runs = [run(PROGRAM.format(q=q, call=call))]
    while len(runs) < 5 and sum(seconds for seconds, _ in runs) < 3:
        runs.append(run(PROGRAM.format(q=q, call=call)))
    seconds, kilobytes = min(runs)
    return f"{common.in_ms(seconds)}, {kilobytes / 1000:,.0f} MB"


def reading(count: int) -> str:
    rng = np.random.default_rng(0)
    lines = [",".join(f"{value:.3f}" for value in row) for row in rng.random((100, 401))]
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "chips.csv"
        with path.open("w") as file:
            print("name", *range(380, 781), sep=",", file=file)
            file.writelines(f"chip {i},{lines[i % 100]}\n" for i in range(count))
        return cell(401, f"mm.read_reflectances({str(path)!r})")


def main() -> None:
    print(common.machine(), end="\n\n")
    print("| | Smaller | Larger |\n|---|---|---|")
    for name, *cases in ROWS:
        print("|", name, "|", " | ".join(cell(*case) for case in cases), "|", flush=True)
    print("| Reading 10⁴ and 10⁵ spectra from CSV |", reading(10**4), "|", reading(10**5), "|\n")

    pair = mm.Mismatch("D65", "A")
    colours = np.linspace(0.1, 0.9, 200)[:, None] * pair.first.white
    times = common.best_times(
        {
            "one": lambda: pair.measure(colour=colours, threads=1),
            "two": lambda: pair.measure(colour=colours, threads=2),
            "pair": lambda: mm.Mismatch(pair.first.matrix, pair.second.matrix),
        },
        rounds=7,
    )
    print(f"measure on two threads: {times['one'] / times['two']:.2f} times as fast as on one")
    print("a pair from arrays:", common.in_ms(times["pair"]))
    print("import and the first body:", common.in_ms(min(run(FIRST_BODY)[0] for _ in range(9))))


if __name__ == "__main__":
    main()
