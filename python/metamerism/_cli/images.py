"""What the commands do for an image: cubes and arrays of colours in, .npz and maps out."""

import sys
from argparse import Namespace
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from .._base.doubts import warn
from .._io.reading import look_like_wavelengths
from .._io.scale import white_of
from .._pair.mismatch import Mismatch
from .._results.forecast import Forecast
from .._results.measurements import Measurements
from .._show.maps import figure_of_maps
from .._spectral.colorimetry import xyz_of_srgb
from .._system import ColourSystem
from .outputs import kind_of, save_figure
from .report import DELTA, in_figures, volume_unit

if TYPE_CHECKING:
    from .._io.images.raster import Raster

_ROWS_JUDGED = 10_000
_WHITE, _BYTE = 100, 255
_MOST_FRACTION, _HIGHLIGHTS = 2, 0.1  # floats with so few above this are not on a scale of 100
_MOST_OF_A_PICTURE = 4  # channels


def colours_in(args: Namespace, pair: Mismatch) -> np.ndarray | None:
    """None unless the file is an .npy or a picture with one value for each first channel."""
    from .._io.files import blaming  # only now, to keep other commands quick to start
    from .._io.images.files import mapped_array
    from .._io.images.pictures import read_picture

    if args.wavelengths is not None:
        return None
    with blaming(args.file):
        picture = read_picture(Path(args.file).expanduser(), spectral_too=False)
        if picture is not None:
            return _colours_of(picture, args, pair.first)
    array = mapped_array(args.file)
    if array is None or array.shape[-1:] != pair.first.white.shape:
        return None
    if array.ndim == 2 and look_like_wavelengths(np.sort(array[:_ROWS_JUDGED, 0].astype(float))):
        return None  # a table of spectra
    if args.layout or (args.scale and not any(map(vars(args).get, ("mixtures", "surfaces")))):
        raise ValueError(f"{args.file} holds colours, so it takes no --scale and no --layout")
    return np.array(array)  # so that a change to the file cannot reach the work


def _colours_of(picture: "Raster", args: Namespace, system: ColourSystem) -> np.ndarray | None:
    """A pixel that is not opaque is NaN."""
    count, axis = len(system.white), picture.band_axis
    if axis is None:
        axis = -1 if picture.pixels.shape[-1] == count else 0
    pixels = np.moveaxis(picture.pixels, axis, -1)
    if pixels.shape[-1] not in (count, count + picture.has_alpha):
        if pixels.shape[-1] > max(count, _MOST_OF_A_PICTURE):
            return None  # a cube
        raise ValueError(
            f"the first system has {count} channels, but the picture has {pixels.shape[-1]}"
        )
    values, white, whole = pixels[..., :count], white_of(args.scale), pixels.dtype.kind != "f"
    if pixels.dtype.itemsize == 1:
        colours = _decoded(values, white, system)
        print(f"{args.file} has 8 bits, so it is decoded as sRGB", file=sys.stderr)
    elif white is None and (whole or (values > _MOST_FRACTION).mean() < _HIGHLIGHTS):
        raise ValueError(
            "its values are taken as linear, so give the value of white as --scale, such as "
            f"{np.iinfo(pixels.dtype).max if whole else 1}"
        )
    else:
        colours = values.astype(np.float64) * (_WHITE / (white or _WHITE))
        if picture.is_gamma_coded:
            warn(f"{args.file} declares a gamma or a profile, but its values are taken as linear")
    if pixels.shape[-1] > count:
        colours[pixels[..., count] < (np.iinfo(pixels.dtype).max if whole else 1)] = np.nan
    return colours


def _decoded(values: np.ndarray, white: float | None, system: ColourSystem) -> np.ndarray:
    if not system._is_xyz:
        raise ValueError(
            "it has 8 bits, so it is sRGB and not a sensor's linear response, but the first system "
            "is not XYZ; save the linear values with 16 bits, or as floats"
        )
    if white not in (None, _BYTE):
        raise ValueError("it has 8 bits, so it is sRGB, whose white is 255; leave out --scale")
    return xyz_of_srgb(values / _BYTE, system.white)


def check_map(path: str, shape: tuple[int, ...]) -> None:
    if len(shape) != 2 or 0 in shape:
        raise ValueError(
            f"--plot draws maps, so it needs an image with rows and columns, not the shape {shape}"
        )
    if kind_of(path) in ("html", "htm"):
        raise ValueError("maps are saved as .png, .pdf or .svg, and not as a page")


def save_maps(table: Measurements | Forecast, pair: Mismatch, path: str, title: str) -> None:
    maps = {f"volume ({volume_unit(pair.second)})": table.volume}
    if pair.second._is_xyz:
        name = f"largest {DELTA}E (CIEDE2000)"
        if isinstance(table, Forecast):
            name = f"{DELTA}E that {100 * table.share:g}% of real surfaces stay within"
        maps = {name: table.delta_e} | maps
    save_figure(figure_of_maps(maps, title), path)


def summary_fields(table: Measurements | Forecast, key: str) -> dict[str, str]:
    outside = np.count_nonzero(~table.inside)
    fields = {"colours": f"{table.inside.size}, of which {outside} are missing or impossible"}
    for name, values in ((key, np.ravel(table.delta_e)), ("volume", np.ravel(table.volume))):
        if (known := values[np.isfinite(values)]).size:
            middle, most = (in_figures(float(x), 3) for x in (np.median(known), known.max()))
            fields[name] = f"median {middle}, largest {most}"
    return fields
