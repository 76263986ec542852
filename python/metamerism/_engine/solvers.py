"""HiGHS and OSQP in place of the native solvers.

The core chooses the directions and builds the hull. It hands over the constraints
|A.T @ r - z| <= tolerance, and then one cost for each direction.
"""

from collections.abc import Callable

import numpy as np

from .._base.arrays import Floats
from .._base.errors import NumericalError
from .highs import Highs
from .limits import Limits
from .osqp import Osqp

Maximise = Callable[[Floats], tuple[Floats, float]]  # to the best reflectance, and a bound
Solver = Callable[[Floats, Floats, Floats], Maximise]


def solver_for(name: str, limits: Limits) -> Solver:
    def prepare(first: Floats, z: Floats, tolerance: Floats) -> Maximise:
        first, z = np.array(first), np.array(z)
        if name == "osqp":
            return Osqp(first, z).maximise
        return Highs(first, z - tolerance, z + tolerance, limits).maximise

    return prepare


def without_errors(solver: Solver) -> Solver:
    """For a batch. A failure gives no reflectance, so the core withholds that one colour's body."""

    def prepare(first: Floats, z: Floats, tolerance: Floats) -> Maximise:
        maximise = solver(first, z, tolerance)

        def attempt(cost: Floats) -> tuple[Floats, float]:
            try:
                return maximise(cost)
            except NumericalError:
                return np.empty(0), np.nan

        return attempt

    return prepare
