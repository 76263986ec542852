"""Long tables: a row for each wavelength of each spectrum, with a column that says whose it is."""

from collections import defaultdict

import numpy as np

from ..reading import look_like_wavelengths
from .axis import WAVELENGTH
from .damage import could_be_names
from .grid import Grid, Row
from .numbers import TEXT


def unshuffled(grid: Grid, places: list[int], keys: list[float], column: int) -> list[list[int]]:
    """For rows sorted by wavelength, the positions of each spectrum's. Otherwise nothing."""
    count = next((i for i, key in enumerate(keys) if key != keys[0]), 0)
    if count < 2 or len(keys) % count:
        return []
    wavelengths = keys[::count]
    if keys != np.repeat(wavelengths, count).tolist():
        return []
    cells = [grid.cells(grid.rows[place]) for place in places]
    labels = [c for c in range(min(map(len, cells))) if c != column]
    if any(_holds_the_wavelengths(grid, places[:count], label, column) for label in labels):
        return []
    for label in labels:
        groups = defaultdict[str, list[int]](list)
        for i, row in enumerate(cells):
            groups[row[label]].append(i)
        if all([keys[i] for i in group] == wavelengths for group in groups.values()):
            return list(groups.values())
    return []


def _holds_the_wavelengths(grid: Grid, places: list[int], label: int, column: int) -> bool:
    """Sorted by serial number, a table looks the same with the two columns' roles swapped."""
    titles = grid.cells(grid.rows[places[0] - 1]) if places[0] else []
    titled = column < len(titles) and WAVELENGTH.search(titles[column])
    numbers = np.array([grid.rows[place].values[label] for place in places])
    return not titled and look_like_wavelengths(numbers)


def label_columns(grid: Grid, blocks: list[list[Row]], column: int) -> list[int]:
    """The columns of words or serial numbers that change only from one block to the next."""
    if len(blocks) < 2:
        return []
    width = min(len(row.values) for rows in blocks for row in rows)
    table = np.array([[row.values[:width] for row in rows] for rows in blocks])
    steady = (table == table[:, :1]).all(axis=(0, 1))
    # If no column changes with the wavelength, the steady numbers are flat spectra.
    has_curves = np.delete(~steady & np.isfinite(table).any(axis=(0, 1)), column).any()
    firsts, lasts = ([grid.cells(rows[end]) for rows in blocks] for end in (0, -1))

    labels = []
    for c in range(width):
        names = [cells[c] for cells in firsts]
        worded = (table[:, :, c] == TEXT).any() and names == [cells[c] for cells in lasts]
        numbered = steady[c] and has_curves and could_be_names(table[:, 0, c])
        if len(set(names)) > 1 and (worded or numbered):
            labels.append(c)
    return labels
