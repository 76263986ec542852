"""Finds the curves of a table that are not spectra.

A title is never enough: the numbers must agree, or the layout must be an instrument's own.

So "White,Dark,Grey" is three spectra. These are left out:

- A standard deviation or the like, by its title and values below those of the curve it describes.
- A bandwidth, by its title and values that are nowhere near 0.
- Dark, reference and sample readings, if the last curve is worked out from them, if they are counts
  beside a curve that is not, or if they have the titles of Ocean Optics or Spectral Evolution.
- A luminance or a colour temperature, by its title and the same value on every row.
- A count of the rows, under no title or one such as "index".
- A last row named "total", if it is the sum of the others and higher than white.
"""

import bisect
import itertools
import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from .._base.arrays import Floats
from .declarations import labels_of_titles
from .reading import Label, Quantity, Table

RAW_READING = "a spectrometer's raw reading"
_UNIT = r"\W*(%|[(\[].*[)\]])?"
_SPREAD = re.compile(
    r"(?<![a-z])(?:(?P<plain>st(andar)?d?[\W_]*(dev(iation)?|err(or)?)|s\.d)"
    r"|r?sd|std|sem|cv|err(or)?|uncertainty|\u03c3|(?P<rare>se|sigma|\u00b1|\+/-))(?![a-z])",
    re.IGNORECASE,
)
_MEAN = re.compile(
    r".*(mean|average|avg)|%? ?([rt]|value|refl[a-z]*|trans[a-z]*)\W*$", re.IGNORECASE
)
_BANDWIDTH = re.compile(
    rf"(spectral\W)?(band.?(width|pass)|fwhm|slit(.?width)?|sbw|resolution)([_ /][nu]m)?{_UNIT}",
    re.IGNORECASE,
)
_RAW = re.compile(
    r"(dark|ref|reference|sample|scope|raw|target)[\W_]*(spectrum|counts?|signal)?\W*",
    re.IGNORECASE,
)
_OCEAN_OPTICS = (["D", "S", "P"], ["D", "R", "S", "P"])  # dark, reference, sample and processed
_SPECTRAL_EVOLUTION = re.compile(r".*\b(DN|Counts|Rad\.|Irrad\.) \((Ref\.|Target)\)")
_SETTING = re.compile(
    r"\W*((il)?luminance|lux|[el]v|cct|tcp|(colou?r[ _])?temp(erature)?|cri|ra|duv"
    rf"|(exposure|integration)([ _]?time)?)([_ ](k|lx|m?s|cd.*))?{_UNIT}"
    r"|.*[(\[](lx|lux|cd/m.*)[)\]]",
    re.IGNORECASE,
)
_CHROMATICITIES = ("x", "y", "u'", "v'")
_COUNTER = re.compile(
    r"\W*(pixel|index|idx?|channel|band|row|no|n|i|unnamed: 0)?\W*", re.IGNORECASE
)
_WORD = re.compile(r"[^\W_]+")
_TOTAL = re.compile(r"\W*(grand )?(total|sum)s?\W*", re.IGNORECASE)
_MOST_PERCENT = 200  # larger values are not a reflectance on any scale
_FURTHEST = 100  # curves between a mean and its standard deviation
_SMALL = 0.1  # of a curve's size
_MOSTLY = 0.9  # of its values; the rest may be noise
_ROUNDING = 2e-3  # of a ratio, as an instrument writes it
_MOST_RAW_CURVES = 4  # dark, reference, sample, and the result


def screened(table: Table, titles: Sequence[str], notes: Label) -> Table:
    """The table with labels from the curves' titles, and its other curves marked as left out."""
    reasons = _spreads_and_bandwidths(table.values, titles) | _counter(table.values, titles)
    reasons |= _constants(table.values, titles)
    reasons |= {
        curve: RAW_READING
        for curve, title in enumerate(titles)
        if title.endswith(")") and _SPECTRAL_EVOLUTION.fullmatch(title)
    }
    table = replace(table, labels=labels_of_titles(titles, notes, reasons))
    return without_raw_readings(table.leaving_out(reasons) if len(reasons) < len(titles) else table)


def without_raw_readings(table: Table) -> Table:
    """A spectrometer's dark, reference and sample readings, beside the one curve made from them."""
    kept = (curve for curve, label in enumerate(table.labels) if not label.left_out)
    curves = list(itertools.islice(kept, _MOST_RAW_CURVES + 1))
    if not 2 < len(curves) <= _MOST_RAW_CURVES:
        return table
    values, labels = np.nan_to_num(table.values[:, curves]).T, list(table.labels)
    raw = [labels[curve].quantity is Quantity.COUNTS for curve in curves]
    titled = [bool(_RAW.fullmatch(table.names[curve])) for curve in curves]
    if _is_ratio(values, labels[curves[-1]]):
        raw = [curve != curves[-1] for curve in curves]
        labels[curves[-1]] = labels[curves[-1]]._replace(quantity=Quantity.REFLECTANCE)
    elif [table.names[curve] for curve in curves] in _OCEAN_OPTICS:
        raw = [curve != curves[-1] for curve in curves]
    elif raw.count(False) != 1 and values[titled].max(initial=0) > _MOST_PERCENT:
        has_dark = any(table.names[curve].casefold().startswith("dark") for curve in curves)
        raw = titled if has_dark else raw
    reasons = dict.fromkeys(itertools.compress(curves, raw), RAW_READING)
    return replace(table, labels=labels).leaving_out(reasons if raw.count(False) == 1 else {})


def _is_ratio(values: Floats, last: Label) -> bool:
    """Whether the last curve is (sample - dark) / (reference - dark) of the others."""
    # Without a dark reading, a fraction could be a tile beside a light and their product.
    fractions = len(values) == _MOST_RAW_CURVES or last.quantity is Quantity.REFLECTANCE
    for sample, reference, *dark in itertools.permutations(values[:-1]):
        ratio = (sample - sum(dark)) / (reference - sum(dark))
        for scale in (100, 1) if fractions else (100,):
            agree = np.isclose(ratio, values[-1] / scale, rtol=_ROUNDING, atol=_ROUNDING / 20)
            if agree.mean() > _MOSTLY and np.ptp(reference) and np.ptp(values[-1]):
                return True
    return False


def _spreads_and_bandwidths(values: Floats, titles: Sequence[str]) -> dict[int, str]:
    stems = {title.rstrip("0123456789") for title in titles}  # few, even in a large library
    if not any(_SPREAD.search(stem) or _BANDWIDTH.fullmatch(stem) for stem in stems):
        return {}
    spreads = [_SPREAD.search(title) for title in titles]
    measured = [curve for curve, found in enumerate(spreads) if not found]
    reasons = {}
    for curve, found in enumerate(spreads):
        numbers = np.nan_to_num(values[:, curve])
        if _BANDWIDTH.fullmatch(titles[curve]) and numbers.min() > _SMALL * numbers.max():
            reasons[curve] = "a bandwidth"  # which, unlike a band-pass filter, is nowhere near 0
        elif found and numbers.min() >= 0:
            other = _described(titles, curve, found, measured)
            mean = np.zeros(1) if other is None else np.abs(np.nan_to_num(values[:, other]))
            clear = other is not None and (found["plain"] or _MEAN.match(titles[other]))
            below = (numbers <= mean).mean() > _MOSTLY or numbers.sum() < mean.sum() / 2
            small = numbers.sum() < _SMALL * mean.sum() and not found["rare"]
            if small or (clear and below):
                reasons[curve] = "a standard deviation or the like"
    return reasons


def _described(
    titles: Sequence[str], curve: int, found: re.Match[str], measured: list[int]
) -> int | None:
    """The curve that a title such as "red_sd" names, or for a bare "sd" the nearest before it."""
    rest = re.sub(r"[(\[].*[)\]]", "", titles[curve].replace(found[0], " ", 1)).casefold()
    words = set(_WORD.findall(rest))
    place = bisect.bisect(measured, curve)
    near = measured[max(0, place - _FURTHEST) : place][::-1] + measured[place : place + 1]
    named = (c for c in near if words and words <= {*_WORD.findall(titles[c].casefold())})
    bare = found["plain"] or all(map(str.isdigit, words))
    return next(named, near[0] if bare and near else None)


def _counter(values: Floats, titles: Sequence[str]) -> dict[int, str]:
    first = values[:, 0]
    counts = len(first) > 5 and first[0] in (0, 1) and (np.diff(first) == 1).all()
    return {0: "a count of the rows"} if counts and _COUNTER.fullmatch(titles[0]) else {}


def _constants(values: Floats, titles: Sequence[str]) -> dict[int, str]:
    """A luminance or a colour temperature, repeated on every row."""
    ends_agree = np.flatnonzero(values[0] == values[-1]).tolist()
    flat = [curve for curve in ends_agree if (values[:, curve] == values[0, curve]).all()]
    settings = [curve for curve in flat if _SETTING.fullmatch(titles[curve].strip())]
    beside = [curve for curve in flat if settings and titles[curve].strip() in _CHROMATICITIES]
    return dict.fromkeys(settings + beside, "one figure, repeated")


def without_total(table: Table) -> Table:
    """A spreadsheet's last row may be the sum of the others, and too high for a real mixture."""
    if len(table.names) < 3 or not _TOTAL.fullmatch(table.names[-1]):
        return table
    others, last = np.nan_to_num(table.values[:, :-1]), np.nan_to_num(table.values[:, -1])
    white = 1 if others.max() <= 2 else 100
    summed = np.allclose(others.sum(axis=1), last, rtol=0.01, atol=0.01 * white)
    too_high = last.max() > 1.05 * white
    return table.leaving_out({-1: "the sum of the rows above"} if summed and too_high else {})
