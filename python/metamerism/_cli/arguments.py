"""The commands and their flags."""

import argparse
from collections.abc import Callable, Sequence
from typing import Any, NoReturn

from .. import __version__
from .._base.checks import suggestion
from .._engine.methods import METHODS
from .._show.spaces import SPACES
from . import commands, listing, match, rankings, tables
from .forecasting import add_surfaces
from .inputs import scale_given, wavelength_range
from .narrowing import add_narrowing, add_tolerance

_USUAL_LIGHTS = ("A", "TL84", "LED-B3")  # tungsten, a store's tube and an ordinary LED
_SPECTRA = (
    "A light or an observer is a name (see `metamerism spectra`) or a file. FILE:NAME or "
    "FILE:NUMBER picks one spectrum of a file, counting from 1, and FILE:1,2,3 or FILE:R,G,B "
    "picks several. Where names are numbers, write FILE:name=2 or FILE:number=2."
)


class _Parser(argparse.ArgumentParser):
    """A command reports its own unknown words, so that the error names the help with its flags."""

    _words: Sequence[str] = ()

    def parse_known_args(self, args: Any = None, namespace: Any = None) -> Any:
        self._words = args or ()
        parsed, unknown = super().parse_known_args(args, namespace)
        if unknown:
            flags = self._option_string_actions if unknown[0].startswith("--") else ()
            self.error(
                f"unrecognized arguments: {' '.join(unknown)}{suggestion(unknown[0], flags)}"
            )
        return parsed, unknown

    def error(self, message: str) -> NoReturn:
        flags = self._option_string_actions
        greedy = [word for word in self._words if word in flags and flags[word].nargs == "+"]
        if greedy and ("are required" in message or "invalid float" in message):
            message += f"; {greedy[-1]} takes all the words that follow, so put it last"
        raise ValueError(f"{message} (see {self.prog} --help)")


def parser() -> argparse.ArgumentParser:
    top = _Parser(prog="metamerism", description="Metamer mismatch bodies.", allow_abbrev=False)
    top.add_argument("--version", action="version", version=f"metamerism {__version__}")
    subparsers = top.add_subparsers(required=True, metavar="COMMAND")

    def command(run: Callable[[argparse.Namespace], None]) -> argparse.ArgumentParser:
        sub = subparsers.add_parser(
            run.__name__,
            help=run.__doc__,
            description=run.__doc__,
            epilog=_SPECTRA,
            allow_abbrev=False,
        )
        sub.set_defaults(run=run)
        return sub

    body = command(commands.body)
    _add_pair(body)
    body.add_argument("second", metavar="SECOND", help="the light under which it may change")
    _add_colour(body)
    add_narrowing(body)
    add_surfaces(body)
    _add_method(body)
    _add_outputs(body)
    body.add_argument("--spectra", metavar="OUT.csv", help="save the two metamers that differ most")

    compare = command(commands.compare)
    _add_pair(compare)
    compare.add_argument(
        "seconds", nargs="+", metavar="SECOND", help="the lamps; a file may hold several"
    )
    _add_colour(compare)
    add_narrowing(compare)
    add_surfaces(compare)
    _add_method(compare)
    _add_outputs(compare, with_mesh=False)
    compare.add_argument("-o", "--output", metavar="OUT", help="save the table: .csv or .xlsx")

    lamps = command(rankings.lamps)
    lamps.add_argument("seconds", nargs="+", metavar="LAMP", help="a file may hold several")
    _add_first(lamps)
    _add_decision(lamps, with_chart=True)
    add_narrowing(lamps)

    batches = command(match.match)
    batches.add_argument("standard", metavar="STANDARD", help="its measured reflectance")
    batches.add_argument("batches", nargs="+", metavar="BATCH", help="a file may hold several")
    _add_first(batches)
    batches.add_argument(
        "--lights",
        nargs="+",
        default=list(_USUAL_LIGHTS),
        metavar="L",
        help=f"the other lights; default: {' '.join(_USUAL_LIGHTS)}",
    )
    _add_decision(batches, with_chart=False)
    add_narrowing(batches)

    measure = command(tables.measure)
    _add_table(measure)
    add_narrowing(measure)
    _add_method(measure)

    forecast = command(tables.forecast)
    _add_table(forecast)
    add_tolerance(forecast.add_argument)
    add_surfaces(forecast)
    _add_threads(forecast)

    solid = command(commands.solid)
    solid.add_argument("light", metavar="LIGHT")
    solid.add_argument(
        "--luminance", type=float, metavar="Y", help="only the MacAdam limits at this Y"
    )
    _add_observer(solid)
    _add_method(solid)
    _add_outputs(solid)

    camera = command(rankings.camera)
    camera.add_argument(
        "files", nargs="+", metavar="FILE", help="sensitivities; a camspec file may hold several"
    )
    camera.add_argument("--illuminant", default="D65", metavar="LIGHT", help="default: D65")
    _add_decision(camera, with_chart=True)

    spectra = command(listing.spectra)
    spectra.add_argument("file", nargs="?", metavar="FILE")

    for sub in subparsers.choices.values():
        _add_reading(sub, with_scale=sub is not solid)
    return top


def _add_reading(command: argparse.ArgumentParser, with_scale: bool) -> None:
    command.add_argument(
        "--wavelengths",
        type=wavelength_range,
        metavar="FIRST:LAST:STEP",
        help="in nm, for a file that holds none; such as 400:720:10",
    )
    command.add_argument("--layout", choices=("rows", "columns"), help="how a table holds spectra")
    if with_scale:
        command.add_argument(
            "--scale",
            type=scale_given,
            metavar="S",
            help="of the file's reflectances or pixels: percent, fraction or the value of white",
        )


def _add_observer(command: argparse.ArgumentParser) -> None:
    command.add_argument("--observer", default="cie1931", metavar="O", help="default: cie1931")


def _add_pair(command: argparse.ArgumentParser) -> None:
    command.add_argument("first", metavar="FIRST", help="the light under which the colour is known")
    _add_observer(command)
    command.add_argument("--second-observer", metavar="O", help="default: the same as --observer")


def _add_colour(command: argparse.ArgumentParser) -> None:
    add = (
        command.add_argument_group("the colour, under the first light")
        .add_mutually_exclusive_group()
        .add_argument
    )
    add("--grey", "--gray", type=float, default=0.5, metavar="G", help="0 to 1; default: 0.5")
    add(
        "--colour",
        "--color",
        type=float,
        nargs="+",
        metavar="X",
        help="X Y Z, with white at Y = 100",
    )
    add("--lab", type=float, nargs=3, metavar=("L", "A", "B"), help="CIELAB")
    add("--srgb", metavar="HEX", help="such as c08040; adapted to the first light")
    add("--reflectance", metavar="FILE", help="one reflectance spectrum")


def _add_method(command: argparse.ArgumentParser) -> None:
    command.add_argument("--method", default="adaptive", metavar="M", help=", ".join(METHODS))
    command.add_argument("--samples", type=float, metavar="N", help="for the sampling methods")
    command.add_argument(
        "--rtol",
        type=float,
        metavar="R",
        help="for adaptive (default: 0.01) and interpolated (0.05)",
    )
    _add_threads(command)


def _add_threads(command: argparse.ArgumentParser) -> None:
    command.add_argument("--threads", type=int, metavar="T", help="default: every core")


def _add_table(command: argparse.ArgumentParser) -> None:
    """For the commands that take many colours."""
    _add_pair(command)
    add = command.add_argument
    add("second", metavar="SECOND", help="the light under which it may change")
    add(
        "file",
        metavar="FILE",
        help="reflectances, a spectral image, or a picture or .npy of colours",
    )
    add("-o", "--output", metavar="OUT", help=".csv, .xlsx or .npz; default: print the table")
    add("--plot", metavar="FILE", help="draw an image's maps: .png, .pdf or .svg")


def _add_decision(command: argparse.ArgumentParser, with_chart: bool) -> None:
    """For the commands that end in a short table."""
    _add_observer(command)
    add_surfaces(command, with_chart)
    _add_threads(command)
    command.add_argument("--json", action="store_true", help="print JSON")
    command.add_argument("-o", "--output", metavar="OUT", help="save the table: .csv or .xlsx")
    command.add_argument("--plot", metavar="FILE", help="draw it: .png, .pdf or .svg")


def _add_first(command: argparse.ArgumentParser) -> None:
    text = "the light under which matches are made; default: D65"
    command.add_argument("--first", default="D65", metavar="LIGHT", help=text)


def _add_outputs(command: argparse.ArgumentParser, with_mesh: bool = True) -> None:
    command.add_argument("--json", action="store_true", help="print JSON")
    command.add_argument("--plot", metavar="FILE", help="draw it: .png, .pdf, .svg or .html")
    default = "xyz" if with_mesh else "ab"
    command.add_argument(
        "--space", choices=SPACES, help=f"the axes of the plot; default: {default}"
    )
    if with_mesh:
        command.add_argument("--mesh", metavar="FILE", help="save it: .ply, .obj or .stl")
