"""Saying what a magnetotelluric logger's files hold."""

from collections.abc import Sequence
from datetime import UTC, datetime
from typing import Any

from django.utils.translation import gettext as _

from formats.source import Source
from formats.timeseries.loggers import read_logger_files
from formats.timeseries.trace import MILLIVOLTS, Trace


def describe_recordings(sources: Sequence[Source]) -> dict[str, Any] | None:
    """The keywords of an `Inspection`, or None where no file is a recording."""
    traces = sorted(read_logger_files(sources), key=lambda each: each.start_s or 0)
    if not traces:
        return None
    names = dict.fromkeys(each.channel for each in traces)
    columns = {name.title(): _column([e for e in traces if e.channel == name]) for name in names}
    placed = next((each for each in traces if each.longitude is not None), traces[0])
    advice = _("These are time series. `sigeof process mt` makes the EDI file that ingest takes.")
    return {
        "format": traces[0].format,
        "count": max(each["count"] for each in columns.values()),
        "lon": placed.longitude,
        "lat": placed.latitude,
        "crs": None if placed.longitude is None else "EPSG:4326",
        "columns": columns,
        "warnings": [*dict.fromkeys(text for each in traces for text in each.warnings), advice],
        "details": {"elevation_m": placed.elevation_m, "recordings": list(map(_details, traces))},
        "records": list(dict.fromkeys(each.site for each in traces if each.site)),
    }


def _column(traces: Sequence[Trace]) -> dict[str, Any]:
    """A dipole is given as a field. A coil stays in mV, as its response varies with frequency."""
    is_field = all(e.channel[0] == "e" and e.dipole_m and e.unit == MILLIVOLTS for e in traces)
    scales = [e.scale * (1000 / e.dipole_m if is_field and e.dipole_m else 1) for e in traces]
    extremes = [
        float(value) * scale
        for each, scale in zip(traces, scales, strict=True)
        for value in (each.samples.min(), each.samples.max())
    ]
    return {
        "unit": "mV/km" if is_field else traces[0].unit,
        "count": sum(len(each.samples) for each in traces),
        "min": min(extremes),
        "max": max(extremes),
        "first": float(traces[0].samples[0]) * scales[0],
        "last": float(traces[-1].samples[-1]) * scales[-1],
    }


def _details(trace: Trace) -> dict[str, Any]:
    names = ("band", "rate_hz", "dipole_m", "azimuth_deg", "sensor", "sensor_serial", "chopper")
    start = (
        None if trace.start_s is None else datetime.fromtimestamp(trace.start_s, UTC).isoformat()
    )
    about: dict[str, Any] = {
        "file": trace.source.name,
        "channel": trace.channel.title(),
        "start": start,
    }
    about |= {"samples": len(trace.samples), **{name: getattr(trace, name) for name in names}}
    return {name: value for name, value in about.items() if value not in (None, "")}
