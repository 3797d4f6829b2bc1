import json
from typing import Any

import shapely
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.utils.translation import gettext as _
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.http import require_http_methods, require_POST, require_safe

import geodesy
from geodesy.territory import territory
from portal.map import coordinates, outlines
from portal.map.description import page_context
from portal.map.following import follow
from portal.map.scale import quantiles
from portal.map.search import note_on
from portal.map.search import search as search_for
from portal.map.table import table_json
from portal.map.territory import packed_areas, packed_sheets
from portal.responses import (
    pack,
    packed_response,
    problem,
    refusing_as_problem,
    selection_of,
    theme_of,
    value_field,
)
from themes.models import Sheet


@require_safe
def page(request: HttpRequest) -> HttpResponse:
    return render(request, "portal/map.html", page_context())


@require_safe
def search(request: HttpRequest) -> HttpResponse:
    results = search_for(text := request.GET.get("q", ""))
    return JsonResponse({"results": results, "note": note_on(text, results)})


@require_safe
def position(request: HttpRequest) -> HttpResponse:
    try:
        lon, lat = float(request.GET["lon"]), float(request.GET["lat"])
    except (KeyError, ValueError):
        return problem(400, _("Give degrees of longitude and latitude (EPSG:4326)."))
    return JsonResponse({"projected": coordinates.projected(lon, lat)})


@require_safe
def sheets(request: HttpRequest) -> HttpResponse:
    """For each scale, rows of label, name and bounds."""
    if not territory().is_spain:
        return packed_response(request, packed_sheets(), "application/json")
    names = dict(Sheet.objects.values_list("label", "name"))
    grids = {
        "sheet": [[n, names.get(n, ""), geodesy.sheet_bounds(n)] for n in geodesy.all_sheets()],
        "sheet200": [[str(n), "", geodesy.sheet200_bounds(n)] for n in geodesy.all_sheets200()],
    }
    return packed_response(request, pack(json.dumps(grids).encode()), "application/json")


@require_safe
def areas(request: HttpRequest) -> HttpResponse:
    return packed_response(request, packed_areas(), "application/json")


@require_safe
@refusing_as_problem
def scale(request: HttpRequest, slug: str) -> HttpResponse:
    selection = selection_of(request, slug, but=("value",))
    field = value_field(request, selection.theme)
    return JsonResponse({"quantiles": quantiles(selection, field) if field else []})


@csrf_exempt  # it changes nothing: POST is for filters too long for a URL
@require_http_methods(["GET", "POST"])
@refusing_as_problem
def table(request: HttpRequest, slug: str) -> HttpResponse:
    content = table_json(selection_of(request, slug))
    return packed_response(request, pack(content), "application/json")


@require_safe
def archive(request: HttpRequest) -> HttpResponse:
    """What the page was opened with, anew. Nothing while `edition` is still the present one."""
    found = page_context()["description"]
    is_known = request.GET.get("edition") == found["edition"]
    response = HttpResponse(status=204) if is_known else JsonResponse(found)
    response["Cache-Control"] = "no-store"
    return response


@csrf_exempt  # as for the table
@require_http_methods(["GET", "POST"])
@refusing_as_problem
def followed(request: HttpRequest, slug: str) -> HttpResponse:
    given: Any = request.GET.dict() | request.POST.dict()
    return JsonResponse({"records": follow(theme_of(slug), given)})


@require_POST
def outline(request: HttpRequest) -> HttpResponse:
    try:
        area, warnings = outlines.read(request.read(outlines.MAX_BYTES + 1))
    except ValueError as error:
        return problem(400, str(error))
    return JsonResponse({"geometry": json.loads(shapely.to_geojson(area)), "warnings": warnings})
