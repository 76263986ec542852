"""From an argument such as FILE:NAME to spectra."""

import csv
import os
import re
from argparse import ArgumentTypeError, Namespace
from collections.abc import Sequence
from pathlib import Path
from typing import Any, cast

import numpy as np

from .._base.arrays import Floats
from .._base.doubts import warn
from .._io.choice import Curves
from .._io.reading import Hints, OwnWavelengthsError
from .._io.scale import SCALES, Scale, white_of
from .._io.sources import from_file, is_file, is_path, spectra_from
from .._spectral import tables
from .._spectral.model_observers import model_observer
from .._spectral.spectra import Spectra, describe_names

# The arguments that may name a file to read. Some are the command's subject.
_SUBJECTS = ("file", "files", "reflectance", "standard", "batches")
_INPUTS = (
    *_SUBJECTS,
    "first",
    "second",
    "seconds",
    "light",
    "illuminant",
    "observer",
    "second_observer",
    "lights",
    "mixtures",
    "surfaces",
    "chart",
    "basis",
    "lower",
    "upper",
)
# --scale is for the files of the first of these groups that has any.
_SCALED = (("file", "reflectance", "standard", "batches"), ("mixtures",), ("chart",), ("surfaces",))
_MOST_WAVELENGTHS = 1_000_000


def wavelength_range(text: str) -> Floats:
    """FIRST:LAST:STEP, with both ends included."""
    try:
        first, last, step = map(float, text.split(":"))
        steps = abs((last - first) / step)
    except (ValueError, ZeroDivisionError):
        raise ArgumentTypeError(
            f"give FIRST:LAST:STEP in nm, such as 400:720:10, not {text!r}"
        ) from None
    if not (
        1 <= steps < _MOST_WAVELENGTHS and abs(steps - round(steps)) < 0.05 and min(first, last) > 0
    ):
        raise ArgumentTypeError(
            f"steps of {step:g} nm do not lead from {first:g} to {last:g}; give FIRST:LAST:STEP"
        )
    return np.linspace(first, last, round(steps) + 1)


def scale_given(text: str) -> Scale:
    try:
        scale: Any = text if text in SCALES else float(text)
        white_of(scale)
    except ValueError:
        raise ArgumentTypeError(
            f"give percent, fraction or the value of white, not {text!r}"
        ) from None
    return cast(Scale, scale)


def split_selection(argument: str) -> tuple[str, str | None]:
    """FILE:NAME. Either part may hold a colon."""
    if not _is_there(argument):
        for i, letter in enumerate(argument):
            source = argument[:i]
            if letter == ":" and (_is_built_in(source) or _is_there(source)):
                return source, argument[i + 1 :]
    return argument, None


def _is_built_in(source: str) -> bool:
    return tables.is_built_in(source) or model_observer(source) is not None


def _is_there(source: str) -> bool:
    try:
        path = Path(source).expanduser()
        return path.exists() and not path.is_dir()
    except (OSError, RuntimeError):  # too long a name, or the ~ of no user
        return False


def is_input(source: str) -> bool:
    """A file, or a folder with a picture for each band."""
    return is_path(source) or (os.path.isdir(source) and not _is_built_in(source))  # noqa: PTH112


def keys_in(
    selection: str | None, names: Sequence[str], left_out: Sequence[str] = ()
) -> list[str | int] | None:
    """The names, and the positions from 0, that the part after FILE: stands for."""
    if selection is None:
        return None
    known = {*names, *left_out}
    words = (
        [selection] if selection in known else next(csv.reader([selection], skipinitialspace=True))
    )

    def key(word: str) -> str | int:
        if word not in known and word.startswith("name="):
            return word.removeprefix("name=")
        numeral = re.fullmatch(r"(?:number=)?(\d{1,9})", word)
        number = int(numeral[1]) if numeral else 0
        exists = 1 <= number <= len(names)
        if word in known and exists and names[number - 1] != word:
            warn(
                f"{word} is taken as a name, but spectrum number {number} is "
                f"{names[number - 1]!r}; write FILE:name={word} or FILE:number={number}"
            )
        if word in known or not numeral:
            return word
        if not exists:
            raise ValueError(
                f"there is no spectrum {number}: it holds {len(names)}, numbered from 1"
                + (f", besides those left out ({describe_names(left_out)})" if left_out else "")
            )
        return number - 1

    return [key(word if word in known else word.strip()) for word in words]


def _inputs(args: Namespace) -> dict[str, str]:
    """The text of each input that was given. The items of a list are keyed "name 0" and so on."""
    inputs: dict[str, str] = {}
    for key in _INPUTS:
        given = vars(args).get(key)
        if isinstance(given, list):
            inputs |= {f"{key} {item}": text for item, text in enumerate(given)}
        elif given:
            inputs[key] = given
    return inputs


def spectra_of(
    args: Namespace, name: str, role: str, item: int | None = None, usual: Floats | None = None
) -> Spectra:
    """The spectra that the argument `name` stands for, or if it is a list, that `item` of it.

    --layout is for the command's subject, or if it has none, for every file. --wavelengths is for
    the files that hold none, and is an error if no file needs it. See `from_file` for `usual`.
    """
    files = [key for key, text in _inputs(args).items() if is_input(split_selection(text)[0])]
    text = getattr(args, name)
    name, text = (name, text) if item is None else (f"{name} {item}", text[item])
    source, selection = split_selection(text)
    wavelengths, layout, scale = map(vars(args).get, ("wavelengths", "layout", "scale"))
    if not is_file(source, role):
        if not files and (wavelengths is not None or layout):
            raise ValueError("--wavelengths and --layout describe a file, but none was given")
        found = spectra_from(source, role)
        keys = keys_in(selection, found.names)
        return found if keys is None else found[keys]

    def select(curves: Curves) -> list[str | int] | None:
        return keys_in(selection, curves.spectrum_names, curves.left_out_names)

    choose = None if selection is None else select
    subjects = [key for key in files if key.partition(" ")[0] in _SUBJECTS]
    if subjects and name not in subjects:
        layout = None
    kinds = {key.partition(" ")[0] for key in files}
    if name.partition(" ")[0] not in next((group for group in _SCALED if kinds & set(group)), ()):
        scale = None
    try:
        return from_file(source, role, Hints(wavelengths, layout), choose, scale, usual)
    except OwnWavelengthsError:
        args.with_own_wavelengths = {name, *vars(args).get("with_own_wavelengths", ())}
        if args.with_own_wavelengths >= set(files):
            raise
    return from_file(source, role, Hints(None, layout), choose, scale)


def refuse_overwriting_input(output: str, args: Namespace) -> None:
    from .._io.images.files import parts_of  # only now, to keep the commands quick to start

    target = Path(output).expanduser()
    for text in _inputs(args).values():
        source = Path(split_selection(text)[0]).expanduser()
        if source.exists() and target.is_file() and any(map(target.samefile, parts_of(source))):
            raise ValueError(f"{output} is also an input, and would be lost; choose another name")
