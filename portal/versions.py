"""What the public pages say of earlier and withdrawn versions."""

from collections.abc import Iterator
from itertools import groupby
from typing import Any

import numpy as np
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _

from catalogue.models import Doi
from themes.models import Dataset, Status
from themes.query.filters import select_record
from themes.records.stored import StoredRecord, stored_records
from themes.theme import Theme
from themes.versions.differences import POSITION, aspect_label, changes, differences
from themes.versions.fate import last_withdrawn, withdrawn_with
from themes.versions.lineage import current_id


def changes_since(record: StoredRecord, successor: int) -> list[tuple[str, Any, Any]]:
    """What differs in the current version, with its value then and now where it has one."""
    theme, own_id = record.dataset.theme, record.row.pk
    found = []
    for now in list(stored_records(select_record(theme, successor))):
        pair = np.array([successor]), np.array([own_id])
        aspects, moved_m = changes(now.dataset, record.dataset, *pair).get(own_id, ([], 0))
        for name in aspects:
            if field := theme.fields.get(name):
                found.append((f"{field.label} ({name})", record.values[name], now.values[name]))
            else:
                moved = _("moved by {metres:.0f} m").format(metres=moved_m)
                found.append(
                    (aspect_label(name), None, moved if name == POSITION else _("changed"))
                )
    return found


def version_rows(idtr: int, current: set[int]) -> Iterator[dict[str, Any]]:
    """Each public version with its differences from the one before, and the withdrawn ones."""
    own = Dataset.objects.filter(campaign=idtr).defer("report", "options", "lattices")
    traced = own.filter(status=Status.WITHDRAWN).exclude(withdrawal={})
    listed = sorted((own.public() | traced).prefetch_related("terms"), key=lambda each: each.pk)
    first_ids = {each.series: each.pk for each in reversed(listed)}
    listed.sort(key=lambda each: (first_ids[each.series], each.version))
    for _series, versions in groupby(listed, lambda each: each.series):
        before = None
        for each in versions:
            row = {"dataset": each, "is_current": each.pk in current}
            if each.is_released:
                since = min(term.since for term in each.terms.all())
                row |= {"since": since, "differences": before and differences(each, before)}
                row |= {"has_earlier": before is not None}
                before = each
            yield row


def withdrawn_campaign(request: HttpRequest, idtr: int) -> HttpResponse:
    """A DOI leads here for ever. So where the data left no trace, its page still names the DOI."""
    dataset = last_withdrawn(Dataset.objects.filter(campaign__idtr=idtr))
    doi = Doi.objects.filter(idtr=idtr, may_be_public=True).first()
    if dataset is None and doi is None:
        raise Http404
    if dataset is None:
        return render(request, "portal/unavailable.html", {"doi": doi}, status=410)
    versions = list(version_rows(idtr, set()))
    context = {"withdrawal": dataset.withdrawal, "versions": versions, "doi": doi}
    return render(request, "portal/withdrawn.html", context, status=410)


def withdrawn_record(request: HttpRequest, theme: Theme, record_id: int) -> HttpResponse:
    if (dataset := withdrawn_with(theme, record_id)) is None:
        raise Http404
    context = {"withdrawal": dataset.withdrawal, "theme": theme, "record_id": record_id}
    context |= {"successor": current_id(dataset, record_id), "idtr": dataset.campaign_id}
    return render(request, "portal/withdrawn.html", context, status=410)
