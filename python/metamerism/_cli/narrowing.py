"""The flags that choose which reflectances count as metamers."""

import itertools
from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from typing import Any

import numpy as np

from .._base.arrays import Floats
from .._pair.allowed import principal_components
from .._spectral.colorimetry import delta_e
from .._spectral.cube import some_rows
from .._system import ColourSystem
from .inputs import spectra_of

_COLOURS_JUDGED = 1000


def add_narrowing(command: ArgumentParser) -> None:
    group = command.add_argument_group("realistic surfaces")
    add = group.add_argument
    add("--bounds", nargs=2, metavar=("LOW", "HIGH"), help="each from 0 to 1, or a file")
    add("--max-slope", type=float, metavar="S", help="the largest change of reflectance per nm")
    add("--basis", metavar="FILE", help="only linear combinations of its spectra")
    add("--components", type=int, metavar="D", help="or of their first D principal components")
    add("--mixtures", metavar="FILE", help="only weighted means of its spectra; or ces99")
    add_tolerance(group.add_argument)


def add_tolerance(add_argument: Callable[..., object]) -> None:
    add_argument(
        "--tolerance",
        type=float,
        nargs="+",
        metavar="T",
        help="how far the first colour may be off: one number, or one for each channel. It is in "
        "XYZ with white at Y = 100, not in delta E: 1 is a delta E of 7 for a light grey, and "
        "12 to 24 for dark ones",
    )


def note_files_of_bounds(args: Namespace) -> None:
    """So that they count among the command's inputs."""
    for name, text in zip(("lower", "upper"), vars(args).get("bounds") or (), strict=False):
        try:
            float(text)
        except ValueError:
            setattr(args, name, text)


def narrowing_of(args: Namespace, first: ColourSystem) -> dict[str, Any]:
    """The keywords for `Mismatch`."""
    limits: dict[str, Any] = {}
    if args.tolerance:
        limits["tolerance"] = np.squeeze(args.tolerance).tolist()
    if "bounds" not in args:  # a command that only forecasts
        return limits
    limits["max_slope"] = args.max_slope
    if args.bounds:
        limits["bounds"] = [
            spectra_of(args, name, "reflectance") if name in args else float(text)
            for name, text in zip(("lower", "upper"), args.bounds, strict=True)
        ]
    if args.basis is not None:
        limits["basis"] = spectra_of(args, "basis", "basis")
    if args.components is not None:
        if args.basis is None:
            raise ValueError("--components needs the spectra of --basis, such as --basis ces99")
        limits["basis"] = principal_components(limits["basis"], args.components, first)
    if args.mixtures is not None:
        limits["mixtures"] = spectra_of(args, "mixtures", "reflectance")
    return limits


def is_narrowed(args: Namespace) -> bool:
    flags = ("bounds", "max_slope", "basis", "mixtures")
    return any(vars(args).get(flag) is not None for flag in flags)


def describe_narrowing(args: Namespace, first: ColourSystem, colours: Floats) -> dict[str, str]:
    """For the report."""
    limits = []
    if args.bounds:
        limits.append(f"from {args.bounds[0]} to {args.bounds[1]}")
    if args.max_slope is not None:
        limits.append(f"with a slope of at most {args.max_slope:g} per nm")
    if args.basis:
        components = f"{args.components} components of " if args.components else ""
        limits.append(f"spanned by {components}{args.basis}")
    fields = {"surfaces": "all reflectances " + (", ".join(limits) or "from 0 to 1, of any shape")}
    if args.mixtures:
        fields["surfaces"] = f"mixtures of {args.mixtures}"
    return fields | describe_tolerance(args, first, colours)


def describe_tolerance(args: Namespace, first: ColourSystem, colours: Floats) -> dict[str, str]:
    """With its size in CIEDE2000: from each colour to the farthest corner of its box."""
    if not args.tolerance:
        return {}
    text = " ".join(f"{value:g}" for value in args.tolerance)
    rows = some_rows(np.atleast_2d(colours), _COLOURS_JUDGED)[0][:, None]
    if not first._is_xyz or not np.isfinite(rows).all(axis=2).any():
        return {"tolerance": text}
    corners = np.array(list(itertools.product((-1, 1), repeat=3))) * args.tolerance
    size = np.nanmedian(delta_e(rows, np.maximum(rows + corners, 0), first.white).max(axis=1))
    where = "this colour" if len(rows) == 1 else "the median colour"
    delta = "\N{GREEK CAPITAL LETTER DELTA}"
    return {"tolerance": f"{text} in XYZ, which is up to {delta}E {size:.1f} for {where}"}
