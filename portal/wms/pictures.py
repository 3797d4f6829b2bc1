"""Drawing a picture once, for as long as its data stay as they are."""

import hashlib
import threading
from collections.abc import Sequence
from contextlib import nullcontext

from django.core.cache.backends.locmem import LocMemCache
from django.http import HttpRequest, HttpResponse
from django.utils.cache import get_conditional_response

from portal.wms.drawing.canvas import PNG, Canvas
from portal.wms.drawing.frame import Frame
from portal.wms.layers.layer import Drawing
from themes.query.selection import digest

REVISION = 1  # raise it when the same data give other pictures, so that browsers ask again
LARGEST_KEPT_BYTES = 250_000
LARGE_PX = 2048**2

_cache = LocMemCache("pictures", {"TIMEOUT": None, "OPTIONS": {"MAX_ENTRIES": 300}})
_drawing_large = threading.Lock()  # one at a time in a process, for the memory's sake


def picture_response(
    request: HttpRequest,
    drawings: Sequence[Drawing],
    frame: Frame,
    media_type: str = PNG,
    background: str | None = None,
) -> HttpResponse:
    def draw() -> bytes:
        with _drawing_large if frame.width * frame.height > LARGE_PX else nullcontext():
            canvas = Canvas(frame.width, frame.height)
            for each in drawings:
                each.draw(canvas, frame)
            return canvas.encoded(media_type, background)

    stamps = [each.stamp for each in drawings]
    content = draw() if None in stamps else None
    origin = hashlib.sha256(content).hexdigest() if content else stamps
    key = digest(REVISION, request.get_full_path(), origin)
    response = get_conditional_response(request, etag=f'"{key}"')
    if response is None:
        if not (content := content or _cache.get(key)):
            content = draw()
            if len(content) <= LARGEST_KEPT_BYTES:
                _cache.set(key, content)
        response = HttpResponse(content, media_type)
    response["ETag"] = f'"{key}"'
    return response
