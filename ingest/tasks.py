"""Ingest as a queued job."""

from collections.abc import Sequence
from typing import Any

from django.utils.translation import gettext as _

from formats.errors import FormatError, Problem
from formats.source import Source
from ingest.checking.recognition import likeliest_theme
from ingest.options import IngestOptions
from ingest.publishing.history import record
from ingest.report import RefusedError, Report
from ingest.report_text import summary
from ingest.service import ingest
from ingest.uploads import Upload, local_copies
from jobs.models import Job
from jobs.progress import Progress
from jobs.runner import RefusalError, enqueue, job_task
from themes.models import Dataset
from themes.registry import all_themes
from themes.theme import Theme


@job_task("ingest", queue="ingest")
def ingest_job(job: Job, progress: Progress) -> dict[str, Any]:
    """Its result is the report, whether it is refused or not."""
    options = IngestOptions.from_json(job.arguments["options"])
    with local_copies(job.arguments["files"]) as sources:
        try:
            theme = all_themes().get(job.arguments["theme"]) or _detected(sources, options)
            report = ingest(theme, sources, options, user=job.owner, progress=progress)
        except RefusedError as refusal:
            raise RefusalError(summary(refusal.report), refusal.report.to_json()) from None
    if report.dataset and not options.dry_run:
        record(job.owner, Dataset.objects.get(pk=report.dataset), summary(report))
    return report.to_json()


def queue_ingest(slug: str, files: Sequence[Upload], options: IngestOptions, user: Any) -> Job:
    """With no `slug`, the theme follows from the files."""
    arguments = {"theme": slug, "files": list(files), "options": options.to_json()}
    title = _("Check {file}") if options.dry_run else _("Load {file}")
    more = ", …" if len(files) > 1 else ""
    return enqueue(ingest_job, title.format(file=files[0]["name"] + more), arguments, user)


def _detected(sources: Sequence[Source], options: IngestOptions) -> Theme:
    try:
        theme = likeliest_theme(sources, options)
    except FormatError as error:
        raise RefusedError(Report(errors=list(error.problems))) from None
    if theme is None:
        problem = Problem(_("The theme does not follow from the files."), _("Choose one."))
        raise RefusedError(Report(errors=[problem]))
    return theme
