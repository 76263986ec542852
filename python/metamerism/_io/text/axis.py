"""The wavelengths of a table, and what their title says of them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from ..._base.arrays import Floats
from ..._spectral.spectra import OTHER_UNITS
from ..reading import in_nm

WAVELENGTH = re.compile(
    r"wave(?!.?num)|lambda|\u03bb|wellenl|longueur|^\W*(wl|nm)\b", re.IGNORECASE
)
_X_UNIT = r"x\W*units?"
_LEAD = rf"(?:wave\w*|lambda|\u03bb|wl|frequency|{_X_UNIT})\W*(?:in\W+)?"
_OTHER_UNIT = re.compile(
    rf"\W*(?:{_LEAD})*(?:"
    rf"(?P<angstroms>[a\u00e5]ngstr|\u00e5\b|{_LEAD}a\W*$)|"
    r"(?P<wavenumbers>wave.?number|1/cm|cm\W*[-\u2212\u207b][1\u00b9]))",
    re.IGNORECASE,
)
_PIXELS = re.compile(r"pixels?\W*$", re.IGNORECASE)


@dataclass(frozen=True)
class Axis:
    """A run of wavelengths, and its first cell's place among the grid's rows and columns."""

    numbers: Floats
    row: int
    column: int

    def merit(self) -> float:
        """Real wavelengths are many, span the visible, and are seldom in micrometres."""
        nm = in_nm(self.numbers)
        span = max(min(nm.max(), 780) - max(nm.min(), 380), 0) + 1
        return float(span * min(len(nm), 1000) * (1 if nm is self.numbers else 0.2))

    def rivals(self, across: "Axis") -> bool:
        """Whether a row of wavelengths that heads this column is about as likely."""
        return across.row < self.row and 0.5 < self.merit() / across.merit() < 2


def is_corner(first: float, second: float) -> bool:
    """A matrix of nothing but numbers has 0 where its two axes meet."""
    return first <= 1 and second >= 100


def is_other_axis(title: str) -> bool:
    return bool(_OTHER_UNIT.match(title) or _PIXELS.match(title))


def refuse_other_units(title: str, notes: Sequence[str]) -> None:
    """Angstroms and wavenumbers can fall between 380 and 780, and would pass for nm."""
    if re.search(r"\bnm\b", title):
        return
    if _PIXELS.match(title):
        raise ValueError("it has pixel numbers in place of wavelengths; export it with those in nm")
    declarations = [note for note in notes if re.match(rf"\W*{_X_UNIT}", note, re.IGNORECASE)]
    for text in (title, *declarations):
        if (found := _OTHER_UNIT.match(text)) and found.lastgroup:
            unit = found.lastgroup
            raise ValueError(
                f"it has {unit} ({text.strip()[:40]!r}) in place of nm; {OTHER_UNITS[unit].mend}, "
                "and change that title"
            )
