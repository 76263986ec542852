"""Spectra in rows, under a header of wavelengths: which rows they are, and their names."""

import re

import numpy as np

from ..reading import NoSpectraError, Reading
from .axis import Axis, refuse_other_units
from .damage import refuse_cut_short
from .grid import SPACES, Grid, Row, split
from .notes import declared_scale
from .numbers import TEXT
from .row_cells import first_values, table_of
from .row_header import refuse_second_run

_TOTAL = re.compile(r"\W*(grand )?(total|sum)s?\W*", re.IGNORECASE)


def read_rows(grid: Grid, axis: Axis, notes: list[str]) -> Reading:
    titles = grid.cells(grid.rows[axis.row])
    refuse_other_units(titles[max(0, axis.column - 1)], notes)
    refuse_second_run(grid, axis)
    rows, units = _spectra_and_units(grid, axis)
    starts = first_values(grid, axis, rows)
    table = table_of(grid, axis, rows, starts)
    refuse_cut_short(grid, rows)

    named = next((c for c in range(axis.column) if "name" in titles[c].casefold()), None)
    names = [_name(grid, axis, row, start, named) for row, start in zip(rows, starts, strict=True)]
    scale = declared_scale(grid, notes, [titles[0], titles[axis.column], *units], rows)
    return Reading(grid.format, axis.numbers, table.T, names, scale)


def _spectra_and_units(grid: Grid, axis: Axis) -> tuple[list[Row], list[str]]:
    """The rows of spectra, and the cells of any rows of words between them and the header.

    Repeats of the header, and the notes and totals that may end the file, are left out.
    """
    header = grid.rows[axis.row].text.strip()
    rows = [row for row in grid.rows[axis.row + 1 :] if not row.comment]
    rows = [row for row in rows if row.text.strip() != header]

    def count(row: Row) -> int:
        return int(np.isfinite(row.values[axis.column :]).sum())

    while rows and count(rows[-1]) <= min(2, len(axis.numbers) // 3):
        rows.pop()
    if len(rows) > 1 and _TOTAL.fullmatch(grid.cells(rows[-1])[0]):
        rows.pop()
    if not rows:
        raise NoSpectraError("it has wavelengths but no values")
    first = next((i for i, row in enumerate(rows) if count(row)), 0)
    return rows[first:], [cell for row in rows[:first] for cell in grid.cells(row)]


def _name(grid: Grid, axis: Axis, row: Row, start: int, column: int | None) -> str:
    """From the column titled as names, or else the first cell of words, or else the first cell."""
    if start == 0:
        return ""
    cells = split(row.text[: 200 * start], grid.separator)[:start]
    if grid.separator == SPACES and start > axis.column:  # a name of several words
        return " ".join(cells[max(0, axis.column - 1) :])
    if column is None:
        column = next((c for c in range(start) if row.values[c] == TEXT), 0)
    return cells[min(column, len(cells) - 1)].strip()
