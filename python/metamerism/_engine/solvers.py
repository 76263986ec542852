"""HiGHS and OSQP in place of the native simplex.

The core chooses the directions and builds the hull. It hands over the constraints A.T @ r = z with
A orthonormal, and then one cost for each direction.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from .. import _core
from .._base.arrays import Floats
from .._base.extras import extra

Maximise = Callable[[Floats], tuple[Floats, float]]

# What to change after each of HiGHS's answers that fails our check. Its tolerances apply to the
# model as it has scaled it, so first stop that, and then try the primal simplex.
_RETRIES: tuple[dict[str, int], ...] = (
    {"simplex_scale_strategy": 0},
    {"simplex_strategy": 4},
    {},
)


@dataclass(frozen=True)
class Limits:
    """lower <= r <= upper, with r in the span of `basis` and |diff(r)| <= steps."""

    lower: Floats
    upper: Floats
    basis: Floats | None = None  # orthonormal
    steps: Floats | None = None


def solver_for(name: str, limits: Limits | None = None) -> _core.Solver:
    def prepare(first: Floats, z: Floats) -> Maximise | None:
        first, z = np.array(first), np.array(z)
        if name == "osqp":
            return _Osqp(first, z).maximise
        highs = _Highs(first, z, limits or Limits(np.zeros(len(first)), np.ones(len(first))))
        return highs.maximise if limits is None or highs.feasible() else None

    return _core.Solver(prepare, limits is not None)


class _Highs:
    """One model for all directions, so that each solve starts from the last basis.

    The unknowns x are r itself, or its coefficients in the basis.
    """

    def __init__(self, first: Floats, z: Floats, limits: Limits) -> None:
        import highspy  # only now: it is reported to clash with other copies of HiGHS

        self._status = highspy.HighsModelStatus
        self._limits = limits
        basis, steps = limits.basis, limits.steps
        if basis is None:
            self._box = limits.lower, limits.upper
            blocks = [(_dense(first.T), z, z)]
        else:
            reach = np.full(basis.shape[1], 2 * math.sqrt(len(basis)))  # never binds
            self._box = -reach, reach
            blocks = [(_dense(first.T @ basis), z, z), (_dense(basis), limits.lower, limits.upper)]
        if steps is not None:
            slopes = _differences(len(first)) if basis is None else _dense(np.diff(basis, axis=0))
            # A ramp right at the limit must not be lost to rounding.
            steps = steps + 1e-8 / len(first)
            blocks.append((slopes, -steps, steps))
        self._blocks = [block for block in blocks if len(block[1])]

        self._model: Any = highspy.Highs()
        self._model.setOptionValue("output_flag", False)
        self._model.setOptionValue("presolve", "off")
        self._model.setOptionValue("small_matrix_value", 1e-12)  # the least that HiGHS allows
        for kind in ("primal", "dual"):
            self._model.setOptionValue(f"{kind}_feasibility_tolerance", 1e-10)  # likewise
        self._columns = np.arange(len(self._box[0]), dtype=np.int32)
        self._model.addVars(len(self._columns), *self._box)
        for (columns, values), low, high in self._blocks:
            starts = np.arange(len(low), dtype=np.int32) * columns.shape[1]
            self._model.addRows(
                len(low), low, high, values.size, starts, columns.ravel(), values.ravel()
            )

    def feasible(self) -> bool:
        self._model.run()
        return bool(self._model.getModelStatus() != self._status.kInfeasible)

    def maximise(self, cost: Floats) -> tuple[Floats, float]:
        limits = self._limits
        cost = np.array(cost) if limits.basis is None else cost @ limits.basis
        size = np.abs(cost).max(initial=0) or 1.0
        self._model.changeColsCost(len(cost), self._columns, -cost / size)
        for retry in _RETRIES:
            self._model.run()
            status = self._model.getModelStatus()
            solution = self._model.getSolution()
            x = np.array(solution.col_value)
            if status == self._status.kOptimal and self._violation(x) <= 5e-10:
                r = np.clip(
                    x if limits.basis is None else limits.basis @ x, limits.lower, limits.upper
                )
                return r, self._bound(cost, -size * np.array(solution.row_dual))
            self._model.clearSolver()
            for option, value in retry.items():
                self._model.setOptionValue(option, value)
        raise _core.NumericalError(
            "HiGHS did not reach a feasible optimum (its status: "
            f"{self._model.modelStatusToString(status)})"
        )

    def _violation(self, x: Floats) -> float:
        ranges = [(x, *self._box)]
        ranges += [
            ((x[columns] * values).sum(axis=1), low, high)
            for (columns, values), low, high in self._blocks
        ]
        return max(
            float(np.maximum(low - value, value - high).max()) for value, low, high in ranges
        )

    def _bound(self, cost: Floats, duals: Floats) -> float:
        """By weak duality this holds for any multipliers, so it does not rest on HiGHS."""
        bound, rest = 0.0, cost
        for (columns, values), low, high in self._blocks:
            y, duals = duals[: len(low)], duals[len(low) :]
            bound += np.maximum(y * low, y * high).sum()
            rest = rest - np.bincount(columns.ravel(), (y[:, None] * values).ravel(), len(rest))
        return float(bound + np.maximum(rest * self._box[0], rest * self._box[1]).sum())


# A block of rows is the column and the value of each entry, with as many entries in each row.
def _dense(rows: Floats) -> tuple[np.ndarray, Floats]:
    columns = np.tile(np.arange(rows.shape[1], dtype=np.int32), (len(rows), 1))
    return columns, np.ascontiguousarray(rows)


def _differences(q: int) -> tuple[np.ndarray, Floats]:
    return (np.arange(q - 1)[:, None] + [0, 1]).astype(np.int32), np.tile([-1.0, 1.0], (q - 1, 1))


class _Osqp:
    """ADMM meets the constraints only roughly, so each answer is then moved onto them."""

    def __init__(self, first: Floats, z: Floats) -> None:
        osqp, sparse = extra("osqp", "osqp"), extra("scipy.sparse", "osqp")
        q = len(first)
        self._first, self._z = first, z
        # Bounds on dim wavelengths are weighted down, so that those move as fast as bright ones.
        sizes = np.linalg.norm(first, axis=1)
        weights = np.sqrt(sizes / (sizes.mean() or 1) + 0.01)
        self._model = osqp.OSQP()
        self._model.setup(
            sparse.csc_matrix((q, q)),
            np.zeros(q),
            sparse.csc_matrix(sparse.vstack([sparse.csc_matrix(first.T), sparse.diags(weights)])),
            np.concatenate([z, np.zeros(q)]),
            np.concatenate([z, weights]),
            verbose=False,
            polishing=True,
            scaling=0,  # orthonormal constraints and unit costs are better than its own guess
            eps_abs=1e-3,
            eps_rel=0,
            max_iter=200_000,
            adaptive_rho=False,  # on these programs it stalls
            rho=0.5,
        )

    def maximise(self, cost: Floats) -> tuple[Floats, float]:
        self._model.update(q=-cost / np.linalg.norm(cost) * math.sqrt(len(cost)))
        result = self._model.solve(raise_error=False)
        if result.info.status_val != 1:
            raise _core.NumericalError(
                f"OSQP did not solve a direction (its status: {result.info.status}); use another "
                "solver"
            )
        return self._made_feasible(result.x), math.inf

    def _made_feasible(self, x: Floats) -> Floats:
        """Newton's method on the log-odds, which keeps r within 0 and 1."""
        near = np.clip(np.where(np.abs(x - 0.5) > 0.499, np.round(x), x), 1e-10, 1 - 1e-10)
        odds = np.log(near / (1 - near))
        for _ in range(500):
            r: Floats = (1 + np.tanh(odds / 2)) / 2
            miss = self._z - r @ self._first
            if np.linalg.norm(miss) < 1e-12:
                return r
            slope = self._first.T * (r * (1 - r) + 1e-15) @ self._first
            step = self._first @ np.linalg.solve(slope, miss)
            # Only samples that would end up far from 0 and 1 limit the step.
            room = np.maximum(1, np.where(step * odds < 0, np.abs(odds) / 2, np.inf))
            odds += step / max(1, np.abs(step / room).max())
        raise _core.NumericalError("OSQP's answer could not be made to match the colour")
