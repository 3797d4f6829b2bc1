"""The files of a dossier, made one after another as its ZIP is written."""

import sqlite3
from collections.abc import Callable, Iterator
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import pyarrow as pa
import shapely
from django.conf import settings
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from downloads import documents
from downloads.admission import BYTES_PER_MB, estimate_bytes
from downloads.download import Download, Member, Options
from downloads.readme import Content, readme
from downloads.rows import GEOMETRY
from downloads.tidy.related import UNITS
from downloads.writers.geopackage import add_layer
from downloads.writers.record_files import native_members
from downloads.zip_stream import README, SUMS, zip_chunks
from processing.dossier import qgis_styles
from processing.dossier.contents import NATIVE, Dossier
from processing.dossier.grids import grid_files
from processing.dossier.memory import give_back_memory
from processing.dossier.qgis_project import PROJECT, Layer, project_xml, store_in_package
from processing.dossier.report.document import write_report
from processing.dossier.report.summary import dossier_title, summary
from processing.dossier.wording import megabytes, number
from processing.shared.metric_crs import WGS84
from themes.query.selection import Selection
from themes.symbology import has_surface

PACKAGE, REPORT, AREA_LAYER, NATIVE_FOLDER = f"{PROJECT}.gpkg", "report.pdf", "area", "native"
# Of the whole work.
PACKAGE_SHARE, GRIDS_SHARE, NATIVE_SHARE, REPORT_SHARE = 0.25, 0.15, 0.25, 0.35
MOST_POINTS_OVER_GRID = 5000  # more would hide it, so their layer starts switched off
# The title of each kind of related table, and what QGIS calls one of its rows.
TABLES = {
    "readings": (gettext_noop("Readings"), "concat(PART, ' ', READING)"),
    "models": (
        gettext_noop("Models"),
        "concat(round(coalesce(TOP_M, DEPTH_M), 1), ' m: ', round(VALUE, 2), ' ', UNIT)",
    ),
}


class Packing:
    def __init__(
        self, dossier: Dossier, folder: Path, progress: Callable[[float, str], None]
    ) -> None:
        self._dossier, self._folder, self._progress = dossier, folder, progress
        self._done, self._stage = 0.0, ""
        self._room_bytes = settings.SIGEOF_DOSSIER_FILES_MB * BYTES_PER_MB

    def advance(self, share: float) -> None:
        self._done += share
        self._progress(min(self._done, 0.99), self._stage)

    def chunks(self) -> Iterator[bytes]:
        return zip_chunks(self._members(), self._readme)

    def _members(self) -> Iterator[Member]:
        files = self._dossier.files
        files.append((REPORT, _("The report.")))
        yield from self._for_gis()
        yield from self._native_files()
        yield from self._documents()
        files.append((README, _("Fields, units, coordinate operations and notes on single files.")))
        files.append((SUMS, _("The checksum of every file.")))
        self._stage = _("Writing the report…")
        give_back_memory()
        path = self._scratch("report") / REPORT
        write_report(self._dossier, path, lambda share: self.advance(share * REPORT_SHARE))
        yield Member(REPORT, path)

    def _for_gis(self) -> Iterator[Member]:
        dossier, package = self._dossier, self._folder / PACKAGE
        if not dossier.area:
            return
        self._stage = _("Writing the GeoPackage…")
        layers = [each for selection in dossier.held for each in self._layers(selection, package)]
        if dossier.area.is_given:
            layers.insert(0, _area_layer(dossier.area.dense, package))
        give_back_memory()
        self._stage = _("Gridding…")
        for selection in dossier.held:
            for grid in grid_files(dossier, selection, self._folder):
                dossier.grids.append(grid)
                self.advance(0)
            self.advance(GRIDS_SHARE / len(dossier.held))
        layers = self._stacked(layers)
        project = project_xml(dossier_title(), layers, package, dossier.area)
        store_in_package(package, layers, project)
        dossier.files += [
            (f"{PROJECT}.qgs", _("Open this in QGIS: every layer, styled, with its relations.")),
            (PACKAGE, _("A layer for each theme, with readings and models as related tables.")),
        ]
        yield Member(f"{PROJECT}.qgs", project)
        yield Member(PACKAGE, package)
        for grid in dossier.grids:
            dossier.files.append((grid.name, f"{grid.field.label}: {grid.title}."))
            style = qgis_styles.qml(qgis_styles.raster_style(grid.colouring))
            yield Member(grid.name, grid.path, " ".join([grid.method, *grid.warnings]))
            yield Member(grid.name.removesuffix(".tif") + ".qml", style.encode())

    def _layers(self, selection: Selection, package: Path) -> Iterator[Layer]:
        theme, download = selection.theme, self._download(selection, PACKAGE_SHARE)
        tables = add_layer(package, replace(download, options=Options(tables="all")))
        style = qgis_styles.theme_style(theme, self._dossier.colourings[theme])
        yield Layer(theme.slug, str(theme.title), style, WGS84)
        for name in tables:
            title, caption = TABLES[name.removeprefix(f"{theme.slug}_")]
            style = qgis_styles.table_style(caption, _units(package, name))
            yield Layer(name, f"{_(title)} · {theme.title}", style, parent=theme.slug)

    def _stacked(self, layers: list[Layer]) -> list[Layer]:
        """Sites over lines, over the points of surveys, over their grids."""
        import rasterio

        dossier = self._dossier
        held = {each.theme.slug: each for each in dossier.held}
        depths = {slug: 1 + e.theme.is_line + 2 * has_surface(e.theme) for slug, e in held.items()}
        gridded = {each.theme.slug for each in dossier.grids}
        hidden = {slug for slug in gridded if held[slug].count > MOST_POINTS_OVER_GRID}
        stacked = [replace(each, is_shown=each.name not in hidden) for each in layers]
        stacked.sort(key=lambda each: depths.get(each.name, 0))
        for grid in dossier.grids:
            with rasterio.open(grid.path) as raster:
                crs = raster.crs.to_string()
            title, style = (
                f"{grid.field.name} · {grid.title}",
                qgis_styles.raster_style(grid.colouring),
            )
            stacked.append(Layer(grid.name, title, style, crs, is_raster=True))
        return stacked

    def _native_files(self) -> Iterator[Member]:
        """The smallest themes come first, so that one of large files leaves out only itself."""
        dossier, self._stage = self._dossier, _("Writing the measurements' own files…")
        sized = [(estimate_bytes(e, NATIVE), e) for e in dossier.held if e.theme.native]
        for size_bytes, selection in sorted(sized, key=lambda pair: pair[0]):
            theme, folder = selection.theme, f"{NATIVE_FOLDER}/{selection.theme.slug}/"
            remedy = _("Export them from the map's downloads.")
            what = _("{theme}: the files in the method's own format").format(theme=theme.title)
            if self._has_room(size_bytes, what, remedy):
                dossier.files.append((folder, f"{what}."))
                for member in native_members(self._download(selection, NATIVE_SHARE)):
                    yield replace(member, name=folder + member.name)

    def _documents(self) -> Iterator[Member]:
        dossier, what = self._dossier, _("The campaigns' documents")
        size_bytes = sum(each.file.size_bytes for each in dossier.documents)
        remedy = _("Each campaign's page has its own.")
        if not (dossier.with_documents and dossier.documents):
            return
        if self._has_room(size_bytes, what, remedy):
            dossier.files.append(
                (f"{documents.FOLDER}/", f"{what}: {number(len(dossier.documents))}.")
            )
            yield from documents.document_members(dossier.documents)

    def _has_room(self, size_bytes: int, what: str, remedy: str) -> bool:
        if size_bytes <= self._room_bytes:
            self._room_bytes -= size_bytes
            return True
        text = _("{what} ({size}) are left out, because a dossier holds at most {limit} of files.")
        limit = megabytes(settings.SIGEOF_DOSSIER_FILES_MB * BYTES_PER_MB)
        said = text.format(what=what, size=megabytes(size_bytes), limit=limit)
        self._dossier.omissions.append(f"{said} {remedy}")
        return False

    def _download(self, selection: Selection, share: float) -> Download:
        own_share = share * selection.count / self._dossier.count
        return Download(
            selection,
            self._scratch(selection.theme.slug),
            advance=lambda done: self.advance(done * own_share),
            origin=self._dossier.origin,
        )

    def _scratch(self, name: str) -> Path:
        (folder := self._folder / name).mkdir(exist_ok=True)
        return folder

    def _readme(self, notes: list[tuple[str, str]]) -> str:
        dossier = self._dossier
        opening = [
            (dossier_title(), summary(dossier)),
            (_("Files"), [f"{name}: {about}" for name, about in dossier.files]),
            (_("Left out"), dossier.omissions),
        ]
        downloads = [self._download(each, 0) for each in dossier.held]
        contents = [Content(e.selection, e.columns, e.citation("gpkg")) for e in downloads]
        return readme(contents, notes, opening=opening)


def _units(package: Path, table: str) -> dict[str, str]:
    query = f"SELECT COLUMN_NAME, UNIT FROM {UNITS} WHERE TABLE_NAME = ? AND UNIT IS NOT NULL"
    with closing(sqlite3.connect(package)) as database:
        return dict(database.execute(query, [table]))


def _area_layer(outline: shapely.Geometry, package: Path) -> Layer:
    import pyogrio

    pyogrio.write_arrow(
        pa.table({GEOMETRY: [outline.wkb]}),
        package,
        AREA_LAYER,
        "GPKG",
        geometry_name=GEOMETRY,
        geometry_type=outline.geom_type,
        crs=WGS84,
        dataset_options={"VERSION": "1.2"},
    )
    return Layer(AREA_LAYER, _("Selected area"), qgis_styles.area_style(outline.area > 0), WGS84)
