"""How far each record lies from the point of `near`."""

from dataclasses import replace

from django.db.models import F, FloatField, Func

from themes.fields import Field, Kind, Label
from themes.query.selection import Selection

DISTANCE = Field("distance", Kind.NUMBER, Label("Distance", "Distancia"), unit="m")


def distance_fields(selection: Selection) -> list[Field]:
    """One, or none without `near`. On the ellipsoid, to a line's nearest point, in whole mm."""
    if selection.near is None:
        return []
    point = "ST_Point({!r}, {!r})::geography".format(*selection.near)
    template = f"round(ST_Distance(%(expressions)s::geography, {point}) * 1000) / 1000"
    metres = Func(F("geom"), template=template, output_field=FloatField())
    return [replace(DISTANCE, lookup=metres)]
