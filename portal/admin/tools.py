"""The processing tools on the desk."""

import uuid

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from ingest.options import IngestOptions
from ingest.tasks import queue_ingest
from jobs.models import Job
from portal.admin.pages import curator_view, desk_page, job_or_404
from portal.admin.uploading.upload_form import READING_FIELDS
from processing.forms import ToolForm
from processing.registry import all_tools
from processing.tasks import draft_of, process_job
from themes.history import Actor
from themes.models import Dataset


@curator_view
def tool_list(request: HttpRequest) -> HttpResponse:
    return desk_page(request, "tools", _("Processing tools"), tools=all_tools().values())


@curator_view
def tool_page(request: HttpRequest, slug: str) -> HttpResponse:
    return _form_page(request, slug)


@curator_view
def run_again(request: HttpRequest, job_id: uuid.UUID) -> HttpResponse:
    job = job_or_404(request, job_id, task=process_job.name)
    return _form_page(request, job.arguments["tool"], job)


def _form_page(request: HttpRequest, slug: str, earlier: Job | None = None) -> HttpResponse:
    if slug not in all_tools():
        raise Http404
    tool = all_tools()[slug]
    posted = (request.POST, request.FILES) if request.method == "POST" else ()
    form = ToolForm(tool, *posted, earlier=earlier)
    form.by_hand = True
    form.initial.update(request.GET.dict())  # a record's page links here with its selection
    if form.is_valid():
        return redirect("desk:job", form.queue(request.user, Actor.of(request)).pk)
    groups = [
        (_("Inputs"), list(form.input_fields())),
        (_("Parameters"), list(form.parameter_fields())),
        (_("Reading"), [form[name] for name in ("epsg", "at", *READING_FIELDS)]),
    ]
    campaigns = {each.name: _campaigns_with(each.themes) for each in tool.inputs if each.themes}
    return desk_page(
        request, "tool", str(tool.title), tool=tool, form=form, groups=groups, campaigns=campaigns
    )


@curator_view
@require_POST
def save_as_draft(request: HttpRequest, job_id: uuid.UUID) -> HttpResponse:
    """A result goes the way of any upload: checked, given a campaign, then loaded."""
    draft = draft_of(job_or_404(request, job_id))
    if draft is None:
        raise Http404
    slug, files, reading = draft
    job = queue_ingest(slug, files, IngestOptions(**vars(reading), dry_run=True), request.user)
    return redirect("desk:job", job.pk)


def _campaigns_with(slugs: tuple[str, ...]) -> list[tuple[str, int, str]]:
    datasets = Dataset.objects.current().filter(theme_slug__in=slugs).order_by("campaign__name")
    return list(datasets.values_list("theme_slug", "campaign_id", "campaign__name").distinct())
