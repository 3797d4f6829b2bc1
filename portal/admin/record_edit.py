"""Editing one record. The changes become a table of one row, which amends its dataset."""

import csv
import io
from typing import Any

import numpy as np
import pyarrow as pa
from django import forms
from django.contrib import messages
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db.models import Q, TextField
from django.db.models.functions import Cast
from django.db.models.lookups import IExact
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from formats.source import ReadOptions
from formats.units import units_like
from ingest.options import IngestOptions
from ingest.publishing.service import refuse_stale_form
from ingest.tasks import queue_ingest
from ingest.typed_numbers import NumberField, WholeNumberField
from ingest.uploads import keep_uploads
from portal.admin.pages import dataset_or_404, desk_page, uploader_view
from portal.admin.preview import field_heading, record_or_404
from themes.common_fields import ID, NH50K, NH200K, NOMBRE_H50K, SOURCE_ID
from themes.fields import Field, Kind
from themes.history import Actor, StaleError, last_event_id
from themes.models import Status
from themes.query.selection import Selection
from themes.records.stored import StoredRecord
from themes.versions.lineage import Lineage, current_id
from themes.versions.matching import as_ids

AXES = ("X", "Y", "X2", "Y2")
NOT_EDITED = (SOURCE_ID, NH50K, NH200K, NOMBRE_H50K)  # they name the record, or follow its position


class RecordForm(forms.Form):
    seen = forms.IntegerField(initial=last_event_id, widget=forms.HiddenInput)
    note = forms.CharField(label=_("Note, for visitors to read"), required=False)
    remove = forms.BooleanField(label=_("Remove this record instead"), required=False)

    def __init__(self, record: StoredRecord, data: Any = None) -> None:
        super().__init__(data)
        self.record, theme = record, record.dataset.theme
        self.edited = [each for each in theme.stored_fields if each not in NOT_EDITED]
        for each in self.edited:
            self.fields[each.name] = _form_field(each, record.values[each.name])
        self.position = _position_of(record)
        for name, value in self.position.items():
            kind = WholeNumberField if name == "epsg" else NumberField
            self.fields[name] = kind(
                label=_("CRS (EPSG code)") if name == "epsg" else name, initial=value
            )

    def clean(self) -> None:
        try:
            refuse_stale_form(self.record.dataset, self.cleaned_data.get("seen", 0))
        except StaleError as stale:
            raise forms.ValidationError([stale.message, *stale.lines]) from None
        if not (self.errors or set(self.changed_data) - {"seen", "note"}):
            raise forms.ValidationError(gettext("Nothing has been changed."))

    def groups(self) -> list[tuple[Any, list[Any]]]:
        return [
            (_("Fields"), [self[each.name] for each in self.edited]),
            (_("Position"), [self[name] for name in self.position]),
            (_("This correction"), [self["note"], self["remove"]]),
        ]

    def amendment(self) -> tuple[list[SimpleUploadedFile], IngestOptions]:
        given, record = self.cleaned_data, self.record
        common: Any = {"amends": record.dataset.pk, "note": given["note"], "ids": "portal"}
        if given["remove"]:
            return [], IngestOptions(remove=(record.row.pk,), **common)
        changed = [each for each in self.edited if each.name in self.changed_data]
        has_moved = bool(self.position.keys() & set(self.changed_data))
        names = [each.name for each in changed] + [
            n for n in AXES if has_moved and n in self.position
        ]
        text = io.StringIO()
        csv.writer(text, delimiter=";").writerows(
            [[ID.name, *names], [record.row.pk, *(given[name] for name in names)]]
        )
        native = record.dataset.theme.native
        key = native.name if native and native.name not in changed else SOURCE_ID
        options = IngestOptions(
            columns={name: name for name in names} | {key.name: ID.name},
            units={e.name: like[0] for e in changed if e.unit and (like := units_like(e.unit))},
            epsg=given["epsg"] if has_moved else None,
            read=ReadOptions(encoding="utf-8", delimiter=";", decimal=".", date_order="dmy"),
            **common,
        )
        return [SimpleUploadedFile(f"edit-{record.row.pk}.csv", text.getvalue().encode())], options


def _form_field(field: Field, value: Any) -> forms.Field:
    kinds = {Kind.NUMBER: NumberField, Kind.INTEGER: WholeNumberField}
    limits: Any = {}
    if field.is_numeric and field.valid:
        limits = {"min_value": field.valid[0], "max_value": field.valid[1]}
    kind = kinds.get(field.kind, forms.CharField)
    return kind(label=field_heading(field), initial=value, required=False, **limits)


def _position_of(record: StoredRecord) -> dict[str, Any]:
    """In the CRS that it was measured in, if that has a code. None for a line with bends."""
    crs, (x, y), epsg = record.row.georeference.crs, record.xy, record.dataset.epsg
    if crs.startswith("EPSG:"):
        x, y = np.atleast_1d(record.row.source_x), np.atleast_1d(record.row.source_y)
        epsg = int(crs.removeprefix("EPSG:"))
    numbers = np.column_stack([x, y]).ravel().tolist()
    return dict(zip(AXES, numbers, strict=False)) | {"epsg": epsg} if len(x) <= 2 else {}


@uploader_view
def find_record(request: HttpRequest, dataset_id: int) -> HttpResponse:
    """By its name, by any ID that it has had, or by its ID in the source."""
    dataset, text = dataset_or_404(request, dataset_id), request.GET.get("record", "").strip()
    theme, text = dataset.theme, text.replace("\0", "")
    identified = Lineage(dataset).own_id(int(as_ids(pa.array([text]))[0]))
    names = (each for each in (theme.name_field, SOURCE_ID) if each)
    named = (Q(IExact(Cast(each.column, TextField()), text)) for each in names)
    rows = Selection(theme, (dataset,)).rows().filter(Q(*named, _connector=Q.OR))
    found = [identified] if identified else list(rows.values_list("id", flat=True)[:2])
    if len(found) == 1:
        return redirect("desk:edit-record", dataset.pk, found[0])
    messages.error(request, gettext("No one record has this ID or name: {text}").format(text=text))
    return redirect("admin:themes_dataset_change", dataset.pk)


@uploader_view
def edit_record(request: HttpRequest, dataset_id: int, record_id: int) -> HttpResponse:
    record = record_or_404(request, dataset_id, record_id)
    dataset = record.dataset
    form = RecordForm(record, request.POST if request.method == "POST" else None)
    may_be_replaced = dataset.status != Status.DRAFT and not form.is_bound
    if may_be_replaced and (successor := current_id(dataset, record_id)) not in (None, record_id):
        return redirect("desk:edit-record", dataset.versions().current().get().pk, successor)
    if form.is_valid():
        files, options = form.amendment()
        actor = Actor.of(request).to_json()
        job = queue_ingest(
            dataset.theme_slug, keep_uploads(files), options, request.user, actor=actor
        )
        return redirect("desk:job", job.pk)
    title = gettext("Edit record {number}").format(number=record_id)
    return desk_page(request, "record_edit", title, form=form, groups=form.groups(), record=record)
