"""Checks on arguments, and the wording of their errors."""

import re
from collections.abc import Iterable

import numpy as np


def whole_number(value: object, name: str, low: int, high: int) -> int:
    """`value` as an int. 1e6 will do."""
    if (
        isinstance(value, bool)
        or not isinstance(value, int | float | np.integer | np.floating)
        or not low <= value <= high
        or value != int(value)
    ):
        raise ValueError(f"{name} must be a whole number from {low} to {high:,}, not {value!r}")
    return int(value)


def suggestion(name: str, known: Iterable[str]) -> str:
    """The nearest known name, as the end of an error message."""
    import difflib  # only now, to keep the package quick to import

    def fold(word: str) -> str:
        return re.sub(r"(?<!\d)0+(?=\d)", "", word.casefold())  # CES07 is typed as CES7

    folded = {fold(other): other for other in known}
    near = difflib.get_close_matches(fold(name), folded, n=3, cutoff=0.5)
    return f"; did you mean {' or '.join(repr(folded[key]) for key in near)}?" if near else ""
