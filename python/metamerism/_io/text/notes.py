"""What the words around a table say about its values."""

import re
from collections.abc import Sequence

import numpy as np

from .grid import Grid, Row

_PERCENT = re.compile(
    r"(?<!\d)(?<!\d )(%|per ?cent|\bpct\b)|\b0 ?(-|to|\.\.) ?100\b", re.IGNORECASE
)
_FRACTION = re.compile(r"\bfraction|\b0(\.0)? ?(-|to|\.\.) ?1(\.0)?(?![.\d])", re.IGNORECASE)
_ABOUT_VALUES = re.compile(
    r"unit|reflect|transmi|scale|values|ordinate|% ?[RT]\b|\b[RT] ?[(\[]?%", re.IGNORECASE
)
_ABSORBANCE = re.compile(r"\W*(abs|absorbance|optical density)\W*(a\.?u\W*)?", re.IGNORECASE)
_ABOUT_OTHERS = re.compile(r"uncertain|error|toleran|accura|humid|purity|repeatab", re.IGNORECASE)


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
