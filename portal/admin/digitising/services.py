"""What the digitising page asks of the server. All of it works on the saved work."""

import json
from collections.abc import Callable
from functools import wraps
from typing import Any

from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils import formats, timezone
from django.utils.http import content_disposition_header
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from formats.errors import FormatError
from formats.scans.digitising import MAX_BYTES, Work
from formats.scans.pyramid import media_type_of, read_tile
from geodesy import GeodesyError
from geophysics.errors import GeophysicsError
from portal.admin.digitising.pages import digitisings_of
from portal.admin.pages import curator_view
from processing.tasks import queue_run
from processing.tools.digitise import TOOL, desk_work
from themes.columns.options import InputOptions
from themes.models import Digitising
from themes.references.installed import installed_geodesy

REFUSALS = (FormatError, GeodesyError, GeophysicsError)
SNAP_RANGE_PX = (3, 60)

Service = Callable[[HttpRequest, Digitising], Any]


def _service(answer: Service) -> Callable[..., HttpResponse]:
    """A request that names a `revision` is refused once the work has moved on."""

    @wraps(answer)
    def view(request: HttpRequest, scan_id: int) -> HttpResponse:
        ready = digitisings_of(request).exclude(tiles=None)
        digitising = get_object_or_404(ready, pk=scan_id)
        if request.GET.get("revision") not in (None, str(digitising.revision)):
            return _stale(digitising)
        try:
            found = answer(request, digitising)
        except REFUSALS as error:
            return JsonResponse({"detail": str(error)}, status=400)
        return found if isinstance(found, HttpResponse) else JsonResponse(found)

    return curator_view(view)


def _stale(digitising: Digitising) -> HttpResponse:
    text = _("{user} saved newer work on this scan at {time}, from another tab or computer.")
    time = formats.date_format(timezone.localtime(digitising.saved_at), "SHORT_DATETIME_FORMAT")
    return JsonResponse({"detail": text.format(user=digitising.saved_by, time=time)}, status=409)


def _unreadable() -> HttpResponse:
    return JsonResponse({"detail": _("The request cannot be read.")}, status=400)


@curator_view
def tile(request: HttpRequest, scan_id: int) -> HttpResponse:
    ready = digitisings_of(request).exclude(tiles=None).select_related("tiles").defer("work")
    tiles = get_object_or_404(ready, pk=scan_id).tiles
    numbers = [request.GET.get(each, "0")[:9] for each in ("level", "x", "y")]
    if not (tiles and all(map(str.isdecimal, numbers))):
        raise Http404
    if (content := read_tile(tiles.cached(), *map(int, numbers))) is None:
        raise Http404
    return HttpResponse(content, media_type_of(content))


@_service
def work(request: HttpRequest, digitising: Digitising) -> Any:
    """GET gives the file. POST saves `work`, if it builds on the latest `revision`."""
    if request.method != "POST":
        headers = {"Content-Disposition": content_disposition_header(True, "work.json")}
        return HttpResponse(desk_work.work_file(digitising), "application/json", headers=headers)
    try:
        sent = json.loads(request.read(MAX_BYTES))
        stored, revision = sent["work"] | {"scan": digitising.work["scan"]}, int(sent["revision"])
    except (ValueError, TypeError, KeyError, OverflowError, RecursionError):
        return _unreadable()
    if not desk_work.save(digitising, Work.from_json(stored), revision, request.user):
        return _stale(digitising)
    return {"revision": digitising.revision}


@_service
def placing(_request: HttpRequest, digitising: Digitising) -> Any:
    """Points that place nothing yet are the usual state of new work, and no refusal."""
    from processing.tools.digitise.placing import place

    try:
        placed = place(Work.from_json(digitising.work), installed_geodesy())
    except REFUSALS as error:
        return {"fault": str(error)}
    return placed.to_json() | {"warnings": placed.warnings()}


@_service
def trace(request: HttpRequest, digitising: Digitising) -> Any:
    try:
        x, y, snap_px = (float(request.GET[each]) for each in ("x", "y", "snap"))
    except (KeyError, ValueError):
        return _unreadable()
    snap_px = max(SNAP_RANGE_PX[0], min(snap_px, SNAP_RANGE_PX[1]))
    return {"contour": desk_work.traced_from(digitising, complex(x, y), snap_px)}


@_service
def check(_request: HttpRequest, digitising: Digitising) -> Any:
    from processing.tools.digitise.check import check as check_of
    from processing.tools.digitise.placing import place
    from processing.tools.digitise.points import usual_spacing_m

    placed = place(Work.from_json(digitising.work), installed_geodesy())
    return check_of(placed, placed.work.spacing_m or usual_spacing_m(placed)).to_json()


@_service
@require_POST
def points(request: HttpRequest, digitising: Digitising) -> Any:
    job = queue_run(TOOL, desk_work.tool_inputs(digitising), {}, {}, InputOptions(), request.user)
    return {"url": reverse("desk:job", args=[job.pk])}
