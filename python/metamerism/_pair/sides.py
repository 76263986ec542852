"""Bringing the two sides of a mismatch onto one grid."""

from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .._base.arrays import Floats, as_floats
from .._base.doubts import warn
from .._base.foreign import Distribution
from .._io.sources import Source, UnlistedSource, doubt_wavelength_columns, is_source
from .._spectral import tables
from .._spectral.grids import within
from .._spectral.model_observers import is_model_observer
from .._spectral.spectra import describe_range
from .._system import ColourSystem

# A light stands for its system, and an array is (q, n). Each union has only one kind of list, or
# mypy could not infer the type of a list that is written out.
_Unlisted: TypeAlias = ColourSystem | UnlistedSource | NDArray[Any]
Side: TypeAlias = _Unlisted | Sequence[Distribution | Sequence[float]]
Sides: TypeAlias = _Unlisted | Sequence[Side | Sequence[float]]

_USUAL_OBSERVER = "cie1931"
_MOST_CUT = 0.01  # the share of a channel that may be cut off with no warning


def align(first: Any, second: Side, observer: Source | None) -> tuple[ColourSystem, ColourSystem]:
    """The two systems as they will be used. A list of first systems becomes one."""
    sides = [*first, second] if _is_list_of_sides(first) else [first, second]
    _doubt_observer(sides, observer)
    systems = [
        _system_of(side, _USUAL_OBSERVER if observer is None else observer) for side in sides
    ]
    grid = _common_grid(sides, systems)
    if grid is not None:
        for i, system in enumerate(systems):
            systems[i] = _moved(system, grid)
    if len({len(system.matrix) for system in systems}) > 1:
        rows = " and ".join(str(len(system.matrix)) for system in systems)
        raise ValueError(
            f"the systems need one row for each of the same wavelengths, but have {rows} rows; "
            "make each ColourSystem with the same wavelengths="
        )

    *firsts, last = systems
    if len(firsts) == 1:
        return firsts[0], last
    label = " + ".join(system._label for system in firsts)
    return ColourSystem._of_matrix(
        np.hstack([system.matrix for system in firsts]), grid, label
    ), last


def _is_list_of_sides(first: Side) -> bool:
    return isinstance(first, list | tuple) and any(
        is_source(item) or (isinstance(item, np.ndarray) and item.ndim == 2) for item in first
    )


def _doubt_observer(sides: list[Side], observer: Source | None) -> None:
    systems = [side for side in sides if isinstance(side, ColourSystem)]
    has_bare_light = any(is_source(side) and not isinstance(side, ColourSystem) for side in sides)
    if observer is not None and not has_bare_light:
        warn("observer= has no effect, as it is only for sides that are given as bare lights")
    if observer is not None or not has_bare_light:
        return
    names = (system._light_and_observer()[1].lower() for system in systems)
    for name in names:
        if name != _USUAL_OBSERVER and (name in tables.OBSERVERS or is_model_observer(name)):
            warn(
                f"one side is seen by {name}, but the bare light by {_USUAL_OBSERVER}, so the "
                f"observer changes too; pass observer={name!r} to keep it, or "
                f"observer={_USUAL_OBSERVER!r} if the change is meant"
            )
            return


def _system_of(side: Any, observer: Source) -> ColourSystem:
    if isinstance(side, ColourSystem):
        return side
    if _is_list_of_sides(side):
        raise ValueError("only the first side may be a list of systems")
    if is_source(side):
        return ColourSystem(side, observer)
    matrix = as_floats(side, "a system")
    if matrix.ndim != 2:
        raise ValueError(
            "a system given as an array must have the shape (wavelengths, channels), not "
            f"{matrix.shape}"
        )
    doubt_wavelength_columns(matrix, "the array", "a channel")
    return ColourSystem._of_matrix(matrix, None, "array")


def _common_grid(sides: list[Side], systems: list[ColourSystem]) -> Floats | None:
    """The finest grid of the systems given, cut to their overlap. A bare light follows it."""
    given, others, covers = [], [], []
    for side, system in zip(sides, systems, strict=True):
        if system.wavelengths is None:
            continue
        if side is system or system._sources is None:
            given.append(system.wavelengths)
            covers.append(system.wavelengths)
        else:
            others.append(system.wavelengths)
            covers += [source.wavelengths for source in system._sources]
    if not covers:
        return None
    grid = within(
        min(given or others, key=lambda grid: float(np.ptp(grid)) / (len(grid) - 1)), *covers
    )
    if len(grid) < 2:
        ranges = " and ".join(describe_range(grid) for grid in given + others)
        raise ValueError(f"the systems cover {ranges}, which do not overlap")
    return grid


def _moved(system: ColourSystem, grid: Floats) -> ColourSystem:
    own = system.wavelengths
    if own is None:
        fits = len(system.matrix) == len(grid)
        return ColourSystem._of_matrix(system.matrix, grid, system._label) if fits else system
    if system._sources is None and not np.array_equal(own, grid):
        raise ValueError(
            f"{system!r} is a bare matrix, so it cannot be moved to {describe_range(grid)}"
        )

    sizes = np.abs(system.matrix)
    lost = sizes[~np.isin(own, within(own, grid), assume_unique=True)].sum(axis=0)
    if (lost > _MOST_CUT * sizes.sum(axis=0)).any():
        share = np.max(lost[lost > 0] / sizes.sum(axis=0)[lost > 0])
        warn(
            f"cutting {system._label} to the overlap, {describe_range(grid)}, removes {share:.1%} "
            "of a channel",
        )
    return system._on(grid)
