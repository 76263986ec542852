"""Recognises a file's format by its content, since extensions lie."""

import io
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

import numpy as np

from .formats.camspec import read_camspec
from .formats.cgats import is_cgats, read_cgats
from .formats.cxf import read_cxf
from .formats.hdf5 import is_hdf5, read_hdf5
from .formats.jcamp import is_jcamp, read_jcamp
from .formats.json import is_json, read_json
from .formats.matlab import is_matlab, read_matlab
from .formats.numpy import is_numpy, read_numpy
from .formats.pbrt import read_pbrt
from .formats.qtx import is_qtx, read_qtx
from .formats.saved import read_saved
from .formats.tm27 import read_tm27
from .formats.xls import is_xls, read_xls
from .formats.xlsx import is_zip, read_xlsx
from .formats.xml import is_xml, parse_xml
from .images.envi import header_of, read_library
from .images.pictures import SIGNATURES
from .reading import (
    MAX_BYTES,
    Hints,
    NoSpectraError,
    OwnWavelengthsError,
    Reading,
    check_given_wavelengths,
)
from .text.decoding import decode, lines_of
from .text.grid import grid_of_text
from .text.plain import read_plain
from .text.table import read_table

_AN_IMAGE = "it is an image, which can only be read as reflectances or measured as colours"
_UNREAD = {
    b"\x1f\x8b": "it is compressed with gzip; unpack it",
    **dict.fromkeys(SIGNATURES, _AN_IMAGE),
    b"\xff\xd8\xff": "it is a JPEG picture, which is not read; save it as PNG",
    b"%PDF": "it is a PDF document; export the spectra as text",
}
_BINARY_FORMATS = (
    (is_numpy, read_numpy),
    (is_zip, read_xlsx),
    (is_xls, read_xls),
    (is_hdf5, read_hdf5),
    (is_matlab, read_matlab),
)
_TOO_LARGE = "it is larger than the limit of 256 MB"


class _MissingFileError(FileNotFoundError, ValueError):
    """Bad input, and also what Python expects for a missing file."""


@contextmanager
def blaming(path: str | os.PathLike[str]) -> Iterator[None]:
    """Puts the file's name before any complaint about it."""
    try:
        yield
    except FileNotFoundError:
        raise _MissingFileError(f"there is no file {os.fspath(path)!r}") from None
    except IsADirectoryError:
        raise ValueError(f"cannot read {os.fspath(path)}: it is a folder") from None
    except ValueError as error:
        kind = type(error) if isinstance(error, OwnWavelengthsError | LookupError) else ValueError
        raise kind(f"cannot read {os.fspath(path)}: {error}") from None


def read_file(path: str | os.PathLike[str], hints: Hints) -> Reading:
    """All the curves as written, and what else the file says about them."""
    with np.errstate(all="ignore"):  # absurd numbers are refused by the checks that follow
        reading = _read(Path(path).expanduser(), hints)
    if hints.wavelengths is not None and reading.holds_wavelengths:
        owns = (table.wavelengths for table in reading.tables)
        check_given_wavelengths(hints.wavelengths, owns, rtol=1e-6)
    return reading


def _read(path: Path, hints: Hints) -> Reading:
    if (header := header_of(path)) is not None:
        return read_library(path, header, hints)
    with path.open("rb") as opened:
        file = _rereadable(opened)
        return read_saved(file, hints) or read_plain(file, hints) or _read_any(file, hints)


def _rereadable(file: BinaryIO) -> BinaryIO:
    size = os.fstat(file.fileno()).st_size
    if size == 0:  # as a pipe has
        file = io.BytesIO(file.read(MAX_BYTES + 1))
        size = file.getbuffer().nbytes
    if size > MAX_BYTES:
        raise ValueError(_TOO_LARGE)
    return file


def _read_any(file: BinaryIO, hints: Hints) -> Reading:
    """Each form of the content is dropped once the next is made, as it may be 256 MB."""
    file.seek(0)
    data = file.read()
    for signature, reason in _UNREAD.items():
        if data.startswith(signature):
            raise ValueError(reason)
    for recognise, read in _BINARY_FORMATS:
        if recognise(data):
            return read(data, hints)
    text = decode(data)
    del data
    if is_xml(text):
        return _read_xml(text)
    if is_jcamp(text):
        return read_jcamp(text, hints)
    if is_json(text):
        return read_json(text, hints)
    if is_cgats(text):
        return read_cgats(text)
    if is_qtx(text):
        return read_qtx(text)
    lines = lines_of(text)
    del text
    return (
        read_pbrt(lines, hints)
        or read_camspec(lines, hints)
        or read_table(grid_of_text(lines), hints)
    )


def _read_xml(text: str) -> Reading:
    root = parse_xml(text)
    if root.tag.upper() == "CXF":
        return read_cxf(root)
    if root.find(".//SpectralData") is not None:
        return read_tm27(root)
    raise NoSpectraError(
        f"it is XML (<{root.tag}>), but neither IES TM-27-14 nor CxF3 with spectra"
    )
