"""The exact volumes of Forsythe and Funt (doi 10.5281/zenodo.22683533), on the CIE's own tables.

Those files belong to others and are not in this project. METAMERISM_REFERENCE names a folder that
holds them under cie/. Without it, the tests that need them are skipped.
"""

import csv
import functools
import os
from pathlib import Path

import numpy as np

REFERENCE = Path(os.environ.get("METAMERISM_REFERENCE") or os.devnull)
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


# Sharma, Wu and Dalal (2005), Color Research and Application 30, 21: two CIELAB colours, and their
# CIEDE2000.
SHARMA = [
    (50, 2.6772, -79.7751, 50, 0, -82.7485, 2.0425),
    (50, 3.1571, -77.2803, 50, 0, -82.7485, 2.8615),
    (50, 2.8361, -74.02, 50, 0, -82.7485, 3.4412),
    (50, -1.3802, -84.2814, 50, 0, -82.7485, 1),
    (50, -1.1848, -84.8006, 50, 0, -82.7485, 1),
    (50, -0.9009, -85.5211, 50, 0, -82.7485, 1),
    (50, 0, 0, 50, -1, 2, 2.3669),
    (50, -1, 2, 50, 0, 0, 2.3669),
    (50, 2.49, -0.001, 50, -2.49, 0.0009, 7.1792),
    (50, 2.49, -0.001, 50, -2.49, 0.001, 7.1792),
    (50, 2.49, -0.001, 50, -2.49, 0.0011, 7.2195),
    (50, 2.49, -0.001, 50, -2.49, 0.0012, 7.2195),
    (50, -0.001, 2.49, 50, 0.0009, -2.49, 4.8045),
    (50, -0.001, 2.49, 50, 0.001, -2.49, 4.8045),
    (50, -0.001, 2.49, 50, 0.0011, -2.49, 4.7461),
    (50, 2.5, 0, 50, 0, -2.5, 4.3065),
    (50, 2.5, 0, 73, 25, -18, 27.1492),
    (50, 2.5, 0, 61, -5, 29, 22.8977),
    (50, 2.5, 0, 56, -27, -3, 31.903),
    (50, 2.5, 0, 58, 24, 15, 19.4535),
    (50, 2.5, 0, 50, 3.1736, 0.5854, 1),
    (50, 2.5, 0, 50, 3.2972, 0, 1),
    (50, 2.5, 0, 50, 1.8634, 0.5757, 1),
    (50, 2.5, 0, 50, 3.2592, 0.335, 1),
    (60.2574, -34.0099, 36.2677, 60.4626, -34.1751, 39.4387, 1.2644),
    (63.0109, -31.0961, -5.8663, 62.8187, -29.7946, -4.0864, 1.263),
    (61.2901, 3.7196, -5.3901, 61.4292, 2.248, -4.962, 1.8731),
    (35.0831, -44.1164, 3.7933, 35.0232, -40.0716, 1.5901, 1.8645),
    (22.7233, 20.0904, -46.694, 23.0331, 14.973, -42.5619, 2.0373),
    (36.4612, 47.858, 18.3852, 36.2715, 50.5065, 21.2231, 1.4146),
    (90.8027, -2.0831, 1.441, 91.1528, -1.6435, 0.0447, 1.4441),
    (90.9257, -0.5406, -0.9208, 88.6381, -0.8985, -0.7239, 1.5381),
    (6.7747, -0.2908, -2.4247, 5.8714, -0.0985, -2.2286, 0.6377),
    (2.0776, 0.0795, -1.135, 0.9033, -0.0636, -0.5514, 0.9082),
]
