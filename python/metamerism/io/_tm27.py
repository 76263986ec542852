"""IES TM-27-14 (.spdx)."""

from xml.etree.ElementTree import Element

from ._numbers import strict_numbers
from ._reading import Reading


def read_tm27(root: Element) -> Reading:
    points = list(root.iter("SpectralData"))
    wavelengths = strict_numbers(
        [point.get("wavelength", "missing") for point in points], "as a wavelength"
    )
    values = strict_numbers([point.text or "" for point in points], "in SpectralData")
    name = (root.findtext("Header/Description") or "").strip()
    return Reading("IES TM-27-14", wavelengths, values[:, None], [name])
