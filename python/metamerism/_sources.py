"""Whatever stands for a spectrum, as `Spectra`."""

import warnings
from types import ModuleType
from typing import Any, TypeAlias

from . import _tables
from ._spectra import Spectra, describe_names, suggestion

# A name, a Spectra or a colour-science object. The last has no type that is cheap to import.
Source: TypeAlias = Any


def colour_science() -> ModuleType:
    """Import colour-science, which takes seconds and warns about its own optional parts."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        import colour

    return colour


def is_source(value: object) -> bool:
    return isinstance(value, str | Spectra) or hasattr(value, "wavelengths")


def spectra_from(source: Source, role: str) -> Spectra:
    """`role` is "light", "observer" or "reflectance"."""
    if isinstance(source, Spectra):
        return source
    if isinstance(source, str):
        return _named(source, role)
    if hasattr(source, "wavelengths") and hasattr(source, "values"):
        names = source.labels if hasattr(source, "labels") else getattr(source, "name", None)
        return Spectra(source.wavelengths, source.values, names)
    raise ValueError(
        f"the {role} must be a name, a path, a Spectra or a colour-science object, not "
        f"{type(source).__name__}; give numbers their wavelengths with Spectra(wavelengths, values)"
    )


def only_curve(spectra: Spectra, role: str) -> Spectra:
    if len(spectra) > 1:
        raise ValueError(
            f"the {role} must be one spectrum, but there are {len(spectra)} "
            f"({describe_names(spectra.names)}); select one"
        )
    return spectra


def _named(name: str, role: str) -> Spectra:
    if role == "reflectance":
        raise ValueError(f"a reflectance has no names such as {name!r}; give a number or a spectrum")
    kind = "observer" if name.lower() in _tables.OBSERVERS else "light"
    found = _tables.built_in(name)
    if found is None:
        return _from_colour_science(name, role)
    if kind != role:
        raise ValueError(f"{name!r} is one of the built-in {kind}s, but the {role} was wanted here")
    return found


def _from_colour_science(name: str, role: str) -> Spectra:
    colour = colour_science()
    own: tuple[str, ...]
    if role == "light":
        own, tables = _tables.LIGHTS, (colour.SDS_ILLUMINANTS, colour.SDS_LIGHT_SOURCES)
    else:
        own, tables = _tables.OBSERVERS, (colour.MSDS_CMFS, colour.MSDS_CAMERA_SENSITIVITIES)
    known = {key: table for table in tables for key in table}
    for key, table in known.items():
        if key.casefold() in (name.casefold(), _tables.spelt_out(name).casefold()):
            return spectra_from(table[key], role)
    hint = suggestion(name, own) or suggestion(name, known) or f"; built in are {', '.join(own)}"
    raise ValueError(f"no {role} is named {name!r}{hint}")
