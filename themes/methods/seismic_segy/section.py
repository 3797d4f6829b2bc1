"""One SEG-Y file as an item, placed by its headers or by its navigation."""

import re
from dataclasses import asdict, replace
from typing import Any

import numpy as np
from django.utils.translation import gettext as _

import geodesy
from formats.measurements import Measurements, Series
from formats.seismic.segy import Segy, documented_values, scaled
from formats.seismic.segy.positions import find_positions
from formats.seismic.segy.summary import Summary, summarise
from formats.text.headings import name_key
from geodesy.stated import crs_in_header
from geophysics.arrays import Floats
from themes.items import Attachment, Delivery, Item, Position
from themes.methods.seismic_segy.fields import DATA, NAVIGATION, SHOTS, TRACES
from themes.methods.seismic_segy.tying import lies_along, tie
from themes.shared.seismic.fields import CAMPANA, COD_LINEA
from themes.shared.seismic.names import FileName
from themes.shared.seismic.navigation import Line, unit_m

WINDING = 4  # a path this many times longer than its box is no single line
STUB_M, STUB_DEG = 0.001, 1e-8

_IN_DEPTH = re.compile(r"\bPSDM\b|DEPTH[ -](MIGR|SECTION|DOMAIN|CONVER)|DOMAIN\W+DEPTH")
_OF_RADAR = re.compile(r"\bGPR\b|GEORR?ADAR|PENETRATING RADAR|(PICO|NANO)SEC")


def section_item(segy: Segy, line: Line | None, delivery: Delivery) -> Item:
    summary, named, entries = (
        summarise(segy),
        FileName.of(segy.source),
        documented_values(segy.text),
    )
    is_respelt = named.code and name_key(entries.get("LINE", "")) == name_key(named.name)
    item = Item(
        entries["LINE"] if is_respelt else named.name,
        "SEG-Y",
        segy.source,
        Measurements(header=_header(segy, summary)),
        {
            COD_LINEA.name: named.code or (line and line.code),
            CAMPANA.name: entries.get("SURVEY NAME"),
        },
        files=[Attachment(DATA, segy.source)],
        count=segy.trace_count,
        warnings=[*segy.warnings, *summary.warnings],
    )
    numbers = _numbers(segy, summary)
    traces = _from_headers(item, segy, summary, delivery)
    if line:
        traces = _with_navigation(item, traces, line, numbers)
    columns = [Series(name, values) for name, values in numbers.items() if values.any()]
    if traces:
        x, y = np.array(traces.x), np.array(traces.y)
        unit = "°" if traces.in_degrees else "m"
        columns += [Series("x", x, unit), Series("y", y, unit)]
        located = ~np.isnan(x)
        item.position = replace(traces, x=x[located].tolist(), y=y[located].tolist())
        item.warnings += _doubts(x[located], y[located], len(x))
        if segy.trace_count == 1 and located[0]:
            item.position = _stub(traces)
            item.warnings.append(
                _("The file has one trace, so its headers give a line of a millimetre.")
            )
    if _IN_DEPTH.search("\n".join(segy.text).upper()):
        item.warnings.append(
            _("The text header speaks of depth, but the vertical axis is shown as time, in ms.")
        )
    if _OF_RADAR.search("\n".join(segy.text).upper()):
        item.warnings.append(
            _("The text header speaks of radar, but the sample interval was read in microseconds.")
        )
    amplitudes = {"min": summary.least, "max": summary.most, "rms": summary.rms}
    columns += [Series(f"amplitude_{name}", values) for name, values in amplitudes.items()]
    item.measurements.tables = {TRACES: columns} | item.measurements.tables
    return item


def _stub(point: Position) -> Position:
    """A line needs two ends."""
    (x,), (y,) = point.x, point.y
    return replace(point, x=[x, x], y=[y, y + (STUB_DEG if abs(y) <= 90 else STUB_M)])


def _header(segy: Segy, summary: Summary) -> dict[str, Any]:
    earliest_ms, latest_ms = summary.delays_ms
    return {
        "traces": segy.trace_count,
        "samples": segy.sample_count,
        "interval_ms": segy.interval_ms,
        "start_ms": earliest_ms,
        "end_ms": latest_ms + (segy.sample_count - 1) * segy.interval_ms,
        "amplitude": summary.amplitude,
        "sample_format": segy.format_name,
        "byte_order": "big" if segy.order == ">" else "little",
        "revision": segy.revision,
        "trace_step": summary.step,
        "text": segy.text,
    }


def _numbers(segy: Segy, summary: Summary) -> dict[str, Floats]:
    headers = summary.headers
    shots = scaled(headers["ShotPoint"], headers["ShotPointScalar"])
    if not (segy.revision and np.ptp(shots)):
        shots = headers["EnergySourcePoint"].astype(np.float64)
    return {"trace": summary.numbers, "cdp": headers["CDP"].astype(np.float64), "shot": shots}


def _from_headers(item: Item, segy: Segy, summary: Summary, delivery: Delivery) -> Position | None:
    """NaN for the traces that have no coordinates."""
    in_degrees = delivery.epsg is not None and geodesy.is_geographic(f"EPSG:{delivery.epsg}")
    found = find_positions(segy, summary.headers, item.warnings, unit_m(delivery), in_degrees)
    if found is None:
        return None
    item.measurements.header["coordinates"] = asdict(found)
    x, y = (axis.tolist() for axis in found.of_traces(summary.headers))
    declared = crs_in_header("\n".join(segy.text))
    if found.unit != "length":
        return Position(x, y, declared.geographic, in_degrees=True)
    epsg = FileName.of(segy.source).epsg
    crs = f"EPSG:{epsg}" if epsg else declared.projected
    if declared.projected and not epsg and not delivery.epsg:
        text = _("The coordinates were read as {crs}, from the text header. --epsg gives another.")
        item.warnings.append(text.format(crs=crs))
    elif declared.projected not in (None, crs):
        text = _("The file's name says {named}, and its text header {declared}.")
        item.warnings.append(text.format(named=crs, declared=declared.projected))
    return Position(x, y, crs, datum=declared.geographic, utm_zone=declared.zone)


def _with_navigation(
    item: Item, traces: Position | None, line: Line, numbers: dict[str, Floats]
) -> Position:
    """Headers place every trace, so they are kept wherever the navigation bears them out."""
    item.files.append(Attachment(NAVIGATION, line.source))
    item.warnings += line.warnings
    header, points = item.measurements.header, line.position
    unit = "°" if points.in_degrees else "m"
    item.measurements.tables[SHOTS] = [
        Series("shot", line.track.numbers("shot")),
        Series("x", np.array(points.x), unit),
        Series("y", np.array(points.y), unit),
    ]
    header["navigation"] = {"line": line.name}
    if traces and lies_along(traces, points):
        if traces.crs and points.crs and traces.crs != points.crs:
            header["navigation"]["crs"] = points.crs
        return replace(traces, crs=traces.crs or points.crs)
    if traces:
        text = _("The coordinates in the trace headers do not follow {file}, which was used.")
        item.warnings.append(text.format(file=line.source.name))
        del header["coordinates"]
    x, y = tie(numbers, line, item.warnings)
    return replace(points, x=x.tolist(), y=y.tolist())


def _doubts(x: Floats, y: Floats, listed_count: int) -> list[str]:
    doubts = []
    if len(x) < listed_count:
        doubts.append(_("Some traces have no coordinates. The line joins the others."))
    if np.hypot(np.diff(x), np.diff(y)).sum() > WINDING * np.hypot(np.ptp(x), np.ptp(y)):
        doubts.append(
            _(
                "The traces do not follow one line: this may be a 3D volume or unstacked data. "
                "They are joined and plotted in the file's order."
            )
        )
    return doubts
