"""A text file or a worksheet as rows of cells."""

import csv
import itertools
import math
import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..._base.arrays import Floats
from .decimal_mark import decimal_mark
from .numbers import is_number, labelled_wavelength, numbers, numbers_in

SPACES = " "
_SEPARATORS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", SPACES: "spaces"}
_COMMENT = re.compile(
    r"(?!#[A-Z/0]+[!?]|#N/A)"  # a spreadsheet's error is a cell
    r"\s*(#|//|%(?![RT](?![A-Za-z]))|!|\*|;(?=\s*[^\W\d]))+\s*"
)
_JUMBLE = re.compile(r"[-+\d.,;|eE\s]{3,}")
_MOST_CELLS = 130_000_000


@dataclass(frozen=True, slots=True)
class Row:
    line: int
    text: str
    values: Floats  # NaN for a blank, TEXT for words
    comment: bool


@dataclass(frozen=True)
class Grid:
    """Rows that are not blank. Their cells are split again on demand, as most are only numbers."""

    format: str
    rows: list[Row]
    separator: str
    ends_abruptly: bool = False

    def cells(self, row: Row) -> list[str]:
        return [cell.strip() for cell in split(row.text, self.separator)]


def split(line: str, separator: str) -> list[str]:
    if '"' not in line:
        return line.split(None if separator == SPACES else separator)
    if separator == SPACES:
        return [quoted or bare for quoted, bare in re.findall(r'"([^"]*)"|(\S+)', line)]
    try:
        return next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    except csv.Error:
        return line.split(separator)


def grid_of_text(lines: list[str]) -> Grid:
    _join_quoted(lines)
    filled = [line for line in lines if line.strip() and not _COMMENT.match(line)]
    sample = [_start_of(line) for line in filled[:: 1 + len(filled) // 400]]
    scores = {mark: sum(_is_data(split(line, mark)) for line in sample) for mark in _SEPARATORS}
    best = max(scores.values())
    separator = next(mark for mark in scores if scores[mark] > best / 2) if best else SPACES
    counts = [line.count(separator) for line in lines]
    if sum(counts) > _MOST_CELLS or max(counts) > _MOST_CELLS / 20:
        raise ValueError("it has too many cells")
    grid = grid_of_lines(f"text separated by {_SEPARATORS[separator]}", lines, separator, sample)
    return Grid(grid.format, grid.rows, separator, ends_abruptly=bool(lines[-1].strip()))


def grid_of_lines(format: str, lines: Sequence[str], separator: str, sample: Sequence[str]) -> Grid:
    data, notes = list[list[str]](), list[list[str]]()
    for line in sample:
        cells = [cell.strip() for cell in split(line, separator)]
        (data if _is_data(cells) else notes).append(cells)
    mark = decimal_mark(data or notes, separator, itertools.chain(*notes))
    remark = re.compile(
        r"(?<=\d)\s+#\s.*" if separator == SPACES else rf"(?<=\d)\s+#[^{separator}]*$"
    )
    rows = []
    for number, line in enumerate(lines, 1):
        if not line or line.isspace():
            continue
        opening = _COMMENT.match(line)
        text = remark.sub("", line) if "#" in line else line
        values = _values(text, separator, mark)
        # "#12" or "%R" may be the name that starts a row of numbers.
        named = opening and re.match(r"\S[^\s#]", line) and np.isfinite(values).sum() > 2
        if opening and not named:
            text = text[opening.end() :]
            rows.append(Row(number, text, _values(text, separator, mark), comment=True))
        elif not (math.isnan(values[0]) and np.isnan(values).all()):
            rows.append(Row(number, text, values, comment=False))
    return Grid(format + (", with decimal commas" if mark == "," else ""), rows, separator)


def _values(line: str, separator: str, mark: str) -> Floats:
    if '"' not in line and separator != SPACES:
        return numbers_in(line, separator, mark)
    return numbers(split(line, separator), mark)


def _start_of(line: str) -> str:
    """Enough of a long line to judge it by, ending on a whole cell."""
    return line if len(line) < 1000 else re.sub(r"[\t;|, ][^\t;|, ]*$", "", line[:1000])


def _is_data(cells: list[str]) -> bool:
    """With the wrong separator, cells are jumbles of several numbers."""
    count = 0
    for cell in map(str.strip, cells):
        if is_number(cell) or labelled_wavelength(cell) is not None:
            count += 1
        elif _JUMBLE.fullmatch(cell.replace("nm", "")) and re.search(r"\d[,;|\s]|[,;|\s]\d", cell):
            return False
    return count >= 2


def _join_quoted(lines: list[str]) -> None:
    """A quoted name may hold a line break."""
    for i, line in enumerate(lines):
        if '"' in line and line.count('"') % 2 and re.search(r'(^|[\t;|,])"[^"]*$', line):
            ends = (j for j in range(i + 1, min(i + 5, len(lines))) if lines[j].count('"') % 2)
            if (end := next(ends, None)) and re.match(r'[^"]*"($|[\t;|,])', lines[end]):
                lines[i : end + 1] = [" ".join(lines[i : end + 1])] + [""] * (end - i)
