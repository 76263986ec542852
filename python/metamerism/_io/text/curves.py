"""From a table of numbers under titles to curves, each beside its own wavelengths.

A column is wavelengths if it rises or falls throughout, and is titled so or stays within 15% of the
first.
"""

from collections.abc import Sequence

import numpy as np

from ..._base.arrays import Floats
from ..reading import LEAST_NM, Label, NoSpectraError, Table, in_nm, is_monotonic
from ..screening import screened
from .axis import WAVELENGTH, is_other_axis

_NEAR = 0.15  # untitled numbers this near to the wavelengths, throughout, are wavelengths too
_INVERSE_UNITS = (1e7, 1239.84)  # nm times wavenumber, and nm times electronvolts
_FEW_CURVES = 50  # among more, only those that start as high as wavelengths are looked at


def tables_of(
    table: Table, titles: Sequence[str], notes: Label, column: int | None = 0
) -> list[Table]:
    """Other wavelengths among the values belong to the curves that follow them, if any do.

    The table's own are from this `column` of the file, or else from a header.
    """
    axis, values, names = table.wavelengths, table.values, table.names
    repeats, others = _axes_among(axis, values, titles)
    if len(axes := repeats | others) == len(names):
        raise NoSpectraError("it has wavelengths but no values")
    if not axes:
        return [screened(table, titles, notes)]

    groups: list[tuple[Floats, list[int]]] = [(axis, [])]
    tables, spares, spare = [], [], Label(left_out="a second set of wavelengths")
    for c in range(len(names)):
        if c not in axes:
            groups[-1][1].append(c)
        elif c + 1 not in axes and c + 1 < len(names) and groups[-1][1]:
            groups.append((values[:, c] if c in others else axis, []))
        elif c in others:
            spares.append(Table.of(axis, values[:, [c]], [names[c]], spare))
    origin = f"a later column holds other wavelengths than column {(column or 0) + 1}"
    origin = "it has a second header" if column is None else origin
    for own, curves in groups:
        rows = ~np.isnan(own)
        if np.isfinite(values[:, curves][~rows]).any():
            raise ValueError(f"{names[curves[0]]!r} has values where its wavelengths are blank")
        part = Table(own[rows], values[:, curves][rows], [names[c] for c in curves], [], origin)
        tables.append(screened(part, [titles[c] for c in curves], notes))
    return tables + spares


def _axes_among(axis: Floats, values: Floats, titles: Sequence[str]) -> tuple[set[int], set[int]]:
    """The columns that repeat the axis, perhaps in another unit, and those of other wavelengths."""
    repeats, others = set(), set()
    for c in np.flatnonzero((values[0] >= LEAST_NM) | (len(titles) < _FEW_CURVES)).tolist():
        filled = ~np.isnan(values[:, c])
        numbers, nm = values[filled, c], in_nm(axis)[filled]
        titled, monotonic = WAVELENGTH.search(titles[c]), is_monotonic(numbers)
        if titled and monotonic and np.allclose(in_nm(numbers), nm, rtol=_NEAR):
            numbers = in_nm(numbers)
        large = bool((numbers >= LEAST_NM).all())
        near = len(nm) > 4 and len(titles) > 1 and np.allclose(numbers, nm, rtol=_NEAR)
        same = bool(filled.all() and np.array_equal(numbers, nm))
        same |= monotonic and any(np.allclose(numbers * nm, k, rtol=1e-3) for k in _INVERSE_UNITS)
        if same or (is_other_axis(titles[c]) and (monotonic or large)):
            repeats.add(c)
        elif monotonic and (near or (titled and large)):
            others.add(c)
    return repeats, others
