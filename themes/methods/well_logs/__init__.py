"""Logs of water and mining boreholes. A record is one run in one well, or scans alone."""

from collections.abc import Iterator, Mapping
from pathlib import Path, PurePosixPath

from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from formats.logs.las import Log, Site, fits_layout, las_file_name, write_las
from formats.logs.reading import log_format
from formats.measurements import Measurements
from themes.fields import Label
from themes.in_section import InSection
from themes.methods.well_logs.codes import assign
from themes.methods.well_logs.fields import COORZ, DETAILS, TABLE
from themes.methods.well_logs.reading import LOG_TABLE, read, recognises
from themes.native import Native, NativeFile, Plot, Resource, tables_named
from themes.record_model import SiteRecord, record_model
from themes.records.stored import StoredRecord
from themes.shared.position_table import position_table
from themes.shared.resources import resource_url
from themes.shared.scans import SCAN_RESOURCES, scan_plots
from themes.shared.wells.borehole import borehole_of
from themes.shared.wells.fields import NOMBRE
from themes.shared.wells.tracks import tracks_detail, tracks_plots
from themes.theme import NATIVE_FORMATS, CrsRule, Symbol, Theme


def stored_log(record: StoredRecord) -> Log | None:
    return log_in(record.measurements)


def log_in(data: Measurements) -> Log | None:
    tables = dict(data.tables)
    if LOG_TABLE not in tables:
        return None
    log = Log.from_header(data.header, tables.pop(LOG_TABLE))
    log.tables = tables
    return log


def write(record: StoredRecord, _folder: Path) -> Iterator[NativeFile]:
    values = record.values
    name = PurePosixPath(las_file_name(values["NOMBRE"], values["COD_SONDEO"], values["RUN"]))
    log = stored_log(record)
    if log and fits_layout(log):
        yield NativeFile(str(name), write_las(log, _site(record)))
    else:
        yield position_table(f"{name.stem}.csv", record)
    if log and not fits_layout(log):
        note = _(
            "This is the file as it was delivered, with its own coordinates: LAS 2.0 has no place "
            "for its text curves or its further sections."
        )
        yield NativeFile(str(name), record.files_of("data")[0].file, note)
    for scan in record.files_of("scan"):
        yield NativeFile(f"{name.stem}/{PurePosixPath(scan.name).name}", scan.file)


def _site(record: StoredRecord) -> Site:
    values, (x, y) = record.values, record.xy
    return Site(
        name=values["NOMBRE"],
        x_m=float(x[0]),
        y_m=float(y[0]),
        epsg=record.dataset.epsg,
        z_m=values["COORZ"],
        date=values["FECHA"],
        area=values["FLD"],
        locality=values["LOC"],
        province=values["PROV"],
        contractor=values["COMP"] or record.campaign.contractor,
        client=values["CUSTOMER"] or record.campaign.client,
        origin=values["ORIGIN"],
    )


def plots(record: StoredRecord) -> list[Plot]:
    log = stored_log(record)
    tracks = tracks_plots(log, _("Log tracks"), resource_url(record, "tracks")) if log else []
    return [*tracks, *scan_plots(record, record.files_of("scan"))]


def tracks(record: StoredRecord, query: Mapping[str, str]) -> Resource:
    log = stored_log(record)
    return tracks_detail([log] if log else [], query)


THEME = Theme(
    slug="well-logs",
    title=Label("Well logs", "Testificación: diagrafías"),
    rank=120,
    model=record_model("WellLog", (*TABLE, *DETAILS), SiteRecord),
    limit=10_000,
    crs=CrsRule(25830),
    symbol=Symbol("circle", "#0b7285"),
    table=TABLE,
    shapefile=TABLE,
    details=DETAILS,
    formats=(*NATIVE_FORMATS, "las.zip"),
    native=Native(
        name=NOMBRE,
        titles={
            "log": gettext_noop("Log"),
            "data": gettext_noop("Data"),
            "scan": gettext_noop("Scans"),
        },
        recognises=recognises,
        claims=lambda source: log_format(source) is not None,
        suffixes=(".las", ".dlis", ".lis", ".jpg", ".jpeg", ".tif", ".tiff"),
        read=read,
        assign=assign,
        write=write,
        plots=plots,
        readings=tables_named(LOG_TABLE),
        logs=lambda data: {LOG_TABLE: log} if (log := log_in(data)) else {},
        resources={**SCAN_RESOURCES, "tracks": tracks},
    ),
    in_section=InSection(
        height=COORZ, borehole=lambda data: borehole_of(filter(None, [log_in(data)]))
    ),
)
