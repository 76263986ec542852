"""Signs that a table is damaged, so that reading on would give wrong numbers."""

import re
from collections.abc import Sequence
from difflib import SequenceMatcher

import numpy as np

from ..._base.arrays import Floats
from .grid import Grid, Row
from .numbers import SPREADSHEET_ERROR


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


def lost_wavelength(line: int, cell: str) -> ValueError:
    found = f"{cell[:40]!r} is not a wavelength" if cell else "a wavelength is missing"
    return ValueError(
        f"on line {line}, {found}, yet there are values for it; mend it, or if those are not "
        "samples, put a word there"
    )


def refuse_text(grid: Grid, rows: Sequence[Row], table: Floats, columns: Sequence[int]) -> None:
    """`table` holds these columns of these rows."""
    if np.isinf(table).any():
        i, j = np.argwhere(np.isinf(table))[0]
        raise ValueError(
            f"on line {rows[i].line}, {grid.cells(rows[i])[columns[j]][:40]!r} is not a number"
        )


def refuse_cut_short(grid: Grid, rows: Sequence[Row]) -> None:
    """A file with no last line break, whose last cell is only the start of one like those above."""
    if not grid.ends_abruptly or rows[-1] is not grid.rows[-1] or len(rows) < 2:
        return
    cells = [grid.cells(row)[-1] for row in rows[-30:]]
    *above, last = (
        re.sub(r"\d", "0", re.sub(r"^[-+]?\d+", "0", cell)).replace("+", "-") for cell in cells
    )
    uniform = len(above) > 4 and len(set(above)) == 1
    if (all(above) and not last) or (uniform and last != above[0] and above[0].startswith(last)):
        raise ValueError(
            f"it is cut short in line {rows[-1].line}; if it is whole, end it with a line break"
        )
