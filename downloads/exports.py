"""Queued exports: what is asked for, and the life of the file that comes of it.

An export is a job. Its file is kept for a while, and only while all that it holds is public.
"""

import tempfile
from collections.abc import Callable, Iterator
from dataclasses import asdict, dataclass
from datetime import datetime, timedelta
from functools import cached_property
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.files import File
from django.core.files.storage import default_storage
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import get_language

from downloads.documents import bundled
from downloads.download import RELEASE, Download, Member, Options, chunks_of
from downloads.registry import FORMATS, ZIP
from jobs.models import Job, State
from themes.models import Dataset, Document, Event
from themes.query.pinning import pinned
from themes.query.selection import Selection, digest
from themes.registry import all_themes

TASK, DOSSIER_TASK = "downloads.export", "processing.dossier"
TASKS = (TASK, DOSSIER_TASK)  # whose files live as this module says


@dataclass(frozen=True)
class Order:
    """Selections, each a theme's slug and its filter, in one format."""

    filters: list[tuple[str, list[tuple[str, str]]]]
    suffix: str
    dialect: str = ""
    tables: str = ""
    epsg: int | None = None
    origin: str = ""  # for the addresses that the file cites

    @property
    def options(self) -> Options:
        return Options(self.dialect, self.tables, self.epsg)

    def to_json(self) -> dict[str, Any]:
        return asdict(self)

    @cached_property
    def selections(self) -> list[Selection]:
        return pinned([(all_themes()[slug], given) for slug, given in self.filters])

    @cached_property
    def key(self) -> str:
        """Equal for the same query on the same data."""
        queries = [(slug, sorted(map(tuple, given))) for slug, given in self.filters]
        stamps = [each.stamp for each in self.selections]
        asked = (get_language(), self.suffix, self.options, self.origin, queries)
        return digest(RELEASE, *asked, stamps, self.documents)

    @cached_property
    def documents(self) -> list[int]:
        """Those that its file holds, if that is a ZIP."""
        return [each.pk for each in bundled(self.selections)]


def exports() -> QuerySet[Job]:
    return Job.objects.filter(task__in=TASKS)


def storage_key(job: Job) -> str:
    return f"exports/{job.pk}"


def produce(job: Job, progress: Callable[[float], None]) -> dict[str, Any]:
    """Write the job's file into the storage, and describe it."""
    order = Order(**job.arguments["order"])
    counts = [each.count for each in order.selections]
    done, key = 0.0, order.key

    def advance(records: float) -> None:
        nonlocal done
        done += records / max(1, sum(counts))
        progress(min(done, 0.99))

    with tempfile.TemporaryDirectory(dir=settings.SIGEOF_WORK_DIR) as folder:
        downloads = list(_downloads(order, Path(folder), advance))
        member, media_type = _one_file(order, downloads)
        size_bytes = keep(job, member, Path(folder), lambda: advance(0))
        return {
            "key": key,
            "name": member.name,
            "media_type": media_type,
            "size_bytes": size_bytes,
            "count": sum(counts),
            "datasets": [each.pk for selection in order.selections for each in selection.counts],
            "documents": order.documents if media_type == ZIP else [],
            "warnings": list(dict.fromkeys(w for each in downloads for w in each.warnings)),
            "citations": [each.citation(order.suffix).to_json() for each in downloads],
        }


def keep(job: Job, member: Member, folder: Path, go_on: Callable[[], None]) -> int:
    """Put the job's file into the storage, and give its size. `go_on` may raise to stop it."""
    path = folder / "export"
    with path.open("wb") as stream:
        for chunk in chunks_of(member.content):
            stream.write(chunk)
            go_on()
    default_storage.delete(storage_key(job))  # what an interrupted attempt may have left
    with path.open("rb") as written:
        default_storage.save(storage_key(job), File(written))
    return path.stat().st_size


def _downloads(order: Order, folder: Path, advance: Callable[[float], None]) -> Iterator[Download]:
    for number, selection in enumerate(order.selections):

        def advance_by(share: float, count: int = selection.count) -> None:
            advance(share * count)

        (own := folder / str(number)).mkdir()
        yield Download(selection, own, order.options, advance_by, origin=order.origin)


def _one_file(order: Order, downloads: list[Download]) -> tuple[Member, str]:
    format_ = FORMATS[order.suffix]
    if format_.is_zip or (len(downloads) == 1 and format_.parts(downloads[0]) == 1):
        (member,) = format_.files(downloads)
        return member, format_.media_type
    stem = downloads[0].stem if len(downloads) == 1 else "sigeof"
    return Member(f"{stem}.{format_.suffix}.zip", format_.zipped(downloads)), ZIP


def expires_at(job: Job) -> datetime:
    return (job.finished_at or timezone.now()) + timedelta(hours=settings.SIGEOF_EXPORT_HOURS)


def is_available(job: Job) -> bool:
    if job.state != State.DONE or not job.result or expires_at(job) <= timezone.now():
        return False
    datasets = set(job.result["datasets"])
    all_public = Dataset.objects.public().filter(pk__in=datasets).count() == len(datasets)
    if documents := job.result.get("documents"):
        all_public &= Document.objects.filter(pk__in=documents).public().count() == len(documents)
    campaigns = Dataset.objects.filter(pk__in=datasets).values("campaign")
    since = Event.objects.filter(campaign_id__in=campaigns, at__gte=job.started_at)
    all_public &= not since.filter(action="withdraw-models").exists()
    return all_public and default_storage.exists(storage_key(job))


def sweep() -> None:
    """Remove the files that can no longer be served, and in time their jobs."""
    for job in exports().filter(state=State.DONE).exclude(result={}).defer("arguments"):
        if not is_available(job):
            default_storage.delete(storage_key(job))
            exports().filter(pk=job.pk).update(result={})
    forgotten = timezone.now() - timedelta(days=7, hours=settings.SIGEOF_EXPORT_HOURS)
    exports().filter(finished_at__lt=forgotten).delete()
