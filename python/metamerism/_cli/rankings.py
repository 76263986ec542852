"""The commands that rank lamps and cameras over a chart. A docstring is its help."""

import sys
from argparse import Namespace
from collections.abc import Iterable
from typing import Any, TypeVar

from .._engine.methods import Adaptive
from .._pair.camera import camera_index
from .._pair.mismatch import Mismatch
from .._show.charts import figure_of_ranking
from .._spectral.spectra import Spectra
from .._system import ColourSystem
from .forecasting import forecast_options, mean_over
from .inputs import spectra_of
from .narrowing import describe_narrowing, is_narrowed
from .outputs import Rows, rows_saved, save_figure
from .report import (
    DELTA,
    in_hundredths,
    in_tenths,
    meaning_of_delta_e,
    meaning_of_forecast,
    print_fields,
    print_json,
    print_ranking,
)
from .systems import by_label, lamps_of, need_differences, pairs_of, short_name

_Item = TypeVar("_Item")
COARSE = Adaptive(0.5)  # a colour difference from a sample needs no fine volume


def lamps(args: Namespace) -> None:
    """the lamps under which real matches hold best, over a chart of samples"""
    lights = lamps_of(args, "seconds")
    pairs = pairs_of(args, list(lights.values()))
    first, chart = pairs[0].first, spectra_of(args, "chart", "reflectance")
    for label, pair in zip(lights, pairs, strict=True):
        need_differences(pair.second, label)
    options = forecast_options(args)
    with rows_saved(args, lights, len(lights)) as rows:
        for label, pair in _with_bar(list(zip(lights, pairs, strict=True))):
            real = pair.forecast(reflectance=chart, **options)
            bodies = pair.measure(reflectance=chart, method=COARSE, threads=args.threads)
            forecast = mean_over(chart, real.delta_e, "the first light")
            delta_e = mean_over(chart, bodies.delta_e, "the choice of surfaces")
            rows.append({"lamp": label, "forecast": forecast, "delta_e": delta_e})
        rows.sort(key=lambda row: row["forecast"])
    over = f"over the {len(chart)} samples of {short_name(args.chart)}"
    title = f"Matches made under {first._label}: means {over}"
    who = "the surfaces allowed" if is_narrowed(args) else "any surface"
    _draw(args, rows, "lamp", {"delta_e": f"{who}: the largest {DELTA}E"}, title)
    if args.json:
        print_json(rows)
        return
    print_fields(
        {
            "first": first._label,
            "chart": f"each number is a mean {over}",
            **describe_narrowing(args, first, first._colour(chart, doubt=False)),
            "forecast": meaning_of_forecast(args, "the sample"),
            "delta_e": meaning_of_delta_e(args, "the sample"),
        }
    )
    print()
    print_ranking(rows, {"lamp": str, "forecast": in_hundredths, "delta_e": in_tenths})


def camera(args: Namespace) -> None:
    """Roshan and Funt's index of colour accuracy (0 is perfect), and what real surfaces do"""
    light, eye = spectra_of(args, "illuminant", "light"), spectra_of(args, "observer", "observer")
    cameras, chart = _cameras_of(args), spectra_of(args, "chart", "reflectance")
    options = forecast_options(args)
    with rows_saved(args, cameras, len(cameras)) as rows:
        for name, sensors in _with_bar(list(cameras.items())):
            pair = Mismatch(ColourSystem(light, sensors), light, observer=eye)
            pair.second._need_xyz("a camera's forecast")
            real = pair.forecast(reflectance=chart, **options)
            rows.append(
                {
                    "camera": name,
                    "camera_index": camera_index(sensors, light, eye),
                    "forecast": mean_over(chart, real.delta_e, "the camera"),
                }
            )
        rows.sort(key=lambda row: (row["camera_index"], row["camera"]))
    title = f"What each camera confuses under {short_name(args.illuminant)}"
    _draw(args, rows, "camera", {"camera_index": "any surface: the camera index"}, title)
    if args.json:
        print_json(
            rows if len(rows) > 1 else {key: rows[0][key] for key in ("camera_index", "forecast")}
        )
    elif len(rows) > 1:
        formats: dict[str, Any] = {"camera": str, "camera_index": "{:.4f}".format}
        print_ranking(rows, formats | {"forecast": in_hundredths})
    else:
        meaning = meaning_of_forecast(args, "a sample")
        print(f"camera index  {rows[0]['camera_index']:.4f}")
        print_fields(
            {"forecast      ": f"{rows[0]['forecast']:.2f} ({meaning}, as a mean over the chart)"}
        )


def _cameras_of(args: Namespace) -> dict[str, Spectra]:
    names = list(map(short_name, args.files))
    names = names if len(set(names)) == len(names) else args.files
    found = [
        camera
        for item, name in enumerate(names)
        for camera in _split(spectra_of(args, "files", "observer", item), name)
    ]
    return by_label(found)


def _split(curves: Spectra, name: str) -> list[tuple[str, Spectra]]:
    """Curves named "Canon R", "Canon G", "Canon B", "Nikon R" and so on are many cameras."""
    models = [one[:-2] for one in curves.names[::3]]
    in_threes = [f"{model} {channel}" for model in models for channel in "RGB"]
    if len(models) < 2 or list(curves.names) != in_threes:
        return [(name, curves)]
    return [(model, curves[3 * i : 3 * i + 3]) for i, model in enumerate(models)]


def _with_bar(items: list[_Item]) -> Iterable[_Item]:
    if not sys.stderr.isatty():
        return items
    from tqdm import tqdm

    return tqdm(items, leave=False, delay=0.5)


def _draw(args: Namespace, rows: Rows, key: str, limits: dict[str, str], title: str) -> None:
    if args.plot is None:
        return
    names = {
        "forecast": f"real surfaces: the {DELTA}E that {100 * args.share:g}% stay within"
    } | limits
    columns = {name: [row[column] for row in rows] for column, name in names.items()}
    save_figure(figure_of_ranking([row[key] for row in rows], columns, title), args.plot)
