"""Tables with the wavelengths in a header and a row for each spectrum."""

import re
from collections.abc import Iterator

import numpy as np

from .._arrays import Floats
from ._grid import SPACES, Grid, Row
from ._layout import Axis, declared_scale, refuse_cut_number, refuse_text
from ._numbers import labelled_wavelength
from ._reading import NoSpectraError, Reading, look_like_wavelengths


def _runs(grid: Grid, row: Row) -> Iterator[tuple[int, Floats]]:
    """Each stretch of cells that are numbers or wavelength labels, and where it starts."""
    keys = row.values
    if np.isinf(keys).sum() > 1:
        labels = [labelled_wavelength(cell) or np.nan for cell in grid.cells(row)]
        keys = np.where(np.isinf(keys), labels, keys)
    if len(keys) > 2 and keys[0] <= 1 and keys[1] >= 100:  # a corner of 0
        keys = np.concatenate([[np.nan], keys[1:]])
    edges = np.flatnonzero(np.diff(np.isfinite(keys), prepend=False, append=False))
    for start, end in edges.reshape(-1, 2).tolist():
        if end - start > 2:
            yield start, keys[start:end]


def wavelength_rows(grid: Grid, micrometres: bool) -> Iterator[Axis]:
    numeric = 0
    for place, row in enumerate(grid.rows[:2000]):
        runs = list(_runs(grid, row)) if len(row.values) > 2 else []
        for start, keys in runs:
            if look_like_wavelengths(keys, micrometres) and place + 1 < len(grid.rows):
                yield Axis(keys, place, start)
        numeric += any(len(keys) > 8 for _, keys in runs) or (
            bool(runs) and np.isfinite(row.values[0])
        )
        if numeric > 2:  # well into the numbers
            return


def read_rows(grid: Grid, axis: Axis, notes: list[str]) -> Reading:
    header, count = grid.rows[axis.row], len(axis.numbers)
    titles = grid.cells(header)
    if (
        sum(
            len(keys) > 0.5 * count or look_like_wavelengths(keys)
            for _, keys in _runs(grid, header)
        )
        > 1
    ):
        raise ValueError(
            f"line {header.line} has more than one run of wavelengths; keep one, in order"
        )
    rows = [row for row in grid.rows[axis.row + 1 :] if not row.comment and row.text != header.text]
    # Notes, units and totals may follow the header or end the file.
    while rows and np.isfinite(rows[-1].values[axis.column :]).sum() <= count // 6 + (
        len(rows[-1].values) == 2
    ):
        rows.pop()
    if len(rows) > 1 and re.match(r"\W*(grand )?(total|sum)s?\W*$", grid.cells(rows[-1])[0], re.I):
        rows.pop()
    while rows and not np.isfinite(rows[0].values[axis.column :]).any():
        titles += grid.cells(rows.pop(0))
    if not rows:
        raise NoSpectraError("it has wavelengths but no values")

    width = int(np.flatnonzero(~np.isnan(header.values))[-1]) + 1
    shifts = [_shift(grid, row, width, axis.column + count) for row in rows]
    if grid.separator != SPACES and len(set(shifts)) > 1:
        odd = rows[int(np.argmax(shifts))]
        raise ValueError(
            f"line {odd.line} has more cells than the header; put names that hold a separator in quotes"
        )
    table = np.array(
        [row.values[axis.column + shift :][:count] for row, shift in zip(rows, shifts, strict=True)]
    )
    for i in np.flatnonzero(np.isinf(table).any(axis=1))[:1]:
        refuse_text(
            grid, [rows[i]], table[[i]], range(axis.column + shifts[i], len(rows[i].values))
        )
    if shifts[0] and not np.isinf(rows[0].values[: axis.column + shifts[0]]).any() and axis.column:
        raise ValueError(f"line {rows[0].line} has more values than there are wavelengths")
    if (
        again := (np.abs(table[:, [0, -1]] / axis.numbers[[0, -1]] - 1) < 0.1).all(axis=1)
        & (axis.numbers[0] >= 100)
    ).any():
        i = int(again.argmax())
        if np.ptp(np.diff(table[i])) == 0:
            raise ValueError(
                f"line {rows[i].line} is a second header, with other wavelengths; save each table to its own file"
            )
    if (
        grid.ends_abruptly
        and rows[-1] is grid.rows[-1]
        and np.isnan(table[-1, -1])
        and not np.isnan(table[:-1, -1]).any()
    ):
        raise ValueError(
            f"it is cut short in line {rows[-1].line}; if it is whole, end it with a line break"
        )
    refuse_cut_number(grid, rows)

    labels = titles[: axis.column]
    names = [
        _name(grid, row, axis.column + shift, labels)
        for row, shift in zip(rows, shifts, strict=True)
    ]
    about = [titles[0], titles[axis.column], *titles[len(header.values) :]]
    return Reading(
        grid.format, axis.numbers, table.T, names, declared_scale(grid, notes, about, rows)
    )


def _shift(grid: Grid, row: Row, width: int, end: int) -> int:
    """How many cells a row has before its values that the header lacks."""
    if len(row.values) < end:
        raise ValueError(f"line {row.line} has too few values; the file may be cut short")
    extra = np.flatnonzero(~np.isnan(row.values[width:]))
    return int(extra[-1]) + 1 if len(extra) else 0


def _name(grid: Grid, row: Row, before: int, labels: list[str]) -> str:
    if before == 0:
        return ""
    cells = grid.cells(
        row if len(row.text) < 400 else Row(row.line, row.text[: 200 * before], row.values, False)
    )[:before]
    if grid.separator == SPACES and before > len(labels):
        return " ".join(cells[max(0, len(labels) - 1) :])
    titled = [i for i, label in enumerate(labels) if re.search("name", label, re.IGNORECASE)]
    worded = np.flatnonzero(np.isinf(row.values[:before])).tolist()
    return cells[min([*titled, *worded, 0][0], len(cells) - 1)]
