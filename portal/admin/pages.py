"""What the desk's own pages share."""

import csv
import uuid
from collections.abc import Callable
from functools import wraps
from typing import Any

from django.contrib import admin
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.http import content_disposition_header
from django.utils.translation import gettext as _

from formats.tables.formulas import guard
from ingest.report import Report
from ingest.roles import is_curator, visible_to
from jobs.models import Job
from themes.models import Dataset

SHOWN_FAULTS = 200


def curator_view(view: Callable[..., Any]) -> Callable[..., Any]:
    @wraps(view)
    def checked(request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        if not is_curator(request.user):
            raise PermissionDenied
        return view(request, *args, **kwargs)

    return admin.site.admin_view(checked)


def staff_view(view: Callable[..., Any]) -> Callable[..., Any]:
    """For a view that finds what it shows through `dataset_or_404`."""
    return admin.site.admin_view(view)


def dataset_or_404(request: HttpRequest, dataset_id: int) -> Dataset:
    return get_object_or_404(visible_to(request.user).datasets, pk=dataset_id)


def job_or_404(request: HttpRequest, job_id: uuid.UUID, **conditions: Any) -> Job:
    return get_object_or_404(visible_to(request.user).jobs, pk=job_id, **conditions)


def desk_page(request: HttpRequest, name: str, title: str, **context: Any) -> HttpResponse:
    context = admin.site.each_context(request) | {"title": title, **context}
    return render(request, f"admin/desk/{name}.html", context)


def report_context(report: Report) -> dict[str, Any]:
    rows = sorted(report.bad_rows, key=lambda each: (each.file, each.line or 0))
    faults = [*report.errors, *rows]
    hidden = max(len(faults) - SHOWN_FAULTS, 0) + report.unlisted_count
    return {"report": report, "faults": faults[:SHOWN_FAULTS], "hidden_faults": hidden}


def report_download(report: Report) -> HttpResponse:
    response = HttpResponse("\ufeff", content_type="text/csv; charset=utf-8")
    response["Content-Disposition"] = content_disposition_header(True, "report.csv") or ""
    writer = csv.writer(response)
    writer.writerow([_("File"), _("Line"), _("Field"), _("Value"), _("Fault"), _("Remedy")])
    for each in (*report.errors, *sorted(report.bad_rows, key=lambda p: (p.file, p.line or 0))):
        cells = (each.file, each.line, each.field, each.value, each.message, each.remedy)
        writer.writerow(map(guard, cells))
    return response
