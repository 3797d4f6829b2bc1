"""What a dossier is asked for with, and its place in the queue of exports."""

import tempfile
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from django.conf import settings
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from downloads import exports
from downloads.admission import BYTES_PER_MB, admit, estimate_bytes
from downloads.documents import bundled
from downloads.download import RELEASE, DownloadError, Member
from downloads.registry import ZIP
from jobs.models import Job
from jobs.progress import Progress
from jobs.runner import RefusalError, job_task
from processing.dossier.area import AREAS, Pairs
from processing.dossier.contents import NATIVE, Dossier
from themes.query.filters import FilterError, select
from themes.query.pinning import pinned
from themes.query.published import Published
from themes.query.selection import Selection, digest
from themes.registry import all_themes
from themes.theme import Theme

NAME = "dossier.zip"
REPORT_BYTES = 5_000_000  # roughly, with the grids


@dataclass(frozen=True)
class Order:
    """A parameter named `slug.name` is for that theme alone, and overrules one for all themes."""

    filter: Pairs
    with_documents: bool = False
    origin: str = ""  # the portal's, as the visitor reached it

    def to_json(self) -> dict[str, Any]:
        return asdict(self)

    def filter_of(self, theme: Theme, without: Sequence[str] = ()) -> Pairs:
        prefix = f"{theme.slug}."
        common = {name: text for name, text in self.filter if not _slug_in(name)}
        own = {name.removeprefix(prefix): e for name, e in self.filter if name.startswith(prefix)}
        return [(name, text) for name, text in (common | own).items() if name not in without]

    @cached_property
    def selections(self) -> list[Selection]:
        """One for each theme. Raises FilterError, with the names as they were given."""
        names = [name for name, _text in self.filter]
        if own := [e for e in names if _slug_in(e) and e.partition(".")[2] in (*AREAS, "as_of")]:
            raise FilterError(dict.fromkeys(own, _("Give this parameter for all themes at once.")))
        found, published = [], Published.now()
        for slug, theme in all_themes().items():
            try:
                found.append(select(theme, self.filter_of(theme), published))
            except FilterError as error:
                given = {each.removeprefix(f"{slug}."): each for each in sorted(names, key=len)}
                faults = {given.get(name, name): each for name, each in error.faults.items()}
                raise FilterError(faults) from None
        return found

    @cached_property
    def key(self) -> str:
        """Equal for the same query on the same data, inside the area and around it."""
        themes, published = all_themes().values(), Published.now()
        stamps = [select(each, self.filter_of(each, AREAS), published).stamp for each in themes]
        documents = [(each.pk, each.title) for each in bundled(self.selections, of_parts=True)]
        asked = (get_language(), sorted(map(tuple, self.filter)), self.with_documents, self.origin)
        return digest(RELEASE, NAME, *asked, stamps, documents)

    def gathered(self) -> Dossier:
        themes = all_themes().values()
        inside = [(each, self.filter_of(each)) for each in themes]
        found = pinned([*inside, *((each, self.filter_of(each, AREAS)) for each in themes)])
        halves = found[: len(inside)], found[len(inside) :]
        return Dossier(self.filter, *halves, self.with_documents, self.origin)


def _slug_in(name: str) -> bool:
    slug, dot, _rest = name.partition(".")
    return bool(dot) and slug in all_themes()


def submit(order: Order, client: str, user: Any) -> Job:
    held = [each for each in order.selections if each.count]
    files_bytes = sum(estimate_bytes(each, NATIVE) for each in held if each.theme.native)
    documents = bundled(held, of_parts=True) if order.with_documents else []
    attached_bytes = files_bytes + sum(each.file.size_bytes for each in documents)
    estimate = REPORT_BYTES + sum(estimate_bytes(each, "gpkg") for each in held)
    estimate += min(attached_bytes, settings.SIGEOF_DOSSIER_FILES_MB * BYTES_PER_MB)
    return admit(dossier_job, _("Dossier"), order, estimate, client, user)


@job_task(exports.DOSSIER_TASK, queue="export")
def dossier_job(job: Job, progress: Progress) -> dict[str, Any]:
    from processing.dossier.packing import Packing

    order = Order(**job.arguments["order"])
    with tempfile.TemporaryDirectory(dir=settings.SIGEOF_WORK_DIR) as folder:
        try:
            key, dossier = order.key, order.gathered()
            packing = Packing(dossier, Path(folder), progress)
            member = Member(NAME, packing.chunks())
            size_bytes = exports.keep(job, member, Path(folder), lambda: packing.advance(0))
        except (DownloadError, FilterError) as error:
            raise RefusalError(str(error)) from error
    return {
        "key": key,
        "name": NAME,
        "media_type": ZIP,
        "size_bytes": size_bytes,
        "count": dossier.count,
        "datasets": [each.pk for each in dossier.datasets],
        "documents": [each.pk for each in dossier.documents],
        "warnings": [*dossier.warnings, *dossier.omissions],
    }
