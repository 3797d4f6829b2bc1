"""A dataset as its curator sees it, published or not."""

import json
from dataclasses import asdict
from pathlib import PurePosixPath
from typing import Any

import numpy as np
from django.db.models import Q
from django.http import FileResponse, Http404, HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.translation import gettext as _

from downloads.writers.record_files import safe_name
from formats.measurements import plain
from ingest.publishing.review import Review
from ingest.report import Report
from portal.admin.pages import dataset_or_404, report_download, staff_view
from themes.fields import Field
from themes.models import Dataset, DatasetFile, Document, RecordFile
from themes.query.selection import Selection
from themes.records.presentation import plots_and_warnings
from themes.records.stored import StoredRecord, stored_records
from themes.shared.curve_plot import Axis, Curve, Panel, curves

HISTOGRAM_BINS = 40
LISTED_RECORDS = 2000
LINE_TOLERANCE_DEG = 1e-5


@staff_view
def overview(request: HttpRequest, dataset_id: int) -> HttpResponse:
    return overview_of(dataset_or_404(request, dataset_id))


def overview_of(dataset: Dataset) -> HttpResponse:
    review, theme = Review(dataset), dataset.theme
    findings, sample = review.findings(), review.sample
    fields = [each for each in review.fields if not np.isnan(sample[each.column]).all()]
    flagged = review.rows.filter(id__in=[each for finding in findings for each in finding.ids])
    listed = review.rows.order_by("id")[:LISTED_RECORDS]
    lines = listed.values_list("id", "geom") if theme.is_line else ()
    content = {
        "bounds": dataset.extent.extent,
        "colour": theme.symbol.colour,
        "count": dataset.row_count,
        "points": [sample[name] for name in ("id", "lon", "lat")],
        "lines": [(pk, line.simplify(LINE_TOLERANCE_DEG).coords) for pk, line in lines],
        "flagged": list(flagged.values_list("id", "lon", "lat")),
        "values": [{"label": field_heading(f), "values": sample[f.column]} for f in fields],
        "findings": [asdict(each) for each in findings],
        "records": list(listed.values_list("id", theme.native.name.column)) if theme.native else [],
        "plots": [asdict(_histogram(each, sample[each.column])) for each in fields],
    }
    return JsonResponse(plain(content))


@staff_view
def record(request: HttpRequest, dataset_id: int, record_id: int) -> HttpResponse:
    address = reverse("desk:record", args=[dataset_id, record_id])
    return record_of(dataset_or_404(request, dataset_id), record_id, address)


def record_of(dataset: Dataset, record_id: int, address: str) -> HttpResponse:
    found = _record_in(dataset, record_id)
    theme = found.dataset.theme
    plots, _warnings = plots_and_warnings(found)
    values = [
        (field_heading(theme.fields[n]), each)
        for n, each in found.values.items()
        if each is not None
    ]
    # The plots ask the public API for traces and scans, which does not know a draft.
    public = f"/api/v1/themes/{theme.slug}/records/{record_id}/"
    text = json.dumps(plain({"values": values, "plots": plots})).replace(public, address)
    return HttpResponse(text, content_type="application/json")


@staff_view
def resource(request: HttpRequest, dataset_id: int, record_id: int, name: str) -> HttpResponse:
    return resource_of(request, dataset_or_404(request, dataset_id), record_id, name)


def resource_of(request: HttpRequest, dataset: Dataset, record_id: int, name: str) -> HttpResponse:
    found = _record_in(dataset, record_id)
    native = found.dataset.theme.native
    if not native or name not in native.resources:
        raise Http404
    try:
        served = native.resources[name](found, request.GET.dict())
    except ValueError as error:
        return JsonResponse({"detail": str(error)}, status=400)
    return HttpResponse(served.content, content_type=served.media_type)


@staff_view
def record_file(
    request: HttpRequest, dataset_id: int, record_id: int, file_id: int
) -> FileResponse:
    return file_of(dataset_or_404(request, dataset_id), record_id, file_id)


def file_of(dataset: Dataset, record_id: int, file_id: int) -> FileResponse:
    return attachment(
        get_object_or_404(RecordFile, dataset=dataset, record_id=record_id, pk=file_id)
    )


@staff_view
def source_file(request: HttpRequest, dataset_id: int, file_id: int) -> FileResponse:
    dataset = dataset_or_404(request, dataset_id)
    return attachment(get_object_or_404(DatasetFile, dataset=dataset, pk=file_id))


@staff_view
def report_file(request: HttpRequest, dataset_id: int) -> HttpResponse:
    return report_download(Report.from_json(dataset_or_404(request, dataset_id).report))


def attachment(kept: DatasetFile | RecordFile | Document) -> FileResponse:
    name = PurePosixPath(safe_name(kept.name)).name
    return FileResponse(
        kept.file.open(), as_attachment=True, filename=name, content_type="application/octet-stream"
    )


def record_or_404(request: HttpRequest, dataset_id: int, record_id: int) -> StoredRecord:
    return _record_in(dataset_or_404(request, dataset_id), record_id)


def _record_in(dataset: Dataset, record_id: int) -> StoredRecord:
    for found in list(stored_records(Selection(dataset.theme, (dataset,)).where(Q(id=record_id)))):
        return found
    raise Http404


def field_heading(field: Field) -> str:
    return f"{field.name}: {field.label}" + (f" ({field.unit})" if field.unit else "")


def _histogram(field: Field, values: Any) -> Any:
    counts, edges = np.histogram(values[~np.isnan(values)], HISTOGRAM_BINS)
    share = np.pad(np.repeat(100 * counts / counts.sum(), 2), 1)
    outline = Curve(field.name, np.repeat(edges, 2), share, style="line")
    panel = Panel(Axis(field.name, field.unit), Axis(_("Records"), "%"), [outline], height_px=200)
    return curves(str(field.label), [panel])
