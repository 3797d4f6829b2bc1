"""Taking files in: they are checked first, and loaded once the curator agrees with the reading."""

import uuid
from dataclasses import replace
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from ingest.depositing.bounds import may_deliver_to
from ingest.forms import form_values
from ingest.options import IngestOptions
from ingest.publishing.effect import Effect
from ingest.report import Report
from ingest.roles import is_depositor, visible_to
from ingest.tasks import ingest_job, queue_ingest
from jobs.models import Job
from portal.admin.pages import desk_page, job_or_404, report_context, uploader_view
from portal.admin.uploading.campaign_numbers import give_back, is_meant_as_new, offer_to
from portal.admin.uploading.column_choices import groups_of, name_of, other_choices
from portal.admin.uploading.upload_form import DeskForm
from themes.models import Campaign
from themes.registry import all_themes
from themes.versions.differences import Differences


@uploader_view
def upload_page(request: HttpRequest) -> HttpResponse:
    if request.method != "POST":
        form = DeskForm(initial=_initial(request))
    else:
        form = DeskForm(request.POST, request.FILES, user=request.user)
        if form.is_valid():
            return _queue(request, form, replace(form.options(), dry_run=True))
    return desk_page(request, "upload", _("Upload data"), form=form)


@uploader_view
@require_POST
def upload_again(request: HttpRequest, job_id: uuid.UUID) -> HttpResponse:
    """The files of an earlier job, with any changes, and the options as they now stand."""
    job = job_or_404(request, job_id, task=ingest_job.name)
    tables = groups_of(Report.from_json(job.result), _options_of(job))
    form = DeskForm(
        request.POST,
        request.FILES,
        user=request.user,
        earlier=job.arguments["files"],
        tables=tables,
    )
    if not form.is_valid():
        return report_page(request, job, form)
    options = replace(form.options(), dry_run="load" not in request.POST)
    more: dict[str, Any] = {"left_out": form.left_out()}
    if not options.dry_run:
        unsettled = {name for each in tables if each.is_unread for name in each.tables}
        more["seeks_unread"] = bool(form.cleaned_data["file"] or unsettled - {*form.left_out()})
    is_open = options.campaign is not None and may_deliver_to(request.user, options.campaign)
    if options.campaign is not None and is_open and not (options.replaces or options.amends):
        more["is_new_campaign"] = is_meant_as_new(options.campaign, job, form.cleaned_data["joins"])
    give_back(job, options.campaign)
    return _queue(request, form, options, after=str(job.pk), **more)


def report_page(request: HttpRequest, job: Job, sent: DeskForm | None = None) -> HttpResponse:
    """`sent` is a form that came back with faults."""
    report, options = Report.from_json(job.result), _options_of(job)
    idtr = options.campaign if options.campaign is not None else report.campaign
    if is_depositor(job.owner) and report.base is None:  # the check's own number is not kept
        idtr = options.campaign
    if idtr is not None and not may_deliver_to(job.owner, idtr):
        idtr = None
    if idtr is not None and job.arguments.get("is_new_campaign") and _is_taken(idtr, report):
        idtr = None
    # Going back to this page must not offer a second campaign for the same files.
    loaded = Job.objects.filter(
        task=ingest_job.name, arguments__after=str(job.pk), result__outcome="added"
    ).first()
    idtr = loaded.result["campaign"] if loaded else idtr
    form = sent or DeskForm(
        initial=form_values(options)
        | {"theme": report.theme or job.arguments["theme"]}
        | {"campaign": offer_to(job) if idtr is None else idtr}
    )
    if report.files:
        detected = {"epsg": report.files[0].crs.removeprefix("EPSG:"), **report.files[0].details}
        for name in ("epsg", "encoding", "layer"):
            form.fields[name].widget.attrs["placeholder"] = detected.get(name, "")
    chosen = sent.choices_so_far(options) if sent else options
    left_out = job.arguments.get("left_out", ())
    tables = groups_of(report, chosen, left_out)
    existing = Campaign.objects.filter(pk=idtr).first() if idtr is not None else None
    return desk_page(
        request,
        "report",
        job.title,
        job=job,
        form=form,
        theme=all_themes().get(report.theme),
        loaded=loaded,
        differences=Differences.from_json(report.differences) if report.differences else None,
        effect=Effect.from_json(report.effect) if report.effect else None,
        tables=tables,
        unread=[name for name in map(name_of, report.unread) if name not in left_out],
        others=other_choices(tables, chosen),
        existing=existing,
        existing_name=existing and _name_of(existing, request),
        **report_context(report),
    )


def _name_of(campaign: Campaign, request: HttpRequest) -> str:
    """Until it is public, its name waits with a draft."""
    visible = visible_to(request.user)
    draft = visible.datasets.filter(campaign=campaign).defer("report").first()
    if draft and not campaign.datasets.public().exists():
        return draft.campaign_name
    return campaign.name if visible.campaigns.contains(campaign) else _("it is not public")


def _is_taken(idtr: int, report: Report) -> bool:
    return report.outcome != "unchanged" and Campaign.objects.filter(pk=idtr).exists()


def _options_of(job: Job) -> IngestOptions:
    return IngestOptions.from_json(job.arguments["options"])


def _queue(
    request: HttpRequest, form: DeskForm, options: IngestOptions, **more: Any
) -> HttpResponse:
    options = replace(options, publish=False)
    job = queue_ingest(form.cleaned_data["theme"], form.delivery(), options, request.user, **more)
    return redirect("desk:job", job.pk)


def _initial(request: HttpRequest) -> dict[str, Any]:
    for way in ("replaces", "amends"):
        wanted = request.GET.get(way, "")
        if (
            old := wanted.isdecimal()
            and visible_to(request.user).datasets.filter(pk=wanted).first()
        ):
            options = IngestOptions.from_json(old.options)
            # A correction is often an edited download, whose CRS is not that of the first files.
            kept = {"region": options.region, "epsg": options.epsg if way == "replaces" else None}
            return kept | {"theme": old.theme_slug, "campaign": old.campaign_id, way: old.pk}
    return {"campaign": request.GET.get("campaign")}
