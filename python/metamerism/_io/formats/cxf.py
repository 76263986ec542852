"""CxF3 (ISO 17972)."""

from xml.etree.ElementTree import Element

import numpy as np

from ..reading import NoSpectraError, Reading, joined
from ..text.numbers import strict_numbers

_KINDS = ("ReflectanceSpectrum", "TransmittanceSpectrum", "EmissiveSpectrum")


def read_cxf(root: Element) -> Reading:
    ranges = {
        spec.get("Id"): spec.find(".//WavelengthRange") for spec in root.iter("ColorSpecification")
    }
    readings = []
    for item in root.iter("Object"):
        spectra = [element for element in item.iterfind("ColorValues/*") if element.tag in _KINDS]
        for spectrum in spectra:
            name, key = item.get("Name") or item.get("Id") or "", spectrum.get("ColorSpecification")
            grid = ranges.get(key)
            if grid is None:
                raise ValueError(
                    f"object {name!r} refers to no ColorSpecification with a WavelengthRange"
                )
            start, step = strict_numbers(
                [
                    spectrum.get("StartWL") or grid.get("StartWL", "missing"),
                    grid.get("Increment", "missing"),
                ],
                f"in the wavelengths of {name!r}",
            )
            values = strict_numbers((spectrum.text or "").split(), f"in object {name!r}")
            if len(values) < 2:
                raise ValueError(f"object {name!r} has fewer than two values")
            label = f"{name} {spectrum.get('Name') or key}" if len(spectra) > 1 else name
            readings.append(
                Reading("CxF3", start + step * np.arange(len(values)), values[:, None], [label])
            )
    if not readings:
        raise NoSpectraError("it is CxF but holds no spectra, only colours")
    return joined(readings, "objects", one_scale=True)
