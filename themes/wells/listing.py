"""A one-row table of positions, for a well whose files in `native.zip` cannot hold its own."""

import csv
import io
from collections.abc import Sequence

from django.utils.translation import gettext as _

from themes.native import NativeFile
from themes.stored import StoredRecord


def position_table(name: str, record: StoredRecord, fields: Sequence[str] = ()) -> NativeFile:
    headings = ("NOMBRE", "COORX", "COORY", "EPSG", *fields)
    text = io.StringIO()
    csv.writer(text).writerows([headings, [record.values[each] for each in headings]])
    note = _("This table gives the position of the well, as the archive has it.")
    return NativeFile(name, text.getvalue().encode("utf-8-sig"), note)
