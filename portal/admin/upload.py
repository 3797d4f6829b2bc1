"""Taking files in: they are checked first, and loaded once the curator agrees with the reading."""

import uuid
from dataclasses import replace
from typing import Any

from django.db.models import Max
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.http import require_POST

from formats.units import units_like
from ingest.checking.tables import wanted_by
from ingest.forms import IngestForm, form_values
from ingest.options import IngestOptions
from ingest.report import Report
from ingest.tasks import ingest_job, queue_ingest
from ingest.uploads import FilesField, keep_uploads
from jobs.models import Job
from portal.admin.pages import curator_view, desk_page, job_or_404, report_context
from themes.models import Campaign, Dataset
from themes.registry import all_themes

CAMPAIGN_FIELDS = ("theme", "campaign", "name", "year", "licence", "title", "replaces")
PLACE_FIELDS = ("epsg", "region", "at")
READING_FIELDS = ("encoding", "delimiter", "decimal", "date_order", "null", "layer")


class DeskForm(IngestForm):
    file = FilesField(label=gettext_lazy("Files"), required=False)

    def groups(self) -> list[tuple[str, list[Any]]]:
        named = {
            _("Campaign"): CAMPAIGN_FIELDS,
            _("Position"): PLACE_FIELDS,
            _("Reading"): READING_FIELDS,
        }
        return [(title, [self[name] for name in names]) for title, names in named.items()]


@curator_view
def upload_page(request: HttpRequest) -> HttpResponse:
    if request.method != "POST":
        form = DeskForm(initial=_initial(request))
    else:
        form = DeskForm(request.POST, request.FILES)
        form.fields["file"].required = True
        if form.is_valid():
            return _queue(request, form, keep_uploads(form.cleaned_data["file"]), dry_run=True)
    return desk_page(request, "upload", _("Upload data"), form=form)


@curator_view
@require_POST
def upload_again(request: HttpRequest, job_id: uuid.UUID) -> HttpResponse:
    """The files of an earlier job, or corrected ones, with the options as they now stand."""
    job = job_or_404(request, job_id, task=ingest_job.name)
    form, loading = DeskForm(request.POST, request.FILES), "load" in request.POST
    if not form.is_valid():
        return report_page(request, job, form)
    files = keep_uploads(form.cleaned_data["file"]) or job.arguments["files"]
    return _queue(request, form, files, dry_run=not loading)


def report_page(request: HttpRequest, job: Job, form: DeskForm | None = None) -> HttpResponse:
    report = Report.from_json(job.result)
    options = IngestOptions.from_json(job.arguments["options"])
    if form is None:
        initial = form_values(options) | {"theme": report.theme or job.arguments["theme"]}
        form = DeskForm(initial=initial | {"campaign": _suggested_idtr(options, report)})
    if report.files:
        detected = {"epsg": report.files[0].crs.removeprefix("EPSG:"), **report.files[0].details}
        for name in ("epsg", "encoding", "layer"):
            form.fields[name].widget.attrs["placeholder"] = detected.get(name, "")
    return desk_page(
        request,
        "report",
        job.title,
        job=job,
        form=form,
        theme=all_themes().get(report.theme),
        columns=_column_choices(report, options),
        existing=Campaign.objects.filter(pk=form.initial.get("campaign") or -1).first(),
        **report_context(report),
    )


def _queue(request: HttpRequest, form: DeskForm, files: Any, *, dry_run: bool) -> HttpResponse:
    options = replace(form.options(), dry_run=dry_run, publish=False)
    job = queue_ingest(form.cleaned_data["theme"], files, options, request.user)
    return redirect("desk:job", job.pk)


def _initial(request: HttpRequest) -> dict[str, Any]:
    wanted = request.GET.get("replaces", "")
    if old := wanted.isdecimal() and Dataset.objects.filter(pk=wanted).first():
        options = IngestOptions.from_json(old.options)
        kept = {name: getattr(options, name) for name in ("epsg", "region")}
        return kept | {"theme": old.theme_slug, "campaign": old.campaign_id, "replaces": old.pk}
    return {"campaign": request.GET.get("campaign")}


def _suggested_idtr(options: IngestOptions, report: Report) -> int:
    for known in (options.campaign, report.campaign):
        if known is not None:
            return known
    idtr = (Campaign.objects.filter(synthetic=False).aggregate(last=Max("idtr"))["last"] or 0) + 1
    while Campaign.objects.filter(pk=idtr).exists():
        idtr += 1
    return int(idtr)


def _column_choices(report: Report, options: IngestOptions) -> list[dict[str, Any]]:
    """For each field: the column that was found, and those that could be chosen in its place."""
    table = next((each for each in report.files if each.headings), None)
    if table is None or report.theme not in all_themes():
        return []
    fields = wanted_by(all_themes()[report.theme]).fields
    named = [("X", _("Easting or longitude"), ""), ("Y", _("Northing or latitude"), "")]
    named += (
        [("HUSO", _("UTM zone of each row"), "")]
        if "HUSO" in (*table.columns, *options.columns)
        else []
    )
    named += [(each.name, str(each.label), each.unit) for each in fields if not each.lookup]
    headings = [
        *table.headings,
        *(["geometry"] if "X" not in table.columns or table.format != "csv" else []),
    ]
    return [
        {
            "name": name,
            "label": label,
            "found": table.columns.get(name, ""),
            "headings": headings if name in ("X", "Y") else table.headings,
            "is_chosen": name in options.columns,
            "chosen": options.columns.get(name),
            "units": units_like(unit),
            "unit": options.units.get(name),
        }
        for name, label, unit in named
    ]
