"""Reads one block, with a row for each wavelength and a column for each spectrum."""

from collections.abc import Sequence

import numpy as np

from ..._base.arrays import Bools, Floats
from ..reading import NoSpectraError, Reading, look_like_wavelengths
from .axis import WAVELENGTH, Axis, is_other_axis, refuse_other_units
from .column_cells import refuse_lost_ends, refuse_split_decimals, table_of
from .column_runs import Block
from .column_titles import titles_of
from .damage import refuse_cut_short, refuse_text
from .grid import Grid, Row
from .notes import declared_scale, objection
from .numbers import SPREADSHEET_ERROR, is_number

_RAW = ("dark", "ref", "reference", "sample", "scope", "raw", "white")


def read_block(grid: Grid, block: Block, notes: list[str], labels: Sequence[int] = ()) -> Reading:
    """`labels` are the columns in which a long table names the spectrum."""
    axis, rows = block.axis, block.rows(grid)
    table = table_of(grid, rows)
    titles = titles_of(grid, block, table.shape[1])
    names = [title.name for title in titles]
    refuse_other_units(titles[axis.column].meaning, notes)
    _refuse_serial_numbers(table, axis, names)
    refuse_split_decimals(grid, block, any(names))
    refuse_lost_ends(grid, block)

    keep = _meant_as_numbers(table, grid.cells(rows[0]))
    keep[list(labels)] = False
    keep &= ~_axes_and_counters(table, axis, names, keep)
    keep[_raw_counts(names, keep)] = False
    columns: list[int] = np.flatnonzero(keep).tolist()
    if not columns:
        raise NoSpectraError("it has wavelengths but no values")
    table = table[:, columns]
    refuse_text(grid, rows, table, columns)
    refuse_cut_short(grid, rows)

    meanings = [titles[c].meaning for c in columns]
    first_label = grid.cells(rows[0])[axis.column]  # such as "%R 380"
    return Reading(
        grid.format,
        axis.numbers,
        table,
        _labelled(grid, rows, axis, labels, [names[c] for c in columns]),
        declared_scale(grid, notes, [first_label, *meanings], rows),
        objection=objection(notes, meanings),
    )


def _refuse_serial_numbers(table: Floats, axis: Axis, names: list[str]) -> None:
    """In a long table they can pass for wavelengths, while the true one stands still."""
    if WAVELENGTH.search(names[axis.column]):
        return
    for c in np.flatnonzero((table[0] >= 100) & (table[0] == table[-1]) & np.isfinite(table[0])):
        if WAVELENGTH.match(names[c]):
            raise ValueError(
                f"column {axis.column + 1} also looks like wavelengths, as column {c + 1} does; "
                "give the spectra names that are not numbers"
            )


def _meant_as_numbers(table: Floats, first_row: list[str]) -> Bools:
    """A column of #DIV/0!, or with the wrong decimal mark, must not pass for one of words."""
    meant: Bools = np.asarray(np.isfinite(table).any(axis=0))
    for c in np.flatnonzero(~meant & np.isinf(table[0])).tolist():
        meant[c] = is_number(first_row[c]) or bool(SPREADSHEET_ERROR.fullmatch(first_row[c]))
    return meant


def _axes_and_counters(table: Floats, axis: Axis, names: list[str], among: Bools) -> Bools:
    """The wavelengths, again or in another unit, and the row or sample numbers before them."""
    found: Bools = np.asarray((table == axis.numbers[:, None]).all(axis=0))
    found[axis.column] = True
    for c in range(axis.column):
        steps = np.diff(table[:, c])
        found[c] |= (steps == 0).all() or (steps == 1).all()
    for c in np.flatnonzero(among & ~found & (table[0] >= 100)).tolist():
        found[c] = is_other_axis(names[c])
        filled = table[~np.isnan(table[:, c]), c]
        if not found[c] and WAVELENGTH.search(names[c]) and look_like_wavelengths(filled):
            raise ValueError(
                f"column {c + 1} holds other wavelengths than column {axis.column + 1}; save each "
                "spectrum to its own file"
            )
    return found


def _raw_counts(names: list[str], among: Bools) -> list[int]:
    """A spectrometer's dark and reference counts, beside the one column worked out from them."""
    raw = {c: name.casefold() for c, name in enumerate(names) if among[c]}
    raw = {c: name for c, name in raw.items() if name in _RAW}
    beside_one = len(raw) > 1 and among.sum() == len(raw) + 1
    return list(raw) if beside_one and "dark" in raw.values() else []


def _labelled(
    grid: Grid, rows: list[Row], axis: Axis, labels: Sequence[int], names: list[str]
) -> list[str]:
    """A name on every row says more than a column's title."""
    first, last = grid.cells(rows[0]), grid.cells(rows[-1])
    if labels:
        label = " ".join(first[c] for c in labels)
        return [label] if len(names) == 1 else [f"{label} {name}".strip() for name in names]
    before = axis.column - 1
    if len(names) == 1 and before >= 0 and first[before] and first[before] == last[before]:
        return [first[before]]
    return names
