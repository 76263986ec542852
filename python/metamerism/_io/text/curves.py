"""From a table of numbers under titles to curves, each beside its own wavelengths."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..._base.arrays import Floats
from ..reading import LEAST_NM, Label, NoSpectraError, Table, in_nm, is_monotonic
from ..screening import screened
from .axis import WAVELENGTH, is_other_axis

_NEAR = 0.15  # untitled numbers this near to the wavelengths, throughout, are wavelengths too
_FEW_CURVES = 50  # among more, only those that start as high as wavelengths are looked at


def tables_of(
    axis: Floats,
    values: Floats,
    names: Sequence[str],
    titles: Sequence[str],
    notes: Label,
    column: int | None = 0,
) -> list[Table]:
    """`values` is (q, k), and the axis is from this `column` of the file, or else from a header.

    Other wavelengths among the values belong to the curves that follow them, if any.
    """
    repeats, others = _axes_among(axis, values, titles)
    if len(repeats) + len(others) == len(names):
        raise NoSpectraError("it has wavelengths but no values")
    if not repeats and not others:
        return [screened(Table.of(axis, values, names), titles, notes)]

    groups: list[tuple[Floats, list[int]]] = [(axis, [])]
    spares = []
    for c in range(len(names)):
        followed = c + 1 < len(names) and c + 1 not in others and c + 1 not in repeats
        if c in others and groups[-1][1] and followed:
            groups.append((values[:, c], []))
        elif c in others:
            label = Label(left_out="a second set of wavelengths")
            spares.append(Table.of(axis, values[:, [c]], [names[c]], label))
        elif c not in repeats:
            groups[-1][1].append(c)
        elif groups[-1][0] is not axis and WAVELENGTH.search(titles[c] or "nm"):
            groups.append((axis, []))
    tables, origin = [], "it has a second header"
    if column is not None:
        origin = f"a later column holds other wavelengths than column {column + 1}"
    for own, curves in groups:
        rows = ~np.isnan(own)
        if np.isfinite(values[~rows][:, curves]).any():
            raise ValueError(f"{names[curves[0]]!r} has values where its wavelengths are blank")
        table = Table.of(own[rows], values[rows][:, curves], [names[c] for c in curves])
        tables += (
            [screened(replace(table, origin=origin), [titles[c] for c in curves], notes)]
            if curves
            else []
        )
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
        same = filled.all() and np.array_equal(numbers, nm)
        if same or (is_other_axis(titles[c]) and (monotonic or large)):
            repeats.add(c)
        elif monotonic and (near or (titled and large)):
            others.add(c)
    return repeats, others
