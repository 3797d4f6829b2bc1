"""From files of logs and scanned logs to one item a run."""

import re
from typing import Any

from django.utils.translation import gettext as _

from formats.errors import FormatError
from formats.logs.las import Log
from formats.logs.las.location import altitude_m
from formats.logs.las.log import constant_step
from formats.logs.reading import log_format, read_logs
from formats.measurements import Measurements
from formats.scans.image import read_pages, scan_format
from formats.source import Source
from themes.items import Attachment, Delivery, Item, Reading
from themes.methods.well_logs.fields import DETAILS
from themes.models.files import sha256_of
from themes.shared.wells.facts import date_of, extent_of, position_of
from themes.shared.wells.names import folders_of, name_key, well_named_in

LOG_TABLE = "log"

_DOCUMENTED_NAME = re.compile(r"(?P<name>.+)_(?P<code>\d{4,8})_(?P<run>\d{1,3})")


def recognises(source: Source) -> bool:
    return bool(log_format(source) or scan_format(source))


def read(delivery: Delivery) -> Reading:
    reading = Reading()
    scans = [each for each in delivery.sources if scan_format(each)]
    first_copies: dict[str, Source] = {}
    for source in (each for each in delivery.sources if not scan_format(each)):
        first = first_copies.setdefault(sha256_of(source.path), source)
        try:
            las = read_logs(source, delivery.options, delivery.nulls)
        except FormatError as error:
            reading.problems += error.problems
            continue
        if first is not source and all(log.text("WELL") for log in las.logs):
            message = _("{file} is a copy of {first}, and was read once.")
            reading.warnings.append(message.format(file=source.name, first=first.name))
            continue
        reading.problems += las.problems
        reading.items += [_item(source, log, delivery, len(las.logs) > 1) for log in las.logs]
    logged = list(reading.items)
    for source in scans:
        try:
            for page in read_pages(source):
                page.check()
        except FormatError as error:
            reading.problems += error.problems
            continue
        for item in _runs_of(source, logged) or [_scanned_well(source, delivery, reading, logged)]:
            item.files.append(Attachment("scan", source))
            item.values["ESCANEOS"] += 1
    return reading


def _item(source: Source, log: Log, delivery: Delivery, is_one_of_many: bool) -> Item:
    warnings = list(log.warnings)
    documented = _DOCUMENTED_NAME.fullmatch(source.stem)
    name = log.text("WELL")
    if not name:
        name = documented["name"] if documented else source.stem
        warnings.append(_("WELL is empty, so the well was named after the file."))
    depth_m = log.depth_m
    values: dict[str, Any] = {
        "COD_SONDEO": (int(documented["code"]) or None) if documented else None,
        "RUN": int(documented["run"]) if documented and not is_one_of_many else _run(log),
        "COORZ": altitude_m(log),
        "FECHA": date_of(log, delivery.options.date_order, warnings),
        "PASO": None if depth_m is None else abs(constant_step(depth_m)),
        "ESCANEOS": 0,
        "SOURCE_ID": log.text("UWI", "API"),
        **extent_of([log]),
        **{field.name: log.text(field.name) for field in DETAILS},
    }
    position = position_of(log, delivery.epsg, warnings)
    return Item(
        name,
        log.format,
        source,
        Measurements({LOG_TABLE: log.series, **log.tables}, log.header()),
        values,
        position,
        [Attachment("data", source)],
        line=log.line if is_one_of_many else None,
        warnings=warnings,
    )


def _run(log: Log) -> int | None:
    declared = log.text("RUN") or ""
    return log.run or (int(declared) if re.fullmatch("[0-9]{1,4}", declared) else None)


def _runs_of(scan: Source, logged: list[Item]) -> list[Item]:
    """Those of the LAS file of the scan's name or folder's, else all runs of the well it names."""
    for name in (scan.stem, *folders_of(scan)[:1]):
        namesakes = [item for item in logged if name_key(item.source.stem) == name_key(name)]
        beside = [item for item in namesakes if folders_of(item.source) == folders_of(scan)]
        if namesakes:
            return beside or namesakes
    well = well_named_in(scan, (item.name for item in logged))
    return [item for item in logged if well and name_key(item.name) == name_key(well)]


def _scanned_well(scan: Source, delivery: Delivery, reading: Reading, logged: list[Item]) -> Item:
    """The item of a well that has only scans."""
    documented = _DOCUMENTED_NAME.fullmatch(next(iter(folders_of(scan)), ""))
    name = documented["name"] if documented else scan.stem
    listed = {name_key(each): each for each in delivery.listed_names}
    name = listed.get(name_key(name)) or well_named_in(scan, listed.values()) or name
    for item in reading.items[len(logged) :]:
        if item.name == name:
            return item
    values: dict[str, Any] = {"ESCANEOS": 0}
    if documented:
        values |= {"COD_SONDEO": int(documented["code"]) or None, "RUN": int(documented["run"])}
    reading.items.append(Item(name, scan_format(scan) or "", scan, values=values))
    return reading.items[-1]
