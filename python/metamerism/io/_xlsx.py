"""Excel workbooks, through openpyxl. Each sheet is read as a table."""

import io
import re
import warnings
import zipfile
from dataclasses import replace
from typing import Any

from .._arrays import Floats
from .._extras import extra
from ._grid import grid_of_lines
from ._reading import MAX_BYTES, NoSpectraError, Reading, joined
from ._table import read_table
from ._text import MAX_LINES
from ._xml import NO_ENTITIES


class _RefusedError(ValueError):
    """Our own complaint, among the many kinds that zipfile and openpyxl raise."""


def read_xlsx(data: bytes, wavelengths: Floats | None) -> Reading:
    try:
        sheets = _sheets(data)
    except (_RefusedError, ImportError):
        raise
    except Exception as error:
        raise ValueError(f"it is a damaged or cut-short workbook or archive ({error})") from error

    readings: dict[str, Reading] = {}
    reason = NoSpectraError("it has no sheets")
    for title, (lines, shown_as_percent) in reversed(sheets.items()):
        sample = [line[:1000] for line in lines[:: 1 + len(lines) // 400]]
        try:
            readings[title] = read_table(
                grid_of_lines("Excel workbook", lines, "\t", sample), wavelengths
            )
            if shown_as_percent:  # whatever the titles say, Excel stores those as fractions
                readings[title] = replace(readings[title], scale=1)
        except NoSpectraError as error:
            reason = error
        except ValueError as error:
            raise ValueError(f"in sheet {title!r}, {error}") from None
    if not readings:
        raise reason
    if len(readings) == 1:
        return readings.popitem()[1]
    parts = [
        replace(part, names=[f"{title} {name}".strip() for name in part.names])
        for title, part in readings.items()
    ]
    return joined(parts[::-1], "sheets")


def _sheets(data: bytes) -> dict[str, tuple[list[str], bool]]:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(member.file_size for member in archive.infolist()) > MAX_BYTES:
            raise _RefusedError("it unpacks to more than the limit of 256 MB")
        if "[Content_Types].xml" not in archive.namelist():
            raise _RefusedError(
                "it is a zip archive, not an .xlsx workbook; unpack it, or save it as .xlsx or CSV"
            )
        for member in archive.infolist():
            if member.filename.endswith((".xml", ".rels")):
                with archive.open(member) as part:  # never more than the size that it declares
                    if b"<!ENTITY" in part.read(member.file_size).replace(b"\0", b""):
                        raise _RefusedError(NO_ENTITIES)
    openpyxl = extra("openpyxl", "xlsx")
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about styles and extensions that it does not keep
        book = openpyxl.load_workbook(
            io.BytesIO(data), read_only=True, data_only=True, keep_links=False
        )
        return {sheet.title: (_lines(sheet), _shown_as_percent(sheet)) for sheet in book.worksheets}


def _lines(sheet: Any) -> list[str]:
    sheet.reset_dimensions()  # writers declare them wrongly
    lines, cells = list[str](), 0
    for row in sheet.iter_rows(values_only=True):
        cells += len(row)
        if len(lines) > MAX_LINES or cells > 30_000_000:
            raise _RefusedError(f"sheet {sheet.title!r} has too many cells")
        lines.append("\t".join(map(_cell, row)))
    width = max((line.count("\t") for line in lines), default=0)
    if width * len(lines) > 30_000_000:
        raise _RefusedError(f"sheet {sheet.title!r} has too many cells")
    return [line + "\t" * (width - line.count("\t")) for line in lines]


def _shown_as_percent(sheet: Any) -> bool:
    cells = [cell for row in sheet.iter_rows(max_row=100, max_col=100) for cell in row]
    formats = [
        cell.number_format for cell in cells if isinstance(cell.value, float) and cell.value < 100
    ]
    return sum(bool(re.search(r"[0#] ?%", code)) for code in formats) > len(formats) / 2


def _cell(value: object) -> str:
    if isinstance(value, float):
        return (
            f"{value:.0f}" if value.is_integer() else f"{value:.16e}"
        )  # never like 1.234 thousand
    text = "" if value is None else re.sub(r"\s", " ", str(value))
    return '"' + text.replace('"', '""') + '"' if '"' in text else text
