"""The .spd of the pbrt renderer: pairs of a wavelength and a value, with line breaks anywhere."""

import numpy as np

from ..reading import LEAST_NM, Hints, Reading, Table, is_monotonic
from ..text.numbers import numbers

_MOST_CHARACTERS = 1_000_000


def read_pbrt(lines: list[str], hints: Hints) -> Reading | None:
    """None for any other text, and for one pair on each line, which is an ordinary table."""
    if hints.layout or sum(map(len, lines)) > _MOST_CHARACTERS:
        return None
    rows = [row for line in lines if (row := line.partition("#")[0].split())]
    if all(len(row) == 2 for row in rows):
        return None
    stream = numbers([cell for row in rows for cell in row], ".")
    if len(stream) % 2 or not np.isfinite(stream).all() or is_monotonic(stream):
        return None
    wavelengths, steps = stream[::2], np.diff(stream[::2])
    if len(wavelengths) < 3 or wavelengths[0] < LEAST_NM or (steps <= 0).any():
        return None
    # Spectra side by side, each with its own wavelengths, step further from one line to the next.
    pairs = len(rows[0]) // 2
    if pairs > 1 and len(rows) > 2 and len({len(row) for row in rows}) == 1:
        within, between = np.median(steps[::pairs]), np.median(steps[pairs - 1 :: pairs])
        if not 2 / 3 < within / between < 3 / 2:
            return None
    return Reading("pbrt .spd", [Table.of(wavelengths, stream[1::2, None], [""])])
