"""The `match` command."""

from argparse import Namespace
from typing import Any

import numpy as np

from .._base.arrays import Floats
from .._base.doubts import warn
from .._io.sources import is_path, only_curve
from .._pair.mismatch import Mismatch
from .._show.charts import figure_of_match
from .._spectral.colorimetry import delta_e
from .._spectral.spectra import Spectra
from .._system import ColourSystem
from .forecasting import delta_e_of, for_json, forecast_beside, forecast_options
from .inputs import spectra_of, split_selection
from .narrowing import describe_narrowing
from .outputs import rows_saved, save_figure
from .rankings import COARSE
from .report import (
    DELTA,
    describe_lab,
    in_hundredths,
    in_tenths,
    meaning_of_delta_e,
    meaning_of_forecast,
    print_fields,
    print_json,
    print_table,
)
from .systems import by_label, distinct, lamps_of, need_differences, pairs_of, short_name, system_of

# No batch is so far from its standard, unless the scales of their files differ.
_TIMES_AS_LIGHT = 10


def match(args: Namespace) -> None:
    """how well batches match a standard under several lights, and how well others would"""
    standard = only_curve(spectra_of(args, "standard", "reflectance"), "standard")
    batches, lights = _batches_of(args), lamps_of(args, "lights")
    pairs, first = pairs_of(args, list(lights.values())), system_of(args, "first")
    labels = distinct([first._light_and_observer()[0], *lights])
    for label, system in zip(labels, (first, *(pair.second for pair in pairs)), strict=True):
        need_differences(system, label)
    colour = first._colour(standard, doubt=False)
    _doubt_scales(first, colour, batches)
    options = forecast_options(args)
    with rows_saved(args, [*batches, *labels], len(batches) * len(labels)) as rows:
        # Under the first light itself, a match drifts only by what the tolerance allows.
        pairs.insert(0, Mismatch(first, first, tolerance=np.squeeze(args.tolerance or 0)))
        limits = [_limits(pair, standard, options) for pair in pairs]
        for name, batch in batches.items():
            for label, pair, limit in zip(labels, pairs, limits, strict=True):
                rows.append(
                    {"batch": name, "light": label} | _differences(pair, standard, batch) | limit
                )
    if args.plot is not None:
        curves = {f"{short_name(args.standard)} (standard)": standard}
        save_figure(figure_of_match(curves, batches, rows, args.share), args.plot)
    if args.json:
        print_json(rows)
        return
    print_fields(
        {
            "standard": f"{short_name(args.standard)}, {describe_lab(first, colour)}",
            "first": first._label,
            **describe_narrowing(args, first, colour),
            "difference": f"the batch's {DELTA}E from the standard, in CIEDE2000",
            "index": (
                "metamerism_index, the CIE's: that difference once the batch's X, Y and Z are "
                "scaled to match under the first light"
            ),
            "forecast": meaning_of_forecast(args, "the standard"),
            "delta_e": meaning_of_delta_e(args, "the standard"),
        }
    )
    print()
    numbers = dict.fromkeys(("difference", "metamerism_index", "forecast"), in_hundredths)
    print_table(rows, {"batch": str, "light": str, **numbers, "delta_e": in_tenths})


def _batches_of(args: Namespace) -> dict[str, Spectra]:
    """A batch is called by its file's name, or if there are several in it, by its own."""
    found = []
    for item, argument in enumerate(args.batches):
        spectra = spectra_of(args, "batches", "reflectance", item)
        by_file = len(spectra) == 1 and is_path(argument) and not split_selection(argument)[1]
        found += [(short_name(argument) if by_file else one.names[0], one) for one in spectra]
    return by_label(found)


def _doubt_scales(first: ColourSystem, standard: Floats, batches: dict[str, Spectra]) -> None:
    """Each file's scale is judged alone, and a black in percent can pass for fractions."""
    for name, batch in batches.items():
        darker, lighter = sorted([standard[1], first._colour(batch, doubt=False)[1]])
        if lighter > _TIMES_AS_LIGHT * darker > 0:
            warn(
                f"of {name} and the standard, one is {lighter / darker:.0f} times as light as the "
                "other; if both files are in percent, give --scale percent"
            )
            return


def _limits(pair: Mismatch, standard: Spectra, options: dict[str, Any]) -> dict[str, float | None]:
    """None where no allowed reflectance has the standard's colour."""
    if pair.second is pair.first and not pair._narrowing():
        return {"forecast": 0.0, "delta_e": 0.0}
    body = pair.measure(reflectance=standard, method=COARSE, threads=options["threads"])
    if not body.inside[0]:
        warn(
            "no allowed reflectance has the standard's colour, so there is no limit for its "
            "matches; it may be fluorescent, on another scale, or outside the narrowing"
        )
    return {
        "forecast": delta_e_of(forecast_beside(pair, {"reflectance": standard}, options)),
        "delta_e": for_json(body.delta_e[0]),
    }


def _differences(pair: Mismatch, standard: Spectra, batch: Spectra) -> dict[str, float | None]:
    """The index has the multiplicative correction of CIE 15:2018, channel by channel."""

    def colours(system: ColourSystem) -> tuple[Floats, Floats]:
        return system.colour(standard), system.colour(batch)

    (standard_before, batch_before), (aim, found) = colours(pair.first), colours(pair.second)
    with np.errstate(all="ignore"):  # a black batch has no index
        corrected = standard_before * (found / batch_before)
    difference, index = delta_e(np.array([found, corrected]), aim, pair.second.white)
    return {"difference": for_json(difference), "metamerism_index": for_json(index)}
