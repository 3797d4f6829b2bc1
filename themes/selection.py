"""The rows that a filter selects. Counts, lists, tiles and downloads all start here."""

import hashlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

import shapely
from django.contrib.gis.geos import GEOSGeometry
from django.core.cache import cache
from django.db import connection
from django.db.models import BooleanField, Case, F, Func, Q, QuerySet, When
from django.forms import model_to_dict
from django.utils.translation import gettext as _

from themes.common_fields import EPSG
from themes.fields import Field
from themes.models import Dataset, Sheet, ShiftGrid
from themes.theme import Theme

BLOCK_IDS = 512
CACHE_FROM_ROWS = 50_000  # fewer are counted as fast as the cache answers
CACHE_SECONDS = 900
DENSE_IDS_PER_RECORD = 16  # up to here, walking a range of ids beats the spatial index
LONE_DENSE_IDS_PER_RECORD = 2


class OverLimitError(Exception):
    def __init__(self, theme: Theme, count: int, limit: int) -> None:
        message = _(
            "The selection holds {count} records, and the limit is {limit}. Select a smaller "
            "area, or take it sheet by sheet."
        )
        super().__init__(message.format(count=count, limit=limit))
        self.theme, self.count, self.limit = theme, count, limit


class Block(NamedTuple):
    """A range of ids, both ends included, and how many selected records lie in it."""

    first_id: int
    last_id: int
    size: int


@dataclass(frozen=True)
class Selection:
    """The records of `datasets` that touch every one of `areas` and meet all `conditions`.

    The datasets are settled once, so a count and the download after it see the same rows.
    """

    theme: Theme
    datasets: tuple[Dataset, ...]
    areas: tuple[Any, ...] = ()  # shapely geometries, in longitude and latitude
    conditions: tuple[Q, ...] = ()
    is_dense: bool = False  # held to a range of ids, of which it takes a good share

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
        for area in self._cutting_areas:
            rows = rows.filter(_touches(area, self.theme.is_line, by_index=not self.is_dense))
        return rows.filter(*self.conditions)

    def by_id(self) -> Any:
        """The expression to order by. Adding 0 keeps the planner on the spatial index."""
        return F("id") + 0 if self._cutting_areas and not self.is_dense else F("id")

    @cached_property
    def counts(self) -> dict[Dataset, int]:
        """The number of records from each dataset that gives any."""
        found = {
            each: sum(block.size for block in self._counted[each.pk])
            if each.pk in self._counted
            else each.row_count
            for each in self.datasets
        }
        return {dataset: count for dataset, count in found.items() if count}

    @property
    def count(self) -> int:
        return sum(self.counts.values())

    @property
    def warnings(self) -> list[str]:
        return list(dict.fromkeys(text for each in self.counts for text in each.warnings))

    def check_limit(self) -> None:
        if self.theme.limit is not None and self.count > self.theme.limit:
            raise OverLimitError(self.theme, self.count, self.theme.limit)

    def columns(self, documented: Sequence[Field]) -> list[Field]:
        """The documented columns, and EPSG where some rows are not in the theme's main one."""
        mixed = any(each.epsg != self.theme.crs.epsg for each in self.counts)
        return [*documented, EPSG] if mixed else list(documented)

    def sql(self, columns: Sequence[Field], **extra: Any) -> str:
        """A complete query, in order of id: the columns under their documented names, then
        the `extra` ORM expressions."""
        return select_sql(self.rows().order_by(self.by_id()), columns, **extra)

    def pieces(self, size: int, after_id: int = 0) -> Iterator["Selection"]:
        """The records after an id, in order, cut into selections that are each cheap to query.

        All but the last hold at least `size` records, and none many more.
        """
        datasets: dict[Dataset, None] = {}
        first_id = last_id = held = 0
        for dataset, block in self._blocks(after_id):
            if not datasets:
                first_id = max(block.first_id, after_id + 1)
            datasets[dataset], last_id = None, block.last_id
            held += block.size if block.first_id > after_id else 0
            if held >= size:
                yield self._piece(list(datasets), Block(first_id, last_id, held))
                datasets, held = {}, 0
        if datasets:
            yield self._piece(list(datasets), Block(first_id, last_id, held))

    @cached_property
    def stamp(self) -> str:
        """Changes with anything that the datasets' records show. It ignores the filter."""
        states = [
            (each.pk, each.updated_at, each.lacks_grid, model_to_dict(each.campaign))
            for each in self.datasets
        ]
        return digest(self.theme.slug, states, _reference_stamp())

    @cached_property
    def _cutting_areas(self) -> list[Any]:
        """An area that covers every dataset needs no test."""
        extents = [_extent(each) for each in self.datasets]
        return [area for area in self.areas if not all(map(area.covers, extents))]

    @cached_property
    def _counted(self) -> dict[int, list[Block]]:
        """The blocks of each dataset that is taken only in part. Every page needs them."""
        partial = self.among([each for each in self.datasets if not self._takes_whole(each)])
        if not partial.datasets:
            return {}
        query = (
            "SELECT dataset_id, min(id), max(id), count(*) "
            f"FROM ({sql_of(partial.rows().values('dataset_id', 'id'))}) selected "
            f"GROUP BY dataset_id, id / {BLOCK_IDS} ORDER BY 2"
        )
        if sum(each.row_count for each in partial.datasets) < CACHE_FROM_ROWS:
            found = fetch(query)
        else:
            key = f"blocks:{digest(self.stamp, query)}"
            found = cache.get_or_set(key, lambda: fetch(query), CACHE_SECONDS) or []
        blocks: dict[int, list[Block]] = {each.pk: [] for each in partial.datasets}
        for dataset_id, *block in found:
            blocks[dataset_id].append(Block(*block))
        return blocks

    def _piece(self, datasets: Sequence[Dataset], span: Block) -> "Selection":
        piece = self.among(datasets).where(Q(id__range=(span.first_id, span.last_id)))
        # The index yields the whole area again for each piece, so it suits a lone piece best.
        is_lone = span.size == self.count and not self.conditions
        ids_per_record = LONE_DENSE_IDS_PER_RECORD if is_lone else DENSE_IDS_PER_RECORD
        most_ids = max(span.size * ids_per_record, BLOCK_IDS)
        return replace(piece, is_dense=span.last_id - span.first_id < most_ids)

    def _blocks(self, after_id: int) -> Iterator[tuple[Dataset, Block]]:
        for dataset in sorted(self.counts, key=lambda each: each.first_id):
            if dataset.pk in self._counted:
                blocks = self._counted[dataset.pk]
                yield from ((dataset, each) for each in blocks if each.last_id > after_id)
                continue
            end_id = dataset.first_id + dataset.row_count
            for first_id in range(max(dataset.first_id, after_id + 1), end_id, BLOCK_IDS):
                size = min(BLOCK_IDS, end_id - first_id)
                yield dataset, Block(first_id, first_id + size - 1, size)

    def _takes_whole(self, dataset: Dataset) -> bool:
        return not self.conditions and all(area.covers(_extent(dataset)) for area in self.areas)


def fetch(query: str) -> list[tuple[Any, ...]]:
    with connection.cursor() as cursor:
        cursor.execute(query)
        return list(cursor.fetchall())


def digest(*parts: Any) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:32]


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


def _touches(area: Any, is_line: bool, by_index: bool) -> Q:
    outline = GEOSGeometry(memoryview(area.wkb), srid=4326)
    if is_line or not area.equals(area.envelope):
        exact = Q(geom__intersects=outline)
        return exact if by_index else _opaque(exact)
    # PostgreSQL's own point in box compares the coordinates: as exact, and several times cheaper.
    template = "%(expressions)s::point <@ box '({!r}, {!r}), ({!r}, {!r})'".format(*area.bounds)
    inside = _opaque(Q(Func("geom", template=template, output_field=BooleanField())))
    return Q(geom__bboverlaps=outline) & inside if by_index else inside


def _opaque(condition: Q) -> Q:
    """The same, but the planner neither estimates it nor looks for an index."""
    return Q(Case(When(condition, then=True), default=False, output_field=BooleanField()))


def _extent(dataset: Dataset) -> Any:
    return _hull(*dataset.extent.extent)


@lru_cache(maxsize=8192)
def _hull(west: float, south: float, east: float, north: float) -> Any:
    """The box, or the line or point that it shrinks to."""
    corners = [(west, south), (east, south), (east, north), (west, north)]
    return shapely.MultiPoint(corners).convex_hull


def _reference_stamp() -> Any:
    """Sheet names and shift grids change what records show without touching a dataset."""
    return fetch(
        f"SELECT (SELECT sum(hashtext(label || name)) FROM {Sheet._meta.db_table}), "
        f"(SELECT sum(hashtext(file_id)) FROM {ShiftGrid._meta.db_table})"
    )


def _id_ranges(datasets: Sequence[Dataset]) -> Q:
    ranges = Q()
    for each in datasets:
        ranges |= Q(id__range=(each.first_id, each.first_id + each.row_count - 1))
    return ranges or Q(id=0)
