"""Reading a large CSV, as a ratio to numpy.loadtxt in the same run: python bench/reading.py"""

import argparse
import subprocess
import sys
import tempfile
from pathlib import Path

import common  # isort: skip

import numpy as np

PROGRAM = """
import re, time, numpy as np, metamerism as mm
start = time.process_time()
values = {call}
seconds = time.process_time() - start
peak = re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1]
print(seconds, 1024 * int(peak), values.nbytes)
"""
DISTINCT = 100  # spectra, which are repeated to fill the file


def write(path: Path, count: int, step: int, layout: str, title: str) -> str:
    """Writes a table of percentages, and returns the baseline's call for it."""
    nm = range(380, 781, step)
    values = np.random.default_rng(0).random((DISTINCT, len(nm))) * 100
    with path.open("w") as file:
        file.write(title)
        if layout == "rows":
            print("name", *nm, sep=",", file=file)
            lines = [",".join(f"{value:.2f}" for value in row) for row in values]
            file.writelines(f"chip {i},{lines[i % DISTINCT]}\n" for i in range(count))
        else:
            print("nm", *(f"chip {i}" for i in range(count)), sep=",", file=file)
            for wavelength, row in zip(nm, values.T, strict=True):
                cells = "".join(f",{value:.2f}" for value in row)
                print(wavelength, cells * (count // DISTINCT), sep="", file=file)
    columns = f"range(1, {len(nm) + 1})" if layout == "rows" else None
    skipped = 1 + title.count("\n")
    return f"np.loadtxt({str(path)!r}, delimiter=',', skiprows={skipped}, usecols={columns})"


def run(call: str) -> list[float]:
    """Processor seconds, the whole process's peak memory, and the size of the result."""
    command = [sys.executable, "-c", PROGRAM.format(call=call)]
    return list(map(float, subprocess.check_output(command).split()))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--spectra", type=int, default=100_000)
    parser.add_argument("--rounds", type=int, default=3)
    args = parser.parse_args()
    print(common.machine(), end="\n\n")
    print("| Table | `read_reflectances` | `loadtxt` | Ratio | Peak memory | Over the result's |")
    print("|---|---|---|---|---|---|")
    cases = [(1, "rows", ""), (1, "columns", ""), (5, "rows", ""), (5, "columns", "")]
    for step, layout, title in [*cases, (5, "rows", "Chips\n")]:
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder) / "chips.csv"
            baseline = write(path, args.spectra, step, layout, title)
            calls = f"mm.read_reflectances({str(path)!r}).values", baseline
            rounds = [[run(call) for call in calls] for _ in range(args.rounds)]
        (ours, peak, size), (theirs, _, _) = map(min, zip(*rounds, strict=True))
        print(
            f"| {step} nm, in {layout}{', under a title' if title else ''} | {ours:.2f} s | "
            f"{theirs:.2f} s | {ours / theirs:.2f} | {peak / 1e6:.0f} MB | {peak / size:.2f} |"
        )


if __name__ == "__main__":
    main()
