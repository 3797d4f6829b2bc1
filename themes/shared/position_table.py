"""A record's table of positions, for `native.zip` where its own files cannot hold them."""

import csv
import io
from collections.abc import Sequence
from typing import TYPE_CHECKING

from django.utils.translation import gettext as _

from formats.tables.formulas import guard
from themes.native import NativeFile

if TYPE_CHECKING:
    from themes.records.stored import StoredRecord


def position_table(
    name: str, record: "StoredRecord", fields: Sequence[str] = (), key: str = "NOMBRE"
) -> NativeFile:
    """A row for the point, or for each vertex. `key` is the field by which ingest finds it."""
    values, text = record.values, io.StringIO()
    writer = csv.writer(text)
    writer.writerow(["NOMBRE", "COORX", "COORY", "EPSG", *fields])
    for x, y in zip(*record.xy, strict=True):
        cells = [values[key], x, y, values["EPSG"], *(values[each] for each in fields)]
        writer.writerow(map(guard, cells))
    note = _("This table gives the position, as the archive has it.")
    return NativeFile(name, text.getvalue().encode("utf-8-sig"), note)
