"""The reflectances that a mismatch allows."""

import numbers

import numpy as np
from numpy.typing import ArrayLike

from .._base.arrays import Floats, as_floats, as_reals
from .._base.doubts import warn
from .._engine.limits import Limits
from .._io.sources import Source, doubt_wavelength_columns, is_source, only_curve, spectra_from
from .._spectral.resample import need_overlap, on_grid
from .._spectral.spectra import Spectra
from .._system import ColourSystem

Bounds = tuple[ArrayLike | Source, ArrayLike | Source]

_USUAL_STEP_NM = 5  # finer tables of reflectances are mostly interpolated from this
# A direction of a basis this weak is known to under 7 digits, unless it is only the rounding of
# spectra that are exactly dependent.
_BLURRED, _EXACTLY_DEPENDENT = 1e-9, 3e-15
_DEPENDENT = 1e-12  # a basis spectrum this near a blend of the others is one, as in the core


def limits_from(
    first: ColourSystem,
    bounds: Bounds,
    basis: ArrayLike | Source | None,
    max_slope: float | None,
    mixtures: ArrayLike | Source | None,
    tolerance: ArrayLike,
) -> Limits:
    if isinstance(bounds, str) or not hasattr(bounds, "__len__") or len(bounds) != 2:
        raise ValueError("bounds must be (lower, upper), each a number or a spectrum")
    lower, upper = (_bound(bound, first) for bound in bounds)
    if not (lower.min() >= 0 and upper.max() <= 1 and (lower <= upper).all()):
        raise ValueError("bounds must have 0 <= lower <= upper <= 1 at every wavelength")
    return Limits(
        lower,
        upper,
        None if basis is None else _basis(basis, first),
        None if max_slope is None else _steps(max_slope, first.wavelengths),
        None if mixtures is None else _mixtures(mixtures, first),
        _tolerance(tolerance, len(first.white)),
    )


def principal_components(samples: Spectra, count: int, system: ColourSystem) -> Spectra:
    """The basis that fits the samples best. Their mean stays in, as a basis has no offset."""
    axes, strengths, _ = np.linalg.svd(_sampled(samples, "the basis", system), full_matrices=False)
    rank = np.count_nonzero(strengths > _DEPENDENT * strengths[0])
    if not 1 <= count <= rank:
        raise ValueError(
            f"the number of components must be from 1 to {rank}, which is as many as these "
            f"{len(samples)} spectra span, not {count}"
        )
    assert system.wavelengths is not None
    return Spectra(system.wavelengths, axes[:, :count])


def _sampled(spectra: Spectra, what: str, system: ColourSystem, levels_off: bool = False) -> Floats:
    if system.wavelengths is None:
        raise ValueError(f"systems made of arrays have no wavelengths, so give {what} as an array")
    need_overlap(spectra, system.wavelengths, what)
    if not levels_off:
        system._doubt_range(spectra.wavelengths, system.wavelengths, what)
    return on_grid(spectra, system.wavelengths)


def _bound(bound: ArrayLike | Source, system: ColourSystem) -> Floats:
    q = len(system.matrix)
    if is_source(bound):
        curve = only_curve(spectra_from(bound, "reflectance"), "bound")
        values = _sampled(curve, "a bound", system, levels_off=True)
    else:
        values = as_floats(bound, "a bound")
    if values.shape not in ((), (q,), (q, 1)):
        raise ValueError(f"a bound must be a number or {q} values, but the shape is {values.shape}")
    return np.zeros(q) + values.ravel()


def _basis(basis: ArrayLike | Source, system: ColourSystem) -> Floats:
    q = len(system.matrix)
    if is_source(basis):
        spectra = spectra_from(basis, "basis")
        own, vectors = spectra.values, _sampled(spectra, "the basis", system)
    else:
        own = vectors = np.array(as_floats(basis, "the basis"))
    if vectors.ndim != 2 or len(vectors) != q or not vectors.any():
        raise ValueError(
            f"the basis must have the shape ({q}, d), one spectrum in each column and not all "
            f"zero, but the shape is {vectors.shape}"
        )
    if np.ptp(own, axis=0).all():  # beside a constant, wavelengths are a polynomial's term
        doubt_wavelength_columns(own, "the basis", "a spectrum")
    nm = system.wavelengths
    thinned = vectors[:: 1 if nm is None else max(1, round(_USUAL_STEP_NM / np.diff(nm).mean()))]
    if (full := next((v for v in (vectors, own, thinned) if _spans_all(v)), None)) is not None:
        warn(
            f"the basis narrows nothing, or next to nothing: its {full.shape[1]} spectra span "
            f"every reflectance on {len(full)} wavelengths. Give only their first few principal "
            "components, or allow their weighted means with mixtures",
        )
    elif (((sizes := _strengths(vectors)) > _EXACTLY_DEPENDENT) & (sizes < _BLURRED)).any():
        warn(
            "the spectra of the basis are so nearly dependent that rounding blurs their span, so "
            "the body may be wrong by more than its bounds show; give a basis that is nearer to "
            "orthogonal, such as cosines, or polynomials on -1 to 1"
        )
    return vectors


def _strengths(vectors: Floats) -> Floats:
    """The singular values, as shares of the largest, with each spectrum scaled to a peak of 1."""
    sizes = np.abs(vectors).max(axis=0)
    strengths = np.linalg.svd(vectors / np.where(sizes > 0, sizes, 1), compute_uv=False)
    return np.array(strengths / (strengths[0] or 1), dtype=np.float64)


def _spans_all(vectors: Floats) -> bool:
    return vectors.shape[1] >= len(vectors) and bool(_strengths(vectors)[-1] > _DEPENDENT)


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
    return np.minimum(float(max_slope), 2 / np.diff(grid)) * np.diff(grid)  # no step can be over 1


def _mixtures(mixtures: ArrayLike | Source, system: ColourSystem) -> Floats:
    """The core checks their values, in the one pass that it makes over them."""
    if is_source(mixtures):
        return _sampled(spectra_from(mixtures, "reflectance"), "the set of mixtures", system).T
    samples, q = as_reals(mixtures, "the mixtures"), len(system.matrix)
    if samples.ndim != 2 or samples.shape[1] != q or not len(samples):
        raise ValueError(
            f"the mixtures must have the shape (k, {q}), one reflectance in each row, but the "
            f"shape is {samples.shape}; for other wavelengths use Spectra"
        )
    return samples


def _tolerance(tolerance: ArrayLike, n: int) -> Floats:
    values = as_floats(tolerance, "the tolerance")
    if values.shape not in ((), (n,)) or (values < 0).any():
        raise ValueError(
            f"the tolerance must be a number from 0 up, or {n} of them, one for each channel of "
            f"the first system, not {tolerance!r}"
        )
    return np.zeros(n) + values
