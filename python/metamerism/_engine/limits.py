"""Which reflectances count as metamers, as arrays."""

from dataclasses import dataclass

import numpy as np

from .._base.arrays import Floats


@dataclass(frozen=True)
class Limits:
    """For q wavelengths and n first channels. None is no limit."""

    lower: Floats | None = None  # (q,)
    upper: Floats | None = None  # (q,)
    basis: Floats | None = None  # (q, d)
    steps: Floats | None = None  # (q - 1,): the largest change from one wavelength to the next
    mixtures: Floats | None = None  # (k, q)
    tolerance: Floats | None = None  # (n,)

    def describe(self, in_force: list[str], wavelengths: Floats | None) -> str:
        """Every limit with its size, or "" if there is none."""

        def extent(values: Floats) -> str:
            low, high = (f"{value:.6g}" for value in (values.min(), values.max()))
            return low if low == high else f"{low} to {high}"

        parts = []
        if self.lower is not None and self.upper is not None and "bounds" in in_force:
            parts.append(f"bounds=({extent(self.lower)}, {extent(self.upper)})")
        if self.basis is not None:
            parts.append(f"a basis of {self.basis.shape[1]}")
        if self.steps is not None and wavelengths is not None:
            parts.append(f"max_slope={extent(self.steps / np.diff(wavelengths))}")
        if self.mixtures is not None:
            parts.append(f"mixtures of {len(self.mixtures)}")
        if self.tolerance is not None and self.tolerance.any():
            parts.append(f"tolerance={extent(self.tolerance)}")
        return ", ".join(parts)
