"""From an image of any format to a `Cube`: its bands, its scale, and what is in doubt."""

import os
from pathlib import Path

import numpy as np

from ..._base.arrays import Bools, Floats
from ..._base.watch import Watch
from ..._spectral.cube import Cube, some_rows
from ..._spectral.spectra import as_wavelengths
from ..reading import SEEN, VISIBLE, check_given_wavelengths, in_nm
from ..scale import Scale, white_of
from .files import read_raster
from .named import Picker
from .raster import Raster, doubts_of_bridging

_PIXELS_JUDGED = 4096
_FEWEST_JUDGED = 8  # pixels with data, to tell a bad band from a bad pixel
_MOST_FRACTION = 2  # the mean of a typical pixel, on a scale of 0 to 1
_TYPICAL = 90  # the percentile of those means that is judged, so that highlights have no say
_BRIGHTEST, _LEAST_BRIGHTEST = 99.9, 0.01  # that percentile is above 1% in any real scene
_GIVE_SCALE = "give the value of white as scale= (--scale)"


def read_cube(
    path: str | os.PathLike[str],
    given: Floats | None,
    scale: Scale | None,
    usual: Floats | None = None,
    pick: Picker | None = None,
) -> tuple[Cube, list[str]] | None:
    """None unless the file is a cube. With no wavelengths, its own or `given`, it takes `usual`."""
    image = read_raster(Path(path).expanduser(), given, pick)
    if image is None:
        return None
    nm = _wavelengths(image, given, usual)
    axis, doubts = _band_axis(image, len(nm))
    pixels = np.moveaxis(image.pixels, axis, -1)
    bands, more = _good_bands(image, pixels, nm)
    white = white_of(scale) or image.scale
    if white is not None and not 0 < white < np.inf:
        raise ValueError(f"it declares a scale of {white:g}, which must be positive")
    gain, offset = (
        np.broadcast_to(one, nm.shape)[bands] / (white or 1) for one in (image.gain, image.offset)
    )
    used = slice(None) if np.array_equal(bands, np.arange(len(nm))) else bands
    watch = None if image.mapped is None else Watch(image.mapped)
    cube = Cube._stored(as_wavelengths(nm[bands]), pixels, used, gain, offset, image.blank, watch)
    doubts += [*image.doubts, *more] + _doubts_of_scale(cube, white, scale is not None)
    if scale is None:
        doubts += image.scale_doubts
        if image.is_radiance:
            doubts.append(
                "it is declared as radiance, but is used as reflectance; divide it by the light, "
                f"or if that is meant, {_GIVE_SCALE}"
            )
    return cube, doubts


def _wavelengths(image: Raster, given: Floats | None, usual: Floats | None) -> Floats:
    shape = image.pixels.shape
    if image.wavelengths is not None and not (image.is_guessed and given is not None):
        own = in_nm(image.wavelengths)
        if given is not None:
            check_given_wavelengths(given, [image.wavelengths], rtol=1e-5)
        return own
    bands = shape[-1 if image.band_axis is None else image.band_axis]
    if given is None and usual is not None and len(usual) == bands:
        return usual
    if given is None or len(given) not in shape:
        raise ValueError(
            f"it is an image of shape {shape} that holds no wavelengths, so give one for each "
            f"band{'' if given is None else f' and not {len(given)}'}, with "
            "read_reflectances(path, wavelengths) (--wavelengths)"
        )
    return in_nm(given)


def _band_axis(image: Raster, count: int) -> tuple[int, list[str]]:
    """The format's own if it has so many bands, or else the one axis that has."""
    shape = image.pixels.shape
    fitting = [axis for axis, length in enumerate(shape) if length == count]
    if image.band_axis in fitting:
        return image.band_axis, []
    if image.band_axis is not None and not image.may_be_turned:
        raise ValueError(
            f"it has {shape[image.band_axis]} bands, but {count} wavelengths were given"
        )
    doubt = f"its shape is {shape}, which does not show which way {count} wavelengths run"
    if len(fitting) > 1 and fitting[-1] != len(shape) - 1:
        raise ValueError(f"{doubt}; save it with the bands last")
    mend = "; the last axis is taken, and to settle it, pass Cube(wavelengths, pixels)"
    return fitting[-1], [doubt + mend] * (len(fitting) > 1)


def _good_bands(image: Raster, pixels: np.ndarray, nm: Floats) -> tuple[np.ndarray, list[str]]:
    """In the order of their wavelengths, without those that are marked bad or have no data."""
    marked = np.ones(len(nm), bool) if image.good is None else image.good
    empty = marked & _have_no_data(image, pixels, nm, marked)
    bands = np.flatnonzero(marked & ~empty)
    if len(bands) < min(2, len(nm)):
        raise ValueError("its bands are marked as bad, or hold no data")
    bands = bands[np.argsort(nm[bands], kind="stable")]
    repeated = (np.diff(nm[bands], prepend=0) == 0) & (nm[bands] > VISIBLE[1])
    bands = bands[~repeated]  # where two infrared detectors overlap
    return bands, doubts_of_bridging(nm, nm[bands], empty)


def _have_no_data(image: Raster, pixels: np.ndarray, nm: Floats, marked: Bools) -> Bools:
    """The bands that are blank in every pixel that has any data."""
    rows = some_rows(pixels, _PIXELS_JUDGED)[0]
    blank = np.isnan(rows) & (nm >= SEEN[0]) & (nm <= SEEN[1])
    if image.blank is not None:
        blank |= rows == image.blank
    lit = blank[~(blank | np.isnan(rows))[:, marked].all(axis=1)]
    return np.asarray(lit.all(axis=0) & (len(lit) >= _FEWEST_JUDGED))


def _doubts_of_scale(cube: Cube, white: float | None, is_given: bool) -> list[str]:
    """Percent, bytes and raw counts cannot be told apart, so none is guessed."""
    visible = (cube.wavelengths >= VISIBLE[0]) & (cube.wavelengths <= VISIBLE[1])
    pixels = cube._some(_PIXELS_JUDGED)[0][:, visible if visible.any() else slice(None)]
    means = pixels[np.isfinite(pixels).all(axis=1)].mean(axis=1)
    if not (means > 0).any():
        return []
    level, top = np.percentile(means[means > 0], [_TYPICAL, _BRIGHTEST])
    claim = "it declares no scale" if white is None else f"it has a scale of {white:g}"
    if level > _MOST_FRACTION:
        raise ValueError(
            f"{claim}, but its values reach {level * (white or 1):.4g}; {_GIVE_SCALE}, such as "
            '"percent" or 10000'
        )
    stale = (white or 1) > _MOST_FRACTION >= top * (white or 1)  # they were fractions already
    if not stale and (is_given or top >= _LEAST_BRIGHTEST):
        return []
    doubt = (
        f"{claim}, but its brightest pixels average only {top * (white or 1):.3g}, so it is all "
        f'but black; {_GIVE_SCALE}, such as "fraction"'
    )
    if stale and not is_given and top < _LEAST_BRIGHTEST:
        raise ValueError(doubt)
    return [doubt]
