"""Excel workbooks, through openpyxl. Each sheet is read as a table."""

import io
import re
import warnings
import zipfile
from dataclasses import replace
from typing import Any

from ..._base.arrays import Floats
from ..._base.extras import extra
from ..reading import MAX_BYTES, NoSpectraError, Reading, joined
from ..text.decoding import MAX_LINES
from ..text.grid import grid_of_lines
from ..text.table import read_table
from .xml import NO_ENTITIES

_CORNER = 100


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
    for title, (lines, percent_cells) in reversed(sheets.items()):
        sample = [line[:1000] for line in lines[:: 1 + len(lines) // 400]]
        try:
            reading = read_table(grid_of_lines("Excel workbook", lines, "\t", sample), wavelengths)
            # Whatever the titles say, Excel stores what it shows as percent as fractions.
            if percent_cells > min(len(reading.wavelengths), _CORNER) / 2:
                reading = replace(reading, scale=1, parts=())
            readings[title] = reading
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


def _sheets(data: bytes) -> dict[str, tuple[list[str], int]]:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(member.file_size for member in archive.infolist()) > MAX_BYTES:
            raise _RefusedError("it unpacks to more than the limit of 256 MB")
        if "[Content_Types].xml" not in archive.namelist():
            raise _RefusedError(
                "it is a zip archive, not an .xlsx workbook; unpack it, or save it as .xlsx or CSV"
            )
        has_formulas = stale = False
        for member in archive.infolist():
            if member.filename.endswith((".xml", ".rels")):
                with archive.open(member) as part:  # never more than the size that it declares
                    xml = part.read(member.file_size).replace(b"\0", b"")
                if b"<!ENTITY" in xml:
                    raise _RefusedError(NO_ENTITIES)
                has_formulas |= bool(re.search(rb"<(\w+:)?f[ >/]", xml))
                stale |= bool(re.search(rb"fullCalcOnLoad=.(1|true)", xml))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about styles and extensions that it does not keep
        book = _load(data, data_only=True)
        sheets = {sheet.title: (_lines(sheet), _percent_cells(sheet)) for sheet in book.worksheets}
        if has_formulas:
            for sheet in _load(data, data_only=False).worksheets:
                _refuse_uncalculated(sheet, book[sheet.title], stale)
    return sheets


def _load(data: bytes, data_only: bool) -> Any:
    book = extra("openpyxl", "xlsx").load_workbook(
        io.BytesIO(data), read_only=True, data_only=data_only, keep_links=False
    )
    for sheet in book.worksheets:
        sheet.reset_dimensions()  # writers declare them wrongly
    return book


def _refuse_uncalculated(formulas: Any, results: Any, stale: bool) -> None:
    """Programs that write workbooks leave a formula's result empty, or 0 and marked as stale."""
    for rows in zip(formulas.iter_rows(), results.iter_rows(), strict=True):
        for cell, result in zip(*rows, strict=True):
            empty = result.value is None and result.data_type != "str"
            if cell.data_type == "f" and (empty or (stale and result.value == 0)):
                raise _RefusedError(
                    f"in sheet {formulas.title!r}, the formula in {cell.coordinate} has not been "
                    "calculated; open the workbook in a spreadsheet program, and save it"
                )


def _lines(sheet: Any) -> list[str]:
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


def _percent_cells(sheet: Any) -> int:
    """How many numbers in the sheet's first rows and columns are shown as percent."""
    return sum(
        isinstance(cell.value, int | float) and bool(re.search(r"[0#] ?%", cell.number_format))
        for row in sheet.iter_rows(max_row=_CORNER, max_col=_CORNER)
        for cell in row
    )


def _cell(value: object) -> str:
    if isinstance(value, float):  # never like 1.234, which could be thousands
        return f"{value:.0f}" if value.is_integer() else f"{value:.16e}"
    text = "" if value is None else re.sub(r"\s", " ", str(value))
    return '"' + text.replace('"', '""') + '"' if '"' in text else text
