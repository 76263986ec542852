"""The channels that a result's colours are in."""

from __future__ import annotations

from typing import Any

import numpy as np

from .. import _core
from .._base.arrays import Floats
from .._base.cached import cached_property
from .._base.immutable import Immutable
from .._engine.control import control_of
from .._spectral.colorimetry import is_xyz
from .._spectral.spectra import Spectra


class Channels(Immutable):
    """All that a `Body` or `Measurements` needs of a `ColourSystem`, which builds on this."""

    matrix: Floats
    white: Floats
    _grid: Floats | None
    _sources: tuple[Spectra, Spectra] | None  # the light and the sensors, unless made of an array

    @property
    def wavelengths(self) -> Floats | None:
        """The grid in nm, (q,). It is None for a side of a `Mismatch` made of bare arrays.

        Examples:
            >>> mm.ColourSystem("D65").wavelengths[[0, -1]].tolist()
            [380.0, 780.0]
        """
        return self._grid

    @cached_property
    def _solid_volume(self) -> float:
        return _core.solid_volume(self.matrix, control_of())

    def _share_of_solid(self, volumes: Floats | np.float64) -> Floats | np.float64:
        """A flat solid holds only flat bodies, whose share is 0.

        The estimate for a body that fills the solid may be a little over the solid's exact volume.
        """
        return np.minimum(volumes / (self._solid_volume or 1), 1)

    @cached_property
    def _is_xyz(self) -> bool:
        if self._sources is None or self._grid is None or self.white.min() <= 0:
            return False
        return is_xyz(self._sources[1], self._grid)

    def _need_xyz(self, purpose: str) -> None:
        if not self._is_xyz:
            raise ValueError(
                f"{purpose} needs CIE XYZ, so the system must be a ColourSystem with an XYZ "
                "observer, such as cie1931 or one whose channels are named X, Y and Z; it is "
                f"{self!r}"
            )

    def _for_drawing(self) -> dict[str, Any]:
        return {
            "channel_names": self._channel_names(),
            "wavelengths": self.wavelengths,
            "white": self.white if self._is_xyz else None,
            "sensors": self._sources[1] if self._sources else None,
        }

    def _channel_names(self) -> list[str]:
        names = self._sources[1].names if self._sources else map(str, range(1, len(self.white) + 1))
        return [f"channel {name}" if name.isdigit() else name for name in names]
