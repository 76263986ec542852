"""The JSON of DCamProf, for a camera's sensitivities or for one spectrum."""

from typing import Any

import numpy as np

from ..._base.arrays import Floats
from ..reading import Label, Quantity, Reading, Table
from ..text.numbers import strict_numbers

_CHANNELS = ("red", "green", "blue")


def read_dcamprof(document: dict[str, Any]) -> Reading:
    names: list[str]
    if "ssf_bands" in document:
        bands, keys = "ssf_bands", [f"{channel}_ssf" for channel in _CHANNELS]
        names, label = list(_CHANNELS), Label(quantity=Quantity.SENSITIVITY)
    else:
        bands, keys, names = "bands", ["spectrum"], [str(document.get("name", ""))]
        given = [str(document["scale"])] if "scale" in document else []
        label = Label(*strict_numbers(given, "as its scale").tolist())
    curves = [_numbers(document, key) for key in keys]
    wavelengths = _numbers(document, bands)
    count = len(wavelengths)
    ranged = count == 3 and wavelengths[2] < wavelengths[1]  # [start, end, step]
    if ranged:
        start, end, step = wavelengths
        count = (end - start) / step + 1
    for key, curve in zip(keys, curves, strict=True):
        if not np.isclose(len(curve), count):
            raise ValueError(f"its {key} has {len(curve)} values for {count:g} {bands}")
    if ranged:
        wavelengths = start + step * np.arange(len(curves[0]))
    return Reading("DCamProf JSON", [Table.of(wavelengths, np.column_stack(curves), names, label)])


def _numbers(document: dict[str, Any], key: str) -> Floats:
    if not isinstance(document.get(key), list):
        raise ValueError(f"it is DCamProf JSON, but has no list of numbers under {key!r}")
    return strict_numbers(list(map(str, document[key])), f"in {key}")
