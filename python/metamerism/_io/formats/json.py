"""JSON, with the comments that DCamProf allows. Its keys show whose it is."""

import json
import re
from typing import Any

from ..reading import NoSpectraError, Reading
from .dcamprof import read_dcamprof
from .lspdd import read_lspdd
from .rawtoaces import read_rawtoaces

_COMMENT = r"//[^\n]*+|/\*.*?(?:\*/|\Z)"
_START = re.compile(rf"(?:\s|{_COMMENT})*+(?:\[\s*)?\{{", re.DOTALL)
_STRING_OR_COMMENT = re.compile(rf'("(?:[^"\\]|\\.)*+"?)|{_COMMENT}', re.DOTALL)


def is_json(text: str) -> bool:
    return bool(_START.match(text))


def read_json(text: str) -> Reading:
    text = _STRING_OR_COMMENT.sub(lambda found: found[1] or "\n" * found[0].count("\n"), text)
    try:
        document = json.loads(text, object_pairs_hook=_without_repeats)
    except (json.JSONDecodeError, RecursionError) as error:
        raise ValueError(f"its JSON is damaged or cut short ({error})") from None
    records = document if isinstance(document, list) else [document]
    if "spectraldata" in map(str.casefold, records[0]):
        return read_lspdd(records)
    if isinstance(document, dict) and "spectral_data" in document:
        return read_rawtoaces(document)
    if isinstance(document, dict) and ("ssf_bands" in document or "bands" in document):
        return read_dcamprof(document)
    raise NoSpectraError(
        "it is JSON, but has neither the spectral_data of rawtoaces, the ssf_bands or bands of "
        "DCamProf, nor the spectraldata of LSPDD"
    )


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    mapping: dict[str, Any] = {}
    for key, value in pairs:
        if mapping.setdefault(key, value) != value:
            raise ValueError(f"the key {key!r} appears twice, with different values")
    return mapping
