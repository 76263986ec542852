"""Putting curves on a grid, without negative values and without losing an emission line."""

import numpy as np

from .._base.arrays import Floats
from .spectra import Spectra, describe_range, unit_hint

SAME_NM = 1e-6  # wavelengths this close are the same one


def band_edges(grid: Floats) -> Floats:
    """Halfway between the wavelengths; the two end bands are as wide as their steps."""
    padded = np.concatenate([[2 * grid[0] - grid[1]], grid, [2 * grid[-1] - grid[-2]]])
    edges: Floats = (padded[1:] + padded[:-1]) / 2
    return edges


def resample(wavelengths: Floats, values: Floats, grid: Floats) -> Floats:
    """(len(grid), k): linear, or the band's average where the source is finer than the grid.

    Beyond its ends a curve keeps its end values.
    """
    result = _interpolate(wavelengths, values, grid)
    edges = band_edges(grid)
    steps = np.diff(wavelengths)
    if steps.min() > np.diff(edges).max() - SAME_NM:
        return result

    # Cut the bands at the source's samples, so that each piece is a trapezium.
    inner = np.clip(edges, wavelengths[0], wavelengths[-1])
    bands = np.flatnonzero(np.diff(inner) > SAME_NM)
    if bands.size == 0:
        return result
    starts, end = inner[bands], inner[bands[-1] + 1]
    cuts = np.union1d([*starts, end], wavelengths[(wavelengths > starts[0]) & (wavelengths < end)])
    first = np.searchsorted(cuts, starts)
    lengths = np.diff(cuts)

    step_of_piece = steps[np.searchsorted(wavelengths, cuts[:-1], side="right") - 1]
    finest = np.minimum.reduceat(np.where(lengths > SAME_NM, step_of_piece, np.inf), first)
    widths = np.diff(edges)[bands]
    # On an uneven grid the source may be the grid itself, which needs no averaging.
    between = np.abs(grid[_nearest(grid, wavelengths)] - wavelengths) > SAME_NM
    if not between[(wavelengths > inner[0] - widths[0]) & (wavelengths < end + widths[-1])].any():
        return result
    finer = finest < widths - SAME_NM

    heights = _interpolate(wavelengths, values, (cuts[1:] + cuts[:-1]) / 2)
    means = (
        np.add.reduceat(heights * lengths[:, None], first)
        / np.add.reduceat(lengths, first)[:, None]
    )
    result[bands[finer]] = means[finer]
    return result


def on_grid(spectra: Spectra, grid: Floats) -> Floats:
    return resample(spectra.wavelengths, spectra.values, grid)


def need_overlap(spectra: Spectra, grid: Floats, what: str) -> None:
    """Otherwise the curves would be nothing but their end values."""
    own = spectra.wavelengths
    if own[0] >= grid[-1] or own[-1] <= grid[0]:
        raise ValueError(
            f"{what} covers {describe_range(own)}, which does not overlap the system's "
            f"{describe_range(grid)}{unit_hint(own)}"
        )


def _nearest(ascending: Floats, points: Floats) -> np.ndarray:
    return np.searchsorted((ascending[1:] + ascending[:-1]) / 2, points)


def _interpolate(wavelengths: Floats, values: Floats, points: Floats) -> Floats:
    nearest = wavelengths[_nearest(wavelengths, points)]
    points = np.where(np.abs(nearest - points) <= SAME_NM, nearest, points)
    low = np.clip(np.searchsorted(wavelengths, points, side="right") - 1, 0, len(wavelengths) - 2)
    share = np.clip((points - wavelengths[low]) / (wavelengths[low + 1] - wavelengths[low]), 0, 1)
    result: Floats = values[low] * (1 - share[:, None]) + values[low + 1] * share[:, None]
    return result
