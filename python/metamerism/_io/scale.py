"""Whether reflectances run to 1 or to 100. This is decided once for a whole table."""

import numpy as np

from .._base.arrays import Floats
from .._spectral.spectra import Spectra
from .reading import Reading


def reflectance_scales(spectra: Spectra, reading: Reading | None = None) -> Floats:
    """For each spectrum, the value of a perfect reflector. Noise beyond the visible has no say."""
    visible = (spectra.wavelengths >= 380) & (spectra.wavelengths <= 780)
    values = spectra.values[visible] if visible.any() and not visible.all() else spectra.values
    if reading is None:
        return np.full(len(spectra), _scale_of(values, None))
    if reading.objection:
        raise ValueError(reading.objection)

    parts = reading.parts or (reading,)
    counts = [len(part.names) for part in parts]
    tables = np.split(values, np.cumsum(counts)[:-1], axis=1)
    scales = [_scale_of(table, part.scale) for table, part in zip(tables, parts, strict=True)]
    for i, part in enumerate(parts):
        if part.scale is None and scales[i] < max(scales):
            raise ValueError(
                f"part of it is in percent, but {spectra.names[sum(counts[:i])]!r} could be "
                "fractions or a black in percent; give each sheet a line '# units: percent' or '# "
                "units: fraction', or save each kind to its own file"
            )
    return np.repeat(scales, counts)


def _scale_of(values: Floats, declared: float | None) -> float:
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
    return float(scale)
