"""Many colours at once."""

import concurrent.futures
import functools
import pickle
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from ._arrays import Bools, Floats, Immutable, read_only
from ._extras import extra
from ._methods import Method
from ._problem import Problem, Results, Show
from ._system import ColourSystem

if TYPE_CHECKING:
    import pandas as pd


class Measurements(Immutable):
    """What `Mismatch.body` gives for each of many colours, without the meshes.

    Every array has the leading shape of the colours. Where `inside` is false, no reflectance gives
    the colour and the results are NaN.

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
    _system: ColourSystem

    def __init__(self) -> None:
        raise TypeError("Measurements are made by Mismatch.measure")

    @classmethod
    def _of(
        cls, colours: Floats, results: Results, names: tuple[str, ...] | None, system: ColourSystem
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

    def __repr__(self) -> str:
        outside = np.count_nonzero(~self.inside)
        return f"<Measurements of shape {self.volume.shape}, {outside} outside the solid>"


def measure_on(
    executor: concurrent.futures.Executor,
    problem: Problem,
    colours: Floats,
    method: Method,
    threads: int | None,
    show: Show,
) -> Results:
    """Send the distinct colours in chunks. Placing them, and retrying, is the executor's work."""
    problem.measure(colours[:0], method, threads)  # bad settings fail here, not on a worker
    distinct, places = np.unique(colours, axis=0, return_inverse=True)
    size = min(max(1, len(distinct) // 64), 256)
    packed = pickle.dumps(problem)
    futures: list[concurrent.futures.Future[Results]] = []
    try:
        for first in range(0, max(1, len(distinct)), size):
            futures.append(
                executor.submit(
                    _measure_chunk, packed, distinct[first : first + size], method, threads or 1
                )
            )
        for done, future in enumerate(_completed(futures), 1):
            future.result()
            if show:
                show(done / len(futures))
    finally:
        for future in futures:
            future.cancel()
    parts = zip(*(future.result() for future in futures), strict=True)
    inside, volume, bounds, centroid = (np.concatenate(part)[places.ravel()] for part in parts)
    return inside, volume, bounds, centroid


def _completed(futures: list[Any]) -> Iterator[Any]:
    """A Dask client has `submit` too, but its futures are its own kind."""
    standard = all(isinstance(future, concurrent.futures.Future) for future in futures)
    return concurrent.futures.as_completed(futures) if standard else iter(futures)


@functools.lru_cache(maxsize=1)
def _unpacked(packed: bytes) -> Problem:
    """A worker keeps the pair, and so its half-spaces, from one chunk to the next."""
    problem: Problem = pickle.loads(packed)
    return problem


def _measure_chunk(packed: bytes, colours: Floats, method: Method, threads: int) -> Results:
    return _unpacked(packed).measure(colours, method, threads)
