"""Where a body's mesh and metamers come from: the core, or a pickle."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from . import _core
from ._arrays import Floats, Integers, read_only
from ._control import control_of


class Mesh(NamedTuple):
    vertices: Floats
    faces: Integers
    equations: Floats


class Placement(NamedTuple):
    """The reflectance is lower + width * t, for the core's t. `origin` is the colour of `lower`."""

    lower: Floats
    width: Floats
    origin: Floats


class Runs(NamedTuple):
    """Metamers are mostly runs of 0 and 1, so each run's start and value are stored."""

    first: Integers  # each vertex's first run, and one past the last
    starts: Integers
    values: Floats


@dataclass(frozen=True)
class StoredSurface:
    arrays: Mesh
    runs: Runs | None
    placement: Placement

    @property
    def mesh(self) -> Mesh:
        for array in self.arrays:
            array.setflags(write=False)  # pickle forgets this
        return self.arrays

    @property
    def has_reflectances(self) -> bool:
        return self.runs is not None

    def spectra(self, vertices: Integers) -> Floats:
        assert self.runs is not None
        first, starts, values = self.runs
        samples = len(self.placement.lower)
        result = np.empty((len(vertices), samples))
        for row, vertex in zip(result, vertices, strict=True):
            runs = slice(first[vertex], first[vertex + 1])
            row[:] = np.repeat(values[runs], np.diff(starts[runs], append=samples))
        return result


class NativeSurface:
    def __init__(self, body: _core.Body, placement: Placement, threads: int | None) -> None:
        self.body = body
        self.placement = placement
        self.centroid = body.centroid + placement.origin
        self.has_reflectances = body.has_reflectances
        self._threads = threads

    @cached_property
    def mesh(self) -> Mesh:
        mesh, origin = self.body.mesh(control_of(self._threads)), self.placement.origin
        vertices, equations = mesh.vertices, mesh.equations
        if origin.any():
            vertices, equations = vertices + origin, equations.copy()
            equations[:, -1] -= equations[:, :-1] @ origin
        return Mesh(
            read_only(vertices), read_only(mesh.faces.astype(np.int64)), read_only(equations)
        )

    def spectra(self, vertices: Integers) -> Floats:
        return self.body.reflectances(vertices.tolist(), control_of(self._threads))

    def __reduce__(self) -> tuple[type[StoredSurface], tuple[Mesh, Runs | None, Placement]]:
        return StoredSurface, (
            self.mesh,
            self._runs() if self.has_reflectances else None,
            self.placement,
        )

    def _runs(self) -> Runs:
        counts, starts, values = [np.zeros(1, dtype=np.int64)], [], []
        for block in spectrum_blocks(self):
            changes = np.diff(block, prepend=-1) != 0
            counts.append(changes.sum(axis=1))
            starts.append(np.nonzero(changes)[1])
            values.append(block[changes])
        return Runs(np.concatenate(counts).cumsum(), np.concatenate(starts), np.concatenate(values))


Surface = NativeSurface | StoredSurface


def spectrum_blocks(surface: Surface) -> Iterator[Floats]:
    """Every vertex's t, a few megabytes at a time."""
    count, step = len(surface.mesh.vertices), max(1, 2**20 // len(surface.placement.lower))
    for first in range(0, count, step):
        yield surface.spectra(np.arange(first, min(first + step, count)))
