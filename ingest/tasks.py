"""Ingest as a queued job."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager, nullcontext
from dataclasses import replace
from typing import Any

from django.utils.translation import gettext as _

from formats.errors import FormatError, Problem
from formats.source import Source
from ingest.checking.recognition import likeliest_theme
from ingest.documents.text import read_stored
from ingest.importing.account import Line, read_plan
from ingest.importing.exposed import exposed_folder, exposed_root
from ingest.importing.option_text import parse_options
from ingest.importing.service import Order, run_import
from ingest.options import IngestOptions
from ingest.report import RefusedError, Report
from ingest.report_text import summary
from ingest.service import ingest
from ingest.uploads import Upload, local_copies
from jobs.models import Job
from jobs.progress import Progress
from jobs.runner import RefusalError, enqueue, job_task
from themes import locks
from themes.columns.options import table_name
from themes.history import Actor
from themes.models import Campaign, Document
from themes.registry import all_themes
from themes.theme import Theme


@job_task("ingest", queue="ingest")
def ingest_job(job: Job, progress: Progress) -> dict[str, Any]:
    """Its result is the report, whether it is refused or not."""
    options = IngestOptions.from_json(job.arguments["options"])
    owner = {"name": job.owner.get_username() if job.owner else "", "via": "desk"}
    actor = Actor.from_json(job.arguments.get("actor") or owner)
    with local_copies(job.arguments["files"]) as sources:
        try:
            theme = all_themes().get(job.arguments["theme"]) or _detected(sources, options)
            with _as_agreed(job, theme, sources, options):
                report = ingest(
                    theme, sources, options, user=job.owner, actor=actor, progress=progress
                )
        except RefusedError as refusal:
            raise RefusalError(summary(refusal.report), refusal.report.to_json()) from None
    return report.to_json()


@job_task("documents.read", queue="ingest")
def read_documents(job: Job, _progress: Progress) -> dict[str, Any]:
    read_stored(Document.objects.filter(pk__in=job.arguments["ids"]))
    return {}


def queue_ingest(
    slug: str, files: Sequence[Upload], options: IngestOptions, user: Any, **of_desk: Any
) -> Job:
    """With no `slug`, the theme follows from the files."""
    arguments = {"theme": slug, "files": list(files), "options": options.to_json(), **of_desk}
    title = _("Check {file}") if options.dry_run else _("Load {file}")
    more = ", …" if len(files) > 1 else ""
    title = title.format(file=files[0]["name"] + more) if files else _("Remove records")
    return enqueue(ingest_job, title, arguments, user)


@job_task("import", queue="ingest")
def import_job(job: Job, progress: Progress) -> dict[str, Any]:
    """Its result is the account. A real run takes only the files that its dry run has shown."""
    asked = job.arguments
    with (
        local_copies(asked["files"]) as files,
        local_copies(asked["campaigns"]) as campaigns,
        local_copies(asked["plan"]) as plans,
    ):
        plan = read_plan(plans[0]) if plans else None
        if plan is None and not asked["dry_run"]:
            shown = Job.objects.get(pk=asked["after"]).result["files"]
            plan = {each["file"]: Line(each["file"]) for each in shown}
        how = {name: asked[name] for name in ("dry_run", "publish")}
        order = Order(
            options=replace(parse_options(asked["options"]), **how),
            campaigns=next(iter(campaigns), None),
            plan=plan,
            within=exposed_root(),
            actor=Actor.from_json(asked["actor"]),
            user=job.owner,
        )
        return run_import(files or exposed_folder(asked["folder"]), order, progress).to_json()


@contextmanager
def _as_agreed(
    job: Job, theme: Theme, sources: Sequence[Source], options: IngestOptions
) -> Iterator[None]:
    """From the desk, nothing joins a campaign or is left out without the curator's word."""
    asked = job.arguments
    is_new = asked.get("is_new_campaign")
    founds_campaign = is_new and not options.dry_run
    with locks.kept(f"campaign {options.campaign}") if founds_campaign else nullcontext():
        is_taken = is_new and Campaign.objects.filter(pk=options.campaign or 0).exists()
        if is_taken or asked.get("seeks_unread"):
            report = ingest(theme, sources, replace(options, dry_run=True), user=job.owner)
            if report.outcome != "unchanged":
                report.errors += [_number_taken(options)] if is_taken else []
                report.errors += _unread(report, asked["left_out"])
            if report.errors:
                report.outcome = "refused"
                raise RefusedError(report)
        yield


def _number_taken(options: IngestOptions) -> Problem:
    message = _("This number was free, but another campaign has taken it meanwhile.")
    remedy = _("Load with the new number below, or type this one again to join that campaign.")
    return Problem(message, remedy, field="--campaign", value=str(options.campaign))


def _unread(report: Report, left_out: Sequence[str]) -> list[Problem]:
    message, remedy = _("Its headings are not known."), _("Choose its columns, or leave it out.")
    names = (table_name(each.name, each.details) for each in report.unread)
    return [Problem(message, remedy, name) for name in names if name not in left_out]


def _detected(sources: Sequence[Source], options: IngestOptions) -> Theme:
    try:
        return likeliest_theme(sources, options)
    except FormatError as error:
        raise RefusedError(Report(errors=list(error.problems))) from None
