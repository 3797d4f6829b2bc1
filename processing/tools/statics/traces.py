"""Statics and moveout applied to a SEG-Y."""

import re

import numpy as np
from django.utils.translation import gettext as _

from formats.seismic.segy import Segy, open_segy, rewrite, scaled
from formats.seismic.segy.headers import Headers, set_field
from formats.source import Source
from geophysics.arrays import Floats
from geophysics.seismic.moveout import Law, correct_traces
from geophysics.seismic.statics import along_line
from processing.run import Run
from processing.tools.statics import placing
from processing.tools.statics.parameters import Parameters
from processing.tools.statics.sheet import Stations

CORRECTED, APPLIED, PLOT = "corrected.sgy", "applied.csv", "corrected.png"
TRACES_DRAWN = 240
AT_A_HOLE_M = 10
_KEPT_FIELDS = [
    *("FieldRecord", "TraceNumber", "EnergySourcePoint", "ShotPoint", "ShotPointScalar", "offset"),
    *("SourceX", "SourceY", "GroupX", "GroupY", "SourceGroupScalar", "CoordinateUnits"),
    *("TotalStaticApplied", "TraceIdentificationCode", "ReceiverGroupElevation", "ElevationScalar"),
]
_AUXILIARY_CODES = range(4, 11)  # time break, uphole, sweep and the like


def correct(run: Run, stations: Stations | None, law: Law | None, given: Parameters) -> None:
    segy = _open(run)
    headers = _headers(segy)
    is_seismic = ~np.isin(headers["TraceIdentificationCode"], _AUXILIARY_CODES)
    if not is_seismic.any():
        raise segy.source.error(_("The file holds only auxiliary traces."))
    offsets, shot, receiver = np.zeros((3, segy.trace_count))
    offsets[is_seismic] = placing.offsets_m(segy, headers[is_seismic])
    if law and not offsets.any():
        remedy = _("Give unstacked traces with offsets in bytes 37-40, or give no velocity law.")
        raise segy.source.error(_("Every offset is zero, so there is no moveout."), remedy)
    if law and any(re.search("APPLIED: .*NMO$", line) for line in segy.text):
        message = _("The text header says that moveout was already applied.")
        raise segy.source.error(message, _("Give the uncorrected file."))
    if stations:
        found = _statics_ms(run, segy, headers[is_seismic], stations, given)
        shot[is_seismic], receiver[is_seismic] = found
    total = shot + receiver

    def change(first: int, block: Headers, samples: Floats) -> Floats:
        run.progress(first / segy.trace_count, segy.source.name)
        rows = slice(first, first + len(block))
        if stations:
            unit_ms = scaled(1, block["ScalarTraceHeader"])
            set_field(block, "SourceStaticCorrection", shot[rows] / unit_ms)
            set_field(block, "GroupStaticCorrection", receiver[rows] / unit_ms)
            set_field(block, "TotalStaticApplied", total[rows] / unit_ms)
        timing = segy.delays_ms(block), segy.interval_ms
        moved = correct_traces(
            samples, *timing, total[rows], offsets[rows], law, given.stretch / 100
        )
        return np.where(is_seismic[rows, np.newaxis], moved, samples)

    done = [f"STATICS TO DATUM {given.datum:g} M"] * bool(stations) + ["NMO"] * bool(law)
    rewrite(segy, run.folder / CORRECTED, text=_noted(segy.text, done), change=change)
    columns = {
        "TRACE": np.arange(1, segy.trace_count + 1),
        "FIELD_RECORD": headers["FieldRecord"],
        "CHANNEL": headers["TraceNumber"],
        "OFFSET_M": offsets.round(2),
        "SHOT_STATIC_MS": shot.round(2),
        "RECEIVER_STATIC_MS": receiver.round(2),
        "STATIC_MS": total.round(2),
    }
    run.write_csv(APPLIED, columns)
    run.summary["traces"] = segy.trace_count
    _draw(run, segy)


def _open(run: Run) -> Segy:
    source, *others = run.sources["segy"]
    if others:
        raise others[0].error(_("There is more than one file."), _("Give one SEG-Y."))
    segy = open_segy(source)
    if message := segy.cut_short():
        raise source.error(message, _("Copy it again."))
    for text in segy.warnings:
        run.warn(text)
    return segy


def _headers(segy: Segy) -> Headers:
    """The few fields that are needed, of every trace."""
    kept = np.dtype([(name, np.int64) for name in _KEPT_FIELDS])
    blocks = (traces["header"][_KEPT_FIELDS].astype(kept) for _first, traces in segy.raw_blocks())
    return np.concatenate(list(blocks))


def _statics_ms(
    run: Run, segy: Segy, headers: Headers, stations: Stations, given: Parameters
) -> tuple[Floats, Floats]:
    if headers["TotalStaticApplied"].any():
        message = _("The headers say that statics were already applied (bytes 103-104).")
        raise segy.source.error(message, _("Give the uncorrected file, or leave the sheet out."))
    sources, receivers = placing.places_m(run, segy, headers, stations, given)
    first, last = stations.ends_m
    if beyond := np.count_nonzero((receivers < first) | (receivers > last)):
        text = _(
            "{count} receivers lie beyond the sheet's stations, and take the nearest's static."
        )
        run.warn(text.format(count=beyond))
    holes = stations.along_m[np.isfinite(stations.shot_ms)]
    if apart := sum(np.abs(holes - each).min() > AT_A_HOLE_M for each in np.unique(sources)):
        text = _("{count} shots are at no hole of the sheet, and take their neighbours' static.")
        run.warn(text.format(count=apart))
    return (
        -along_line(sources, stations.along_m, stations.shot_ms),
        -along_line(receivers, stations.along_m, stations.receiver_ms),
    )


def _noted(text: list[str], done: list[str]) -> list[str]:
    """With what was done in the last free line, if there is one."""
    free = [n for n, line in enumerate(text) if not line.strip("C 0123456789")]
    note = "C{:2} APPLIED: " + ", ".join(done)
    return [note.format(n + 1) if [n] == free[-1:] else line for n, line in enumerate(text)]


def _draw(run: Run, segy: Segy) -> None:
    corrected = open_segy(Source(run.folder / CORRECTED, CORRECTED))
    with run.figure(PLOT, 11, 7) as figure:
        panels = figure.subplots(1, 2, sharey=True)
        for axes, each, title in zip(
            panels, (segy, corrected), (_("Before"), _("After")), strict=True
        ):
            headers, samples = each.read(0, TRACES_DRAWN)
            samples = np.nan_to_num(samples, posinf=0, neginf=0)
            samples /= np.maximum(np.abs(samples).max(axis=1, keepdims=True), 1e-300)
            start = each.delays_ms(headers)[0] - each.interval_ms / 2
            extent = 0.5, len(samples) + 0.5, start + each.interval_ms * each.sample_count, start
            axes.imshow(samples.T, "gray_r", vmin=-0.7, vmax=0.7, aspect="auto", extent=extent)
            axes.set(title=title, xlabel=_("Trace"))
        panels[0].set_ylabel(_("Time (ms)"))
