"""Which delivered records a campaign has already, in any version and whatever its status.

So a repeated import brings back nothing that a curator has corrected, removed or withdrawn.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import shapely
from django.db.models import F

from formats.measurements import Measurements
from formats.tables import excel
from formats.text.decoding import head_text
from formats.text.headings import name_key
from geophysics.arrays import Floats
from ingest.checking.checked import Checked, PlacedItem
from ingest.revising.keys import centre_of, name_expression
from themes.common_fields import SOURCE_ID
from themes.models import Dataset, RecordFile
from themes.models.files import sha256_of
from themes.query.copying import read_expressions
from themes.query.selection import Selection, centre
from themes.records import large_measurements
from themes.theme import Theme
from themes.versions.lineage import Ids

NEW, IN_THIS_IMPORT = 0, -1  # else the dataset that holds it
NEAR_DEG = 2e-5  # about 2 m, as after rounding to whole metres
ITEM_NEAR_DEG = 1e-4
# Two values are the same if they differ by less than both, as after 32-bit floats.
SAME_SHARE, SAME_STEP = 1e-4, 5e-3
TINY = 1e-15


class Known:
    """Of one theme in one campaign. It remembers what it found new, for a dry run's next step."""

    def __init__(self, theme: Theme, idtr: int) -> None:
        self._theme, self._idtr = theme, idtr
        self._rows: list[pa.Table] = []
        self._items: list[_Record] = []

    def forget(self) -> None:
        self._rows, self._items = [], []

    def _datasets(self) -> list[Dataset]:
        own = Dataset.objects.filter(campaign=self._idtr, theme_slug=self._theme.slug)
        return list(own.order_by("-id").lean())

    def holders_of_rows(self, rows: pa.Table, files: Ids) -> Ids:
        """Rows of one file are never taken for each other: a station may be read twice."""
        theme, holders = self._theme, np.full(len(rows), NEW)
        names = ["lon", "lat", *(each.name for each in theme.measured_fields)]
        rows = rows.select([*names, *([theme.record_name.name] if theme.record_name else [])])
        west, east, south, north = (
            end(rows[axis].to_numpy()) for axis in ("lon", "lat") for end in (np.min, np.max)
        )
        area = shapely.box(west - NEAR_DEG, south - NEAR_DEG, east + NEAR_DEG, north + NEAR_DEG)
        held = [(each.pk, self._stored_rows(each, area, rows.schema)) for each in self._datasets()]
        for file in np.unique(files):
            own = np.flatnonzero(files == file)
            for holder, old in (*held, *((IN_THIS_IMPORT, each) for each in self._rows)):
                if len(own) and len(old):
                    is_same = _paired(rows.take(own), old)
                    holders[own[is_same]], own = holder, own[~is_same]
            self._rows += [rows.take(own)] if len(own) else []
        return holders

    def _stored_rows(self, dataset: Dataset, area: Any, schema: pa.Schema) -> pa.Table:
        theme = self._theme
        if not area.intersects(shapely.box(*dataset.extent.extent)):
            return schema.empty_table()
        columns = {"lon": centre(theme, "X"), "lat": centre(theme, "Y")}
        columns |= {name: F(theme.fields[name].column) for name in schema.names[2:]}
        typed = {name: (each, schema.field(name).type) for name, each in columns.items()}
        return read_expressions(Selection(theme, (dataset,), (area,)).rows(), **typed)

    def holders_of_items(self, checked: Checked, indexes: Ids) -> Ids:
        held = [*(e for each in self._datasets() for e in _stored_items(each)), *self._items]
        places = np.array([each.place for each in held]).reshape(-1, 2)
        places = np.r_[places, np.full((len(indexes), 2), np.nan)]
        holders, claimed = np.full(len(indexes), NEW), set()
        for number, index in enumerate(indexes):
            new = _Delivered(checked.items[index], checked.theme)
            for near in np.flatnonzero(np.abs(places - new.place).max(axis=1) < ITEM_NEAR_DEG):
                old = held[near]
                is_mate = old.origin == new.origin or (near, new.origin) in claimed
                if not is_mate and new.is_same_as(old):
                    holders[number] = old.holder
                    claimed.add((near, new.origin))
                    break
            else:
                places[len(held)] = new.place
                held.append(new.remembered())
                self._items.append(held[-1])
        return holders


def _paired(new: pa.Table, old: pa.Table) -> Any:
    """Whether each new row has an old one of its own, at its place and with all its values."""
    from scipy.spatial import KDTree

    points, others = _points(new, old)
    is_same = np.zeros(len(new), bool)
    is_free = np.ones(len(old), bool)
    patterns = np.isfinite(points) @ (1 << np.arange(points.shape[1]))
    for pattern in np.unique(patterns)[::-1]:
        own = np.flatnonzero(patterns == pattern)
        given = np.isfinite(points[own[0]])
        among = np.flatnonzero(is_free & np.isfinite(others[:, given]).all(axis=1))
        if not len(among):
            continue
        tree, asked = KDTree(others[among][:, given], balanced_tree=False), points[own][:, given]
        distance, nearest = tree.query(asked, p=np.inf, distance_upper_bound=1)
        found = np.flatnonzero(np.isfinite(distance))
        firsts = found[np.unique(nearest[found], return_index=True)[1]]
        is_same[own[firsts]], is_free[among[nearest[firsts]]] = True, False
        for rival in np.setdiff1d(found, firsts):
            near = among[tree.query_ball_point(asked[rival], 1, p=np.inf)]
            if len(near := near[is_free[near]]):
                is_same[own[rival]], is_free[near[0]] = True, False
    return is_same


def _points(new: pa.Table, old: pa.Table) -> tuple[Floats, Floats]:
    """A column for each value, scaled so that a difference of 1 is the most that is the same."""
    columns = []
    for name in new.column_names:
        both = pa.chunked_array([*new[name].chunks, *old[name].chunks]).combine_chunks()
        if name in ("lon", "lat"):
            columns.append(both.to_numpy() / NEAR_DEG)
        elif pa.types.is_string(both.type):
            codes = pc.dictionary_encode(both).indices.cast(pa.float64())
            columns.append(2 * codes.to_numpy(zero_copy_only=False))
        else:
            values = both.cast(pa.float64()).to_numpy(zero_copy_only=False)
            by_share = np.sign(values) * np.log1p(np.abs(values) / TINY) / SAME_SHARE
            columns.append(by_share + values / SAME_STEP)
    points = np.column_stack(columns)
    return points[: len(new)], points[len(new) :]


@dataclass
class _Record:
    holder: int
    place: tuple[float, float]
    name: str
    ids: set[str]
    checksums: set[str]
    load: Any  # gives its Measurements
    origin: Any = None  # the file of this import that it is from


def _stored_items(dataset: Dataset) -> Iterator[_Record]:
    theme, checksums = dataset.theme, dict[int, set[str]]()
    for record_id, file in RecordFile.objects.filter(dataset=dataset).values_list(
        "record_id", "file"
    ):
        checksums.setdefault(record_id, set()).add(file)
    rows = Selection(theme, (dataset,)).rows()
    columns = (centre(theme, "X"), centre(theme, "Y"), name_expression(dataset), SOURCE_ID.column)
    for pk, lon, lat, name, source_id in rows.order_by("id").values_list("id", *columns):
        yield _Record(
            dataset.pk,
            (lon, lat),
            name_key(name or ""),
            {str(pk), source_id} - {None},
            checksums.get(pk, set()),
            lambda pk=pk: large_measurements.load(rows.get(pk=pk), dataset),
        )


class _Delivered:
    def __init__(self, placed: PlacedItem, theme: Theme) -> None:
        assert theme.native
        self._item = item = placed.item
        self.place, self.origin = centre_of(placed), item.source
        self._name = name_key(item.values.get(theme.native.name.name) or "")
        self._id = item.values.get(SOURCE_ID.name)

    @cached_property
    def _checksums(self) -> dict[Any, str]:
        return {each.source: sha256_of(each.source.path) for each in self._item.files}

    def remembered(self) -> _Record:
        ids, checksums, data = (
            {self._id} if self._id else set(),
            {*self._checksums.values()},
            self._item.measurements,
        )
        return _Record(
            IN_THIS_IMPORT, self.place, self._name, ids, checksums, lambda: data, self.origin
        )

    def is_same_as(self, old: _Record) -> bool:
        """Whether `old`, which lies at its place, holds all that it does."""
        unknown = [file for file, mark in self._checksums.items() if mark not in old.checksums]
        is_namesake = self._name == old.name
        if is_namesake and (not unknown or self._id in old.ids):
            return True
        # What a scan or a seismic section shows is not among the measurements.
        if any(not (head_text(each) or excel.recognises(each)) for each in unknown):
            return False
        return _holds_all(old.load(), self._item.measurements, is_namesake)


def _holds_all(old: Measurements, new: Measurements, is_namesake: bool) -> bool:
    pairs = [
        (_numbers(table), _numbers(old.tables.get(key, []))) for key, table in new.tables.items()
    ]
    if not any(one for one, _other in pairs):
        return is_namesake and new.tables.keys() <= old.tables.keys()
    return all(
        name in other
        and values.shape == other[name].shape
        and np.allclose(values, other[name], rtol=SAME_SHARE, atol=0, equal_nan=True)
        for one, other in pairs
        for name, values in one.items()
    )


def _numbers(table: Sequence[Any]) -> dict[str, Floats]:
    return {each.name: each.values for each in table if isinstance(each.values, np.ndarray)}
