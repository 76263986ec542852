"""A pair of colour systems."""

from __future__ import annotations

import numbers

import numpy as np
from numpy.typing import ArrayLike

from .._base.arrays import Bools, Floats, as_rows, with_channels
from .._base.errors import OutsideSolidError
from .._base.foreign import Executor
from .._base.immutable import Immutable, State
from .._base.spelling import hinting
from .._engine.control import Show, control_of, progress_bar
from .._engine.limits import Limits
from .._engine.methods import HalfSpace, Interpolated, Method, as_batch_method, as_method
from .._engine.problem import Problem, Results
from .._io.sources import Source, is_source, only_curve, spectra_from
from .._results.body import Body
from .._results.colours import colours_of, doubt_if_impossible, warn_of_unanswered
from .._results.forecast import Forecast
from .._results.measurements import Measurements
from .._results.table import RowLabels
from .._spectral.cube import Cube
from .._spectral.spectra import Spectra
from .._system import ColourSystem
from .allowed import Bounds, limits_from
from .batches import Batch, paired, warn_of_failures, warn_of_unusual
from .samples import warn_if_not_allowed
from .sides import Side, Sides, align
from .surfaces import surfaces_for


class Mismatch(Immutable):
    """A change of light, of observer or of both, prepared once and used for many colours.

    The *body* of a colour is all that it can become: the second colours of all the allowed
    reflectances that have this first colour. In the shapes below, q is the number of wavelengths,
    and n and m are the numbers of channels in the first and the second system.

    Args:
        first: the system in which the colours match. It is a `ColourSystem`, a light or a (q, n)
            array. With a list of them, the colours must match in each.
        second: the system in which they may differ, given in the same way. Systems on different
            ranges are cut to their overlap and normalised again.
        bounds: the least and the most that a reflectance may be, each a number or a spectrum.
        basis: spectra or a (q, d) array. Only their linear combinations are allowed. The method
            must then be `Adaptive` or `LP`.
        max_slope: the largest change of reflectance per nm, with `Adaptive` or `LP`.
        mixtures: measured reflectances, as spectra, a (k, q) array or "ces99". Only their weighted
            means are allowed. It takes `Adaptive`, `LP` or `Exact`, and none of the three above.
        tolerance: how far the first colour may be off in each channel, a number or (n,).
        observer: who sees the sides that are given as bare lights; cie1931 unless given.

    Attributes:
        first: the first system, as used.
        second: the second system, as used.

    Examples:
        >>> pair = mm.Mismatch("D65", "LED-B3", max_slope=0.01)
        >>> round(pair.body(reflectance=0.5).delta_e)
        10
    """

    first: ColourSystem
    second: ColourSystem
    _problem: Problem

    def __init__(
        self,
        first: Sides,
        second: Side,
        *,
        bounds: Bounds = (0, 1),
        basis: ArrayLike | Source | None = None,
        max_slope: float | None = None,
        mixtures: ArrayLike | Source | None = None,
        tolerance: ArrayLike = 0,
        observer: Source | None = None,
    ) -> None:
        first, second = align(first, second, observer)
        limits = limits_from(first, bounds, basis, max_slope, mixtures, tolerance)
        self._prepare(first, second, limits)

    def _prepare(self, first: ColourSystem, second: ColourSystem, limits: Limits) -> None:
        problem = Problem(first.matrix, second.matrix, limits, second._is_xyz)
        self._set(first=first, second=second, _problem=problem)

    @hinting
    def body(
        self,
        *,
        colour: ArrayLike | None = None,
        lab: ArrayLike | None = None,
        reflectance: ArrayLike | Source | None = None,
        method: Method | str = "adaptive",
        threads: int | None = None,
        progress: bool = False,
    ) -> Body:
        """All that one colour under the first system can be under the second.

        Args:
            colour: (n,), on the scale of `first.white`, whose Y is 100.
            lab: instead of `colour`, its CIELAB under the first system.
            reflectance: instead of either, a flat grey from 0 to 1, or one spectrum. If it is
                not itself allowed there is a warning, as it may lie outside its own body.
            method: a method such as `Exact()`, or its name for the defaults.
            threads: how many to use. By default it is every core, and it never changes the result.
            progress: whether to show a bar.

        Returns:
            The body, in the channels of the second system.

        Raises:
            OutsideSolidError: no allowed reflectance gives the colour.

        Examples:
            >>> pair = mm.Mismatch("D65", "A")
            >>> round(pair.body(reflectance=0.19).delta_e)
            24
            >>> round(pair.body(colour=[20, 20, 20], method="exact").volume, 3)
            63.643
        """
        chosen = as_method(method)
        if is_source(reflectance):
            reflectance = only_curve(spectra_from(reflectance, "reflectance"), "reflectance")
        colours = self._colours(colour, lab, reflectance)
        if colours.ndim != 1:
            raise ValueError(
                "body takes one colour or reflectance, but was given an array of "
                f"{colours.shape[:-1]}; select one, or use measure"
            )
        try:
            with progress_bar(progress) as show:
                surface = self._problem.surface(
                    colours, chosen, threads, show, reflectance is not None
                )
        except OutsideSolidError as error:
            if lab is None:
                raise
            typed = " ".join(f"{value:g}" for value in np.ravel(lab))
            raise OutsideSolidError(f"for L*a*b* {typed}, {error}") from None
        warn_if_not_allowed(self._problem, self.first, reflectance)
        sample = None if reflectance is None else self.second._colour(reflectance, doubt=False)
        return Body._of(surface, self.second, sample, self._title(), self._narrowing())

    @hinting
    def measure(
        self,
        *,
        colour: ArrayLike | None = None,
        lab: ArrayLike | None = None,
        reflectance: ArrayLike | Source | None = None,
        method: Method | Interpolated | str = "adaptive",
        threads: int | None = None,
        progress: bool = False,
        executor: Executor | None = None,
    ) -> Measurements:
        """What `body` gives for each of many colours, without the meshes.

        Repeated colours are computed once, and one that is NaN or impossible gives NaN instead of
        an error. So does one that `body` would refuse with `NumericalError`, with one warning for
        all of them.

        Args:
            colour: (..., n), on the scale of `first.white`.
            lab: instead of `colour`, their CIELAB under the first system, (..., 3).
            reflectance: instead of either, an array (..., q), spectra, a `Cube`, or a file.
            method: as for `body`. For an image, `Interpolated` is a hundred times quicker.
            threads: how many to use. By default it is every core, and it never changes the result.
            progress: whether to show a bar.
            executor: a `concurrent.futures` executor or a Dask client, to be sent the colours in
                chunks. Each chunk then runs on one thread, unless `threads` says otherwise.

        Returns:
            A table whose arrays have the leading shape of the colours.

        Examples:
            >>> pair = mm.Mismatch("D65", "A")
            >>> pair.measure(colour=[[20, 20, 20], [60, 70, 30], [90, 5, 0]]).volume.round(-1)
            array([ 60., 110.,  nan])
        """
        chosen = as_batch_method(method)
        batch = self._batch(colour, lab, reflectance)
        rows = as_rows(batch.colours)
        if batch.samples is not None:
            rows = np.hstack([rows, as_rows(batch.samples)])
        with progress_bar(progress) as show:
            results = self._measured(rows, chosen, threads, show, executor)
        warn_if_not_allowed(self._problem, self.first, batch.reflectance)
        warn_of_failures(results)
        if colour is not None:
            doubt_if_impossible(self.first, batch.colours, results.inside)
        return Measurements._of(batch.colours, results, batch.names, batch.labels, self.second)

    def _batch(
        self,
        colour: ArrayLike | None,
        lab: ArrayLike | None,
        reflectance: ArrayLike | Source | None,
    ) -> Batch:
        if is_source(reflectance):
            reflectance = spectra_from(reflectance, "reflectance", self.first.wavelengths)
        colours, samples, names = self._colours(colour, lab, reflectance, gaps=True), None, None
        if isinstance(reflectance, Spectra) and not isinstance(reflectance, Cube):
            colours, names = as_rows(colours), reflectance.names
        if reflectance is not None and self.second._is_xyz:
            samples = self.second._colour(reflectance, doubt=False).reshape(*colours.shape[:-1], 3)
        labels = RowLabels.of(next(one for one in (colour, lab, reflectance) if one is not None))
        return Batch(colours, samples, reflectance, names, labels)

    def _measured(
        self,
        rows: Floats,
        method: Method | Interpolated,
        threads: int | None,
        show: Show,
        executor: Executor | None,
    ) -> Results:
        problem = self._problem
        if executor is None:
            if isinstance(method, Interpolated):
                return problem.interpolate(rows, method.rtol, threads, show, None)
            return problem.measure(rows, method, threads, show)
        from .._engine.executor import measure_on, nodes_on  # only now, as it imports logging

        if isinstance(method, Interpolated):
            elsewhere = nodes_on(executor, problem, threads)
            return problem.interpolate(rows, method.rtol, threads, show, elsewhere)
        return measure_on(executor, problem, rows, method, threads, show)

    @hinting
    def forecast(
        self,
        *,
        colour: ArrayLike | None = None,
        lab: ArrayLike | None = None,
        reflectance: ArrayLike | Source | None = None,
        target: ArrayLike | None = None,
        surfaces: ArrayLike | Source | None = None,
        share: float = 0.95,
        threads: int | None = None,
        progress: bool = False,
    ) -> Forecast:
        """Where at least about `share` of real surfaces of each colour land.

        The body is what can happen, and this is what does. It is fitted to measured surfaces, so it
        is no proof. It obeys `tolerance`, and no other narrowing. A colour that is NaN or
        impossible gives NaN, and one that is far from every surface gives a warning.

        Args:
            colour: (..., n), on the scale of `first.white`.
            lab: instead of `colour`, their CIELAB under the first system, (..., 3).
            reflectance: instead of either, a flat grey, an array (..., q), spectra, a `Cube`, or a
                file. Differences are then from its own second colour.
            target: (..., m), a second colour to take differences from, such as a corrected pixel.
            surfaces: 20 or more measured reflectances, given as `mixtures` are. By default they are
                the 289 of "ces99" and "rawtoaces190".
            share: of real surfaces, over 0 and up to 0.9999.
            threads: how many to use. By default it is every core, and it never changes the result.
            progress: whether to show a bar.

        Returns:
            A table whose arrays have the leading shape of the colours and the targets.

        Examples:
            >>> real = mm.Mismatch("D65", "TL84").forecast(lab=[70, 5, 15])
            >>> round(real.delta_e), real.centre.round().tolist()
            (5, [44.0, 42.0, 19.0])
        """
        if isinstance(share, bool) or not isinstance(share, numbers.Real):
            raise ValueError(f"share must be a number, such as 0.95, not {share!r}")
        fitted = surfaces_for(surfaces, self.first, self.second)
        batch = self._batch(colour, lab, reflectance)
        if target is not None:
            batch = batch.aimed_at(target, self.first, self.second)
        colours = (
            batch.colours
            if colour is None and target is None
            else np.array(batch.colours, order="C")
        )
        references = None if batch.samples is None else as_rows(batch.samples)
        with progress_bar(progress) as show:
            found = self._problem.forecast(
                as_rows(colours), references, fitted, share, threads, show
            )
        failed = np.count_nonzero(found.inside & np.isnan(found.volume))
        warn_of_unanswered(int(failed), colours.shape[:-1], "NaN")
        warn_of_unusual(found.unusual)
        if colour is not None:
            doubt_if_impossible(self.first, colours, found.inside)
        return Forecast._of(
            colours,
            found,
            share=float(share),
            names=batch.names,
            _labels=batch.labels,
            _reference=batch.samples,
            _title=self._title(),
            _first=self.first,
            _second=self.second,
            _tolerance=self._problem.limits.tolerance,
        )

    @hinting
    def contains(
        self,
        colours: ArrayLike,
        targets: ArrayLike,
        *,
        threads: int | None = None,
        progress: bool = False,
    ) -> Bools:
        """Whether one allowed reflectance gives both a colour and its target.

        That is, whether the target lies in the colour's body. It is exact, and makes no body. A
        target up to 1e-12 of white outside counts as on the surface.

        Args:
            colours: (..., n), under the first system.
            targets: (..., m), under the second. The leading axes of the two are broadcast.
            threads: how many to use. By default it is every core, and it never changes the result.
            progress: whether to show a bar.

        Returns:
            An array (...) of bools. NaN gives false.

        Examples:
            >>> pair = mm.Mismatch("D65", "A")
            >>> pair.contains(pair.first.white / 2, [[55, 50, 18], [55, 50, 25]]).tolist()
            [True, False]
        """
        shape, rows = paired(self.first, colours, self.second, targets)
        with progress_bar(progress) as show:
            found = self._problem.native.contains(*rows, control_of(threads, show))
        warn_of_unanswered(found.failed, shape, "false")
        doubt_if_impossible(self.first, rows[0], found.values)
        return found.values.reshape(shape)[()]

    @hinting
    def ranges(
        self, colours: ArrayLike, *, threads: int | None = None, progress: bool = False
    ) -> Floats:
        """The least and the most of each second channel: the box around each colour's body.

        Args:
            colours: (..., n), under the first system.
            threads: how many to use. By default it is every core, and it never changes the result.
            progress: whether to show a bar.

        Returns:
            An array (..., m, 2). It is exact, and NaN where no allowed reflectance gives a colour.

        Examples:
            >>> mm.Mismatch("D65", "A").ranges([20, 20, 20]).round(1).tolist()
            [[18.3, 34.2], [19.4, 21.8], [4.9, 9.2]]
        """
        shape, (rows, _) = paired(self.first, colours, self.second, None)
        with progress_bar(progress) as show:
            found = self._problem.native.ranges(rows, control_of(threads, show))
        warn_of_unanswered(found.failed, shape, "NaN")
        doubt_if_impossible(self.first, rows, np.isfinite(found.values[:, 0]))
        return found.values.reshape(*shape, len(self.second.white), 2)

    @hinting
    def metamer(
        self,
        colours: ArrayLike,
        targets: ArrayLike | None = None,
        *,
        threads: int | None = None,
        progress: bool = False,
    ) -> Floats:
        """The smoothest allowed reflectance that gives each colour.

        It has the least sum of squared steps, and is never clipped, so it does match. With `basis`,
        `max_slope` or `mixtures` it is any allowed one.

        Args:
            colours: (..., n), under the first system.
            targets: (..., m), the colours that it must also give under the second system.
            threads: how many to use. By default it is every core, and it never changes the result.
            progress: whether to show a bar.

        Returns:
            An array (..., q), which is NaN where there is no such reflectance.

        Examples:
            >>> pair = mm.Mismatch("D65", "A")
            >>> spectrum = pair.metamer([40, 30, 10])
            >>> pair.first.colour(spectrum).round(9).tolist()
            [40.0, 30.0, 10.0]
        """
        shape, rows = paired(self.first, colours, self.second, targets)
        with progress_bar(progress) as show:
            found = self._problem.native.metamer(*rows, control_of(threads, show))
        warn_of_unanswered(found.failed, shape, "NaN")
        doubt_if_impossible(self.first, rows[0], np.isfinite(found.values[:, 0]))
        return found.values.reshape(*shape, len(self.first.matrix))

    def halfspaces(self, method: HalfSpace | str = HalfSpace()) -> tuple[Floats, Floats]:
        """The joint solid as K @ x <= b, where x is a colour under both systems.

        It is not defined with `basis`, `max_slope` or `mixtures`, and may take up to 800 MB.

        Args:
            method: the `HalfSpace` method whose half-spaces are wanted.

        Returns:
            The unit normals K (t, n + m) and the offsets b (t,). If the solid is flat, two more
                rows follow for each direction that it lacks.

        Examples:
            >>> normals, offsets = mm.Mismatch("D65", "A").halfspaces(mm.HalfSpace(1000))
            >>> normals.shape, offsets.shape
            ((1000, 6), (1000,))
        """
        chosen = as_method(method)
        if not isinstance(chosen, HalfSpace):
            raise ValueError(f"halfspaces needs a HalfSpace method, not {chosen!r}")
        normals, offsets = self._problem.halfspaces(chosen._native())
        return normals, offsets

    def _narrowing(self) -> str:
        return self._problem.describe_limits(self.first.wavelengths)

    def _title(self) -> str:
        """What changes, and then what stays."""
        lights, observers = zip(
            *(s._light_and_observer() for s in (self.first, self.second)), strict=True
        )
        for changing, staying in ((lights, observers), (observers, lights)):
            if staying[0] == staying[1] and all(staying + changing):
                return f"{changing[0]} \N{RIGHTWARDS ARROW} {changing[1]} ({staying[0]})"
        return f"{self.first._label} \N{RIGHTWARDS ARROW} {self.second._label}"

    def _colours(
        self,
        colour: ArrayLike | None,
        lab: ArrayLike | None,
        reflectance: ArrayLike | Source | None,
        gaps: bool = False,
    ) -> Floats:
        if sum(given is not None for given in (colour, lab, reflectance)) != 1:
            raise ValueError("give either colour= or reflectance=, or else lab=")
        if colour is not None:
            return colours_of(self.first, colour, "the colour", gaps)
        if lab is not None:
            return self.first.from_lab(with_channels(lab, 3, "a CIELAB colour", gaps))
        assert reflectance is not None
        return self.first.colour(reflectance)

    def _state(self) -> State:
        return {"first": self.first, "second": self.second, **vars(self._problem.limits)}

    def _restore(self, state: State) -> None:
        self._prepare(state.pop("first"), state.pop("second"), Limits(**state))

    def __repr__(self) -> str:
        first, second = self.first, self.second
        details = ", ".join(filter(None, [f"{len(first.matrix)} samples", self._narrowing()]))
        return f"<Mismatch {first._label} -> {second._label}: {details}>"
