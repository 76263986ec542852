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
from ..reading import LEAST_NM, Hints, Label, Reading, joined, look_like_wavelengths
from .axis import WAVELENGTH, Axis, refuse_other_units, starts_out_of_step
from .curves import tables_of
from .damage import LAST_CELLS, could_be_names, doubts_of_end
from .grid import FORMATS, SPACES, mark_of, separator_of, split
from .numbers import numbers
from .rows import keys_of, name_column, tables_of_rows

_FIRST_LINES = 9  # from which the separator and the decimal mark are judged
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
    head = list(itertools.islice(lines, _FIRST_LINES))
    separator = separator_of(head)
    _need(len(head) > 1 and "." in head[-1] and mark_of(head, separator) == ".")
    titles = split(head[0].rstrip(separator + "\n"), separator)
    _need(len(titles) > 1 and not _ODD_NAME.search(titles[0]) and head[0].count('"') % 2 == 0)
    keys = keys_of(numbers(titles, "."), titles)
    in_rows = _are_wavelengths(keys[np.isfinite(keys).argmax() :])
    _need(hints.layout in (None, "rows" if in_rows else "columns"))
    named = int(np.isfinite(keys).argmax()) if in_rows else 0  # the cells before a row's numbers
    titled = in_rows or bool(WAVELENGTH.search(titles[0]))
    refuse_other_units(titles[max(0, named - 1)], [])
    delimiter, starts = None if separator == SPACES else separator, list[list[str]]()
    last = deque[str](maxlen=LAST_CELLS)

    def rows() -> Iterator[str]:
        for line in itertools.chain(head[titled:], lines):
            cells = split(line, separator) if '"' in line else line.split(delimiter, named)
            starts.append(cells[:named])
            last.append(line)
            yield separator.join(cells[named:]).rstrip(separator + "\n") or "no numbers"

    table = np.loadtxt(rows(), delimiter=delimiter, comments=None, ndmin=2)
    _need(table.shape[1] == len(keys) - named and np.isfinite([table.min(), table.max()]).all())
    if in_rows:
        _need(not re.search(r"\d", "".join(titles[:named])) and not _are_wavelengths(table[:, 0]))
        names = _names(titles[:named], starts)
        tables = tables_of_rows(keys[named:], table, names, names, [], titles[: named + 1])
    else:
        _need(
            _are_wavelengths(table[:, 0])
            and (not titled or could_be_names(keys[np.isfinite(keys)]))
        )
        # Untitled, it could also be pixel numbers before the wavelengths, or the pairs of pbrt.
        _need(titled or not any(map(look_like_wavelengths, (table[:, 1], table[0, ::2]))))
        names = titles[1:] if titled else [""] * (len(keys) - 1)
        tables = tables_of(table[:, 0], table[:, 1:], names, names, Label())
    doubts = doubts_of_end([] if last[-1].endswith("\n") else list(last), separator, in_rows)
    return Reading(FORMATS[separator], joined(tables, one_scale=True), doubts)


def _names(titles: list[str], starts: list[list[str]]) -> list[str]:
    """Numbers before the values must be serial numbers, and not lost values or the true axis."""
    first = numbers(starts[0], ".")
    for c in np.flatnonzero(np.isfinite(first)):
        serials = numbers([cells[c] for cells in starts], ".")
        _need(could_be_names(serials) and not look_like_wavelengths(serials))
    column = name_column(titles, first)
    names = [cells[column].strip() if titles else "" for cells in starts]
    _need(not _ODD_NAME.search("\n".join(names)))
    return names


def _are_wavelengths(keys: Floats) -> bool:
    axis = Axis(keys, [], 0)
    in_nm = len(keys) > 2 and look_like_wavelengths(keys) and keys.min() >= LEAST_NM
    return in_nm and axis.is_credible() and not (axis.is_erratic() or starts_out_of_step(keys))


def _need(condition: object) -> None:
    if not condition:
        raise ValueError("it is not a plain table")
