"""One record, with its measurements, plots, files and other resources."""

import hashlib
import io
from datetime import datetime
from pathlib import PurePosixPath
from typing import Any

import numpy as np
from django.http import Http404, HttpResponse, HttpResponseRedirect
from django.http.response import HttpResponseBase
from django.urls import reverse
from django.utils.translation import gettext as _
from rest_framework.exceptions import ParseError
from rest_framework.request import Request

from api.shared.files import file_response
from api.shared.parameters import Parameters
from api.shared.problems import WithdrawnError
from api.shared.views import DerivedView, conditional, json_response, theme_or_404
from downloads.download import chunks_of
from downloads.writers.record_files import safe_name
from themes.interpretation.presenting import drawn_by_default, model_json
from themes.interpretation.query import models_on
from themes.models import StoredFile
from themes.query.filters import moment_in, select, select_record
from themes.query.selection import Selection
from themes.records.presentation import plots_and_warnings
from themes.records.stored import StoredRecord, stored_records
from themes.versions.fate import fate_of, withdrawn_with
from themes.versions.lineage import current_id


def record_or_404(
    slug: str, record_id: int, as_of: datetime | None = None
) -> tuple[Selection, StoredRecord]:
    selection = select_record(theme_or_404(slug), record_id, as_of)
    for record in list(stored_records(selection)):
        return selection, record
    if dataset := withdrawn_with(selection.theme, record_id):
        raise WithdrawnError(dataset.withdrawal, current_id(dataset, record_id))
    raise Http404(_("There is no such record."))


class RecordView(DerivedView):
    def get(self, request: Request, slug: str, record_id: int) -> HttpResponseBase:
        (given := Parameters.of(request, ["as_of"])).refuse_filter()
        selection, record = record_or_404(slug, record_id, moment_in(given.options))
        return conditional(request, _state(selection), lambda: _whole(request, record))


class RecordFileView(DerivedView):
    def get(self, request: Request, slug: str, record_id: int, file_id: int) -> HttpResponseBase:
        Parameters.of(request).refuse_filter()
        _selection, record = record_or_404(slug, record_id)
        for each in record.files:
            if each.pk == file_id:
                name, file = PurePosixPath(safe_name(each.name)).name, each.file
                return file_response(request, file.open, name, file.size_bytes, file.sha256)
        raise Http404(_("The record has no such file."))


class LinkedFileView(DerivedView):
    def get(self, request: Request, slug: str, record_id: int, name: str) -> HttpResponseBase:
        Parameters.of(request).refuse_filter()
        selection, record = record_or_404(slug, record_id)
        native = selection.theme.native
        if not (native and name in native.linked and (files := native.linked[name](record))):
            raise Http404(_("The record has no such file."))
        if len(files) > 1:  # one link cannot give several, and must not drop any
            whole = reverse("api:download", args=[slug, "original.zip"])
            return HttpResponseRedirect(f"{whole}?dataset={record.dataset.pk}&ids={record_id}")
        name, file = PurePosixPath(safe_name(files[0].name)).name, files[0].content
        if isinstance(file, StoredFile):
            return file_response(request, file.open, name, file.size_bytes, file.sha256)
        content = b"".join(chunks_of(file))
        version = hashlib.sha256(content).hexdigest()
        return file_response(request, lambda: io.BytesIO(content), name, len(content), version)


class ResourceView(DerivedView):
    def get(self, request: Request, slug: str, record_id: int, name: str) -> HttpResponseBase:
        selection, record = record_or_404(slug, record_id)
        native = selection.theme.native
        if not native or name not in native.resources:
            raise Http404(_("The record has no such resource."))

        def respond() -> HttpResponse:
            try:
                resource = native.resources[name](record, request.query_params.dict())
            except ValueError as error:
                raise ParseError(str(error)) from error
            return HttpResponse(resource.content, content_type=resource.media_type)

        return conditional(request, _state(selection), respond)


def _state(selection: Selection) -> tuple[str, str]:
    """A record's plots may show its neighbours, which come and go with other datasets."""
    return selection.stamp, select(selection.theme).stamp


def _whole(request: Request, record: StoredRecord) -> HttpResponse:
    row, dataset, theme = record.row, record.dataset, record.dataset.theme

    def link(route: str, *more: Any) -> str:
        return request.build_absolute_uri(reverse(route, args=[theme.slug, row.pk, *more]))

    native = theme.native
    models = models_on(record)
    plots, warnings = plots_and_warnings(record, drawn_by_default(models))
    fate = fate_of(dataset, row.pk)
    content = record.values | {
        "geometry": {"type": theme.geometry_type, "coordinates": row.geom.coords},
        "source": {
            "coordinates": np.stack([row.source_x, row.source_y], axis=-1).tolist(),
            "crs": row.georeference.crs,
            "operation": row.georeference.operation,
            "accuracy_m": row.georeference.accuracy_m,
        },
        "dataset": dataset.pk,
        "version": dataset.version,
        "current": fate.is_current,
        "successor": fate.successor,
        "warnings": [fate.notice, *warnings] if fate.notice else warnings,
        "files": [
            {
                "id": each.pk,
                "role": each.role,
                "name": each.name,
                "size_bytes": each.file.size_bytes,
                "sha256": each.file.sha256,
                "url": link("api:record-file", each.pk),
            }
            for each in record.files
        ],
        "resources": {name: link("api:resource", name) for name in native.resources}
        if native
        else {},
        "plots": plots,
        "models": [
            model_json(each, is_preferred=not n) | {"url": link("api:model", each.model_id)}
            for n, each in enumerate(models)
        ],
    }
    return json_response(content, measurements=getattr(row, "measurements", None) or "null")
