"""Scans that are being digitised on the desk: starting one, saving, tracing and finishing."""

import json
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

from django.conf import settings
from django.utils import timezone
from django.utils.translation import gettext as _

from formats.scans.digitising import Scan, Work, read_work
from formats.scans.image import read_pages
from formats.scans.pyramid import window_reader, write_pyramid
from formats.source import Source
from ingest.uploads import Upload, local_copies
from jobs.models import Job
from jobs.progress import Progress
from jobs.runner import enqueue, job_task
from themes.models import Digitising, StoredFile


def start(scan: Upload, earlier: Upload | None, user: Any) -> Digitising:
    """With the work of an `earlier` file, or none. Raises FormatError."""
    with local_copies([scan, *filter(None, [earlier])]) as (picture, *saved):
        page, *more_pages = read_pages(picture)
        if more_pages:
            raise picture.error(_("The image has several pages."), _("Split the file."))
        about = Scan(scan["sha256"], page.width_px, page.height_px)
        work = read_work(saved[0]) if saved else Work(about)
        if work.scan not in (about, replace(about, sha256="")):
            raise picture.error(_("The work was made on another scan."))
    digitising = Digitising.objects.create(
        name=scan["name"],
        scan_id=scan["sha256"],
        work=replace(work, scan=about).to_json(),
        created_by=user,
        saved_by=user.get_username(),
    )
    queue_tiling(digitising, user)
    return digitising


def queue_tiling(digitising: Digitising, user: Any) -> None:
    title = _("Preparing the scan {name}").format(name=digitising.name)
    job = enqueue(tiling_job, title, {"scan": digitising.scan_id, "name": digitising.name}, user)
    Digitising.objects.filter(pk=digitising.pk).update(tiling_job=job.pk)


@job_task("scan-tiles", queue="processing")
def tiling_job(job: Job, progress: Progress) -> dict[str, Any]:
    """The tiles are stored, because the web server may be on another machine."""
    scan = StoredFile.objects.get(pk=job.arguments["scan"])
    progress(0.1, _("Cutting the scan into tiles"))
    with _scratch_file() as path:
        write_pyramid(read_pages(Source(scan.cached(), job.arguments["name"]))[0], path)
        Digitising.objects.filter(scan=scan, tiles=None).update(tiles=StoredFile.keep(path))
    return {}


def save(digitising: Digitising, work: Work, revision: int, user: Any) -> bool:
    """False if another save has come since `revision`. `digitising` is brought up to date."""
    stored = json.loads(json.dumps(work.to_json()))
    is_saved = Digitising.objects.filter(pk=digitising.pk, revision=revision).update(
        work=stored, revision=revision + 1, saved_by=user.get_username(), saved_at=timezone.now()
    )
    if is_saved:
        digitising.work, digitising.revision = stored, revision + 1
        return True
    digitising.refresh_from_db()
    return bool(digitising.work == stored)  # the answer to this very save was lost


def traced_from(digitising: Digitising, click: complex, snap_px: float) -> dict[str, Any] | None:
    """A contour as the work holds it, or None where there is no line."""
    from geophysics.digitising.ink import Ink
    from geophysics.digitising.tracing import trace
    from processing.tools.digitise.placing import as_pairs, as_places

    assert digitising.tiles
    work, size = digitising.work, digitising.work["scan"]
    with window_reader(digitising.tiles.cached()) as read:
        ink = Ink(read, size["width_px"], size["height_px"])
        found = trace(ink, click, snap_px, [as_places(e["pixels"]) for e in work["contours"]])
    if found is None:
        return None
    return {"pixels": as_pairs(found.places, 1), "value_mgal": None, "stops": found.stops}


def work_file(digitising: Digitising) -> bytes:
    """The database keeps no order of keys, and the file is known by its first."""
    return json.dumps(Work.from_json(digitising.work).to_json()).encode()


def tool_inputs(digitising: Digitising) -> dict[str, list[Upload]]:
    with _scratch_file() as path:
        path.write_bytes(work_file(digitising))
        work = Upload(name="work.json", sha256=StoredFile.keep(path).sha256)
    return {"scan": [Upload(name=digitising.name, sha256=digitising.scan_id)], "work": [work]}


@contextmanager
def _scratch_file() -> Iterator[Path]:
    with tempfile.TemporaryDirectory(dir=settings.SIGEOF_WORK_DIR) as folder:
        yield Path(folder) / "content"
