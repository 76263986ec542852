"""The camspec database of Jiang and others: a camera's name, then rows for R, G and B."""

import re

import numpy as np

from ..._base.arrays import Floats
from ..reading import (
    GIVE_WAVELENGTHS,
    Hints,
    Reading,
    Table,
    is_in_rows,
    look_like_wavelengths,
)
from ..text.numbers import numbers

_CHANNELS = "RGB"
_USUAL = np.arange(400.0, 721, 10)  # the database itself states no wavelengths
_RANGE = re.compile(r"(\d{3}) ?(?:nm)? ?(?:-|to) ?(\d{3}) ?nm\D{1,20}(\d+(?:\.\d+)?) ?nm")
_FEWEST_SAMPLES = 8
_MOST_LINES, _LONGEST_LINE = 10_000, 50_000


def read_camspec(lines: list[str], hints: Hints) -> Reading | None:
    """None for any other text."""
    if (
        hints.layout == "columns"
        or len(lines) > _MOST_LINES
        or max(map(len, lines)) > _LONGEST_LINE
    ):
        return None
    lines = [line.strip() for line in lines if line.strip()]
    rows = [
        numbers((line.replace(",", " ") if "." in line else line).split(), ".") for line in lines
    ]
    numeric = [len(row) >= _FEWEST_SAMPLES and bool(np.isfinite(row).all()) for row in rows]
    first = numeric.index(True) - 1 if any(numeric) else -1
    cameras = lines[first::4]
    if first < 0 or numeric[first:] != [False, True, True, True] * len(cameras):
        return None
    curves = [row for row, is_curve in zip(rows, numeric, strict=True) if is_curve]
    if len({len(curve) for curve in curves}) > 1 or look_like_wavelengths(curves[0]):
        return None
    values, doubts = np.array(curves), []
    if len(rows[first]) >= len(curves[0]) or look_like_wavelengths(values[:, 0]):
        return None  # an ordinary table of three rows

    wavelengths = hints.wavelengths if hints.wavelengths is not None else _stated(lines[:first])
    if wavelengths is None and values.shape[1] == len(_USUAL):
        wavelengths = _USUAL
        doubts.append(
            "it has no wavelengths, so those of the camspec database were taken, 400 to 720 nm in "
            f"steps of 10; to settle it, {GIVE_WAVELENGTHS}"
        )
    is_in_rows(values, Hints(wavelengths, "rows"))  # or else it says what is amiss
    assert wavelengths is not None
    names = [f"{camera} {channel}" for camera in cameras for channel in _CHANNELS]
    table = Table.of(wavelengths, values.T, names)
    return Reading("camspec", [table], doubts, holds_wavelengths=False)


def _stated(notes: list[str]) -> Floats | None:
    """From a line such as "400nm-720nm, step 10nm"."""
    found = _RANGE.search(" ".join(notes))
    if found is None or float(found[3]) < 0.1:
        return None
    start, end, step = map(float, found.groups())
    return np.arange(start, end + step / 2, step)
