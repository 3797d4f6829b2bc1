"""A selection of points as a grid, made on demand."""

import io
import json
import tempfile
from contextlib import suppress
from datetime import timedelta
from pathlib import Path
from typing import Any

from django.conf import settings
from django.db import transaction
from django.http.response import HttpResponseBase
from django.utils import timezone
from django.utils.translation import get_language
from django.utils.translation import gettext as _
from rest_framework import serializers
from rest_framework.request import Request

from api.downloads import DownloadView
from api.gravity.budget import rationed
from api.gravity.common import Number
from api.shared.files import file_response
from api.shared.parameters import Parameters
from api.shared.views import theme_or_404
from api.shared.visitors import origin_of
from catalogue.usage import count_download
from downloads.admission import BusyError
from downloads.citation import cite
from downloads.download import RELEASE, DownloadError
from downloads.placing import check_epsg
from themes import locks
from themes.query.filters import FilterError
from themes.query.pinning import pin
from themes.query.selection import Selection, digest
from themes.theme import Theme

MEDIA_TYPES = {"tif": "image/tiff", "nc": "application/x-netcdf"}
CELL_M = (0.1, 100_000)
WHILE_GRIDDING = timedelta(seconds=2)


class GridSerializer(serializers.Serializer[Any]):
    value = serializers.CharField(default=None)
    cell = Number(*CELL_M, "The side of a cell, in metres.")
    epsg = serializers.IntegerField(min_value=1, default=None)

    def validate_epsg(self, epsg: int | None) -> int | None:
        try:
            if epsg:
                check_epsg(epsg)
        except DownloadError as error:
            raise serializers.ValidationError(str(error)) from None
        return epsg


class GridView(DownloadView):
    """A theme that holds grids already gives its GeoTIFF as any other download."""

    def get(self, request: Request, **route: str) -> HttpResponseBase:
        theme, suffix = theme_or_404(route["slug"]), route["suffix"]
        if not theme.grid_values:
            return super().get(request, **route)
        given = Parameters.of(request, list(GridSerializer().fields))
        asked = _asked(theme, given.options)
        selection = pin(theme, given.filter)
        state = (selection.stamp, selection.as_of, origin_of(request))
        version = digest(RELEASE, get_language(), state, given, suffix)
        path = settings.SIGEOF_CACHE_DIR / "grids" / version
        heading, _end, content = _kept(request, path, selection, asked, suffix).partition(b"\n")
        name, headers, citation = json.loads(heading)
        response = file_response(
            request, lambda: io.BytesIO(content), name, len(content), version, MEDIA_TYPES[suffix]
        )
        cite(response, citation)
        for header, text in headers.items():
            response[header] = text
        if response.status_code == 200:
            count_download(request, [selection], suffix)
        return response


def _asked(theme: Theme, options: dict[str, str]) -> dict[str, Any]:
    asked = GridSerializer(data=options)
    asked.is_valid(raise_exception=True)
    name, cell_m, epsg = asked.validated_data.values()
    fields = {each.name: each for each in theme.grid_values}
    if name and name not in fields:
        message = _("Choose one of these: {queries}.")
        raise FilterError({"value": message.format(queries=", ".join(fields))})
    return {"value": fields.get(name), "cell_m": cell_m, "epsg": epsg}


def _kept(
    request: Request, path: Path, selection: Selection, asked: dict[str, Any], suffix: str
) -> bytes:
    """A line of JSON, then the file. It is kept, since a GIS asks for it range by range."""
    with suppress(FileNotFoundError):
        return path.read_bytes()
    from processing import surfaces

    path.parent.mkdir(parents=True, exist_ok=True)
    with (
        rationed(request),
        transaction.atomic(),
        tempfile.TemporaryDirectory(dir=path.parent) as folder,
    ):
        if not locks.try_to_hold("grids"):  # which bounds the memory that visitors can take
            message = _("Another grid is being made. Try again in a moment.")
            raise BusyError(message, timezone.now() + WHILE_GRIDDING)
        surface = surfaces.grid_selection(selection, **asked)
        made = Path(folder, f"{selection.theme.slug}-{surface.field.name}.{suffix}")
        write = {"tif": surfaces.write_geotiff, "nc": surfaces.write_netcdf}[suffix]
        write(made, surface, origin := origin_of(request))
        citation = surface.citation(origin, suffix).to_json()
        headers = {"Sigeof-Count": str(surface.count)}
        if surface.warnings:
            headers["Sigeof-Warnings"] = json.dumps(surface.warnings)
        kept = json.dumps([made.name, headers, citation]).encode() + b"\n" + made.read_bytes()
        made.write_bytes(kept)
        made.replace(path)
    return kept
