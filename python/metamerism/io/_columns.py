"""Tables with a row for each wavelength and a column for each spectrum."""

import itertools
import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from .._arrays import Floats
from ._grid import SPACES, Grid, Row
from ._layout import WAVELENGTH, Axis, declared_scale, refuse_cut_number, refuse_text
from ._numbers import labelled_wavelength
from ._reading import NoSpectraError, Reading, joined, look_like_wavelengths

_UNIT_OR_RULE = re.compile(r"[\[(].*[\])]|nm|[\u00b5\u03bcu]m|%|counts|[-=_:+]*", re.IGNORECASE)
_RAW = ("dark", "ref", "reference", "sample", "scope", "raw", "white")
_COUNT = re.compile(
    r"(?:number of (?:pixels in \w+ spectrum|x values|(?:data )?points)|npoints)\W+(\d{1,9})\b",
    re.IGNORECASE,
)


def _blocks(grid: Grid, column: int) -> Iterator[tuple[int, list[Row], Floats]]:
    """The runs of rows whose numbers in this column go one way, with each run's first place."""
    start, rows, keys = 0, list[Row](), list[float]()
    for place, row in enumerate(grid.rows):
        if row.comment:
            continue
        key = float(row.values[column]) if column < len(row.values) else np.nan
        if key == np.inf and len(row.values) > 1:
            key = (
                labelled_wavelength(
                    grid.cells(row)[column] if len(row.text) < 1000 else _cell(grid, row, column)
                )
                or np.nan
            )
        turns = len(keys) > 1 and (key - keys[-1]) * (keys[1] - keys[0]) <= 0
        # A count or a heading may stand alone just before the wavelengths.
        if len(keys) == 2 and turns and len(rows[0].values) != len(rows[1].values):
            start, rows, keys, turns = place - 1, rows[1:], keys[1:], False
        usable = np.isfinite(key) and len(row.values) > 1
        if rows and (turns or not usable):
            yield start, rows, np.array(keys)
            rows, keys = [], []
        if usable:
            start = start if rows else place
            rows.append(row)
            keys.append(key)
    if rows:
        yield start, rows, np.array(keys)


def _cell(grid: Grid, row: Row, column: int) -> str:
    return "".join(grid.cells(replace(row, text=row.text[:200]))[column : column + 1])


def _trimmed(start: int, rows: list[Row], keys: Floats) -> tuple[int, list[Row], Floats]:
    """Without a header whose corner is a small number, such as 0."""
    return (
        (start + 1, rows[1:], keys[1:])
        if len(keys) > 2 and keys[0] <= 1 and keys[1] >= 100
        else (start, rows, keys)
    )


def wavelength_columns(grid: Grid, micrometres: bool) -> Iterator[Axis]:
    for column in range(min(4, max((len(row.values) for row in grid.rows), default=0))):
        axes = [
            Axis(keys, start, column)
            for start, _, keys in itertools.starmap(_trimmed, _blocks(grid, column))
            if look_like_wavelengths(keys, micrometres)
        ]
        yield from axes
        if any(2 * len(axis.numbers) > len(grid.rows) and axis.merit() > 1000 for axis in axes):
            return


def read_columns(grid: Grid, axis: Axis, notes: list[str]) -> Reading:
    blocks = list(itertools.starmap(_trimmed, _blocks(grid, axis.column)))
    rows = next(rows for start, rows, _ in blocks if start == axis.row)
    main = _read_block(grid, axis, rows, notes)
    low, high = axis.numbers.min(), axis.numbers.max()
    parts = []
    for start, other_rows, keys in blocks:
        if np.array_equal(keys, axis.numbers):
            parts.append(
                main
                if start == axis.row
                else _read_block(grid, replace(axis, row=start), other_rows, notes)
            )
        elif len(other_rows[0].values) in (len(rows[0].values), len(rows[-1].values)) and (
            0.5 * low < np.median(keys) < 2 * high
            or abs(other_rows[-1].line - rows[0].line) == 1
            or abs(other_rows[0].line - rows[-1].line) == 1
        ):
            if len(keys) > 2 and _same_curves(
                main, _read_block(grid, Axis(keys, start, axis.column), other_rows, notes)
            ):
                continue
            line = other_rows[0].line if start > axis.row else rows[0].line
            raise ValueError(
                f"its wavelengths repeat, turn back or are interrupted just before line {line}; "
                "they must be one run, in order"
            )
    if (count := _COUNT.search("\n".join(notes))) and int(count[1]) > len(rows):
        raise ValueError(
            f"it is cut short: it declares {count[1]} wavelengths but holds {len(rows)}"
        )
    return joined(parts, "tables")


def _same_curves(fine: Reading, coarse: Reading) -> bool:
    """Some meters list one measurement twice, at two steps."""
    order = np.argsort(fine.wavelengths)
    grid, step = fine.wavelengths[order], np.abs(np.diff(coarse.wavelengths)).max()
    ends = np.sort(coarse.wavelengths)[[0, -1]]
    if coarse.values.shape[1] != fine.values.shape[1] or np.abs(ends - grid[[0, -1]]).max() > step:
        return False
    if len(coarse.wavelengths) > 0.6 * len(grid):
        return False
    for curve, samples in zip(fine.values.T, coarse.values.T, strict=True):
        # Compare running totals, which sharp lines do not upset.
        totals = np.cumsum(np.nan_to_num(curve[order])) * np.ptp(grid) / len(grid)
        sampled = np.cumsum(np.nan_to_num(samples[np.argsort(coarse.wavelengths)])) * step
        expected = np.interp(np.sort(coarse.wavelengths) + step / 2, grid, totals)
        if np.abs(sampled - expected).max() > 0.1 * np.abs(totals).max():
            return False
    return True


def _read_block(grid: Grid, axis: Axis, rows: list[Row], notes: list[str]) -> Reading:
    width = max(len(row.values) for row in rows)
    if width * len(rows) > 20 * sum(len(row.values) for row in rows):
        raise ValueError(
            f"line {max(rows, key=lambda row: len(row.values)).line} has far more cells than the others"
        )
    table = np.full((len(rows), width), np.nan)
    for line, row in zip(table, rows, strict=True):
        line[: len(row.values)] = row.values
    _refuse_ragged(grid, rows, table)
    used = int(np.flatnonzero(~np.isnan(table).all(axis=0))[-1]) + 1
    names, units = _headings(grid, axis, used)
    _refuse_split_decimals(grid, axis, rows, names)

    # Beside the spectra there may be words, row numbers, and the wavelengths again.
    keep = np.isfinite(table).any(axis=0) & ~(table == axis.numbers[:, None]).all(axis=0)
    keep[axis.column] = False
    for c in range(axis.column):
        keep[c] &= (
            not (np.diff(table[:, c]) == 1).all() and np.ptp(table[:, c]) != 0
            if np.isfinite(table[:, c]).all()
            else True
        )
    for c in np.flatnonzero(keep[:used] & (table[0, :used] >= 100)):
        if WAVELENGTH.search(names[c]) and look_like_wavelengths(table[~np.isnan(table[:, c]), c]):
            raise ValueError(
                f"column {c + 1} holds other wavelengths than column {axis.column + 1}; save each spectrum to its own file"
            )
    raw = [c for c, name in enumerate(names) if keep[c] and name.casefold() in _RAW]
    if (
        len(raw) > 1
        and keep.sum() == len(raw) + 1
        and any(names[c].casefold() == "dark" for c in raw)
    ):
        keep[raw] = False  # the counts from which a spectrometer worked out the other column
    columns = np.flatnonzero(keep).tolist()
    if not columns:
        raise NoSpectraError("it has wavelengths but no values")
    table = table[:, columns]
    refuse_text(grid, rows, table, columns)
    refuse_cut_number(grid, rows)

    titles = [f"{names[c]} {units[c]}" for c in columns]
    names = [names[c] for c in columns]
    if len(columns) == 1 and axis.column > 0:  # a long table names each spectrum on every row
        first, last = (grid.cells(row)[axis.column - 1] for row in (rows[0], rows[-1]))
        names = [first] if first and first == last else names
    return Reading(
        grid.format, axis.numbers, table, names, declared_scale(grid, notes, titles, rows)
    )


def _refuse_ragged(grid: Grid, rows: list[Row], table: Floats) -> None:
    """A row may leave out its last blanks, but not so that a value could be in the wrong column."""
    lengths = np.array([len(row.values) for row in rows])
    filled = ~np.isnan(table)
    if lengths[-1] < lengths[-2] and filled[-2, lengths[-1] :].any():
        raise ValueError(f"line {rows[-1].line} has too few values; the file may be cut short")
    if grid.ends_abruptly and rows[-1] is grid.rows[-1] and filled[-2, -1] and not filled[-1, -1]:
        raise ValueError(
            f"it is cut short in line {rows[-1].line}; if it is whole, end it with a line break"
        )
    for c in np.flatnonzero(np.isfinite(table).sum(axis=0) == 1) if len(rows) > 3 else ():
        if lengths.min() <= c:
            raise ValueError(
                f"line {rows[int(filled[:, c].argmax())].line} has more values than the others"
            )
    if grid.separator == SPACES:
        full = len(rows[int(lengths.argmax())].text.rstrip())
        for row in rows:
            if (
                len(row.values) < lengths.max()
                and len(row.text.rstrip()) > full - 2
                and "   " in row.text.strip()
            ):
                raise ValueError(
                    f"line {row.line} has too few values, and spaces do not show which is missing"
                )


def _refuse_split_decimals(grid: Grid, axis: Axis, rows: list[Row], names: list[str]) -> None:
    text = ",".join(row.text[:200] for row in rows[:: 1 + len(rows) // 200])
    if grid.separator != "," or len(rows[0].values) < 3 or any(mark in text for mark in '."'):
        return
    heading = len(grid.rows[axis.row - 1].values) if axis.row else 0
    if re.search(r",0\d", text) or (not any(names) and 1 < heading < len(rows[0].values)):
        raise ValueError(
            "commas seem to be both its separator and its decimal mark; save it with semicolons or points"
        )


def _headings(grid: Grid, axis: Axis, width: int) -> tuple[list[str], list[str]]:
    """Names and units, from the lines just above the numbers."""
    units = [""] * width
    for row in reversed(grid.rows[max(0, axis.row - 4) : axis.row]):
        cells = grid.cells(row)
        if len(cells) > axis.column and labelled_wavelength(cells[axis.column]):
            break  # the end of another table
        if grid.separator == SPACES and len(cells) != width:
            cells = re.split(r"\s{2,}|\t", row.text.strip())
            cells = cells if len(cells) == width else re.split(r"\s+(?![\[(])", row.text.strip())
        while len(cells) > width and not cells[-1]:
            cells.pop()
        if len(cells) == width - 1 > 1 and not WAVELENGTH.search(cells[0]) and not row.comment:
            cells.insert(0, "")  # R leaves out the corner
        if all(_UNIT_OR_RULE.fullmatch(cell) for cell in cells[axis.column + 1 :] or cells):
            units = cells if len(cells) == width and any(map(_has_words, cells)) else units
        elif len(cells) == width and (
            width > 2 or np.isinf(row.values[-1]) or WAVELENGTH.search(cells[0])
        ):
            return cells, units
        elif not row.comment:
            break
    return [""] * width, units


def _has_words(cell: str) -> bool:
    return bool(cell.strip("-=_:+"))
