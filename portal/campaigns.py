"""The page of one campaign."""

import json
from collections.abc import Iterator, Sequence
from typing import Any
from urllib.parse import urlencode

from django.db.models import Count
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.template.defaultfilters import floatformat
from django.urls import reverse
from django.utils.safestring import SafeString, mark_safe
from django.utils.text import capfirst
from django.views.decorators.http import require_safe

from catalogue.usage import count_view
from downloads.registry import FORMATS
from portal.links import download_links, export_orders
from portal.versions import version_rows, withdrawn_campaign
from themes.fields import Kind
from themes.models import Campaign, Dataset
from themes.native import Plot
from themes.query.catalogue import documents_of, entries, extent_of
from themes.query.overview import FULL_ZOOM
from themes.query.selection import Selection
from themes.registry import all_themes
from themes.theme import Theme

FACTS = (
    *("start_date", "end_date", "flight_height_m", "line_spacing_m", "igrf", "project"),
    *("positioning", "data_types", "provider", "provider_address"),
)
LISTED_RECORDS = 200


@require_safe
def campaign_page(request: HttpRequest, idtr: int) -> HttpResponse:
    if not (entry := entries().get(idtr)):
        return withdrawn_campaign(request, idtr)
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
        "json_ld": _as_script(_schema_org(request, campaign, current, themes)),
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


def _schema_org(
    request: HttpRequest, campaign: Campaign, datasets: Sequence[Dataset], themes: Sequence[Theme]
) -> dict[str, Any]:
    west, south, east, north = extent_of(datasets)
    titles = [str(each.title) for each in themes]
    doi = campaign.doi_url
    described = {
        "@context": "https://schema.org",
        "@type": "Dataset",
        "name": campaign.name,
        "description": campaign.abstract or f"{campaign.citation} {'; '.join(titles)}.",
        "url": request.build_absolute_uri(request.path),
        "identifier": doi or f"IDTR {campaign.idtr}",
        "citation": campaign.citation,
        "license": campaign.licence,
        "usageInfo": campaign.licence_uri,
        "creator": [*map(_creator, campaign.creators)]
        or _organisation(campaign.contractor or campaign.client),
        "funder": _organisation(campaign.client),
        "temporalCoverage": "/".join(filter(None, [campaign.start_date, campaign.end_date]))
        or str(campaign.year or ""),
        "dateModified": max(each.updated_at for each in datasets).date().isoformat(),
        "isAccessibleForFree": True,
        "keywords": [*campaign.keywords, *titles],
        "spatialCoverage": {
            "@type": "Place",
            "geo": {"@type": "GeoShape", "box": f"{south:.5f} {west:.5f} {north:.5f} {east:.5f}"},
        },
        "distribution": [
            {
                "@type": "DataDownload",
                "name": f"{theme.slug}.{suffix}",
                "encodingFormat": FORMATS[suffix].media_type,
                "contentUrl": request.build_absolute_uri(
                    f"{reverse('api:download', args=[theme.slug, suffix])}?campaign={campaign.pk}"
                ),
            }
            for theme in themes
            for suffix in theme.formats
        ],
    }
    return {name: value for name, value in described.items() if value}


def _creator(creator: dict[str, str]) -> dict[str, Any]:
    is_person = creator["orcid"] or creator["affiliation"] or "," in creator["name"]
    described = {
        "@type": "Person" if is_person else "Organization",
        "name": creator["name"],
        "affiliation": _organisation(creator["affiliation"]),
        "sameAs": creator["orcid"] and f"https://orcid.org/{creator['orcid']}",
    }
    return {name: value for name, value in described.items() if value}


def _organisation(name: str) -> dict[str, str] | None:
    return {"@type": "Organization", "name": name} if name else None


def _as_script(content: dict[str, Any]) -> SafeString:
    """Django's `json_script` cannot set the type that JSON-LD needs."""
    return mark_safe(json.dumps(content).translate({ord(c): f"\\u{ord(c):04x}" for c in "<>&"}))
