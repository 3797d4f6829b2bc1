"""What the OGC routes share."""

from collections.abc import Collection
from typing import Any

from django.urls import reverse
from django.utils.translation import gettext as _
from rest_framework.request import Request

from api.openapi.schemas import Json
from api.shared.parameters import Parameters
from themes.query.filters import FilterError

JSON, GEOJSON, SCHEMA = "application/json", "application/geo+json", "application/schema+json"
OGC_REL = "http://www.opengis.net/def/rel/ogc/1.0/"
OPENAPI = "application/vnd.oai.openapi+json;version=3.0"


def parameters_of(request: Request, options: Collection[str] = ()) -> Parameters:
    """Clients add `f=json` to any address."""
    given = Parameters.of(request, ["f", *options])
    if given.options.get("f", "json") not in ("json", "geojson"):
        raise FilterError({"f": _("The only format is json.")})
    return given


def link(request: Request, rel: str, media_type: str, route: str, *arguments: Any) -> Json:
    href = request.build_absolute_uri(reverse(f"ogc:{route}", args=arguments))
    return {"rel": rel, "type": media_type, "href": href}
