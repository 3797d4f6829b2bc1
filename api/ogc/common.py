"""What the OGC routes share."""

import re
from collections.abc import Collection
from datetime import UTC, datetime
from typing import Any

from django.urls import reverse
from django.utils.translation import gettext as _
from rest_framework.request import Request

from api.openapi.schemas import Json
from api.shared.parameters import Parameters
from themes.query.filters import FilterError, numbers

JSON, GEOJSON, SCHEMA = "application/json", "application/geo+json", "application/schema+json"
OGC_REL = "http://www.opengis.net/def/rel/ogc/1.0/"
OPENAPI = "application/vnd.oai.openapi+json;version=3.0"
OPEN_END = ("", "..")
STARTS_AS_DATE = re.compile(r"\d{4}-\d\d-\d\d")


def parameters_of(request: Request, options: Collection[str] = ()) -> Parameters:
    """Clients add `f=json` to any address."""
    given = Parameters.of(request, ["f", *options])
    if given.options.get("f", "json") not in ("json", "geojson"):
        raise FilterError({"f": _("The only format is json.")})
    return given


def link(request: Request, rel: str, media_type: str, route: str, *arguments: Any) -> Json:
    href = request.build_absolute_uri(reverse(f"ogc:{route}", args=arguments))
    return {"rel": rel, "type": media_type, "href": href}


def flat_box(text: str) -> list[float]:
    """A `bbox` without its heights, since nothing here has one. Raises ValueError."""
    box = numbers(text, 6 if text.count(",") == 5 else 4)
    return [*box] if len(box) == 4 else [*box[:2], *box[3:5]]


def days_of(text: str) -> tuple[str | None, str | None]:
    """The first and the last day of an instant or an interval. None is an open end."""
    ends = text.split("/") if "/" in text else [text, text]
    try:
        first, last = (None if each in OPEN_END else _day(each) for each in ends)
        if (first or last) and (first or "") <= (last or "9999-99"):
            return first, last
    except (ValueError, OverflowError):
        pass
    message = _("Give an RFC 3339 date or time, or two with / between them; .. is an open end.")
    raise FilterError({"datetime": message})


def _day(text: str) -> str:
    if not STARTS_AS_DATE.match(text):
        raise ValueError(text)
    moment = datetime.fromisoformat(text.upper())
    return (moment.astimezone(UTC) if moment.tzinfo else moment).date().isoformat()
