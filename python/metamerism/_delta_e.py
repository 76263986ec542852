"""Colour differences within a body."""

import numpy as np
from numpy.typing import ArrayLike

from ._base.arrays import Floats, with_channels
from ._channels import Channels
from ._sources import colour_science
from ._spectral import tables
from ._spectral.resample import on_grid

# Curves that differ from a CIE observer's by at most this share of their area count as XYZ.
_XYZ_MISFIT = 0.08


def max_delta_e(vertices: Floats, reference: ArrayLike, system: Channels) -> float:
    if not _is_xyz(system):
        raise ValueError(
            "CIEDE2000 needs CIE XYZ, so the second system must be a ColourSystem with an XYZ "
            f"observer, such as cie1931; it is {system!r}"
        )
    centre = with_channels(reference, 3, "the reference")
    if centre.ndim != 1:
        raise ValueError(f"the reference must be one colour, but the shape is {centre.shape}")
    colour = colour_science()
    with colour.domain_range_scale("reference"):
        lab = colour.XYZ_to_Lab(
            np.vstack([centre, vertices]) / system.white[1], colour.XYZ_to_xy(system.white)
        )
        return float(colour.difference.delta_E_CIE2000(lab[0], lab[1:]).max())


def _is_xyz(system: Channels) -> bool:
    """Judged by the curves, so that XYZ from a file counts."""
    grid = system.wavelengths
    if system._sources is None or grid is None or len(system.white) != 3 or system.white.min() <= 0:
        return False
    sensors = on_grid(system._sources[1], grid)
    for name in tables.OBSERVERS:
        curves = on_grid(tables.built_in(name), grid)
        misses = np.abs(sensors * curves.sum() / sensors.sum() - curves).sum(axis=0)
        if (misses <= _XYZ_MISFIT * curves.sum(axis=0)).all():
            return True
    return False
