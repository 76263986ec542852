"""Many colours at once."""

from typing import TYPE_CHECKING, Self

import numpy as np

from ._base.arrays import Bools, Floats, read_only
from ._base.extras import extra
from ._base.immutable import Immutable, State
from ._channels import Channels
from ._engine.problem import Results

if TYPE_CHECKING:
    import pandas as pd


class Measurements(Immutable):
    """What `Mismatch.body` gives for each of many colours, without the meshes.

    Every array has the leading shape of the colours. Where `inside` is false, no allowed
    reflectance gives the colour and the results are NaN. They are also NaN where a result failed
    its own check.

    Attributes:
        colour: (..., n).
        inside, volume: (...).
        volume_bounds: (..., 2).
        centroid: (..., m).
        names: those of the reflectances, if they came as spectra.
    """

    colour: Floats
    inside: Bools
    volume: Floats
    volume_bounds: Floats
    centroid: Floats
    names: tuple[str, ...] | None
    _system: Channels

    def __init__(self) -> None:
        raise TypeError("Measurements are made by Mismatch.measure")

    @classmethod
    def _of(
        cls, colours: Floats, results: Results, names: tuple[str, ...] | None, system: Channels
    ) -> Self:
        table = cls.__new__(cls)
        table._set(colour=np.array(colours), names=names, _system=system)
        for name, values in zip(
            ("inside", "volume", "volume_bounds", "centroid"), results, strict=True
        ):
            table._set(**{name: values.reshape(colours.shape[:-1] + values.shape[1:])})
        return table

    @property
    def index(self) -> Floats:
        """(...), as `Body.index`."""
        return read_only(np.asarray(self._system._share_of_solid(self.volume)))

    def _columns(self) -> dict[str, np.ndarray]:
        def channels(name: str, values: Floats) -> dict[str, Floats]:
            return {f"{name}_{c + 1}": values[..., c] for c in range(values.shape[-1])}

        columns = {
            **({} if self.names is None else {"name": np.array(self.names, dtype=object)}),
            **channels("colour", self.colour),
            "inside": self.inside,
            "volume": self.volume,
            "volume_lower": self.volume_bounds[..., 0],
            "volume_upper": self.volume_bounds[..., 1],
            "index": self.index,
            **channels("centroid", self.centroid),
        }
        return {name: values.ravel() for name, values in columns.items()}

    def to_pandas(self) -> "pd.DataFrame":
        """One row for each colour, in C order."""
        frame: pd.DataFrame = extra("pandas", "pandas").DataFrame(self._columns())
        return frame

    def _state(self) -> State:
        return {name.removeprefix("_"): value for name, value in vars(self).items()}

    def _restore(self, state: State) -> None:
        self._set(_system=state.pop("system"), **state)

    def __repr__(self) -> str:
        outside = np.count_nonzero(~self.inside)
        return f"<Measurements of shape {self.volume.shape}, {outside} outside the solid>"
