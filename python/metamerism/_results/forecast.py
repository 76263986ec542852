"""Where real surfaces land."""

from __future__ import annotations

from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from .. import _core
from .._base.arrays import Bools, Floats, read_only
from .._base.immutable import State
from .._engine.control import control_of
from .._engine.limits import Limits
from .._engine.problem import Problem
from .._show.drawing import Drawing
from .channels import Channels
from .colours import broadcast_shape, is_dim, targets_of, warn_of_unanswered
from .table import ColourTable, RowLabels, by_channel

_TARGETS_PER_BLOCK = 2**16  # bounds the temporary arrays
# An ellipsoid is at least so thick, as a share of white and of its own variance, so that rounding
# puts no target off a flat one.
_LEAST_SPREAD, _LEAST_VARIANCE = 1e-9, 1e-13
_LEAST_SQUARE = 1e-3  # of the radius, which is 0 for a point


class Forecast(ColourTable):
    """Where real surfaces of each colour land under the second system.

    It is made by `Mismatch.forecast`. A body holds every metamer, and is proven. This is the small
    part of it that held at least about `share` of the surfaces in measured collections. Every array
    has the leading shape of the colours, and it is indexed as `Measurements` are.

    Attributes:
        colour: (..., n), under the first system.
        inside: (...), false where no reflectance gives the colour. The results are NaN there.
        centre: (..., m), the likeliest second colour. Some reflectance gives it.
        covariance: (..., m, m), of the second colour.
        delta_e: (...), the CIEDE2000 that `share` stay within. It is from the target, or else from
            the sample's own second colour, or else from the centre. It is never above the body's,
            and is NaN if the second system is not XYZ.
        volume: (...), of the ellipsoid that holds `share`, in the units of `Body.volume`.
        share: the one that was asked for.
        names: those of the reflectances, if they came as spectra.

    Examples:
        >>> pair = mm.Mismatch("D65", "TL84")
        >>> round(pair.forecast(reflectance=0.5).delta_e), round(pair.body(reflectance=0.5).delta_e)
        (5, 45)
    """

    _ARRAYS = ("colour", "inside", "centre", "covariance", "delta_e", "volume", "_reference")

    centre: Floats
    covariance: Floats
    delta_e: Floats
    volume: Floats
    share: float
    _reference: Floats | None  # from which differences are taken, if not from the centre
    _radius: float  # of the ellipsoid, in standard deviations
    _title: str
    _first: Channels
    _second: Channels
    _tolerance: Floats | None

    def __init__(self) -> None:
        raise TypeError("a Forecast is made by Mismatch.forecast")

    @classmethod
    def _of(cls, colours: Floats, found: _core.Forecast, **attributes: object) -> Self:
        shape, m = colours.shape[:-1], found.centre.shape[1]
        has_delta_e = len(found.delta_e) == len(found.inside)
        forecast = cls.__new__(cls)
        forecast._set(
            colour=colours,
            inside=found.inside.reshape(shape),
            centre=found.centre.reshape(*shape, m),
            covariance=found.covariance.reshape(*shape, m, m),
            delta_e=found.delta_e.reshape(shape) if has_delta_e else np.full(shape, np.nan),
            volume=found.volume.reshape(shape),
            _radius=found.radius,
            **attributes,
        )
        return forecast

    def _set(self, **attributes: object) -> None:
        """A single colour's results are plain numbers."""
        for name in attributes.keys() & self._ARRAYS:
            if isinstance(values := attributes[name], np.ndarray) and values.ndim == 0:
                attributes[name] = values[()]
        super()._set(**attributes)

    def contains(self, targets: ArrayLike) -> Bools:
        """Whether targets lie in the ellipsoid that holds `share`, and are possible too.

        Args:
            targets: (..., m), under the second system. Their leading axes are broadcast with the
                forecast's.

        Returns:
            An array (...) of bools. NaN gives false.

        Examples:
            >>> pair = mm.Mismatch("D65", "TL84")
            >>> real = pair.forecast(reflectance=0.5)
            >>> real.contains([pair.second.colour(0.5), [70, 50, 32]]).tolist()
            [True, False]
        """
        return self._holds(targets_of(self._second, targets, is_dim(self._first, self.colour)))[()]

    def _holds(self, targets: Floats) -> Bools:
        shape = broadcast_shape(self.colour, targets)
        problem, held, failed = self._unnarrowed(), np.zeros(shape or (1,), dtype=bool), 0

        def part(values: Floats, axes: int, places: tuple[np.ndarray, ...]) -> Floats:
            return np.array(np.broadcast_to(values, held.shape + values.shape[-axes:])[places])

        for first in range(0, held.size, _TARGETS_PER_BLOCK):
            block = np.arange(first, min(first + _TARGETS_PER_BLOCK, held.size))
            places = np.unravel_index(block, held.shape)
            aims = part(targets, 1, places)
            near = self._is_near(
                aims - part(self.centre, 1, places), part(self.covariance, 2, places)
            )
            found = problem.native.contains(
                part(self.colour, 1, places)[near], aims[near], control_of()
            )
            held.flat[block[near]] = found.values
            failed += found.failed
        warn_of_unanswered(failed, shape, "false")
        return read_only(held.reshape(shape))

    def _is_near(self, offsets: Floats, covariances: Floats) -> Bools:
        units = np.abs(self._second.matrix).sum(axis=0)
        least = (_LEAST_SPREAD * np.where(units > 0, units, 1)) ** 2
        identity = np.eye(len(units))
        known = np.isfinite(offsets).all(axis=1)
        covariances[~known], offsets[~known] = identity, 0
        covariances += identity * (least + _LEAST_VARIANCE * covariances)
        with np.errstate(all="ignore"):
            squares = (offsets * np.linalg.solve(covariances, offsets[..., None])[..., 0]).sum(
                axis=1
            )
        return np.array(known & (squares <= max(self._radius**2, _LEAST_SQUARE)))

    def _unnarrowed(self) -> Problem:
        return Problem(self._first.matrix, self._second.matrix, Limits(tolerance=self._tolerance))

    def _drawing(self) -> Drawing:
        from .._show.ellipsoid import ellipsoid  # only now, to keep the package quick to import

        if self.inside.size != 1:
            raise ValueError(
                f"a picture takes the forecast of one colour, not of {self.inside.size}; choose "
                "one by its index or its name"
            )
        one = self[(0,) * self.inside.ndim]
        if not np.isfinite(one.centre).all():
            raise ValueError("no reflectance gives this colour, so it has no forecast to draw")
        native = self._unnarrowed().native

        def is_possible(points: Floats) -> Bools:
            return native.contains(
                np.tile(one.colour, (len(points), 1)), points, control_of()
            ).values

        vertices, faces, dimension = ellipsoid(
            one.centre, self._radius**2 * one.covariance, is_possible
        )
        return Drawing(
            title=self._title,
            vertices=vertices,
            faces=faces,
            dimension=dimension,
            centroid=one.centre,
            sample=one._reference,
            **self._second._for_drawing(),
            transitions=None,
            reflectances=None,
            delta_e=lambda: float(one.delta_e),
            share=self.share,
        )

    def _results(self) -> dict[str, np.ndarray]:
        return {**by_channel("centre", self.centre), "volume": self.volume, "delta_e": self.delta_e}

    def _arrays(self) -> dict[str, np.ndarray]:
        return self._with_names(name for name in self._ARRAYS if name[0] != "_")

    def _restore(self, state: State) -> None:
        labels = state.pop("labels")
        private = ("reference", "radius", "title", "first", "second", "tolerance")
        self._set(**{f"_{name}": state.pop(name) for name in private})
        self._set(_labels=labels and RowLabels(*labels), **state)

    def __repr__(self) -> str:
        if self.inside.size == 1 and np.isfinite(self.delta_e).all():
            return f"<Forecast: {100 * self.share:g}% within delta_e {self.delta_e.item():.1f}>"
        outside = np.count_nonzero(~self.inside)
        return f"<Forecast of shape {self.inside.shape}, {outside} outside the solid>"
