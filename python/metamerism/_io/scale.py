"""Whether reflectances run to 1 or to 100: as the user says, as declared, or by the values.

CxF3 declares fractions, QTX and .ti3 percent, and CGATS may have SPECTRAL_NORM. Cells that Excel
formats as percent hold fractions. With no declaration, the values from 380 to 780 nm decide for a
whole table, sheet or variable. It is an error if they leave doubt, as a lone spike does, or if one
column is in percent and another stays low and declares nothing.
"""

import numbers
from typing import Literal, TypeAlias

import numpy as np

from .._base.arrays import Bools, Floats
from .._spectral.spectra import describe_names
from .choice import Choice
from .reading import VISIBLE, in_nm

Scale: TypeAlias = Literal["percent", "fraction"] | float  # or the value of white
SCALES = {"percent": 100.0, "fraction": 1.0}
_GIVE_SCALE = 'give scale="percent" or "fraction" (--scale)'

_MOST_FRACTION = 2  # with no declaration, a higher value means percent
_MOST_FLUORESCENT = 3  # the limit of CxF3, on a declared scale
_MOST_USUAL = 1.2  # fractions seldom average more
_FEW = 0.1  # this share of a curve's values may be noise


def white_of(scale: Scale | None) -> float | None:
    """The value of a perfect reflector, if a scale was given."""
    if scale is None or (isinstance(scale, str) and scale in SCALES):
        return None if scale is None else SCALES[scale]
    if isinstance(scale, numbers.Real) and not isinstance(scale, bool) and 0 < scale < np.inf:
        return float(scale)
    raise ValueError(f'scale must be "percent" or "fraction", or the value of white, not {scale!r}')


def reflectance_scales(choice: Choice, scale: Scale | None = None) -> tuple[Floats, list[str]]:
    """For each spectrum the value of a perfect reflector, and warnings of doubtful choices."""
    values = _visible(choice.wavelengths, choice.values)
    scales = np.array([white_of(scale) or label.scale for label in choice.labels], float)
    if (scales <= 0).any() or np.isinf(scales).any():
        raise ValueError(f"it declares a scale of {np.nanmin(scales):g}, which must be positive")
    highest, undeclared = values.max(axis=0), np.isnan(scales)
    parts = np.array([label.part for label in choice.labels])
    doubts = list[str]()
    for part in np.unique(parts[undeclared]):
        curves = undeclared & (parts == part)
        scales[curves] = _judged(choice, values, highest, curves, doubts)

    limits = np.where(undeclared, _MOST_FRACTION, _MOST_FLUORESCENT) * scales
    if (highest > limits).any() and (over := (values > limits).mean(axis=0) > _FEW).any():
        i = int(np.argmax(highest * over))
        claim = (
            f"is given a scale of {scales[i]:g}" if scale else f"declares a scale of {scales[i]:g}"
        )
        if undeclared[i]:
            claim = "should hold reflectances, to 1 or in percent"
        mend = "choose other curves with select= (FILE:NAME)" if scales[i] > 1 else _GIVE_SCALE
        raise ValueError(
            f"it {claim}, but its values reach {highest[i]:g} in {choice.names[i]!r}; {mend}"
        )
    if (dark := undeclared & (scales < scales.max())).any():
        i = int(dark.argmax())
        beside = scales[parts == parts[i]].max() > scales[i]
        raise ValueError(
            f"only some of its {'columns' if beside else 'tables'} are in percent for certain, and "
            f"{choice.names[i]!r} could be fractions or a black in percent; read each kind on its "
            f"own with select= (FILE:NAME), or {_GIVE_SCALE}"
        )
    return scales, doubts


def _judged(
    choice: Choice, values: Floats, highest: Floats, curves: Bools, doubts: list[str]
) -> float:
    """One scale for these curves of one part, so that a black among percentages stays dark."""
    top = highest[curves].max()
    if top > _MOST_FRACTION:
        clear = (values > 0.75 * _MOST_FRACTION).mean(axis=0)[curves].max() >= _FEW  # no lone spike
        scale, faint = 100, curves & (highest <= 1)
        faint &= faint.sum() > curves.sum() / 2
    elif _MOST_FRACTION < _highest_beside(choice, curves) <= 100 * _MOST_FRACTION:
        clear, scale, faint = True, 100, curves & (top <= _MOST_USUAL)
    else:
        clear = top <= _MOST_USUAL or values.mean(axis=0)[curves].max() <= _MOST_USUAL
        scale, faint = 1, np.zeros_like(curves)
    if not clear:
        raise ValueError(
            f"its values reach {top:g}, so they could be fractions or percent; {_GIVE_SCALE}"
        )
    if faint.any():
        names = describe_names([choice.names[i] for i in np.flatnonzero(faint).tolist()])
        doubts.append(
            f"{names} could be fractions, but the rest of the table is in percent, so that was "
            f"taken for all; to settle it, {_GIVE_SCALE}"
        )
    return scale


def _highest_beside(choice: Choice, curves: Bools) -> float:
    """The highest value of the spectra that share a scale with these, selected or not."""
    table, own = choice.table, choice.labels[int(curves.argmax())]
    if len(choice.columns) == len(table.labels) or own.left_out:
        return 0
    highest = np.fmax.reduce(_visible(in_nm(table.wavelengths), table.values), initial=0)
    return float(highest[[label == own for label in table.labels]].max())


def _visible(wavelengths: Floats, values: Floats) -> Floats:
    """Noise beyond the visible has no say."""
    rows = np.flatnonzero((wavelengths >= VISIBLE[0]) & (wavelengths <= VISIBLE[1]))
    return values[rows[0] : rows[-1] + 1] if rows.size else values
