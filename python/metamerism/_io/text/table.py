"""Finds the spectra in a grid of cells by their wavelengths: down a column or along a row.

- Titles, comments and key/value rows may come before and after, and so may a line such as
  "380 780 10" that gives the table's range or size.
- Wavelengths may ascend or descend, evenly or not. Down a column, they must be in one of the first
  four that are used, and not titled as illuminance, temperature or time.
- Micrometres are taken if they are evenly spaced or the file mentions the unit.
- A long table names the spectrum on each row, and is sorted by name or by wavelength.
- A header may be repeated at each page break, tables on the same wavelengths may be stacked, and
  detectors may overlap in the infrared.
- With the wavelengths given, there may be a value on each line and a blank after each spectrum.
"""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ..._base.arrays import Floats
from ..._spectral.spectra import unit_hint
from ..declarations import label_of_notes
from ..reading import (
    GIVE_LAYOUT,
    GIVE_WAVELENGTHS,
    LEAST_NM,
    Hints,
    NoSpectraError,
    Reading,
    Table,
    in_nm,
    is_in_rows,
)
from .axis import Axis
from .columns import read_columns, wavelength_columns
from .curves import tables_of
from .grid import Grid
from .rows import read_rows, wavelength_rows

_MICROMETRES = re.compile(r"micro(n|met)|(?<![a-z])[\u00b5\u03bcu]m\b", re.IGNORECASE)
_NO_AXIS = "it has no wavelengths in nm for its values, and"
_MOST_UNREAD = 10  # numbers in the file for each value read, if the wavelengths are in doubt
_FEW = 5  # wavelengths, which could be a meter's settings
_LIBRARY_ROWS = 20_000  # more rows than a spectrum has wavelengths


def read_table(grid: Grid, hints: Hints) -> Reading:
    notes = grid.notes()
    micrometres = bool(_MICROMETRES.search(" ".join(notes)))
    across = _best_row(grid, hints, len(notes), micrometres)
    is_library = across and across.is_credible() and len(grid.lines) > _LIBRARY_ROWS
    columns = (
        [] if is_library or hints.layout == "rows" else [*wavelength_columns(grid, micrometres)]
    )
    usable = [axis for axis in columns if hints.layout or not axis.is_other_quantity()]
    down = max(usable, key=Axis.merit, default=None)

    axis, doubts = _choose(down, across)
    if axis is None and columns and hints.wavelengths is None:
        raise NoSpectraError(
            f"it has no wavelengths, unless they are the column titled {columns[0].title!r}; "
            f'if so, give layout="columns" (--layout), and if not, {GIVE_WAVELENGTHS}'
        )
    if axis is None or (hints.wavelengths is not None and not _could_be(axis, hints.wavelengths)):
        return _read_bare(grid, hints, notes)
    if axis is down and not hints.layout:
        doubts += _doubts_of_column(grid, axis, micrometres)

    reading = (read_columns if axis is down else read_rows)(grid, axis, notes)
    _refuse_mostly_unread(grid, axis, reading)
    return replace(reading, doubts=[*doubts, *reading.doubts])


def _best_row(grid: Grid, hints: Hints, notes: int, micrometres: bool) -> Axis | None:
    if hints.layout == "columns":
        return None
    given = hints.wavelengths
    if given is not None and len(given) == len(grid.lines) - notes and not hints.layout:
        given = None  # over a square table, numbered titles could as well be the spectra's names
    return max(wavelength_rows(grid, micrometres, given), key=Axis.merit, default=None)


def _doubts_of_column(grid: Grid, axis: Axis, micrometres: bool) -> Iterator[str]:
    """`micrometres` is whether the notes name that unit."""
    mend = f"to settle it, {GIVE_LAYOUT}, or {GIVE_WAVELENGTHS}"
    wider_than_long = grid.widths[axis.rows[0]] > len(axis.numbers)
    if axis.is_erratic() and (axis.column or wider_than_long or len(axis.title) > 1):
        yield (
            f"column {axis.column + 1} was taken for the wavelengths, though it is not titled so "
            f"and its steps are erratic; {mend}"
        )
    converted = in_nm(axis.numbers) is not axis.numbers
    if converted and not micrometres and axis.title and not axis.is_titled():
        yield f"the column {axis.title!r} was taken for wavelengths in micrometres; {mend}"


def _refuse_mostly_unread(grid: Grid, axis: Axis, reading: Reading) -> None:
    """A few numbers that look like wavelengths may be a meter's settings, above the real table."""
    read = sum(table.values.size for table in reading.tables)
    slight = not axis.is_credible() or (len(axis.numbers) < _FEW and not axis.is_titled())
    if slight and np.isfinite(grid.values).sum() > _MOST_UNREAD * read:
        raise NoSpectraError(f"{_NO_AXIS} those on line {grid.lines[axis.rows[0]]} are too few")


def _choose(down: Axis | None, across: Axis | None) -> tuple[Axis | None, list[str]]:
    """Spectra may be named by numbers, so that a header and a column both look like wavelengths."""
    best = max(filter(None, (down, across)), key=Axis.merit, default=None)
    if not (down and across):
        return best, []
    if across.rows[0] >= down.rows[0]:
        return down if down.is_titled() and across.rows[0] in down.rows else best, []
    both = "both its first row and its first column look like wavelengths"
    if 0.5 < down.merit() / across.merit() < 2:
        raise ValueError(f"{both}; {GIVE_LAYOUT}")
    if down.title:  # "nm", or else such as "sample"
        titled = down if down.is_titled() else across
        if titled is best or not titled.is_credible():
            return best, []
        best = titled
    elif not (down.is_credible() and across.is_credible()):
        return best, []
    layout = "columns" if best is down else "rows"
    return best, [f"{both}, and the spectra are taken as {layout}; to settle it, {GIVE_LAYOUT}"]


def _could_be(axis: Axis, given: Floats) -> bool:
    """Told that a file has no wavelengths, doubt those that it seems to have."""
    found = np.sort(in_nm(axis.numbers))
    even = len(found) > 2 and np.ptp(np.diff(found)) < 0.01
    likely = even or (len(found) > 4 and axis.is_credible() and not axis.is_erratic())
    same = len(found) == len(given) and np.allclose(found, np.sort(given))
    return same or axis.is_titled() or bool(likely and axis.numbers.min() >= LEAST_NM)


def _read_bare(grid: Grid, hints: Hints, notes: list[str]) -> Reading:
    """A table of numbers with no wavelengths, and perhaps with titles or a column of names."""
    rows = np.flatnonzero(~grid.comments)
    numeric = np.flatnonzero(2 * np.isfinite(grid.values[rows]).sum(axis=1) > grid.widths[rows])
    if numeric.size == 0:
        raise NoSpectraError("it holds no table of numbers with wavelengths")
    above, rows = rows[: numeric[0]][-1:], rows[numeric[0] : numeric[-1] + 1]
    named = int(np.isinf(grid.values[rows, 0]).all())
    usual = np.bincount(grid.widths[rows]).argmax()
    table = grid.values[rows, named:]
    for i, c in np.argwhere(np.isinf(table))[:1].tolist():
        cell = grid.cell(rows[i], named + c)[:40]
        raise NoSpectraError(f"{_NO_AXIS} on line {grid.lines[rows[i]]}, {cell!r} is not a number")
    for row in rows[grid.widths[rows] != usual][:1]:
        cells = f"{grid.widths[row]} cells where most have {usual}"
        raise NoSpectraError(f"{_NO_AXIS} line {grid.lines[row]} has {cells}")
    table = table[:, ~np.isnan(table).all(axis=0)]
    for line in (table[:, 0], table[0]) if hints.wavelengths is None else ():
        if len(line) > 4 and len(set(np.sign(np.diff(line)))) == 1 and (hint := unit_hint(line)):
            raise NoSpectraError(
                f"it has no wavelengths in nm, only {line[0]:g} to {line[-1]:g}{hint}"
            )
    names = grid.cells(above[0]) if above.size else []
    if table.shape[1] == 1 and hints.wavelengths is not None:
        table = _unstacked(table, np.array(grid.lines)[rows], len(hints.wavelengths))
        hints = hints._replace(layout="columns") if len(table) < len(rows) else hints
    if is_in_rows(table, hints):
        table, names = table.T, [grid.cell(row, 0) * named for row in rows.tolist()]
    names = names if len(names) == table.shape[1] else [""] * table.shape[1]
    assert hints.wavelengths is not None
    tables = tables_of(Table.of(hints.wavelengths, table, names), names, label_of_notes(notes))
    return Reading(grid.format, tables, holds_wavelengths=False)


def _unstacked(column: Floats, lines: np.ndarray, count: int) -> Floats:
    """Simon Fraser University's sets have a value a line, and a blank line after each spectrum."""
    ends = np.append(np.flatnonzero(np.diff(lines) > 1) + 1, len(lines))
    return column.reshape(-1, count).T if (np.diff(ends, prepend=0) == count).all() else column
