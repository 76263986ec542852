"""IES TM-27-14 (.spdx)."""

from xml.etree.ElementTree import Element

from ..declarations import label_of_notes
from ..reading import Reading, Table
from ..text.decimal_mark import decimal_mark
from ..text.numbers import strict_numbers


def read_tm27(root: Element) -> Reading:
    points = list(root.iter("SpectralData"))
    rows = [[point.get("wavelength", "missing"), (point.text or "").strip()] for point in points]
    mark = decimal_mark(rows[:: 1 + len(rows) // 400])
    wavelengths = strict_numbers([row[0] for row in rows], "as a wavelength", mark)
    values = strict_numbers([row[1] for row in rows], "in SpectralData", mark)
    name = (root.findtext("Header/Description") or "").strip()
    label = label_of_notes([root.findtext(".//SpectralQuantity") or ""])
    return Reading("IES TM-27-14", [Table.of(wavelengths, values[:, None], [name], label)])
