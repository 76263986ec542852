"""Colours as users give them, and doubts about their scale."""

import math

import numpy as np
from numpy.typing import ArrayLike

from .. import _core
from .._base.arrays import Bools, Floats, with_channels
from .._base.doubts import warn
from .._engine.control import control_of
from .._spectral.cube import some_rows
from .channels import Channels

# As shares of white's largest channel. Colours on a scale of 0 to 1 stay under the first, and one
# under the second is black on any scale.
_DIM, _BLACK = 0.0125, 1e-6
_LEAST_WHITE = 10  # under this, white is itself on a scale of about 0 to 1
_BEYOND_WHITE = 1.05
_ROWS_JUDGED = 1000


def colours_of(
    system: Channels, values: ArrayLike, what: str, gaps: bool = True, dim: bool = False
) -> Floats:
    """(..., channels), with a warning if all seem to be on a scale of 0 to 1.

    `dim` says that they are known to belong with a very dark colour.
    """
    colours = with_channels(values, len(system.white), what, gaps)
    if not dim and is_dim(system, colours) and (most := _largest(colours)) > _BLACK * _size(system):
        warn(
            f"no value of {what} is over {most:.3g}, which is nearly black, as white is "
            f"{_describe_white(system)}; if the scale is 0 to 1, multiply by "
            f"{system.white[min(1, len(system.white) - 1)]:.4g}"
        )
    return colours


def targets_of(second: Channels, targets: ArrayLike, dim: bool) -> Floats:
    wanted = colours_of(second, targets, "the targets", dim=dim)
    doubt_if_beyond_white(second, wanted, "the targets")
    return wanted


def broadcast_shape(colours: Floats, targets: Floats) -> tuple[int, ...]:
    try:
        return np.broadcast_shapes(colours.shape[:-1], targets.shape[:-1])
    except ValueError:
        raise ValueError(
            f"the colours have the shape {colours.shape} and the targets {targets.shape}, whose "
            "leading axes do not broadcast"
        ) from None


def warn_of_unanswered(failed: int, shape: tuple[int, ...], answer: str) -> None:
    if failed:
        warn(
            f"{failed} of the {math.prod(shape)} colours gave an answer that failed its own check, "
            f"and so are {answer}; they lie within rounding of the edge of what is allowed",
            RuntimeWarning,
        )


def is_dim(system: Channels, colours: Floats) -> bool:
    size = _size(system)
    if size < _LEAST_WHITE or _largest(colours.flat[:_ROWS_JUDGED]) > _DIM * size:
        return False
    return _largest(colours) <= _DIM * size


def doubt_if_beyond_white(system: Channels, colours: Floats, what: str) -> None:
    """For a question to which many impossible colours are fair input."""
    rows = _judged(colours)
    _doubt_most(system, rows.max(axis=1) > _BEYOND_WHITE * _size(system), what, "beyond white")


def doubt_if_impossible(system: Channels, colours: Floats, answered: Bools) -> None:
    """The colours are looked at only if most had no answer."""
    if 2 * np.count_nonzero(answered) < answered.size and len(rows := _judged(colours)):
        possible = _core.contains(system.matrix, rows, control_of(1))
        _doubt_most(system, ~possible, "the colours", "impossible for a surface")


def _doubt_most(system: Channels, wrong: Bools, what: str, fault: str) -> None:
    if len(wrong) > 1 and 2 * np.count_nonzero(wrong) > len(wrong):
        warn(
            f"most of {what} are {fault}; they must be linear, and on the scale on which white is "
            f"{_describe_white(system)}, unlike 8-bit values and raw counts"
        )


def _judged(colours: Floats) -> Floats:
    """Some of the colours that are neither missing nor black."""
    rows: Floats = some_rows(np.atleast_2d(colours), _ROWS_JUDGED)[0]
    return np.array(rows[np.isfinite(rows).all(axis=1) & rows.any(axis=1)])


def _largest(values: Floats) -> float:
    """Of their magnitudes. NaN is left out."""
    most, least = (one.reduce(values, axis=None, initial=0) for one in (np.fmax, np.fmin))
    return float(max(most, -least))


def _size(system: Channels) -> float:
    return float(np.abs(system.matrix).sum(axis=0).max(initial=0))


def _describe_white(system: Channels) -> str:
    return "(" + ", ".join(f"{value:.4g}" for value in system.white) + ")"
