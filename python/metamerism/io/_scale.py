"""Whether reflectances run to 1 or to 100. This is decided once for a whole file."""

import numpy as np

from .._spectra import Spectra
from ._reading import Reading


def reflectance_scale(spectra: Spectra, reading: Reading | None = None) -> float:
    """The value of a perfect reflector. Noise beyond the visible has no say."""
    if reading and reading.objection:
        raise ValueError(reading.objection)
    declared = reading.scale if reading else None
    visible = (spectra.wavelengths >= 380) & (spectra.wavelengths <= 780)
    values = spectra.values[visible] if visible.any() and not visible.all() else spectra.values
    highest = values.max()
    scale = declared or (1 if highest <= 2 else 100)
    if not 0 < scale < np.inf:
        raise ValueError(f"it declares a scale of {scale:g}, which must be positive")
    if (values > 2 * scale).mean(axis=0).max() > 0.1:
        limit = (
            f"declares a scale of {scale:g}"
            if declared
            else "should hold reflectances, to 1 or in percent"
        )
        raise ValueError(f"it {limit}, but its values reach {highest:g}")
    # A spike in a file of fractions, or nothing but blacks in percent.
    doubtful = (
        (values > 1.5).mean(axis=0).max() < 0.1 if scale == 100 else values.mean(axis=0).max() > 1.2
    )
    if declared is None and doubtful:
        raise ValueError(
            f"its values reach {highest:g}, so they could be fractions or percent; add a line '# "
            "units: percent' or '# units: fraction', or scale the result of read_spectra yourself"
        )
    return scale
