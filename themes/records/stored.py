"""One stored record, whole: for its page, its plots and its native files."""

from collections import defaultdict
from collections.abc import Iterator
from copy import copy
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from typing import Any

import numpy as np
from django.db.models import Case, Func, IntegerField, When
from django.db.models.lookups import LessThan
from numpy.typing import NDArray

from formats.measurements import Measurements
from geodesy.arrays import wrap
from themes.models import Campaign, Dataset, RecordFile
from themes.query.selection import Selection
from themes.records import large_measurements

BATCH_RECORDS = 250
SMALL_BYTES = 50_000

Coordinates = tuple[NDArray[np.float64], NDArray[np.float64]]


@dataclass
class StoredRecord:
    row: Any  # an instance of the theme's model
    dataset: Dataset
    values: dict[str, Any]  # by documented name, as the table shows them
    as_of: datetime | None = None  # its models are those that were public then

    @property
    def campaign(self) -> Campaign:
        return self.dataset.campaign

    @property
    def file_stem(self) -> str:
        own = (each.name for each in self.dataset.theme.fields.values() if each.names_files)
        return str(self.values[next(own, "ID")])

    @cached_property
    def measurements(self) -> Measurements:
        return large_measurements.load(self.row, self.dataset)

    @cached_property
    def files(self) -> list[RecordFile]:
        kept = RecordFile.objects.filter(dataset=self.dataset, record_id=self.row.pk)
        return list(kept.select_related("file"))

    def files_of(self, role: str) -> list[RecordFile]:
        return [each for each in self.files if each.role == role]

    @property
    def xy(self) -> Coordinates:
        """The point or the vertices in `dataset.epsg`."""
        return np.atleast_1d(self.row.x), np.atleast_1d(self.row.y)

    @property
    def lon_lat(self) -> Coordinates:
        geometry = self.row.geom
        wkb = bytes(geometry.wkb)  # `coords` asks GEOS for each number in turn
        order, start = "<" if wkb[0] else ">", len(wkb) - 16 * geometry.num_coords
        lon, lat = np.frombuffer(wkb, f"{order}f8", offset=start).reshape(-1, 2).T.astype(float)
        return wrap(lon), lat


def stored_records(selection: Selection) -> Iterator[StoredRecord]:
    """In order of id, a batch at a time. No query is left open between two records."""
    theme, fields = selection.theme, list(selection.theme.fields.values())
    datasets = {each.pk: each for each in selection.datasets}
    shown = {f"shown_{n}": each.shown(selection.datasets) for n, each in enumerate(fields)}
    rows = selection.rows().annotate(**shown).order_by(selection.by_id())
    if theme.native:  # large measurements are read when they are first used
        size = Func("measurements", function="octet_length", output_field=IntegerField())
        small = Case(When(LessThan(size, SMALL_BYTES), then="measurements"))
        rows = rows.defer("measurements").annotate(small_measurements=small)
    batch = list(rows[:BATCH_RECORDS])
    while batch:
        files = _files_of(batch) if theme.native and len(batch) > 1 else None
        for row in batch:
            values = {each.name: getattr(row, f"shown_{n}") for n, each in enumerate(fields)}
            # A copy, so that the batch does not hold on to what is read later.
            record = StoredRecord(copy(row), datasets[row.dataset_id], values, selection.as_of)
            if theme.native and row.small_measurements is not None:
                record.row.measurements = row.small_measurements
            if files is not None:
                record.files = files[row.pk]
            yield record
        is_last = len(batch) < BATCH_RECORDS
        batch = [] if is_last else list(rows.filter(id__gt=batch[-1].pk)[:BATCH_RECORDS])


def _files_of(rows: list[Any]) -> dict[int, list[RecordFile]]:
    kept = RecordFile.objects.filter(
        dataset__in={row.dataset_id for row in rows}, record_id__in=[row.pk for row in rows]
    )
    files = defaultdict(list)
    for each in kept.select_related("file"):
        files[each.record_id].append(each)
    return files
