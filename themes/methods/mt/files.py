"""A sounding's EDI file: the stored one, its part of it, or a conversion from another format."""

import math
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from django.utils.translation import gettext as _

from formats.soundings import edi, transfer_functions
from formats.source import Source
from themes.native import NativeFile
from themes.shared.impedance import with_impedance
from themes.versions.matching import UNMOVED_DEG

if TYPE_CHECKING:
    from themes.records.stored import StoredRecord


def write(record: "StoredRecord", _folder: Path) -> Iterator[NativeFile]:
    kept, origin = record.files_of("data")[0], record.measurements.header["file"]
    source, name = Source(kept.file.cached(), kept.name), f"{record.values['NFICHERO']}.edi"
    longitude, latitude = (float(each[0]) for each in record.lon_lat)
    if not edi.recognises(source):
        (given,) = transfer_functions.read(source, origin["encoding"])
        given.name, given.elevation_m = record.values["NOMBRE"], record.values["COORZ"]
        note = _(
            "Converted from {file}, with the position in WGS 84. Of the errors' covariance, EDI "
            "keeps only the variances."
        )
        yield NativeFile(name, _converted(given, longitude, latitude), note.format(file=kept.name))
        return
    if origin["soundings"] == 1 and _is_fit(source, origin["encoding"], longitude, latitude):
        yield NativeFile(name, kept.file, _("This is the stored file, with all its blocks."))
        return
    index = origin["sounding"] - 1
    content = edi.extract(
        source, origin["encoding"], index, record.values["NOMBRE"], longitude, latitude
    )
    note = _("These are the sounding's blocks of the stored file, with its position in WGS 84.")
    yield NativeFile(name, content, note)


def _converted(given: edi.Sounding, longitude: float, latitude: float) -> bytes:
    head = {option: text for option, text in given.head.items() if option != "DATUM"}
    whole = replace(with_impedance(given), longitude=longitude, latitude=latitude, head=head)
    return edi.write(replace(whole, tipper=None) if given.tipper is None else whole)


def _is_fit(source: Source, encoding: str | None, longitude: float, latitude: float) -> bool:
    """Whether any program opens the file as it is, and finds the record's position."""
    if not source.head().lstrip().upper().startswith(b">HEAD"):
        return False
    (sounding,) = edi.read(source, encoding)
    if sounding.longitude is None or sounding.latitude is None:
        return False
    gap_deg = math.dist((sounding.longitude, sounding.latitude), (longitude, latitude))
    return gap_deg < UNMOVED_DEG
