"""The `spectra` command."""

from argparse import Namespace

import numpy as np

from .._base.doubts import warn
from .._io.choice import Choice, Curves
from .._io.reading import Hints, Reading, Table
from .._io.roles import doubts_of_blanks, refuse_other_quantities
from .._io.scale import Scale, reflectance_scales
from .._io.sources import read_spectra
from .._spectral import tables
from .._spectral.cube import Cube
from .._spectral.model_lights import TRADE_NAMES
from .._spectral.spectra import describe_names, describe_range
from .inputs import is_input, keys_in, split_selection
from .report import print_fields

_PIXELS_DESCRIBED = 10_000


def spectra(args: Namespace) -> None:
    """what is read from a file; without one, the built-in names"""
    if args.file is None:
        kinds = {
            "lights": (*tables.LIGHTS, *TRADE_NAMES),
            "observers": tables.OBSERVERS,
            "surfaces": tables.REFLECTANCES,
        }
        print_fields({kind: " ".join(names) for kind, names in kinds.items()})
        print("A light can also be Planckian, as 3000K, or any daylight, as D93.")
        print("An observer can have any field size and age, as lms-2@60 or cie2015-10@25.")
        print(
            "Any other name is looked up among the lights, observers and cameras of colour-science."
        )
        return
    from .._io.files import blaming, read_file  # only now, to keep other commands quick to start
    from .._io.images.cubes import read_cube

    source, selection = split_selection(args.file)
    if not is_input(source):
        found = read_spectra(source, args.wavelengths, layout=args.layout)
        table = Table.of(found.wavelengths, found.values, found.names)
        _describe(Reading("named table", [table]), selection, args.scale)
        return
    with blaming(source):
        try:
            reading = read_file(source, Hints(args.wavelengths, args.layout))
        except (ValueError, IsADirectoryError, PermissionError):
            pick = (
                None
                if selection is None
                else lambda names: selection if selection in names else None
            )
            if (image := read_cube(source, args.wavelengths, args.scale, None, pick)) is None:
                raise
            _describe_cube(*image)
        else:
            _describe(reading, selection, args.scale)


def _describe_cube(cube: Cube, doubts: list[str]) -> None:
    bands = f"{describe_range(cube.wavelengths)}, {len(cube.wavelengths)} samples"
    fields = {"format": "image", "range": bands, "pixels": " by ".join(map(str, cube.shape))}
    some, _ = cube._some(_PIXELS_DESCRIBED)
    if (known := some[np.isfinite(some).all(axis=1)]).size:
        fields["values"] = f"{known.min():.6g} to {known.max():.6g}, once scaled"
    fields["missing"] = f"{len(some) - len(known)} of the {len(some)} pixels looked at"
    print_fields(fields)
    for doubt in doubts:
        warn(doubt)


def _describe(reading: Reading, selection: str | None, scale: Scale | None) -> None:
    curves = Curves(reading.tables, reading.faults)
    found, _ = curves.choose(keys_in(selection, curves.spectrum_names, curves.left_out_names))
    steps = np.diff(found.wavelengths)
    uneven = f"uneven, {steps.min():.4g} to {steps.max():.4g} nm"
    described_scale, doubts = _describe_scale(found, scale)
    if reading.scale_doubt and not scale:
        doubts.append(reading.scale_doubt)
    fields = {
        "format": reading.format,
        "range": f"{describe_range(found.wavelengths)}, {len(found.wavelengths)} samples",
        "step": f"{steps.mean():.4g} nm" if np.ptp(steps) < 1e-4 * steps[0] else uneven,
        "spectra": str(len(found.names)),
        "names": describe_names(found.names, 40),
        "values": f"{found.values.min():.6g} to {found.values.max():.6g}",
        "scale": described_scale,
    }
    quantities = {
        f"{'perhaps ' * label.unsure}{label.quantity.value}"
        for label in set(found.labels)
        if label.quantity
    }
    if quantities:
        fields["declared"] = "; ".join(sorted(quantities))
    if curves.left_out_names:
        fields["left out"] = f"{curves.left_out()}; FILE:NAME reads such a curve"
    print_fields(fields)
    for doubt in [*reading.doubts, *doubts]:
        print_fields({"doubt": doubt})


def _describe_scale(found: Choice, scale: Scale | None) -> tuple[str, list[str]]:
    try:
        if scale is None:
            refuse_other_quantities(found)
        scales, doubts = reflectance_scales(found, scale)
    except ValueError as error:
        return f"as written; not clearly reflectances: {error}", []
    declared = all(label.scale for label in found.labels)
    source = "given" if scale else "declared" if declared else "judged by the values"
    name = " and ".join("percent" if one == 100 else f"0 to {one:g}" for one in np.unique(scales))
    return f"{name} ({source}), if read as reflectances", doubts + doubts_of_blanks(found)
