"""The rows under a header as a table of numbers, if no value is lost or in the wrong column."""

import numpy as np

from ..._base.arrays import Floats
from .axis import Axis
from .damage import could_be_names, is_mistyped, lost_wavelength, refuse_text
from .grid import SPACES, Grid, Row
from .numbers import TEXT


def first_values(grid: Grid, axis: Axis, rows: list[Row]) -> list[int]:
    """Where each row's values start. The header may lack a corner, and a name may hold spaces."""
    header = grid.rows[axis.row]
    width = int(np.flatnonzero(~np.isnan(header.values))[-1]) + 1
    starts = []
    for row in rows:
        if len(row.values) < axis.column + len(axis.numbers):
            raise ValueError(f"line {row.line} has too few values; the file may be cut short")
        start = axis.column
        if len(row.values) > width:
            start += int(np.flatnonzero(~np.isnan(row.values[width:])).max(initial=-1)) + 1
        if start > axis.column > 0 and not np.isinf(row.values[:start]).any():
            raise ValueError(f"line {row.line} has more values than there are wavelengths")
        starts.append(start)

    if grid.separator != SPACES and (len(set(starts)) > 1 or starts[0] > axis.column + 1):
        raise ValueError(
            f"line {rows[int(np.argmax(starts))].line} has more cells than the header; put names "
            "that hold a separator in quotes"
        )
    if min(starts) > axis.column:  # either the header's first title is missing, or a wavelength
        before = _beside(rows, starts, -1)
        may_be_numbered = axis.column == 0 or grid.separator == SPACES
        if np.isfinite(before).all() and not (may_be_numbered and could_be_names(before)):
            raise ValueError(
                f"line {rows[0].line} has more values than line {header.line} has wavelengths; add "
                "the wavelength or the title that is missing"
            )
    return starts


def table_of(grid: Grid, axis: Axis, rows: list[Row], starts: list[int]) -> Floats:
    """With a row for each spectrum."""
    count = len(axis.numbers)
    table = np.array([row.values[i : i + count] for row, i in zip(rows, starts, strict=True)])
    if (worded := np.isinf(table).any(axis=1)).any():
        i = int(worded.argmax())
        refuse_text(grid, [rows[i]], table[[i]], range(starts[i], starts[i] + count))
    _refuse_second_header(axis, rows, table)
    _refuse_lost_ends(grid, axis, rows, starts)
    return table


def _refuse_second_header(axis: Axis, rows: list[Row], table: Floats) -> None:
    ends_alike = np.abs(table[:, [0, -1]] / axis.numbers[[0, -1]] - 1).max(axis=1) < 0.1
    for i in np.flatnonzero(ends_alike):
        if table[i, 0] >= 100 and np.ptp(np.diff(table[i])) == 0:
            raise ValueError(
                f"line {rows[i].line} is a second header, with other wavelengths; save each table "
                "to its own file"
            )


def _refuse_lost_ends(grid: Grid, axis: Axis, rows: list[Row], starts: list[int]) -> None:
    """A column whose wavelength is damaged would pass for one of names or notes."""
    header, numbers = grid.rows[axis.row], axis.numbers
    titles = grid.cells(header)
    for offset, end, inner in ((-1, 0, 1), (len(numbers), -1, -2)):
        column = axis.column + offset
        if not 0 <= column < len(titles):
            continue
        values = _beside(rows, starts, offset)
        if not np.isfinite(values).all():
            continue
        if header.values[column] == TEXT:
            neighbour = titles[axis.column + end % len(numbers)]
            lost = is_mistyped(titles[column], neighbour, 2 * numbers[end] - numbers[inner])
        else:  # a blank, or a corner of 0
            lost = not could_be_names(values)
        if lost:
            raise lost_wavelength(header.line, titles[column])


def _beside(rows: list[Row], starts: list[int], offset: int) -> Floats:
    """The cell of each row at this distance from its first value, or NaN."""
    return np.array(
        [
            row.values[start + offset] if start + offset < len(row.values) else np.nan
            for row, start in zip(rows, starts, strict=True)
        ]
    )
