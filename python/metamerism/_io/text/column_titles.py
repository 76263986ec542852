"""The titles of a block's columns, from the lines just above its numbers."""

import re
from typing import NamedTuple

from .axis import WAVELENGTH
from .column_runs import Block
from .grid import SPACES, Grid, Row
from .numbers import TEXT, labelled_wavelength

_UNIT_OR_RULE = re.compile(r"[\[(].*[\])]|nm|[\u00b5\u03bcu]m|%|counts|[-=_:+]*", re.IGNORECASE)
_QUANTITY = re.compile(r"% ?[RT]|[RT] ?%|Abs\.?|F\(R\)|Intensity.*")


class Title(NamedTuple):
    name: str
    meaning: str  # the words that may say what is measured, and in which unit


def titles_of(grid: Grid, block: Block, width: int) -> list[Title]:
    column = block.axis.column
    units = [""] * width
    for place in reversed(range(max(0, block.top - 4), block.top)):
        row = grid.rows[place]
        cells = _cells(grid, row, width)
        if len(cells) <= len(grid.rows[block.axis.row].values):
            cells = cells[:width]  # without the titles of empty columns at the end
        if len(cells) > column and labelled_wavelength(cells[column]):
            break  # the end of another table
        if all(_UNIT_OR_RULE.fullmatch(cell) for cell in cells[column + 1 :] or cells):
            if len(cells) == width and "".join(cells).strip("-=_:+"):
                units = cells
        elif len(cells) == width and not _is_key_and_number(row, cells):
            plain = [Title(name, f"{name} {unit}") for name, unit in zip(cells, units, strict=True)]
            return _of_pairs(grid, place, cells) or plain
        elif not row.comment:
            break
    return [Title("", unit) for unit in units]


def _is_key_and_number(row: Row, cells: list[str]) -> bool:
    return len(cells) == 2 and row.values[-1] != TEXT and not WAVELENGTH.match(cells[0])


def _of_pairs(grid: Grid, place: int, cells: list[str]) -> list[Title]:
    """Cary instruments give each sample two columns, and write its name above the first.

    red,,blue,,
    Wavelength (nm),%R,Wavelength (nm),%R,
    """
    above = grid.cells(grid.rows[place - 1]) if place else []
    axes, quantities = cells[::2], cells[1::2]
    names = above[: len(cells) : 2]
    if not (
        len(names) == len(axes) == len(quantities)
        and all(names)
        and len(above) > 1
        and not any(above[1::2])
        and all(map(WAVELENGTH.search, axes))
        and (len(set(quantities)) < len(names) or all(map(_QUANTITY.fullmatch, quantities)))
    ):
        return []
    titles = []
    for axis, name, quantity in zip(axes, names, quantities, strict=True):
        titles += [Title(axis, axis), Title(name, quantity)]
    return titles


def _cells(grid: Grid, row: Row, width: int) -> list[str]:
    """A row's cells, split so as to give `width` of them if that can be done."""
    cells = grid.cells(row)
    if grid.separator == SPACES:
        # Names may hold single spaces, or be followed by a unit.
        for gap in (r"\s{2,}|\t", r"\s+(?![\[(])"):
            if len(cells) != width:
                cells = re.split(gap, row.text.strip())
    while len(cells) > width and not cells[-1]:
        cells.pop()
    lacks_corner = len(cells) == width - 1 > 1 and not (row.comment or WAVELENGTH.search(cells[0]))
    return ["", *cells] if lacks_corner else cells
