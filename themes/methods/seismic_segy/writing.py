"""A section as SIGEOF gives it: DDDDD_EEEEEEE_PPPPP.sgy, its TXT, and the campaign's PDF3D."""

import re
from collections.abc import Iterator
from pathlib import Path, PurePosixPath
from typing import TYPE_CHECKING

import numpy as np
from django.utils.translation import gettext as _

import geodesy
from formats.errors import FormatError
from formats.seismic import segy
from formats.seismic.navigation import Point
from formats.seismic.segy.headers import Headers, Pair
from formats.seismic.segy.positions import HeaderPositions
from geophysics.arrays import Floats
from themes.methods.seismic_segy.fields import DATA, MODEL, SCAN, SHOTS, TRACES
from themes.methods.seismic_segy.stored_section import (
    is_placed_by_its_files,
    stored_segy,
    trace_positions,
    vertex_traces,
)
from themes.methods.seismic_segy.tying import SAME_LINE_M, gaps
from themes.native import NativeFile
from themes.shared.seismic import navigation_table
from themes.shared.seismic.fields import CAMPANA, COD_LINEA, LINEA
from themes.shared.seismic.names import FileName
from themes.shared.seismic.stored_line import file_stem

if TYPE_CHECKING:
    from themes.records.stored import StoredRecord


LONGEST_OFFSET_M = 200_000


class _Mover:
    """From the CRS of a record's files to that of its downloads."""

    def __init__(self, record: "StoredRecord") -> None:
        # Here, since it needs the models, which need the themes.
        from themes.references.installed import installed_geodesy

        self._shifts = installed_geodesy()
        self._source, self._target = record.row.georeference.crs, f"EPSG:{record.dataset.epsg}"

    def __call__(self, x: Floats, y: Floats, crs: str | None = None) -> tuple[Floats, Floats]:
        crs = crs or self._source
        return self._shifts.project(x, y, crs, self._target, self._shifts.to_wgs84(x, y, crs))


def write(record: "StoredRecord", folder: Path) -> Iterator[NativeFile]:
    stem, move = file_stem(record, record.dataset.epsg), _Mover(record)
    path = folder / f"{record.row.pk}.sgy"
    try:
        _write_segy(record, path, stem, move)
        note = _("The text header and coordinates are new; original.zip has the file as it came.")
        yield NativeFile(f"{stem}.sgy", path, note)
    except FormatError as error:
        note = _("This is the stored file, with its own headers and coordinates.")
        yield NativeFile(f"{stem}.sgy", record.files_of(DATA)[0].file, f"{error} {note}")
    code, name = record.values[COD_LINEA.name], record.values[LINEA.name]
    points, note = _shot_points(record, move)
    yield NativeFile(f"{stem}.txt", navigation_table.write_txt(code, name, points), note)
    for kept in record.files_of(MODEL):
        title = PurePosixPath(kept.name).stem.removeprefix(f"{record.campaign.idtr:05}_")
        yield NativeFile(f"{FileName(title, record.campaign.idtr).stem}.pdf", kept.file)


def _write_segy(record: "StoredRecord", path: Path, stem: str, move: _Mover) -> None:
    described = record.measurements.header.get("coordinates")
    own = HeaderPositions(**described) if described and is_placed_by_its_files(record) else None

    def change(first: int, headers: Headers, _samples: Floats) -> None:
        pairs: dict[Pair, tuple[Floats, Floats]]
        if own:
            pairs = {"CDP_": move(*own.of_traces(headers))}
            for name in ("Source", "Group"):
                moved = np.array(move(*own.pair(headers, name)))
                # Beside the CDP there may be nothing, or numbers that are no coordinates.
                is_near = np.hypot(*(moved - pairs["CDP_"])) < LONGEST_OFFSET_M
                x, y = np.where(is_near, moved, pairs["CDP_"])
                pairs[name] = x, y
        else:
            position = trace_positions(
                record, np.arange(len(headers), dtype=np.float64) + first + 1
            )
            pairs = {"Source": position, "Group": position, "CDP_": position}
        segy.set_coordinates(headers, pairs)

    segy.rewrite(stored_segy(record), path, text=_text(record, stem), change=change, in_metres=True)


def _text(record: "StoredRecord", stem: str) -> list[str]:
    campaign, header = record.campaign, record.measurements.header
    delivered = segy.documented_values(header["text"])
    scans = (PurePosixPath(each.name).name for each in record.files_of(SCAN))
    zone = re.search(r"UTM zone (\d+)", geodesy.crs_name(f"EPSG:{record.dataset.epsg}"))
    return segy.text_header(
        epsg=record.dataset.epsg,
        zone=int(zone[1]) if zone else None,
        line=record.values[LINEA.name],
        company=delivered.get("COMPANY/INSTITUTION") or campaign.contractor or campaign.client,
        date=delivered.get("DATE") or str(campaign.year or ""),
        navigation_file=f"{stem}.txt",
        graphic_file=next(scans, delivered.get("GRAPHIC FILE", "")),
        segy_file=f"{stem}.sgy",
        survey_name=record.values[CAMPANA.name],
        survey_line=delivered.get("SURVEY LINE") or header.get("navigation", {}).get("line", ""),
    )


def _shot_points(record: "StoredRecord", move: _Mover) -> tuple[list[Point], str]:
    """The navigation's points along the section, else one for each vertex; and a note."""
    measured = record.measurements
    if SHOTS in measured.tables and is_placed_by_its_files(record):
        shots, x, y = (series.numbers for series in measured.tables[SHOTS])
        x, y = move(x, y, measured.header["navigation"].get("crs"))
        along = gaps(np.column_stack([x, y]), np.column_stack(record.xy)) <= 2 * SAME_LINE_M
        if np.count_nonzero(along) >= 2:
            return [Point(*row) for row in np.column_stack([shots, x, y])[along].tolist()], ""
    notes = {
        "shot": "",
        "cdp": _("The traces have no shot points, so the column holds their CDP numbers."),
        "trace": _("The traces have no shot points, so the column holds their own numbers."),
    }
    varying = {each.name: each.numbers for each in measured.tables[TRACES] if np.ptp(each.numbers)}
    name = next((each for each in notes if each in varying), "trace")
    traces = measured.numbers(TRACES, "trace")
    shots = np.interp(vertex_traces(record), traces, varying.get(name, traces)).round(2)
    return [Point(*row) for row in np.column_stack([shots, *record.xy]).tolist()], notes[name]
