"""A sounding's EDI file: the stored one, or its part of it under the record's position."""

import math
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING

from django.utils.translation import gettext as _

from formats.soundings import edi
from formats.source import Source
from themes.native import NativeFile

if TYPE_CHECKING:
    from themes.stored import StoredRecord

SAME_PLACE_DEG = 1e-7  # a centimetre


def write(record: "StoredRecord", _folder: Path) -> Iterator[NativeFile]:
    kept, origin = record.files_of("data")[0], record.measurements.header["file"]
    source, name = Source(kept.file.cached(), kept.name), f"{record.values['NFICHERO']}.edi"
    longitude, latitude = (float(each[0]) for each in record.lon_lat)
    if origin["soundings"] == 1 and _is_fit(source, origin["encoding"], longitude, latitude):
        yield NativeFile(name, kept.file, _("This is the stored file, with all its blocks."))
        return
    index = origin["sounding"] - 1
    content = edi.extract(
        source, origin["encoding"], index, record.values["NOMBRE"], longitude, latitude
    )
    note = _("These are the sounding's blocks of the stored file, with its position in WGS 84.")
    yield NativeFile(name, content, note)


def _is_fit(source: Source, encoding: str | None, longitude: float, latitude: float) -> bool:
    """Whether any program opens the file as it is, and finds the record's position."""
    if not source.head().lstrip().upper().startswith(b">HEAD"):
        return False
    (sounding,) = edi.read(source, encoding)
    if sounding.longitude is None or sounding.latitude is None:
        return False
    gap_deg = math.dist((sounding.longitude, sounding.latitude), (longitude, latitude))
    return gap_deg < SAME_PLACE_DEG
