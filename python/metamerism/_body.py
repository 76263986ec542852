"""The result of a method."""

from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arrays import Bools, Floats, Immutable, Integers, read_only, with_channels
from ._surface import NativeSurface, Surface
from ._system import ColourSystem


class Body(Immutable):
    """A convex body of colours in the m channels of the second system.

    Made by `Mismatch.body`. Its mesh and spectra are worked out when first asked for.

    Attributes:
        volume: area for m = 2 and length for m = 1; 0 for a flat body.
        volume_bounds: (lower, upper), between which the true volume lies.
        dimension: 0 for a point, 1 for a segment, and so on up to m.
        centroid: (m,), of the polytope that `vertices` span.
    """

    volume: float
    volume_bounds: tuple[float, float]
    dimension: int
    centroid: Floats
    _surface: Surface
    _system: ColourSystem

    def __init__(self) -> None:
        raise TypeError("a Body is made by Mismatch.body")

    @classmethod
    def _of(cls, native: _core.Body, system: ColourSystem, threads: int | None) -> Self:
        body = cls.__new__(cls)
        body._set(
            volume=native.volume,
            volume_bounds=tuple(native.volume_bounds),
            dimension=native.dimension,
            centroid=native.centroid,
            _surface=NativeSurface(native, len(system.matrix), threads),
            _system=system,
        )
        return body

    @property
    def vertices(self) -> Floats:
        """(V, m). They lie in the true body, except those of `HalfSpace`, which enclose it."""
        return self._surface.mesh.vertices

    @property
    def faces(self) -> Integers:
        """(F, m) indices of vertices, wound outward.

        A polygon in three channels is a fan of triangles. Other flat bodies have no faces.
        """
        return self._surface.mesh.faces

    @property
    def equations(self) -> Floats:
        """Rows of [unit normal, offset], with `normal @ x + offset <= 0` inside.

        There is one for each face. A flat body has one for each side, and two for each direction
        that it lacks.
        """
        return self._surface.mesh.equations

    def contains(self, points: ArrayLike) -> Bools:
        """Whether each of `points` (..., m) lies in or on the polytope that `vertices` span."""
        array = with_channels(points, len(self.centroid), "the points")
        normals, offsets = self.equations[:, :-1], self.equations[:, -1]
        # Rounding goes with the body's thickness along each normal and with the size of colours.
        size = np.abs(self.vertices).max(axis=0)
        if self.dimension < len(self.centroid):
            size = 1e4 * size + 1e2 * np.abs(self._system.matrix).sum(axis=0)
        limits = 1e-9 * np.abs(normals @ self.centroid + offsets) + 1e-14 * (np.abs(normals) @ size) - offsets

        flat = array.reshape(-1, array.shape[-1])
        inside = np.empty(len(flat), dtype=bool)
        step = max(1, 2**20 // len(limits))
        for first in range(0, len(flat), step):
            inside[first : first + step] = (flat[first : first + step] @ normals.T <= limits).all(axis=1)
        return read_only(inside.reshape(array.shape[:-1]))[()]

    def reflectances(self, indices: ArrayLike | slice | None = None) -> Floats:
        """(k, q): for each chosen vertex, or for all, a metamer that gives it."""
        self._need_reflectances()
        count = len(self.vertices)
        try:
            chosen = np.arange(count)[slice(None) if indices is None else _as_index(indices)]
        except IndexError as error:
            raise _NoSuchVertexError(f"indices must choose among the {count} vertices: {error}") from None
        return read_only(self._surface.reflectances(np.ravel(chosen)))

    def _need_reflectances(self) -> None:
        if not self._surface.has_reflectances:
            raise ValueError(
                "the vertices of a half-space body lie outside the true body, so no reflectance "
                "gives them; use another method"
            )

    def __repr__(self) -> str:
        lower, upper = self.volume_bounds
        bounds = "" if lower == upper else f" ({lower:.6g} to {upper:.6g})"
        return f"<Body volume {self.volume:.6g}{bounds}, dimension {self.dimension}>"


def _as_index(indices: ArrayLike | slice) -> np.ndarray | slice:
    if isinstance(indices, slice):
        return indices
    array = np.asarray(indices)
    return array if array.size else array.astype(int)


class _NoSuchVertexError(ValueError, IndexError):
    """Bad input, and also what Python expects from a failed look-up."""
