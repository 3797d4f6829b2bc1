"""Dumps of GEM's GSM-19 magnetometers: Geosoft XYZ, with times as hhmmss and a bare UTM zone."""

import re
from collections.abc import Iterator

import pyarrow.compute as pc

from formats.source import ReadOptions, Source
from formats.table import Batch, Column, Table
from formats.tables import geosoft_xyz
from formats.text.decoding import head_text
from geodesy.stated import crs_in_label

_ZONE = re.compile(r"^/ *(\d\d?) ?([C-HJ-NP-X]) *\r?$", re.MULTILINE)
_DATUM = re.compile(r"^/ *GPS datum +(\S+)", re.MULTILINE | re.IGNORECASE)


def recognises(source: Source) -> bool:
    is_named = re.search(r"(?im)^/\s*GEM Systems\b", head_text(source))
    return bool(is_named) and geosoft_xyz.recognises(source)


def read(source: Source, options: ReadOptions) -> list[Table]:
    """Times stay on the instrument's clock, which its base shares."""
    (table,) = geosoft_xyz.read(source, options)
    as_written, times = table.batches, [e.name for e in table.columns if e.name.lower() == "time"]

    def batches() -> Iterator[Batch]:
        for batch in as_written():
            for name in times:
                batch.cells[name] = pc.replace_substring_regex(
                    batch.cells[name], r"^(\d\d)(\d\d)(\d\d(?:[.,]\d+)?)$", r"\1:\2:\3"
                )
            yield batch

    table.format, table.batches = "gem-gsm19", batches
    table.columns = [Column(e.name, "nT") if e.name == "nT" else e for e in table.columns]
    table.crs = table.crs or _crs(source, table)
    return [table]


def _crs(source: Source, table: Table) -> str | None:
    """The letter is a band of latitude, so 30S is in Spain. Coordinates may be degrees anyway."""
    head = head_text(source)
    zones, datum = set(_ZONE.findall(head)), _DATUM.search(head)
    systems = {f"{number}{'N' if band >= 'N' else ' SOUTH'}" for number, band in zones}
    if len(systems) != 1 or not datum or "X" not in (each.name.upper() for each in table.columns):
        return None
    return crs_in_label(f"{datum[1]} UTM zone {systems.pop()}").projected
