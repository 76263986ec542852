"""Pictures of a body, with matplotlib."""

from typing import Any, NamedTuple

import numpy as np

from .._base.arrays import Floats, Integers
from .._base.extras import extra

_PALETTE = ("#3b82c4", "#e08a2e", "#46a06b", "#c24f5c", "#8a6fc0")
_MOST_FACES = 20_000
_FLAT = 1e-11  # an extent under this share of the values is rounding, and gets no axis of its own


class Drawing(NamedTuple):
    """What is drawn of a body."""

    vertices: Floats
    faces: Integers
    dimension: int
    channel_names: list[str]
    transitions: Integers | None  # of each vertex, if it is to be coloured by them


def plot_body(body: Drawing, ax: Any, colour: str | None, alpha: float, label: str | None) -> Any:
    m = len(body.channel_names)
    if m > 3:
        raise ValueError(f"a body in {m} channels cannot be drawn; make one of three of them")
    values = body.transitions
    if ax is None:
        ax = new_axes(extra("matplotlib.pyplot", "plot").figure(layout="constrained"), m)
    if (ax.name == "3d") != (m == 3):
        raise ValueError(
            f"a body in {m} channels needs axes {'with' if m == 3 else 'without'} projection='3d'"
        )
    drawn = vars(ax).setdefault("_metamerism_bodies", [])
    paint = _PALETTE[len(drawn) % len(_PALETTE)] if colour in (None, "transitions") else colour
    points = (
        body.vertices
        if m > 1
        else np.column_stack([body.vertices, np.full(len(body.vertices), len(drawn))])
    )

    if m == 3 and body.dimension >= 2:
        faces, shown = _simplified(body)
        colours = paint if values is None else _by_transitions(ax, np.sort(values[faces])[:, 1])
        _draw_surface(ax, shown[faces], colours, alpha)
    elif body.dimension == 2:
        around = np.argsort(np.arctan2(*(points - points.mean(axis=0)).T))
        ax.fill(*points[around].T, color=paint, alpha=0.6 * alpha)
    else:
        ax.plot(*points.T, "o-", color=paint, alpha=alpha)
    if values is not None and not (m == 3 and body.dimension >= 2):
        ax.scatter(*points.T, color=_by_transitions(ax, values), zorder=3)
    if label is not None:
        ax.plot(
            *[[]] * points.shape[1], "s", color=paint, alpha=max(alpha, 0.4), label=_plain(label)
        )
        ax.legend(loc="upper left")

    drawn.append([points.min(axis=0), points.max(axis=0)])
    _frame(ax, np.concatenate(drawn), body.channel_names)
    return ax


def plot_reflectances(reflectances: Floats, grid: Floats | None, ax: Any) -> Any:
    if ax is None:
        ax = (
            extra("matplotlib.pyplot", "plot")
            .figure(figsize=(6.4, 3), layout="constrained")
            .add_subplot()
        )
    ax.plot(
        np.arange(reflectances.shape[1]) if grid is None else grid,
        reflectances.T,
        drawstyle="steps-mid",
    )
    ax.set(
        xlabel="sample" if grid is None else "wavelength (nm)",
        ylabel="reflectance",
        ylim=(-0.05, 1.05),
    )
    return ax


def new_axes(figure: Any, channels: int) -> Any:
    return figure.add_subplot(projection="3d" if channels == 3 else None)


def _plain(text: str) -> str:
    """So that matplotlib neither typesets it as mathematics nor hides it from the legend."""
    return ("\N{ZERO WIDTH SPACE}" if text.startswith("_") else "") + text.replace("$", r"\$")


def _simplified(body: Drawing) -> tuple[Integers, Floats]:
    """Faces and vertices, with vertices that share a cell of a fine grid merged."""
    faces, points = body.faces, body.vertices
    if body.dimension < 3:
        return faces, points
    rounded = np.linalg.svd(points - points.mean(axis=0), full_matrices=False)[0]
    rounded /= np.abs(rounded).max()
    cells = 80
    while len(faces) > _MOST_FACES:
        keys = np.floor(rounded * cells) @ [1e6, 1e3, 1]
        _, first, cell = np.unique(keys, return_index=True, return_inverse=True)
        faces = first[cell][body.faces]
        faces = faces[(faces != np.roll(faces, 1, axis=1)).all(axis=1)]
        cells = cells * 3 // 4
    return faces, points


def _draw_surface(ax: Any, triangles: Floats, colours: Any, alpha: float) -> None:
    # Light the body as it will look, stretched to fill the box.
    sides = (triangles[:, 1:] - triangles[:, :1]) / np.maximum(
        np.ptp(triangles, axis=(0, 1)), 1e-300
    )
    normals = np.cross(sides[:, 0], sides[:, 1])
    normals /= np.maximum(np.linalg.norm(normals, axis=1, keepdims=True), 1e-300)
    brightness = 0.5 + 0.75 * np.abs(normals @ [-0.1, -0.64, 0.76]) ** 1.5
    rgba = extra("matplotlib.colors", "plot").to_rgba_array(colours, alpha) * np.ones(
        (len(triangles), 1)
    )
    rgba[:, :3] = np.clip(rgba[:, :3] * brightness[:, None], 0, 1)
    # Opaque faces get an edge of their own colour, which hides the seams between them.
    edges = {"edgecolors": rgba, "linewidths": 0.3} if alpha == 1 else {"linewidths": 0}
    surface = extra("mpl_toolkits.mplot3d.art3d", "plot").Poly3DCollection(
        triangles, facecolors=rgba, **edges
    )
    surface.set(rasterized=True, zorder=3 - alpha)
    ax.computed_zorder = False  # see-through bodies are drawn over those inside them
    ax.add_collection3d(surface)


def _by_transitions(ax: Any, values: Integers) -> Any:
    """A colour for each count, and a colour bar."""
    edges = np.arange(values.min() - 0.5, values.max() + 1)
    palette = extra("matplotlib", "plot").colormaps["turbo"].resampled(len(edges) + 1)
    norm = extra("matplotlib.colors", "plot").BoundaryNorm(edges, palette.N)
    scale = extra("matplotlib.cm", "plot").ScalarMappable(norm, palette)
    ticks = np.arange(values.min(), values.max() + 1, 1 + len(edges) // 12)
    ax.figure.colorbar(
        scale, ax=ax, label="transitions", ticks=ticks, shrink=0.6, pad=0.1
    ).minorticks_off()
    return scale.to_rgba(values)


def _frame(ax: Any, corners: Floats, names: list[str]) -> None:
    low, high = corners.min(axis=0), corners.max(axis=0)
    size = np.maximum(np.abs(low), np.abs(high))
    flat = high - low <= _FLAT * size
    margin = np.where(flat, np.where(size > 0, 0.02 * size, 1), 0.04 * (high - low))
    for axis, name, start, end in zip("xyz", names, low - margin, high + margin, strict=False):
        ax.set(**{f"{axis}lim": (start, end), f"{axis}label": _plain(name)})
    ax.locator_params(nbins=5)
    if len(names) == 1:
        ax.set(yticks=[], ylim=(low[1] - 1, high[1] + 1))
    if len(names) == 3:
        ax.set_box_aspect((1, 1, 0.9), zoom=0.88)
