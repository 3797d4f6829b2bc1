"""What the desk's own pages share."""

import csv
import uuid
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import cache, wraps
from typing import Any

from django.contrib import admin
from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.http import content_disposition_header
from django.utils.translation import gettext as _

from formats.errors import Problem
from formats.tables.formulas import guard
from ingest.report import Report
from ingest.roles import is_curator, is_publisher, may_upload, visible_to
from jobs.models import Job
from themes.models import Dataset
from themes.records.messages import shown
from themes.wording.option_names import with_field_names

SHOWN_FAULTS = 200
SHOWN_WARNINGS = 100


def uploader_view(view: Callable[..., Any]) -> Callable[..., Any]:
    return _only_for(may_upload, view)


def curator_view(view: Callable[..., Any]) -> Callable[..., Any]:
    return _only_for(is_curator, view)


def publisher_view(view: Callable[..., Any]) -> Callable[..., Any]:
    return _only_for(is_publisher, view)


def _only_for(is_admitted: Callable[[Any], bool], view: Callable[..., Any]) -> Callable[..., Any]:
    @wraps(view)
    def checked(request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        if not is_admitted(request.user):
            raise PermissionDenied
        return view(request, *args, **kwargs)

    return admin.site.admin_view(checked)


def staff_view(view: Callable[..., Any]) -> Callable[..., Any]:
    """For a view that finds what it shows through `dataset_or_404`."""
    return admin.site.admin_view(view)


def nowhere(_request: HttpRequest, **_route: str) -> HttpResponse:
    raise Http404


def dataset_or_404(request: HttpRequest, dataset_id: int) -> Dataset:
    return get_object_or_404(visible_to(request.user).datasets, pk=dataset_id)


def job_or_404(request: HttpRequest, job_id: uuid.UUID, **conditions: Any) -> Job:
    return get_object_or_404(visible_to(request.user).jobs, pk=job_id, **conditions)


def desk_page(request: HttpRequest, name: str, title: str, **context: Any) -> HttpResponse:
    context = admin.site.each_context(request) | {"title": title, **context}
    return render(request, f"admin/desk/{name}.html", context)


def report_context(report: Report) -> dict[str, Any]:
    faults = _faults(report)
    hidden = max(len(faults) - SHOWN_FAULTS, 0) + report.unlisted_count
    say = cache(desk_wording)
    return {
        "report": replace(
            report,
            warnings=[*map(say, report.warnings[:SHOWN_WARNINGS])],
            skipped_files={name: say(why) for name, why in report.skipped_files.items()},
        ),
        "faults": [_worded(each, say) for each in faults[:SHOWN_FAULTS]],
        "hidden_faults": hidden,
        "hidden_warnings": max(len(report.warnings) - SHOWN_WARNINGS, 0),
    }


def desk_wording(text: str, more_labels: Mapping[str, Any] | None = None) -> str:
    """In the viewer's language, and naming the form's fields."""
    return with_field_names(shown(text), more_labels)


def _faults(report: Report) -> list[Problem]:
    return [*report.errors, *sorted(report.bad_rows, key=lambda each: (each.file, each.line or 0))]


def _worded(fault: Problem, say: Callable[[str], str]) -> Problem:
    field = with_field_names(fault.field)
    return replace(fault, message=say(fault.message), remedy=say(fault.remedy), field=field)


def report_download(report: Report) -> HttpResponse:
    response = HttpResponse("\ufeff", content_type="text/csv; charset=utf-8")
    response["Content-Disposition"] = content_disposition_header(True, "report.csv") or ""
    writer = csv.writer(response)
    writer.writerow([_("File"), _("Line"), _("Field"), _("Value"), _("Fault"), _("Remedy")])
    for each in (_worded(fault, with_field_names) for fault in _faults(report)):
        cells = (each.file, each.line, each.field, each.value, each.message, each.remedy)
        writer.writerow(map(guard, cells))
    return response
