"""The measured surfaces that a forecast is fitted to."""

import functools

import numpy as np
from numpy.typing import ArrayLike

from .._base.arrays import Floats, as_reals, read_only
from .._base.doubts import warn
from .._io.sources import Source, is_source, spectra_from
from .._spectral import tables
from .._spectral.resample import SAME_NM, need_overlap, on_grid
from .._spectral.spectra import describe_range
from .._system import ColourSystem

_MOST_UNMEASURED = 0.05  # the share of a channel that may lie beyond the surfaces' ends


def surfaces_for(
    surfaces: ArrayLike | Source | None, first: ColourSystem, second: ColourSystem
) -> Floats:
    """(k, q). By default they are all those that are built in. The core checks their values."""
    grid, q = first.wavelengths, len(first.matrix)
    if surfaces is not None and not is_source(surfaces):
        samples = as_reals(surfaces, "the surfaces")
        if samples.ndim != 2 or samples.shape[1] != q:
            raise ValueError(
                f"the surfaces must have the shape (k, {q}), one reflectance in each row, but the "
                f"shape is {samples.shape}; for other wavelengths use Spectra"
            )
        return samples
    if grid is None:
        raise ValueError(
            "systems made of arrays have no wavelengths, so a forecast needs surfaces= as a (k, q) "
            "array; or make one side a ColourSystem"
        )
    spectra = spectra_from("ces99" if surfaces is None else surfaces, "reflectance")
    need_overlap(spectra, grid, "the set of surfaces")
    _doubt_range(spectra.wavelengths, grid, np.abs(np.hstack([first.matrix, second.matrix])))
    return _built_in(grid.tobytes()) if surfaces is None else on_grid(spectra, grid).T


@functools.lru_cache(maxsize=4)
def _built_in(grid: bytes) -> Floats:
    sets = [on_grid(tables.table(name), np.frombuffer(grid)).T for name in tables.REFLECTANCES]
    return read_only(np.ascontiguousarray(np.vstack(sets)))


def _doubt_range(own: Floats, grid: Floats, weights: Floats) -> None:
    beyond = weights[(grid < own[0] - SAME_NM) | (grid > own[-1] + SAME_NM)].sum(axis=0)
    if (far := beyond > _MOST_UNMEASURED * weights.sum(axis=0)).any():
        warn(
            f"the surfaces cover only {describe_range(own)}, and "
            f"{(beyond[far] / weights.sum(axis=0)[far]).max():.0%} of a channel lies beyond that, "
            "where they are taken as flat; the forecast may be too small, so give surfaces= "
            "(--surfaces) that were measured there"
        )
