"""One stored record, whole: for its page, its plots and its native files."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from formats.measurements import Measurements
from themes.models import Campaign, Dataset, RecordFile
from themes.query.selection import Selection

Coordinates = tuple[NDArray[np.float64], NDArray[np.float64]]


@dataclass
class StoredRecord:
    row: Any  # an instance of the theme's model
    dataset: Dataset
    values: dict[str, Any]  # by documented name, as the table shows them

    @property
    def campaign(self) -> Campaign:
        return self.dataset.campaign

    @cached_property
    def measurements(self) -> Measurements:
        text = getattr(self.row, "measurements", None)
        return Measurements.from_json(text) if text else Measurements()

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
        lon, lat = np.atleast_2d(self.row.geom.coords).T
        return lon, lat


def stored_records(selection: Selection) -> Iterator[StoredRecord]:
    """In order of id, one in memory at a time."""
    fields = list(selection.theme.fields.values())
    datasets = {each.pk: each for each in selection.datasets}
    shown = {f"shown_{n}": each.shown() for n, each in enumerate(fields)}
    rows = selection.rows().annotate(**shown).order_by(selection.by_id())
    if selection.theme.native:
        rows = rows.defer("measurements")
    for row in rows.iterator():
        values = {each.name: getattr(row, f"shown_{n}") for n, each in enumerate(fields)}
        yield StoredRecord(row, datasets[row.dataset_id], values)
