"""The service's one address."""

import re

from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.utils import translation
from django.utils.translation import gettext as _
from django.views.decorators.csrf import csrf_exempt

from formats.errors import FormatError
from portal.wms import feature_info
from portal.wms.asking import Asked
from portal.wms.capabilities import LANGUAGES, MAP_FORMATS, capabilities
from portal.wms.drawing.canvas import JPEG, PNG, WHITE
from portal.wms.drawing.legend import draw_legend
from portal.wms.exceptions import ServiceError, report
from portal.wms.pictures import picture_response
from themes.query.filters import FilterError
from themes.query.published import Published
from themes.site import current_site

METHODS = "GET, HEAD, OPTIONS"
MOST_FEATURES = 50
MOST_LAYER_PX = 4 * 4096**2  # of all the layers of a picture together


@csrf_exempt  # so that a POST is refused in the service's own way
def service(request: HttpRequest) -> HttpResponse:
    asked = Asked(request.GET)
    usual = translation.get_language() or settings.LANGUAGE_CODE
    wanted = asked.get("LANGUAGE").lower()
    language = next((key for key, code in LANGUAGES.items() if wanted in (key, code)), usual)
    with translation.override(language):
        try:
            response = _answer(request, asked, usual)
        except ServiceError as error:
            response = report(error, asked.version)
        except FilterError as error:
            response = report(ServiceError(str(error), next(iter(error.faults))), asked.version)
        except FormatError as error:
            response = report(ServiceError(str(error)), asked.version)
    response["Content-Language"] = language
    response["Access-Control-Allow-Origin"] = "*"
    return response


def _answer(request: HttpRequest, asked: Asked, usual_language: str) -> HttpResponse:
    if request.method == "OPTIONS":
        allowed = {"Access-Control-Allow-Methods": METHODS, "Access-Control-Allow-Headers": "*"}
        return HttpResponse(status=204, headers={"Allow": METHODS, **allowed})
    if request.method not in ("GET", "HEAD"):
        response = report(
            ServiceError(_("The service takes only GET."), code="OperationNotSupported")
        )
        response.status_code, response["Allow"] = 405, METHODS
        return response
    if asked.get("SERVICE", "WMS").upper() != "WMS":
        raise ServiceError("SERVICE: " + _("Give one of: {names}.").format(names="WMS"), "SERVICE")
    root = current_site().address or request.build_absolute_uri("/").rstrip("/")
    match asked.operation:
        case "getcapabilities" | "capabilities":
            return capabilities(asked, root, usual_language)
        case "" if not asked.get("LAYERS"):  # the bare address, in a browser
            return capabilities(asked, root, usual_language)
        case "getmap":
            return _map(request, asked)
        case "getfeatureinfo":
            return _feature_info(asked, root)
        case "getlegendgraphic":
            return _legend(asked)
    asked.required("REQUEST")
    names = "GetCapabilities, GetMap, GetFeatureInfo, GetLegendGraphic"
    message = _("Give one of: {names}.").format(names=names)
    raise ServiceError(f"REQUEST: {message}", "REQUEST", "OperationNotSupported")


def _map(request: HttpRequest, asked: Asked) -> HttpResponse:
    published, layers = Published.now(), asked.layers("LAYERS")
    frame, media_type = asked.frame(published), asked.format("FORMAT", MAP_FORMATS, PNG)
    if len(layers) * frame.width * frame.height > MOST_LAYER_PX:
        raise ServiceError(_("Ask for a smaller picture, or for fewer layers at a time."), "LAYERS")
    drawings = asked.drawings(layers, "STYLES", published)
    return picture_response(request, drawings, frame, media_type, _background(asked, media_type))


def _feature_info(asked: Asked, root: str) -> HttpResponse:
    published, queried = Published.now(), asked.layers("QUERY_LAYERS")
    layers = asked.layers("LAYERS", "QUERY_LAYERS")
    if absent := [each.name for each in queried if each not in layers]:
        message = _("{name} is not among LAYERS.").format(name=absent[0])
        raise ServiceError(message, "QUERY_LAYERS", "LayerNotDefined")
    frame = asked.frame(published)
    media_type = asked.format("INFO_FORMAT", feature_info.FORMATS, feature_info.TEXT)
    column = asked.whole("I", 0, frame.width - 1, "X", "InvalidPoint")
    row = asked.whole("J", 0, frame.height - 1, "Y", "InvalidPoint")
    # The standard has any other count taken as 1.
    wanted = re.fullmatch(r"[1-9][0-9]{0,8}", asked.get("FEATURE_COUNT"))
    count = min(int(wanted[0]), MOST_FEATURES) if wanted else 1
    drawings = dict(zip(layers, asked.drawings(layers, "STYLES", published), strict=True))
    features = [
        feature
        for layer in dict.fromkeys(queried)
        for feature in drawings[layer].identify(frame, column, row, count)
    ]
    return feature_info.info_response(features, media_type, root)


def _legend(asked: Asked) -> HttpResponse:
    layers, media_type = asked.layers("LAYER", "LAYERS"), asked.format("FORMAT", MAP_FORMATS, PNG)
    if layers[1:]:
        raise ServiceError(_("A legend is of one layer."), "LAYER")
    (drawing,) = asked.drawings(layers, "STYLE", Published.now())
    content = draw_legend(drawing.legend()).encoded(media_type, _background(asked, media_type))
    return HttpResponse(content, media_type)


def _background(asked: Asked, media_type: str) -> str | None:
    """None for a transparent one."""
    transparent = asked.get("TRANSPARENT", "FALSE").upper()
    if transparent not in ("TRUE", "FALSE"):
        raise ServiceError(f"TRANSPARENT: {_('Give true or false.')}", "TRANSPARENT")
    colour = re.fullmatch(r"(?:0[xX]|#)([0-9a-fA-F]{6})", asked.get("BGCOLOR", WHITE))
    if not colour:
        raise ServiceError(_("BGCOLOR: give a colour such as 0xFFFFFF."), "BGCOLOR")
    return None if transparent == "TRUE" and media_type != JPEG else f"#{colour[1]}"
