"""The titles of a block's columns, from the lines just above its numbers."""

import re

from .axis import WAVELENGTH, Axis
from .grid import SPACES, Grid
from .numbers import is_number, labelled_wavelength

_UNIT_OR_RULE = re.compile(r"[\[(].*[\])]|nm|[\u00b5\u03bcu]m|%|counts|[-=_:+]*", re.IGNORECASE)
_QUANTITY = re.compile(r"% ?[RT]|[RT] ?%|Abs\.?|F\(R\)|Intensity.*")


def with_unit(title: str, unit: str) -> str:
    return f"{title} ({unit.strip('[]()')})" if unit.strip("-=_:+[]()") else title


def titles_of(grid: Grid, block: Axis, width: int) -> tuple[list[str], list[str]]:
    """Each column's name, and the words that may say what it measures and in which unit."""
    names = units = [""] * width
    for row in reversed(range(max(0, block.top - 4), block.top)):
        cells = _cells(grid, row, width)
        if len(cells) <= grid.widths[block.rows[0]]:
            cells = cells[:width]  # without the titles of empty columns at the end
        if labelled_wavelength(grid.cell(row, block.column)):
            break  # the end of another table
        key_and_number = width == len(cells) == 2 and (is_number(cells[1]) or not cells[1])
        if all(_UNIT_OR_RULE.fullmatch(cell) for cell in cells[block.column + 1 :] or cells):
            units = cells if len(cells) == width and "".join(cells).strip("-=_:+") else units
        elif len(cells) == width and (not key_and_number or WAVELENGTH.match(cells[0])):
            names = cells
            if samples := _above_pairs(grid.cells(row - 1) if row else [], cells):
                return samples, cells
            break
        elif not grid.comments[row]:
            break
    return list(names), list(map(with_unit, names, units))


def _above_pairs(above: list[str], cells: list[str]) -> list[str]:
    """Cary instruments title two columns "Wavelength (nm),%R", and name the sample above them."""
    axes, quantities, samples = cells[::2], cells[1::2], above[: len(cells) : 2]
    paired = len(above) > 1 and len(samples) == len(axes) == len(quantities) and all(samples)
    alike = len(set(quantities)) < len(samples) or all(map(_QUANTITY.fullmatch, quantities))
    if paired and alike and not any(above[1::2]) and all(map(WAVELENGTH.search, axes)):
        return [name for pair in zip(axes, samples, strict=True) for name in pair]
    return []


def _cells(grid: Grid, row: int, width: int) -> list[str]:
    """A row's cells, split so as to give `width` of them if that can be done."""
    cells = grid.cells(row)
    # Between spaces, names may hold single spaces, or be followed by a unit.
    for gap in (r"\s{2,}|\t", r"\s+(?![\[(])") if grid.separator == SPACES else ():
        cells = cells if len(cells) == width else re.split(gap, grid.texts[row].strip())
    while len(cells) > width and not cells[-1]:
        cells.pop()
    lacks_corner = len(cells) == width - 1 > 1 and not WAVELENGTH.search(cells[0])
    return ["", *cells] if lacks_corner and not grid.comments[row] else cells
