"""A block's rows as a table of numbers, if no value is lost or in the wrong column."""

import re

import numpy as np

from ..._base.arrays import Floats
from .axis import WAVELENGTH, is_corner
from .column_runs import Block
from .damage import could_be_names, is_mistyped, lost_wavelength
from .grid import SPACES, Grid, Row
from .numbers import TEXT


def table_of(grid: Grid, rows: list[Row]) -> Floats:
    """Up to the last column that is used. A row may leave out its last blanks."""
    lengths = np.array([len(row.values) for row in rows])
    longest = rows[int(lengths.argmax())]
    overlong = ValueError(f"line {longest.line} has more values than the others")
    if lengths.max() > 20 * lengths.mean():
        raise overlong
    table = np.full((len(rows), lengths.max()), np.nan)
    for line, row in zip(table, rows, strict=True):
        line[: len(row.values)] = row.values

    filled = np.isfinite(table[:, lengths.min() :]).sum(axis=0)
    if len(rows) > 3 and (filled == 1).any():
        raise overlong
    if np.isfinite(table[-2, lengths[-1] :]).any():
        raise ValueError(f"line {rows[-1].line} has too few values; the file may be cut short")
    if grid.separator == SPACES:
        _refuse_gaps(rows, longest)
    used = np.flatnonzero(~np.isnan(table).all(axis=0))
    return table[:, : used[-1] + 1]


def _refuse_gaps(rows: list[Row], longest: Row) -> None:
    """Between spaces, a blank cell moves those after it to the left."""
    for row in rows:
        text = row.text.rstrip()
        gap_inside = len(text) > len(longest.text.rstrip()) - 2 and "   " in text.lstrip()
        if len(row.values) < len(longest.values) and gap_inside:
            raise ValueError(
                f"line {row.line} has too few values, and spaces do not show which is missing"
            )


def refuse_split_decimals(grid: Grid, block: Block, titled: bool) -> None:
    """400,0,05 is one value, not two. A leading zero or too few titles give it away."""
    rows = block.rows(grid)
    width = len(rows[0].values)
    text = ",".join(row.text[:200] for row in rows[:: 1 + len(rows) // 200])
    if grid.separator != "," or width < 3 or "." in text or '"' in text:
        return
    above = len(grid.rows[block.top - 1].values) if block.top else 0
    if re.search(r",0\d", text) or (not titled and 1 < above < width):
        raise ValueError(
            "commas seem to be both its separator and its decimal mark; save it with semicolons or "
            "points"
        )


def refuse_lost_ends(grid: Grid, block: Block) -> None:
    """A row whose wavelength is damaged would pass for a title or a footer."""
    column, numbers = block.axis.column, block.axis.numbers
    for end, inner, outward in ((0, 1, -1), (-1, -2, 1)):
        place = block.places[end] + outward
        if not 0 <= place < len(grid.rows):
            continue
        row, edge = grid.rows[place], grid.rows[block.places[end]]
        spacing = abs(grid.rows[block.places[inner]].line - edge.line)
        if row.comment or abs(row.line - edge.line) > spacing:
            continue
        if _lacks_a_cell(grid, row, edge):
            raise lost_wavelength(row.line, "")
        values = _values_like(edge, row, column)
        if values.size == 0:
            continue
        cell, key = grid.cells(row)[column], row.values[column]
        if key == TEXT:
            lost = is_mistyped(cell, grid.cells(edge)[column], 2 * numbers[end] - numbers[inner])
        elif np.isnan(key) or is_corner(key, numbers[end]):
            lost = not (
                outward < 0 and could_be_names(values) and _is_untitled(grid, place, column)
            )
        else:
            lost = False  # another block, which is judged as a whole
        if lost:
            raise lost_wavelength(row.line, cell)


def _lacks_a_cell(grid: Grid, row: Row, edge: Row) -> bool:
    """Between spaces, a blank wavelength leaves a row of values one short."""
    short = grid.separator == SPACES and len(row.values) == len(edge.values) - 1
    return short and bool(np.isfinite(row.values).all()) and not could_be_names(row.values)


def _values_like(edge: Row, row: Row, column: int) -> Floats:
    """The row's numbers, if it has one wherever `edge` has a value. Otherwise nothing."""
    columns = np.flatnonzero(np.isfinite(edge.values))
    columns = columns[columns != column]
    if len(row.values) <= columns.max(initial=column):
        return np.empty(0)
    values: Floats = row.values[columns]
    return values if np.isfinite(values).all() else np.empty(0)


def _is_untitled(grid: Grid, place: int, column: int) -> bool:
    above = grid.cells(grid.rows[place - 1]) if place else []
    return len(above) <= max(1, column) or not WAVELENGTH.match(above[column])
