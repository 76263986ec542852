"""A table of measurements as CSV."""

import csv
from collections.abc import Mapping
from typing import TextIO

import numpy as np


def write_csv(columns: Mapping[str, np.ndarray], file: TextIO) -> None:
    writer = csv.writer(file)
    writer.writerow(columns)
    for row in zip(*(values.tolist() for values in columns.values()), strict=True):
        writer.writerow(_as_text(cell) if isinstance(cell, str) else cell for cell in row)


def _as_text(name: str) -> str:
    """A spreadsheet runs a cell that starts like a formula, unless an apostrophe comes first."""
    risky = name.startswith(("\t", "\r", "\n")) or name.lstrip().startswith(
        tuple("=+-@\uff1d\uff0b\uff0d\uff20")
    )
    return "'" + name if risky else name
