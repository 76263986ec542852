"""Draws the pictures that explain the ideas and the methods in the docs.

python examples/diagrams.py docs/images/ideas
"""

import argparse
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import colour
import numpy as np
from matplotlib import colormaps
from matplotlib.figure import Figure
from numpy.typing import NDArray

import metamerism as mm

Floats = NDArray[np.float64]
PALE, BLUE, ORANGE = "0.88", "C0", "C1"


def on_screen(system: mm.ColourSystem, spectra: Floats) -> Floats:
    """The sRGB that looks the same to an eye that has adapted to the light."""
    rgb = colour.XYZ_to_sRGB(system.colour(spectra) / 100, colour.XYZ_to_xy(system.white))
    return np.clip(rgb, 0, 1)


def farthest_metamer(pair: mm.Mismatch) -> Floats:
    """Among those at the corners of mid grey's body."""
    body = pair.body(colour=pair.first.white / 2)
    return np.array(
        body.reflectances(pair.second.delta_e(body.vertices, pair.second.white / 2).argmax())[0]
    )


def metamers() -> Figure:
    """The real one is a blend of measured samples."""
    pair = mm.Mismatch("D65", "TL84")
    spectra = {
        "grey": np.full(len(pair.first.matrix), 0.5),
        "real": farthest_metamer(mm.Mismatch("D65", "TL84", mixtures="ces99")),
        "extreme": farthest_metamer(pair),
    }
    figure = Figure(figsize=(12, 3.8), layout="constrained")
    curves, patches, plane = figure.subplots(1, 3, width_ratios=[4.2, 2.4, 3.8])
    for (name, spectrum), paint, width in zip(
        spectra.items(), ("0.3", ORANGE, BLUE), (1.5, 2.5, 1), strict=True
    ):
        curves.plot(pair.first.wavelengths, spectrum, color=paint, linewidth=width, label=name)
    curves.set(xlabel="wavelength (nm)", ylabel="reflectance", ylim=(-0.03, 1.22))
    curves.set_title("Three matches in daylight")
    curves.legend(loc="upper center", ncols=3, fontsize="small", frameon=False)
    rows = np.array(list(spectra.values()))
    patches.imshow([on_screen(system, rows) for system in (pair.first, pair.second)])
    patches.set_xticks(range(3), list(spectra))
    patches.set_yticks([0, 1], ["daylight", "TL84"])
    patches.set_title("How they look")
    plane.set_title("Where a match lands under TL84")
    body, real = pair.body(reflectance=0.5), pair.forecast(reflectance=0.5)
    mm.plot(
        {
            f"any surface:\nΔE {body.delta_e:.0f}": body,
            f"real surfaces:\nΔE {real.delta_e:.0f}": real,
        },
        "ab",
        plane,
    )
    return figure


def body_and_solid() -> Figure:
    pair = mm.Mismatch("D65", "LED-B3")
    figure = Figure(figsize=(10, 4.6), layout="constrained")
    left, right = figure.subplots(1, 2, subplot_kw={"projection": "3d"})
    left.set_title("The body of mid grey, from D65 to LED-B3")
    right.set_title("The same body within the colour solid")
    body = pair.body(reflectance=0.5)
    body.plot(left, space="lab")
    pair.second.solid().plot(right, colour="0.7", alpha=0.2)
    body.plot(right, colour=BLUE)
    return figure


def why_so_large() -> Figure:
    limits: dict[str, dict[str, Any]] = {
        "any reflectance": {},
        "slope up to 0.01 per nm": {"max_slope": 0.01},
        "mixtures of 99 real samples": {"mixtures": "ces99"},
    }
    figure = Figure(figsize=(10, 4.5), layout="constrained")
    axes = figure.subplot_mosaic([[name, "bodies"] for name in limits])
    axes["bodies"].set_title("Mid grey, from D65 to TL84")
    for i, (name, limit) in enumerate(limits.items()):
        pair = mm.Mismatch("D65", "TL84", **limit)
        body = pair.body(colour=pair.first.white / 2)
        body.plot(axes["bodies"], space="ab", colour=f"C{i}")
        reddest = pair.second.lab(body.vertices)[:, 1].argmax()
        nm = np.asarray(pair.first.wavelengths)
        axes[name].plot(nm, body.reflectances(reddest)[0], color=f"C{i}")
        axes[name].set(ylim=(-0.05, 1.05), title=f"The reddest metamer: {name}")
    axes[name].set_xlabel("wavelength (nm)")
    return figure


def methods() -> Figure:
    """In two dimensions, on an oval that stands for a body."""
    turn = np.linspace(0, 2 * np.pi, 720)
    ring = np.column_stack([0.6 * np.cos(turn), np.sin(turn) * (0.5 + 0.08 * np.cos(turn))])
    figure = Figure(figsize=(10, 4.1), layout="constrained")
    inner, outer, adaptive = figure.subplots(1, 3)
    for ax in (inner, outer, adaptive):
        ax.fill(*ring.T, color=PALE)
        ax.set(xlim=(-0.8, 0.8), ylim=(-0.8, 0.8), aspect=1, xticks=[], yticks=[])

    def farthest(direction: Floats) -> Floats:
        return np.array(ring[(ring @ direction).argmax()])

    def touch(ax: Any, direction: Floats) -> None:
        point = farthest(direction)
        ax.axline(point, point + direction[::-1] * [-1, 1], color=ORANGE, linewidth=1)

    angles = np.radians([20, 85, 150, 185, 250, 320])
    directions = np.column_stack([np.cos(angles), np.sin(angles)])
    points = np.array([farthest(direction) for direction in [*directions, directions[0]]])
    for direction, point in zip(directions, points, strict=False):
        inner.arrow(*point, *direction / 8, head_width=0.03, color=BLUE)
        touch(outer, direction)
    for side, start in zip(np.diff(points, axis=0), points, strict=False):
        normal = side[::-1] * [1, -1] / np.linalg.norm(side)
        point = farthest(normal)
        touch(adaptive, normal)
        adaptive.plot(*np.transpose([point, point - (point - start) @ normal * normal]), "k")
    for ax in (inner, adaptive):
        ax.plot(*points.T, "o-", color=BLUE)
    inner.set_title("LP\njoins the farthest points: too small")
    outer.set_title("HalfSpace\ncuts with planes: too large")
    adaptive.set_title("Adaptive\nmeasures each gap, and fills the worst")
    return figure


def walk() -> Figure:
    """A body on so few wavelengths that its faces can be seen."""
    nm = np.arange(420, 661, 20)
    pair = mm.Mismatch(*(mm.ColourSystem(light, wavelengths=nm) for light in ("D65", "FL2")))
    body = pair.body(reflectance=0.5, method="exact")
    same = np.abs(body.equations[:, None] - body.equations).max(axis=2) < 1e-7
    faces = [np.unique(body.faces[row]) for row in np.unique(same, axis=0)]
    # The body is stretched until it is round, and seen along the third axis.
    points = np.linalg.svd(body.vertices - body.centroid, full_matrices=False)[0]
    points *= np.sign(points[body.vertices[:, 0].argmax()])
    normals = np.array([np.linalg.lstsq(points[f], np.ones(len(f)), rcond=None)[0] for f in faces])
    facing = normals[:, 2] / np.linalg.norm(normals, axis=1)
    sizes = np.array([np.linalg.det(np.cov(points[face, :2].T)) for face in faces]) * (facing > 0.7)
    touching = np.array([[len(np.intersect1d(a, b)) == 2 for a in faces] for b in faces])
    first = int(sizes.argmax())
    rounds = np.where(np.arange(len(faces)) == first, 0, -1)
    while (rounds < 0).any():
        rounds[(rounds < 0) & touching[rounds >= 0].any(axis=0)] = rounds.max() + 1
    second = int((sizes * (rounds == 1)).argmax())

    figure = Figure(figsize=(10, 4.4), layout="constrained")
    axes = figure.subplot_mosaic("AB;AC", width_ratios=[4, 5])
    paints: list[Any] = list(colormaps["Greys"](0.5 - 0.5 * np.minimum(rounds / 6, 1)))
    paints[first], paints[second] = BLUE, ORANGE
    for i in np.flatnonzero(facing > 0):
        corners = points[faces[i], :2]
        middle = corners.mean(axis=0)
        corners = corners[np.argsort(np.arctan2(*(corners - middle).T))]
        axes["A"].fill(*corners.T, facecolor=paints[i], edgecolor="black", linewidth=0.4)
        if sizes[i] > sizes[first] / 100:
            axes["A"].text(middle[0], middle[1], str(rounds[i]), ha="center", va="center")
    axes["A"].set_axis_off()
    axes["A"].set_title("The number of edges crossed to reach each face")
    for name, face, title in (("B", first, "The first face"), ("C", second, "Across one edge")):
        spectra = body.reflectances(faces[face])
        free = ((spectra > 1e-9) & (spectra < 1 - 1e-9)).any(axis=0) | (np.ptp(spectra, 0) > 0.5)
        axes[name].bar(nm[~free], spectra[0, ~free], 16, color="0.5")
        axes[name].bar(nm[free], 1, 16, color="none", edgecolor=paints[face], hatch="///")
        axes[name].set(ylabel="reflectance", title=f"{title}: the hatched wavelengths are free")
    axes["C"].set_xlabel("wavelength (nm)")
    axes["C"].sharex(axes["B"])
    return figure


def main(argv: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    folder = parser.parse_args(argv).folder
    folder.mkdir(parents=True, exist_ok=True)
    for draw in (metamers, body_and_solid, why_so_large, methods, walk):
        draft = folder / f"{draw.__name__.replace('_', '-')}.part"
        draw().savefig(draft, format="png", dpi=100)
        draft.replace(draft.with_suffix(".png"))


if __name__ == "__main__":
    main()
