"""The page of one campaign."""

import json
from collections.abc import Iterator
from typing import Any
from urllib.parse import urlencode

from django.db.models import Count
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.template.defaultfilters import floatformat
from django.utils.safestring import SafeString, mark_safe
from django.utils.text import capfirst
from django.views.decorators.http import require_safe

from catalogue.encodings.schema_org import schema_org
from catalogue.metadata.addresses import Addresses
from catalogue.metadata.campaigns import public_descriptions
from catalogue.usage import count_view
from portal.links import download_links, export_orders, grid_offer
from portal.metadata import CITATIONS, RECORDS
from portal.versions import version_rows, withdrawn_campaign
from themes.fields import Kind
from themes.models import Campaign
from themes.native import Plot
from themes.query.catalogue import documents_of, entries
from themes.query.published import Published
from themes.query.selection import Selection
from themes.query.summaries.overview import FULL_ZOOM
from themes.registry import all_themes

FACTS = (
    *("start_date", "end_date", "flight_height_m", "line_spacing_m", "igrf", "project"),
    *("positioning", "data_types", "provider", "provider_address"),
)
LISTED_RECORDS = 200


@require_safe
def campaign_page(request: HttpRequest, idtr: int) -> HttpResponse:
    published = Published.now()
    if not (entry := entries(published).get(idtr)):
        return withdrawn_campaign(request, idtr)
    (description,) = public_descriptions([idtr], Addresses.of(request), published)
    campaign, current, extent = entry.campaign, entry.datasets, entry.extent
    themes = [all_themes()[slug] for slug in entry.counts]
    selections = [Selection(each, tuple(d for d in current if d.theme is each)) for each in themes]
    layers = [{"slug": each.slug, "colour": each.symbol.colour} for each in themes]
    context = {
        "campaign": campaign,
        "facts": list(_facts(campaign)),
        "documents": documents_of([idtr])[idtr],
        "plots": [vars(plot) for each in selections for plot in _overview(each)],
        "warnings": dict.fromkeys(text for each in current for text in each.warnings),
        "extent": extent,
        "parts": [_part(each, campaign) for each in selections],
        "versions": list(version_rows(idtr, {each.pk for each in current})),
        "map": {"bounds": extent, "idtr": idtr, "fullZoom": FULL_ZOOM, "layers": layers},
        "map_url": "/#"
        + urlencode({"campaign": idtr, "layers": ",".join(t.slug for t in themes)}, safe=","),
        "json_ld": _as_script(schema_org(description, campaign.citation)),
        "citation_files": CITATIONS,
        "metadata_files": RECORDS,
    }
    count_view(request, idtr)
    return render(request, "portal/campaign.html", context)


def _facts(campaign: Campaign) -> Iterator[tuple[str, Any]]:
    for name in FACTS:
        field: Any = Campaign._meta.get_field(name)
        if value := getattr(campaign, name):
            shown = floatformat(value, -2) if isinstance(value, float) else value
            yield capfirst(field.verbose_name), shown


def _overview(selection: Selection) -> list[Plot]:
    native = selection.theme.native
    return native.overview(selection) if native and native.overview else []


def _part(selection: Selection, campaign: Campaign) -> dict[str, Any]:
    theme = selection.theme
    name = theme.native.name.column if theme.native else None
    listed = (
        selection.rows().order_by("id").values_list("id", name)[:LISTED_RECORDS] if name else ()
    )
    return {
        "theme": theme,
        "count": selection.count,
        "is_over_limit": theme.limit is not None and selection.count > theme.limit,
        "downloads": download_links(theme, campaign=campaign.pk),
        "exports": export_orders(theme, selection.count, campaign=campaign.pk),
        "grid": grid_offer(theme, campaign=campaign.pk),
        "particularities": list(_particularities(selection)),
        "records": listed,
    }


def _particularities(selection: Selection) -> Iterator[tuple[str, str, int]]:
    """Each code that some records carry, with its meaning and their number."""
    for field in selection.theme.stored_fields:
        if field.kind is Kind.CODES:
            sets = list(selection.rows().values_list(field.column).annotate(Count("id")))
            for code, meaning in field.meanings:
                if count := sum(n for text, n in sets if code in (text or "").split("; ")):
                    yield f"{field.name} {code}", str(meaning), count


def _as_script(content: dict[str, Any]) -> SafeString:
    """Django's `json_script` cannot set the type that JSON-LD needs."""
    return mark_safe(json.dumps(content).translate({ord(c): f"\\u{ord(c):04x}" for c in "<>&"}))
