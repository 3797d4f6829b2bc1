"""Ingest as a queued job."""

from collections.abc import Sequence
from typing import Any

from ingest.options import IngestOptions
from ingest.report import RefusedError
from ingest.report_text import summary
from ingest.service import ingest
from ingest.uploads import Upload, local_copies
from jobs.models import Job
from jobs.progress import Progress
from jobs.runner import RefusalError, enqueue, job_task
from themes.registry import all_themes
from themes.theme import Theme


@job_task("ingest", queue="ingest")
def ingest_job(job: Job, progress: Progress) -> dict[str, Any]:
    """Its result is the report, whether it is refused or not."""
    theme = all_themes()[job.arguments["theme"]]
    options = IngestOptions.from_json(job.arguments["options"])
    with local_copies(job.arguments["files"]) as sources:
        try:
            return ingest(theme, sources, options, user=job.owner, progress=progress).to_json()
        except RefusedError as refusal:
            raise RefusalError(summary(refusal.report), refusal.report.to_json()) from None


def queue_ingest(theme: Theme, files: Sequence[Upload], options: IngestOptions, user: Any) -> Job:
    arguments = {"theme": theme.slug, "files": list(files), "options": options.to_json()}
    more = ", …" if len(files) > 1 else ""
    return enqueue(ingest_job, f"{theme.slug}: {files[0]['name']}{more}", arguments, user)
