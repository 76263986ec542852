"""Spectra in columns: which of a file's blocks belong together, and the curves of each."""

import itertools
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ..._base.arrays import Floats
from ..declarations import label_of_notes
from ..reading import (
    LEAST_NM,
    Label,
    Quantity,
    Reading,
    Table,
    in_nm,
    joined,
    look_like_wavelengths,
)
from ..screening import RAW_READING
from . import damage
from .axis import WAVELENGTH, Axis, is_corner, refuse_other_units
from .blocks import blocks_in
from .curves import tables_of
from .grid import SPACES, Grid
from .numbers import SPREADSHEET_ERROR, is_number
from .titles import titles_of, with_unit

_COLUMNS_SEARCHED = 4


def wavelength_columns(grid: Grid, micrometres: bool) -> Iterator[Axis]:
    """The runs that could be wavelengths, in the first columns that are used."""
    used = ~np.isnan(grid.values[np.isfinite(grid.values).any(axis=1)][-1000:]).all(axis=0)
    for column in np.flatnonzero(used)[:_COLUMNS_SEARCHED].tolist():
        for block in blocks_in(grid, column):
            if look_like_wavelengths(block.numbers, micrometres):
                names, _ = titles_of(grid, block, grid.widths[block.rows[0]])
                note = len(names) == 2 and names[1][:1].isdigit()  # such as "Time, 12:00"
                labelled = np.isinf(grid.values[block.rows[0], column])  # such as "380nm"
                axis = replace(block, title="nm" if labelled else "" if note else names[column])
                yield axis
                main = 2 * len(axis.rows) > len(grid.lines) and not axis.is_other_quantity()
                if main and (axis.is_titled() or (axis.is_credible() and not axis.is_erratic())):
                    return


def read_columns(grid: Grid, main: Axis, notes: list[str]) -> Reading:
    """Blocks on the same wavelengths are more spectra. Part of a broken block is never returned."""
    alike, others = list[Axis](), list[Axis]()
    for block in blocks_in(grid, main.column):
        (alike if np.array_equal(block.numbers, main.numbers) else others).append(block)
    naming = _naming_columns(grid, alike)
    label = label_of_notes([*notes, grid.cell(main.rows[0], main.column).strip("0123456789.")])
    tables = list[Table]()
    for _, group in itertools.groupby(alike, lambda block: block.top):
        parts = (_read_block(grid, block, notes, label, naming) for block in group)
        tables += joined(itertools.chain(*parts), one_scale=True)

    for other in others:
        continues, reason = _could_continue(grid, main, other), "in a table on other wavelengths"
        likely = continues or (other.is_credible() and not other.is_erratic())
        spectral = likely and len(other.rows) > 2 and look_like_wavelengths(other.numbers)
        found = _read_block(grid, other, notes, label, []) if spectral else []
        if found and _are_counts(found[0]) != _are_counts(tables[0]):
            tables += found
            continue
        if continues and found and _is_coarser(found[0], tables[0]):
            found, reason = [found[0].prefixed("coarse")], "the same spectrum at a wider step"
        elif continues:
            raise ValueError(
                "its wavelengths repeat, turn back or are interrupted just before line "
                f"{grid.lines[max(main.rows[0], other.rows[0])]}; they must be one run, in order, "
                "and in a long table every name needs them all"
            )
        tables += [table.left_out_as(reason) for table in found]
    tables = _without_counts(tables)
    damage.refuse_too_few(notes, max(main.rows) - min(main.rows) + 1)
    doubts = damage.doubts_of_end(grid.ending(alike[-1].rows), grid.separator, in_rows=False)
    return Reading(grid.format, joined(tables), doubts)


def _are_counts(table: Table) -> bool:
    return all(label.quantity is Quantity.COUNTS for label in table.labels)


def _without_counts(tables: list[Table]) -> list[Table]:
    """JETI's meters follow the radiances with a table of the counts that they came from."""
    if all(_are_counts(table) or table.labels[0].left_out for table in tables):
        return tables
    return [table.left_out_as(RAW_READING) if _are_counts(table) else table for table in tables]


def _naming_columns(grid: Grid, blocks: list[Axis]) -> list[int]:
    """In a long table, the words or serial numbers that change only from one block to the next."""
    table = grid.values[[block.rows for block in blocks]]
    steady = (table == table[:, :1]).all(axis=(0, 1))
    # If only the wavelength changes within a block, the steady numbers are flat spectra.
    has_curves = np.delete(~steady & np.isfinite(table).any(axis=(0, 1)), blocks[0].column).any()
    naming = []
    for c in range(table.shape[2]) if len(blocks) > 1 else ():
        firsts, lasts = ([grid.cell(block.rows[end], c) for block in blocks] for end in (0, -1))
        numbered = steady[c] and has_curves and damage.could_be_names(table[:, 0, c])
        worded = np.isinf(table[:, 0, c]).any()
        if len(set(firsts)) > 1 and firsts == lasts and (numbered or worded):
            naming.append(c)
    return naming


def _read_block(
    grid: Grid, block: Axis, notes: list[str], label: Label, naming: list[int]
) -> list[Table]:
    rows, table = block.rows, grid.values[block.rows]
    damage.refuse_ragged(grid, block)
    table = table[:, : np.flatnonzero(~np.isnan(table).all(axis=0))[-1] + 1]
    names, titles = titles_of(grid, block, table.shape[1])
    refuse_other_units(titles[block.column], notes)
    _refuse_serial_numbers(table, block, names)
    damage.refuse_split_decimals(grid, block, any(names))
    _refuse_lost_ends(grid, block)

    columns = _curve_columns(grid, block, table, naming)
    damage.refuse_text(grid, rows, columns, table[:, columns])

    # A name on every row says more than a column's title.
    sample = _sample_name(grid, block, naming, len(columns))
    alone = sample and len(columns) == 1
    names = [sample if alone else f"{sample} {names[c]}".strip() for c in columns]
    middle = grid.cells(rows[len(rows) // 2])
    in_percent = {c for c, cell in enumerate(middle) if cell.endswith("%")}
    titles = [with_unit(titles[c], "%" if c in in_percent else "") for c in columns]
    return tables_of(Table.of(block.numbers, table[:, columns], names), titles, label, block.column)


def _curve_columns(grid: Grid, block: Axis, table: Floats, naming: list[int]) -> list[int]:
    """All but the wavelengths, words, names and serial numbers."""
    first = grid.cells(block.rows[0])
    keep = np.array(np.isfinite(table).any(axis=0))
    for c in np.flatnonzero(~keep & np.isinf(table[0])).tolist():
        # A column of #DIV/0!, or with the wrong decimal mark, must not pass for one of words.
        keep[c] = is_number(first[c]) or bool(SPREADSHEET_ERROR.fullmatch(first[c]))
    for c in range(block.column):  # row numbers, or the sample's number
        keep[c] &= not (set(np.diff(table[:, c])) in ({0}, {1}) and table[0, c] % 1 == 0)
    keep[[block.column, *naming]] = False
    columns: list[int] = np.flatnonzero(keep).tolist()
    return columns


def _sample_name(grid: Grid, block: Axis, naming: list[int], curves: int) -> str:
    """From the naming columns, or for a lone curve, from a steady cell before the wavelengths."""
    first, before = grid.cells(block.rows[0]), block.column - 1
    if naming:
        return " ".join(first[c] for c in naming)
    steady = curves == 1 and before >= 0 and first[before] == grid.cell(block.rows[-1], before)
    return first[before] if steady else ""


def _refuse_lost_ends(grid: Grid, block: Axis) -> None:
    """A row whose wavelength is damaged would pass for a title or a footer."""
    column, lines = block.column, grid.lines
    for end, inner, outward in ((0, 1, -1), (-1, -2, 1)):
        edge, row = block.rows[end], block.rows[end] + outward
        if not 0 <= row < len(lines) or grid.comments[row] or row in block.rows:
            continue
        if abs(lines[row] - lines[edge]) > abs(lines[block.rows[inner]] - lines[edge]):
            continue
        cell, key, own = grid.cell(row, column), grid.values[row, column], grid.values[row]
        values = np.delete(own, column)[np.delete(np.isfinite(grid.values[edge]), column)]
        named = outward < 0 and not (row and WAVELENGTH.match(grid.cell(row - 1, column)))
        if grid.separator == SPACES and grid.widths[row] == grid.widths[edge] - 1:
            cell, values, named = "", own[: grid.widths[row]], True  # a blank leaves no cell
        elif np.isfinite(key) and not is_corner(key, block.numbers[end]):
            continue  # another block, which is judged as a whole
        if values.size and np.isfinite(values).all():
            expected = 2 * block.numbers[end] - block.numbers[inner]
            named = named and damage.could_be_names(values)
            damage.refuse_lost_end(lines[row], cell, grid.cell(edge, column), expected, named)


def _refuse_serial_numbers(table: Floats, axis: Axis, names: list[str]) -> None:
    """In a long table they can pass for wavelengths, while the true one stands still."""
    still = (table[0] >= LEAST_NM) & (table[0] == table[-1]) & np.isfinite(table[0])
    for c in () if WAVELENGTH.search(names[axis.column]) else np.flatnonzero(still):
        if WAVELENGTH.match(names[c]):
            raise ValueError(
                f"column {axis.column + 1} also looks like wavelengths, as column {c + 1} does; "
                "give the spectra names that are not numbers"
            )


def _could_continue(grid: Grid, main: Axis, other: Axis) -> bool:
    """Its rows are as wide, and either its numbers are near or its lines are adjacent."""
    ours, theirs = ([grid.lines[block.rows[end]] for end in (0, -1)] for block in (main, other))
    low, high = main.numbers.min() / 2, 2 * main.numbers.max()
    near = ((low < other.numbers) & (other.numbers < high)).any()
    as_wide = np.isin(grid.widths[other.rows], grid.widths[main.rows]).any()
    adjacent = 1 in (ours[0] - theirs[1], theirs[0] - ours[1])
    return bool((as_wide and (near or adjacent)) or (near and adjacent and len(other.rows) > 1))


def _is_coarser(coarse: Table, fine: Table) -> bool:
    """Whether it holds the same curves at a wider step. Some meters list a measurement twice."""
    nm, few = in_nm(fine.wavelengths), in_nm(coarse.wavelengths)
    step = np.abs(np.diff(few)).max()
    ends_differ = max(abs(few.min() - nm.min()), abs(few.max() - nm.max())) > step
    if len(fine.names) != len(coarse.names) or len(few) > 0.6 * len(nm) or ends_differ:
        return False
    # Compare running totals, which sharp lines do not upset.
    totals = np.nancumsum(fine.values[nm.argsort()], axis=0) * np.ptp(nm) / len(nm)
    steps = np.nancumsum(coarse.values[few.argsort()], axis=0)
    band_ends = np.searchsorted(np.sort(nm), np.sort(few) + step / 2).clip(max=len(nm) - 1)
    return bool((np.abs(steps * step - totals[band_ends]) <= 0.1 * np.abs(totals).max(0)).all())
