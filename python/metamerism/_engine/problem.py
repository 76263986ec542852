"""Sends colours to the core, with another LP solver if the method names one."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Protocol

import numpy as np

from .. import _core
from .._base.arrays import Bools, Floats
from .control import Show, control_of
from .limits import Limits
from .solvers import Solver, solver_for
from .surface import NativeSurface

Results = tuple[Bools, Floats, Floats, Floats]  # inside, volume, volume_bounds, centroid


class Method(Protocol):
    """One of the public methods. `LP` also names its `solver`."""

    def _native(self) -> "_core._Method": ...


def once_each(colours: Floats, measure: Callable[[Floats], Results]) -> Results:
    """Measure only the distinct colours. The core does this for itself."""
    distinct, places = np.unique(colours, axis=0, return_inverse=True)
    inside, volume, bounds, centroid = measure(distinct)
    places = places.ravel()
    return inside[places], volume[places], bounds[places], centroid[places]


class Problem:
    """Two matrices and the limits on r."""

    def __init__(self, first: Floats, second: Floats, limits: Limits | None = None) -> None:
        limits = limits or Limits()

        def given(values: Floats | None, axes: int = 1) -> Floats:
            return np.empty((0,) * axes) if values is None else values

        self._matrices = first, second
        self._native = _core.Mismatch(
            first,
            second,
            given(limits.lower),
            given(limits.upper),
            given(limits.basis, axes=2),
            given(limits.steps),
            given(limits.mixtures, axes=2),
            given(limits.tolerance),
        )
        # The samples may be large, so the core's copy is the only one.
        self.limits = (
            limits if limits.mixtures is None else replace(limits, mixtures=self._native.mixtures)
        )

    def __reduce__(self) -> tuple[type["Problem"], tuple[Floats, Floats, Limits]]:
        return Problem, (*self._matrices, self.limits)

    def first_not_allowed(self, reflectances: Iterable[Floats]) -> int | None:
        """The number of the first reflectance that is not itself allowed."""
        control = control_of()
        allowed = (self._native.allows(r, control) for r in reflectances)
        return next((i for i, fine in enumerate(allowed) if not fine), None)

    def surface(
        self, colour: Floats, method: Method, threads: int | None, show: Show
    ) -> NativeSurface:
        solver, control = self._solver(method), control_of(threads, show)
        return NativeSurface(self._native.body(colour, method._native(), solver, control), threads)

    def measure(
        self, colours: Floats, method: Method, threads: int | None, show: Show = None
    ) -> Results:
        """A colour that fails with `NumericalError` is inside, and NaN."""
        if self._solver(method) is not None:
            return once_each(colours, lambda each: self._one_by_one(each, method, threads, show))
        found = self._native.measure(colours, method._native(), control_of(threads, show))
        return found.inside, found.volume, found.volume_bounds, found.centroid

    def _one_by_one(
        self, colours: Floats, method: Method, threads: int | None, show: Show
    ) -> Results:
        inside = np.ones(len(colours), dtype=bool)
        rows = np.full((len(colours), 3 + self._matrices[1].shape[1]), np.nan)
        for i, colour in enumerate(colours):
            try:
                body = self.surface(colour, method, threads, None).body
                rows[i] = body.volume, *body.volume_bounds, *body.centroid
            except _core.OutsideSolidError:
                inside[i] = False
            except _core.NumericalError:
                pass
            if show:
                show((i + 1) / len(colours))
        return inside, rows[:, 0], rows[:, 1:3], rows[:, 3:]

    def halfspaces(self, method: _core.HalfSpace) -> tuple[Floats, Floats]:
        found = self._native.halfspaces(method, control_of())
        return found.normals, found.offsets

    def _solver(self, method: Method) -> Solver | None:
        """None for the native methods."""
        name = getattr(method, "solver", "native")
        if name == "native":
            return None
        if not self._native.narrowed:  # the core has made bounds and a tolerance into a plain box
            return solver_for(name, Limits())
        if name == "osqp":
            raise ValueError(
                "basis, max_slope and mixtures work with Adaptive and LP, by the native solver or "
                "HiGHS, and not with OSQP"
            )
        return solver_for(name, replace(self.limits, basis=self._native.basis))
