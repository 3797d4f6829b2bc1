"""What a partner sees through a private link: one dataset's preview, and its downloads."""

import uuid
from collections.abc import Callable
from functools import wraps
from typing import Any

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import path, reverse
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.debug import sensitive_post_parameters
from django.views.decorators.http import require_safe

from ingest.depositing import private_links
from ingest.models import PrivateLink
from portal.admin import preview


@csrf_exempt  # the key is the proof, and its cookie opens nothing else
@sensitive_post_parameters()
def door(request: HttpRequest) -> HttpResponse:
    """Takes the key, or the whole link pasted in, and gives a cookie for that link's pages."""
    key = request.POST.get("key", "").rpartition("#")[2].strip()
    if link := private_links.link_with(key) if key else None:
        response: HttpResponse = redirect("shared:page", link.pk)
        response.set_cookie(
            private_links.COOKIE,
            key,
            path=response["Location"],
            secure=request.is_secure(),
            httponly=True,
            samesite="Lax",
        )
    else:
        response = _door_page(request, is_refused=request.method == "POST")
    private_links.keep_private(response)
    return response


def _door_page(request: HttpRequest, *, is_refused: bool) -> HttpResponse:
    context = {"refusal": is_refused and private_links.dead_link_message()}
    return render(request, "portal/shared_door.html", context, status=404 if is_refused else 200)


def _behind_link(view: Callable[..., Any]) -> Callable[..., Any]:
    @wraps(view)
    def checked(request: HttpRequest, link_id: uuid.UUID, **route: Any) -> Any:
        try:
            link = private_links.link_or_404(request, link_id)
        except Http404:
            response = _door_page(request, is_refused=True)
        else:
            private_links.note_use(link)
            response = view(request, link, **route)
        private_links.keep_private(response)
        return response

    return require_safe(checked)


@_behind_link
def page(request: HttpRequest, link: PrivateLink) -> HttpResponse:
    dataset = link.dataset
    parts = range(1, len(private_links.parts_of(dataset)) + 1)
    return render(request, "portal/shared.html", {"link": link, "dataset": dataset, "parts": parts})


@_behind_link
def overview(_request: HttpRequest, link: PrivateLink) -> HttpResponse:
    return preview.overview_of(link.dataset)


@_behind_link
def record(_request: HttpRequest, link: PrivateLink, record_id: int) -> HttpResponse:
    address = reverse("shared:record", args=[link.pk, record_id])
    return preview.record_of(link.dataset, record_id, address)


@_behind_link
def resource(request: HttpRequest, link: PrivateLink, record_id: int, name: str) -> HttpResponse:
    return preview.resource_of(request, link.dataset, record_id, name)


@_behind_link
def record_file(_request: HttpRequest, link: PrivateLink, record_id: int, file_id: int) -> Any:
    return preview.file_of(link.dataset, record_id, file_id)


app_name = "shared"

RECORD = "<uuid:link_id>/preview/records/<int:record_id>/"

urlpatterns = [
    path("", door, name="door"),
    path("<uuid:link_id>/", page, name="page"),
    path("<uuid:link_id>/preview/", overview, name="preview"),
    path(RECORD, record, name="record"),
    path(f"{RECORD}files/<int:file_id>/", record_file),
    path(f"{RECORD}<slug:name>/", resource),
]
