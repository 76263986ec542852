"""MATLAB files of versions 4 to 7, through SciPy."""

import io
import re
import struct
import warnings
import zlib
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from ..._base.arrays import Floats
from ..._base.extras import extra
from ..reading import MAX_BYTES, NoSpectraError, Reading, along, joined, look_like_wavelengths

_FORMAT = "MATLAB"
_WAVELENGTHS = re.compile(r"(.*[._])?(wave.*|wls?|lambdas?|nm|wvl|w|l)", re.IGNORECASE)


def is_matlab(data: bytes) -> bool:
    """Version 4 has no signature, only a first header that makes sense."""
    if data.startswith(b"MATLAB") and data[126:128] in (b"IM", b"MI"):
        return True
    for order, machine in (("<", 0), (">", 1000)) if len(data) > 20 else ():
        kind, _, _, imaginary, length = struct.unpack(order + "5I", data[:20])
        if 0 <= kind - machine < 60 and imaginary < 2 and 1 < length < 65 and data[20:21].isalpha():
            return True
    return False


def read_matlab(data: bytes, wavelengths: Floats | None) -> Reading:
    arrays = _arrays(data)
    if not arrays:
        raise NoSpectraError("it is a MATLAB file with no numeric vectors or matrices")
    readings = (
        list(_psychtoolbox(arrays)) or _beside_a_vector(arrays) or list(_self_contained(arrays))
    )
    if readings:
        return joined(readings, "variables")
    fitting = {
        name: array
        for name, array in arrays.items()
        if wavelengths is not None and len(wavelengths) in array.shape
    }
    chosen = fitting or dict([max(arrays.items(), key=lambda item: item[1].size)])
    return joined(
        [_reading(name, *along(wavelengths, array), held=False) for name, array in chosen.items()],
        "variables",
    )


def _reading(name: str, wavelengths: Floats, values: Floats, held: bool = True) -> Reading:
    names = [name] if values.shape[1] == 1 else [f"{name} {i + 1}" for i in range(values.shape[1])]
    return Reading(_FORMAT, wavelengths, values, names, None, held)


def _psychtoolbox(arrays: Mapping[str, Floats]) -> Iterator[Reading]:
    """S_x is [start, step, count]. T_x has its curves in rows, and spd_x or sur_x in columns."""
    for name, array in arrays.items():
        prefix, _, stem = name.partition("_")
        sampling = arrays.get(f"S_{stem}" if stem else "S")
        if (
            prefix != "S"
            and sampling is not None
            and sampling.size == 3
            and sampling.flat[2] in array.shape
        ):
            start, step, count = sampling.ravel()
            in_rows = array.shape[1] == count and (prefix == "T" or len(array) != count)
            yield _reading(name, start + step * np.arange(count), array.T if in_rows else array)


def _beside_a_vector(arrays: Mapping[str, Floats]) -> list[Reading]:
    axes = {
        name: array.ravel()
        for name, array in arrays.items()
        if 1 in array.shape
        and look_like_wavelengths(array.ravel(), bool(_WAVELENGTHS.fullmatch(name)))
    }
    axes = {name: axis for name, axis in axes.items() if _WAVELENGTHS.fullmatch(name)} or {
        name: axis
        for name, axis in axes.items()
        if axis.min() >= 100 and np.ptp(np.diff(axis)) < 0.01
    }
    return [
        _reading(name, *along(axis, _without(axis, array)))
        for axis in {axis.tobytes(): axis for axis in axes.values()}.values()
        for name, array in arrays.items()
        if name not in axes and len(axis) in array.shape
    ]


def _without(axis: Floats, array: Floats) -> Floats:
    """A matrix may repeat the wavelengths as its first column or row."""
    if np.array_equal(array[:, 0], axis):
        return array[:, 1:]
    return array[1:] if np.array_equal(array[0], axis) else array


def _self_contained(arrays: Mapping[str, Floats]) -> Iterator[Reading]:
    for name, array in arrays.items():
        tables = [
            table
            for table in (array, array.T)
            if min(table.shape) > 1 and look_like_wavelengths(table[:, 0])
        ]
        if tables:
            table = max(tables, key=len)
            yield _reading(name, table[:, 0], table[:, 1:])


def _arrays(data: bytes) -> dict[str, Floats]:
    if data.startswith(b"MATLAB 7.3"):
        raise ValueError("it is a MATLAB 7.3 (HDF5) file; save it with -v7")
    if data.startswith(b"MATLAB"):
        _check_sizes(data)
    loadmat = extra("scipy.io", "mat").loadmat
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("error")  # it only warns of a variable that it cannot read
            variables = loadmat(io.BytesIO(data))
    except Exception as error:
        raise ValueError(f"it is a damaged or cut-short MATLAB file ({error})") from error
    return dict(_numeric(variables))


def _numeric(variables: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Floats]]:
    for name, value in variables.items():
        if not isinstance(value, np.ndarray) or name.startswith("__"):
            continue
        if value.dtype.names and value.size == 1 and not prefix:  # a struct
            yield from _numeric(
                {field: value[field].item() for field in value.dtype.names}, f"{name}."
            )
        elif value.ndim > 2:
            raise ValueError(f"variable {name} has {value.ndim} dimensions; reshape it to a matrix")
        elif value.dtype.kind in "iuf" and value.ndim == 2 and value.size > 1:
            yield prefix + name, value.astype(np.float64)


def _check_sizes(data: bytes) -> None:
    """Walk the variables, unpacking the compressed ones a little at a time."""
    order = "<" if data[126:128] == b"IM" else ">"
    place, total, compressed = 128, 0, 15
    while place < len(data):
        kind, size = struct.unpack(order + "2I", data[place : place + 8].ljust(8, b"\xff"))
        start, place = place + 8, place + 8 + size
        if place > len(data):
            raise ValueError("it is a cut-short MATLAB file")
        stream = zlib.decompressobj()
        for piece in range(start, place, 2**14) if kind == compressed else ():
            try:
                total += len(stream.decompress(data[piece : min(piece + 2**14, place)]))
            except zlib.error as error:
                raise ValueError(f"it is a damaged MATLAB file ({error})") from None
            if total > MAX_BYTES:
                raise ValueError("it unpacks to more than the limit of 256 MB")
