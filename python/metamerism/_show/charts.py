"""Tables of results as charts."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from .._spectral.spectra import Spectra
from .paints import palette
from .pyplot import matplotlib, plain

_DELTA_E = "\N{GREEK CAPITAL LETTER DELTA}E"
_BEST_SHOWN, _WORST_SHOWN = 25, 5
_INCHES_PER_ROW, _ROOM_INCHES = 0.27, 1.3
_LONGEST_LABEL = 40
_MOST_NAMED = 10  # batches, as many as the palette has paints
_MARKERS = {"difference": "o", "metamerism_index": "x"}
_REAL, _ANY, _GRID = palette(1), palette(0), "#eeeeee"


def figure_of_ranking(labels: list[str], columns: Mapping[str, list[float]], title: str) -> Any:
    """Bars for the forecast, and for the limit. A long list shows only its two ends."""
    shown = list(range(len(labels)))
    if len(labels) > _BEST_SHOWN + _WORST_SHOWN:
        shown = shown[:_BEST_SHOWN] + shown[-_WORST_SHOWN:]
        title += f"\nThe best {_BEST_SHOWN} and the worst {_WORST_SHOWN} of {len(labels)}"
    rows = np.arange(len(shown)) + (np.array(shown) != np.arange(len(shown)))  # a gap at the cut
    height = _ROOM_INCHES + _INCHES_PER_ROW * max(len(shown), 3)
    figure = matplotlib("figure").Figure((10, height), layout="constrained")
    axes = figure.subplots(1, len(columns), sharey=True)
    for ax, (name, values), paint in zip(axes, columns.items(), (_REAL, _ANY), strict=True):
        bars = ax.barh(rows, [values[i] for i in shown], color=paint, height=0.7)
        ax.bar_label(bars, fmt="%#.3g", padding=3, fontsize="small")
        ax.margins(x=0.13, y=0.02)
        ax.set_xlabel(name)
        ax.spines[["top", "right"]].set_visible(False)
    axes[0].set_yticks(rows, [f"{i + 1}. {_short(labels[i])}" for i in shown])
    axes[0].invert_yaxis()
    figure.suptitle(plain(title), fontsize="medium")
    return figure


def figure_of_match(
    standard: Mapping[str, Spectra],
    batches: Mapping[str, Spectra],
    rows: Sequence[Mapping[str, Any]],
    share: float,
) -> Any:
    """The reflectances, and each batch's differences under each light. `rows` go batch by batch."""
    lights = rows[: len(rows) // len(batches)]
    figure = matplotlib("figure").Figure((11, 4.6), layout="constrained")
    left, right = figure.subplots(1, 2)
    for name, curve in standard.items():
        left.plot(curve.wavelengths, curve.values, "k", linewidth=2.5, label=_short(name))
    places = np.arange(len(lights))
    right.bar(
        places,
        [row["forecast"] or 0 for row in lights],
        color="#dddddd",
        label=f"where {100 * share:g}% of real matches stay",
    )
    shifts = np.linspace(-0.35, 0.35, len(batches) + 2)[1:-1]
    for number, (name, curve) in enumerate(batches.items()):
        label = _short(name) if len(batches) <= _MOST_NAMED else None
        left.plot(curve.wavelengths, curve.values, color=palette(number), label=label)
        own = rows[number * len(lights) : (number + 1) * len(lights)]
        for key, marker in _MARKERS.items():
            values = np.array([row[key] for row in own], dtype=float)
            right.plot(
                places + shifts[number], values, marker, color=palette(number), clip_on=False
            )
    for key, marker in _MARKERS.items():
        right.plot([], [], marker, color="k", label=key.replace("_", " "))
    left.set(xlabel="wavelength (nm)", ylabel="reflectance", ylim=(0, None))
    right.set(ylabel=f"{_DELTA_E} from the standard (CIEDE2000)", ylim=(0, None), axisbelow=True)
    right.set_xticks(places, [_short(row["light"]) + _limit_in(row) for row in lights])
    right.set_xlabel(f"light, with the largest {_DELTA_E} that any match could have")
    right.grid(axis="y", color=_GRID)
    figure.legend(loc="outside upper center", ncols=5, frameon=False)
    return figure


def _limit_in(row: Mapping[str, Any]) -> str:
    return "" if row["delta_e"] is None else f"\n({row['delta_e']:.0f})"


def _short(label: str) -> str:
    """Long names tend to differ at their ends."""
    cut = len(label) > _LONGEST_LABEL
    return plain("\N{HORIZONTAL ELLIPSIS}" + label[1 - _LONGEST_LABEL :] if cut else label)
