"""Finds the spectra in a grid of cells by their wavelengths: down a column or along a row."""

import re

import numpy as np

from ..._base.arrays import Floats
from ..._spectral.spectra import unit_hint
from ..reading import NoSpectraError, Reading, along, in_nm, is_monotonic
from .axis import Axis
from .column_runs import wavelength_columns
from .columns import read_columns
from .grid import Grid
from .notes import declared_scale, notes_of
from .row_header import wavelength_rows
from .rows import read_rows


def read_table(grid: Grid, wavelengths: Floats | None) -> Reading:
    notes = notes_of(grid)
    micrometres = bool(
        re.search(r"micro(n|met)|(?<![a-z])[\u00b5\u03bcu]m\b", " ".join(notes), re.IGNORECASE)
    )
    across = max(wavelength_rows(grid, micrometres), key=Axis.merit, default=None)
    if across and across.merit() > 5000 and len(grid.rows) > 20_000:  # plainly a library of rows
        return read_rows(grid, across, notes)
    down = max(wavelength_columns(grid, micrometres), key=Axis.merit, default=None)
    axis = max(filter(None, (down, across)), key=Axis.merit, default=None)
    if axis is None or (wavelengths is not None and not _could_be(axis, wavelengths)):
        return _read_bare(grid, wavelengths, notes)
    if down and across and down.rivals(across):
        raise ValueError(
            "both its first row and its first column look like wavelengths; rename the spectra"
        )
    return (read_columns if axis is down else read_rows)(grid, axis, notes)


def _could_be(axis: Axis, given: Floats) -> bool:
    """Told that a file has no wavelengths, doubt those that it seems to have."""
    found = np.sort(in_nm(axis.numbers))
    unmistakable = in_nm(axis.numbers) is axis.numbers and len(found) > 4 and axis.merit() > 1000
    return unmistakable or (len(found) == len(given) and np.allclose(found, np.sort(given)))


def _read_bare(grid: Grid, wavelengths: Floats | None, notes: list[str]) -> Reading:
    rows = [row for row in grid.rows if not row.comment]
    numeric = [
        i for i, row in enumerate(rows) if np.isfinite(row.values).sum() > len(row.values) / 2
    ]
    if not numeric:
        raise NoSpectraError("it holds no table of numbers with wavelengths")
    block = rows[numeric[0] : numeric[-1] + 1]
    named = all(np.isinf(row.values[0]) for row in block)
    for row in block:
        if len(row.values) != len(block[0].values) or np.isinf(row.values[named:]).any():
            raise NoSpectraError(
                f"it has no row or column of wavelengths, and line {row.line} is unlike line "
                f"{block[0].line}"
            )
    table = np.array([row.values[named:] for row in block])
    table = table[:, ~np.isnan(table).all(axis=0)]
    for line in (table[:, 0], table[0]) if wavelengths is None else ():
        if len(line) > 4 and is_monotonic(line) and (hint := unit_hint(line)):
            raise NoSpectraError(
                f"it has no wavelengths in nm, only numbers from {line[0]:g} to {line[-1]:g}{hint}"
            )
    grid_nm, values = along(wavelengths, table)
    if values is not table:
        names = [grid.cells(row)[0] if named else "" for row in block]
    else:
        names = grid.cells(rows[numeric[0] - 1]) if numeric[0] else []
    names = names if len(names) == values.shape[1] else [""] * values.shape[1]
    return Reading(
        grid.format, grid_nm, values, names, declared_scale(grid, notes, names, block), False
    )
