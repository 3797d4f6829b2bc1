"""From files of transfer functions to records."""

import re
from collections import Counter, defaultdict

import numpy as np
import pyarrow as pa
from django.utils.translation import gettext as _

from formats.errors import FormatError
from formats.measurements import Measurements
from formats.soundings import edi, transfer_functions
from formats.source import Source
from formats.text.dates import DateOrder, parse_dates
from formats.text.headings import heading_key
from geodesy.datums import WGS84
from geodesy.stated import crs_in_label
from geophysics.mt.impedance import apparent_resistivity_ohm_m
from themes.items import Attachment, Delivery, Item, Position, Reading
from themes.methods.mt.tables import RESPONSE, other_table, response_table
from themes.shared.impedance import with_impedance
from themes.shared.soundings import dated

EARTH_OHM_M = (0.05, 1e6)


def read(delivery: Delivery) -> Reading:
    reading = Reading()
    files = []
    for source in delivery.sources:
        try:
            files.append((source, transfer_functions.read(source, delivery.options.encoding)))
        except FormatError as error:
            reading.problems += error.problems
    proven = _orders_by_writer([each.head for _source, own in files for each in own])
    for source, soundings in files:
        for index, sounding in enumerate(soundings):
            head = sounding.head
            order = delivery.options.date_order or _date_order(head, proven[_writer(head)])
            try:
                item = _item(source, sounding, order)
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


def _item(source: Source, given: edi.Sounding, order: DateOrder) -> Item:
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
    file_format = transfer_functions.format_of(source) or edi.FORMAT
    item = Item(given.name, file_format, source, Measurements(tables, header))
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
    dated(item, given.head.get("ACQDATE"), order)
    item.warnings += _implausible(sounding, file_format)
    return item


def _implausible(sounding: edi.Sounding, file_format: str) -> list[str]:
    """Impedances in SI units that do not say so are a million times off in resistivity."""
    if sounding.impedance is None:
        return []
    with np.errstate(all="ignore"):
        ohm_m = apparent_resistivity_ohm_m(sounding.impedance, sounding.frequency_hz)
    ohm_m = ohm_m[:, [0, 1], [1, 0]]
    ohm_m = ohm_m[np.isfinite(ohm_m)]
    if not len(ohm_m) or EARTH_OHM_M[0] < (median := np.median(ohm_m)) < EARTH_OHM_M[1]:
        return []
    message = _(
        "The median apparent resistivity is {value:.2g} ohm·m. If the impedances are not in "
        "mV/km/nT, add UNITS=ohm or UNITS=V/m/T to >HEAD."
    )
    if file_format != edi.FORMAT:
        message = _(
            "The median apparent resistivity is {value:.2g} ohm·m. Check the impedances' unit."
        )
    return [message.format(value=median)]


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
    is_unnamed = heading_key(datum) in ("", "none")
    crs = WGS84.crs if is_unnamed else crs_in_label(datum).geographic or datum
    crs = f"EPSG:{crs}" if crs.isdecimal() else crs
    return Position(
        [sounding.longitude], [sounding.latitude], crs, in_degrees=True, is_assumed=is_unnamed
    )


def _writer(head: dict[str, str]) -> tuple[str, ...]:
    return tuple(head.get(each, "") for each in ("ACQBY", "FILEBY", "PROGVERS"))


def _orders_by_writer(heads: list[dict[str, str]]) -> dict[tuple[str, ...], DateOrder | None]:
    dates = defaultdict(list)
    for head in heads:
        dates[_writer(head)].append(head.get("ACQDATE", ""))
    return {writer: parse_dates(pa.array(texts)).proven_order for writer, texts in dates.items()}


def _date_order(head: dict[str, str], shared: DateOrder | None) -> DateOrder:
    """The standard's is month first. The file's dates, or its writer's, can prove the other."""
    texts = [head.get(each, "") for each in ("ACQDATE", "ENDDATE", "FILEDATE")]
    alone, together = (parse_dates(pa.array(each)).proven_order for each in (texts[:1], texts))
    return alone or together or shared or ("dmy" if re.match(r"[0-9]+\.", texts[0]) else "mdy")


def _tell_apart(items: list[Item]) -> None:
    """Some programs write the survey's name as the DATAID of each of its files."""
    counts = Counter(each.name for each in items)
    for item in items:
        if counts[item.name] > 1 and item.line is None and item.source.stem != item.name:
            text = _("Several soundings are called {name}, so this one takes its file's name.")
            item.warnings.append(text.format(name=item.name))
            item.name = item.source.stem
