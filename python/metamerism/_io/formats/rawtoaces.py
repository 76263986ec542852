"""The JSON of rawtoaces, for cameras, lights and training reflectances."""

import json
from typing import Any

import numpy as np

from ..reading import NoSpectraError, Reading, joined
from ..text.numbers import strict_numbers


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    mapping: dict[str, Any] = {}
    for key, value in pairs:
        if mapping.setdefault(key, value) != value:
            raise ValueError(f"the key {key!r} appears twice, with different values")
    return mapping


def read_rawtoaces(text: str) -> Reading:
    try:
        document = json.loads(text, object_pairs_hook=_without_repeats)
    except (json.JSONDecodeError, RecursionError) as error:
        raise ValueError(f"its JSON is damaged or cut short ({error})") from None
    try:
        spectral = document["spectral_data"]
        sets = [(spectral["index"][key], dict(rows)) for key, rows in spectral["data"].items()]
    except (KeyError, TypeError, AttributeError, ValueError):
        sets = []
    if not sets or not all(isinstance(names, list) and rows for names, rows in sets):
        raise NoSpectraError("it is JSON, but lacks the spectral_data.index and .data of rawtoaces")
    scale = 100 if str(spectral.get("units")).casefold() in ("%", "percent") else None
    return joined([_read_set(names, rows, scale) for names, rows in sets], "sets")


def _read_set(names: list[Any], rows: dict[str, Any], scale: float | None) -> Reading:
    values = []
    for key, row in rows.items():
        cells = row if isinstance(row, list) else [row]
        if len(cells) != len(names):
            raise ValueError(f"at {key} nm it has {len(cells)} values for {len(names)} names")
        values.append(strict_numbers(list(map(str, cells)), f"at {key} nm"))
    wavelengths = strict_numbers(list(map(str, rows)), "as a wavelength")
    order = np.argsort(wavelengths)  # JSON keys have no order
    return Reading(
        "rawtoaces JSON", wavelengths[order], np.array(values)[order], list(map(str, names)), scale
    )
