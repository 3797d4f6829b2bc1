"""Which records of different versions are the same one.

Every version gives its records new ids. A record's origin is the id that it had first, and is the
same in all versions. Origins are stored as runs, so that a million untouched records cost one row.
A record that is in no run is its own origin.
"""

from collections.abc import Collection, Iterable, Sequence
from functools import cache, cached_property
from typing import Any

import numpy as np
from django.db import connection
from django.db.models import F
from numpy.typing import NDArray

from themes.models import Dataset, Descent
from themes.theme import Theme

Ids = NDArray[np.int64]
RUNS = Descent._meta.db_table


def save_origins(dataset: Dataset, origins: Ids) -> None:
    """One for each record, in order; 0 for a new record."""
    descends = origins > 0
    continues = np.r_[False, descends[:-1] & (np.diff(origins) == 1)]
    starts = np.flatnonzero(~continues)
    counts = np.diff(np.r_[starts, len(origins)])[descends[starts]]
    starts = starts[descends[starts]]
    with connection.cursor() as cursor:
        cursor.execute(
            f"INSERT INTO {RUNS} (dataset_id, first_id, first_origin, count) "
            "SELECT %s, * FROM unnest(%s::int8[], %s::int8[], %s::int8[])",
            [dataset.pk, *map(sql_array, (starts + dataset.first_id, origins[starts], counts))],
        )


def all_origins(dataset: Dataset) -> Ids:
    """One for each record, in order."""
    origins = np.arange(dataset.row_count, dtype=np.int64) + dataset.first_id
    runs = Descent.objects.filter(dataset_id=dataset.pk)
    for first_id, first_origin, count in runs.values_list("first_id", "first_origin", "count"):
        start = first_id - dataset.first_id
        origins[start : start + count] += first_origin - first_id
    return origins


class Lineage:
    """One version among the others of its dataset. Each version's origins are read once."""

    def __init__(self, dataset: Dataset) -> None:
        self.dataset = dataset
        self.origins_in = cache(all_origins)

    @property
    def origins(self) -> Ids:
        return self.origins_in(self.dataset)

    @cached_property
    def _versions(self) -> list[Dataset]:
        return list(self.dataset.versions().only("first_id", "row_count"))

    def origins_of(self, ids: Ids) -> Ids:
        """Of ids that any version gave out. 0 for the others."""
        origins = np.zeros(len(ids), np.int64)
        for version in self._versions if ids.any() else ():
            offsets = ids - version.first_id
            if (own := (offsets >= 0) & (offsets < version.row_count)).any():
                origins[own] = self.origins_in(version)[offsets[own]]
        return origins

    def own_id(self, record_id: int) -> int | None:
        """The id in this version of the record that had `record_id` in any."""
        places = np.flatnonzero(self.origins == self.origins_of(np.array([record_id])))
        return self.dataset.first_id + int(places[0]) if len(places) else None


def _across(number: str, dataset_id: str, start: str, other_start: str, otherwise: str) -> str:
    """SQL that takes a number from one side of its run to the other."""
    return f"""coalesce((
        SELECT CASE WHEN {number} < run.{start} + run.count
            THEN {number} - run.{start} + run.{other_start} END
        FROM {RUNS} run WHERE run.dataset_id = {dataset_id} AND run.{start} <= {number}
        ORDER BY run.{start} DESC LIMIT 1), {otherwise})"""


def holders(theme: Theme, ids: Collection[int], among: Any = None) -> dict[Dataset, list[int]]:
    """The ids by the dataset that gave them out, of those in the queryset `among`."""
    if not ids:
        return {}
    among = Dataset.objects.all() if among is None else among
    ordered = np.array(sorted(ids), np.int64)
    reaching = among.alias(end_id=F("first_id") + F("row_count")).filter(
        theme_slug=theme.slug, first_id__lte=max(ids), end_id__gt=min(ids)
    )
    found = {}
    for each in reaching.only("first_id", "row_count", "series", "theme_slug"):
        start, end = np.searchsorted(ordered, [each.first_id, each.first_id + each.row_count])
        if start < end:
            found[each] = ordered[start:end].tolist()
    return found


def origins_of(theme: Theme, ids: Iterable[int]) -> dict[int, int]:
    """By id. Ids that no dataset gave out are left out."""
    return _origins(holders(theme, set(ids)))


def _origins(held: dict[Dataset, list[int]]) -> dict[int, int]:
    pairs = [(dataset.pk, each) for dataset, ids in held.items() for each in ids]
    return dict(_each_across(pairs, "first_id", "first_origin", "number"))


def ids_in(dataset: Dataset, origins: Iterable[int]) -> dict[int, int]:
    """By origin. Records that this version lacks are left out."""
    found = _each_across([(dataset.pk, each) for each in origins], "first_origin", "first_id")
    own = range(dataset.first_id, dataset.first_id + dataset.row_count)
    return {origin: each or origin for origin, each in found if each or origin in own}


def _each_across(
    pairs: Sequence[tuple[int, int]], start: str, other_start: str, otherwise: str = "NULL"
) -> list[tuple[int, int]]:
    if not pairs:
        return []
    with connection.cursor() as cursor:
        cursor.execute(
            f"SELECT number, {_across('number', 'holder', start, other_start, otherwise)} "
            "FROM unnest(%s::int8[], %s::int8[]) AS asked(holder, number)",
            [sql_array(each) for each in zip(*pairs, strict=True)],
        )
        return list(cursor.fetchall())


def successors(theme: Theme, ids: Collection[int], into: Sequence[Dataset]) -> dict[int, list[int]]:
    """By id, the ids that its record has in some datasets. Only an id that was once public leads
    from one version to another."""
    found: dict[int, list[int]] = {}
    by_series: dict[Any, list[Dataset]] = {}
    for each in into:
        by_series.setdefault(each.series, []).append(each)
    for dataset, own in holders(theme, ids, Dataset.objects.once_public()).items():
        versions = by_series.get(dataset.series, [])
        if dataset in versions:
            found |= {number: [number] for number in own}
        elif versions:
            asked = {origin: number for number, origin in _origins({dataset: own}).items()}
            for version in versions:
                for origin, number in ids_in(version, asked).items():
                    found.setdefault(asked[origin], []).append(number)
    return found


def followed(theme: Theme, ids: Collection[int], into: Sequence[Dataset]) -> set[int]:
    return {each for found in successors(theme, ids, into).values() for each in found}


def current_id(dataset: Dataset, record_id: int) -> int | None:
    """Of a record that was once public. None if no current version has it."""
    current = list(dataset.versions().current().lean())
    return next(iter(followed(dataset.theme, [record_id], current)), None)


def sql_array(numbers: Any) -> str:
    """As text, which is sent far quicker than a list."""
    return "{" + ",".join(map(str, np.asarray(numbers).tolist())) + "}"
