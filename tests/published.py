"""The exact volumes of Forsythe and Funt (doi 10.5281/zenodo.22683533), on the CIE's own tables.

Those files belong to others and are not in this project. METAMERISM_REFERENCE names a folder that
holds them under cie/; it defaults to `shared` beside the checkout.
"""

import csv
import functools
import os
from pathlib import Path

import numpy as np

REFERENCE = Path(os.environ.get("METAMERISM_REFERENCE", Path(__file__).parents[2] / "shared"))
CIE = REFERENCE / "cie"
OBSERVERS = {
    "1931_2": "CIE_xyz_1931_2deg",
    "1964_10": "CIE_xyz_1964_10deg",
    "2015_2": "CIE_cfb_stv_2deg",
    "2015_10": "CIE_cfb_stv_10deg",
}
FLUORESCENTS = [f"FL{i}" for i in range(1, 13)] + [f"FL3.{i}" for i in range(1, 16)]
LEDS = [f"LED-{kind}" for kind in ("B1", "B2", "B3", "B4", "B5", "BH1", "RGB1", "V1", "V2")]
LIGHTS = {
    "A": ("CIE_std_illum_A_1nm", 1),
    "D50": ("CIE_std_illum_D50", 1),
    **{name: ("CIE_illum_FLs_1nm", i + 1) for i, name in enumerate(FLUORESCENTS)},
    **{name: ("CIE_illum_LEDs_1nm", i + 1) for i, name in enumerate(LEDS)},
}


@functools.cache
def table(stem):
    numbers = np.nan_to_num(np.genfromtxt(CIE / f"{stem}.csv", delimiter=","))
    return numbers[(numbers[:, 0] >= 380) & (numbers[:, 0] <= 780)]


def banded(matrix, band):
    rows = len(matrix) // band
    matrix = matrix[: rows * band].reshape(rows, band, -1).sum(axis=1)
    return 100 * matrix / matrix[:, 1].sum()


def system(observer, light, band=1):
    sensors = table(OBSERVERS[observer])
    stem, column = ("CIE_std_illum_D65", 1) if light == "D65" else LIGHTS[light]
    return banded(sensors[:, 1:] * table(stem)[-len(sensors) :, [column]], band)


def cases():
    if not CIE.is_dir():
        return []
    with (CIE / "published_volumes.csv").open() as file:
        return [
            (o, light, int(b), float(g), float(v))
            for o, light, b, g, v in list(csv.reader(file))[1:]
        ]
