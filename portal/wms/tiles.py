"""The service's pictures as XYZ tiles."""

from django.http import Http404, HttpRequest, HttpResponse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from formats.errors import FormatError
from geodesy import Geodesy
from portal.responses import problem, refusing_as_problem
from portal.tiles.views import existing_tile
from portal.wms.drawing.frame import WEB_MERCATOR, Frame
from portal.wms.layers import all_layers
from portal.wms.layers.layer import DEFAULT_STYLE, choice, own_options
from portal.wms.pictures import picture_response
from themes.query.published import Published
from themes.query.summaries.cells import WORLD_WIDTH_M

TILE_PX = 256


@require_safe
def picture(request: HttpRequest, slug: str, z: int, x: int, y: int) -> HttpResponse:
    response = _picture(request, slug=slug, z=z, x=x, y=y)
    response["Access-Control-Allow-Origin"] = "*"
    return response


@refusing_as_problem
def _picture(request: HttpRequest, slug: str, z: int, x: int, y: int) -> HttpResponse:
    existing_tile(z, x, y)
    if (layer := all_layers().get(slug)) is None:
        raise Http404(_("There is no such theme."))
    given = [(name, text) for name, texts in request.GET.lists() for text in texts]
    options, pairs = own_options(given, ["style"])
    style = choice("style", options.get("style", DEFAULT_STYLE), layer.styles)
    drawing = layer.drawing(style, pairs, Published.now())
    left, right = (WORLD_WIDTH_M * (each / 2**z - 0.5) for each in (x, x + 1))
    top, bottom = (WORLD_WIDTH_M * (0.5 - each / 2**z) for each in (y, y + 1))
    frame = Frame(WEB_MERCATOR, (left, bottom, right, top), TILE_PX, TILE_PX, Geodesy())
    try:
        return picture_response(request, [drawing], frame)
    except FormatError as error:
        return problem(422, str(error))
