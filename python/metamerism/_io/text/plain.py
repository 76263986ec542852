"""A plain table: titles or none, then rows of numbers that are all as long, perhaps with names.

It is read as it stands, a line at a time, by `numpy.loadtxt`. At the first sign of anything else
the answer is None, and the file goes on to table.py.
"""

import io
import itertools
import re
from collections import deque
from collections.abc import Iterator
from typing import BinaryIO, NamedTuple

import numpy as np

from ..._base.arrays import Floats
from ..declarations import label_of_notes
from ..reading import LEAST_NM, Hints, Reading, Table, joined, look_like_wavelengths
from .axis import WAVELENGTH, Axis, refuse_other_units, starts_out_of_step
from .curves import tables_of
from .damage import LAST_CELLS, could_be_names, doubts_of_end, refuse_too_few
from .grid import SPACES, format_of, separator_of, shown_mark_of, split
from .numbers import numbers
from .rows import MOST_LABELS, keys_of, name_column, tables_of_rows

_FIRST_LINES = 12  # from which the separator and the decimal mark are judged
_ODD_NAME = re.compile(r'^[#%!*/;<{\[]|[\0-\x08\ufeff"]', re.MULTILINE)  # a comment, or damage


def read_plain(file: BinaryIO, hints: Hints) -> Reading | None:
    text = io.TextIOWrapper(file, "utf-8-sig")
    try:
        return _read(itertools.filterfalse(str.isspace, text), hints)
    except ValueError:  # table.py reads more, and can say better what is wrong
        return None
    finally:
        text.detach()


class _Head(NamedTuple):
    """What the first lines show."""

    notes: list[str]
    lines: list[str]  # those after the notes
    separator: str
    mark: str
    titles: list[str]  # the cells of the first of those lines, which may be numbers
    keys: Floats  # the same as numbers; only the first few, if they are very many
    in_rows: bool

    @property
    def named(self) -> int:
        """The cells before a row's numbers."""
        return int(np.isfinite(self.keys).argmax()) if self.in_rows else 0

    @property
    def titled(self) -> bool:
        return self.in_rows or bool(WAVELENGTH.search(self.titles[0]))


def _read(lines: Iterator[str], hints: Hints) -> Reading:
    head = _head_of(list(itertools.islice(lines, _FIRST_LINES)))
    _need(hints.layout in (None, "rows" if head.in_rows else "columns"))
    _need(head.titled or not head.notes)
    refuse_other_units(head.titles[max(0, head.named - 1)], head.notes)

    values, starts, last = _load(itertools.chain(head.lines[head.titled :], lines), head)
    _need(values.shape[1] == len(head.titles) - head.named)
    _need(np.isfinite([values.min(), values.max()]).all())
    tables = _in_rows(head, values, starts) if head.in_rows else _in_columns(head, values)
    doubts = doubts_of_end([] if last[-1].endswith("\n") else last, head.separator, head.in_rows)
    return Reading(format_of(head.separator, head.mark), joined(tables, one_scale=True), doubts)


def _head_of(lines: list[str]) -> _Head:
    separator, notes = separator_of(lines), list[str]()
    while lines and re.match(rf"# |[^\W\d][^{separator}]*$", lines[0]):  # a title, or a comment
        notes.append(lines.pop(0).removeprefix("# "))
    mark = shown_mark_of(lines, separator)
    _need(len(lines) > 1 and mark and lines[0].count('"') % 2 == 0)
    titles = split(lines[0].rstrip(separator + "\n"), separator)
    _need(len(titles) > 1 and not _ODD_NAME.search(titles[0]))

    could_be_wavelengths = len(titles) < MOST_LABELS
    some = titles if could_be_wavelengths else titles[:_FIRST_LINES]
    keys = keys_of(numbers(some, mark), some)
    in_rows = could_be_wavelengths and _are_wavelengths(keys[np.isfinite(keys).argmax() :])
    return _Head(notes, lines, separator, mark, titles, keys, in_rows)


def _load(lines: Iterator[str], head: _Head) -> tuple[Floats, list[str], list[str]]:
    """The numbers, the cells that come before them, and the last few lines."""
    separator, mark, named = head.separator, head.mark, head.named
    delimiter = None if separator == SPACES else separator
    starts, last = list[str](), deque[str](maxlen=LAST_CELLS)

    def rows() -> Iterator[str]:
        for line in lines:
            cells = split(line, separator) if '"' in line else line.split(delimiter, named)
            starts.extend(cells[:named])
            last.append(line)
            rest = separator.join(cells[named:]).rstrip(separator + "\n") or "no numbers"
            yield rest if mark == "." else rest.replace(".", "?").replace(mark, ".")

    return np.loadtxt(rows(), delimiter=delimiter, comments=None, ndmin=2), starts, list(last)


def _in_rows(head: _Head, values: Floats, starts: list[str]) -> list[Table]:
    corner = head.titles[: head.named]
    _need(not re.search(r"\d", "".join(corner)) and not _are_wavelengths(values[:, 0]))
    names = _names(corner, starts, head.mark) if corner else [""] * len(values)
    table = Table.of(head.keys[head.named :], values.T, names)
    return tables_of_rows(table, names, head.notes, head.titles[: head.named + 1])


def _in_columns(head: _Head, values: Floats) -> list[Table]:
    _need(_are_wavelengths(values[:, 0]))
    if head.titled:
        _need(could_be_names(head.keys[np.isfinite(head.keys)]))
    else:  # it could also be pixel numbers before the wavelengths, or the pairs of pbrt
        _need(not any(map(look_like_wavelengths, (values[:, 1], values[0, ::2]))))
    refuse_too_few(head.notes, len(values))
    names = head.titles[1:] if head.titled else [""] * (len(head.titles) - 1)
    table = Table.of(values[:, 0], values[:, 1:], names)
    return tables_of(table, names, label_of_notes(head.notes))


def _names(titles: list[str], starts: list[str], mark: str) -> list[str]:
    """Numbers before the values must be serial numbers, and not lost values or the true axis."""
    first = numbers(starts[: len(titles)], mark)
    for c in np.flatnonzero(np.isfinite(first)):
        serials = numbers(starts[c :: len(titles)], mark)
        _need(could_be_names(serials) and not look_like_wavelengths(serials))
    names = [name.strip() for name in starts[name_column(titles, first) :: len(titles)]]
    _need(not _ODD_NAME.search("\n".join(names)))
    return names


def _are_wavelengths(keys: Floats) -> bool:
    axis = Axis(keys, [], 0)
    in_nm = len(keys) > 2 and look_like_wavelengths(keys) and keys.min() >= LEAST_NM
    return in_nm and axis.is_credible() and not (axis.is_erratic() or starts_out_of_step(keys))


def _need(condition: object) -> None:
    if not condition:
        raise ValueError("it is not a plain table")
