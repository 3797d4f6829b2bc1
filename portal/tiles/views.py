import hashlib
from collections.abc import Callable
from functools import partial

import numpy as np
from django.core.cache.backends.locmem import LocMemCache
from django.http import Http404, HttpRequest, HttpResponse
from django.utils.cache import get_conditional_response
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from portal.responses import pack, packed_response, refusing_as_problem, selection_of, value_field
from portal.tiles.surface import surface
from portal.tiles.vector import vector_tile
from portal.tiles.window import Window
from themes.fields import Field
from themes.query.filters import FilterError
from themes.query.selection import Selection

MAX_ZOOM = 22
SURFACE_BITS = 8
SURFACE_STEPS = 4096
REVISION = 2  # raise it when the same data give other tiles, so that browsers ask again

# Bounded, and apart from Redis, where tiles could crowd out the queue of jobs.
_cache = LocMemCache("tiles", {"TIMEOUT": None, "OPTIONS": {"MAX_ENTRIES": 500}})

Render = Callable[[Selection, Field | None, Window], bytes]


@require_safe
@refusing_as_problem
def vector(request: HttpRequest, slug: str, z: int, x: int, y: int) -> HttpResponse:
    cells = request.GET.get("cells", "true")
    if cells not in ("true", "false"):
        raise FilterError({"cells": _("Give true or false.")})
    render = partial(vector_tile, with_cells=cells == "true")
    return _tile(
        request, slug, existing_tile(z, x, y), render, "application/vnd.mapbox-vector-tile"
    )


@require_safe
@refusing_as_problem
def raster(request: HttpRequest, slug: str, z: int, x: int, y: int) -> HttpResponse:
    return _tile(request, slug, existing_tile(z, x, y), _surface_tile, "application/octet-stream")


def existing_tile(z: int, x: int, y: int) -> Window:
    if z > MAX_ZOOM or max(x, y) >= 2**z:
        raise Http404(_("There is no such tile."))
    return Window(z, x, y)


def _tile(
    request: HttpRequest, slug: str, tile: Window, render: Render, media_type: str
) -> HttpResponse:
    selection = selection_of(request, slug, but=("value", "cells"))
    field = value_field(request, selection.theme)
    key = _fingerprint(request, selection)
    etag = f'W/"{key}"'
    response = get_conditional_response(request, etag=etag)
    if response is None:
        if (packed := _cache.get(key)) is None:
            packed = pack(render(selection, field, tile))
            _cache.set(key, packed)
        response = packed_response(request, packed, media_type)
    response["ETag"] = etag
    response["Cache-Control"] = "no-cache"  # a withdrawal must show at once
    response["Access-Control-Allow-Origin"] = "*"
    return response


def _fingerprint(request: HttpRequest, selection: Selection) -> str:
    """It follows the public datasets themselves, so nothing ever has to clear the cache."""
    described = repr((REVISION, request.path, sorted(request.GET.lists()), selection.stamp))
    return hashlib.blake2b(described.encode(), digest_size=16).hexdigest()


def _surface_tile(selection: Selection, field: Field | None, tile: Window) -> bytes:
    """Little-endian float32, with a border of one cell so that tiles join without a seam."""
    grid = surface(selection, field, tile.at(tile.level + SURFACE_BITS).grown(1))
    if np.isnan(grid).all():
        return b""
    values = grid[np.isfinite(grid)]
    spread = np.subtract(*np.percentile(values[::7], [75, 25])) if len(values) else 0
    if spread > 0:  # digits that no colour can show would only resist compression
        step = 2 ** np.floor(np.log2(spread / SURFACE_STEPS))
        grid = np.round(grid / step) * step
    return grid.astype("<f4").tobytes()
