"""Printing results."""

import json
import math
import sys
from argparse import Namespace
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from .._base.arrays import Floats
from .._pair.mismatch import Mismatch
from .._results.body import Body, describe_bounds
from .._results.channels import Channels
from .._results.forecast import Forecast
from .._spectral.colorimetry import lab_of
from .._spectral.spectra import describe_range
from .._system import ColourSystem
from .narrowing import describe_narrowing, is_narrowed
from .systems import Given

Formats = Mapping[str, Callable[[Any], str]]

DELTA = "\N{GREEK CAPITAL LETTER DELTA}"
_POWERS = ("", "\N{SUPERSCRIPT TWO}", "\N{SUPERSCRIPT THREE}", "\N{SUPERSCRIPT FOUR}")
_IN_ASCII = {DELTA: "d", **{sign: f"^{i}" for i, sign in enumerate(_POWERS, 1) if sign}}


def print_fields(fields: Mapping[str, str]) -> None:
    for name, value in fields.items():
        _print(f"{name:11}{value}")


def in_figures(value: float, digits: int = 4) -> str:
    """Rounded to so many significant digits, with an exponent only if it is very small or large."""
    return f"{float(f'{value:.{digits}g}'):.10g}"


def in_tenths(value: float | None) -> str:
    return "-" if value is None else f"{value:.1f}"


def in_hundredths(value: float | None) -> str:
    return "-" if value is None else f"{value:.2f}"


def as_percent(share: float) -> str:
    return in_figures(100 * share, 3) + "%"


def print_ranking(rows: Sequence[Mapping[str, Any]], formats: Formats) -> None:
    print_table(
        [{"rank": rank, **row} for rank, row in enumerate(rows, 1)], {"rank": str, **formats}
    )


def print_table(rows: Sequence[Mapping[str, Any]], formats: Formats) -> None:
    """The columns that `formats` names, of which the first two are text."""
    lines = [list(formats), *([show(row[key]) for key, show in formats.items()] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    for line in lines:
        cells = [
            cell.ljust(width) if c < 2 else cell.rjust(width)
            for c, (cell, width) in enumerate(zip(line, widths, strict=True))
        ]
        _print("  ".join(cells))


def print_json(values: object) -> None:
    print(json.dumps(values))


def _print(line: str) -> None:
    """A name cannot start a new line, nor send codes to the terminal."""
    if "utf" not in (sys.stdout.encoding or "utf").lower():
        line = line.translate(str.maketrans(_IN_ASCII))
    print("".join(letter if letter.isprintable() else " " for letter in line))


def volume_unit(system: Channels) -> str:
    return ("XYZ" if system._is_xyz else "response") + _POWERS[len(system.white) - 1]


def describe_grid(system: ColourSystem) -> str:
    assert system.wavelengths is not None
    return f"{describe_range(system.wavelengths)}, {len(system.wavelengths)} samples"


def describe_lab(system: ColourSystem, colour: Floats) -> str:
    return "L*a*b* " + " ".join(f"{value:z.1f}" for value in lab_of(colour, system.white))


def question_fields(pair: Mismatch, given: Given, args: Namespace) -> dict[str, str]:
    """What was computed."""
    first = pair.first
    colour = given.colour(first)
    parts = [_numbers(colour), given.origin]
    if first._is_xyz:
        parts.insert(1, describe_lab(first, colour))
    return {
        "first": first._label,
        "second": pair.second._label,
        "range": describe_grid(first),
        "colour": ", ".join(filter(None, parts)),
        **describe_narrowing(args, first, colour),
    }


def body_values(body: Body, of_mismatch: bool = True) -> dict[str, Any]:
    """For JSON, which has no infinity."""
    lower, upper = body.volume_bounds
    values = {
        "volume": body.volume,
        "volume_bounds": [lower, upper if math.isfinite(upper) else None],
        "dimension": body.dimension,
        "centroid": body.centroid.tolist(),
        "index": body.index,
    }
    return values | (
        {"delta_e": body.delta_e if body._system._is_xyz else None} if of_mismatch else {}
    )


def origin_of(body: Body) -> str | None:
    return None if body.sample is None else "the sample"


def meaning_of_delta_e(args: Namespace, origin: str | None) -> str:
    who = "the surfaces allowed here" if is_narrowed(args) else "any surface"
    return f"what {who} can do: the largest {DELTA}E, in CIEDE2000, from {origin or 'the centroid'}"


def meaning_of_forecast(args: Namespace, origin: str | None) -> str:
    who = "real surfaces do, allowed or not" if is_narrowed(args) else "real surfaces do"
    where = f"within this {DELTA}E of {origin or 'the likeliest colour'}"
    return f"what {who}: at least about {100 * args.share:g}% stay {where}"


def body_fields(
    args: Namespace,
    body: Body,
    worst_pair: float | None,
    forecast: Forecast | None,
    of_mismatch: bool = True,
) -> dict[str, str]:
    fields, xyz = {}, body._system._is_xyz
    if of_mismatch and xyz:
        fields["delta_e"] = f"{body.delta_e:.1f} ({meaning_of_delta_e(args, origin_of(body))})"
    if forecast is not None and xyz:
        fields["forecast"] = (
            f"{forecast.delta_e:.1f} ({meaning_of_forecast(args, origin_of(body))})"
        )
    if worst_pair is not None:
        fields["worst_pair"] = f"{worst_pair:.1f} (the largest {DELTA}E between two metamers)"
    lower, upper = body.volume_bounds
    exact = lower == upper
    digits = 12 if exact else 10 if upper < 1.001 * lower else 6
    fields |= {
        "volume": f"{body.volume:.{digits}g} {volume_unit(body._system)}",
        "bounds": "exact" if exact else describe_bounds(lower, upper, digits),
    }
    if of_mismatch:
        fields["index"] = f"{body.index:.6g} ({as_percent(body.index)} of the colour solid)"
    return fields | {"dimension": str(body.dimension), "centroid": _numbers(body.centroid)}


def _numbers(values: Floats) -> str:
    return " ".join(f"{value:.6g}" for value in np.ravel(values))
