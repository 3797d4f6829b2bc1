"""The documents that come with a delivery of data. They wait for its dataset."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from django.utils.translation import gettext as _

from formats.source import Source
from ingest.checking.checked import Checked
from ingest.documents.service import add
from ingest.documents.text import read_document
from ingest.options import IngestOptions
from themes.history import Actor
from themes.models import Dataset, Document, StoredFile

REPORT_SUFFIXES = (".pdf", ".doc", ".docx", ".odt", ".rtf")


def take_reports(checked: Checked, options: IngestOptions) -> list[Source]:
    """The reports among the files that the theme had no use for. Only if they are asked for:
    a report that happens to lie beside the data must not be published with them."""
    report = checked.report
    found = [
        each
        for each in checked.sources
        if each.name in report.skipped_files
        and each.name.lower().endswith(REPORT_SUFFIXES)
        and each.path.stat().st_size
    ]
    if not options.documents:
        offer = _("--documents keeps it as a document of the campaign.")
        report.skipped_files |= {e.name: f"{report.skipped_files[e.name]} {offer}" for e in found}
        return []
    report.documents = [each.name for each in found]
    report.skipped_files = {
        name: why for name, why in report.skipped_files.items() if name not in report.documents
    }
    return found


@dataclass
class Delivered:
    reports: Sequence[Source]
    originals: Sequence[Source]
    options: IngestOptions

    def __post_init__(self) -> None:
        self._added: list[tuple[Document, Path]] = []
        asked = self.originals if self.options.public_sources else ()
        reports = {each.path for each in self.reports}
        self._sources = [e for e in asked if e.path not in reports and e.path.stat().st_size]
        self._kept: dict[Path, StoredFile] = {}

    def keep(self) -> None:
        paths = {each.path for each in (*self.reports, *self._sources)}
        self._kept = {each: StoredFile.keep(each, dry_run=self.options.dry_run) for each in paths}

    def add_to(self, dataset: Dataset, actor: Actor) -> None:
        for is_source, sources in ((False, self.reports), (True, self._sources)):
            for each in sources:
                document, _is_new = add(
                    dataset.campaign,
                    self._kept[each.path],
                    each.name,
                    actor,
                    publish=self.options.publish,
                    dataset=dataset,
                    is_source=is_source,
                )
                self._added.append((document, each.path))

    def read(self) -> None:
        """Once the locks are released, since it may take minutes."""
        for document, path in () if self.options.dry_run else self._added:
            read_document(document, path)
