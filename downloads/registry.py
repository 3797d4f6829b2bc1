"""The download formats, by suffix, and how their files are packed."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import chain

from django.utils.translation import gettext as _

from downloads.documents import bundled, document_members
from downloads.download import ALL_TABLES, DIALECTS, Download, DownloadError, Member, Options
from downloads.placing import check_epsg
from downloads.readme import Content, readme
from downloads.writers import (
    delimited,
    excel,
    geojson,
    geopackage,
    geoparquet,
    geotiff,
    kml,
    shapefile,
)
from downloads.writers.for_programs import LAS, declared_members, las_members
from downloads.writers.record_files import native_members, original_members
from downloads.zip_stream import zip_chunks
from themes.fields import Field
from themes.theme import WGS84_EPSG, Theme

ZIP = "application/zip"
XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
GIMLI = "gimli.zip"
WITH_TABLES = ("gpkg", "parquet", "csv")
IN_ANY_CRS = ("gpkg", "shp.zip", "parquet")
ALWAYS_WGS84 = ("geojson", "kml")


def _table_columns(download: Download) -> Sequence[Field]:
    """A tidy table names its own units."""
    return download.columns if download.stem == download.theme.slug else ()


@dataclass(frozen=True)
class Format:
    suffix: str
    media_type: str
    members: Callable[[Download], Iterator[Member]]
    cell_bytes: int | None  # roughly, for each value; None where the records' files set the size
    columns: Callable[[Download], Sequence[Field]] = _table_columns
    parts: Callable[[Download], int] = lambda download: 1  # how many files one download gives

    @property
    def is_zip(self) -> bool:
        return self.media_type == ZIP

    def check(self, theme: Theme, options: Options) -> None:
        if self.suffix not in theme.formats:
            message = _("The theme {theme} is not offered as {format}. Choose one of: {formats}.")
            formats = ", ".join(theme.formats)
            raise DownloadError(
                message.format(theme=theme.slug, format=self.suffix, formats=formats)
            )
        if options.dialect and (self.suffix != "csv" or options.dialect not in DIALECTS):
            raise DownloadError(_("The only dialect is es, and it applies only to CSV."))
        if options.tables:
            self._check_tables(theme, options.tables)
        if options.epsg:
            self._check_epsg(options.epsg, options.tables)

    def _check_tables(self, theme: Theme, tables: str) -> None:
        if self.suffix not in (WITH_TABLES[:1] if tables == ALL_TABLES else WITH_TABLES):
            raise DownloadError(
                _(
                    "tables=readings and tables=models apply to gpkg, parquet and csv, and "
                    "tables=all to gpkg alone."
                )
            )
        if tables not in (ALL_TABLES, *theme.tables):
            message = _("The theme {theme} has no such table. Besides its records it has: {names}.")
            names = ", ".join(theme.tables) or _("none")
            raise DownloadError(message.format(theme=theme.slug, names=names))

    def _check_epsg(self, epsg: int, tables: str) -> None:
        if self.suffix in ALWAYS_WGS84 and epsg == WGS84_EPSG:
            return
        if self.suffix not in IN_ANY_CRS:
            message = _("The CRS of {format} is fixed. For another, choose one of: {formats}.")
            raise DownloadError(message.format(format=self.suffix, formats=", ".join(IN_ANY_CRS)))
        if tables and self.suffix != "gpkg":
            raise DownloadError(_("This table has no geometry, so epsg does not apply to it."))
        check_epsg(epsg)

    def files(self, downloads: Sequence[Download]) -> Iterator[Member]:
        """What the user gets: the format's own files, or the one ZIP that holds them."""
        if self.is_zip:
            stem = downloads[0].theme.slug if len(downloads) == 1 else "sigeof"
            yield Member(f"{stem}.{self.suffix}", self.zipped(downloads))
        else:
            yield from self._members(downloads)

    def zipped(self, downloads: Sequence[Download]) -> Iterator[bytes]:
        contents = [
            Content(e.selection, self.columns(e), e.citation(self.suffix), e.remarks, e.cautions)
            for e in downloads
        ]
        documents = document_members(bundled([each.selection for each in downloads]))
        # The data's own date, so that the same request gives the same bytes.
        dated = max((d.updated_at for e in downloads for d in e.selection.counts), default=None)
        return zip_chunks(
            chain(self._members(downloads), documents),
            lambda notes: readme(contents, notes, [e for each in downloads for e in each.listed]),
            dated,
        )

    def _members(self, downloads: Sequence[Download]) -> Iterator[Member]:
        """Several downloads each get a folder, numbered where a theme comes twice."""
        slugs = [each.theme.slug for each in downloads]
        for number, (slug, download) in enumerate(zip(slugs, downloads, strict=True), 1):
            folder = f"{slug}-{number}/" if slugs.count(slug) > 1 else f"{slug}/"
            for member in self.members(download):
                yield replace(member, name=folder + member.name) if len(slugs) > 1 else member
            for entry in download.listed if len(slugs) > 1 else ():
                entry["files"] = {folder + name: mark for name, mark in entry["files"].items()}


def _shapefile_columns(download: Download) -> Sequence[Field]:
    return download.selection.columns(download.theme.shapefile)


FORMATS = {
    each.suffix: each
    for each in (
        Format("csv", "text/csv; charset=utf-8", delimited.members, 10),
        Format("xlsx", XLSX, excel.members, 8, parts=excel.part_count),
        Format("shp.zip", ZIP, shapefile.members, 8, _shapefile_columns),
        Format("gpkg", "application/geopackage+sqlite3", geopackage.members, 14),
        Format("geojson", "application/geo+json", geojson.members, 26),
        Format("parquet", "application/vnd.apache.parquet", geoparquet.members, 6),
        Format("kml", "application/vnd.google-earth.kml+xml", kml.members, 55),
        Format("tif", "image/tiff", geotiff.members, 4, lambda each: each.theme.measured_fields),
        Format("native.zip", ZIP, native_members, None, lambda download: ()),
        Format("original.zip", ZIP, original_members, None, lambda download: ()),
        Format(LAS, ZIP, las_members, None, lambda download: ()),
        Format(GIMLI, ZIP, partial(declared_members, GIMLI), None, lambda download: ()),
    )
}
