"""Tables with the wavelengths in a header and a row for each spectrum."""

import re
from collections.abc import Iterator

import numpy as np

from .._arrays import Floats
from ._grid import SPACES, Grid, Row, split
from ._layout import Axis, declared_scale, refuse_cut_short, refuse_text
from ._numbers import TEXT, labelled_wavelength
from ._reading import NoSpectraError, Reading, look_like_wavelengths

_TOTAL = re.compile(r"\W*(grand )?(total|sum)s?\W*", re.IGNORECASE)


def wavelength_rows(grid: Grid, micrometres: bool) -> Iterator[Axis]:
    numeric = 0
    for place, row in enumerate(grid.rows[:-1][:2000]):
        runs = list(_runs(grid, row)) if len(row.values) > 2 else []
        for start, keys in runs:
            if look_like_wavelengths(keys, micrometres):
                yield Axis(keys, place, start)
        numeric += any(start == 0 or len(keys) > 8 for start, keys in runs)
        if numeric > 10:  # well into the numbers
            return


def read_rows(grid: Grid, axis: Axis, notes: list[str]) -> Reading:
    header, count = grid.rows[axis.row], len(axis.numbers)
    runs = [keys for _, keys in _runs(grid, header)]
    if sum(len(keys) > count / 2 or look_like_wavelengths(keys) for keys in runs) > 1:
        raise ValueError(
            f"line {header.line} has more than one run of wavelengths; keep one, in order"
        )
    rows, units = _data_rows(grid, axis)
    starts = _first_values(grid, axis, rows)
    table = np.array([row.values[start:][:count] for row, start in zip(rows, starts, strict=True)])
    for i in np.flatnonzero(np.isinf(table).any(axis=1))[:1]:
        refuse_text(grid, [rows[i]], table[[i]], range(starts[i], starts[i] + count))
    for i in np.flatnonzero(
        np.abs(table[:, [0, -1]] / axis.numbers[[0, -1]] - 1).max(axis=1) < 0.1
    ):
        if table[i, 0] >= 100 and np.ptp(np.diff(table[i])) == 0:
            raise ValueError(
                f"line {rows[i].line} is a second header, with other wavelengths; save each table "
                "to its own file"
            )
    refuse_cut_short(grid, rows)

    titles = grid.cells(header)
    names = [
        _name(grid, row, start, titles[: axis.column])
        for row, start in zip(rows, starts, strict=True)
    ]
    scale = declared_scale(grid, notes, [titles[0], titles[axis.column], *units], rows)
    return Reading(grid.format, axis.numbers, table.T, names, scale)


def _runs(grid: Grid, row: Row) -> Iterator[tuple[int, Floats]]:
    """Each stretch of cells that are numbers or wavelength labels, and where it starts."""
    keys = row.values
    if np.isinf(keys).sum() > 1:
        labels = [labelled_wavelength(cell) or np.nan for cell in grid.cells(row)]
        keys = np.where(np.isinf(keys), labels, keys)
    if keys[0] <= 1 and keys[1] >= 100:  # a corner of 0
        keys = np.concatenate([[np.nan], keys[1:]])
    edges = np.flatnonzero(np.diff(np.isfinite(keys), prepend=False, append=False))
    for start, end in edges.reshape(-1, 2).tolist():
        if end - start > 2:
            yield start, keys[start:end]


def _data_rows(grid: Grid, axis: Axis) -> tuple[list[Row], list[str]]:
    """Without the notes and totals that may end the file, and apart from any units at the top."""
    header = grid.rows[axis.row]
    rows = [row for row in grid.rows[axis.row + 1 :] if not row.comment and row.text != header.text]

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


def _first_values(grid: Grid, axis: Axis, rows: list[Row]) -> list[int]:
    """Where each row's values start. The header may lack a corner, and a name may hold spaces."""
    width = int(np.flatnonzero(~np.isnan(grid.rows[axis.row].values))[-1]) + 1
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
    return starts


def _name(grid: Grid, row: Row, start: int, titles: list[str]) -> str:
    if start == 0:
        return ""
    cells = [cell.strip() for cell in split(row.text[: 200 * start], grid.separator)[:start]]
    if grid.separator == SPACES and start > len(titles):
        return " ".join(cells[max(0, len(titles) - 1) :])
    titled = [i for i, title in enumerate(titles) if "name" in title.casefold()]
    worded = [i for i in range(start) if row.values[i] == TEXT]
    return cells[min([*titled, *worded, 0][0], len(cells) - 1)]
