"""Whether `metamerism lamps` follows real pairs: python bench/lamps.py FOLDER [SURFACES.npz]

FOLDER is luxpy's data, whose spds/ holds the lamps behind IES TM-30.
The pairs are those of forecast.py.
"""

import common  # isort: skip

import argparse
import csv
import json
import subprocess
import sys
import tempfile
import time
from functools import cache
from pathlib import Path

import colour
import numpy as np
from scipy.stats import spearmanr

import metamerism as mm
from baselines import Floats
from forecast import DAYLIGHT, real_pairs, unseen_sets

COMMON = ["D50", "LED-V2", "FL7", "LED-B3", "FL2", "LED-B1", "A", "FL11", "LED-RGB1"]


def rows_of(*words: str) -> dict[str, dict[str, float]]:
    command = [sys.executable, "-m", "metamerism", *words, "--json"]
    printed = subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout
    return {row["lamp"].rpartition(":")[2]: row for row in json.loads(printed)}


def reference_of(lamp: mm.Spectra) -> str:
    """The Planckian radiator or the daylight of its correlated colour temperature, to 100 K."""
    uv = colour.xy_to_UCS_uv(colour.XYZ_to_xy(mm.ColourSystem(lamp).white))
    hundreds = round(colour.uv_to_CCT(uv, "Robertson 1968")[0] / 100)
    return f"{100 * hundreds}K" if hundreds < 50 else f"D{min(hundreds, 250)}"


def drifts_under(lamp: mm.Spectra | str, pairs: Floats) -> Floats:
    system = mm.ColourSystem(lamp)
    return system.delta_e(*(pairs @ system.matrix))


def against_own_references(lamps: mm.Spectra, surfaces: Floats) -> dict[str, list[float]]:
    """The mean drift and the body of grey, for matches that are made under each one's reference."""
    pairs = cache(lambda name: np.array(real_pairs(surfaces, mm.ColourSystem(name))))
    found: dict[str, list[float]] = {"drift": [], "index": [], "volume": []}
    for lamp in lamps:
        body = mm.Mismatch(name := reference_of(lamp), lamp).body(reflectance=0.5)
        found["drift"].append(drifts_under(lamp, pairs(name)).mean())
        found["index"].append(body.index)
        found["volume"].append(body.volume)
    return found


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("more", type=Path, nargs="?")
    args = parser.parse_args()
    table = np.loadtxt(args.folder / "spds" / "IESTM30_15_Sspds.dat", delimiter=",")
    lamps = mm.Spectra(table[:, 0], table[:, 1:], [f"lamp {i}" for i in range(1, table.shape[1])])
    with (args.folder / "spds" / "IESTM30_15_Sinfo.txt").open(encoding="latin-1") as file:
        sold = np.array(["Commercial" in "".join(row[3:]) for row in csv.reader(file)][1:])

    with tempfile.TemporaryDirectory() as folder:
        lamps.save(path := f"{folder}/lamps.csv")
        start = time.perf_counter()
        chart = rows_of("lamps", path)
        seconds = time.perf_counter() - start
        grey = rows_of("compare", "D65", path)
    print(common.machine(), f"\n`lamps` took {seconds:.0f} s for {len(lamps)} lamps.")

    surfaces = np.vstack(list(unseen_sets(args.folder / "rfls", args.more).values()))
    both = np.array(real_pairs(surfaces, DAYLIGHT))
    drifts = [drifts_under(lamp, both).mean() for lamp in lamps]

    def report(name: str, values: list[float], drifts: list[float]) -> None:
        table = np.column_stack([values, drifts])
        found = (f"{spearmanr(part).statistic:.2f}" for part in (table[sold], table))
        print(f"| {name} |", " | ".join(found), "|")

    print(
        f"\n| Rank correlation with {both.shape[1]:,} pairs | {sold.sum()} commercial lamps | All |"
    )
    print("|---|---|---|")
    for command, rows, key in (
        *(("lamps", chart, key) for key in ("forecast", "delta_e")),
        *(("compare", grey, key) for key in ("forecast", "delta_e", "index", "volume")),
    ):
        report(f"`{key}` of `{command}`", [rows[name][key] for name in lamps.names], drifts)
    own = against_own_references(lamps, surfaces)
    for key in ("index", "volume"):
        report(f"`{key}`, against its own reference", own[key], own["drift"])

    print("\n| Real pairs' drift | Median | 95% |\n|---|---|---|")
    for lamp in COMMON:
        print(
            "| {} | {:.1f} | {:.1f} |".format(
                lamp, *np.percentile(drifts_under(lamp, both), [50, 95])
            )
        )


if __name__ == "__main__":
    main()
