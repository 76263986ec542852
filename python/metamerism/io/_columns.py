"""Finds the wavelengths that run down a column. A file may hold several such blocks."""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ._column_block import read_block
from ._grid import Grid, Row
from ._layout import Axis
from ._numbers import TEXT, labelled_wavelength
from ._reading import Reading, joined, look_like_wavelengths

_COUNT = re.compile(
    r"(?:number of (?:pixels in \w+ spectrum|x values|(?:data )?points)|npoints)\W+(\d{1,9})\b",
    re.IGNORECASE,
)


class _Block(NamedTuple):
    axis: Axis
    rows: list[Row]


def wavelength_columns(grid: Grid, micrometres: bool) -> Iterator[Axis]:
    margin = min(
        (
            int(np.isnan(row.values).argmin())
            for row in grid.rows[-1000:]
            if np.isfinite(row.values).any()
        ),
        default=0,
    )
    for column in range(margin, margin + 4):
        axes = [axis for axis, _ in _blocks(grid, column)]
        axes = [axis for axis in axes if look_like_wavelengths(axis.numbers, micrometres)]
        yield from axes
        if any(2 * len(axis.numbers) > len(grid.rows) and axis.merit() > 1000 for axis in axes):
            return


def read_columns(grid: Grid, axis: Axis, notes: list[str]) -> Reading:
    """Blocks on the same wavelengths are more spectra. Part of a broken block is never returned."""
    blocks = list(_blocks(grid, axis.column))
    main = next(block for block in blocks if block.axis.row == axis.row)
    reading = read_block(grid, *main, notes)
    parts = []
    for other in blocks:
        if np.array_equal(other.axis.numbers, axis.numbers):
            parts.append(reading if other is main else read_block(grid, *other, notes))
        elif _could_continue(main, other) and not (
            len(other.rows) > 2 and _same_curves(reading, read_block(grid, *other, notes))
        ):
            raise ValueError(
                "its wavelengths repeat, turn back or are interrupted just before line "
                f"{max(main.rows[0].line, other.rows[0].line)}; they must be one run, in order"
            )
    count = _COUNT.search("\n".join(notes))
    if count and int(count[1]) > len(main.rows):
        raise ValueError(
            f"it is cut short: it declares {count[1]} wavelengths but holds {len(main.rows)}"
        )
    return joined(parts, "tables")


def _blocks(grid: Grid, column: int) -> Iterator[_Block]:
    """The runs of rows whose numbers in this column go one way."""
    places, keys = list[int](), list[float]()

    def block() -> _Block:
        corner = len(keys) > 2 and keys[0] <= 1 and keys[1] >= 100  # a header that starts with 0
        axis = Axis(np.array(keys[corner:]), places[corner], column)
        return _Block(axis, [grid.rows[place] for place in places[corner:]])

    for place, row in enumerate(grid.rows):
        if row.comment:
            continue
        key = _key(grid, row, column)
        if keys and (
            key is None or (len(keys) > 1 and (key - keys[-1]) * (keys[1] - keys[0]) <= 0)
        ):
            yield block()
            places, keys = [], []
        if key is not None:
            places.append(place)
            keys.append(key)
    if keys:
        yield block()


def _key(grid: Grid, row: Row, column: int) -> float | None:
    if len(row.values) < max(2, column + 1):
        return None
    if row.values[column] == TEXT:
        start = grid.cells(replace(row, text=row.text[:200]))
        return labelled_wavelength(start[column]) if column < len(start) else None
    return float(row.values[column]) if np.isfinite(row.values[column]) else None


def _could_continue(main: _Block, other: _Block) -> bool:
    if len(other.rows[0].values) not in (len(main.rows[0].values), len(main.rows[-1].values)):
        return False
    low, high = main.axis.numbers.min(), main.axis.numbers.max()
    gaps = main.rows[0].line - other.rows[-1].line, other.rows[0].line - main.rows[-1].line
    return bool(0.5 * low < np.median(other.axis.numbers) < 2 * high or 1 in gaps)


def _same_curves(fine: Reading, coarse: Reading) -> bool:
    """Some meters list one measurement twice, at two steps."""
    close, wide = fine.spectra(), coarse.spectra()
    grid, step = close.wavelengths, np.diff(wide.wavelengths).max()
    if (
        len(close) != len(wide)
        or len(wide.wavelengths) > 0.6 * len(grid)
        or np.abs(wide.wavelengths[[0, -1]] - grid[[0, -1]]).max() > step
    ):
        return False
    # Compare running totals, which sharp lines do not upset.
    totals = close.values.cumsum(axis=0) * np.ptp(grid) / len(grid)
    expected = totals[np.searchsorted(grid, wide.wavelengths + step / 2).clip(max=len(grid) - 1)]
    misses = np.abs(wide.values.cumsum(axis=0) * step - expected)
    return bool((misses <= 0.1 * np.abs(totals).max(axis=0)).all())
