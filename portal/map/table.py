"""A whole selection for the result table, which sorts and copies it in the browser."""

import json

from django.contrib.gis.db.models.functions import PointOnSurface
from django.db import connection
from django.db.models import F

from themes.query.distance import distance_fields
from themes.query.selection import Selection


def table_json(selection: Selection) -> bytes:
    """Each row holds the columns, then the record's ID, longitude and latitude."""
    selection.check_limit()
    columns = [*distance_fields(selection), *selection.columns(selection.theme.table)]
    place = PointOnSurface("geom") if selection.theme.is_line else F("geom")
    names = ", ".join(f'"{each.name}"' for each in columns)
    with connection.cursor() as cursor:
        cursor.execute(
            f"""SELECT coalesce(string_agg(json_build_array({names}, record_id,
                round(ST_X(place)::numeric, 7), round(ST_Y(place)::numeric, 7))::text, ','), '')
            FROM ({selection.sql(columns, record_id=F("id"), place=place)}) shown"""
        )
        rows = cursor.fetchone()[0]
    about = {
        "columns": [each.name for each in columns],
        "warnings": selection.warnings,
    }
    return f'{json.dumps(about)[:-1]}, "rows": [{rows}]}}'.encode()
