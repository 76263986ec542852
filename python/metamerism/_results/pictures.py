"""Pictures of one body or of many."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence, Set, ValuesView
from typing import Any, TypeAlias

from .._base.foreign import Axes
from .._show.drawing import Drawing, Space, surfaces_of
from .body import Body
from .forecast import Forecast

# Any iterable will do. Were that said, mypy could not infer the type of a dict that is written out.
_One: TypeAlias = Body | Forecast
Bodies: TypeAlias = (
    _One | Sequence[_One] | Iterator[_One] | ValuesView[_One] | Set[_One] | Mapping[Any, _One]
)


def plot(bodies: Bodies, space: Space = "xyz", ax: Axes | None = None) -> Axes:
    """Draw bodies with matplotlib.

    Bodies whose own colours tell them apart, as on a chart, are drawn in those colours.

    Args:
        bodies: a body, a list of them, or a dict of them by label. The forecast of one colour
            can stand for any of them.
        space: "xyz" for the second system's own channels; "lab" for CIELAB; "ab" for CIELAB seen
            from above, which is the clearest for many bodies; "xy" or "uv" for chromaticity.
        ax: axes to draw on. For "xyz" and "lab" they need `projection="3d"`.

    Returns:
        The axes.

    Examples:
        >>> bodies = [mm.Mismatch("D65", lamp).body(reflectance=0.5) for lamp in ("A", "CWF")]
        >>> mm.plot(bodies, space="ab").figure.savefig("lamps.png")
    """
    from .._show.plot import plot_many  # only now, to keep the package quick to import

    if isinstance(bodies, Body):
        return bodies.plot(ax, space=space)
    axes: Axes = plot_many(labelled(bodies), space, ax)
    return axes


def view(bodies: Bodies, space: Space = "xyz") -> Any:
    """The same picture as `plot` makes, to be turned and pointed at.

    Args:
        bodies: a body, a list of them, or a dict of them by label. A forecast will also do.
        space: "xyz", "lab", "ab", "xy" or "uv", as for `plot`.

    Returns:
        A plotly figure, which a notebook shows. Its `write_html(path)` saves one page that needs
            no network, and that also draws the reflectance of the point under the mouse.

    Examples:
        >>> bodies = [mm.Mismatch("D65", lamp).body(reflectance=0.5) for lamp in ("A", "CWF")]
        >>> mm.view(bodies, space="lab").write_html("lamps.html")
    """
    from .._show.view import view_bodies

    return view_bodies(labelled(bodies), space)


def labelled(bodies: Bodies) -> list[tuple[str, Drawing]]:
    """With no labels, they are called by their systems, or their surfaces, or else by number."""
    given = bodies.values() if isinstance(bodies, Mapping) else bodies
    items = list(given) if isinstance(given, Iterable) else [given]
    if not items or not all(isinstance(item, Body | Forecast) for item in items):
        raise ValueError(
            "give a Body, a list of them or a dict of them, with at least one in it; a Forecast "
            "will do for a Body"
        )
    drawings = [item._drawing() for item in items]
    if isinstance(bodies, Mapping):
        return list(zip(map(str, bodies), drawings, strict=True))
    choices = (
        [surfaces_of(one) if isinstance(bodies, Forecast) else one.title for one in drawings],
        list(map(surfaces_of, drawings)),
        [str(number) for number in range(1, len(items) + 1)],
    )
    labels = next(labels for labels in choices if len(set(labels)) == len(labels))
    return list(zip(labels, drawings, strict=True))
