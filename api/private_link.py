"""The downloads behind a private link."""

import uuid
from typing import Any

from django.http import Http404
from django.http.response import HttpResponseBase
from rest_framework.request import Request

from api.downloads import download_response, options_of
from api.shared.parameters import Parameters
from api.shared.views import DerivedView
from downloads.download import OPTIONS
from downloads.registry import FORMATS
from ingest.depositing import private_links


class SharedDownloadView(DerivedView):
    def get(self, request: Request, link_id: uuid.UUID, suffix: str) -> HttpResponseBase:
        link = private_links.link_or_404(request._request, link_id)
        theme, parts = link.dataset.theme, private_links.parts_of(link.dataset)
        given = Parameters.of(request, [*OPTIONS, "part"])
        given.refuse_filter()
        part = given.integer("part", 1, 1)
        if suffix not in theme.formats or part > len(parts):
            raise Http404
        options = options_of(given, FORMATS[suffix], theme)
        if request.method == "GET":
            private_links.note_use(link, suffix)
        return download_response(request, parts[part - 1], FORMATS[suffix], options)

    def finalize_response(self, request: Request, response: Any, *args: Any, **kwargs: Any) -> Any:
        response = super().finalize_response(request, response, *args, **kwargs)
        private_links.keep_private(response)
        return response
