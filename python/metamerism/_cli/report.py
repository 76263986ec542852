"""Printing results."""

import decimal
import json
import math
from collections.abc import Mapping

from .._body import Body


def print_fields(fields: Mapping[str, str]) -> None:
    for name, value in fields.items():
        print(f"{name:11}{value}")


def print_body(body: Body, as_json: bool, with_index: bool) -> None:
    lower, upper = body.volume_bounds
    if as_json:
        values = {
            "volume": body.volume,
            "volume_bounds": [
                lower,
                upper if math.isfinite(upper) else None,
            ],  # JSON has no infinity
            "dimension": body.dimension,
            "centroid": body.centroid.tolist(),
            "index": body.index,
        }
        print(json.dumps(values))
        return
    exact = lower == upper
    digits = 12 if exact else 10 if upper < 1.001 * lower else 6
    low = _rounded(lower, digits, decimal.ROUND_FLOOR)
    high = _rounded(upper, digits, decimal.ROUND_CEILING)
    print_fields(
        {
            "volume": f"{body.volume:.{digits}g}",
            "bounds": "exact" if exact else f"{low} to {high}",
            "dimension": str(body.dimension),
            "centroid": " ".join(f"{value:.6g}" for value in body.centroid),
            **({"index": f"{body.index:.6g}"} if with_index else {}),
        }
    )


def _rounded(value: float, digits: int, rounding: str) -> str:
    """A bound is still a bound after it is rounded outward."""
    return f"{float(decimal.Context(digits, rounding).create_decimal(value)):.{digits}g}"
