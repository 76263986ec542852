"""The forecast's flags, and the forecast beside a body."""

from argparse import ArgumentParser, Namespace
from typing import Any

import numpy as np

from .._base.doubts import warn
from .._pair.mismatch import Mismatch
from .._results.forecast import Forecast
from .._spectral.spectra import Spectra
from .inputs import spectra_of


def add_surfaces(command: ArgumentParser, with_chart: bool = False) -> None:
    add = command.add_argument_group("the forecast of what real surfaces do").add_argument
    add("--surfaces", metavar="FILE", help="measured reflectances to fit; default: 289 built in")
    add("--share", type=float, default=0.95, metavar="S", help="of surfaces to hold; default: 0.95")
    if with_chart:
        add("--chart", default="ces99", metavar="FILE", help="samples to average; default: ces99")


def forecast_options(args: Namespace) -> dict[str, Any]:
    """The keywords for `Mismatch.forecast`."""
    surfaces = None if args.surfaces is None else spectra_of(args, "surfaces", "reflectance")
    return {"surfaces": surfaces, "share": args.share, "threads": args.threads}


def forecast_beside(
    pair: Mismatch, keywords: dict[str, Any], options: dict[str, Any]
) -> Forecast | None:
    """For one colour. A body is still given where the built-in surfaces can say nothing."""
    try:
        found = pair.forecast(**keywords, **options)
    except ValueError as error:
        if options["surfaces"] is not None or "surfaces" not in str(error):
            raise
        warn(f"there is no forecast, as {error}")
        return None
    return found[0] if found.inside.ndim else found


def for_json(value: float | np.ndarray) -> float | None:
    """JSON has no NaN."""
    return float(value) if np.isfinite(value) else None


def delta_e_of(forecast: Forecast | None) -> float | None:
    return None if forecast is None else for_json(forecast.delta_e)


def mean_over(chart: Spectra, values: np.ndarray, whose: str) -> float:
    known = np.isfinite(values)
    if not known.any():
        raise ValueError(f"no sample of the chart has a colour that {whose} allows")
    if not known.all():
        warn(
            f"{np.count_nonzero(~known)} of the chart's {len(chart)} samples are left out of a "
            f"mean, as {whose} allows no such colour (the first is {chart.names[known.argmin()]!r})"
        )
    return float(values[known].mean())
