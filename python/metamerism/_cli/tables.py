"""The commands for many colours: a table of reflectances, or an image. A docstring is its help."""

import math
import sys
from argparse import Namespace
from collections.abc import Callable
from contextlib import nullcontext
from typing import Any, NamedTuple

import numpy as np

from .._base.doubts import warn
from .._pair.mismatch import Mismatch
from .._results.forecast import Forecast
from .._results.measurements import Measurements
from .._spectral.cube import Cube
from .forecasting import forecast_options
from .images import check_map, colours_in, save_maps, summary_fields
from .inputs import spectra_of
from .narrowing import describe_tolerance
from .outputs import check_outputs, kind_of, table_writer
from .report import print_fields
from .systems import method_options, pair_of, short_name

_WORTH_INTERPOLATING = 50_000  # colours, which take minutes one by one


class _Subject(NamedTuple):
    keywords: dict[str, Any]  # for `Mismatch.measure`
    shape: tuple[int, ...]
    names: tuple[str, ...]


def measure(args: Namespace) -> None:
    """a table of the bodies of many reflectances, or of every pixel of an image"""
    pair, options = pair_of(args), method_options(args)
    subject = _subject_of(args, pair)
    count = math.prod(subject.shape)

    def work() -> Measurements:
        if (
            count > _WORTH_INTERPOLATING
            and args.method == "adaptive"
            and len(pair.first.white) <= 3
        ):
            warn(f"for {count:,} colours, --method interpolated would be far quicker")
        return pair.measure(**subject.keywords, **options)

    _tabulate(args, pair, subject, work, "delta_e")


def forecast(args: Namespace) -> None:
    """a table of what real surfaces do, for many reflectances or for every pixel of an image"""
    pair, options = pair_of(args), forecast_options(args)
    subject = _subject_of(args, pair)

    def work() -> Forecast:
        return pair.forecast(**subject.keywords, **options, progress=sys.stderr.isatty())

    _tabulate(args, pair, subject, work, "forecast")


def _subject_of(args: Namespace, pair: Mismatch) -> _Subject:
    if (colours := colours_in(args, pair)) is not None:
        return _Subject({"colour": colours}, colours.shape[:-1], ())
    spectra = spectra_of(args, "file", "reflectance", usual=pair.first.wavelengths)
    if isinstance(spectra, Cube):
        return _Subject({"reflectance": spectra}, spectra.shape, ())
    return _Subject({"reflectance": spectra}, (len(spectra),), spectra.names)


def _tabulate(
    args: Namespace,
    pair: Mismatch,
    subject: _Subject,
    work: Callable[[], Measurements | Forecast],
    key: str,
) -> None:
    """`key` is what the table's colour difference is called in a file."""
    check_outputs(args, pair.second)
    if args.plot is not None:
        check_map(args.plot, subject.shape)
    as_arrays = args.output is not None and kind_of(args.output) == "npz"
    only_maps = args.plot is not None and args.output is None
    rows = math.prod(subject.shape)
    with nullcontext() if only_maps else table_writer(args.output, subject.names, rows) as write:
        table = work()
        if write is not None:
            columns: dict[str, np.ndarray] = table._arrays() if as_arrays else table._columns()
            write({key if name == "delta_e" else name: one for name, one in columns.items()})
    if args.plot is not None:
        save_maps(table, pair, args.plot, f"{short_name(args.file)}, {pair._title()}")
    if as_arrays or only_maps or (args.output is not None and len(subject.shape) > 1):
        print_fields(
            summary_fields(table, key) | describe_tolerance(args, pair.first, table.colour)
        )
