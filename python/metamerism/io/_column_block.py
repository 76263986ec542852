"""Reads one block with a row for each wavelength and a column for each spectrum."""

import re

import numpy as np

from .._arrays import Floats
from ._grid import SPACES, Grid, Row
from ._layout import WAVELENGTH, Axis, declared_scale, objection, refuse_cut_short, refuse_text
from ._numbers import TEXT, labelled_wavelength
from ._reading import NoSpectraError, Reading, look_like_wavelengths

_UNIT_OR_RULE = re.compile(r"[\[(].*[\])]|nm|[\u00b5\u03bcu]m|%|counts|[-=_:+]*", re.IGNORECASE)
_OTHER_AXIS = re.compile(r"wave.?number|pixel\W*$", re.IGNORECASE)
_RAW = ("dark", "ref", "reference", "sample", "scope", "raw", "white")


def read_block(grid: Grid, axis: Axis, rows: list[Row], notes: list[str]) -> Reading:
    table = _table_of(grid, rows)
    names, units = _headings(grid, axis, table.shape[1])
    _refuse_split_decimals(grid, axis, rows, names)
    columns = _spectrum_columns(table, axis, names)
    table = table[:, columns]
    refuse_text(grid, rows, table, columns)
    refuse_cut_short(grid, rows)

    titles = [f"{names[c]} {units[c]}" for c in columns]
    names = [names[c] for c in columns]
    if len(columns) == 1 and axis.column > 0:  # a long table names its spectrum on every row
        first, last = (grid.cells(row)[axis.column - 1] for row in (rows[0], rows[-1]))
        names = [first] if first and first == last else names
    scale = declared_scale(grid, notes, titles, rows)
    return Reading(
        grid.format, axis.numbers, table, names, scale, objection=objection(notes, titles)
    )


def _table_of(grid: Grid, rows: list[Row]) -> Floats:
    """A row may leave out its last blanks, but not so that a value could be in the wrong column."""
    lengths = np.array([len(row.values) for row in rows])
    longest = rows[int(lengths.argmax())]
    overlong = ValueError(f"line {longest.line} has more values than the others")
    if lengths.max() > 20 * lengths.mean():
        raise overlong
    table = np.full((len(rows), lengths.max()), np.nan)
    for line, row in zip(table, rows, strict=True):
        line[: len(row.values)] = row.values

    if len(rows) > 3 and (np.isfinite(table[:, lengths.min() :]).sum(axis=0) == 1).any():
        raise overlong
    if np.isfinite(table[-2, lengths[-1] :]).any():
        raise ValueError(f"line {rows[-1].line} has too few values; the file may be cut short")
    for row in rows if grid.separator == SPACES else ():
        text = row.text.rstrip()
        gap_inside = len(text) > len(longest.text.rstrip()) - 2 and "   " in text.lstrip()
        if len(row.values) < lengths.max() and gap_inside:
            raise ValueError(
                f"line {row.line} has too few values, and spaces do not show which is missing"
            )
    return table[:, : np.flatnonzero(~np.isnan(table).all(axis=0))[-1] + 1]


def _spectrum_columns(table: Floats, axis: Axis, names: list[str]) -> list[int]:
    """Beside the spectra there may be words, row numbers, raw counts and the wavelengths again."""
    keep = np.isfinite(table).any(axis=0) & (table != axis.numbers[:, None]).any(axis=0)
    keep[axis.column] = False
    for c in range(axis.column):
        steps = np.diff(table[:, c])
        keep[c] &= not ((steps == 0).all() or (steps == 1).all())
    for c in np.flatnonzero(keep & (table[0] >= 100)).tolist():
        keep[c] = not _OTHER_AXIS.match(names[c])
        if WAVELENGTH.search(names[c]) and look_like_wavelengths(table[~np.isnan(table[:, c]), c]):
            raise ValueError(
                f"column {c + 1} holds other wavelengths than column {axis.column + 1}; save each "
                "spectrum to its own file"
            )
    raw = {
        c: name.casefold() for c, name in enumerate(names) if keep[c] and name.casefold() in _RAW
    }
    if len(raw) > 1 and "dark" in raw.values() and keep.sum() == len(raw) + 1:
        keep[list(raw)] = False
    if not keep.any():
        raise NoSpectraError("it has wavelengths but no values")
    columns: list[int] = np.flatnonzero(keep).tolist()
    return columns


def _refuse_split_decimals(grid: Grid, axis: Axis, rows: list[Row], names: list[str]) -> None:
    text = ",".join(row.text[:200] for row in rows[:: 1 + len(rows) // 200])
    if grid.separator != "," or len(rows[0].values) < 3 or any(mark in text for mark in '."'):
        return
    heading = len(grid.rows[axis.row - 1].values) if axis.row else 0
    if re.search(r",0\d", text) or (not any(names) and 1 < heading < len(rows[0].values)):
        raise ValueError(
            "commas seem to be both its separator and its decimal mark; save it with semicolons or "
            "points"
        )


def _headings(grid: Grid, axis: Axis, width: int) -> tuple[list[str], list[str]]:
    """Names and units, from the lines just above the numbers."""
    units = [""] * width
    for row in reversed(grid.rows[max(0, axis.row - 4) : axis.row]):
        cells = _heading_cells(grid, row, width)
        if len(cells) > axis.column and labelled_wavelength(cells[axis.column]):
            break  # the end of another table
        if all(_UNIT_OR_RULE.fullmatch(cell) for cell in cells[axis.column + 1 :] or cells):
            units = cells if len(cells) == width and "".join(cells).strip("-=_:+") else units
        elif len(cells) == width and (
            width > 2 or row.values[-1] == TEXT or WAVELENGTH.match(cells[0])
        ):
            return cells, units  # with two columns, a key and a number are not a header
        elif not row.comment:
            break
    return [""] * width, units


def _heading_cells(grid: Grid, row: Row, width: int) -> list[str]:
    cells = grid.cells(row)
    for gap in (r"\s{2,}|\t", r"\s+(?![\[(])") if grid.separator == SPACES else ():
        if len(cells) != width:  # names may hold single spaces, or be followed by a unit
            cells = re.split(gap, row.text.strip())
    while len(cells) > width and not cells[-1]:
        cells.pop()
    lacks_corner = len(cells) == width - 1 > 1 and not (row.comment or WAVELENGTH.search(cells[0]))
    return ["", *cells] if lacks_corner else cells
