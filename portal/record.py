"""The page of one record, of any theme."""

import json
from collections.abc import Iterator
from itertools import islice
from typing import Any, NamedTuple
from urllib.parse import urlencode

import numpy as np
from django.http import Http404, HttpRequest, HttpResponse, StreamingHttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.formats import get_format
from django.utils.http import content_disposition_header
from django.utils.text import slugify
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from catalogue.usage import count_view
from downloads.citation import Citation, cite
from downloads.download import DIALECTS
from downloads.readings import csv_chunks, parts_of, readings_of
from formats.measurements import Series, plain
from geodesy import crs_name
from geophysics.arrays import Floats
from portal.links import record_links
from portal.record_models import drawn_models, models_context
from portal.responses import theme_of
from portal.versions import changes_since, withdrawn_record
from themes.common_fields import NOMBRE, SOURCE_ID
from themes.interpretation.presenting import drawn_by_default
from themes.interpretation.query import models_on
from themes.models import RecordFile
from themes.query.filters import FilterError, moment_in, select_record
from themes.records.presentation import plots_and_warnings
from themes.records.stored import StoredRecord, stored_records
from themes.registry import all_themes
from themes.theme import Theme
from themes.versions.fate import fate_of

MAX_ROWS = 300
MAX_CELLS = 4000  # of all tables together
MAX_PLOT_BYTES = 450_000  # of all plots together
MAX_HEADER_LETTERS = 60_000
MAX_HEADER_ENTRIES = 500
LEAST_MAP_SPAN_DEG = 0.02


class Cell(NamedTuple):
    text: str
    is_number: bool


@require_safe
def record_page(request: HttpRequest, slug: str, record_id: int) -> HttpResponse:
    theme = all_themes().get(slug)
    try:
        as_of = moment_in(request.GET)
    except FilterError:
        raise Http404 from None
    if theme is None:
        raise Http404
    if (record := next(stored_records(select_record(theme, record_id, as_of)), None)) is None:
        return withdrawn_record(request, theme, record_id)
    fate = fate_of(record.dataset, record_id)
    changes = changes_since(record, fate.successor) if fate.successor else []
    api = f"/api/v1/themes/{slug}"
    name_field = theme.native.name if theme.native else NOMBRE
    title_of = theme.native.title_of if theme.native else str
    drawn = drawn_models(request, links := models_on(record))
    plots, warnings = plots_and_warnings(record, drawn)
    if drawn == drawn_by_default(links):  # so the record's JSON has the same plots
        pinned = f"?{urlencode({'as_of': as_of.isoformat()})}" if as_of else ""
        plots = _within_budget(plots, f"{api}/records/{record_id}/{pinned}")
    tables = {key: each for key, each in record.measurements.tables.items() if each}
    readings_url = reverse("readings", args=[slug, record_id]) if parts_of(record) else ""
    context = {
        "theme": theme,
        "record": record,
        "name": record.values.get(name_field.name) or record.values.get(SOURCE_ID.name),
        "warnings": warnings,
        "fate": fate,
        "changes": [(label, _text(then), _text(now)) for label, then, now in changes],
        "plots": plots,
        "models": models_context(request, record, links, drawn),
        "fields": [
            (field, _text(value))
            for field in theme.fields.values()
            if (value := record.values[field.name]) not in (None, "")
        ],
        "position": _position(record),
        "header": _header(record.measurements.header),
        "tables": [_table(title_of(key), each, len(tables)) for key, each in tables.items()],
        "files": [(title_of(role), files) for role, files in _by_role(record.files)],
        "record_url": f"{api}/records/{record_id}/",
        "downloads": record_links(theme, readings_url, ids=record_id, dataset=record.dataset.pk),
        "map_url": _map_url(theme, record, fate.is_current),
    }
    count_view(request, record.dataset.campaign_id, slug)
    return render(request, "portal/record.html", context)


@require_safe
def readings_file(request: HttpRequest, slug: str, record_id: int) -> StreamingHttpResponse:
    selection = select_record(theme_of(slug), record_id)
    record = next(stored_records(selection), None)
    columns, dialect = readings_of(record) if record else [], request.GET.get("dialect", "")
    if not columns or dialect not in ("", *DIALECTS):
        raise Http404
    name = slugify(f"{slug} {columns[1].values[0] or record_id}")
    response = StreamingHttpResponse(
        csv_chunks(columns, dialect),
        content_type="text/csv; charset=utf-8",
        headers={"Content-Disposition": content_disposition_header(True, f"{name}.csv")},
    )
    # A record never changes, so its own address is the one to cite.
    cite(response, Citation(selection, request.build_absolute_uri()).to_json())
    return response


def _within_budget(plots: list[dict[str, Any]], record_url: str) -> list[dict[str, Any]]:
    """The browser takes those that would swell the page from the record's JSON."""
    left_bytes, listed = MAX_PLOT_BYTES, []
    for plot in plots:
        size_bytes = len(json.dumps(plot["spec"]))
        fits = size_bytes <= left_bytes
        left_bytes -= size_bytes if fits else 0
        listed.append(plot if fits else plot | {"spec": None, "url": record_url})
    return listed


def _header(header: dict[str, Any]) -> list[tuple[str, str]]:
    """The longest values are cut short. The JSON holds them whole."""
    entries = list(islice(_entries(header), MAX_HEADER_ENTRIES))
    longest = MAX_HEADER_LETTERS
    while sum(min(len(text), longest) for _key, text in entries) > MAX_HEADER_LETTERS:
        longest //= 2
    return [(key, text[:longest] + "…" * (len(text) > longest)) for key, text in entries]


def _position(record: StoredRecord) -> dict[str, Any]:
    row = record.row
    georeference = row.georeference
    return {
        "wgs84": _ends(*np.round(record.lon_lat, 6)),
        "source": _ends(np.atleast_1d(row.source_x), np.atleast_1d(row.source_y)),
        "code": georeference.crs if georeference.crs.startswith("EPSG:") else "",
        "crs": crs_name(georeference.crs),
        "operation": _(georeference.operation),
        "accuracy_m": _text(georeference.accuracy_m or None),
    }


def _ends(x: Floats, y: Floats) -> str:
    """A point, or the first and last vertices of a line."""
    ends = (0,) if len(x) == 1 else (0, -1)
    return " → ".join(f"{_text(x[n])}; {_text(y[n])}" for n in ends)


def _entries(value: Any, path: tuple[str, ...] = ()) -> Iterator[tuple[str, str]]:
    """The leaves of a header, each under the keys that lead to it."""
    if isinstance(value, dict):
        for key, each in value.items():
            if path or key not in ("warnings", "warning_codes"):
                yield from _entries(each, (*path, key))
    elif not isinstance(value, list):
        if text := _text(value):
            yield " / ".join(path), text
    elif any(isinstance(each, dict) for each in value):
        for number, each in enumerate(value, 1):
            yield from _entries(each, (*path, str(number)))
    elif value:
        apart = "\n" if any(isinstance(each, str | list) for each in value) else "; "
        yield " / ".join(path), apart.join(map(_text, value))


def _table(name: str, columns: list[Series], table_count: int) -> dict[str, Any]:
    shown = min(MAX_ROWS, max(1, MAX_CELLS // table_count // len(columns)))
    cells = [
        [Cell(_text(value), isinstance(value, float)) for value in plain(each.values[:shown])]
        for each in columns
    ]
    return {
        "name": name,
        "columns": [
            (each, _(each.description), not isinstance(each.values, list)) for each in columns
        ],
        "rows": list(zip(*cells, strict=False)),
        "count": len(columns[0].values),
    }


def _text(value: Any) -> str:
    if isinstance(value, float):
        return f"{value:.12g}".replace(".", get_format("DECIMAL_SEPARATOR"))
    if isinstance(value, bool):
        return _("yes") if value else _("no")
    if isinstance(value, list):
        return "; ".join(map(_text, value))
    return "" if value is None else str(value)


def _by_role(files: list[RecordFile]) -> list[tuple[str, list[RecordFile]]]:
    roles = dict.fromkeys(each.role for each in files)
    return [(role, [each for each in files if each.role == role]) for role in roles]


def _map_url(theme: Theme, record: StoredRecord, is_current: bool) -> str:
    """The map's state, as `static/js/map/state.js` reads it."""
    lon, lat = record.lon_lat
    span_deg = max(np.ptp(lon), np.ptp(lat), LEAST_MAP_SPAN_DEG)
    state = {
        "view": f"{np.log2(180 / span_deg):.1f}/{lat.mean():.5f}/{lon.mean():.5f}",
        "layers": theme.slug,
        "record": f"{theme.slug}/{record.row.pk}",
    }
    state |= {} if is_current else {"dataset": str(record.dataset.pk)}
    return "/#" + urlencode(state, safe="/")
