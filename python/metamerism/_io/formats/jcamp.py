"""JCAMP-DX with a wavelength and a value on each line. A file may link several blocks."""

import re
from dataclasses import replace

from ..reading import Hints, NoSpectraError, Reading, joined
from ..screening import without_raw_readings
from ..text.decoding import lines_of
from ..text.grid import grid_of_text
from ..text.table import read_table

_PACKED = re.compile(r"^##(XYDATA= *\(X\+\+|[XY]FACTOR=(?! *1([.,]0*)?\s))", re.MULTILINE)


def is_jcamp(text: str) -> bool:
    return text[:1000].lstrip().startswith("##") and bool(
        re.search(r"^##(TITLE|JCAMP-DX|XYDATA|[XY]FACTOR) *=", text, re.MULTILINE)
    )


def read_jcamp(text: str, hints: Hints) -> Reading:
    if _PACKED.search(text):
        raise ValueError("it is JCAMP-DX with packed or scaled values; export the spectra as CSV")
    lines = lines_of(text)
    starts = sorted({0, *(i for i, line in enumerate(lines) if line.startswith("##TITLE"))})
    tables, doubts = [], list[str]()
    for start, end in zip(starts, [*starts[1:], len(lines)], strict=True):
        block = lines[start:end]
        if not any(line.lstrip()[:1].isdigit() for line in block):
            continue  # the block that links the others
        reading = read_table(grid_of_text([*block, ""], start + 1), hints)
        title = block[0].partition("=")[2].strip() if block[0].startswith("##TITLE") else ""
        doubts += reading.doubts
        tables += [
            replace(table, names=[title]) if len(table.names) == 1 else table
            for table in reading.tables
        ]
    if not tables:
        raise NoSpectraError("it is JCAMP-DX but holds no spectra")
    return Reading("JCAMP-DX", list(map(without_raw_readings, joined(tables))), doubts)
