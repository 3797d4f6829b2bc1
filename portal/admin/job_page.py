"""One job on the desk: its progress while it runs, then what came of it."""

import uuid
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from ingest.report import Report
from ingest.report_text import summary
from ingest.tasks import import_job, ingest_job
from jobs.models import Job, State
from jobs.runner import cancel
from portal.admin.earth_models import job_context
from portal.admin.pages import desk_page, desk_wording, job_or_404, report_download, uploader_view
from portal.admin.uploading.importing import account_page
from portal.admin.uploading.upload import report_page
from processing.figures import label_of, text_of
from processing.parameters import describe
from processing.registry import all_tools
from processing.tasks import draft_of, outputs_of, process_job
from processing.tool import Tool
from themes.wording.option_names import with_field_names


@uploader_view
def job_page(request: HttpRequest, job_id: uuid.UUID) -> HttpResponse:
    job = job_or_404(request, job_id)
    if request.method == "POST":
        cancel(job)
        return redirect("desk:job", job.pk)
    if job.task == import_job.name and job.is_finished:
        return account_page(request, job)
    if job.task == ingest_job.name and job.result:
        report = Report.from_json(job.result)
        if job.state != State.DONE or job.arguments["options"]["dry_run"]:
            return report_page(request, job)
        messages.success(request, with_field_names(summary(report)))
        return redirect("admin:themes_dataset_change", report.dataset)
    context = _run_context(job)
    labels = _labels_of(context["tool"]) if context else {}
    context |= job_context(job)
    context["message"] = with_field_names(job.message, labels)
    context["warnings"] = [desk_wording(each, labels) for each in job.result.get("warnings", ())]
    return desk_page(request, "job", job.title, job=job, **context)


def _labels_of(tool: Tool) -> dict[str, Any]:
    named: list[Any] = [*tool.inputs, *describe(tool.parameters)]
    return {each.name: each.label for each in named}


def _run_context(job: Job) -> dict[str, Any]:
    tool = all_tools().get(job.arguments["tool"]) if job.task == process_job.name else None
    if tool is None:
        return {}
    names = [each["name"] for each in outputs_of(job)]
    figures = job.result["summary"] if names else {}
    kept = (job.result.get("draft") or {}).get("files", ())  # such as a scan, of any size
    return {
        "tool": tool,
        "draft": draft_of(job),
        "outputs": {name: tool.label_of(name) for name in names},
        "plots": [name for name in names if name.endswith(".png") and name not in kept],
        "figures": sorted(
            (label_of(key), text_of(value)) for key, value in figures.items() if value is not None
        ),
    }


@uploader_view
def report_file(request: HttpRequest, job_id: uuid.UUID) -> HttpResponse:
    job = job_or_404(request, job_id, task=ingest_job.name)
    return report_download(Report.from_json(job.result))
