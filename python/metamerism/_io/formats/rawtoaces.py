"""The JSON of rawtoaces, for cameras, lights and training reflectances."""

from typing import Any

import numpy as np

from ..reading import Label, NoSpectraError, Quantity, Reading, Table, joined
from ..text.numbers import strict_numbers


def read_rawtoaces(document: dict[str, Any]) -> Reading:
    try:
        spectral = document["spectral_data"]
        sets = [(spectral["index"][key], dict(rows)) for key, rows in spectral["data"].items()]
    except (KeyError, TypeError, AttributeError, ValueError):
        sets = []
    if not sets or not all(isinstance(names, list) and rows for names, rows in sets):
        raise NoSpectraError("it is JSON, but lacks the spectral_data.index and .data of rawtoaces")
    scale = 100 if str(spectral.get("units")).casefold() in ("%", "percent") else None
    return Reading("rawtoaces JSON", joined(_read_set(names, rows, scale) for names, rows in sets))


def _read_set(names: list[Any], rows: dict[str, Any], scale: float | None) -> Table:
    values = []
    for key, row in rows.items():
        cells = row if isinstance(row, list) else [row]
        if len(cells) != len(names):
            raise ValueError(f"at {key} nm it has {len(cells)} values for {len(names)} names")
        values.append(strict_numbers(list(map(str, cells)), f"at {key} nm"))
    wavelengths = strict_numbers(list(map(str, rows)), "as a wavelength")
    order = np.argsort(wavelengths)  # JSON keys have no order
    label = Label(scale, Quantity.LIGHT if names == ["power"] else None)
    return Table.of(wavelengths[order], np.array(values)[order], list(map(str, names)), label)
