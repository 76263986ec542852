"""Finds the wavelengths that run along a header."""

from collections.abc import Iterator

import numpy as np

from ..._base.arrays import Floats
from ..reading import look_like_wavelengths
from .axis import Axis, is_corner
from .grid import Grid, Row
from .numbers import labelled_wavelength


def wavelength_rows(grid: Grid, micrometres: bool) -> Iterator[Axis]:
    """The runs that could be wavelengths, in the rows down to a little way into the numbers."""
    numeric_rows = 0
    for place, row in enumerate(grid.rows[:-1][:2000]):
        runs = list(_runs(grid, row))
        for start, keys in runs:
            if look_like_wavelengths(keys, micrometres):
                yield Axis(keys, place, start)
        numeric_rows += any(start == 0 or len(keys) > 8 for start, keys in runs)
        if numeric_rows > 10:
            return


def refuse_second_run(grid: Grid, axis: Axis) -> None:
    header = grid.rows[axis.row]
    runs = [keys for _, keys in _runs(grid, header)]
    if sum(len(keys) > len(axis.numbers) / 2 or look_like_wavelengths(keys) for keys in runs) > 1:
        raise ValueError(
            f"line {header.line} has more than one run of wavelengths; keep one, in order"
        )


def _runs(grid: Grid, row: Row) -> Iterator[tuple[int, Floats]]:
    """Each stretch of three or more numbers or wavelength labels, and where it starts."""
    keys = row.values
    if len(keys) < 3:
        return
    if np.isinf(keys).sum() > 1:
        labels = [labelled_wavelength(cell) or np.nan for cell in grid.cells(row)]
        keys = np.where(np.isinf(keys), labels, keys)
    if is_corner(keys[0], keys[1]):
        keys = np.concatenate([[np.nan], keys[1:]])
    edges = np.flatnonzero(np.diff(np.isfinite(keys), prepend=False, append=False))
    for start, end in edges.reshape(-1, 2).tolist():
        if end - start > 2:
            yield start, keys[start:end]
