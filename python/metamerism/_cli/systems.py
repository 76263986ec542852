"""From the arguments to the systems, the pair and the colour."""

import dataclasses
import sys
from argparse import Namespace
from collections import Counter
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from .._base.arrays import Floats
from .._engine.methods import as_batch_method
from .._io.sources import is_path, only_curve
from .._pair.mismatch import Mismatch
from .._spectral.colorimetry import lab_of, xyz_of_hex
from .._spectral.spectra import Spectra
from .._system import ColourSystem
from .inputs import spectra_of, split_selection
from .narrowing import narrowing_of, note_files_of_bounds


class Given(NamedTuple):
    """The colour that a command is about."""

    keywords: dict[str, Any]  # for `Mismatch.body`
    origin: str  # such as "50% grey"; empty for --colour

    def colour(self, first: ColourSystem) -> Floats:
        if "reflectance" in self.keywords:
            return first._colour(self.keywords["reflectance"], doubt=False)
        if "lab" in self.keywords:
            return first.from_lab(self.keywords["lab"])
        return np.array(self.keywords["colour"])


def short_name(argument: str) -> str:
    """A file without its folder."""
    source, _ = split_selection(argument)
    return Path(source).name + argument.removeprefix(source) if is_path(source) else argument


def lights_of(args: Namespace, name: str, item: int | None = None) -> Spectra:
    """A lamp from a file is called by the file's name, and by its column's if there are more."""
    lights = spectra_of(args, name, "light", item)
    argument = vars(args)[name] if item is None else vars(args)[name][item]
    source, _ = split_selection(argument)
    if not is_path(source):
        return lights
    prefix = f"{Path(source).name}:" * (item is not None)
    names = (
        [prefix + column for column in lights.names] if len(lights) > 1 else short_name(argument)
    )
    return Spectra(lights.wavelengths, lights.values, names)


def system_of(args: Namespace, light: str) -> ColourSystem:
    lamp = only_curve(lights_of(args, light), "light")
    sensors = spectra_of(args, "observer", "observer")
    return ColourSystem._of_spectra(lamp, sensors, short_name(args.observer))


def pairs_of(args: Namespace, seconds: list[Spectra]) -> list[Mismatch]:
    """From the first light to each of the others."""
    note_files_of_bounds(args)
    first = system_of(args, "first")
    assert first._sources is not None
    other = vars(args).get("second_observer")
    sensors, seen_by = first._sources[1], other or args.observer
    if other:
        sensors = spectra_of(args, "second_observer", "observer")
    narrowing = narrowing_of(args, first)
    return [
        Mismatch(first, ColourSystem._of_spectra(light, sensors, short_name(seen_by)), **narrowing)
        for light in seconds
    ]


def given_colour(args: Namespace, first: ColourSystem) -> Given:
    if args.lab is not None:
        first._need_xyz("--lab")
        return Given({"lab": args.lab}, "")
    if args.srgb is not None:
        first._need_xyz("--srgb")
        lab = lab_of(xyz_of_hex(args.srgb, first.white), first.white)
        return Given({"lab": lab}, f"sRGB {args.srgb}")
    if args.colour is not None:
        return Given({"colour": args.colour}, "")
    if args.reflectance is not None:
        spectrum = only_curve(spectra_of(args, "reflectance", "reflectance"), "reflectance")
        return Given({"reflectance": spectrum}, short_name(args.reflectance))
    return Given({"reflectance": args.grey}, f"{100 * args.grey:g}% grey")


def lamps_of(args: Namespace, name: str) -> dict[str, Spectra]:
    """Each lamp of a list of names and files, by its label."""
    lamps = [one for item in range(len(vars(args)[name])) for one in lights_of(args, name, item)]
    return by_label([(lamp.names[0], lamp) for lamp in lamps])


def by_label(named: list[tuple[str, Spectra]]) -> dict[str, Spectra]:
    return dict(zip(distinct([name for name, _ in named]), (one for _, one in named), strict=True))


def distinct(names: list[str]) -> list[str]:
    """A name that repeats gets its place in the list after it."""
    counts = Counter(names)
    return [name if counts[name] == 1 else f"{name} ({i})" for i, name in enumerate(names, 1)]


def pair_of(args: Namespace) -> Mismatch:
    return pairs_of(args, [only_curve(lights_of(args, "second"), "light")])[0]


def method_options(args: Namespace) -> dict[str, Any]:
    method = as_batch_method(args.method)
    settings = {
        name: value for name in ("samples", "rtol") if (value := getattr(args, name)) is not None
    }
    for name in settings:
        if not hasattr(method, name):
            raise ValueError(f"--{name} does not apply to the {args.method} method")
    return {
        "method": dataclasses.replace(method, **settings),
        "threads": args.threads,
        "progress": sys.stderr.isatty(),
    }


def need_differences(system: ColourSystem, light: str) -> None:
    if len(system.white) == 3 and system.white.min() <= 0:
        raise ValueError(
            f"white is 0 in a channel under {light}, so there is no CIELAB; leave it out"
        )
    system._need_xyz("a colour difference")
