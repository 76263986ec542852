"""Finds the curves of a table that are not spectra.

A title is never enough: the numbers must agree, or the layout must be an instrument's own.
"""

import itertools
import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from .._base.arrays import Floats
from .declarations import labels_of_titles
from .reading import Label, Quantity, Table

_UNIT = r"\W*(%|[(\[].*[)\]])?"
_SPREAD = re.compile(
    r"(?P<of>.*?)[\W_]*(?<![a-z])(?:(?P<plain>st(andar)?d?[\W_]*(dev(iation)?|err(or)?)|s\.d)"
    rf"|r?sd|std|sem|cv|err(or)?|uncertainty|\u03c3)[\W_]*\d*{_UNIT}",
    re.IGNORECASE,
)
_MEAN = re.compile(r"mean|average|avg", re.IGNORECASE)
_BANDWIDTH = re.compile(
    rf"(spectral\W)?(band.?(width|pass)|fwhm|slit(.?width)?|sbw|resolution)(_nm)?{_UNIT}",
    re.IGNORECASE,
)
_RAW = re.compile(r"(dark|ref|reference|sample|scope|raw|target)( spectrum)?\W*", re.IGNORECASE)
_COUNTER = re.compile(r"\W*(pixel|index|idx|channel|band|row|no|n|i|unnamed: 0)?\W*", re.IGNORECASE)
_TOTAL = re.compile(r"\W*(grand )?(total|sum)s?\W*", re.IGNORECASE)
_MOST_PERCENT = 200  # larger values are not a reflectance on any scale
_SMALL_SPREAD = 0.1  # of the curve that it describes
_MOST_RAW_CURVES = 4  # dark, reference, sample, and the result


def screened(table: Table, titles: Sequence[str], notes: Label) -> Table:
    """The table with labels from the curves' titles, and its other curves marked as left out."""
    reasons = _spreads_and_bandwidths(table.values, titles) | _counter(table.values, titles)
    table = replace(table, labels=labels_of_titles(titles, notes, reasons))
    return without_raw_readings(table.leaving_out(reasons) if len(reasons) < len(titles) else table)


def without_raw_readings(table: Table) -> Table:
    kept = (curve for curve, label in enumerate(table.labels) if not label.left_out)
    curves = list(itertools.islice(kept, _MOST_RAW_CURVES + 1))
    raw = _raw_readings(table, curves) if len(curves) <= _MOST_RAW_CURVES else []
    return table.leaving_out(dict.fromkeys(raw, "a spectrometer's raw reading"))


def _spreads_and_bandwidths(values: Floats, titles: Sequence[str]) -> dict[int, str]:
    stems = {title.rstrip("0123456789") for title in titles}  # few, even in a large library
    if not any(_SPREAD.fullmatch(stem) or _BANDWIDTH.fullmatch(stem) for stem in stems):
        return {}
    spreads = [_SPREAD.fullmatch(title) for title in titles]
    measured = [curve for curve, found in enumerate(spreads) if not found]
    reasons = {}
    for curve, found in enumerate(spreads):
        numbers = np.nan_to_num(values[:, curve])
        if _BANDWIDTH.fullmatch(titles[curve]) and numbers.min() > 0.1 * numbers.max():
            reasons[curve] = "a bandwidth"  # which, unlike a band-pass filter, is nowhere near 0
        elif found and numbers.min() >= 0:
            # The curve that it describes: the one that it names, or else the nearest before it.
            stem = found["of"].casefold()
            named = [other for other in measured if stem and stem in titles[other].casefold()]
            before = [other for other in measured if other < curve] or measured
            for other in named[:1] or (before[-1:] if found["plain"] or not stem else []):
                mean = np.abs(np.nan_to_num(values[:, other]))
                clear = found["plain"] or _MEAN.search(titles[other])
                below = (numbers <= mean).mean() > 0.8 or numbers.sum() < 0.5 * mean.sum()
                if (clear and below) or numbers.sum() < _SMALL_SPREAD * mean.sum():
                    reasons[curve] = "a standard deviation or the like"
    return reasons


def _counter(values: Floats, titles: Sequence[str]) -> dict[int, str]:
    first = values[:, 0]
    counts = len(first) > 5 and first[0] in (0, 1) and (np.diff(first) == 1).all()
    return {0: "a count of the rows"} if counts and _COUNTER.fullmatch(titles[0]) else {}


def _raw_readings(table: Table, curves: list[int]) -> list[int]:
    """The dark, reference and sample readings beside the one curve worked out from them."""
    values = np.nan_to_num(table.values[:, curves]).T
    in_counts = [table.labels[curve].quantity is Quantity.COUNTS for curve in curves]
    titled = [bool(_RAW.fullmatch(table.names[curve])) for curve in curves]
    for raw in (in_counts, titled):
        large = raw is in_counts or values[raw].max(initial=0) > _MOST_PERCENT
        if sum(raw) == len(curves) - 1 > 1 and large:
            return list(itertools.compress(curves, raw))
    # Untitled, the last curve must be (sample - dark) / (reference - dark) of the others.
    if len(curves) < 3 or values[:-1].max() <= 2 or not np.ptp(values[-1]):
        return []
    for sample, reference, *dark in itertools.permutations(values[:-1]):
        ratio = (sample - sum(dark)) / (reference - sum(dark))
        # With no dark reading, a fraction could as well be a tile beside a light and their product.
        for scale in (100, 1) if dark else (100,):
            agree = np.isclose(scale * ratio, values[-1], rtol=2e-3, atol=1e-4 * scale)
            if agree.mean() > 0.9 and np.ptp(reference):
                return curves[:-1]
    return []


def without_total(table: Table) -> Table:
    """A spreadsheet's last row may be the sum of the others, and too high for a real mixture."""
    if len(table.names) < 3 or not _TOTAL.fullmatch(table.names[-1]):
        return table
    others, last = np.nan_to_num(table.values[:, :-1]), np.nan_to_num(table.values[:, -1])
    white = 1 if others.max() <= 2 else 100
    summed = np.allclose(others.sum(axis=1), last, rtol=0.01, atol=0.01 * white)
    too_high = last.max() > 1.05 * white
    return table.leaving_out({-1: "the sum of the rows above"} if summed and too_high else {})
