"""Whether the reflectances that were given are themselves among those allowed."""

from collections.abc import Iterator

import numpy as np

from .._base.arrays import Floats, as_reals
from .._base.doubts import warn
from .._engine.problem import Problem
from .._spectral.cube import Cube, some_rows
from .._spectral.integration import LEAST_REFLECTANCE, MOST_FLUORESCENT, as_pixels
from .._spectral.resample import resample
from .._spectral.spectra import Spectra
from .._system import ColourSystem

_SPECTRA_PER_BLOCK = 256  # bounds the memory when they are resampled
_MOST_PIXELS = 2000  # of an image that are looked at, as all would take longer than its bodies


def warn_if_not_allowed(problem: Problem, system: ColourSystem, reflectance: object) -> None:
    """`reflectance` is an array, a number, `Spectra` or None."""
    narrowing = " and ".join(problem.native.limits_in_force)
    if reflectance is None or not narrowing:
        return
    given = reflectance if isinstance(reflectance, Spectra) else as_pixels(reflectance)
    # The others are NaN in the result, and have had a warning of their own.
    plausible = (
        (i, r)
        for i, r in _numbered(given, system)
        if LEAST_REFLECTANCE <= r.min() <= r.max() <= MOST_FLUORESCENT
    )
    number = problem.first_not_allowed(plausible)
    if number is None:
        return
    which = "the reflectance"
    if isinstance(given, Cube) or (isinstance(given, np.ndarray) and given.ndim > 1):
        which = f"at least one reflectance (one is at flat index {number})"
    elif isinstance(given, Spectra) and len(given) > 1:
        which = f"at least one reflectance (the first is {given.names[number]!r})"
    warn(
        f"{which} is not itself allowed by {narrowing}, so it may lie outside its own body, "
        "which is that of its colour",
    )


def _numbered(given: np.ndarray | Spectra, system: ColourSystem) -> Iterator[tuple[int, Floats]]:
    """On the system's wavelengths."""
    if isinstance(given, np.ndarray):
        pixels = given if given.ndim > 1 else np.broadcast_to(given, (1, len(system.matrix)))
        rows, places = some_rows(pixels, _MOST_PIXELS)
        yield from zip(places.tolist(), as_reals(rows, "the reflectance"), strict=True)
        return
    assert system.wavelengths is not None
    rows, places = (
        given._some(_MOST_PIXELS)
        if isinstance(given, Cube)
        else (given.values.T, np.arange(len(given)))
    )
    for first in range(0, len(rows), _SPECTRA_PER_BLOCK):
        block = slice(first, first + _SPECTRA_PER_BLOCK)
        with np.errstate(invalid="ignore"):
            on_grid = resample(given.wavelengths, rows[block].T, system.wavelengths).T
        yield from zip(places[block].tolist(), on_grid, strict=True)
