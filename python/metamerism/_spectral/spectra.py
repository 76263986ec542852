"""Curves over wavelength."""

from __future__ import annotations

import operator
import os
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple, Self, SupportsIndex, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from .._base.arrays import Floats, as_floats
from .._base.checks import suggestion
from .._base.csv_writer import csv_file, write_csv
from .._base.immutable import Immutable

Selection: TypeAlias = str | SupportsIndex | slice | Sequence[str | SupportsIndex]

SAVED_TITLE = "wavelength / nm"


class _Unit(NamedTuple):
    to_nm: Callable[[Floats], Floats]
    mend: str


OTHER_UNITS = {
    "angstroms": _Unit(lambda x: x / 10, "divide them by 10"),
    "micrometres": _Unit(lambda x: x * 1e3, "multiply them by 1000"),
    "metres": _Unit(lambda x: x * 1e9, "multiply them by 1e9"),
    "wavenumbers": _Unit(lambda x: 1e7 / x, "divide 1e7 by them"),
}


def as_wavelengths(wavelengths: ArrayLike) -> Floats:
    array = np.array(as_floats(wavelengths, "wavelengths"))
    if array.ndim != 1 or array.size < 2:
        raise ValueError(
            f"wavelengths must be a list of two or more, but the shape is {array.shape}"
        )
    steps = np.diff(array)
    if (steps <= 0).any():
        i = int(np.argmax(steps <= 0))
        raise ValueError(f"wavelengths must ascend, but {array[i + 1]:g} follows {array[i]:g}")
    if array[0] <= 0:
        raise ValueError(f"wavelengths must be positive, in nm, but the first is {array[0]:g}")
    return array


def describe_range(wavelengths: Floats) -> str:
    return f"{wavelengths[0]:g} to {wavelengths[-1]:g} nm"


def unit_hint(wavelengths: Floats) -> str:
    """For wavelengths that are visible only in another unit, the end of an error message."""

    def visible(nm: Floats) -> bool:
        return bool(nm.min() < 780 and nm.max() > 380)

    if wavelengths.min() <= 0 or visible(wavelengths):
        return ""
    return "".join(
        f"; if those are {name}, {unit.mend} to give nm"
        for name, unit in OTHER_UNITS.items()
        if visible(unit.to_nm(wavelengths))
    )


class Spectra(Immutable):
    """One or more curves on the same wavelengths.

    Select from them with a name, a position from 0, a slice or a list. `numpy.asarray` gives the
    values. The three arguments are kept as attributes.

    Args:
        wavelengths: (q,), in nm and ascending.
        values: (q, k), with a column for each curve. A single curve may be given as (q,).
        names: k strings, which are "1", "2" and so on unless given.

    Examples:
        >>> camera = mm.Spectra([400, 550, 700], [[0, 1], [0.5, 0.5], [1, 0]], ["red", "blue"])
        >>> camera["blue"].values.ravel().tolist()
        [1.0, 0.5, 0.0]
    """

    wavelengths: Floats
    values: Floats
    names: tuple[str, ...]

    def __init__(
        self, wavelengths: ArrayLike, values: ArrayLike, names: Sequence[str] | None = None
    ) -> None:
        grid = as_wavelengths(wavelengths)
        table = np.array(as_floats(values, "values"))
        if table.ndim not in (1, 2) or len(table) != len(grid) or table.size == 0:
            raise ValueError(
                f"values must have one row for each of the {len(grid)} wavelengths and one column "
                f"for each curve, but the shape is {table.shape}"
            )
        table = table.reshape(len(grid), -1)
        given = range(1, table.shape[1] + 1) if names is None else names
        labels = (given,) if isinstance(given, str) else tuple(map(str, given))
        if len(labels) != table.shape[1]:
            raise ValueError(f"there are {len(labels)} names for {table.shape[1]} curves")
        self._set(wavelengths=grid, values=table, names=labels)

    @classmethod
    def _around(cls, wavelengths: Floats, values: Floats, names: Sequence[str]) -> Self:
        """Without copying the values, which must be (q, k) and belong to no one else."""
        spectra = cls.__new__(cls)
        spectra._set(wavelengths=wavelengths, values=values, names=tuple(names))
        return spectra

    @property
    def shape(self) -> tuple[int, ...]:
        """That of `values`, (q, k). A `Cube` gives that of its image instead.

        Examples:
            >>> mm.read_spectra("cie1931").shape
            (471, 3)
        """
        return self.values.shape

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a CSV file with a column for each curve, whole or not at all.

        Args:
            path: the file. `read_spectra` reads it back the same.

        Examples:
            >>> mm.read_spectra("LED-B3").save("led.csv")
            >>> mm.read_spectra("led.csv").names
            ('LED-B3',)
        """
        with csv_file(path, self.names) as file:
            write_csv([(SAVED_TITLE, *self.names)], file, quote_text=True)
            rows = zip(self.wavelengths.tolist(), self.values, strict=True)
            write_csv(((nm, *values.tolist()) for nm, values in rows), file)

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> np.ndarray:
        return np.array(self.values, dtype) if copy else np.asarray(self.values, dtype)

    def __len__(self) -> int:
        return len(self.names)

    def __iter__(self) -> Iterator[Spectra]:
        return (self[i] for i in range(len(self)))

    def __getitem__(self, key: Selection) -> Spectra:
        """Select by name, by position from 0, by slice, or by a list of names and positions."""
        columns = [position_of(one, self.names) for one in keys_of(key, len(self))]
        return Spectra(self.wavelengths, self.values[:, columns], [self.names[i] for i in columns])

    def __repr__(self) -> str:
        names, grid = describe_names(self.names), self.wavelengths
        return f"<Spectra {names}: {len(grid)} samples, {describe_range(grid)}>"


def keys_of(selection: Selection, count: int) -> list[str | int]:
    """The names and positions in a selection from `count` curves."""
    if isinstance(selection, slice):
        return list(range(count)[selection])
    keys: Any = selection
    if not (isinstance(keys, list | tuple) or np.ndim(keys) == 1):
        keys = [keys]
    return [key if isinstance(key, str) else operator.index(key) for key in keys]


def position_of(key: str | int, names: Sequence[str]) -> int:
    if not isinstance(key, str):
        if not -len(names) <= key < len(names):
            raise _NoSuchCurveError(f"there is no curve {key} among {len(names)}, counting from 0")
        return key
    if key not in names:
        raise _NoSuchCurveError(f"no curve is named {key!r}{suggestion(key, names[:5000])}")
    if names.count(key) > 1:
        raise _NoSuchCurveError(f"several curves are named {key!r}; select one by position")
    return names.index(key)


def describe_names(names: Sequence[str], most: int = 4) -> str:
    more = f" and {len(names) - most} more" if len(names) > most else ""
    return ", ".join(map(repr, names[:most])) + more


class _NoSuchCurveError(ValueError, KeyError, IndexError):
    """Bad input, and also what Python expects from a failed look-up."""

    __str__ = ValueError.__str__
