"""The result of a method."""

from __future__ import annotations

import os
from functools import partial
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from .. import _core
from .._base.arrays import Bools, Floats, Integers, as_rows, read_only
from .._base.cached import cached_property
from .._base.errors import NumericalError
from .._base.foreign import Axes
from .._base.immutable import Immutable, State
from .._engine.control import control_of
from .._engine.farthest import farthest_from, farthest_pair
from .._engine.surface import (
    Mesh,
    NativeSurface,
    Placement,
    Runs,
    StoredSurface,
    Surface,
)
from .._io.formats.mesh import save_mesh
from .._show.drawing import Drawing, Space, is_of_mismatch
from .channels import Channels
from .colours import colours_of, doubt_if_beyond_white, is_dim

_MEASURES = ("volume", "volume_bounds", "dimension", "centroid")


class Body(Immutable):
    """A convex body of colours in the m channels of the second system.

    It is made by `Mismatch.body` and `ColourSystem.solid`. Its mesh is built when first asked for.
    A pickle holds the mesh and all its spectra, which is about 60 MB for an exact body at 1 nm.

    Attributes:
        volume: in XYZ³ for an XYZ observer, with white at Y = 100. It is an area for m = 2, a
            length for m = 1, and 0 for a flat body.
        volume_bounds: (lower, upper), between which the true volume lies.
        dimension: 0 for a point, 1 for a segment, and so on up to m.
        centroid: (m,), the centre of mass of the polytope that `vertices` span.
        sample: (m,), the second colour of the reflectance given; None if a colour was given.

    Examples:
        >>> body = mm.Mismatch("D65", "A").body(reflectance=0.5)
        >>> round(body.volume, -1), body.dimension, body.sample.round(1).tolist()
        (190.0, 3, [54.9, 50.0, 17.8])
    """

    volume: float
    volume_bounds: tuple[float, float]
    dimension: int
    centroid: Floats
    sample: Floats | None
    _title: str
    _narrowing: str  # in words, or "" if every reflectance is allowed
    _surface: Surface
    _system: Channels

    def __init__(self) -> None:
        raise TypeError("a Body is made by Mismatch.body")

    @classmethod
    def _of(
        cls,
        surface: NativeSurface,
        system: Channels,
        sample: Floats | None,
        title: str,
        narrowing: str = "",
    ) -> Self:
        body, native = cls.__new__(cls), surface.body
        body._set(
            volume=native.volume,
            volume_bounds=tuple(native.volume_bounds),
            dimension=native.dimension,
            centroid=native.centroid,
            sample=sample,
            _title=title,
            _narrowing=narrowing,
            _surface=surface,
            _system=system,
        )
        return body

    @property
    def vertices(self) -> Floats:
        """The corners of the body, (V, m).

        They lie in the true body, except those of `HalfSpace`, which enclose it.

        Examples:
            >>> body = mm.Mismatch("D65", "A").body(reflectance=0.5)
            >>> body.vertices.max(axis=0).round().tolist()
            [66.0, 52.0, 21.0]
        """
        return self._surface.mesh.vertices

    @property
    def faces(self) -> Integers:
        """The indices of each face's vertices, (F, m), wound outward.

        A polygon in three channels is a fan of triangles. Other flat bodies have no faces.

        Examples:
            >>> body = mm.Mismatch("D65", "A").body(reflectance=0.5)
            >>> body.vertices[body.faces[0]].shape  # one triangle
            (3, 3)
        """
        return self._surface.mesh.faces

    @property
    def equations(self) -> Floats:
        """Rows of [unit normal, offset], with `normal @ x + offset <= 0` inside.

        There is one for each face. A flat body has one for each side, and two for each direction
        that it lacks.

        Examples:
            >>> body = mm.Mismatch("D65", "A").body(reflectance=0.5)
            >>> bool((body.equations @ [*body.centroid, 1] < 0).all())
            True
        """
        return self._surface.mesh.equations

    def contains(self, points: ArrayLike) -> Bools:
        """Whether points lie in or on the polytope that `vertices` span.

        That polytope is usually a little smaller than the true body, so a true metamer near the
        surface may be refused. `Mismatch.contains` is exact.

        Args:
            points: (..., m), colours under the second system.

        Returns:
            An array (...) of bools. NaN gives false.

        Examples:
            >>> body = mm.Mismatch("D65", "A").body(reflectance=0.5)
            >>> body.contains([[55, 50, 18], [55, 50, 25]]).tolist()
            [True, False]
        """
        array = self._near(points, "the points")
        doubt_if_beyond_white(self._system, array, "the points")
        units = np.abs(self._system.matrix).sum(axis=0)
        units = np.where(units > 0, units, units.max() or 1)  # as in the core
        flat = self.dimension < len(units)
        inside = _core.within(
            self.vertices, self.equations, self.centroid, units, flat, as_rows(array), control_of()
        )
        return read_only(inside.reshape(array.shape[:-1]))[()]

    def _near(self, colours: ArrayLike, what: str, gaps: bool = True) -> Floats:
        dim = is_dim(self._system, self.centroid)
        return colours_of(self._system, colours, what, gaps, dim)

    def reflectances(self, indices: ArrayLike | slice | None = None) -> Floats:
        """For each chosen vertex, a metamer that gives it.

        Args:
            indices: the vertices, as an index, a list, a mask or a slice. By default, all of them.

        Returns:
            An array (k, q), with a reflectance in each row.

        Examples:
            >>> body = mm.Mismatch("D65", "A").body(reflectance=0.5)
            >>> body.reflectances([0, 1]).shape
            (2, 401)
        """
        self._need_reflectances()
        lower, width = self._surface.placement
        spectra = self._surface.spectra(self._chosen(indices))
        return read_only(lower + width * spectra if (width < 1).any() else spectra)

    def _chosen(self, indices: ArrayLike | slice | None) -> Integers:
        count = len(self.vertices)
        try:
            return np.ravel(
                np.arange(count)[slice(None) if indices is None else _as_index(indices)]
            )
        except IndexError as error:
            raise _NoSuchVertexError(
                f"indices must choose among the {count} vertices: {error}"
            ) from None

    @property
    def transitions(self) -> Integers:
        """How often each vertex's metamer rises or falls, (V,).

        A fractional sample on the way from 0 to 1 is part of that one transition. Between two
        zeros it is a narrow band, and so two.

        Examples:
            >>> int(np.median(mm.ColourSystem("D65").solid().transitions))  # as MacAdam found
            2
        """
        if "_transitions" not in vars(self):
            self._need_reflectances()
            runs = self._surface.runs
            assert runs is not None
            self._set(_transitions=_core.transitions(runs.first, runs.values))
        counts: Integers = vars(self)["_transitions"]
        return counts

    @property
    def index(self) -> float:
        """The volume as a share of the second system's whole colour solid.

        This is the metamer mismatch index of Logvinenko, Funt and Godau (doi
        10.1109/TIP.2013.2283148). It is the same in any linear colour space, and 0 for a flat body.

        Examples:
            >>> body = mm.Mismatch("D65", "A").body(reflectance=0.5)
            >>> round(body.index, 4)
            0.0012
        """
        return float(self._system._share_of_solid(np.float64(self.volume)))

    @cached_property
    def delta_e(self) -> float:
        """How far a match can drift: the largest CIEDE2000 from `sample` to any metamer.

        With no sample it is from the centroid. The second system must be XYZ, and CIELAB is taken
        under its white. It is sought in the true body, whatever the method, so some metamer does
        differ by this much. It comes from a search, not a proof, and is good to about 0.2%, or 0.6%
        from a centroid.

        Examples:
            >>> round(mm.Mismatch("D65", "A").body(reflectance=0.19).delta_e)
            24
        """
        self._system._need_xyz("CIEDE2000")
        if isinstance(self._surface, NativeSurface):
            return self._surface.delta_e(self._reference, self._system.white)
        return self._within_mesh(self._reference)  # it was stored without its difference

    @property
    def _reference(self) -> Floats:
        return self.centroid if self.sample is None else self.sample

    def _within_mesh(self, reference: Floats) -> float:
        return farthest_from(reference, self.vertices, self.dimension, self._system.white)[0]

    def max_delta_e(self, reference: ArrayLike | None = None) -> float:
        """As `delta_e`, but from any colour.

        From the colour that `delta_e` is from, it is `delta_e`. From any other, it searches the
        polytope that `vertices` span, with its faces and edges, so it needs a fine body.

        Args:
            reference: (3,), in XYZ under the second system. By default it is the centroid.

        Returns:
            The largest CIEDE2000 from there to the body.

        Examples:
            >>> round(mm.Mismatch("D65", "A").body(reflectance=0.19).max_delta_e())
            38
        """
        self._system._need_xyz("CIEDE2000")
        centre = self._near(
            self.centroid if reference is None else reference, "the reference", False
        )
        if centre.ndim != 1:
            raise ValueError(f"the reference must be one colour, but the shape is {centre.shape}")
        if np.array_equal(centre, self._reference):
            return self.delta_e
        return self._within_mesh(centre)

    def worst_pair(self) -> tuple[float, Floats]:
        """The two metamers that look most different under the second system, which must be XYZ.

        They are sought in the polytope that `vertices` span, with its faces and edges. They can be
        three times as far apart as `max_delta_e`.

        Returns:
            Their CIEDE2000, and their reflectances (2, q).

        Examples:
            >>> delta_e, spectra = mm.Mismatch("D65", "LED-B3").body(reflectance=0.5).worst_pair()
            >>> round(delta_e), spectra.shape
            (49, (2, 401))
        """
        self._system._need_xyz("CIEDE2000")
        self._need_reflectances()
        delta_e, ends = farthest_pair(self.vertices, self.faces, self.dimension, self._system.white)
        spectra = np.array([_mean_of(self.reflectances(end.vertices), end.weights) for end in ends])
        return delta_e, read_only(spectra)

    def plot(
        self,
        ax: Axes | None = None,
        *,
        space: Space = "xyz",
        colour: str | None = None,
        alpha: float = 1,
        label: str | None = None,
        color: str | None = None,
    ) -> Axes:
        """Draw the body with matplotlib.

        Args:
            ax: axes to draw on, such as those of another body.
            space: "xyz" for the second system's own channels, "lab", "ab", "xy" or "uv".
            colour: a matplotlib colour, or "transitions" for a map of those.
            alpha: under 1 for a body that has another inside it.
            label: its name in the legend.
            color: the same as `colour`.

        Returns:
            The axes.

        Examples:
            >>> body = mm.Mismatch("D65", "A").body(reflectance=0.5)
            >>> body.plot(space="lab").figure.savefig("body.png")
        """
        from .._show.plot import plot_one  # only now, to keep the package quick to import

        if colour is not None and color is not None:
            raise TypeError("give colour= or color=, not both")
        colour = color if colour is None else colour
        axes: Axes = plot_one(self._drawing(), space, ax, colour, alpha, label)
        return axes

    def plot_reflectances(self, indices: ArrayLike | slice, ax: Axes | None = None) -> Axes:
        """Draw the metamers of some vertices.

        Args:
            indices: the vertices, as for `reflectances`.
            ax: axes to draw on.

        Returns:
            The axes.

        Examples:
            >>> body = mm.Mismatch("D65", "A").body(reflectance=0.5)
            >>> reddest = body.vertices[:, 0].argmax()
            >>> body.plot_reflectances([reddest]).figure.savefig("metamer.png")
        """
        from .._show.reflectances import plot_reflectances

        chosen = self._chosen(indices)
        labels = [f"vertex {vertex}" for vertex in chosen]
        axes: Axes = plot_reflectances(
            self.reflectances(chosen), self._system.wavelengths, labels, ax
        )
        return axes

    def _drawing(self) -> Drawing:
        return Drawing(
            title=self._title,
            vertices=self.vertices,
            faces=self.faces,
            dimension=self.dimension,
            centroid=self.centroid,
            sample=self.sample,
            **self._system._for_drawing(),
            transitions=partial(getattr, self, "transitions"),
            reflectances=self.reflectances if self._surface.has_reflectances else None,
            delta_e=partial(getattr, self, "delta_e"),
            narrowing=self._narrowing,
        )

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the mesh to a file, whole or not at all.

        Args:
            path: its ending chooses the format: .ply, .obj or .stl. STL keeps only 7 digits, so
                vertices that become equal are merged.

        Examples:
            >>> mm.Mismatch("D65", "A").body(reflectance=0.5).save("body.ply")
        """
        save_mesh(self._surface.mesh, path)

    def _need_reflectances(self) -> None:
        if not self._surface.has_reflectances:
            raise ValueError(
                "the vertices of a half-space body lie outside the true body, so no reflectance "
                "gives them; use another method"
            )

    def _state(self) -> State:
        surface, runs = self._surface, self._surface.runs
        return {
            **{name: getattr(self, name) for name in _MEASURES},
            **surface.mesh._asdict(),
            **surface.placement._asdict(),
            "runs": None if runs is None else tuple(runs),
            "system": self._system,
            "sample": self.sample,
            "title": self._title,
            "narrowing": self._narrowing,
            "delta_e": self._delta_e_if_any(),
        }

    def _delta_e_if_any(self) -> float | None:
        try:
            return self.delta_e if self._system._is_xyz else None
        except NumericalError:
            return None

    def _restore(self, state: State) -> None:
        surface = StoredSurface(
            Mesh(*(read_only(state[name]) for name in Mesh._fields)),
            None if state["runs"] is None else Runs(*state["runs"]),
            Placement(state["lower"], state["width"]),
        )
        measures = {name: state[name] for name in _MEASURES}
        self._set(**measures, _surface=surface, _system=state["system"])
        self._set(sample=state.get("sample"), _title=state.get("title", ""))  # 0.1.0 had neither
        self._set(_narrowing=state.get("narrowing", ""))
        if state.get("delta_e") is not None:
            self._set(delta_e=state["delta_e"])

    def __repr__(self) -> str:
        lower, upper = self.volume_bounds
        bounds = "" if lower == upper else f" ({describe_bounds(lower, upper, 6)})"
        delta_e = self._delta_e_if_any() if is_of_mismatch(self._title) else None
        drift = "" if delta_e is None else f", delta_e {delta_e:.1f}"
        return f"<Body volume {self.volume:.6g}{bounds}, dimension {self.dimension}{drift}>"


def describe_bounds(lower: float, upper: float, digits: int) -> str:
    """Rounded outward, so that they are still bounds."""
    import decimal  # only now, to keep the package quick to import

    low = decimal.Context(digits, decimal.ROUND_FLOOR).create_decimal(lower)
    high = decimal.Context(digits, decimal.ROUND_CEILING).create_decimal(upper)
    return f"{float(low):.{digits}g} to {float(high):.{digits}g}"


def _mean_of(spectra: Floats, weights: Floats) -> Floats:
    """Rounding does not take it past their bounds."""
    mean: Floats = np.clip(weights @ spectra, spectra.min(axis=0), spectra.max(axis=0))
    return mean


def _as_index(indices: ArrayLike | slice) -> np.ndarray | slice:
    if isinstance(indices, slice):
        return indices
    array = np.asarray(indices)
    return array if array.size else array.astype(int)


class _NoSuchVertexError(ValueError, IndexError):
    """Bad input, and also what Python expects from a failed look-up."""
