"""Sends a colour to the core, by the route that the method and the allowed reflectances need."""

from collections.abc import Callable
from contextlib import suppress
from typing import Protocol

import numpy as np

from .. import _core
from .._base.arrays import Bools, Floats
from .control import Show, control_of
from .solvers import Limits, solver_for
from .surface import NativeSurface, Placement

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
    """Two matrices and the limits on r.

    Bounds alone are a change of variables, r = lower + width * t with t from 0 to 1. A basis or a
    slope needs general inequalities, and so HiGHS.
    """

    def __init__(self, first: Floats, second: Floats, limits: Limits | None = None) -> None:
        q = len(first)
        self._given = first, second, limits
        limits = limits or Limits(np.zeros(q), np.ones(q))
        self.limits = limits
        self._general = limits if limits.basis is not None or limits.steps is not None else None
        lower, upper = (np.zeros(q), np.ones(q)) if self._general else (limits.lower, limits.upper)
        self._bounded = bool(lower.any() or (upper < 1).any())
        self._matrices = first * (upper - lower)[:, None], second * (upper - lower)[:, None]
        self._floor = lower @ first
        self._placement = Placement(lower, upper - lower)
        self._origin = lower @ second
        # On every route, as this is also what refuses systems that are too large.
        self._native = _core.Mismatch(*self._matrices)

    def __reduce__(self) -> tuple[type["Problem"], tuple[Floats, Floats, Limits | None]]:
        return Problem, self._given

    def surface(
        self, colour: Floats, method: Method, threads: int | None, show: Show
    ) -> NativeSurface:
        solver, control = self._solver(method), control_of(threads, show)
        rest = self._above_floor(colour)
        try:
            if solver is None:
                body = self._native.body(rest, method._native(), control)
            else:
                body = _core.body_by_solver(
                    *self._matrices, rest, method._native(), solver, control
                )
        except _core.OutsideSolidError:
            if not self._bounded:
                raise
            values = ", ".join(f"{value:.9g}" for value in colour)
            raise _core.OutsideSolidError(
                f"no reflectance within the bounds gives the colour ({values})"
            ) from None
        return NativeSurface(body, self._placement, self._origin, threads)

    def measure(
        self, colours: Floats, method: Method, threads: int | None, show: Show = None
    ) -> Results:
        if self._solver(method) is not None:
            return once_each(colours, lambda each: self._one_by_one(each, method, threads, show))
        control = control_of(threads, show)
        found = self._native.measure(self._above_floor(colours), method._native(), control)
        centroid = found.centroid + self._origin
        return found.inside, found.volume, found.volume_bounds, centroid

    def _one_by_one(
        self, colours: Floats, method: Method, threads: int | None, show: Show
    ) -> Results:
        rows = np.full((len(colours), 3 + len(self._origin)), np.nan)
        for i, colour in enumerate(colours):
            with suppress(_core.OutsideSolidError):
                one = self.surface(colour, method, threads, None)
                rows[i] = one.body.volume, *one.body.volume_bounds, *one.centroid
            if show:
                show((i + 1) / len(colours))
        return ~np.isnan(rows[:, 0]), rows[:, 0], rows[:, 1:3], rows[:, 3:]

    def halfspaces(self, method: _core.HalfSpace) -> tuple[Floats, Floats]:
        if self._general:
            raise ValueError(
                "with basis or max_slope the joint solid has no half-spaces in closed form"
            )
        found = self._native.halfspaces(method, control_of())
        corner = np.concatenate([self._floor, self._origin])
        return found.normals, found.offsets + found.normals @ corner

    def _above_floor(self, colours: Floats) -> Floats:
        """Rounding here may be large against narrow bounds, so their ends are snapped to."""
        rest = colours - self._floor
        rounding = 1e-14 * np.abs(self._given[0]).sum(axis=0)
        for end in (0, self._matrices[0].sum(axis=0)) if self._floor.any() else ():
            rest = np.where((np.abs(rest - end) <= rounding).all(axis=-1, keepdims=True), end, rest)
        return rest

    def _solver(self, method: Method) -> _core.Solver | None:
        """None for the native methods."""
        name = getattr(method, "solver", "native")
        if self._general is None:
            return None if name == "native" else solver_for(name)
        if not isinstance(method._native(), _core.Adaptive | _core.LP) or name == "osqp":
            raise ValueError(
                "basis and max_slope work with Adaptive and LP, through HiGHS, and not with "
                f"{method!r}"
            )
        return solver_for("highs", self._general)
