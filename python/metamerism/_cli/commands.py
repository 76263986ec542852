"""One function for each command. Its docstring is its help."""

import dataclasses
import io
import json
import sys
from argparse import Namespace
from collections.abc import Callable
from pathlib import Path
from typing import Any

from .._base.extras import extra
from .._body import Body
from .._camera import camera_index
from .._io.formats.csv import write_csv
from .._io.formats.mesh import mesh_writer
from .._io.output import replacing
from .._methods import Method, as_method
from .._mismatch import Mismatch
from .._show.plot import new_axes
from .._system import ColourSystem
from .inputs import refuse_overwriting_input, spectra_of
from .narrowing import narrowing_of, note_files_of_bounds
from .report import print_body


def body(args: Namespace) -> None:
    """the mismatch body of one colour"""
    if args.scale and args.reflectance is None and args.mixtures is None:
        raise ValueError(
            "--scale is for the file of --reflectance or --mixtures, but none was given"
        )
    pair = _pair(args)
    reflectance = (
        args.grey if args.reflectance is None else spectra_of(args, "reflectance", "reflectance")
    )
    given = {"reflectance": reflectance} if args.colour is None else {"colour": args.colour}
    _deliver(lambda: pair.body(**given, **_options(args)), pair.second, args)


def solid(args: Namespace) -> None:
    """the object colour solid of a light"""
    system = ColourSystem(
        spectra_of(args, "light", "light"), spectra_of(args, "observer", "observer")
    )
    _deliver(lambda: system.solid(**_options(args)), system, args)


def measure(args: Namespace) -> None:
    """a CSV table of the bodies of many reflectances"""
    pair, reflectances = _pair(args), spectra_of(args, "file", "reflectance")
    if args.output is None:
        write_csv(pair.measure(reflectance=reflectances, **_options(args))._columns(), sys.stdout)
        return
    refuse_overwriting_input(args.output, args)
    with replacing(args.output) as file:  # opened first, so that a bad path costs no work
        # Without the byte-order mark, Excel misreads names that are not ASCII.
        plain = all(name.isascii() for name in reflectances.names)
        text = io.TextIOWrapper(file, "utf-8" if plain else "utf-8-sig", newline="")
        write_csv(pair.measure(reflectance=reflectances, **_options(args))._columns(), text)
        text.detach()


def camera(args: Namespace) -> None:
    """Roshan and Funt's index of a camera's colour accuracy (0 is perfect)"""
    index = camera_index(
        spectra_of(args, "file", "observer"), spectra_of(args, "illuminant", "light")
    )
    print(json.dumps({"camera_index": index}) if args.json else f"camera index  {index:.4f}")


def _pair(args: Namespace) -> Mismatch:
    note_files_of_bounds(args)
    light, observer = spectra_of(args, "first", "light"), spectra_of(args, "observer", "observer")
    first = ColourSystem(light, observer)
    if args.second_observer:
        observer = spectra_of(args, "second_observer", "observer")
    second = ColourSystem(spectra_of(args, "second", "light"), observer)
    return Mismatch(first, second, **narrowing_of(args, first))


def _options(args: Namespace) -> dict[str, Any]:
    method: Method = as_method(args.method)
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


def _deliver(compute: Callable[[], Body], system: ColourSystem, args: Namespace) -> None:
    """Checks the names of the outputs before the work, and prints once they are written."""
    for output in filter(None, (args.mesh, args.plot)):
        refuse_overwriting_input(output, args)
    if args.mesh is not None:
        mesh_writer(args.mesh, len(system.white))
    if args.plot is not None:
        figure = extra("matplotlib.figure", "plot").Figure(layout="constrained")
        kind = Path(args.plot).suffix[1:].lower()
        if kind not in figure.canvas.get_supported_filetypes():
            raise ValueError(
                f"the name of a plot must end in .png, .pdf, .svg or the like, unlike {args.plot!r}"
            )
    result = compute()
    if args.mesh is not None:
        result.save(args.mesh)
    if args.plot is not None:
        result.plot(new_axes(figure, len(system.white)))
        with replacing(args.plot) as file:
            figure.savefig(file, format=kind, dpi=200)
    print_body(result, args.json, with_index=args.run is body)
