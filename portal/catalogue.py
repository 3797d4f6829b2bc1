"""The catalogue's page."""

from typing import Any

from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from themes.campaigns.licences import licence_key
from themes.query.campaign_filter import CampaignFilter
from themes.query.catalogue import Entry
from themes.query.filters import FilterError
from themes.registry import all_themes

PAGE_SIZE = 50
MAPPED_CAMPAIGNS = 1000
OFFERED_KEYWORDS = 200


@require_safe
def catalogue(request: HttpRequest) -> HttpResponse:
    chosen = CampaignFilter(request.GET.dict())
    found, faults = [], []
    try:
        found = chosen.idtrs()
    except FilterError as error:
        faults = [f"{chosen.filters[name].label}: {text}" for name, text in error.faults.items()]
    page = Paginator(found, PAGE_SIZE).get_page(request.GET.get("page"))
    given = {name: request.GET.get(name, "") for name in chosen.filters}
    mapped = found if len(found) <= MAPPED_CAMPAIGNS else page
    areas = (chosen.form.cleaned_data.get(n) for n in ("bbox", "polygon") if not faults)
    area = next((each for each in areas if each is not None), None)
    licences = dict(chosen.facets.licences)
    if given["licence"]:
        licences.setdefault(licence_key(given["licence"]), given["licence"])
    context = {
        "rows": [_row(chosen.entries[idtr]) for idtr in page],
        "page": page,
        "given": given,
        "is_filtered": any(given.values()),
        "faults": faults,
        "themes": all_themes().values(),
        "keywords": sorted(
            word for word, _n in chosen.facets.keywords.most_common(OFFERED_KEYWORDS)
        ),
        "licences": sorted(
            (label, key == licence_key(given["licence"])) for key, label in licences.items()
        ),
        "maps_only_page": mapped is page,
        "map": {
            "campaigns": [_outline(chosen.entries[idtr]) for idtr in mapped],
            "area": area and area.__geo_interface__,
            "areaBounds": area and area.bounds,
        },
    }
    return render(request, "portal/catalogue.html", context, status=400 if faults else 200)


def _row(entry: Entry) -> tuple[Any, ...]:
    counts = [(all_themes()[slug], count) for slug, count in entry.counts.items()]
    return entry.campaign, counts, any(each.is_digitised for each in entry.datasets)


def _outline(entry: Entry) -> dict[str, Any]:
    bounds = [round(each, 5) for each in entry.extent]
    return {"idtr": entry.campaign.pk, "name": entry.campaign.name, "bounds": bounds}
