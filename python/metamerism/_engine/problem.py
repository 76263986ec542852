"""Sends colours to the core, with another LP solver if the method names one."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from .. import _core
from .._base.arrays import Bools, Floats
from .control import Show, control_of
from .limits import Limits
from .methods import LP, Method
from .solvers import Solver, solver_for, without_errors
from .surface import NativeSurface


class Results(NamedTuple):
    """One row for each colour."""

    inside: Bools
    volume: Floats
    volume_bounds: Floats
    centroid: Floats
    delta_e: Floats


class Problem:
    """Two matrices and the limits on r. `xyz` says that the second is CIE XYZ."""

    def __init__(
        self, first: Floats, second: Floats, limits: Limits | None = None, xyz: bool = False
    ) -> None:
        limits = limits or Limits()

        def given(values: Floats | None, axes: int = 1) -> Floats:
            return np.empty((0,) * axes) if values is None else values

        self._matrices, self._xyz = (first, second), xyz
        self.native = _core.Mismatch(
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
            limits if limits.mixtures is None else replace(limits, mixtures=self.native.mixtures)
        )

    def __reduce__(self) -> tuple[type["Problem"], tuple[Floats, Floats, Limits, bool]]:
        return Problem, (*self._matrices, self.limits, self._xyz)

    def describe_limits(self, wavelengths: Floats | None) -> str:
        return self.limits.describe(self.native.limits_in_force, wavelengths)

    def first_not_allowed(self, numbered: Iterable[tuple[int, Floats]]) -> int | None:
        """The number of the first reflectance that is not itself allowed."""
        control = control_of()
        return next((i for i, r in numbered if not self.native.allows(r, control)), None)

    def surface(
        self, colour: Floats, method: Method, threads: int | None, show: Show, sampled: bool = True
    ) -> NativeSurface:
        """If it is not `sampled`, its colour difference will be taken from its centroid."""
        solver, control, native = self._solver(method), control_of(threads, show), method._native()
        if self._xyz and not sampled:
            native = _core.with_sure_centroid(native)
        return NativeSurface(self.native.body(colour, native, solver, control), threads)

    def measure(
        self, rows: Floats, method: Method, threads: int | None, show: Show = None
    ) -> Results:
        """Each row is a colour, perhaps followed by the XYZ of its sample under the second system.

        A colour that fails with `NumericalError` is inside, and NaN.
        """
        solver, n = self._solver(method), self._matrices[0].shape[1]
        return self._results(
            self.native.measure(
                rows[:, :n],
                rows[:, n:],
                self._xyz,
                method._native(),
                solver and without_errors(solver),
                control_of(threads, show),
            )
        )

    def _results(self, found: _core.Measurements) -> Results:
        delta_e = found.delta_e if self._xyz else np.full(len(found.inside), np.nan)
        return Results(found.inside, found.volume, found.volume_bounds, found.centroid, delta_e)

    def interpolate(
        self,
        rows: Floats,
        rtol: float,
        threads: int | None,
        show: Show,
        elsewhere: Callable[[Floats, float, bool], Floats] | None,
    ) -> Results:
        """The rows are as for `measure`. `elsewhere` is to call `node_table` on other workers."""
        n, control = self._matrices[0].shape[1], control_of(threads, show)
        return self._results(
            self.native.interpolate(rows[:, :n], rows[:, n:], self._xyz, rtol, elsewhere, control)
        )

    def forecast(
        self,
        colours: Floats,
        references: Floats | None,
        surfaces: Floats,
        share: float,
        threads: int | None,
        show: Show,
    ) -> _core.Forecast:
        control = control_of(threads, show)
        if not self._xyz:
            return self.native.forecast(colours, surfaces, share, control)
        references = np.empty((len(colours), 0)) if references is None else references
        return self.native.forecast_with_delta_e(colours, references, surfaces, share, control)

    def node_table(self, rows: Floats, rtol: float, final: bool, threads: int | None) -> Floats:
        """What interpolation keeps of each row's body."""
        return self.native.node_table(rows, rtol, final, self._xyz, control_of(threads))

    def halfspaces(self, method: _core.HalfSpace) -> tuple[Floats, Floats]:
        found = self.native.halfspaces(method, control_of())
        return found.normals, found.offsets

    def _solver(self, method: Method) -> Solver | None:
        """None for the native methods."""
        name = method.solver if isinstance(method, LP) else "native"
        if name == "native":
            return None
        if set(self.native.limits_in_force) <= {"bounds"}:  # the core has made a plain box of them
            return solver_for(name, Limits())
        if name == "osqp":
            raise ValueError(
                "basis, max_slope and mixtures work with Adaptive and LP, by the native solver or "
                "HiGHS, and not with OSQP"
            )
        return solver_for(name, replace(self.limits, basis=self.native.basis))
