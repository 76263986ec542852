"""Roshan and Funt's index of a camera's colour accuracy, doi 10.3390/s20154275."""

from __future__ import annotations

import math

import numpy as np

from .._base.arrays import Floats
from .._engine.methods import Adaptive
from .._io.sources import Source, spectra_from
from .._results.body import Body
from .._system import ColourSystem
from .mismatch import Mismatch

_FLAT = 1e-14  # a variance this small beside the largest is lost in its rounding
_METHOD = Adaptive(rtol=5e-4)  # the index is then right to about 1 part in 10,000


def camera_index(camera: Source, illuminant: Source = "D65", observer: Source = "cie1931") -> float:
    """How far the colours that a camera confuses spread out for the eye; 0 is perfect.

    Take the body of 50% grey from the camera to the observer, under one light. Let mu be the
    generalised eigenvalues of its second-moment matrix against that of the human colour solid.
    The index is mean(sqrt(mu)) / prod(mu) ** 0.1.

    For a flat body that is 0 / 0. It then scores mean(sqrt(c)), where c are the same eigenvalues
    for the covariance of its own length or area: to a few percent, the limit for an evenly thin
    body. A point, as from any linear map of the eye, scores 0.

    Args:
        camera: its sensitivities, as a name, a path, a `Spectra` or a colour-science object.
        illuminant: the light, likewise.
        observer: the eye that it is compared with, likewise.

    Returns:
        The index. A good ordinary camera scores about 0.23.

    Examples:
        >>> round(mm.camera_index("Nikon 5100 (NPL)"), 2)
        0.23
    """
    light = spectra_from(illuminant, "light")
    pair = Mismatch(ColourSystem(light, camera), light, observer=observer)
    if len(pair.second.white) != 3:
        raise ValueError("the camera index needs an observer with three channels")
    body = pair.body(reflectance=0.5, method=_METHOD)
    solid = pair.second.solid(method=_METHOD)
    if solid.dimension < 3:
        raise ValueError("under this light the human colour solid is flat, so there is no index")
    if body.dimension == 0:
        return 0.0
    whiten = np.linalg.inv(np.linalg.cholesky(_covariance(solid)))
    spreads = np.linalg.eigvalsh(whiten @ _covariance(body) @ whiten.T)[3 - body.dimension :]
    if body.dimension < 3 or spreads[0] < _FLAT * spreads[-1]:
        return float(np.sqrt(spreads.clip(0)).sum() / 3)
    mu = spreads * body.volume_bounds[0] / solid.volume_bounds[0]
    return float(np.sqrt(mu).mean() / mu.prod() ** 0.1)


def _covariance(body: Body) -> Floats:
    """Of the uniform distribution on the body, as a sum over simplices."""
    corners = body.vertices - body.centroid
    if body.dimension == 1:
        simplices, weights = corners[None], np.ones(1)
    elif body.dimension == 2:
        simplices = corners[body.faces]
        sides = simplices[:, 1:] - simplices[:, :1]
        weights = np.linalg.norm(np.cross(sides[:, 0], sides[:, 1]), axis=1)
    else:
        simplices = corners[body.faces]  # the fourth corner of each is the centroid, at 0
        weights = np.linalg.det(simplices)
    points = np.concatenate([simplices, simplices.sum(axis=1, keepdims=True)], axis=1)
    moments: Floats = np.einsum(
        "s,svi,svj->ij", weights / weights.sum(), points, points, optimize=True
    )
    return moments / math.perm(body.dimension + 2, 2)
