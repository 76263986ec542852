"""Finds the wavelengths that run down a column. A file may hold several such blocks."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ..reading import look_like_wavelengths
from .axis import Axis, is_corner
from .grid import Grid, Row
from .long_table import unshuffled
from .numbers import TEXT, labelled_wavelength


@dataclass(frozen=True)
class Block:
    """Rows whose numbers in one column go one way. A place is an index into the grid's rows."""

    axis: Axis
    places: list[int]
    top: int  # the place under its titles, which the blocks of a long table share

    def rows(self, grid: Grid) -> list[Row]:
        return [grid.rows[place] for place in self.places]


def wavelength_columns(grid: Grid, micrometres: bool) -> Iterator[Axis]:
    """The runs that could be wavelengths, in the first four columns that are used."""
    numeric = [row for row in grid.rows[-1000:] if np.isfinite(row.values).any()]
    margin = min((int(np.isnan(row.values).argmin()) for row in numeric), default=0)
    for column in range(margin, margin + 4):
        axes = [block.axis for block in blocks_in(grid, column)]
        axes = [axis for axis in axes if look_like_wavelengths(axis.numbers, micrometres)]
        yield from axes
        if any(2 * len(axis.numbers) > len(grid.rows) and axis.merit() > 1000 for axis in axes):
            return


def blocks_in(grid: Grid, column: int) -> list[Block]:
    """Each with its pages joined, and without a line that only gives its range or its size."""
    blocks: list[Block] = []
    for block in _pieces(grid, column):
        if blocks and _is_next_page(grid, blocks[-1], block):
            block = _with_page(blocks.pop(), block)
        elif blocks and len(blocks[-1].places) == 1 and _sums_up(grid, blocks[-1].axis.row, block):
            blocks.pop()
        elif _starts_with_summary(grid, block):
            block = _without_first(block)
        blocks.append(block)
    return blocks


def _pieces(grid: Grid, column: int) -> Iterator[Block]:
    for places, keys in _stretches(grid, column):
        if len(keys) > 2 and is_corner(keys[0], keys[1]):
            places, keys = places[1:], keys[1:]
        top = places[0]
        for run in unshuffled(grid, places, keys, column) or _runs(keys):
            first = places[run[0]]
            if grid.rows[first - 1].comment:  # which may hold new titles
                top = first
            axis = Axis(np.array([keys[i] for i in run]), first, column)
            yield Block(axis, [places[i] for i in run], top)


def _stretches(grid: Grid, column: int) -> Iterator[tuple[list[int], list[float]]]:
    """The places and numbers of rows that, comments apart, follow one another."""
    places, keys = list[int](), list[float]()
    for place, row in enumerate(grid.rows):
        if row.comment:
            continue
        if (key := _key(grid, row, column)) is not None:
            places.append(place)
            keys.append(key)
        elif keys:
            yield places, keys
            places, keys = [], []
    if keys:
        yield places, keys


def _key(grid: Grid, row: Row, column: int) -> float | None:
    if len(row.values) < max(2, column + 1):
        return None
    if row.values[column] == TEXT:
        start = grid.cells(replace(row, text=row.text[:200]))
        return labelled_wavelength(start[column]) if column < len(start) else None
    return float(row.values[column]) if np.isfinite(row.values[column]) else None


def _runs(keys: list[float]) -> Iterator[range]:
    """Cuts the numbers wherever they repeat or turn."""
    ways = np.sign(np.diff(keys)).tolist()
    start = 0
    while start < len(keys):
        end = start
        # One step sets no direction against the two that follow: in 401, 380, 381, 382 the first
        # number stands alone.
        ahead = ways[start : start + 3]
        alone = len(ahead) == 3 and ahead[0] != ahead[1] == ahead[2] != 0
        while not alone and end < len(ways) and ways[end] == ways[start] != 0:
            end += 1
        yield range(start, end + 1)
        start = end + 1


def _is_next_page(grid: Grid, before: Block, after: Block) -> bool:
    """The titles come again between them, and the wavelengths go on with none left out."""
    between = grid.rows[before.places[-1] + 1 : after.places[0]]
    if not between or before.top == 0 or len(before.places) < 2:
        return False
    titles = grid.rows[before.top - 1].text.strip()
    previous, last = before.axis.numbers[-2:]
    steps = (after.axis.numbers[0] - last) / (last - previous)
    return bool(0.5 < steps < 1.5) and any(row.text.strip() == titles for row in between)


def _with_page(block: Block, page: Block) -> Block:
    numbers = np.concatenate([block.axis.numbers, page.axis.numbers])
    return Block(replace(block.axis, numbers=numbers), block.places + page.places, block.top)


def _sums_up(grid: Grid, place: int, block: Block) -> bool:
    """Whether a row such as "380 780 10" holds only the block's ends, step and size."""
    numbers, stated = block.axis.numbers, grid.rows[place].values
    if len(numbers) < 3 or len(stated) > 20 or np.isinf(stated).any():
        return False
    width = np.isfinite(grid.rows[block.axis.row].values).sum()
    facts = {numbers[0], numbers[-1], len(numbers), width, width - 1}
    facts |= {round(abs(numbers[1] - numbers[0]), 6), round(numbers[1] - numbers[0], 6)}
    figures = set(stated[~np.isnan(stated)])
    return len(figures) > 1 and figures <= facts and not figures <= {numbers[0], width, width - 1}


def _starts_with_summary(grid: Grid, block: Block) -> bool:
    """A first row that is in step with the rest is a sample, whatever its values."""
    steps = np.diff(block.axis.numbers[:3])
    out_of_step = len(block.places) > 3 and not 0.5 < steps[0] / steps[1] < 2
    return out_of_step and _sums_up(grid, block.axis.row, _without_first(block))


def _without_first(block: Block) -> Block:
    axis = replace(block.axis, numbers=block.axis.numbers[1:], row=block.places[1])
    return Block(axis, block.places[1:], block.top)
