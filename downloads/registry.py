"""The download formats, by suffix, and how their files are packed."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain

from django.utils.translation import gettext as _

from downloads.documents import bundled, document_members
from downloads.download import Download, DownloadError, Member
from downloads.readme import readme
from downloads.writers import delimited, excel, geojson, geopackage, geoparquet, geotiff, shapefile
from downloads.writers.record_files import native_members, original_members
from downloads.zip_stream import zip_chunks
from themes.fields import Field
from themes.theme import Theme

ZIP = "application/zip"
XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


@dataclass(frozen=True)
class Format:
    suffix: str
    media_type: str
    members: Callable[[Download], Iterator[Member]]
    cell_bytes: int | None  # roughly, for each value; None where the records' files set the size
    columns: Callable[[Download], Sequence[Field]] = lambda download: download.columns
    parts: Callable[[Download], int] = lambda download: 1  # how many files one download gives

    @property
    def is_zip(self) -> bool:
        return self.media_type == ZIP

    def check(self, theme: Theme, dialect: str = "") -> None:
        if self.suffix not in theme.formats:
            message = _("The theme {theme} is not offered as {format}. Choose one of: {formats}.")
            formats = ", ".join(theme.formats)
            raise DownloadError(
                message.format(theme=theme.slug, format=self.suffix, formats=formats)
            )
        if dialect and (self.suffix != "csv" or dialect not in delimited.DIALECTS):
            raise DownloadError(_("The only dialect is es, and it applies only to CSV."))

    def files(self, downloads: Sequence[Download]) -> Iterator[Member]:
        """What the user gets: the format's own files, or the one ZIP that holds them."""
        if self.is_zip:
            stem = downloads[0].theme.slug if len(downloads) == 1 else "sigeof"
            yield Member(f"{stem}.{self.suffix}", self.zipped(downloads))
        else:
            yield from self._members(downloads)

    def zipped(self, downloads: Sequence[Download]) -> Iterator[bytes]:
        contents = [(each.selection, self.columns(each)) for each in downloads]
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
        Format("tif", "image/tiff", geotiff.members, 4, lambda each: each.theme.measured_fields),
        Format("native.zip", ZIP, native_members, None, lambda download: ()),
        Format("original.zip", ZIP, original_members, None, lambda download: ()),
    )
}
