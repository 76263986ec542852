"""A plain table: titles or none, then rows of numbers that are all as long, perhaps with names.

It is read as it stands, a line at a time, by `numpy.loadtxt`. At the first sign of anything else
the answer is None, and the file goes on to table.py.
"""

import io
import itertools
import re
from collections import deque
from collections.abc import Iterator
from typing import BinaryIO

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


def _read(lines: Iterator[str], hints: Hints) -> Reading:
    head, notes = list(itertools.islice(lines, _FIRST_LINES)), list[str]()
    separator = separator_of(head)
    while head and re.match(rf"# |[^\W\d][^{separator}]*$", head[0]):  # a title, or a comment
        notes.append(head.pop(0).removeprefix("# "))
    mark = shown_mark_of(head, separator)
    _need(len(head) > 1 and mark and head[0].count('"') % 2 == 0)
    titles = split(head[0].rstrip(separator + "\n"), separator)
    _need(len(titles) > 1 and not _ODD_NAME.search(titles[0]))
    some = titles if len(titles) < MOST_LABELS else titles[:_FIRST_LINES]
    keys = keys_of(numbers(some, mark), some)
    in_rows = some is titles and _are_wavelengths(keys[np.isfinite(keys).argmax() :])
    named = int(np.isfinite(keys).argmax()) if in_rows else 0  # the cells before a row's numbers
    titled = in_rows or bool(WAVELENGTH.search(titles[0]))
    _need(hints.layout in (None, "rows" if in_rows else "columns") and (titled or not notes))
    refuse_other_units(titles[max(0, named - 1)], notes)
    delimiter, starts = None if separator == SPACES else separator, list[str]()
    last = deque[str](maxlen=LAST_CELLS)

    def rows() -> Iterator[str]:
        for line in itertools.chain(head[titled:], lines):
            cells = split(line, separator) if '"' in line else line.split(delimiter, named)
            starts.extend(cells[:named])
            last.append(line)
            rest = separator.join(cells[named:]).rstrip(separator + "\n") or "no numbers"
            yield rest if mark == "." else rest.replace(".", "?").replace(mark, ".")

    values = np.loadtxt(rows(), delimiter=delimiter, comments=None, ndmin=2)
    _need(
        values.shape[1] == len(titles) - named and np.isfinite([values.min(), values.max()]).all()
    )
    if in_rows:
        _need(not re.search(r"\d", "".join(titles[:named])) and not _are_wavelengths(values[:, 0]))
        names = _names(titles[:named], starts, mark) if named else [""] * len(values)
        table = Table.of(keys[named:], values.T, names)
        tables = tables_of_rows(table, names, notes, titles[: named + 1])
    else:
        # Untitled, it could also be pixel numbers before the wavelengths, or the pairs of pbrt.
        _need(titled or not any(map(look_like_wavelengths, (values[:, 1], values[0, ::2]))))
        _need(_are_wavelengths(values[:, 0]) and could_be_names(keys[np.isfinite(keys) & titled]))
        refuse_too_few(notes, len(values))
        names = titles[1:] if titled else [""] * (len(titles) - 1)
        tables = tables_of(
            Table.of(values[:, 0], values[:, 1:], names), names, label_of_notes(notes)
        )
    doubts = doubts_of_end([] if last[-1].endswith("\n") else list(last), separator, in_rows)
    return Reading(format_of(separator, mark), joined(tables, one_scale=True), doubts)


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
