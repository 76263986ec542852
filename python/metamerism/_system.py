"""Sensors times light."""

from __future__ import annotations

import numbers
import os
from functools import partial
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._base.arrays import Bools, Floats, as_reals, as_rows, read_only, with_channels
from ._base.doubts import warn
from ._base.immutable import State
from ._base.spelling import hinting
from ._engine.control import control_of, progress_bar
from ._engine.methods import LP, Adaptive, Method, as_method
from ._engine.problem import Problem
from ._io.sources import Source, doubt_wavelength_columns, is_source, light_from, spectra_from
from ._results.body import Body
from ._results.channels import Channels
from ._results.colours import broadcast_shape, colours_of, doubt_if_beyond_white, is_dim, targets_of
from ._spectral.colorimetry import delta_e, lab_of, xyz_of_lab
from ._spectral.cube import Cube, blocks_of
from ._spectral.grids import choose_grid
from ._spectral.integration import (
    MOST_FLUORESCENT,
    MOST_REFLECTANCE,
    as_pixels,
    checked_colours,
    colours_of_pixels,
    row_by_row,
)
from ._spectral.resample import SAME_NM, band_edges, need_overlap, on_grid, resample
from ._spectral.spectra import Spectra, describe_range

_MOST_SOLID_CHANNELS = 4
_CANCELLED = 1e-12  # a channel that sums to this share of its magnitudes sums to nothing
_WHITE_ROUNDING = 1e-13  # a white that is scaled to 100 may sum to this share less
_VALUES_PER_BLOCK = 2**21  # bounds the temporary arrays when resampling many spectra
_MOST_UNMEASURED = 0.1  # the share of a colour that may come from beyond a reflectance's ends
_MOST_BEYOND_A_RAMP = 0.75  # two points are a ramp, which is meant to level off


class ColourSystem(Channels):
    """An observer or a camera under a light.

    Args:
        illuminant: the light, as a name, a path, a `Spectra` or a colour-science object.
        observer: the sensitivities of its n channels, given in the same way.
        wavelengths: the grid, in nm. By default 1 nm over 380 to 780 nm, cut to what the light and
            the observer both cover. Neither is ever extrapolated.
        normalise: whether to scale white to 100 in the second channel (or the only one).

    Attributes:
        matrix: (q, n), light times sensitivity times the width of each band.
        white: (n,), the colour of the perfect reflector.

    Examples:
        >>> mm.ColourSystem("D65").white.round(2).tolist()
        [95.04, 100.0, 108.86]
    """

    _normalise: bool
    _label: str

    @hinting
    def __init__(
        self,
        illuminant: Source,
        observer: Source = "cie1931",
        *,
        wavelengths: ArrayLike | None = None,
        normalise: bool = True,
    ) -> None:
        light, sensors = light_from(illuminant), spectra_from(observer, "observer")
        if len(sensors) > 1:
            doubt_wavelength_columns(sensors.values, "the observer", "a channel")
        seen_by = (
            os.fspath(observer)
            if isinstance(observer, str | os.PathLike)
            else "/".join(sensors.names)
        )
        self._prepare(light, sensors, seen_by, wavelengths, normalise)

    def _prepare(
        self,
        light: Spectra,
        sensors: Spectra,
        seen_by: str,
        wavelengths: ArrayLike | None,
        normalise: bool,
    ) -> None:
        label = f"{light.names[0]}, {seen_by}"
        self._set(_sources=(light, sensors), _normalise=normalise, _label=label)
        self._sample(choose_grid(light, sensors, wavelengths))

    @classmethod
    def _of_spectra(cls, light: Spectra, sensors: Spectra, seen_by: str) -> Self:
        """For sensors that have been read already, and are to be called `seen_by`."""
        system = cls.__new__(cls)
        system._prepare(light_from(light), sensors, seen_by, None, True)
        return system

    def _light_and_observer(self) -> tuple[str, str]:
        """Their names. A system made of arrays has only the first."""
        light = self._sources[0].names[0] if self._sources else self._label
        return light, self._label.removeprefix(light).removeprefix(", ")

    @classmethod
    def _of_matrix(cls, matrix: Floats, grid: Floats | None, label: str) -> Self:
        system = cls.__new__(cls)
        matrix = np.array(matrix, order="C")
        system._set(matrix=matrix, white=matrix.sum(axis=0), _grid=grid)
        system._set(_sources=None, _normalise=False, _label=label)
        return system

    def _on(self, grid: Floats) -> ColourSystem:
        """The same light and sensors on another grid, which they cover."""
        if self._grid is not None and np.array_equal(grid, self._grid):
            return self
        system = ColourSystem.__new__(ColourSystem)
        system._set(_sources=self._sources, _normalise=self._normalise, _label=self._label)
        system._sample(grid)
        return system

    def _sample(self, grid: Floats) -> None:
        assert self._sources is not None
        light, sensors = self._sources
        matrix = on_grid(sensors, grid) * (
            on_grid(light, grid) * np.diff(band_edges(grid))[:, None]
        )
        if self._normalise:
            channel = min(1, len(sensors) - 1)
            level = matrix[:, channel].sum()
            if not level > _CANCELLED * np.abs(matrix[:, channel]).sum():
                raise ValueError(
                    f"white gives {level:g} in channel {channel + 1} over {describe_range(grid)}, "
                    "so it cannot be scaled to 100; check the light, or pass normalise=False"
                )
            matrix *= 100 / level
        matrix = np.ascontiguousarray(matrix)
        self._set(matrix=matrix, white=matrix.sum(axis=0), _grid=grid)

    def colour(self, reflectance: ArrayLike | Source) -> Floats:
        """The colours of reflectances.

        Args:
            reflectance: on a scale of 0 to 1. A number is a flat grey, and an array is (..., q) on
                this system's wavelengths. Spectra are resampled, and continued with their ends.

        Returns:
            An array (..., n). One spectrum gives (n,), k give (k, n), and a `Cube` keeps its shape.
                Among many, a reflectance that holds NaN gives NaN.

        Examples:
            >>> orange = mm.Spectra([380, 550, 610, 780], [0.06, 0.06, 0.7, 0.7])
            >>> mm.ColourSystem("D65").colour(orange).round(1).tolist()
            [37.4, 25.1, 6.6]
        """
        return self._colour(reflectance, doubt=True)

    def _colour(self, reflectance: ArrayLike | Source, doubt: bool) -> Floats:
        if is_source(reflectance):
            spectra = spectra_from(reflectance, "reflectance", self._grid)
            colours = self._colours_of(spectra, doubt)
            if isinstance(spectra, Cube):
                return read_only(colours.reshape(*spectra.shape, len(self.white)))
            return read_only(colours[0] if len(spectra) == 1 else colours)
        values = as_pixels(reflectance)
        if values.ndim == 0:
            if not 0 <= values <= 1:
                raise ValueError(
                    f"a grey must be from 0 to 1, not {values:g}; divide percent by 100"
                )
            return read_only(float(values) * self.white)
        if values.shape[-1] != len(self.matrix):
            raise ValueError(
                f"a reflectance needs {len(self.matrix)} values on the last axis, one for each "
                f"wavelength, but the shape is {values.shape}; for other wavelengths use Spectra, "
                "or Cube for an image"
            )
        if values.ndim == 1:
            return read_only(checked_colours(values, self.matrix))
        colours = np.empty((*values.shape[:-1], len(self.white)))
        blocks = (as_reals(block, "the reflectance") for block in blocks_of(values))
        product = partial(row_by_row, matrix=self.matrix)
        colours_of_pixels(blocks, as_rows(colours), product, MOST_REFLECTANCE, doubt)
        return read_only(colours)

    @hinting
    def lab(self, colours: ArrayLike) -> Floats:
        """CIELAB under this system's white. The observer must be XYZ.

        Args:
            colours: (..., 3), in XYZ.

        Returns:
            An array (..., 3) of L, a and b.

        Examples:
            >>> mm.ColourSystem("D65").lab([40, 30, 10]).round(1).tolist()
            [61.7, 40.0, 43.6]
        """
        self._need_xyz("CIELAB")
        return read_only(lab_of(self._given(colours, "the colours"), self.white))

    @hinting
    def from_lab(self, lab: ArrayLike) -> Floats:
        """The inverse of `lab`. The observer must be XYZ.

        Args:
            lab: (..., 3), of L, a and b under this system's white.

        Returns:
            An array (..., 3) of XYZ, on the scale of `white`.

        Examples:
            >>> mm.ColourSystem("D65").from_lab([70, 5, 15]).round(1).tolist()
            [40.3, 40.7, 32.2]
        """
        self._need_xyz("CIELAB")
        return read_only(xyz_of_lab(with_channels(lab, 3, "CIELAB", gaps=True), self.white))

    @hinting
    def delta_e(self, colours: ArrayLike, others: ArrayLike) -> Floats:
        """CIEDE2000 between colours of this system. The observer must be XYZ.

        Args:
            colours: (..., 3), in XYZ.
            others: (..., 3), likewise. The leading axes of the two are broadcast.

        Returns:
            An array (...). NaN gives NaN.

        Examples:
            >>> mm.ColourSystem("D65").delta_e([40, 30, 10], [[41, 30, 10]]).round(1).tolist()
            [1.5]
        """
        self._need_xyz("CIEDE2000")
        given = self._given(colours, "the colours")
        other = targets_of(self, others, is_dim(self, given))
        broadcast_shape(given, other)
        return read_only(delta_e(given, other, self.white))[()]

    def _given(self, values: ArrayLike, what: str) -> Floats:
        colours = colours_of(self, values, what)
        doubt_if_beyond_white(self, colours, what)
        return colours

    @hinting
    def contains(self, colours: ArrayLike, *, threads: int | None = None) -> Bools:
        """Whether some reflectance gives a colour: whether it is within the MacAdam limits.

        There is no table or mesh behind this, so it is as right for the darkest and lightest
        colours as for any. A colour up to 1e-12 of white outside counts as on the surface.

        Args:
            colours: (..., n), on the scale of `white`.
            threads: how many to use. By default it is every core, and it never changes the result.

        Returns:
            An array (...) of bools. NaN gives false.

        Examples:
            >>> mm.ColourSystem("D65").contains([[40, 30, 10], [90, 5, 0]]).tolist()
            [True, False]
        """
        array = self._given(colours, "the colours")
        inside = _core.contains(
            self.matrix, array.reshape(-1, array.shape[-1]), control_of(threads)
        )
        return read_only(inside.reshape(array.shape[:-1]))[()]

    def optimal_spectra(self, directions: ArrayLike) -> Floats:
        """For each direction k, the reflectance whose colour lies farthest along it.

        Args:
            directions: (..., n).

        Returns:
            An array (..., q), which is 1 where `matrix @ k >= 0` and 0 elsewhere.

        Examples:
            >>> daylight = mm.ColourSystem("D65")
            >>> green = daylight.optimal_spectra([-1, 1, -1])
            >>> daylight.wavelengths[green == 1][[0, -1]].tolist()
            [499.0, 577.0]
        """
        array = with_channels(directions, len(self.white), "the directions")
        spectra = _core.optimal_spectra(
            self.matrix, array.reshape(-1, array.shape[-1]), control_of()
        )
        return read_only(spectra.reshape(*array.shape[:-1], len(self.matrix)))

    def solid(
        self,
        method: Method | str = "adaptive",
        *,
        luminance: float | None = None,
        threads: int | None = None,
        progress: bool = False,
    ) -> Body:
        """The object colour solid: the colours of all reflectances. It takes up to 4 channels.

        Args:
            method: as for `Mismatch.body`. `LP` here needs no solver: it is the hull of the
                optimal spectra for random directions.
            luminance: keep only the colours with this Y, which are the MacAdam limits. That is a
                flat body, found whole by any method. The system must be XYZ.
            threads: how many to use. By default it is every core, and it never changes the result.
            progress: whether to show a bar.

        Returns:
            The solid, or its slice, in this system's channels.

        Examples:
            >>> round(mm.ColourSystem("D65").solid("exact").volume)
            433510
            >>> mm.ColourSystem("D65").solid(luminance=50).dimension
            2
        """
        chosen = as_method(method)
        if len(self.white) > _MOST_SOLID_CHANNELS:
            raise ValueError(
                f"a solid takes at most {_MOST_SOLID_CHANNELS} channels, but this system has "
                f"{len(self.white)}"
            )
        if isinstance(chosen, LP):
            chosen = LP(chosen.samples, chosen.orthonormal, chosen.seed)
        held, colour, title = self.matrix[:, :0], np.empty(0), "Object colour solid"
        if luminance is not None:
            self._check_luminance(luminance)
            held, colour = self.matrix[:, 1:2], np.array([luminance], dtype=float)
            chosen, title = Adaptive(), f"MacAdam limits at Y = {luminance:g}"
        with progress_bar(progress) as show:
            surface = Problem(held, self.matrix).surface(colour, chosen, threads, show)
        return Body._of(surface, self, None, f"{title} ({self._label})")

    def _check_luminance(self, luminance: float) -> None:
        self._need_xyz("luminance=")
        most = self.white[1] * (1 + _WHITE_ROUNDING)
        if not (isinstance(luminance, numbers.Real) and 0 <= luminance <= most):
            raise ValueError(
                f"luminance must be a number from 0 to {self.white[1]:g}, the Y of white, not "
                f"{luminance!r}"
            )
        colours_of(self, np.full(3, luminance), "the luminance")

    def _colours_of(self, spectra: Spectra, doubt: bool) -> Floats:
        grid = self._grid
        if grid is None:
            raise ValueError(
                "a system made of arrays has no wavelengths, so give the reflectance as an array"
            )
        need_overlap(spectra, grid, "the reflectance")
        if doubt:
            self._doubt_range(spectra.wavelengths, grid, "the reflectance")
        if isinstance(spectra, Cube):
            # Resampling is linear, so it is done once, to the system.
            bands = np.eye(len(spectra.wavelengths))
            weights = resample(spectra.wavelengths, bands, grid).T @ self.matrix
            seen = np.flatnonzero(weights.any(axis=1))  # noise in the other bands is no harm
            colours = np.empty((len(spectra), len(self.white)))
            blocks = (block[:, seen] for block in spectra._blocks())
            colours_of_pixels(
                blocks, colours, lambda rows: rows @ weights[seen], MOST_FLUORESCENT, doubt
            )
            return colours
        step = max(1, _VALUES_PER_BLOCK // (len(grid) + len(spectra.wavelengths)))
        parts = (spectra.values[:, i : i + step] for i in range(0, len(spectra), step))
        return np.concatenate(
            [
                checked_colours(
                    resample(spectra.wavelengths, part, grid).T, self.matrix, MOST_FLUORESCENT
                )
                for part in parts
            ]
        )

    def _doubt_range(self, own: Floats, grid: Floats, what: str) -> None:
        weights = np.abs(self.matrix)
        beyond = (grid < own[0] - SAME_NM) | (grid > own[-1] + SAME_NM)
        most = _MOST_UNMEASURED if len(own) > 2 else _MOST_BEYOND_A_RAMP
        if weights[beyond].sum() > most * weights.sum():
            warn(
                f"{what} covers only {describe_range(own)}, so "
                f"{weights[beyond].sum() / weights.sum():.0%} of its colour comes from continuing "
                f"its end values; if that is meant, extend it to {describe_range(grid)} yourself"
            )

    def _state(self) -> State:
        light, sensors = self._sources or (None, None)
        return {
            "matrix": self.matrix,
            "white": self.white,
            "wavelengths": self._grid,
            "light": light,
            "sensors": sensors,
            "normalise": self._normalise,
            "label": self._label,
        }

    def _restore(self, state: State) -> None:
        self._set(
            matrix=state["matrix"],
            white=state["white"],
            _grid=state["wavelengths"],
            _sources=None if state["light"] is None else (state["light"], state["sensors"]),
            _normalise=state["normalise"],
            _label=state["label"],
        )

    def __repr__(self) -> str:
        q, n = self.matrix.shape
        where = "" if self._grid is None else f", {describe_range(self._grid)}"
        return f"<ColourSystem {self._label}: {n} channels, {q} samples{where}>"
