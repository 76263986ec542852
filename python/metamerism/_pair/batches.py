"""Many colours in one call: their shapes going in, and their failures coming out."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._base.arrays import Bools, Floats, as_rows
from .._base.doubts import warn
from .._engine.problem import Results
from .._results.channels import Channels
from .._results.colours import broadcast_shape, colours_of, is_dim, targets_of
from .._results.table import RowLabels


class Batch(NamedTuple):
    """Colours as they were given, with what is known of each."""

    colours: Floats  # (..., n)
    samples: Floats | None  # (..., m), the second colours that differences are to be taken from
    reflectance: Any  # an array, a number, Spectra or None
    names: tuple[str, ...] | None
    labels: RowLabels | None

    def aimed_at(self, targets: ArrayLike, first: Channels, second: Channels) -> "Batch":
        """With targets in place of the samples. Names are dropped if that adds rows."""
        wanted = targets_of(second, targets, is_dim(first, self.colours))
        shape = broadcast_shape(self.colours, wanted)
        colours, samples = (
            np.broadcast_to(one, (*shape, one.shape[-1]))
            for one in (self.colours, np.array(wanted))
        )
        if shape == self.colours.shape[:-1]:
            return self._replace(samples=samples)
        return Batch(colours, samples, self.reflectance, None, None)


def paired(
    first: Channels, colours: ArrayLike, second: Channels, targets: ArrayLike | None
) -> tuple[tuple[int, ...], tuple[Floats, Floats]]:
    """The leading shape that they share, and a row of each for every place in it."""
    given = colours_of(first, colours, "the colours")
    wanted = np.empty(0) if targets is None else targets_of(second, targets, is_dim(first, given))
    shape = broadcast_shape(given, wanted)
    given, wanted = (
        np.ascontiguousarray(as_rows(np.broadcast_to(one, (*shape, one.shape[-1]))))
        for one in (given, wanted)
    )
    return shape, (given, wanted)


def warn_of_unusual(unusual: Bools) -> None:
    if count := np.count_nonzero(unusual):
        which = (
            "the colour lies" if unusual.size == 1 else f"{count} of the {unusual.size} colours lie"
        )
        warn(
            f"{which} far from that of any of the measured surfaces, so the forecast is an "
            "extrapolation there; give surfaces= (--surfaces) of like colour, or go by the body"
        )


def warn_of_failures(results: Results) -> None:
    failed = np.flatnonzero(results.inside & np.isnan(results.volume))
    if len(failed):
        warn(
            f"{len(failed)} of the {len(results.volume)} colours gave a result that failed its own "
            f"check, and so are NaN (the first is at flat index {failed[0]}); call body with one "
            "of them to see why",
            RuntimeWarning,
        )
