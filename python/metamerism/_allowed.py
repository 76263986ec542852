"""The reflectances that a mismatch allows."""

import numbers

import numpy as np
from numpy.typing import ArrayLike

from ._base.arrays import Floats, as_floats
from ._engine.solvers import Limits
from ._sources import Source, is_source, only_curve, spectra_from
from ._spectral.resample import need_overlap, on_grid

Bounds = tuple[ArrayLike | Source, ArrayLike | Source]


def limits_from(
    bounds: Bounds,
    basis: ArrayLike | Source | None,
    max_slope: float | None,
    q: int,
    grid: Floats | None,
) -> Limits:
    if isinstance(bounds, str) or not hasattr(bounds, "__len__") or len(bounds) != 2:
        raise ValueError("bounds must be (lower, upper), each a number or a spectrum")
    lower, upper = (_bound(bound, q, grid) for bound in bounds)
    if not (lower.min() >= 0 and upper.max() <= 1 and (lower <= upper).all()):
        raise ValueError("bounds must have 0 <= lower <= upper <= 1 at every wavelength")
    return Limits(
        lower,
        upper,
        None if basis is None else _orthonormal(basis, q, grid),
        None if max_slope is None else _steps(max_slope, grid),
    )


def _sampled(value: ArrayLike | Source, what: str, grid: Floats | None) -> Floats:
    if not is_source(value):
        return as_floats(value, what)
    if grid is None:
        raise ValueError(f"systems made of arrays have no wavelengths, so give {what} as an array")
    spectra = spectra_from(value, "reflectance" if what == "a bound" else "basis")
    need_overlap(spectra, grid, what)
    return on_grid(spectra if what != "a bound" else only_curve(spectra, "bound"), grid)


def _bound(bound: ArrayLike | Source, q: int, grid: Floats | None) -> Floats:
    values = _sampled(bound, "a bound", grid)
    if values.shape not in ((), (q,), (q, 1)):
        raise ValueError(f"a bound must be a number or {q} values, but the shape is {values.shape}")
    return np.zeros(q) + values.ravel()


def _orthonormal(basis: ArrayLike | Source, q: int, grid: Floats | None) -> Floats:
    vectors = _sampled(basis, "the basis", grid)
    if vectors.ndim != 2 or len(vectors) != q or not vectors.any():
        raise ValueError(
            f"the basis must have the shape ({q}, d), one spectrum in each column and not all "
            f"zero, but the shape is {vectors.shape}"
        )
    sizes = np.abs(vectors).max(axis=0)
    axes, strengths, _ = np.linalg.svd(
        vectors[:, sizes > 0] / sizes[sizes > 0], full_matrices=False
    )
    return np.array(axes[:, strengths > 1e-12 * strengths[0]], dtype=np.float64)


def _steps(max_slope: float, grid: Floats | None) -> Floats:
    if not (isinstance(max_slope, numbers.Real) and 0 <= max_slope < np.inf):
        raise ValueError(
            f"max_slope must be a change of reflectance per nm, from 0 up, not {max_slope!r}"
        )
    if grid is None:
        raise ValueError(
            "max_slope is per nm, but systems made of arrays have no wavelengths; make one side a "
            "ColourSystem"
        )
    return float(max_slope) * np.diff(grid)
