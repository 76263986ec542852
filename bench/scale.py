"""Time and peak memory at the usual sizes and at ten times them: python bench/scale.py

Each row runs in a process of its own, on Linux.
"""

import subprocess
import sys

import common  # isort: skip

import numpy as np

import metamerism as mm

PROGRAM = """
import re, time
import numpy as np, metamerism as mm
pair = mm.Mismatch(mm.ColourSystem("D65", wavelengths=np.linspace(380, 780, {q})), "A")
def greys(count):
    return np.linspace(0.1, 0.9, count)[:, None] * pair.first.white
def anywhere(count):
    return np.random.default_rng(0).random((count, 3)) * pair.first.white
def body(method):
    return pair.body(reflectance=0.5, method=method, threads=1)
start = time.perf_counter()
{call}
print(time.perf_counter() - start)
print(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1])
"""
# What is timed, then the call and the number of wavelengths, each with a size in place of {}.
ROWS: list[tuple[str, str, str, tuple[int, int]]] = [
    ("`Adaptive()`, wavelengths", "body('adaptive')", "{}", (401, 4001)),
    ("`LP()`, wavelengths", "body('lp')", "{}", (401, 4001)),
    ("`HalfSpace()`, wavelengths", "body('halfspace')", "{}", (401, 4001)),
    ("`Exact()`, wavelengths, up to its limit", "body('exact')", "{}", (401, 2000)),
    ("`Exact()` and its mesh, wavelengths", "body('exact').faces", "{}", (401, 801)),
    ("`LP`, samples", "body(mm.LP({}))", "401", (10**3, 10**4)),
    ("`HalfSpace`, samples", "body(mm.HalfSpace({}))", "401", (10**6, 10**7)),
    ("`HalfSpace`, samples, streamed", "body(mm.HalfSpace({}))", "401", (10**8, 10**9)),
    ("`measure`, colours", "pair.measure(colour=greys({}), threads=1)", "401", (10**3, 10**4)),
    ("`contains`, colours", "pair.first.contains(anywhere({}), threads=1)", "401", (10**5, 10**6)),
]
FIRST_BODY = """
import time
start = time.perf_counter()
import numpy
middle = time.perf_counter()
import metamerism as mm
mm.Mismatch("D65", "A").body(reflectance=0.5)
print(time.perf_counter() - start, middle - start)
"""


def run(program: str) -> list[float]:
    output = subprocess.run([sys.executable, "-c", program], check=True, capture_output=True)
    return [float(word) for word in output.stdout.split()]


def cell(q: str, call: str) -> str:
    runs = [run(PROGRAM.format(q=q, call=call))]
    while len(runs) < 5 and sum(seconds for seconds, _ in runs) < 3:
        runs.append(run(PROGRAM.format(q=q, call=call)))
    seconds, kilobytes = min(runs)
    return f"{common.in_ms(seconds)}, {kilobytes / 1000:,.0f} MB"


def main() -> None:
    print(common.machine(), end="\n\n")
    print("| | Sizes | Smaller | Larger |\n|---|---|---|---|")
    for name, call, q, sizes in ROWS:
        cells = [cell(q.format(size), call.format(size)) for size in sizes]
        print(f"| {name} | {sizes[0]:,} and {sizes[1]:,} |", " | ".join(cells), "|", flush=True)
    print()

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
    whole, numpy = map(common.in_ms, min(run(FIRST_BODY) for _ in range(9)))
    print(f"import and the first body: {whole}, of which {numpy} is importing NumPy")


if __name__ == "__main__":
    main()
