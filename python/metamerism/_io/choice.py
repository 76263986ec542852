"""Which of a file's curves are returned: those selected, or else all that are spectra.

Blank, NaN or -999 cells at the ends of a curve are 0. A hole within it is an error from 360 to
830 nm, and beyond that its wavelength is dropped. A curve that is selected by name is read even if
another sheet or sample is damaged.
"""

import bisect
import itertools
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from .._base.arrays import Bools, Floats
from .._spectral.spectra import (
    Selection,
    as_wavelengths,
    describe_names,
    describe_range,
    keys_of,
    position_of,
)
from .reading import SEEN, Label, NoSpectraError, Table, in_nm

_MISSING = (-999, -9999, -99999)  # the usual marks for a missing value
_MISSING_BELOW = -1e30
_MOST_NAMED = 40  # in a message


@dataclass(frozen=True)
class Choice:
    """Some curves of one table, ascending in nm and with no blanks."""

    wavelengths: Floats
    values: Floats
    names: Sequence[str]
    labels: Sequence[Label]
    table: Table
    columns: Sequence[int]  # of the table
    blank: Bools | None  # where the values were made 0, if anywhere


class Curves:
    """All the curves of a file. Positions count the spectra; a name also finds a curve left out."""

    def __init__(self, tables: Sequence[Table], faults: Sequence[str] = ()) -> None:
        self._tables, self._faults = tables, faults
        self._starts = [0, *itertools.accumulate(len(table.names) for table in tables)]
        self._labels = [label for table in tables for label in table.labels]
        self._kept = [i for i, label in enumerate(self._labels) if not label.left_out]
        self._left = [i for i, label in enumerate(self._labels) if label.left_out]
        if not self._kept or not all(table.values.size for table in tables):
            raise NoSpectraError("it holds no spectra")

        names = self._names = [name for table in tables for name in table.names]
        for number, i in enumerate(self._kept if "" in names else (), 1):
            names[i] = names[i] or str(number)
        self.spectrum_names = [names[i] for i in self._kept]
        taken = set(self.spectrum_names) if self._left else set()
        for number, i in enumerate(self._left, 1):
            if not names[i] or names[i] in taken:
                names[i] = f"{names[i] or 'extra'} {number}"
            taken.add(names[i])
        self.left_out_names = [names[i] for i in self._left]

    def left_out(self) -> str:
        """The curves that are not spectra, and what each is."""
        groups: dict[str, list[str]] = {}
        for i in self._left:
            groups.setdefault(self._labels[i].left_out, []).append(self._names[i])
        return "; ".join(
            f"{describe_names(names, _MOST_NAMED)} ({'each ' * (len(names) > 1)}{reason})"
            for reason, names in groups.items()
        )

    def choose(self, select: Selection | None) -> tuple[Choice, list[str]]:
        """The curves, and a warning if any that were left out may have been wanted."""
        self._refuse_faults(select)
        chosen, by_position = self._kept, self._kept
        if select is not None:
            keys = keys_of(select, len(self._kept))
            chosen = [self._find(key) for key in keys]
            by_position = [
                i for i, key in zip(chosen, keys, strict=True) if not isinstance(key, str)
            ]
        if not chosen:
            raise ValueError("the selection is empty")
        doubts = []
        if self._left and (select is None or max(by_position, default=0) > self._left[0]):
            doubts.append(
                f"left out, and not counted: {self.left_out()}; to read such a curve, name it in "
                "select= (FILE:NAME)"
            )
        return self._gathered(chosen), doubts

    def _refuse_faults(self, select: Selection | None) -> None:
        """With a sheet or a sample unread, neither the whole nor a position can be trusted."""
        if not self._faults:
            return
        keys = [] if select is None else keys_of(select, len(self._kept))
        if not keys or not {*keys} <= {*self._names}:
            raise ValueError(
                f"{self._faults[0]}; its sound curves ({describe_names(self.spectrum_names)}) can "
                "still be read, by naming them in select= (FILE:NAME)"
            )

    def _find(self, key: str | int) -> int:
        if key in self.left_out_names:
            return self._left[self.left_out_names.index(str(key))]
        try:
            return self._kept[position_of(key, self.spectrum_names)]
        except ValueError as error:
            also = f" (left out, and not counted: {self.left_out()})" if self._left else ""
            raise type(error)(f"{error}{also}") from None

    def _gathered(self, chosen: list[int]) -> Choice:
        first, last = (bisect.bisect(self._starts, i) - 1 for i in (min(chosen), max(chosen)))
        if first != last:
            one, other = (
                f"{self._names[i]!r} has {len(nm)} from {describe_range(np.sort(in_nm(nm)))}"
                for i, nm in (
                    (min(chosen), self._tables[first].wavelengths),
                    (max(chosen), self._tables[last].wavelengths),
                )
            )
            origin = self._tables[last].origin
            raise ValueError(
                f"its spectra have different wavelengths{origin and ', as '}{origin}: {one}, but "
                f"{other}; choose among them with select= (FILE:NAME or FILE:NUMBER)"
            )
        table, start = self._tables[first], self._starts[first]
        columns = [i - start for i in chosen] if start else chosen
        whole = columns == list(range(len(table.names)))  # then nothing is copied
        wavelengths = in_nm(table.wavelengths)
        values = table.values if whole else table.values[:, columns]
        if wavelengths[0] > wavelengths[-1]:
            wavelengths, values = wavelengths[::-1], values[::-1]
        names, labels = [self._names[i] for i in chosen], [self._labels[i] for i in chosen]
        blank = None
        if not values.min() > max(_MISSING):  # also if there is a NaN
            kept, blank = _blanks(wavelengths, values, names)
            wavelengths, values = wavelengths[kept], np.where(blank, 0, values[kept])
        if values.max() == np.inf:
            raise ValueError(
                f"spectrum {names[int(values.max(axis=0).argmax())]!r} has an infinite value"
            )
        return Choice(as_wavelengths(wavelengths), values, names, labels, table, columns, blank)


def _blanks(wavelengths: Floats, values: Floats, names: Sequence[str]) -> tuple[Bools, Bools]:
    """The wavelengths to keep, and the blanks among those. Holes in the infrared are cut out."""
    blank = np.isnan(values) | np.isin(values, _MISSING) | (values < _MISSING_BELOW)
    at_an_end = np.logical_and.accumulate(blank) | np.logical_and.accumulate(blank[::-1])[::-1]
    if blank.all(axis=0).any():
        raise ValueError(f"spectrum {names[int(blank.all(axis=0).argmax())]!r} has no values")
    holes, seen = blank != at_an_end, (wavelengths >= SEEN[0]) & (wavelengths <= SEEN[1])
    if holes[seen].any():
        row, column = np.argwhere(holes & seen[:, None])[0]
        raise ValueError(
            f"spectrum {names[column]!r} has no value at {wavelengths[row]:g} nm; only blanks at "
            "the ends of a curve count as 0, so fill it in or remove that wavelength"
        )
    kept = ~holes.any(axis=1)
    return np.asarray(kept), np.asarray(blank[kept])
