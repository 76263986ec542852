"""From an argument such as FILE:NAME to spectra."""

import os
from argparse import Namespace
from pathlib import Path

from .._sources import spectra_from
from .._spectral.spectra import Spectra

# The arguments that may name a file to read.
_INPUTS = ("file", "first", "second", "light", "observer", "second_observer", "reflectance")


def split_selection(argument: str) -> tuple[str, str | None]:
    """FILE:NAME. Either part may hold a colon."""
    if not os.path.lexists(argument):
        for i, letter in enumerate(argument):
            if letter == ":" and Path(argument[:i]).is_file():
                return argument[:i], argument[i + 1 :]
    return argument, None


def selected(found: Spectra, selection: str | None) -> Spectra:
    def key(word: str) -> str | int:
        if word in found.names or not word.isdecimal():
            return word
        if not 1 <= int(word) <= len(found):
            raise ValueError(
                f"there is no spectrum {word}: the file holds {len(found)}, numbered from 1"
            )
        return int(word) - 1

    if selection is None:
        return found
    return (
        found[selection]
        if selection in found.names
        else found[[key(word) for word in selection.split(",")]]
    )


def spectra_of(args: Namespace, name: str, role: str) -> Spectra:
    """The spectra that the argument `name` stands for."""
    source, selection = split_selection(getattr(args, name))
    return selected(spectra_from(source, role), selection)


def refuse_overwriting_input(output: str, args: Namespace) -> None:
    target = Path(output).expanduser()
    for name in _INPUTS:
        source = Path(split_selection(vars(args).get(name) or "")[0]).expanduser()
        if source.is_file() and target.is_file() and source.samefile(target):
            raise ValueError(f"{output} is also an input, and would be lost; choose another name")
