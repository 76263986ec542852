"""Records of the Lamp Spectral Power Distribution Database. Each holds a CSV table in a string."""

from typing import Any

from ..reading import Hints, Quantity, Reading, Table, joined
from ..text.decoding import lines_of
from ..text.grid import grid_of_text
from ..text.table import read_table


def read_lspdd(records: list[Any]) -> Reading:
    tables, doubts = [], list[str]()
    for number, record in enumerate(records, 1):
        fields = {key.casefold(): record[key] for key in record} if isinstance(record, dict) else {}
        name, text = str(fields.get("name") or fields.get("id") or ""), fields.get("spectraldata")
        if not isinstance(text, str) or not text.strip():
            raise ValueError(f"its record {number} has no table under spectraldata")
        try:
            reading = read_table(
                grid_of_text(lines_of("\n".join(text.splitlines()) + "\n")), Hints()
            )
        except ValueError as error:
            raise ValueError(f"in the spectraldata of its record {number}, {error}") from None
        doubts += reading.doubts
        for table in reading.tables:
            names = [name] if len(table.names) == 1 else table.prefixed(name).names
            labels = [label._replace(quantity=Quantity.LIGHT) for label in table.labels]
            tables.append(Table(table.wavelengths, table.values, names, labels))
    return Reading("LSPDD JSON", joined(tables), doubts)
