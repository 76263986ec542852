"""What the two layouts of a table share."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from .._arrays import Floats
from ._grid import Grid, Row
from ._reading import in_nm

WAVELENGTH = re.compile(
    r"wave(?!.?num)|lambda|\u03bb|wellenl|longueur|^\W*(wl|nm)\b", re.IGNORECASE
)
_PERCENT = re.compile(
    r"(?<!\d)(?<!\d )(%|per ?cent|\bpct\b)|\b0 ?(-|to|\.\.) ?100\b", re.IGNORECASE
)
_FRACTION = re.compile(r"\bfraction|\b0(\.0)? ?(-|to|\.\.) ?1(\.0)?(?![.\d])", re.IGNORECASE)
_ABOUT_VALUES = re.compile(
    r"unit|reflect|transmi|scale|values|ordinate|% ?[RT]\b|\b[RT] ?[(\[]?%", re.IGNORECASE
)
_ABSORBANCE = re.compile(r"\W*(abs|absorbance|optical density)\W*(a\.?u\W*)?", re.IGNORECASE)
_ABOUT_OTHERS = re.compile(r"uncertain|error|toleran|accura|humid|purity|repeatab", re.IGNORECASE)


@dataclass(frozen=True)
class Axis:
    """A run of wavelengths, and its first cell's place among the grid's rows and columns."""

    numbers: Floats
    row: int
    column: int

    def merit(self) -> float:
        """Real wavelengths are many, span the visible, and are seldom in micrometres."""
        nm = in_nm(self.numbers)
        span = max(min(nm.max(), 780) - max(nm.min(), 380), 0) + 1
        return float(span * min(len(nm), 1000) * (1 if nm is self.numbers else 0.2))

    def rivals(self, across: "Axis") -> bool:
        """Whether a row of wavelengths that heads this column is about as likely."""
        return across.row < self.row and 0.5 < self.merit() / across.merit() < 2


def notes_of(grid: Grid) -> list[str]:
    """The lines that are mostly words."""
    rows = grid.rows if len(grid.rows) < 600 else grid.rows[:300] + grid.rows[-300:]
    return [row.text[:500] for row in rows if row.comment or np.isfinite(row.values).sum() < 2]


def declared_scale(
    grid: Grid, notes: Sequence[str], titles: Sequence[str], data: Sequence[Row]
) -> float | None:
    """From the cells, their titles, or a note on their units. "18% grey" is only a name."""
    if any(cell.endswith("%") for cell in grid.cells(data[len(data) // 2])[-1:]):
        return 100
    for texts in (titles[:1000], [note for note in notes if _ABOUT_VALUES.search(note)]):
        texts = [text for text in texts if not _ABOUT_OTHERS.search(text)]
        percent, fraction = (any(map(pattern.search, texts)) for pattern in (_PERCENT, _FRACTION))
        if percent != fraction:
            return 100 if percent else 1
    return None


def objection(notes: Sequence[str], titles: Sequence[str]) -> str | None:
    """Why columns with these titles should not be read as reflectances."""
    titles = [title for title in titles[:1000] if title.strip()]
    units = [
        note.rpartition(":")[2].rpartition("=")[2] for note in notes if _ABOUT_VALUES.search(note)
    ]
    if any(_ABSORBANCE.fullmatch(text) for text in [*titles, *units]):
        return "it holds absorbance; convert it to 10 ** -absorbance, starting from read_spectra"
    if len({bool(_PERCENT.search(title)) for title in titles}) > 1:
        return "only some of its columns are in percent; select from read_spectra, and scale those"
    return None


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
