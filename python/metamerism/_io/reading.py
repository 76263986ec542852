"""What every format's reader returns, and the rules that they share."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from .._base.arrays import Floats
from .._spectral.spectra import Spectra

MAX_BYTES = 256 * 2**20


class NoSpectraError(ValueError):
    """Nothing that looks like a spectrum was found, as opposed to a faulty one."""


@dataclass(frozen=True)
class Reading:
    """Curves as a file holds them: in its order, with NaN for blanks."""

    format: str
    wavelengths: Floats
    values: Floats  # (q, k)
    names: Sequence[str]  # "" where the file gives none
    scale: float | None = None  # the value of a perfect reflector, if the file declares it
    holds_wavelengths: bool = True
    objection: str | None = None  # why these are not to be read as reflectances
    parts: tuple["Reading", ...] = ()  # the sheets or tables joined here, each with its own scale

    def spectra(self) -> Spectra:
        wavelengths, values = in_nm(self.wavelengths), self.values
        if values.size == 0:
            raise NoSpectraError("it holds no spectra")
        if len(wavelengths) > 1 and wavelengths[0] > wavelengths[-1]:
            wavelengths, values = wavelengths[::-1], values[::-1]
        names = [name or str(i) for i, name in enumerate(self.names, 1)]
        blank = np.isnan(values)
        if np.fmin.reduce(values, axis=None) <= -999:  # the usual marks for a missing value
            blank |= np.isin(values, (-999, -9999, -99999)) | (values < -1e30)
        if blank.any():
            at_an_end = (
                np.logical_and.accumulate(blank) | np.logical_and.accumulate(blank[::-1])[::-1]
            )
            if blank.all(axis=0).any():
                raise ValueError(f"spectrum {names[blank.all(axis=0).argmax()]!r} has no values")
            if (blank != at_an_end).any():
                row, column = np.argwhere(blank != at_an_end)[0]
                raise ValueError(
                    f"spectrum {names[column]!r} has no value at {wavelengths[row]:g} nm; only "
                    "blanks at the ends of a curve count as 0, so fill it in or remove that "
                    "wavelength"
                )
            values = np.where(blank, 0, values)
        return Spectra(wavelengths, values, names)


def in_nm(wavelengths: Floats) -> Floats:
    micrometres = wavelengths.size > 0 and 0.1 <= wavelengths.min() < 1 and wavelengths.max() < 100
    return np.round(1000 * wavelengths, 9) if micrometres else wavelengths


def is_monotonic(numbers: Floats) -> bool:
    steps = np.diff(numbers)
    return len(numbers) > 1 and bool((steps > 0).all() or (steps < 0).all())


def look_like_wavelengths(numbers: Floats, micrometres: bool = False) -> bool:
    """In nm, or in micrometres if the steps are even or `micrometres` says to expect them."""
    if not is_monotonic(numbers):
        return False
    if numbers.min() >= 100:
        return bool(numbers.max() < 1e6)
    steps = np.diff(numbers)
    even = len(numbers) > 4 and np.ptp(steps) < 0.05 * abs(steps[0])
    return in_nm(numbers) is not numbers and bool(micrometres or (even and numbers.min() >= 0.19))


def joined(readings: Sequence[Reading], kind: str, one_scale: bool = False) -> Reading:
    """Several parts of one file as one table.

    `one_scale` is for parts that were written together, so that a dark one is no sign of fractions.
    """
    first = readings[0]
    if len(readings) == 1:
        return first
    for other in readings:
        if not np.array_equal(other.wavelengths, first.wavelengths):
            ranges = " and ".join(
                f"{len(part.wavelengths)} from {part.wavelengths[0]:g} to {part.wavelengths[-1]:g}"
                for part in (first, other)
            )
            raise ValueError(
                f"its {kind} have different wavelengths ({ranges}); save each kind to its own file"
            )
    parts = tuple(part for reading in readings for part in reading.parts or [reading])
    one_scale = one_scale and all(part.scale == first.scale for part in parts)
    return replace(
        first,
        values=np.hstack([part.values for part in readings]),
        objection=next((part.objection for part in readings if part.objection), None),
        names=[name for part in readings for name in part.names],
        parts=() if one_scale else parts,
    )


def along(wavelengths: Floats | None, numbers: Floats) -> tuple[Floats, Floats]:
    """The given wavelengths, and a bare table of numbers turned to have a row for each."""
    shape = " by ".join(map(str, numbers.shape))
    if wavelengths is None:
        raise NoSpectraError(
            f"its {shape} numbers come with no wavelengths; add them to the file, or use "
            "read_spectra(path, wavelengths=...)"
        )
    if len(wavelengths) not in numbers.shape:
        raise ValueError(f"{len(wavelengths)} wavelengths were given, but it holds {shape} numbers")
    if numbers.shape[0] == numbers.shape[1]:
        raise ValueError(
            f"its {shape} numbers could be spectra in rows or in columns; add the wavelengths to "
            "the file"
        )
    return wavelengths, numbers if len(numbers) == len(wavelengths) else numbers.T
