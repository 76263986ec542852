"""The `spectra` command."""

from argparse import Namespace

import numpy as np

from .._io.reading import Reading
from .._io.scale import reflectance_scales
from .._sources import is_path, read_spectra
from .._spectral import tables
from .._spectral.spectra import Spectra, describe_names, describe_range
from .inputs import selected, split_selection
from .report import print_fields


def spectra(args: Namespace) -> None:
    """what is read from a file; without one, the built-in names"""
    if args.file is None:
        print_fields({"lights": " ".join(tables.LIGHTS), "observers": " ".join(tables.OBSERVERS)})
        print(
            "Any other name is looked up among the lights, observers and cameras of colour-science."
        )
        return
    from .._io.files import read_file  # only now, to keep the other commands quick to start

    source, selection = split_selection(args.file)
    found, reading = read_file(source) if is_path(source) else (read_spectra(source), None)
    scale = _describe_scale(found, reading)
    found = selected(found, selection)
    steps = np.diff(found.wavelengths)
    uneven = f"uneven, {steps.min():.4g} to {steps.max():.4g} nm"
    print_fields(
        {
            "format": reading.format if reading else "named table",
            "range": f"{describe_range(found.wavelengths)}, {len(found.wavelengths)} samples",
            "step": f"{steps.mean():.4g} nm" if np.ptp(steps) < 1e-4 * steps[0] else uneven,
            "spectra": str(len(found)),
            "names": describe_names(found.names, 40),
            "values": f"{found.values.min():.6g} to {found.values.max():.6g}",
            "scale": scale,
        }
    )


def _describe_scale(found: Spectra, reading: Reading | None) -> str:
    try:
        scales = np.unique(reflectance_scales(found, reading))
    except ValueError:
        return "as written; not clearly reflectances"
    declared = reading and all(part.scale for part in reading.parts or [reading])
    name = " and ".join("percent" if scale == 100 else f"0 to {scale:g}" for scale in scales)
    return f"{name} ({'declared' if declared else 'judged by the values'}), if read as reflectances"
