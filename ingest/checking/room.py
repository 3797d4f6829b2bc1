"""Refusing a table that the disk cannot hold, as soon as its first rows show its size."""

import shutil

import pyarrow as pa
import pyarrow.compute as pc
from django.conf import settings
from django.utils.translation import gettext as _

from formats.source import Source

FIXED_ROW_BYTES = 170  # a record's header, identifiers and sheets, its index entries and the map's
BYTES_PER_GB = 1e9


def require_room(source: Source, batch: pa.RecordBatch, rows_read: int, share_read: float) -> None:
    """`batch` is the latest of the table's rows, as they wait in the spool."""
    if not len(batch):
        return
    rows = rows_read / share_read if share_read > 0 else rows_read
    needed_bytes = (rows - rows_read) * batch.nbytes / len(batch)
    if settings.SIGEOF_DATABASE_IN_HOME:  # another server's disk cannot be seen from here
        needed_bytes += rows * (FIXED_ROW_BYTES + sum(map(_bytes_of, batch.columns)) / len(batch))
    free_bytes = shutil.disk_usage(settings.SIGEOF_WORK_DIR).free
    if needed_bytes > free_bytes:
        message = _("Its {rows} or so records need {needed:.1f} GB, and {free:.1f} GB are free.")
        sizes = {"needed": needed_bytes / BYTES_PER_GB, "free": free_bytes / BYTES_PER_GB}
        remedy = _("Make room on the portal's disk, or hand in a part or a coarser grid.")
        raise source.error(message.format(rows=round(rows), **sizes), remedy)


def _bytes_of(values: pa.Array) -> int:
    if pa.types.is_string(values.type):
        return int(pc.sum(pc.binary_length(values), min_count=0).as_py())
    return 8 * (len(values) - values.null_count)
