"""Many colours at once."""

from __future__ import annotations

from typing import Self

import numpy as np

from .._base.arrays import Floats, read_only
from .._base.immutable import State
from .._engine.problem import Results
from .channels import Channels
from .table import ColourTable, RowLabels, by_channel


class Measurements(ColourTable):
    """What `Mismatch.body` gives for each of many colours, without the meshes.

    It is made by `Mismatch.measure`. Every array has the leading shape of the colours. Index it as
    you would an array of that shape, or by a reflectance's name, for a smaller table.

    Attributes:
        colour: (..., n), under the first system.
        inside: (...), false where no allowed reflectance gives the colour. The results are NaN
            there, and also where one failed its own check.
        volume: (...), as `Body.volume`.
        volume_bounds: (..., 2), the lower and the upper bound.
        centroid: (..., m), under the second system.
        delta_e: (...), as `Body.delta_e`. It is NaN if the second system is not XYZ.
        names: those of the reflectances, if they came as spectra.

    Examples:
        >>> table = mm.Mismatch("D65", "A").measure(reflectance="ces99")
        >>> len(table), round(float(table["CES15"].delta_e), -1)
        (99, 30.0)
    """

    _ARRAYS = ("colour", *Results._fields)

    volume: Floats
    volume_bounds: Floats
    centroid: Floats
    delta_e: Floats
    _system: Channels

    def __init__(self) -> None:
        raise TypeError("Measurements are made by Mismatch.measure")

    @classmethod
    def _of(
        cls,
        colours: Floats,
        results: Results,
        names: tuple[str, ...] | None,
        labels: RowLabels | None,
        system: Channels,
    ) -> Self:
        table = cls.__new__(cls)
        table._set(colour=np.array(colours), names=names, _labels=labels, _system=system)
        for name, values in results._asdict().items():
            table._set(**{name: values.reshape(colours.shape[:-1] + values.shape[1:])})
        return table

    @property
    def index(self) -> Floats:
        """Each volume as a share of the second system's colour solid, (...).

        Examples:
            >>> table = mm.Mismatch("D65", "A").measure(reflectance="ces99")
            >>> round(float(table.index.max()), 4)
            0.0012
        """
        return read_only(np.asarray(self._system._share_of_solid(self.volume)))

    def _results(self) -> dict[str, np.ndarray]:
        return {
            "volume": self.volume,
            "volume_lower": self.volume_bounds[..., 0],
            "volume_upper": self.volume_bounds[..., 1],
            "index": self.index,
            **by_channel("centroid", self.centroid),
            "delta_e": self.delta_e,
        }

    def _arrays(self) -> dict[str, np.ndarray]:
        return self._with_names((*self._ARRAYS, "index"))

    def _restore(self, state: State) -> None:
        state.setdefault("delta_e", np.full(state["volume"].shape, np.nan))  # 0.1.0 had none
        labels = state.pop("labels", None)
        self._set(_system=state.pop("system"), _labels=labels and RowLabels(*labels), **state)

    def __repr__(self) -> str:
        outside = np.count_nonzero(~self.inside)
        return f"<Measurements of shape {self.volume.shape}, {outside} outside the solid>"
