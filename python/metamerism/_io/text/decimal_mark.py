"""Whether a file's decimal mark is the point or the comma.

"5,784" is an error where no other number settles the mark and something hints at thousands: a "980"
in its column, a "0.25" in the notes, or commas between the cells. With no such hint it is 5.784.
"""

import itertools
import re
from collections.abc import Iterable, Sequence

from .numbers import is_number

_EITHER_WAY = re.compile(r"\D?[1-9]\d{0,2}[.,]\d{3}")


def decimal_mark(
    table: Sequence[Sequence[str]], separator: str = "", notes: Iterable[str] = ()
) -> str:
    """A file has one decimal mark. The other can only group thousands.

    `table` holds some rows of its cells, and `notes` its other cells.
    """
    cells = [cell for row in table for cell in row if is_number(cell)]
    if mark := shown_mark(cells):
        return mark
    # Every number is now whole, or like 5,784.
    comma = next((cell for cell in cells if "," in cell), None)
    doubtful = _beside_hundreds(table, separator)
    if comma and (
        separator == ","
        or any("." in cell for cell in cells)
        or sum(map(str.isdigit, cells)) > len(cells) / 2 + 1  # more than the wavelengths
        or shown_mark([cell for cell in notes if is_number(cell)]) == "."
    ):
        doubtful = comma
    if doubtful:
        raise ValueError(
            f"the {'comma' if ',' in doubtful else 'point'} in {doubtful!r} could be a decimal "
            "mark or group thousands; save the numbers without grouping, or with more decimals"
        )
    return "," if comma else "."


def shown_mark(cells: Iterable[str]) -> str | None:
    """By the numbers that can be read in only one way."""
    votes = {".": 0, ",": 0}
    for cell in cells:
        marks = re.findall("[.,]", cell)
        if len(marks) > 1 and len(set(marks)) == 1:  # 1,234,567
            votes["." if marks[0] == "," else ","] += 1
        elif marks and not _EITHER_WAY.fullmatch(cell):
            votes[marks[-1]] += 1
    return max(votes, key=votes.__getitem__) if any(votes.values()) else None


def _beside_hundreds(table: Sequence[Sequence[str]], separator: str) -> str | None:
    """A number like 1,200 in a column that also holds one like 950, as counts would."""
    if table and (len(table[0]) > 4 or not is_number(table[0][0])):
        table = table[1:]  # perhaps a header of wavelengths or serial numbers
    for column in itertools.zip_longest(*table, fillvalue=""):
        whole = [int(cell) for cell in column if cell.isdecimal() and len(cell) < 4]
        for cell in filter(_EITHER_WAY.fullmatch, column):
            # Points are mostly decimal, so they need the stronger sign.
            as_counts = separator != "," and max(whole, default=0) > 100 and cell[1] == "."
            if as_counts or ("," in cell and any(whole)):
                return cell
    return None
