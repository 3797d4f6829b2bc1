"""The rows that a filter selects. Counts, lists, tiles and downloads all start here."""

import hashlib
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from functools import cached_property
from itertools import compress
from typing import Any, NamedTuple

import numpy as np
import shapely
from django.core.cache import cache
from django.db import connection
from django.db.models import F, FloatField, Func, Q, QuerySet
from django.db.models.expressions import RawSQL
from django.utils.translation import gettext as _
from shapely.affinity import translate

from geophysics.arrays import Integers
from themes.common_fields import EPSG
from themes.fields import Field
from themes.models import Dataset, Sheet, ShiftGrid
from themes.query.summaries.zones import Zones, zones_of
from themes.query.touching import opaque, touches
from themes.theme import Theme

BLOCK_IDS = 512
CACHE_FROM_ROWS = 50_000  # fewer are counted as fast as the cache answers
CACHE_SECONDS = 900
DENSE_IDS_PER_RECORD = 16  # up to here, walking a range of ids beats the spatial index
LONE_DENSE_IDS_PER_RECORD = 3
MOST_ID_RANGES = 40  # each row is tested against them
RUN_GAP_IDS = 64  # walking over so many costs less than a new start
# Sheet names and shift grids change what records show without touching a dataset.
REFERENCE_SQL = (
    f"concat((SELECT sum(hashtext(label || name)) FROM {Sheet._meta.db_table}), ' ', "
    f"(SELECT sum(hashtext(file_id)) FROM {ShiftGrid._meta.db_table}))"
)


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
    runs: tuple[Block, ...] = ()  # if known: where the records lie, among few others
    as_of: datetime | None = None  # the datasets and their campaigns are as they were then
    reference: str = ""  # if known: the value of REFERENCE_SQL
    query: tuple[tuple[str, str], ...] | None = None  # its filter, once it is pinned
    near: tuple[float, float] | None = None  # the longitude and latitude that distances are from
    withdrawn: tuple[Dataset, ...] = ()  # since `as_of`, and so missing from it

    def within(self, area: Any) -> "Selection":
        if self.theme.is_line and any(each.bounds[2] == 180 for each in self._hulls):
            area = area.union(translate(area, 360))  # a line across 180° is stored running past it
        shapely.prepare(area)
        near = tuple(compress(self.datasets, shapely.intersects(area, self._hulls)))
        return replace(self, datasets=near, areas=(*self.areas, area))

    def where(self, condition: Q) -> "Selection":
        return replace(self, conditions=(*self.conditions, condition))

    def with_ids(self, ids: Collection[int]) -> "Selection":
        return self.where(Q(id__in=sorted(ids) or [0]))

    def among(self, datasets: Sequence[Dataset]) -> "Selection":
        return replace(self, datasets=tuple(datasets))

    def rows(self) -> QuerySet[Any]:
        """Unordered."""
        rows: QuerySet[Any] = self.theme.model.objects.filter(
            self._among(), self._tests(by_index=True)
        )
        return rows

    def by_id(self) -> Any:
        """The expression to order by. Adding 0 keeps the planner on the spatial index."""
        return F("id") + 0 if self._cutting_areas else F("id")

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

    @cached_property
    def count(self) -> int:
        return sum(self.counts.values())

    @property
    def warnings(self) -> list[str]:
        message = _(
            "Dataset {id} was public at that time, but was withdrawn on {date}. Its records are "
            "left out."
        )
        gone = [message.format(id=e.pk, date=e.withdrawal["date"]) for e in self.withdrawn]
        return [*dict.fromkeys(text for each in self._unlike for text in each.warnings), *gone]

    def check_limit(self) -> None:
        if self.theme.limit is not None and self.count > self.theme.limit:
            raise OverLimitError(self.theme, self.count, self.theme.limit)

    def columns(self, documented: Sequence[Field]) -> list[Field]:
        """The documented columns; then EPSG where some rows are not in the theme's main one, and
        the fields of digitised points where there are any."""
        mixed = any(each.epsg != self.theme.crs.epsg for each in self.counts)
        digitised = self.theme.digitised * any(each.is_digitised for each in self.counts)
        return [*documented, *[EPSG] * mixed, *digitised]

    def sql(self, columns: Sequence[Field], limit: int | None = None, /, **extra: Any) -> str:
        """A complete query, in order of id: the columns under their documented names, then
        the `extra` ORM expressions."""
        if not self.runs:
            return select_sql(
                self.rows().order_by(self.by_id())[:limit], columns, self.datasets, **extra
            )
        # The primary key gives each run in order, so nothing is sorted.
        rows = self.rows_of_run(Q(id__range=(self.runs[0].first_id, self.runs[-1].last_id)))
        rows = rows.filter(opaque(self._among())).order_by("id")  # a run may span other datasets
        ends = np.array(self.runs).T[:2]
        found = self.for_each_run(ends, select_sql(rows, columns, self.datasets, **extra))
        return f"{found} ORDER BY run.place LIMIT {'ALL' if limit is None else limit}"

    def rows_of_run(self, span: Q | None = None) -> QuerySet[Any]:
        """For `for_each_run`: the rows of one run that meet the filter, whatever their dataset.
        `span` holds all the runs, and spares the planner the other partitions."""
        if span is None:
            span = _id_ranges(self.datasets) if len(self.datasets) <= MOST_ID_RANGES else Q()
        rows: QuerySet[Any] = self.theme.model.objects.filter(
            span if self.theme.model.partitioned else Q(),
            Q(id__range=(RawSQL("run.first_id", ()), RawSQL("run.last_id", ()))),
        )
        return rows.filter(opaque(tests)) if (tests := self._tests(by_index=False)) else rows

    @staticmethod
    def for_each_run(ends: Integers, query: str) -> str:
        """`ends` holds the first ids, then the last. OFFSET keeps the planner from a join."""
        firsts, lasts = (",".join(map(str, each)) for each in ends.tolist())
        return f"""SELECT found.* FROM unnest('{{{firsts}}}'::int8[], '{{{lasts}}}'::int8[])
            WITH ORDINALITY AS run(first_id, last_id, place), LATERAL ({query} OFFSET 0) found"""

    def zones(self) -> dict[Dataset, Zones]:
        return zones_of(self.datasets, self._cutting_areas, self.conditions)

    def pieces(self, size: int, after_id: int = 0) -> Iterator["Selection"]:
        """The records after an id, in order, cut into selections that are each cheap to query.

        All but the last hold at least `size` records, and none many more.
        """
        datasets: dict[Dataset, None] = {}
        blocks: list[Block] = []
        held = 0
        for dataset, block in self._blocks(after_id):
            if block.first_id <= after_id:  # how many of its records are left is unknown
                block = Block(after_id + 1, block.last_id, 0)
            datasets[dataset] = None
            blocks.append(block)
            held += block.size
            if held >= size:
                yield self._piece(list(datasets), blocks)
                datasets, blocks, held = {}, [], 0
        if blocks:
            yield self._piece(list(datasets), blocks)

    @cached_property
    def stamp(self) -> str:
        """Changes with anything that the datasets' records show. It ignores the filter."""
        reference = self.reference or fetch(f"SELECT {REFERENCE_SQL}")[0][0]
        stamps = "".join(each.stamp for each in self.datasets)
        return digest(self.theme.slug, stamps, reference, *(each.pk for each in self.withdrawn))

    @cached_property
    def _hulls(self) -> Any:
        return np.fromiter((each.hull for each in self.datasets), object)

    @cached_property
    def _unlike(self) -> list[Dataset]:
        """One dataset for each set of warnings."""
        return list({tuple(each.warnings): each for each in self.counts}.values())

    @cached_property
    def _cutting_areas(self) -> list[Any]:
        """An area that covers every dataset needs no test."""
        return [area for area in self.areas if not shapely.covers(area, self._hulls).all()]

    @cached_property
    def _counted(self) -> dict[int, list[Block]]:
        """The blocks of each dataset that is taken only in part. Every page needs them."""
        is_cut = np.full(len(self.datasets), bool(self.conditions))
        for area in self.areas:
            is_cut |= ~shapely.covers(area, self._hulls)
        partial = self.among(list(compress(self.datasets, is_cut)))
        if not partial.datasets:
            return {}
        if sum(each.row_count for each in partial.datasets) < CACHE_FROM_ROWS:
            found = partial._count_rows()
        else:
            key = f"counted:{digest(partial.stamp, sql_of(partial.rows().values('id')))}"
            found = cache.get_or_set(key, partial._count_with_zones, CACHE_SECONDS) or {}
        return {each.pk: [*map(Block._make, found.get(each.pk, ()))] for each in partial.datasets}

    def _count_rows(self) -> dict[int, list[Any]]:
        # The id tells the dataset, and comes first in a row, so the rest need not be unpacked.
        ordered = sorted(self.datasets, key=lambda each: each.first_id)
        first_ids = ",".join(str(each.first_id) for each in ordered)
        place = f"width_bucket(id, '{{{first_ids}}}'::int8[])" if len(ordered) > 1 else "1"
        blocks: dict[int, list[Any]] = {}
        for number, *block in fetch(
            f"SELECT {place}, min(id), max(id), count(*) "
            f"FROM ({sql_of(self.rows().values('id'))}) selected "
            f"GROUP BY 1, id / {BLOCK_IDS} ORDER BY 2"
        ):
            blocks.setdefault(ordered[number - 1].pk, []).append(block)
        return blocks

    def _count_with_zones(self) -> dict[int, list[Any]]:
        """Where the zones settle most of a dataset, only the doubtful ones are read."""
        zoned = {dataset: each for dataset, each in self.zones().items() if each.is_worth_using}
        rest = self.among([each for each in self.datasets if each not in zoned])
        blocks = rest._count_rows() if rest.datasets else {}
        if not zoned:
            return blocks
        ends = np.concatenate([each.ends(each.doubtful) for each in zoned.values()], axis=1)
        rows = sql_of(self.among(list(zoned)).rows_of_run().values("id"))
        query = f"SELECT min(id), max(id), count(*) FROM ({rows}) selected HAVING count(*) > 0"
        read = np.array(fetch(self.for_each_run(ends, query)), np.int64).reshape(-1, 3)
        return blocks | {d.pk: each.blocks(read, BLOCK_IDS) for d, each in zoned.items()}

    def _among(self) -> Q:
        # An id that matches nothing keeps the query valid where no dataset is left.
        if self.theme.model.partitioned:
            return _id_ranges(self.datasets) or Q(id=0)  # lets the planner skip partitions
        return Q(dataset_id__in=[each.pk for each in self.datasets] or [0])

    def _tests(self, *, by_index: bool) -> Q:
        touching = (touches(area, self.theme.is_line, by_index) for area in self._cutting_areas)
        return Q(*touching, *self.conditions)

    def _piece(self, datasets: Sequence[Dataset], blocks: Sequence[Block]) -> "Selection":
        span = Q(id__range=(blocks[0].first_id, blocks[-1].last_id))
        piece, runs = self.among(datasets).where(opaque(span)), _joined(blocks)
        size = sum(each.size for each in runs)
        walked_ids = sum(each.last_id - each.first_id + 1 for each in runs)
        # The index yields the whole area again for each piece, so it suits a lone piece best.
        is_lone = size == self.count and not self.conditions
        ids_per_record = LONE_DENSE_IDS_PER_RECORD if is_lone else DENSE_IDS_PER_RECORD
        if piece._cutting_areas and walked_ids > max(size * ids_per_record, BLOCK_IDS):
            return piece
        return replace(piece, runs=runs)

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


def fetch(query: str) -> list[tuple[Any, ...]]:
    with connection.cursor() as cursor:
        cursor.execute(query)
        return list(cursor.fetchall())


def centre(theme: Theme, axis: str) -> Func:
    """The longitude (X) or latitude (Y) of a point, or of a line's centroid."""
    point = "ST_Centroid(%(expressions)s)" if theme.is_line else "%(expressions)s"
    return Func(F("geom"), template=f"ST_{axis}({point})", output_field=FloatField())


def digest(*parts: Any) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:32]


def select_sql(
    rows: QuerySet[Any], columns: Sequence[Field], datasets: Sequence[Dataset] = (), /, **extra: Any
) -> str:
    """The query for these columns of `rows`, with its parameters written in, as COPY needs.
    `datasets` are those that they belong to."""
    expressions = {each.name: each.shown(datasets) for each in columns} | extra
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


def _joined(blocks: Sequence[Block]) -> tuple[Block, ...]:
    runs = [blocks[0]]
    for block in blocks[1:]:
        if block.first_id - runs[-1].last_id <= RUN_GAP_IDS:
            runs[-1] = Block(runs[-1].first_id, block.last_id, runs[-1].size + block.size)
        else:
            runs.append(block)
    return tuple(runs)


def _id_ranges(datasets: Sequence[Dataset]) -> Q:
    """Neighbours are joined, since every row is tested against every range."""
    first_by_end: dict[int, int] = {}
    for each in sorted(datasets, key=lambda each: each.first_id):
        first_id = first_by_end.pop(each.first_id, each.first_id)
        first_by_end[each.first_id + each.row_count] = first_id
    ranges = (Q(id__range=(first_id, end - 1)) for end, first_id in first_by_end.items())
    return Q(*ranges, _connector=Q.OR)
