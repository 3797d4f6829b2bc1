"""The rows that a filter selects. Counts, lists, tiles and downloads all start here."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import shapely
from django.contrib.gis.geos import GEOSGeometry
from django.db import connection
from django.db.models import F, Q, QuerySet
from django.utils.translation import gettext as _

from themes.common_fields import EPSG
from themes.fields import Field
from themes.models import Dataset
from themes.theme import Theme


class OverLimitError(Exception):
    def __init__(self, count: int, limit: int) -> None:
        message = _(
            "The selection holds {count} records, and the limit is {limit}. Select a smaller "
            "area, or take it sheet by sheet."
        )
        super().__init__(message.format(count=count, limit=limit))
        self.count, self.limit = count, limit


@dataclass(frozen=True)
class Selection:
    """The records of `datasets` that touch every one of `areas` and meet all `conditions`.

    The datasets are settled once, so a count and the download after it see the same rows.
    """

    theme: Theme
    datasets: tuple[Dataset, ...]
    areas: tuple[Any, ...] = ()  # shapely geometries, in longitude and latitude
    conditions: tuple[Q, ...] = ()

    def within(self, area: Any) -> "Selection":
        near = tuple(each for each in self.datasets if area.intersects(_extent(each)))
        return replace(self, datasets=near, areas=(*self.areas, area))

    def where(self, condition: Q) -> "Selection":
        return replace(self, conditions=(*self.conditions, condition))

    def among(self, datasets: Sequence[Dataset]) -> "Selection":
        return replace(self, datasets=tuple(datasets))

    def rows(self) -> QuerySet[Any]:
        """Unordered."""
        # An id that matches nothing keeps the query valid where no dataset is left.
        dataset_ids = [each.pk for each in self.datasets] or [0]
        rows: QuerySet[Any] = self.theme.model.objects.filter(dataset_id__in=dataset_ids)
        if self.theme.model.partitioned:
            rows = rows.filter(_id_ranges(self.datasets))  # lets the planner skip partitions
        for area in self.areas:
            rows = rows.filter(geom__intersects=GEOSGeometry(memoryview(area.wkb), srid=4326))
        return rows.filter(*self.conditions)

    def by_id(self) -> Any:
        """The expression to order by. Adding 0 keeps the planner on the spatial index."""
        return F("id") + 0 if self.areas else F("id")

    @cached_property
    def counts(self) -> dict[Dataset, int]:
        """The number of records from each dataset that gives any."""
        whole = [each for each in self.datasets if self._takes_whole(each)]
        partial = [each for each in self.datasets if each not in whole]
        found = {each.pk: each.row_count for each in whole}
        if partial:
            inner = sql_of(self.among(partial).rows().values("dataset_id"))
            with connection.cursor() as cursor:
                cursor.execute(f"SELECT dataset_id, count(*) FROM ({inner}) selected GROUP BY 1")
                found.update(cursor.fetchall())
        return {each: found[each.pk] for each in self.datasets if each.pk in found}

    @property
    def count(self) -> int:
        return sum(self.counts.values())

    @property
    def warnings(self) -> list[str]:
        return list(dict.fromkeys(text for each in self.counts for text in each.warnings))

    def check_limit(self) -> None:
        if self.theme.limit is not None and self.count > self.theme.limit:
            raise OverLimitError(self.count, self.theme.limit)

    def columns(self, documented: Sequence[Field]) -> list[Field]:
        """The documented columns, and EPSG where some rows are not in the theme's main one."""
        mixed = any(each.epsg != self.theme.crs.epsg for each in self.counts)
        return [*documented, EPSG] if mixed else list(documented)

    def sql(self, columns: Sequence[Field], **extra: Any) -> str:
        """A complete query, in order of id: the columns under their documented names, then
        the `extra` ORM expressions."""
        return select_sql(self.rows().order_by(self.by_id()), columns, **extra)

    def _takes_whole(self, dataset: Dataset) -> bool:
        return not self.conditions and all(area.covers(_extent(dataset)) for area in self.areas)


def select_sql(rows: QuerySet[Any], columns: Sequence[Field], **extra: Any) -> str:
    """The query for these columns of `rows`, with its parameters written in, as COPY needs."""
    expressions = {each.name: each.shown() for each in columns} | extra
    # The ORM refuses aliases such as AÑO_SEG-Y, so the names go on afterwards.
    inner = sql_of(rows.values(**{f"c{n}": each for n, each in enumerate(expressions.values())}))
    names = ", ".join(f'c{n} AS "{name}"' for n, name in enumerate(expressions))
    return f"SELECT {names} FROM ({inner}) selected"


def sql_of(rows: QuerySet[Any]) -> str:
    """The SQL of a queryset that stands inside another query, its geometries left as such."""
    query = rows.query.clone()
    query.subquery = True
    sql, parameters = query.get_compiler(connection=connection).as_sql()
    return connection.ops.compose_sql(sql, parameters)  # type: ignore[attr-defined]


def _extent(dataset: Dataset) -> Any:
    west, south, east, north = dataset.extent.extent
    return shapely.MultiPoint(
        [(west, south), (east, south), (east, north), (west, north)]
    ).convex_hull


def _id_ranges(datasets: Sequence[Dataset]) -> Q:
    ranges = Q()
    for each in datasets:
        ranges |= Q(id__range=(each.first_id, each.first_id + each.row_count - 1))
    return ranges or Q(id=0)
