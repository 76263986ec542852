"""Signs that a table is damaged, so that reading on would give wrong numbers."""

import re
from collections.abc import Sequence
from difflib import SequenceMatcher

import numpy as np
from numpy.typing import ArrayLike

from ..._base.arrays import Floats
from .axis import Axis, starts_out_of_step
from .grid import SPACES, Grid, split
from .numbers import SPREADSHEET_ERROR, is_number, number

TOO_FEW = "a cell is missing, or the file is cut short"
LAST_CELLS = 8  # which show how long the last number should be
_COUNT = re.compile(
    r"(?:number of (?:pixels in \w+ spectrum|x values|(?:data )?points)|npoints)\W+(\d{1,9})\b",
    re.IGNORECASE,
)


def is_mistyped(cell: str, neighbour: str, expected: float) -> bool:
    """Whether a cell such as "38O" was meant for the `expected` wavelength.

    `neighbour` is the cell of the wavelength next to it, which shows how they are written.
    """
    if SPREADSHEET_ERROR.fullmatch(cell) or cell.casefold() in ("inf", "infinity"):
        return True
    if not any(map(str.isdigit, cell)) or len(cell) > 60:
        return False
    digits = f"{expected:.0f}"
    if (cell[0].isdigit() and neighbour[0].isdigit()) or digits in re.findall(r"\d{3,}", cell):
        return True
    meant = re.sub(r"\d+", digits, neighbour, count=1)
    if expected >= 100 and SequenceMatcher(None, cell, meant).ratio() >= 0.6:
        return True
    # Uneven steps hide the digits, but not the shape. A short one may be a name, such as R15.
    shape, usual = (re.sub(r"\d", "0", text) for text in (cell, neighbour))
    return len(cell) > 3 and SequenceMatcher(None, shape, usual).ratio() >= 0.75


def could_be_names(numbers: Floats) -> bool:
    """Spectra are often numbered, but not with fractions."""
    return bool((numbers == numbers.round()).all())


def refuse_lost_end(line: int, cell: str, beside: str, expected: float, named: bool) -> None:
    """A `cell` just past the wavelengths has values. If they could be `named`, it is a corner."""
    words = np.isinf(number(cell, ".")) and not is_number(cell)
    if is_mistyped(cell, beside, expected) if words else not named:
        found = f"{cell[:40]!r} is not a wavelength" if cell else "a wavelength is missing"
        raise ValueError(
            f"on line {line}, {found}, yet there are values for it; mend it, or if those are not "
            "samples, put a word there"
        )


def refuse_text(grid: Grid, rows: Sequence[int], columns: ArrayLike, table: Floats) -> None:
    """`table` holds these rows, and these columns of all of them or of each."""
    for i, j in np.argwhere(np.isinf(table))[:1]:
        cell = grid.cells(rows[i])[np.broadcast_to(columns, table.shape)[i, j]]
        raise ValueError(f"on line {grid.lines[rows[i]]}, {cell[:40]!r} is not a number")


def refuse_ragged(grid: Grid, block: Axis) -> None:
    """A row may leave out the blanks at a curve's ends. Any other odd cell moves values."""
    rows = block.rows
    widths, filled = grid.widths[rows], np.isfinite(grid.values[rows])
    lone = (filled[:, widths.min() :].sum(axis=0) == 1).any()
    longest = rows[widths.argmax()]
    if lone and (len(rows) > 3 or widths.max() > 4 * widths.min()):
        raise ValueError(f"line {grid.lines[longest]} has more values than the others")
    inside = np.logical_or.accumulate(filled) & np.logical_or.accumulate(filled[::-1])[::-1]
    inside[-1] = filled.any(axis=0) if starts_out_of_step(block.numbers[::-1]) else filled[-2]
    lost = inside & (np.arange(filled.shape[1]) >= widths[:, None])
    for i in np.flatnonzero(widths < widths.max()):
        text = grid.texts[rows[i]].rstrip()  # between spaces, a blank cell shows only as a gap
        gap = len(text) > len(grid.texts[longest].rstrip()) - 2 and "   " in text.strip()
        if lost[i].any() or (gap and grid.separator == SPACES):
            raise ValueError(f"line {grid.lines[rows[i]]} has too few values; {TOO_FEW}")


def refuse_split_decimals(grid: Grid, block: Axis, titled: bool) -> None:
    """400,0,05 is one value, not two. A leading zero or too few titles give it away."""
    width, above = grid.widths[block.rows[0]], grid.widths[block.top - 1] if block.top else 0
    text = ",".join(grid.texts[row][:200] for row in block.rows[:: 1 + len(block.rows) // 200])
    whole_numbers = grid.separator == "," and width > 2 and "." not in text and '"' not in text
    if whole_numbers and (re.search(r",0\d", text) or (not titled and 1 < above < width)):
        raise ValueError(
            "commas seem to be both its separator and its decimal mark; save it with semicolons or "
            "points"
        )


def refuse_too_few(notes: Sequence[str], count: int) -> None:
    stated = _COUNT.search("\n".join(notes))
    if stated and int(stated[1]) > count:
        raise ValueError(f"it is cut short: it declares {stated[1]} wavelengths but holds {count}")


def doubts_of_end(lines: Sequence[str], separator: str, in_rows: bool) -> list[str]:
    """For a table that ends the file with no line break: its last cell may be only a start."""
    if not lines:
        return []
    rows = [split(line[-400:], separator) for line in lines[-LAST_CELLS:]]
    ends, mend = [row[-1] for row in rows], "if it is whole, end it with a line break"
    if len(ends) > 1 and all(ends[:-1]) and not ends[-1]:
        raise ValueError(f"it is cut short in its last line; {mend}")
    cells = rows[-1][-LAST_CELLS:] if in_rows else ends
    *before, last = (re.sub(r"^[-+]?\d+|\d", "0", cell).replace("+", "-") for cell in cells)
    uniform = len(before) > 4 and len(set(before)) == 1
    cut = uniform and last not in ("", before[0]) and before[0].startswith(last)
    return [f"it may be cut short, as its last number is only {cells[-1]}; {mend}"] if cut else []
