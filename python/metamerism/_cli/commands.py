"""The commands for one colour, and for a solid. A docstring is its help."""

from argparse import Namespace
from collections.abc import Callable
from contextlib import nullcontext
from typing import Any

from .._engine.methods import HalfSpace
from .._pair.mismatch import Mismatch
from .._results.body import Body
from .._results.forecast import Forecast
from .._show.drawing import caption_of
from .._spectral.spectra import Spectra
from .forecasting import delta_e_of, forecast_beside, forecast_options
from .outputs import check_outputs, columns_of, save_picture, table_writer
from .report import (
    as_percent,
    body_fields,
    body_values,
    describe_grid,
    in_figures,
    in_hundredths,
    in_tenths,
    meaning_of_delta_e,
    meaning_of_forecast,
    origin_of,
    print_fields,
    print_json,
    print_ranking,
    question_fields,
)
from .systems import Given, given_colour, lamps_of, method_options, pair_of, pairs_of, system_of


def body(args: Namespace) -> None:
    """what any surface of one colour can become, and what real ones do"""
    pair = pair_of(args)
    given, options, forecasting = _given(args, pair), method_options(args), forecast_options(args)
    check_outputs(args, pair.second)
    if args.spectra is not None and isinstance(options["method"], HalfSpace):
        raise ValueError("--spectra needs reflectances, which the halfspace method does not give")
    result = pair.body(**given.keywords, **options)
    wanted = pair.second._is_xyz or args.plot is not None
    real = forecast_beside(pair, given.keywords, forecasting) if wanted else None
    worst = None
    if args.spectra is not None:
        worst, spectra = result.worst_pair()
        assert pair.first.wavelengths is not None
        Spectra(pair.first.wavelengths, spectra.T, ["metamer 1", "metamer 2"]).save(args.spectra)
    _save(result, real, args, ", ".join(filter(None, [given.origin, result._title])))
    if args.json:
        values = body_values(result) | {"forecast": delta_e_of(real)}
        print_json(values | ({} if worst is None else {"worst_pair": worst}))
    else:
        print_fields(question_fields(pair, given, args) | body_fields(args, result, worst, real))


def compare(args: Namespace) -> None:
    """the bodies of one colour under several lamps, in the order of their delta_e"""
    lamps = lamps_of(args, "seconds")
    pairs = pairs_of(args, list(lamps.values()))
    given, options, second = _given(args, pairs[0]), method_options(args), pairs[0].second
    forecasting = forecast_options(args)
    if args.plot is not None:
        args.space = args.space or ("ab" if second._is_xyz else "xyz")
    check_outputs(args, second)
    with (
        nullcontext()
        if args.output is None
        else table_writer(args.output, lamps, len(lamps)) as write
    ):
        bodies, rows = {}, []
        for label, pair in zip(lamps, pairs, strict=True):
            if "reflectance" not in given.keywords:  # its white changes with the range
                given = given_colour(args, pair.first)
            bodies[label] = pair.body(**given.keywords, **options)
            real = (
                forecast_beside(pair, given.keywords, forecasting) if pair.second._is_xyz else None
            )
            rows.append({"lamp": label, **body_values(bodies[label]), "forecast": delta_e_of(real)})
        rows.sort(key=lambda row: (row["delta_e"] is None, row["delta_e"] or 0, row["index"]))
        if write is not None:
            write(columns_of(rows, ["lamp", "delta_e", "volume", "index", "forecast"]))
    if args.plot is not None:
        title = f"{given.origin or 'One colour'}, from {pairs[0].first._label} to each lamp"
        save_picture(
            {row["lamp"]: bodies[row["lamp"]] for row in rows}, args.plot, args.space, title
        )
    if args.json:
        print_json(rows)
        return
    fields = question_fields(pairs[-1], given, args)
    fields["second"] = f"each lamp, {second._light_and_observer()[1]}"
    fields["range"] = "; ".join(dict.fromkeys(describe_grid(pair.first) for pair in pairs))
    columns: dict[str, Callable[[Any], str]] = {"lamp": str}
    origin = origin_of(bodies[label])
    if any(row["delta_e"] is not None for row in rows):
        fields["delta_e"], columns["delta_e"] = meaning_of_delta_e(args, origin), in_tenths
    columns |= {"volume": in_figures, "index": as_percent}
    if any(row["forecast"] is not None for row in rows):
        fields["forecast"], columns["forecast"] = meaning_of_forecast(args, origin), in_hundredths
    print_fields(fields)
    print()
    print_ranking(rows, columns)
    if (forecasts := [row["forecast"] for row in rows if row["forecast"] is not None]) != sorted(
        forecasts
    ):
        print(
            "\nReal surfaces put these lamps in another order: choose by the forecast, or for all "
            "colours by `metamerism lamps`."
        )


def solid(args: Namespace) -> None:
    """the object colour solid of a light"""
    system = system_of(args, "light")
    check_outputs(args, system)
    result = system.solid(luminance=args.luminance, **method_options(args))
    _save(result, None, args, result._title)
    if args.json:
        print_json(body_values(result, of_mismatch=False))
    else:
        print_fields(body_fields(args, result, None, None, of_mismatch=False))


def _given(args: Namespace, pair: Mismatch) -> Given:
    if args.scale and args.reflectance is None and args.mixtures is None and args.surfaces is None:
        raise ValueError(
            "--scale is for the file of --reflectance or --mixtures, or of --surfaces, but none "
            "was given"
        )
    return given_colour(args, pair.first)


def _save(result: Body, real: Forecast | None, args: Namespace, title: str) -> None:
    if args.mesh is not None:
        result.save(args.mesh)
    if args.plot is None:
        return
    both: list[Any] = [result, real]
    shown = result if real is None else {caption_of(one._drawing()): one for one in both}
    save_picture(shown, args.plot, args.space or "xyz", title)
