"""Recognises a file's format by its content, since extensions lie."""

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np

from .._base.arrays import Floats
from .._spectral.spectra import Spectra
from .formats.cgats import is_cgats, read_cgats
from .formats.cxf import read_cxf
from .formats.matlab import is_matlab, read_matlab
from .formats.rawtoaces import read_rawtoaces
from .formats.tm27 import read_tm27
from .formats.xlsx import read_xlsx
from .formats.xml import parse_xml
from .reading import MAX_BYTES, NoSpectraError, Reading, in_nm
from .text.decoding import decode, lines_of
from .text.grid import grid_of_text
from .text.table import read_table

_UNREAD = {
    b"\xd0\xcf\x11\xe0": "it is an old or encrypted Excel workbook; save it as .xlsx or CSV",
    b"\x1f\x8b": "it is compressed with gzip; unpack it",
    b"%PDF": "it is a PDF document; export the spectra as text",
}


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
        raise ValueError(f"cannot read {os.fspath(path)}: {error}") from None


def read_file(
    path: str | os.PathLike[str], wavelengths: Floats | None = None
) -> tuple[Spectra, Reading]:
    """The spectra as written, and what else the file says about them."""
    with blaming(path):
        with np.errstate(all="ignore"):  # absurd numbers are refused by the checks that follow
            reading = _read(Path(path).expanduser(), wavelengths)
        if wavelengths is not None and reading.holds_wavelengths:
            own, given = np.sort(in_nm(reading.wavelengths)), np.sort(in_nm(wavelengths))
            if own.shape != given.shape or not np.allclose(own, given, rtol=1e-6):
                raise ValueError(
                    "it has wavelengths of its own, which differ from those given; leave out "
                    "wavelengths="
                )
        return reading.spectra(), reading


def _bytes_of(path: Path) -> bytes:
    with path.open("rb") as file:
        size = os.fstat(file.fileno()).st_size
        data = b"" if size > MAX_BYTES else file.read((size or MAX_BYTES) + 1)  # a pipe has size 0
    if max(size, len(data)) > MAX_BYTES:
        raise ValueError("it is larger than the limit of 256 MB")
    return data


def _read(path: Path, wavelengths: Floats | None) -> Reading:
    """Each form of the content is dropped once the next is made, as it may be 256 MB."""
    data = _bytes_of(path)
    for signature, reason in _UNREAD.items():
        if data.startswith(signature):
            raise ValueError(reason)
    if data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return read_xlsx(data, wavelengths)
    if is_matlab(data):
        return read_matlab(data, wavelengths)
    text = decode(data)
    del data
    start = text[:1000].lstrip()
    if start.startswith(("<?xml", "<!")) or re.match(r"<[^>]*(xmlns|CxF|IESTM)|<\w+>\s*<", start):
        root = parse_xml(text)
        if root.tag.upper() == "CXF":
            return read_cxf(root)
        if root.find(".//SpectralData") is not None:
            return read_tm27(root)
        raise NoSpectraError(
            f"it is XML (<{root.tag}>), but neither IES TM-27-14 nor CxF3 with spectra"
        )
    if start.startswith("##") and re.search(
        r"^##(XYDATA= *\(X\+\+|[XY]FACTOR=(?! *1(\.0*)?\s))", text, re.MULTILINE
    ):
        raise ValueError("it is JCAMP-DX with packed or scaled values; export the spectra as CSV")
    if start.startswith("{"):
        return read_rawtoaces(text)
    if is_cgats(text):
        return read_cgats(text)
    lines = lines_of(text)
    del text
    return read_table(grid_of_text(lines), wavelengths)
