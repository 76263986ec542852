"""Whatever stands for a spectrum, as `Spectra`."""

import os
import re
import warnings
from pathlib import Path
from types import ModuleType
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from ._base.arrays import as_floats
from ._base.checks import suggestion
from ._io.reading import Reading, look_like_wavelengths
from ._io.scale import reflectance_scales
from ._spectral import tables
from ._spectral.spectra import Spectra, describe_names

# A name, a path, a Spectra, a colour-science object or a pandas table. The last two have no types
# that are cheap to import.
Source: TypeAlias = Any


def read_spectra(path: Source, wavelengths: ArrayLike | None = None) -> Spectra:
    """The spectra in a file, with their values as written.

    The format is recognised from the content: delimited text, CGATS and Argyll, IES TM-27-14, CxF3,
    rawtoaces JSON, .xlsx or MATLAB. Blanks at the ends of a curve are 0.

    Args:
        path: the file. A name, a colour-science object or a pandas table will also do.
        wavelengths: in nm, for a file that holds none.
    """
    return _read(path, wavelengths, "spectrum")


def read_reflectances(path: Source, wavelengths: ArrayLike | None = None) -> Spectra:
    """As `read_spectra`, on a scale of 0 to 1.

    A file is divided by the scale that it declares. If it declares none, the whole file is taken
    as percent or as fractions, by its values; where those leave doubt, that is an error.
    """
    spectra = _read(path, wavelengths, "reflectance")
    return spectra if is_path(path) else _scaled(spectra, None)


def _read(source: Source, wavelengths: ArrayLike | None, role: str) -> Spectra:
    if wavelengths is None:
        return spectra_from(source, role)
    if not isinstance(source, str | os.PathLike):
        raise ValueError("wavelengths= is only for a file")
    return _from_file(source, role, wavelengths)


def _scaled(spectra: Spectra, reading: Reading | None) -> Spectra:
    scales = reflectance_scales(spectra, reading)
    if (scales == 1).all():
        return spectra
    return Spectra(spectra.wavelengths, spectra.values / scales, spectra.names)


def _from_file(
    path: str | os.PathLike[str], role: str, wavelengths: ArrayLike | None = None
) -> Spectra:
    from ._io.files import blaming, read_file  # only now, to keep the package quick to import

    given = None if wavelengths is None else as_floats(wavelengths, "wavelengths").ravel()
    spectra, reading = read_file(path, given)
    with blaming(path):
        return _scaled(spectra, reading) if role == "reflectance" else spectra


def is_path(source: object) -> bool:
    """A built-in name comes before a file of that name."""
    if not isinstance(source, str):
        return isinstance(source, os.PathLike)
    try:
        exists = Path(source).is_file()
    except OSError:
        exists = False
    looks_so = re.search(r"^[.~]|\.[A-Za-z]\w*$|^[^ ]*[/\\]", source) is not None
    return not tables.is_built_in(source) and (exists or looks_so)


def _from_pandas(table: Any) -> Spectra | None:
    """None unless it is a table with wavelengths for its index, or else for its columns."""
    if not (hasattr(table, "to_numpy") and hasattr(table, "index")):
        return None
    frame = table.to_frame() if table.ndim == 1 else table
    for turned in (frame, frame.T):
        try:
            wavelengths = turned.index.to_numpy(dtype=float)
        except (TypeError, ValueError):
            continue
        if look_like_wavelengths(np.sort(wavelengths)):
            order = np.argsort(wavelengths)
            values = turned.to_numpy(dtype=float, na_value=np.nan)[order]
            return Reading(
                "pandas", wavelengths[order], values, list(map(str, turned.columns))
            ).spectra()
    return None


def colour_science() -> ModuleType:
    """Import colour-science, which takes seconds and warns about its own optional parts."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        import colour

    return colour


def is_source(value: object) -> bool:
    if isinstance(value, str | os.PathLike) or hasattr(value, "wavelengths"):
        return True
    return _from_pandas(value) is not None


def spectra_from(source: Source, role: str) -> Spectra:
    """`role` is "light", "observer", "reflectance", or another word for any kind."""
    if isinstance(source, Spectra):
        return source
    if is_path(source) or (isinstance(source, str) and role == "reflectance"):
        return _from_file(source, role)
    if isinstance(source, str):
        return _named(source, role)
    if (table := _from_pandas(source)) is not None:
        return table
    if hasattr(source, "wavelengths") and hasattr(source, "values"):
        names = source.labels if hasattr(source, "labels") else getattr(source, "name", None)
        return Spectra(source.wavelengths, source.values, names)
    raise ValueError(
        f"the {role} must be a name, a path, a Spectra, a colour-science object or a pandas table "
        f"indexed by wavelength, not {type(source).__name__}; give numbers their wavelengths with "
        "Spectra(wavelengths, values)"
    )


def only_curve(spectra: Spectra, role: str) -> Spectra:
    if len(spectra) > 1:
        raise ValueError(
            f"the {role} must be one spectrum, but there are {len(spectra)} "
            f"({describe_names(spectra.names)}); select one, as read_spectra(path)[name] in Python "
            "or FILE:NAME on the command line"
        )
    return spectra


def _named(name: str, role: str) -> Spectra:
    kind = "observer" if name.lower() in tables.OBSERVERS else "light"
    if not tables.is_built_in(name):
        return _from_colour_science(name, role)
    if kind != role and role in ("light", "observer"):
        raise ValueError(f"{name!r} is one of the built-in {kind}s, but the {role} was wanted here")
    return tables.built_in(name)


def _from_colour_science(name: str, role: str) -> Spectra:
    colour = colour_science()
    own, sources = list[str](), list[Any]()
    if role != "observer":
        own += tables.LIGHTS
        sources += [colour.SDS_ILLUMINANTS, colour.SDS_LIGHT_SOURCES]
    if role != "light":
        own += tables.OBSERVERS
        sources += [colour.MSDS_CMFS, colour.MSDS_CAMERA_SENSITIVITIES]
    known = {key: table for table in sources for key in table}
    for key, table in known.items():
        if key.casefold() in (name.casefold(), tables.spelt_out(name).casefold()):
            return spectra_from(table[key], role)
    hint = suggestion(name, own) or suggestion(name, known) or f"; built in are {', '.join(own)}"
    raise ValueError(f"no {role} or file is named {name!r}{hint}")
