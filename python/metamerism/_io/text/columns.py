"""Spectra in columns: which of a file's blocks belong together, and whether they are whole."""

import itertools
import re

import numpy as np

from ..reading import Reading, joined
from .axis import Axis
from .column_block import read_block
from .column_runs import Block, blocks_in
from .grid import Grid
from .long_table import label_columns

_COUNT = re.compile(
    r"(?:number of (?:pixels in \w+ spectrum|x values|(?:data )?points)|npoints)\W+(\d{1,9})\b",
    re.IGNORECASE,
)


def read_columns(grid: Grid, axis: Axis, notes: list[str]) -> Reading:
    """Blocks on the same wavelengths are more spectra. Part of a broken block is never returned."""
    blocks = blocks_in(grid, axis.column)
    main = next(block for block in blocks if block.axis.row == axis.row)
    alike, others = list[Block](), list[Block]()
    for block in blocks:
        (alike if np.array_equal(block.axis.numbers, main.axis.numbers) else others).append(block)

    labels = label_columns(grid, [block.rows(grid) for block in alike], axis.column)
    tables = []
    for _, group in itertools.groupby(alike, lambda block: block.top):
        readings = [read_block(grid, block, notes, labels) for block in group]
        tables.append(joined(readings, "spectra", one_scale=True))

    for other in others:
        if _could_continue(grid, main, other) and not _is_coarser(grid, other, tables[0], notes):
            line = grid.rows[max(main.places[0], other.places[0])].line
            raise ValueError(
                f"its wavelengths repeat, turn back or are interrupted just before line {line}; "
                "they must be one run, in order, and in a long table every name needs them all"
            )
    count = _COUNT.search("\n".join(notes))
    if count and int(count[1]) > len(main.places):
        raise ValueError(
            f"it is cut short: it declares {count[1]} wavelengths but holds {len(main.places)}"
        )
    return joined(tables, "tables")


def _could_continue(grid: Grid, main: Block, other: Block) -> bool:
    """Its rows are as wide, and either its numbers are near or its lines are adjacent."""
    ours, theirs = main.rows(grid), other.rows(grid)
    if len(theirs[0].values) not in (len(ours[0].values), len(ours[-1].values)):
        return False
    low, high = main.axis.numbers.min(), main.axis.numbers.max()
    near = 0.5 * low < np.median(other.axis.numbers) < 2 * high
    return bool(near or 1 in (ours[0].line - theirs[-1].line, theirs[0].line - ours[-1].line))


def _is_coarser(grid: Grid, block: Block, reading: Reading, notes: list[str]) -> bool:
    """Whether it holds the same curves at a wider step. Some meters list a measurement twice."""
    if len(block.places) < 3:
        return False
    fine, coarse = reading.spectra(), read_block(grid, block, notes).spectra()
    nm, step = fine.wavelengths, np.diff(coarse.wavelengths).max()
    if (
        len(fine) != len(coarse)
        or len(coarse.wavelengths) > 0.6 * len(nm)
        or np.abs(coarse.wavelengths[[0, -1]] - nm[[0, -1]]).max() > step
    ):
        return False
    # Compare running totals, which sharp lines do not upset.
    totals = fine.values.cumsum(axis=0) * np.ptp(nm) / len(nm)
    band_ends = np.searchsorted(nm, coarse.wavelengths + step / 2).clip(max=len(nm) - 1)
    misses = np.abs(coarse.values.cumsum(axis=0) * step - totals[band_ends])
    return bool((misses <= 0.1 * np.abs(totals).max(axis=0)).all())
