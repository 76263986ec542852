"""What every format's reader returns, and the rules that they share.

A reader returns all the curves of a file, each with a `Label`. It drops none and scales none: that
is done afterwards, in choice.py and scale.py, where the user's options come first.
"""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from enum import Enum
from typing import Literal, NamedTuple, Self, TypeAlias

import numpy as np

from .._base.arrays import Floats

MAX_BYTES = 256 * 2**20
TOO_LARGE_UNPACKED = "it unpacks to more than the limit of 256 MB"
VISIBLE = (380, 780)
ALWAYS_MEASURED = (400, 700)
SEEN = (360, 830)  # by any of the CIE's observers
LEAST_NM = 100  # smaller numbers are not wavelengths in nm

Layout: TypeAlias = Literal["rows", "columns"]
GIVE_LAYOUT = 'give layout="rows" or "columns" (--layout)'
GIVE_WAVELENGTHS = "give wavelengths= (--wavelengths FIRST:LAST:STEP)"


class NoSpectraError(ValueError):
    """Nothing that looks like a spectrum was found, as opposed to a faulty one."""


class OwnWavelengthsError(ValueError):
    """Wavelengths were given for a file that has others."""


class RefusedError(ValueError):
    """Our own complaint, among the many kinds that a format's library raises."""


class Hints(NamedTuple):
    """What the user says of a file's arrangement."""

    wavelengths: Floats | None = None
    layout: Layout | None = None


class Quantity(Enum):
    REFLECTANCE = "reflectance or transmittance"
    LIGHT = "the power of a light"
    SENSITIVITY = "sensitivities"
    COUNTS = "counts"
    ABSORBANCE = "absorbance or optical density"
    ABSORPTANCE = "absorptance"
    KUBELKA_MUNK = "K/S"


class Label(NamedTuple):
    """What a file shows of a curve, besides its name."""

    scale: float | None = None  # the value of a perfect reflector, if it is declared
    quantity: Quantity | None = None
    unsure: bool = False  # the title that gives the quantity could also be a sample's name
    part: int = 0  # its sheet, table or variable; a scale is judged for each part as a whole
    left_out: str = ""  # what it is, if it is not a spectrum


@dataclass(frozen=True)
class Table:
    """Curves on the same wavelengths, in the file's order, with NaN for blanks."""

    wavelengths: Floats
    values: Floats  # (q, k)
    names: Sequence[str]  # "" where the file gives none
    labels: Sequence[Label]
    origin: str = ""  # how it would come to have other wavelengths than the table before it

    @classmethod
    def of(
        cls, wavelengths: Floats, values: Floats, names: Sequence[str], label: Label = Label()
    ) -> Self:
        return cls(wavelengths, values, names, [label] * len(names))

    def leaving_out(self, reasons: dict[int, str]) -> Self:
        labels = list(self.labels)
        for curve, reason in reasons.items():
            labels[curve] = labels[curve]._replace(left_out=reason)
        return replace(self, labels=labels)

    def left_out_as(self, reason: str) -> Self:
        return self.leaving_out(dict.fromkeys(range(len(self.names)), reason))

    def prefixed(self, prefix: str) -> Self:
        return replace(self, names=[f"{prefix} {name}".strip() for name in self.names])


@dataclass(frozen=True)
class Reading:
    format: str
    tables: Sequence[Table]
    doubts: Sequence[str] = ()  # each names a choice that was made, and how to overrule it
    holds_wavelengths: bool = True
    scale_doubt: str = ""  # one more, if it is read as reflectances and no scale is given
    faults: Sequence[str] = ()  # of sheets or samples; only a curve selected by name gets past them


@contextmanager
def noting_faults(faults: list[str]) -> Iterator[None]:
    """Around the reading of one sample, so that the others can still be selected."""
    try:
        yield
    except ValueError as error:
        faults.append(str(error))


def joined(tables: Iterable[Table], one_scale: bool = False) -> list[Table]:
    """One table for each set of wavelengths.

    `one_scale` is for tables that were written together, so that a dark one is no sign of
    fractions. Otherwise each stays a part of its own.
    """
    groups: dict[bytes, list[Table]] = {}
    for table in tables:
        groups.setdefault(table.wavelengths.tobytes(), []).append(table)
    return [_side_by_side(group, one_scale) for group in groups.values()]


def _side_by_side(tables: list[Table], one_scale: bool) -> Table:
    if len(tables) == 1:
        return tables[0]
    labels: list[Label] = []
    for table in tables:
        shift = 0 if one_scale else len(labels)
        moved = {label: label._replace(part=label.part + shift) for label in set(table.labels)}
        labels += map(moved.__getitem__, table.labels)
    names = [name for table in tables for name in table.names]
    values = np.hstack([table.values for table in tables])
    return replace(tables[0], values=values, names=names, labels=labels)


def in_nm(wavelengths: Floats) -> Floats:
    low, high = wavelengths.min(initial=np.inf), wavelengths.max(initial=0)
    micrometres = 0.1 <= low < 1 and high < LEAST_NM
    return np.round(1000 * wavelengths, 9) if micrometres else wavelengths


def is_monotonic(numbers: Floats) -> bool:
    steps = np.diff(numbers)
    return len(numbers) > 1 and bool((steps > 0).all() or (steps < 0).all())


def look_like_wavelengths(numbers: Floats, micrometres: bool = False) -> bool:
    """In nm, or in micrometres if the steps are even or `micrometres` says to expect them."""
    if not is_monotonic(numbers):
        return False
    if numbers.min() >= LEAST_NM:
        return bool(numbers.max() < 1e6)
    steps = np.diff(numbers)
    even = len(numbers) > 4 and np.ptp(steps) < 0.05 * abs(steps[0])
    return in_nm(numbers) is not numbers and bool(micrometres or (even and numbers.min() >= 0.19))


def is_in_rows(numbers: Floats, hints: Hints) -> bool:
    """Whether a bare table of numbers has a spectrum in each row, by the wavelengths given."""
    shape = " by ".join(map(str, numbers.shape))
    if hints.wavelengths is None:
        raise NoSpectraError(
            f"its {shape} numbers come with no wavelengths; add them to the file, or "
            f"{GIVE_WAVELENGTHS}"
        )
    lengths = {"columns": numbers.shape[0], "rows": numbers.shape[1]}
    fitting = [
        layout
        for layout, length in lengths.items()
        if length == len(hints.wavelengths) and hints.layout in (None, layout)
    ]
    if not fitting:
        raise ValueError(
            f"{len(hints.wavelengths)} wavelengths were given, but it holds {shape} numbers"
            + (f" with the spectra in {hints.layout}" if hints.layout else "")
        )
    if len(fitting) > 1:
        raise ValueError(
            f"its {shape} numbers could be spectra in rows or in columns; {GIVE_LAYOUT}"
        )
    return fitting == ["rows"]


def check_given_wavelengths(given: Floats, owns: Iterable[Floats], rtol: float) -> None:
    """Those given must be, in any order and to within `rtol`, one of the file's own sets."""
    wanted = np.sort(in_nm(given))
    for own in owns:
        if len(own) == len(wanted) and np.allclose(np.sort(in_nm(own)), wanted, rtol=rtol):
            return
    raise OwnWavelengthsError(
        "it has wavelengths of its own, which differ from those given; leave out wavelengths= "
        "(--wavelengths)"
    )
