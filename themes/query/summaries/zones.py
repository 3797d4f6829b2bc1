"""Zone maps: the least and greatest position and values in each short run of a dataset's ids.

Readings follow one another along lines, so most runs lie wholly inside a filter or wholly outside
it. Only the others need be read.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa
import shapely
from django.db import transaction
from django.db.models import Exists, F, FloatField, Func, OuterRef, Q, Value, lookups
from numpy.typing import NDArray

from formats.table import BATCH_ROWS
from geophysics.arrays import Floats, Integers
from themes import locks
from themes.models import Dataset, ZoneMap
from themes.registry import all_themes
from themes.theme import Theme

ZONE_IDS = 128  # or a multiple, in a dataset that would have too many zones
MOST_ZONES = 32_768
LEAST_ROWS = 1000
LON, LAT = ":lon", ":lat"  # beside the names of columns
PADDING_DEG = 1e-9  # a box without width is no polygon

Mask = NDArray[np.bool_]


def _columns(theme: Theme) -> list[str]:
    stored = set(theme.stored_fields)
    return [each.column for each in theme.measured_fields if each.is_numeric and each in stored]


class ZoneBuilder:
    """Takes all the records of a dataset, in order of id."""

    def __init__(self, dataset: Dataset) -> None:
        self._dataset, self._done = dataset, 0
        self._zone_ids = ZONE_IDS * -(-dataset.row_count // (ZONE_IDS * MOST_ZONES))
        count = -(-dataset.row_count // self._zone_ids)
        self._ranges: dict[str, Floats] = defaultdict(lambda: np.full((2, count), np.nan))

    def add(self, lon: Floats, lat: Floats, columns: Mapping[str, pa.Array]) -> None:
        zone = (self._done + np.arange(len(lon))) // self._zone_ids
        starts = np.flatnonzero(np.diff(zone, prepend=-1))
        filled = {
            name: np.asarray(columns[name].cast(pa.float64(), safe=False))
            for name in _columns(self._dataset.theme)
            if columns[name].null_count < len(lon)
        }
        for name, values in (filled | {LON: lon, LAT: lat}).items():
            for ends, pick in zip(self._ranges[name], (np.fmin, np.fmax), strict=True):
                ends[zone[starts]] = pick(ends[zone[starts]], pick.reduceat(values, starts))
        self._done += len(lon)

    def save(self) -> None:
        ZoneMap.objects.filter(dataset=self._dataset).delete()
        if self._done == self._dataset.row_count >= LEAST_ROWS:
            ZoneMap.objects.bulk_create(
                ZoneMap(
                    dataset=self._dataset,
                    column=name,
                    zone_ids=self._zone_ids,
                    ranges=ranges.astype("<f8").tobytes(),
                )
                for name, ranges in self._ranges.items()
            )


def rebuild(dataset: Dataset) -> None:
    """From the stored records. The caller holds the campaign's lock."""
    if dataset.theme.native:
        return
    builder, names = ZoneBuilder(dataset), _columns(dataset.theme)
    place = (Func("geom", function=name, output_field=FloatField()) for name in ("ST_X", "ST_Y"))
    rows = dataset.theme.model.objects.order_by("id").values_list(*place, *names)
    end_id = dataset.first_id + dataset.row_count
    for first_id in range(dataset.first_id, end_id, BATCH_ROWS):
        if batch := list(rows.filter(id__gte=first_id, id__lt=min(first_id + BATCH_ROWS, end_id))):
            lon, lat, *values = np.array(batch, float).T
            arrays = (pa.array(each, mask=np.isnan(each)) for each in values)
            builder.add(lon, lat, dict(zip(names, arrays, strict=True)))
    builder.save()


def complete() -> None:
    """Give zones to the datasets that release 0.1.0 stored. Until then they are read in full."""
    tabular = [slug for slug, theme in all_themes().items() if not theme.native]
    lacking = Dataset.objects.filter(theme_slug__in=tabular, row_count__gte=LEAST_ROWS).exclude(
        Exists(ZoneMap.objects.filter(dataset=OuterRef("pk")))
    )
    for pk, idtr in lacking.values_list("pk", "campaign_id"):
        with transaction.atomic():
            if locks.try_to_hold(f"campaign {idtr}") and (dataset := lacking.filter(pk=pk).first()):
                rebuild(dataset)


@dataclass(frozen=True)
class Zones:
    """Those of one dataset, against one filter."""

    first_ids: Integers
    sizes: Integers
    lon: Floats  # the least, then the greatest
    lat: Floats
    inside: Mask  # of every area
    possible: Mask  # may hold selected records
    doubtful: Mask  # may, and must be read to know
    knows_conditions: bool  # each of them is a bound on a mapped column

    @property
    def is_worth_using(self) -> bool:
        """To count. Else the spatial index, or reading straight through, costs less."""
        return bool(self.doubtful.sum() <= min(2 * self.inside.sum(), len(self.sizes) / 3))

    def ends(self, which: Mask) -> Integers:
        """The first ids, and the last."""
        return np.stack([self.first_ids, self.first_ids + self.sizes - 1])[:, which]

    def blocks(self, read: Integers, block_ids: int) -> list[list[int]]:
        """The first id, the last and the count of the selected records, for each `block_ids` or
        so. `read` has the same three for each doubtful zone that holds any, of any dataset."""
        sure = self.possible & ~self.doubtful
        own = (read[:, 0] >= self.first_ids[0]) & (read[:, 0] < self.first_ids[-1] + self.sizes[-1])
        found = np.concatenate([np.vstack([self.ends(sure), self.sizes[sure]]).T, read[own]])
        first_ids, last_ids, counts = found[np.argsort(found[:, 0])].T
        starts = np.flatnonzero(np.diff((first_ids - self.first_ids[0]) // block_ids, prepend=-1))
        merged = [
            first_ids[starts],
            np.maximum.reduceat(last_ids, starts),
            np.add.reduceat(counts, starts),
        ]
        blocks: list[list[int]] = np.transpose(merged).tolist()
        return blocks


def zones_of(
    datasets: Iterable[Dataset], areas: Sequence[Any], conditions: Sequence[Q]
) -> dict[Dataset, Zones]:
    """For those of the datasets that have them."""
    large = {d.pk: d for d in datasets if d.row_count >= LEAST_ROWS and not d.theme.native}
    bounds = [bound for each in conditions if (bound := _bound(each))]
    wanted = [LON, LAT, *(column for column, _least, _most in bounds)]
    maps: dict[tuple[int, int], dict[str, Floats]] = defaultdict(dict)
    stored = ZoneMap.objects.filter(dataset__in=list(large), column__in=wanted)
    for pk, zone_ids, column, packed in stored.values_list(
        "dataset", "zone_ids", "column", "ranges"
    ):
        maps[pk, zone_ids][column] = np.frombuffer(packed, "<f8").reshape(2, -1)

    found = {}
    for (pk, zone_ids), ranges in maps.items():
        dataset, lon, lat = large[pk], ranges[LON], ranges[LAT]
        offsets = np.arange(0, dataset.row_count, zone_ids)
        inside, possible = np.ones((2, len(offsets)), bool)
        for area in areas:
            covered, touched = _against(area, lon, lat)
            inside &= covered
            possible &= touched
        known = [bound for bound in bounds if bound[0] in ranges]
        for column, least, most in known:
            possible &= (ranges[column][1] >= least) & (ranges[column][0] <= most)
        sizes = np.minimum(zone_ids, dataset.row_count - offsets)
        doubtful = possible if conditions else possible & ~inside
        is_known = len(known) == len(conditions)
        found[dataset] = Zones(
            dataset.first_id + offsets, sizes, lon, lat, inside, possible, doubtful, is_known
        )
    return found


def _against(area: Any, lon: Floats, lat: Floats) -> tuple[Mask, Mask]:
    """Which zones the area covers, and which it may touch."""
    west, south, east, north = area.bounds
    touched = (lon[1] >= west) & (lon[0] <= east) & (lat[1] >= south) & (lat[0] <= north)
    covered = (lon[0] >= west) & (lon[1] <= east) & (lat[0] >= south) & (lat[1] <= north)
    if not area.equals(area.envelope):
        low, high = np.stack([lon[:, touched], lat[:, touched]], axis=1)
        boxes = shapely.box(*(low - PADDING_DEG), *(high + PADDING_DEG))
        covered[touched] = shapely.covers(area, boxes)
        touched[touched.copy()] = shapely.intersects(area, boxes)
    return covered, touched


def _is_column(expression: Any) -> bool:
    return type(expression) is F


def _bound(condition: Q) -> tuple[str, float, float] | None:
    """The column, least and greatest value, if that is all that the condition says."""
    test: Any = condition.children[0] if len(condition) == 1 and not condition.negated else None
    sides = {
        lookups.GreaterThanOrEqual: (1, 0),
        lookups.LessThanOrEqual: (0, 1),
        lookups.Exact: (1, 1),
    }
    column = test.lhs.name if type(test) in sides and _is_column(test.lhs) else None
    if column is None:
        return None
    number = test.rhs.value if isinstance(test.rhs, Value) else test.rhs
    if type(number) not in (int, float):
        return None
    from_below, from_above = sides[type(test)]
    return column, number if from_below else -np.inf, number if from_above else np.inf
