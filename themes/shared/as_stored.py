"""A record handed to a tool as it is stored, where its documented files would lose content."""

import json
from typing import TYPE_CHECKING

from formats.measurements import Measurements, plain
from formats.source import Source
from themes.items import Item

if TYPE_CHECKING:
    from themes.records.stored import StoredRecord

SUFFIX = ".record"


def for_tools(record: "StoredRecord") -> dict[str, bytes]:
    values = json.dumps(plain(record.values), default=str)
    return {
        record.values["NFICHERO"] + SUFFIX: f"{values}\n{record.measurements.to_json()}".encode()
    }


def item_of(source: Source) -> Item:
    """Raises ValueError, LookupError or TypeError if `for_tools` did not write the file."""
    first, measurements = source.path.read_text(encoding="utf-8").split("\n")
    values = json.loads(first)
    return Item(values["NOMBRE"], SUFFIX, source, Measurements.from_json(measurements), values)
