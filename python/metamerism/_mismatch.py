"""A pair of colour systems."""

from numpy.typing import ArrayLike

from . import _core
from ._arrays import Floats, Immutable, with_channels
from ._body import Body
from ._control import control_of, progress_bar
from ._methods import HalfSpace, Method, as_method
from ._sides import Side, align
from ._sources import Source
from ._system import ColourSystem


class Mismatch(Immutable):
    """Two colour systems, prepared once and used for many colours.

    With the first system's matrix A and the second's B, the body of a colour z is all the
    B.T @ r for which A.T @ r = z and 0 <= r <= 1.

    Args:
        first, second: each a `ColourSystem`, a light (seen by cie1931) or a (q, n) array.
            `first` may be a list of them: the colour is then fixed under each. Systems on
            different ranges are cut to their overlap and normalised again.

    Attributes:
        first, second: the systems as used.
    """

    first: ColourSystem
    second: ColourSystem
    _native: _core.Mismatch

    def __init__(self, first: Side, second: Side) -> None:
        first, second = align(first, second)
        self._set(first=first, second=second, _native=_core.Mismatch(first.matrix, second.matrix))

    def body(
        self,
        *,
        colour: ArrayLike | None = None,
        reflectance: ArrayLike | Source | None = None,
        method: Method | str = "adaptive",
        threads: int | None = None,
        progress: bool = False,
    ) -> Body:
        """All that a colour under the first system can be under the second.

        Args:
            colour: (n,), on the scale of `first.white`.
            reflectance: instead of `colour`, a flat grey from 0 to 1, or one spectrum.
            method: a method, or its name for the defaults.
            threads: every core by default. The result does not depend on it.
            progress: show a bar.

        Raises:
            OutsideSolidError: no reflectance gives the colour.
        """
        native = as_method(method)._native()
        colours = self._colours(colour, reflectance)
        if colours.ndim != 1:
            raise ValueError(f"body takes one colour or reflectance, but was given an array of {colours.shape[:-1]}")
        with progress_bar(progress) as show:
            body = self._native.body(colours, native, control_of(threads, show))
        return Body._of(body, self.second, threads)

    def halfspaces(self, method: HalfSpace | str = HalfSpace()) -> tuple[Floats, Floats]:
        """The joint solid as K @ x <= b, where x is a colour under both systems.

        Returns the unit normals K (t, n + m) and the offsets b (t,) that `method` slices. If the
        solid is flat, two more rows follow for each direction that it lacks.
        """
        chosen = as_method(method)
        if not isinstance(chosen, HalfSpace):
            raise ValueError(f"halfspaces needs a HalfSpace method, not {chosen!r}")
        found = self._native.halfspaces(chosen._native(), control_of())
        return found.normals, found.offsets

    def _colours(self, colour: ArrayLike | None, reflectance: ArrayLike | Source | None) -> Floats:
        if (colour is None) == (reflectance is None):
            raise ValueError("give either colour= or reflectance=")
        if colour is None:
            return self.first.colour(reflectance)
        return with_channels(colour, len(self.first.white), "a colour")

    def __reduce__(self) -> tuple[type["Mismatch"], tuple[ColourSystem, ColourSystem]]:
        return Mismatch, (self.first, self.second)

    def __repr__(self) -> str:
        return f"<Mismatch {self.first._label} -> {self.second._label}: {len(self.first.matrix)} samples>"
