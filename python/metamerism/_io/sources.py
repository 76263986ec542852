"""Whatever stands for a spectrum, as `Spectra`."""

from __future__ import annotations

import itertools
import os
import re
from collections.abc import Callable, Mapping, Sequence, ValuesView
from functools import partial
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from .._base.arrays import Floats, as_floats
from .._base.checks import suggestion
from .._base.doubts import warn
from .._base.foreign import Distribution, PandasTable
from .._spectral import tables
from .._spectral.colour_science import colour_science
from .._spectral.model_lights import TRADE_NAMES, model_light
from .._spectral.model_observers import model_observer
from .._spectral.resample import on_grid
from .._spectral.spectra import Selection, Spectra, describe_names, describe_range
from .choice import Curves
from .frames import holds_wavelengths, is_wavelength_column, read_frame
from .reading import VISIBLE, Hints, Layout, Reading, Table, look_like_wavelengths
from .roles import doubts_of_blanks, doubts_of_role, refuse_other_quantities
from .scale import Scale, reflectance_scales, white_of

UnlistedSource: TypeAlias = (
    str
    | os.PathLike[str]
    | Distribution
    | PandasTable
    | ValuesView[Distribution]
    | Mapping[Any, Distribution]
)
Source: TypeAlias = UnlistedSource | Sequence[Distribution]

_COLUMNS_DOUBTED = 12


def read_spectra(
    path: Source,
    wavelengths: ArrayLike | None = None,
    *,
    select: Selection | None = None,
    layout: Layout | None = None,
) -> Spectra:
    """The spectra in a file, with their values as written.

    The format is recognised from the content: delimited text, CGATS and Argyll, IES TM-27-14, CxF3,
    Datacolor QTX, JSON, Excel, MATLAB, HDF5, NumPy or an ENVI library. Blanks at the ends of a
    curve are 0. A curve that is left out, such as a standard deviation, and any doubtful choice
    give a warning.

    Args:
        path: the file. A name, a colour-science object or a pandas table will also do.
        wavelengths: in nm, for a file that holds none.
        select: a name, a position from 0, a slice or a list, as in `Spectra[...]`. A name also
            finds a curve that would be left out.
        layout: "rows" or "columns", for a table in which the spectra could run either way.

    Returns:
        The curves, on the file's own wavelengths.

    Examples:
        >>> mm.read_spectra("cie1931", select=[0, 2])
        <Spectra 'X', 'Z': 471 samples, 360 to 830 nm>
    """
    return _read(path, "spectrum", hints_of(wavelengths, layout), select, None)


def read_reflectances(
    path: Source,
    wavelengths: ArrayLike | None = None,
    *,
    select: Selection | None = None,
    layout: Layout | None = None,
    scale: Scale | None = None,
) -> Spectra:
    """As `read_spectra`, on a scale of 0 to 1.

    The selected spectra are divided by the scale that the file declares. If it declares none, a
    whole table is taken as percent or as fractions, by its values; where those leave doubt, that is
    an error. So is absorbance.

    Args:
        path: the file, or "ces99" for the CIE's 99 colour evaluation samples.
        wavelengths: in nm, for a file that holds none.
        select: which curves to read, as for `read_spectra`.
        layout: "rows" or "columns", as for `read_spectra`.
        scale: "percent", "fraction" or the value of white, whatever the file declares or its
            values suggest.

    Returns:
        The reflectances. A spectral image, or a folder of its bands, gives a `Cube`.

    Examples:
        >>> mm.Spectra([400, 550, 700], [20, 50, 80]).save("tile.csv")
        >>> mm.read_reflectances("tile.csv", scale="percent").values.ravel().tolist()
        [0.2, 0.5, 0.8]
    """
    white_of(scale)
    return _read(path, "reflectance", hints_of(wavelengths, layout), select, scale)


def hints_of(wavelengths: ArrayLike | None, layout: Layout | None) -> Hints:
    if layout not in (None, "rows", "columns"):
        raise ValueError(f'layout must be "rows" or "columns", not {layout!r}')
    given = None if wavelengths is None else as_floats(wavelengths, "wavelengths").flatten()
    return Hints(given, layout)


def _read(
    source: Any, role: str, hints: Hints, select: Selection | None, scale: Scale | None
) -> Spectra:
    hinted = hints.wavelengths is not None or hints.layout is not None
    if is_file(source, role) or (hinted and isinstance(source, str)):
        return from_file(source, role, hints, None if select is None else lambda _: select, scale)
    if hinted:
        raise ValueError("wavelengths= and layout= are only for a file")
    if _is_like_a_file(source):
        return _from_frame(source, role, select, scale)
    spectra = spectra_from(source, role)
    if role != "reflectance":
        return spectra if select is None else spectra[select]
    table = Table.of(spectra.wavelengths, spectra.values, spectra.names)
    choice, _ = Curves([table]).choose(select)
    scales, doubts = reflectance_scales(choice, scale)
    for doubt in doubts:
        warn(doubt)
    return Spectra(spectra.wavelengths, choice.values / scales, choice.names)


def from_file(
    path: str | os.PathLike[str],
    role: str,
    hints: Hints = Hints(),
    select: Callable[[Curves], Selection | None] | None = None,
    scale: Scale | None = None,
    usual: Floats | None = None,
) -> Spectra:
    """Reads, selects, scales and warns, in that order. `select` is shown what the file holds.

    `usual` are the wavelengths of an image that has as many bands, and none of its own.
    """
    from .files import blaming, read_file  # only now, to keep the package quick to import
    from .images.cubes import read_cube

    with blaming(path):
        pick = None if select is None else partial(_selected_cube, select)
        found: tuple[Spectra, list[str]] | None = None
        if role == "reflectance":
            found = read_cube(path, hints.wavelengths, scale, usual, pick)
        if found and hints.layout is not None:
            raise ValueError("it is an image, so it takes no layout")
        spectra, doubts = found or _spectra_in(read_file(path, hints), role, select, scale)
    for doubt in doubts:
        warn(f"{os.fspath(path)}: {doubt}")
    return spectra


def _selected_cube(
    select: Callable[[Curves], Selection | None], names: Sequence[str]
) -> str | None:
    """A file's cubes are selected as curves are. Any other selection is for its tables."""
    cubes = Curves([Table.of(np.array(VISIBLE, float), np.ones((2, len(names))), names)])
    try:
        (name,) = cubes.choose(select(cubes))[0].names
    except (ValueError, LookupError):
        return None
    return name


def _spectra_in(
    reading: Reading,
    role: str,
    select: Callable[[Curves], Selection | None] | None,
    scale: Scale | None,
) -> tuple[Spectra, list[str]]:
    curves = Curves(reading.tables, reading.faults)
    choice, doubts = curves.choose(None if select is None else select(curves))
    doubts += reading.doubts
    if role == "reflectance":
        if scale is None:
            refuse_other_quantities(choice)
            doubts += filter(None, [reading.scale_doubt])
        scales, more = reflectance_scales(choice, scale)
        doubts += more + doubts_of_blanks(choice)
        if (scales != 1).any():
            np.divide(choice.values, scales, out=choice.values)  # they may fill the memory
    doubts += doubts_of_role(choice, role, scale is not None)
    return Spectra._around(choice.wavelengths, choice.values, choice.names), doubts


def _is_like_a_file(table: Any) -> bool:
    """A pandas table that is not indexed by wavelength, but holds its wavelengths all the same."""
    is_frame = all(hasattr(table, name) for name in ("to_csv", "iloc", "columns"))
    return is_frame and _from_pandas(table) is None and holds_wavelengths(table)


def _from_frame(
    frame: Any, role: str, select: Selection | None = None, scale: Scale | None = None
) -> Spectra:
    try:
        spectra, doubts = _spectra_in(read_frame(frame), role, lambda _: select, scale)
    except ValueError as error:
        raise ValueError(f"cannot read the table: {error}") from None
    for doubt in doubts:
        warn(f"the table: {doubt}")
    return spectra


def is_file(source: object, role: str) -> bool:
    """A reflectance is never looked up in colour-science, so any other name is a file's."""
    if isinstance(source, str) and role == "reflectance":
        return source.lower() not in tables.REFLECTANCES
    return is_path(source)


def is_path(source: object) -> bool:
    """A built-in name comes before a file of that name.

    Names such as F40/CWX hold a slash, so that marks a path only after a folder that exists.
    """
    if not isinstance(source, str):
        return isinstance(source, os.PathLike)
    try:
        exists = Path(source).is_file() or ("/" in source and Path(source).parent.is_dir())
    except OSError:
        exists = False
    looks_so = re.search(r"^[.~/]|\.[A-Za-z]\w*$|\\", source) is not None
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
            names = list(map(str, turned.columns))
            choice, _ = Curves([Table.of(wavelengths[order], values, names)]).choose(None)
            return Spectra(choice.wavelengths, choice.values, choice.names)
    return None


def _members_of(chart: object) -> list[tuple[str | None, Any]] | None:
    """None unless it is a mapping or a list of spectra, as colour-science's charts are."""
    if isinstance(chart, Mapping):
        members: list[tuple[str | None, Any]] = [(str(key), chart[key]) for key in chart]
    elif isinstance(chart, list | tuple | ValuesView):
        members = [(None, one) for one in itertools.takewhile(_is_curve, chart)]
    else:
        return None
    whole = 0 < len(members) == len(chart) and all(_is_curve(one) for _, one in members)
    return members if whole else None


def _is_curve(value: object) -> bool:
    return hasattr(value, "wavelengths") and hasattr(value, "values")


def _from_members(members: list[tuple[str | None, Any]], role: str) -> Spectra:
    parts = [spectra_from(one, role) for _, one in members]
    grid = np.unique(np.concatenate([part.wavelengths for part in parts]))
    if any(part.wavelengths[0] > grid[0] or part.wavelengths[-1] < grid[-1] for part in parts):
        ranges = " and ".join(dict.fromkeys(describe_range(part.wavelengths) for part in parts))
        if role != "reflectance":
            raise ValueError(f"the spectra cover {ranges}; cut them to one range")
        warn(f"the reflectances cover {ranges}, so the shorter are continued with their end values")
    names = [
        name if key is None else key if len(part) == 1 else f"{key} {name}"
        for (key, _), part in zip(members, parts, strict=True)
        for name in part.names
    ]
    return Spectra(grid, np.hstack([on_grid(part, grid) for part in parts]), names)


def is_source(value: object) -> bool:
    if isinstance(value, str | os.PathLike) or hasattr(value, "wavelengths"):
        return True
    return (
        _members_of(value) is not None or _from_pandas(value) is not None or _is_like_a_file(value)
    )


def spectra_from(source: Any, role: str, usual: Floats | None = None) -> Spectra:
    """`role` is "light", "observer", "reflectance" or other. See `from_file` for `usual`."""
    if isinstance(source, Spectra):
        return source
    if is_file(source, role):
        return from_file(source, role, usual=usual)
    if isinstance(source, str):
        return _named(source, role)
    if (table := _from_pandas(source)) is not None:
        return table
    if _is_like_a_file(source):
        return _from_frame(source, role)
    if (members := _members_of(source)) is not None:
        return _from_members(members, role)
    if _is_curve(source):
        names = source.labels if hasattr(source, "labels") else getattr(source, "name", None)
        return Spectra(source.wavelengths, source.values, names)
    raise ValueError(
        f"the {role} must be a name, a path, a Spectra, a colour-science object or a pandas table "
        f"with wavelengths, not {type(source).__name__}; give numbers their wavelengths with "
        "Spectra(wavelengths, values)"
    )


def doubt_wavelength_columns(matrix: Floats, what: str, column_is: str) -> None:
    """For a bare array, whose every column is taken as it stands."""
    for number, column in enumerate(matrix.T[:_COLUMNS_DOUBTED], 1):
        if is_wavelength_column(column):
            warn(
                f"column {number} of {what} looks like wavelengths, but is taken as {column_is}; "
                "give a table that holds its wavelengths as Spectra(table[:, 0], table[:, 1:])"
            )
            return


def only_curve(spectra: Spectra, role: str) -> Spectra:
    if len(spectra) > 1:
        raise ValueError(
            f"the {role} must be one spectrum, but there are {len(spectra)} "
            f"({describe_names(spectra.names)}); select one, with select= in Python "
            "or FILE:NAME on the command line"
        )
    return spectra


def _named(name: str, role: str) -> Spectra:
    if tables.is_built_in(name):
        kinds = {"observer": tables.OBSERVERS, "reflectance": tables.REFLECTANCES}
        kind = next((kind for kind, names in kinds.items() if name.lower() in names), "light")
        found = tables.built_in(name)
    elif (observer := model_observer(name)) is not None:
        kind, found = "observer", observer
    elif (light := model_light(name)) is not None:
        kind, found = "light", light
    else:
        return _from_colour_science(name, role)
    if kind != role and role in ("light", "observer"):
        raise ValueError(f"{name!r} is one of the built-in {kind}s, but the {role} was wanted here")
    return found


def light_from(source: Any) -> Spectra:
    """One light. That of a file is called by the file's name, as its column's title says little."""
    light = only_curve(spectra_from(source, "light"), "light")
    if not is_path(source):
        return light
    return Spectra(light.wavelengths, light.values, [Path(source).name])


def _from_colour_science(name: str, role: str) -> Spectra:
    colour = colour_science()
    own, sources = list[str](), list[Any]()
    if role != "observer":
        own += [*tables.LIGHTS, *TRADE_NAMES]
        sources += [colour.SDS_ILLUMINANTS, colour.SDS_LIGHT_SOURCES] if colour else []
    if role != "light":
        own += tables.OBSERVERS
        sources += [colour.MSDS_CMFS, colour.MSDS_CAMERA_SENSITIVITIES] if colour else []
    known = {key: table for table in sources for key in table}
    for key, table in known.items():
        if key.casefold() in (name.casefold(), tables.spelt_out(name).casefold()):
            return spectra_from(table[key], role)
    if "@" in name and role != "light":
        raise ValueError(
            f"no {role} or file is named {name!r}; give the field size in degrees and the age, as "
            "in lms-2@60 or cie2015-10@25"
        )
    names = f"; built in are {', '.join(own)}"
    if colour and role == "observer":
        names += f", and colour-science's cameras are {', '.join(colour.MSDS_CAMERA_SENSITIVITIES)}"
    hint = suggestion(name, own) or suggestion(name, known) or names
    if colour is None:
        hint += " (colour-science knows more names, but is not installed)"
    raise ValueError(f"no {role} or file is named {name!r}{hint}")
