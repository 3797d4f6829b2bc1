"""The named lines along which a theme's points were taken, listed once for each dataset."""

from typing import Any

from django.db import connection

from themes.models import Dataset, NamedLine


def list_lines(dataset: Dataset, **_signal: Any) -> None:
    """Receives `stored`."""
    theme = dataset.theme
    if not theme.line_name:
        return
    name = connection.ops.quote_name(theme.line_name.column)
    with connection.cursor() as cursor:
        cursor.execute(
            f"""INSERT INTO {NamedLine._meta.db_table}
                (dataset_id, name, first_id, west, south, east, north)
            SELECT %s, {name}, min(id),
                min(ST_X(geom)), min(ST_Y(geom)), max(ST_X(geom)), max(ST_Y(geom))
            FROM {theme.model._meta.db_table}
            WHERE id BETWEEN %s AND %s AND {name} IS NOT NULL GROUP BY {name}""",
            [dataset.pk, dataset.first_id, dataset.first_id + dataset.row_count - 1],
        )
