"""Reading each delivered document, and deciding its well and its category."""

from dataclasses import dataclass, field
from pathlib import PurePosixPath

from django.utils.translation import gettext as _

from formats.errors import Problem
from formats.logs.las import Log
from formats.logs.reading import log_format, read_logs
from formats.scans.image import read_pages, scan_format
from formats.source import Source
from themes.items import Delivery
from themes.methods.hydrocarbon_wells.categories import LAS, OTHER, category_hinted, category_named
from themes.methods.hydrocarbon_wells.index import Listing
from themes.shared.wells.names import folders_of, name_key

_PDF_MARK_WITHIN_BYTES = 1024


@dataclass
class Document:
    source: Source
    format: str  # PDF, TIFF, JPEG, PNG, LAS, DLIS or LIS
    logs: list[Log] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    listing: Listing | None = None

    @property
    def category(self) -> str:
        """From the index, else the format, else a folder, else the words of the file's name."""
        if self.listing and self.listing.category:
            return category_named(self.listing.category) or self.listing.category
        if self.logs:
            return LAS
        by_folder = filter(None, map(category_named, folders_of(self.source)))
        return next(by_folder, None) or category_hinted(self.source.stem) or OTHER


def document_format(source: Source) -> str | None:
    if b"%PDF-" in source.head(_PDF_MARK_WITHIN_BYTES):
        return "PDF"
    return scan_format(source) or log_format(source)


def read_document(source: Source, kind: str, delivery: Delivery) -> Document:
    document = Document(source, kind)
    if kind == log_format(source):
        las = read_logs(source, delivery.options, delivery.nulls)
        document.logs, document.problems = las.logs, las.problems
        document.warnings = [each for log in las.logs for each in log.warnings]
    elif kind == "PDF":
        with source.path.open("rb") as stream:
            stream.seek(max(source.path.stat().st_size - 4 * _PDF_MARK_WITHIN_BYTES, 0))
            if b"%%EOF" not in stream.read():
                document.warnings.append(_("The PDF lacks its end mark, so it may be cut short."))
    else:
        for page in read_pages(source):
            page.check()
    return document


def listing_of(source: Source, listings: list[tuple[Source, Listing]]) -> Listing | None:
    """Among rows of one file name, the one whose well and category are the file's folders."""
    own, folders = _file_key(source.name), set(map(name_key, folders_of(source)))

    def closeness(row: tuple[Source, Listing]) -> tuple[bool, ...]:
        index, listing = row
        is_under = PurePosixPath(source.name).is_relative_to(PurePosixPath(index.name).parent)
        return is_under, name_key(listing.well) in folders, name_key(listing.category) in folders

    namesakes = [row for row in listings if _file_key(row[1].file) == own]
    return max(namesakes, key=closeness)[1] if namesakes else None


def _file_key(name: str) -> str:
    return name_key(PurePosixPath(name.replace("\\", "/")).name)
