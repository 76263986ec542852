"""Redraws the experiments of Mackiewicz, Rivertz and Finlayson (2019), doi 10.1364/JOSAA.36.000096.

    python examples/paper.py FOLDER

It writes the pictures to FOLDER, and prints the numbers that docs/paper.md quotes.
"""

import argparse
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

import colour
import numpy as np
from matplotlib import colormaps
from matplotlib.figure import Figure

import metamerism as mm

CHANGES = (("D65", "A"), ("F11", "D65"))
GREYS = (0.5, 0.7, 0.9)
STEPS = (0.5, 1, 2, 5, 10)
CHANNELS = {"X": "tab:red", "Y": "tab:green", "Z": "tab:blue"}
STRETCHED, ZOOM = (1, 1, 0.9), 0.88  # as in the paper, each body fills its box
VARIANTS = {"orthonormal": (True, "-"), "original": (False, "--")}


def system(light: str, step: float = 1) -> mm.ColourSystem:
    """Point samples, as in the paper, and its 5 nm table of F11, not the spikier built-in one."""
    nm = np.arange(380, 730.01, step)

    def sampled(source: Any) -> mm.Spectra:
        curves = mm.read_spectra(source)
        values = [np.interp(nm, curves.wavelengths, curve) for curve in curves.values.T]
        return mm.Spectra(nm, np.transpose(values), curves.names)

    source = colour.SDS_ILLUMINANTS["FL11"] if light == "F11" else light
    return mm.ColourSystem(sampled(source), sampled("judd-vos"), wavelengths=nm)


def pair(change: tuple[str, str], step: float = 1) -> mm.Mismatch:
    return mm.Mismatch(*(system(light, step) for light in change))


def panels(rows: int, height: float, **options: Any) -> tuple[Figure, Iterator[Any]]:
    """A column of axes for each change of light."""
    figure = Figure(figsize=(10, height), layout="constrained")
    axes = figure.subplots(rows, 2, squeeze=False, subplot_kw=options)
    for top, change in zip(axes[0], CHANGES, strict=True):
        top.set_title(" → ".join(change))
    return figure, zip(CHANGES, axes.T, strict=True)


def volumes(of: mm.Mismatch, grey: float, methods: Sequence[Any]) -> list[float]:
    return [of.body(reflectance=grey, method=method).volume for method in methods]


def show(title: str, counts: Sequence[float], values: Iterable[float], exact: float) -> None:
    print(f"{title:42}", *(f"{n:g}: {v / exact:.4f}" for n, v in zip(counts, values, strict=True)))


def optimal_spectrum() -> Figure:
    daylight, k = system("D65"), np.array([-0.7, 0.7, -0.15])
    figure = Figure(figsize=(6.4, 5.5), layout="constrained")
    curves = daylight.matrix, daylight.matrix @ k, daylight.optimal_spectra(k)
    labels = "XYZ × D65", f"k · S, k = {k.tolist()}", "optimal spectrum"
    axes = figure.subplots(3, sharex=True)
    for ax, curve, label in zip(axes, curves, labels, strict=True):
        ax.axhline(0, color="0.8")
        ax.set_prop_cycle(color=["black"] if curve.ndim == 1 else CHANNELS.values())
        ax.plot(daylight.wavelengths, curve)
        ax.set_title(label)
    axes[0].legend(axes[0].lines[1:], CHANNELS)
    ax.set_xlabel("wavelength (nm)")
    return figure


def orthonormal_spectra() -> Figure:
    figure, columns = panels(2, 5.5)
    for change, (top, bottom) in columns:
        both = pair(change)
        joint = np.hstack([both.first.matrix, both.second.matrix])
        spectra, sizes, _ = np.linalg.svd(joint, full_matrices=False)
        print(change, f"least over greatest singular value: {sizes[-1] / sizes[0]:.4f}")
        for side, style, name in ((both.first, "-", "first"), (both.second, "--", "second")):
            for curve, (channel, paint) in zip(side.matrix.T, CHANNELS.items(), strict=True):
                label = f"{channel}, {name} light"
                top.plot(both.first.wavelengths, curve, style, color=paint, label=label)
        top.set_ylabel("colour system spectra")
        bottom.set_prop_cycle(color=colormaps["viridis"](np.linspace(0, 0.9, len(sizes))))
        bottom.plot(both.first.wavelengths, spectra)
        bottom.set(xlabel="wavelength (nm)", ylabel="orthonormal spectra,\nthe strongest darkest")
    figure.legend(*top.get_legend_handles_labels(), loc="outside upper center", ncols=6)
    return figure


def wavelength_step(counts: Sequence[int]) -> Figure:
    figure, columns = panels(1, 4)
    for change, (ax,) in columns:
        exact = [volumes(pair(change, step), 0.5, ["exact"])[0] for step in STEPS]
        show(f"{change} exact by step, 1 nm = {exact[1]:.7g}", STEPS, exact, exact[1])
        for step, limit in zip(STEPS, exact, strict=True):
            found = volumes(pair(change, step), 0.5, [mm.LP(n) for n in counts])
            (line,) = ax.semilogx(counts, found, "o-", markersize=3, label=f"{step} nm")
            ax.axhline(limit, color=line.get_color(), linewidth=0.6)
        five = volumes(pair(change), 0.5, [mm.FiveTransition(n) for n in counts])
        ax.semilogx(counts, five, "k:", label="five transitions")
        ax.set(xlabel="samples", ylabel="volume (thin lines: exact)")
    figure.legend(*ax.get_legend_handles_labels(), loc="outside lower center", ncols=6)
    return figure


def sample_count(kind: type[mm.LP | mm.HalfSpace], counts: Sequence[int]) -> Figure:
    figure, columns = panels(1, 4.5)
    for change, (ax,) in columns:
        both = pair(change)
        exact = both.measure(colour=np.outer(GREYS, both.first.white), method="exact").volume
        series: dict[str, tuple[list[Any], str]] = {
            name: ([kind(n, flag) for n in counts], style)
            for name, (flag, style) in VARIANTS.items()
        }
        if kind is mm.LP:
            series["five transitions"] = [mm.FiveTransition(n) for n in counts], ":"
        for name, (methods, style) in series.items():
            table = np.array(
                [
                    both.measure(colour=np.outer(GREYS, both.first.white), method=m).volume
                    for m in methods
                ]
            )
            for i, grey in enumerate(GREYS):
                ax.loglog(counts, table[:, i], style, color=f"C{i}")
                show(f"{change} {grey} {kind.__name__} {name}", counts, table[:, i], exact[i])
            ax.plot([], [], style, color="k", label=name)
        for i, grey in enumerate(GREYS):
            ax.axhline(exact[i], color=f"C{i}", linewidth=0.6, label=f"grey {grey}, exact")
        ax.set(xlabel="samples", ylabel="volume", yscale="linear" if kind is mm.LP else "log")
    figure.legend(*ax.get_legend_handles_labels(), loc="outside lower center", ncols=6)
    return figure


def five_inside_full(samples: int) -> Figure:
    figure, columns = panels(1, 5, projection="3d")
    for change, (ax,) in columns:
        both = pair(change)
        both.body(reflectance=0.5, method=mm.LP(samples)).plot(ax, alpha=0.2, label="all metamers")
        both.body(reflectance=0.5, method=mm.FiveTransition(samples)).plot(
            ax, label="five transitions"
        )
        ax.set_box_aspect(STRETCHED, zoom=ZOOM)
    return figure


def transition_maps(method: mm.LP | mm.Exact) -> Figure:
    figure, columns = panels(1, 4.5, projection="3d")
    for change, (ax,) in columns:
        pair(change).body(reflectance=0.5, method=method).plot(ax, colour="transitions")
        ax.set_box_aspect(STRETCHED, zoom=ZOOM)
    return figure


def transition_histograms() -> Figure:
    figure, columns = panels(1, 3.2)
    for change, (ax,) in columns:
        counts = pair(change).body(reflectance=0.5, method=mm.LP(1000)).transitions
        print(
            change,
            f"transitions {counts.min()} to {counts.max()}, over five: {np.mean(counts > 5):.3f}",
        )
        ax.bar(*np.unique(counts, return_counts=True))
        ax.set(xlabel="transitions", ylabel="vertices", xticks=range(2, 23, 2))
    return figure


def main(argv: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    size = parser.add_mutually_exclusive_group()
    size.add_argument("--billion", action="store_true", help="take half-spaces to 10^9, not 10^7")
    size.add_argument("--quick", action="store_true", help="take few samples")
    args = parser.parse_args(argv)
    inner = (30, 100, 300) if args.quick else (30, 100, 500, 1000, 3000, 10_000)
    outer = [10**power for power in range(5, 10 if args.billion else 6 if args.quick else 8)]

    args.folder.mkdir(parents=True, exist_ok=True)
    figures = {
        "optimal-spectrum": optimal_spectrum(),
        "orthonormal-spectra": orthonormal_spectra(),
        "wavelength-step": wavelength_step(inner),
        "lp-samples": sample_count(mm.LP, inner),
        "five-transitions": five_inside_full(inner[-1]),
        "transition-maps": transition_maps(mm.LP(inner[-1]) if args.quick else mm.Exact()),
        "transition-histograms": transition_histograms(),
        "halfspace-samples": sample_count(mm.HalfSpace, outer),
    }
    for name, figure in figures.items():
        draft = args.folder / f"{name}.part"
        figure.savefig(draft, format="png", dpi=90)
        draft.replace(args.folder / f"{name}.png")


if __name__ == "__main__":
    main()
