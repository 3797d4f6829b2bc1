"""From EDI files to records."""

import re
from collections import Counter

import numpy as np
import pyarrow as pa
from django.utils.translation import gettext as _

from formats import edi
from formats.dates import DateOrder, parse_dates
from formats.errors import FormatError
from formats.headings import heading_key
from formats.measurements import Measurements
from formats.source import ReadOptions, Source
from themes.items import Attachment, Delivery, Item, Position, Reading
from themes.methods.mt.tables import RESPONSE, other_table, response_table
from themes.responses import with_impedance
from themes.soundings import dated

WGS84 = "EPSG:4326"
DATUMS = {
    "wgs84": WGS84,
    "wgs1984": WGS84,
    "worldgeodeticsystem1984": WGS84,
    "etrs89": "EPSG:4258",
    "ed50": "EPSG:4230",
    "regcan95": "EPSG:4081",
    "nad27": "EPSG:4267",
    "nad83": "EPSG:4269",
    "gda94": "EPSG:4283",
}


def read(delivery: Delivery) -> Reading:
    reading = Reading()
    for source in delivery.sources:
        try:
            soundings = edi.read(source, delivery.options.encoding)
        except FormatError as error:
            reading.problems += error.problems
            continue
        for index, sounding in enumerate(soundings):
            try:
                item = _item(source, sounding, delivery.options)
            except FormatError as error:
                reading.problems += error.problems
                continue
            item.line = sounding.line if len(soundings) > 1 else None
            item.measurements.header["file"] = {
                "sounding": index + 1,
                "soundings": len(soundings),
                "encoding": delivery.options.encoding,
            }
            reading.items.append(item)
    _tell_apart(reading.items)
    return reading


def _item(source: Source, given: edi.Sounding, options: ReadOptions) -> Item:
    with np.errstate(all="ignore"):
        sounding = with_impedance(given)
        kind = _kind(given, sounding)
        tables = {RESPONSE: response_table(sounding, as_written=kind == "RHO")}
    if not kind:
        raise source.error(
            _("The sounding has no impedance, resistivity or tipper that is not empty or zero."),
            _("Check how the file was exported."),
            line=given.line,
            field=given.name,
        )
    if other := other_table(given, with_resistivity=kind != "RHO"):
        tables["other"] = other
    header = {"HEAD": given.head, "INFO": given.info.splitlines()}
    item = Item(given.name, edi.FORMAT, source, Measurements(tables, header))
    item.files, item.warnings = [Attachment("data", source)], sounding.warnings
    item.position = _position(given)
    item.values = {
        # Programs write 0 for an elevation that they do not know.
        "COORZ": given.elevation_m if item.position else given.elevation_m or None,
        "N_FREC": len(given.frequency_hz),
        "FREC_MIN": float(given.frequency_hz.min()),
        "FREC_MAX": float(given.frequency_hz.max()),
        "DATOS": kind,
        "TIPPER": int(_has(sounding.tipper)),
        "OPERADOR": given.head.get("ACQBY"),
    }
    dated(item, given.head.get("ACQDATE"), options.date_order or _date_order(given.head))
    return item


def _has(values: np.ndarray | None) -> bool:
    return values is not None and bool(np.nan_to_num(values).any())


def _kind(given: edi.Sounding, whole: edi.Sounding) -> str:
    if _has(given.impedance):
        return "Z"
    if given.spectra and _has(whole.impedance):
        return "SPECTRA"
    if given.resistivity and _has(given.resistivity.ohm_m):
        return "RHO"
    return "T" if _has(whole.tipper) else ""


def _position(sounding: edi.Sounding) -> Position | None:
    """In WGS 84, as SIGEOF documents it, unless the file names a datum."""
    if sounding.longitude is None or sounding.latitude is None:
        return None
    datum = sounding.head.get("DATUM", "")
    key = heading_key(datum).replace("_", "")
    crs = WGS84 if key in ("", "none") else DATUMS.get(key, datum)
    crs = f"EPSG:{crs}" if crs.isdecimal() else crs
    return Position([sounding.longitude], [sounding.latitude], crs, in_degrees=True)


def _date_order(head: dict[str, str]) -> DateOrder:
    """The standard's is month first. The file's own dates can prove the other."""
    texts = [head.get(each, "") for each in ("ACQDATE", "ENDDATE", "FILEDATE")]
    alone, together = (parse_dates(pa.array(each)).proven_order for each in (texts[:1], texts))
    return alone or together or ("dmy" if re.match(r"[0-9]+\.", texts[0]) else "mdy")


def _tell_apart(items: list[Item]) -> None:
    """Some programs write the survey's name as the DATAID of each of its files."""
    counts = Counter(each.name for each in items)
    for item in items:
        if counts[item.name] > 1 and item.line is None and item.source.stem != item.name:
            text = _("Several soundings are called {name}, so this one takes its file's name.")
            item.warnings.append(text.format(name=item.name))
            item.name = item.source.stem
