"""A line as SIGEOF gives it: XXXXX_NOMBRE.txt in SEG-P1, and XXXXX_NOMBRE.tif."""

from collections.abc import Iterator
from pathlib import Path, PurePosixPath
from typing import TYPE_CHECKING

import numpy as np
from django.utils.translation import gettext as _

from formats.errors import FormatError
from formats.scans import image
from formats.seismic import segp1
from formats.seismic.navigation import Point
from formats.text.fixed_columns import to_ascii
from geodesy.projection import projection_of
from geodesy.territory import territory
from themes.methods.seismic_lines.fields import YEAR_LINE
from themes.methods.seismic_lines.reading import CAMPAIGN_KEYS, NAVIGATION, SCAN, SHOTS
from themes.native import NativeFile
from themes.shared.further_columns import further_columns
from themes.shared.scans import stored_pages
from themes.shared.seismic import navigation_table
from themes.shared.seismic.fields import CAMPANA, COD_LINEA, LINEA
from themes.shared.seismic.stored_line import file_stem, is_placed_at

if TYPE_CHECKING:
    from themes.records.stored import StoredRecord

SEGP1_EPSG = 23030


def write(record: "StoredRecord", folder: Path) -> Iterator[NativeFile]:
    yield navigation_file(record)
    stem, shots = file_stem(record), record.measurements.tables.get(SHOTS, [])
    if record.measurements.series(SHOTS, "depth"):  # of the water, which SEG-P1 lacks
        yield further_columns(stem, [each for each in shots if each.name in ("shot", "depth")])
    pages = [page for kept in record.files_of(SCAN) for page in stored_pages(kept)]
    for number, page in enumerate(pages, 1):
        path = folder / f"{record.row.pk}-{number}.tif"
        image.write_bilevel_tiff(page, path)
        yield NativeFile(
            f"{stem}.tif" if number == 1 else f"{stem}_{number}.tif", path, _changes(page)
        )


def _changes(page: image.Page) -> str:
    notes = []
    if page.bits > 1:
        notes.append(_("The scan was reduced to black and white; original.zip has its shades."))
    if page.dpi is None:
        notes.append(_("The scan gives no resolution. It keeps its pixels, marked as 300 dpi."))
    elif set(page.dpi) != {image.SIGEOF_DPI}:
        notes.append(_("The scan was resampled from {dpi:.0f} dpi.").format(dpi=page.dpi[0]))
    return " ".join(notes)


def navigation_file(record: "StoredRecord") -> NativeFile:
    stem, name, code = file_stem(record), record.values[LINEA.name], record.values[COD_LINEA.name]
    has_shots = _has_shots(record)
    points = _points(record, has_shots)
    notes = [] if has_shots else [_("The line has no shot points: its vertices are numbered.")]
    reason = _("SIGEOF's SEG-P1 is in ED50 / UTM 30N, which does not reach this line.")
    if not territory().is_spain:
        reason = _("SIGEOF's SEG-P1 has a fixed CRS, which is not this portal's.")
    if record.dataset.epsg == SEGP1_EPSG:
        label = name if len(to_ascii(name)) <= segp1.NAME_WIDTH else f"{code:05}"
        if label != name:
            notes.append(_("The line's name is too long for SEG-P1, so its records hold its code."))
        try:
            return NativeFile(
                f"{stem}.txt", segp1.write(label, points, _survey(record)), " ".join(notes)
            )
        except FormatError as error:
            reason = str(error)
    if has_shots:
        (kept,) = record.files_of(NAVIGATION)
        suffix = PurePosixPath(kept.name).suffix.lower()
        suffix = suffix if suffix.startswith((".xls", ".ods")) else ".txt"
        return NativeFile(
            stem + suffix, kept.file, " ".join([reason, _("This is the stored file.")])
        )
    note = _("This is a plain table, in the CRS that its name ends with.")
    table = navigation_table.write_txt(code, name, points)
    return NativeFile(f"{file_stem(record, record.dataset.epsg)}.txt", table, f"{reason} {note}")


def _has_shots(record: "StoredRecord") -> bool:
    axes = (record.measurements.series(SHOTS, name) for name in ("x", "lon"))
    return any(axis and is_placed_at(record, axis.numbers) for axis in axes)


def _points(record: "StoredRecord", has_shots: bool) -> list[Point]:
    x, y = record.xy
    lon, lat = projection_of(f"EPSG:{record.dataset.epsg}").to_degrees(x, y)
    columns = {"shot": np.arange(1.0, len(x) + 1).tolist()}
    for series in record.measurements.tables[SHOTS] if has_shots else ():
        name = series.name if series.name in Point._fields else f"{series.name}_m"
        is_text = isinstance(series.values, list)
        columns[name] = [each or "" for each in series.values] if is_text else list(series.values)
    columns |= {"x": x.tolist(), "y": y.tolist(), "lon": lon.tolist(), "lat": lat.tolist()}
    rows = zip(*columns.values(), strict=True)
    return [Point(**dict(zip(columns, row, strict=True))) for row in rows]


def _survey(record: "StoredRecord") -> dict[str, str]:
    """The campaign's own entries, else those of the file that came in. How a line was surveyed
    may differ within a campaign, so there its file comes first."""
    campaign = record.campaign
    known = {
        "SURVEY NAME": record.values[CAMPANA.name],
        "YEAR": record.values[YEAR_LINE.name] or campaign.year,
        "CLIENT": campaign.client,
        "CONTRACTOR": campaign.contractor,
    }
    delivered = record.measurements.header.get("survey", {})
    general = {key: getattr(campaign, attribute) for key, attribute in CAMPAIGN_KEYS.items()}
    general["SURVEY ID"] = str(campaign.idtr)
    if not any(key.startswith("M PROVIDER") for key in delivered):
        general["M PROVIDER ADDRESS"] = campaign.provider_address
    return general | delivered | {k: str(v) for k, v in known.items() if v}
