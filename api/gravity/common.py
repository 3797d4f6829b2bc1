"""What the routes for profiles, sections and models share."""

import math
from collections.abc import Iterable
from typing import Any

from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from api.shared.views import PublicView
from formats.errors import FormatError, Problem
from formats.profiles import gravity_section
from geodesy.route import Route
from geophysics.errors import GeophysicsError

LENGTH_M = (10, 1_500_000)


def _object(required: list[str], **properties: Any) -> dict[str, Any]:
    return {"type": "object", "required": required, "properties": properties}


def _list(items: dict[str, Any], about: str = "", **more: Any) -> dict[str, Any]:
    return {"type": "array", "items": items, "description": about, **more}


_NUMBER, _TEXT, _FLAG = ({"type": each} for each in ("number", "string", "boolean"))
_MAYBE = _NUMBER | {"nullable": True}
_PAIR = {"minItems": 2, "maxItems": 2, "nullable": True}
_PLACE = {"distance_m": _NUMBER, "elevation_m": _NUMBER}
_BODY = _object(
    ["density_g_cm3", "vertices"],
    name=_TEXT,
    colour=_TEXT,
    density_g_cm3=_NUMBER,
    density_range_g_cm3=_list(_NUMBER, "Within which a fit may change the density.", **_PAIR),
    strike_m=_list(_MAYBE, "From and to, across the profile. Null is without end.", **_PAIR),
    vertices=_list(_object([*_PLACE], **_PLACE, free={"enum": [*gravity_section.FREEDOMS]})),
)
SECTION_SCHEMA = _object(
    ["format", "stations"],
    format={"enum": [gravity_section.FORMAT]},
    version={"enum": [gravity_section.VERSION]},
    title=_TEXT,
    background_g_cm3=_NUMBER,
    offset_mgal=_NUMBER,
    fit_offset=_FLAG,
    cut_at_ground=_FLAG,
    stations=_list(_object(["distance_m"], **_PLACE, observed_mgal=_MAYBE)),
    bodies=_list(_BODY),
)


@extend_schema_field(SECTION_SCHEMA, component_name="GravitySection")
class SectionField(serializers.Field):
    def to_internal_value(self, data: Any) -> gravity_section.Section:
        try:
            return gravity_section.from_json(data)
        except FormatError as error:
            faults = {
                each.field: f"{each.message} {each.remedy}".strip() for each in error.problems
            }
            raise serializers.ValidationError(faults) from None


class Number(serializers.FloatField):
    """NaN would pass any pair of limits."""

    def __init__(self, low: float, high: float, about: str, default: float | None = None) -> None:
        super().__init__(min_value=low, max_value=high, help_text=about, default=default)

    def to_internal_value(self, data: Any) -> float:
        if math.isnan(value := super().to_internal_value(data)):
            self.fail("invalid")
        return value


class LineField(serializers.CharField):
    def __init__(self, most_vertices: int, **more: Any) -> None:
        super().__init__(**more)
        self.most_vertices = most_vertices

    def run_validation(self, *given: Any) -> Route:
        try:
            degrees = [float(each) for each in super().run_validation(*given).split(",")]
            pairs = list(zip(degrees[::2], degrees[1::2], strict=True))
            if len(pairs) < 2 or not all(abs(lon) <= 180 and abs(lat) <= 90 for lon, lat in pairs):
                raise ValueError
        except ValueError:
            raise serializers.ValidationError(_("Give lon,lat,lon,lat in degrees.")) from None
        if len(pairs) > self.most_vertices:
            message = _("The line may have {limit} vertices.")
            raise serializers.ValidationError(message.format(limit=self.most_vertices))
        route = Route(*degrees)
        if not LENGTH_M[0] <= route.length_m <= LENGTH_M[1]:
            message = _("The line must be from {least} m to {most} km long.")
            raise serializers.ValidationError(
                message.format(least=LENGTH_M[0], most=LENGTH_M[1] // 1000)
            )
        return route


def numbers_field(about: str = "") -> serializers.ListField:
    return serializers.ListField(child=serializers.FloatField(allow_null=True), help_text=about)


def listed(values: Iterable[float], decimals: int = 4) -> list[float | None]:
    return [None if math.isnan(each) else round(float(each), decimals) for each in values]


class ComputingView(PublicView):
    def handle_exception(self, exc: Exception) -> Any:
        if isinstance(exc, GeophysicsError):
            exc = FormatError(Problem(_(exc.template).format(**exc.values)))
        return super().handle_exception(exc)
